/*
 * Penta: kernels of affine motion (PROF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_AFFINE_H
#define AVCODEC_PENTA_DSP_AFFINE_H

#include "libavcodec/penta/core/types.h"

/** An affine block is predicted in translated squares of 8 or 16, then corrected by at most this many 32nds. */
#define PENTA_WARP_LIMIT 31

typedef struct PentaAffineDSP {
    /**
     * Move each sample of a prediction to where its own vector points, to first order. w and h are powers of two from 8
     * to 128, and both blocks are packed. shifts[0] and shifts[1] hold the distances right and down for a 16x16 tile
     * that repeats across the block. src may be read one sample past either end.
     */
    void (*warp)(int16_t *dst, const int16_t *src, int w, int h, const int16_t shifts[2][16 * 16]);
} PentaAffineDSP;

void ff_penta_affine_dsp_init(PentaAffineDSP *dsp);
void ff_penta_affine_dsp_init_avx2(PentaAffineDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_AFFINE_H */
