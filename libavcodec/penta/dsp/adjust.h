/*
 * Penta: kernels that fit a prediction to its surroundings (OBMC, LIC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ADJUST_H
#define AVCODEC_PENTA_DSP_ADJUST_H

#include "libavcodec/penta/core/types.h"

/** A neighbour's prediction reaches at most this far into a block. */
#define PENTA_MAX_OVERLAP 16

/** Sides are multiples of 4, or for h of 2. */
typedef struct PentaAdjustDSP {
    /**
     * Draw samples towards a packed prediction: by shares[y] / 32768 at index 0, and by shares[x] at index 1, where w
     * is 4, 8 or 16.
     */
    void (*overlap[2])(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h,
                       const int16_t *shares);

    /** pred += pred * gain_q15 / 32768 + offset, saturating twice. count is a multiple of 16, and the gain above
     * -32768. */
    void (*illuminate)(int16_t *pred, int count, int gain_q15, int offset);
} PentaAdjustDSP;

void ff_penta_adjust_dsp_init(PentaAdjustDSP *dsp);
void ff_penta_adjust_dsp_init_avx2(PentaAdjustDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_ADJUST_H */
