/*
 * Penta: kernels that copy, convert and compare blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_PIXEL_H
#define AVCODEC_PENTA_DSP_PIXEL_H

#include "libavcodec/penta/core/types.h"

/*
 * Unless a kernel says otherwise, w is a multiple of 4 and h a multiple of 4, both up to 128, and samples have at most
 * 12 bits. Widths that are powers of two are the ones that need to be fast. No pointer need be aligned.
 */

typedef struct PentaPixelDSP {
    void (*copy)(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h);

    /** Add a packed residual, which may hold any value, and clip to the depth. w and h are powers of two up to 64. */
    void (*add)(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *residual, int w, int h, int depth);

    /** One row of any length, rounded from 10 bits to 8. Touches nothing past count. */
    void (*narrow)(uint8_t *dst, const PentaSample *src, int count);

    /* The rest are the encoder's, and set by dsp/enc/compare.h. */

    /** dst = a - b, packed. w and h are powers of two up to 64. */
    void (*subtract)(int16_t *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                     int w, int h);

    /** dst = clip(2 * a - b), packed: what a second prediction should be for its average with b to give a. */
    void (*complement)(PentaSample *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h,
                       int depth);

    uint32_t (*sad)(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h);

    uint64_t (*sse)(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h);

    /**
     * Sum of absolute Hadamard coefficients, at twice the orthonormal scale, in 8x8 tiles, or 4x4 where a side is no
     * multiple of 8. Differences are first reduced to 10 bits, and the result scaled back.
     */
    uint32_t (*satd)(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h,
                     int depth);

    /**
     * Cut a block into 8 by 8 equal cells and give each cell's SAD, in raster order. b is packed.
     * w and h are powers of two from 8 to 64.
     */
    void (*sad_grid)(uint32_t cells[64], const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h);
} PentaPixelDSP;

void ff_penta_pixel_dsp_init(PentaPixelDSP *dsp);
void ff_penta_pixel_dsp_init_avx2(PentaPixelDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_PIXEL_H */
