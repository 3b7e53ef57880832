/*
 * Penta: kernels that copy and convert blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/pixel.h"

static void copy(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h)
{
    for (int y = 0; y < h; y++, dst += dst_stride, src += src_stride)
        memcpy(dst, src, w * sizeof(*dst));
}

static void add(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *residual, int w, int h, int depth)
{
    const int max = (1 << depth) - 1;

    for (int y = 0; y < h; y++, dst += dst_stride, residual += w)
        for (int x = 0; x < w; x++)
            dst[x] = av_clip(dst[x] + residual[x], 0, max);
}

static void narrow(uint8_t *dst, const PentaSample *src, int count)
{
    for (int x = 0; x < count; x++)
        dst[x] = FFMIN((src[x] + 2) >> 2, 255);
}

av_cold void ff_penta_pixel_dsp_init(PentaPixelDSP *dsp)
{
    *dsp = (PentaPixelDSP){ .copy = copy, .add = add, .narrow = narrow };
}
