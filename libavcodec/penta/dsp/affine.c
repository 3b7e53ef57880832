/*
 * Penta: kernels of affine motion (PROF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/affine.h"

/** The difference across a sample at 8 bits. Past the block's edge the edge repeats. */
static inline int slope(const int16_t *p, ptrdiff_t step, int position, int size)
{
    return av_clip_intp2((p[position < size - 1 ? step : 0] >> 6) - (p[position ? -step : 0] >> 6), 9);
}

static void warp(int16_t *dst, const int16_t *src, int w, int h, const int16_t shifts[2][16 * 16])
{
    for (int y = 0; y < h; y++) {
        for (int x = 0; x < w; x++, src++) {
            const int i = (y & 15) * 16 + (x & 15);
            *dst++ = av_clip_int16(*src + shifts[0][i] * slope(src, 1, x, w) + shifts[1][i] * slope(src, w, y, h));
        }
    }
}

av_cold void ff_penta_affine_dsp_init(PentaAffineDSP *dsp)
{
    *dsp = (PentaAffineDSP){ .warp = warp };
}
