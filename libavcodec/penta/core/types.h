/*
 * Penta: samples, vectors and the limits of the format
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_TYPES_H
#define AVCODEC_PENTA_CORE_TYPES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "libavutil/common.h"

/** Every picture is held in 16 bits, whatever its depth. */
typedef uint16_t PentaSample;

#define PENTA_MAX_DIMENSION 16384
#define PENTA_MAX_DEPTH     12
#define PENTA_MAX_PLANES    3

#define PENTA_CTU_LOG2 7
#define PENTA_CTU_SIZE (1 << PENTA_CTU_LOG2)
#define PENTA_CTU_AREA (PENTA_CTU_SIZE * PENTA_CTU_SIZE)

/** The largest transform, and so the largest block that is intra or has a residual. */
#define PENTA_MAX_TX_LOG2 6
#define PENTA_MAX_TX_SIZE (1 << PENTA_MAX_TX_LOG2)
#define PENTA_MAX_TX_AREA (PENTA_MAX_TX_SIZE * PENTA_MAX_TX_SIZE)

/** A transform keeps its lowest 32 frequencies in each direction. */
#define PENTA_MAX_COEF_LOG2 5
#define PENTA_MAX_COEF_SIZE (1 << PENTA_MAX_COEF_LOG2)
#define PENTA_MAX_COEFS     (PENTA_MAX_COEF_SIZE * PENTA_MAX_COEF_SIZE)

/** The step doubles every six; 4 is a step of one 8-bit level. */
#define PENTA_MIN_QP (-12)
#define PENTA_MAX_QP 63

/** Pictures that a decoder keeps for reference, and how many of them one picture may use. */
#define PENTA_NB_SLOTS 8
#define PENTA_MAX_REFS 8

/** Sets of entropy contexts that a decoder keeps from earlier pictures. */
#define PENTA_NB_CONTEXT_SLOTS 8

/** Bits of a predicted sample before hypotheses are combined and rounded. */
#define PENTA_PRED_DEPTH 14

/** A displacement, in sixteenths of a luma sample unless its name says otherwise. */
typedef struct PentaMv {
    int16_t x, y;
} PentaMv;

enum PentaMotionFlag {
    PENTA_MOTION_ILLUMINATE = 1 << 0, ///< follow a change of brightness seen in the neighbouring samples
    PENTA_MOTION_AFFINE = 1 << 1,     ///< the vectors hold at the centre, and change by a PentaGradient each
};

/**
 * The motion of one block: one vector or two.
 *
 * Equal motions are equal bytes: an unused vector is zero, and so is the weight unless both are used.
 */
typedef struct PentaMotion {
    PentaMv mv[2];
    int8_t ref[2]; ///< index into the picture's references, or -1; both are -1 in an intra block
    int8_t weight; ///< the second prediction counts (4 + weight) eighths
    uint8_t flags; ///< enum PentaMotionFlag
} PentaMotion;

/** How an affine vector changes over 256 samples, in sixteenths; each within +-(1 << PENTA_GRADIENT_BITS). */
typedef struct PentaGradient {
    PentaMv right, down;
} PentaGradient;

#define PENTA_GRADIENT_BITS 10

#define PENTA_NO_MOTION ((PentaMotion){ .ref = { -1, -1 } })

static inline PentaMv penta_mv(int x, int y)
{
    return (PentaMv){ av_clip_int16(x), av_clip_int16(y) };
}

static inline int penta_mv_equal(PentaMv a, PentaMv b)
{
    return !memcmp(&a, &b, sizeof(a));
}

/** The larger of the two components' distances. */
static inline int penta_mv_distance(PentaMv a, PentaMv b)
{
    return FFMAX(FFABS(a.x - b.x), FFABS(a.y - b.y));
}

/** Divide by 1 << shift, rounding halves away from zero so that mirrored vectors stay mirrored. */
static inline int penta_round_shift(int value, int shift)
{
    return shift ? (value + (1 << (shift - 1)) - (value < 0)) >> shift : value;
}

/** Stretch a vector that spans the picture distance from, which is not zero, to span the distance to. */
static inline PentaMv penta_mv_scale(PentaMv mv, int to, int from)
{
    if (to == from)
        return mv;
    const int factor_q8 = av_clip_intp2(to * 256 / from, 13);
    return penta_mv(penta_round_shift(mv.x * factor_q8, 8), penta_round_shift(mv.y * factor_q8, 8));
}

static inline int penta_is_inter(const PentaMotion *motion)
{
    return (motion->ref[0] & motion->ref[1]) >= 0;
}

static inline int penta_is_bi(const PentaMotion *motion)
{
    return (motion->ref[0] | motion->ref[1]) >= 0;
}

static inline int penta_motion_equal(const PentaMotion *a, const PentaMotion *b)
{
    return !memcmp(a, b, sizeof(*a));
}

/** A rectangle whose sides are powers of two, in luma samples unless it was made for one plane. */
typedef struct PentaRect {
    uint16_t x, y;
    uint8_t log2w, log2h;
} PentaRect;

static inline int penta_width(PentaRect rect)
{
    return 1 << rect.log2w;
}

static inline int penta_height(PentaRect rect)
{
    return 1 << rect.log2h;
}

static inline int penta_area(PentaRect rect)
{
    return 1 << (rect.log2w + rect.log2h);
}

/** Which of a block's vertical sides touch samples that are already decoded. */
enum PentaSide {
    PENTA_SIDE_LEFT = 1 << 0,
    PENTA_SIDE_RIGHT = 1 << 1,
    PENTA_SIDE_BOTH = PENTA_SIDE_LEFT | PENTA_SIDE_RIGHT,
};

#endif /* AVCODEC_PENTA_CORE_TYPES_H */
