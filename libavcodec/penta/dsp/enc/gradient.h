/*
 * Penta: kernels that let the encoder solve for motion instead of trying it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_GRADIENT_H
#define AVCODEC_PENTA_DSP_ENC_GRADIENT_H

#include "libavcodec/penta/core/types.h"

#define PENTA_CTU_CELLS (PENTA_CTU_SIZE / 4)

/**
 * The luma gradients of a source CTU. A gradient is twice the slope at 8 bits, within +-511. The products are summed
 * over each 4x4 cell.
 */
typedef struct PentaGradients {
    int16_t x[PENTA_CTU_AREA], y[PENTA_CTU_AREA];
    int32_t xx[PENTA_CTU_CELLS * PENTA_CTU_CELLS];
    int32_t xy[PENTA_CTU_CELLS * PENTA_CTU_CELLS];
    int32_t yy[PENTA_CTU_CELLS * PENTA_CTU_CELLS];
} PentaGradients;

/** A block, its packed prediction and its place among the gradients. The error is block less prediction, at 10 bits. */
typedef struct PentaErrorBlock {
    const PentaSample *target;
    ptrdiff_t stride;
    const PentaSample *pred;
    const int16_t *gx, *gy; ///< with a stride of PENTA_CTU_SIZE
    int w, h;               ///< up to 128; w is a power of two, and h a multiple of 8
    int shift;              ///< from the samples' depth to 10 bits: 0 or 2
} PentaErrorBlock;

typedef struct PentaGradientDSP {
    /** Only the top left w by h of the CTU, both multiples of 8, is measured; the rest is zero. src has a border. */
    void (*measure)(PentaGradients *gradients, const PentaSample *src, ptrdiff_t stride, int w, int h, int depth);

    /** Sum the error times gx, times gy and times itself. Sides are at least 8. */
    void (*correlate)(int64_t sums[3], const PentaErrorBlock *block);

    /** Cut a block into 4 by 4 equal cells and sum the error times gx, and times gy, in each. Sides are powers of two
     * from 16. */
    void (*correlate_cells)(int32_t sums[2][16], const PentaErrorBlock *block);
} PentaGradientDSP;

void ff_penta_gradient_dsp_init(PentaGradientDSP *dsp);
void ff_penta_gradient_dsp_init_avx2(PentaGradientDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_ENC_GRADIENT_H */
