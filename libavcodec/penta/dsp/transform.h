/*
 * Penta: separable transforms (DCT-II, and DST-VII for MTS)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_TRANSFORM_H
#define AVCODEC_PENTA_DSP_TRANSFORM_H

#include "libavcodec/penta/core/types.h"

enum PentaBasis {
    PENTA_DCT2, ///< 4 to 64 samples
    PENTA_DST7, ///< 4 to 32 samples; for a residual that grows from the first sample to the last
    PENTA_DST7_FLIPPED,
    PENTA_NB_BASES
};

/** Matrix entries are the orthonormal basis times sqrt(size) << PENTA_BASIS_BITS. */
#define PENTA_BASIS_BITS 8

typedef struct PentaTransformShape {
    uint8_t log2w, log2h;
    uint8_t basis_x, basis_y;
} PentaTransformShape;

/*
 * A residual is packed. Coefficients are packed too, min(w, 32) by min(h, 32), and are the orthonormal ones times
 * 2^(15 - depth) / sqrt(w * h). Both passes round, then saturate to 16 bits. Buffers are aligned to 32 bytes.
 */
typedef struct PentaTransformDSP {
    /** Columns, then rows. The residual is within +-(2^depth - 1). The encoder's; set by dsp/enc/forward.h. */
    void (*forward)(int16_t *coefs, const int16_t *residual, PentaTransformShape shape, int depth);

    /** Columns, then rows. Coefficients may hold any value, and are zero outside the first used_w by used_h. */
    void (*inverse)(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                    int depth);
} PentaTransformDSP;

/** Row k holds frequency k, for the lowest 32. Valid once ff_penta_transform_dsp_init() has run. */
const int16_t *ff_penta_basis(enum PentaBasis basis, int log2_size);

void ff_penta_transform_dsp_init(PentaTransformDSP *dsp);
void ff_penta_transform_dsp_init_avx2(PentaTransformDSP *dsp);
void ff_penta_transform_dsp_init_avx512(PentaTransformDSP *dsp);

static inline int penta_coef_log2(int log2_size)
{
    return FFMIN(log2_size, PENTA_MAX_COEF_LOG2);
}

/** The first pass gives 15 bits, so that the second may add two of its values. */
static inline int penta_forward_shift_y(int log2h, int depth)
{
    return log2h + PENTA_BASIS_BITS + depth - 14;
}

static inline int penta_forward_shift_x(int log2w)
{
    return log2w + PENTA_BASIS_BITS - 1;
}

#define PENTA_INVERSE_SHIFT_Y (PENTA_BASIS_BITS + 1)

static inline int penta_inverse_shift_x(int depth)
{
    return PENTA_BASIS_BITS + 14 - depth;
}

#endif /* AVCODEC_PENTA_DSP_TRANSFORM_H */
