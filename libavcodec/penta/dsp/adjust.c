/*
 * Penta: kernels that fit a prediction to its surroundings (OBMC, LIC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/adjust.h"

static inline int scale_q15(int value, int factor_q15)
{
    return (value * factor_q15 + (1 << 14)) >> 15;
}

static void overlap_rows(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h,
                         const int16_t *shares)
{
    for (int y = 0; y < h; y++, dst += stride, src += src_stride)
        for (int x = 0; x < w; x++)
            dst[x] += scale_q15(src[x] - dst[x], shares[y]);
}

static void overlap_columns(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w,
                            int h, const int16_t *shares)
{
    for (int y = 0; y < h; y++, dst += stride, src += src_stride)
        for (int x = 0; x < w; x++)
            dst[x] += scale_q15(src[x] - dst[x], shares[x]);
}

static void illuminate(int16_t *pred, int count, int gain_q15, int offset)
{
    for (int i = 0; i < count; i++)
        pred[i] = av_clip_int16(pred[i] + av_clip_int16(scale_q15(pred[i], gain_q15) + offset));
}

av_cold void ff_penta_adjust_dsp_init(PentaAdjustDSP *dsp)
{
    *dsp = (PentaAdjustDSP){ .overlap = { overlap_rows, overlap_columns }, .illuminate = illuminate };
}
