/*
 * Penta: kernels of the adaptive loop filter (ALF, CC-ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ALF_H
#define AVCODEC_PENTA_DSP_ALF_H

#include "libavcodec/penta/core/alf_params.h"

/*
 * The kernels read a window: a copy of one unit and its surroundings, scaled up to PENTA_ALF_DEPTH bits. Each tap gives
 * a term, made of differences from the centre. A sample gains the sum of its terms times their coefficients; each
 * product is rounded, and the sum wraps at 16 bits.
 */
#define PENTA_ALF_DEPTH  14
#define PENTA_ALF_REACH  3
#define PENTA_ALF_MARGIN 8
#define PENTA_ALF_STRIDE (PENTA_ALF_UNIT + 2 * PENTA_ALF_MARGIN)
#define PENTA_ALF_ORIGIN (PENTA_ALF_REACH * PENTA_ALF_STRIDE + PENTA_ALF_MARGIN)
/** One spare line lets vectors run past the end of the last. */
#define PENTA_ALF_WINDOW_SIZE ((PENTA_ALF_UNIT + 2 * PENTA_ALF_REACH + 1) * PENTA_ALF_STRIDE)

/** 4x4 blocks along the side of a unit, and the stride of a map of their shapes. */
#define PENTA_ALF_BLOCKS (PENTA_ALF_UNIT / 4)

/** A block's shape is its class times this, plus its turn: 1 to swap x and y, and 2 to mirror. */
#define PENTA_ALF_TURNS  4
#define PENTA_ALF_SHAPES (PENTA_ALF_CLASSES * PENTA_ALF_TURNS)

typedef struct PentaAlfTap {
    int8_t x, y;
    uint8_t clipped; ///< each difference is limited, so that the tap sees ringing and not edges
} PentaAlfTap;

/** A term is the sum of the differences at (x, y) and at (-x, -y). */
static const PentaAlfTap penta_alf_taps[PENTA_ALF_TAPS] = {
    { 1, 0, 0 }, { 0, 1, 0 },  { 1, 0, 1 }, { 0, 1, 1 },  { 1, 1, 0 }, { -1, 1, 0 }, { 2, 0, 0 }, { 0, 2, 0 },
    { 1, 1, 1 }, { -1, 1, 1 }, { 2, 1, 0 }, { -2, 1, 0 }, { 1, 2, 0 }, { -1, 2, 0 }, { 3, 0, 0 }, { 0, 3, 0 },
};

/** Chroma has the first of those taps; each of its other terms is one difference from the luma sample at its position.
 */
#define PENTA_ALF_CHROMA_TAPS 8
#define PENTA_ALF_CROSS_TAPS  (PENTA_ALF_TAPS - PENTA_ALF_CHROMA_TAPS)
static const PentaAlfTap penta_alf_cross_taps[PENTA_ALF_CROSS_TAPS] = {
    { 0, 1, 0 }, { 0, -1, 0 }, { -1, 1, 0 }, { 1, 0, 0 }, { -3, 3, 0 }, { 3, 3, 0 }, { -3, -2, 0 }, { 3, -2, 0 },
};

/** The coefficient that each tap takes under each turn. Every row is its own inverse. */
extern const uint8_t ff_penta_alf_turns[PENTA_ALF_TURNS][PENTA_ALF_TAPS];

/** A block's activity is the number of these that the sum of its horizontal and vertical curvatures exceeds. */
extern const uint16_t ff_penta_alf_activity_limits[PENTA_ALF_ACTIVITIES - 1];

/** One plane of a unit, or a part of it that starts a multiple of 16 samples from the left. */
typedef struct PentaAlfInput {
    const int16_t *samples; ///< in a window
    const int16_t *luma;    ///< for chroma: the same place in the luma window
    int shift_x, shift_y;   ///< for chroma
    int clip;               ///< the limit of a clipped difference; below 1 << PENTA_ALF_DEPTH
    int depth;              ///< of the picture
} PentaAlfInput;

/** For the 16 samples of a block: the term of each coefficient, then the error; all scaled to PENTA_ALF_TERM_DEPTH. */
typedef int16_t PentaAlfTerms[PENTA_ALF_TAPS + 1][16];
#define PENTA_ALF_TERM_DEPTH 10

/** Sums of term i times term j, for j <= i, are packed row by row. The square of the error is left out. */
#define PENTA_ALF_PAIRS (PENTA_ALF_TAPS * (PENTA_ALF_TAPS + 1) / 2)
#define PENTA_ALF_SUMS  (PENTA_ALF_PAIRS + PENTA_ALF_TAPS)
/** The most blocks whose sums always fit in 32 bits. */
#define PENTA_ALF_MAX_BATCH 31

/** Heights are multiples of 4. Widths are multiples of 16, and at most PENTA_ALF_UNIT luma samples. */
typedef struct PentaAlfDSP {
    /** Fill lines of a window, margins and all. dst and src point at the unit's first column. */
    void (*load)(int16_t *dst, const PentaSample *src, ptrdiff_t stride, int width, int height, int depth);

    /** Find the shapes of all the blocks in the first lines of a luma window. */
    void (*classify)(uint8_t *shapes, const int16_t *samples, int height);

    /** coefs_q15 holds a filter, already turned, for each shape. */
    void (*filter_luma)(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                        const uint8_t *shapes, const int16_t (*coefs_q15)[PENTA_ALF_TAPS]);
    void (*filter_chroma)(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                          const int16_t *coefs_q15);

    /* The rest are the encoder's, and set by dsp/enc/alf_stats.h. */

    /** The terms of four blocks side by side, and their errors against the source. */
    void (*terms_luma)(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride,
                       const uint8_t shapes[4]);
    void (*terms_chroma)(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride);

    /** The sums over the blocks terms[picks[0]] to terms[picks[count - 1]]. terms is aligned to 32 bytes. */
    void (*correlate)(int32_t sums[PENTA_ALF_SUMS], const PentaAlfTerms *terms, const uint8_t *picks, int count);
} PentaAlfDSP;

void ff_penta_alf_dsp_init(PentaAlfDSP *dsp);
void ff_penta_alf_dsp_init_avx2(PentaAlfDSP *dsp);
void ff_penta_alf_dsp_init_avx512(PentaAlfDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_ALF_H */
