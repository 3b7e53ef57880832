/*
 * Penta: fitting a prediction to its surroundings in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/** Two rows of four samples or of eight. A narrow tile holds both, so there the first shares serve for both. */
INLINE void draw_rows(int w, PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride,
                      I16x8 first_shares, I16x8 second_shares)
{
    UNROLL
    for (int y = 0; y < 2; y += tile_height(w), dst += stride, src += src_stride) {
        const I16x8 v = load_tile(dst, stride, w);

        store_tile(dst, stride, w,
                   v + multiply_q15(load_tile(src, src_stride, w) - v, y ? second_shares : first_shares));
    }
}

static void overlap_rows(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h,
                         const int16_t *shares)
{
    for (int y = 0; y < h; y += 2, dst += 2 * stride, src += 2 * src_stride) {
        const I16x8 both = by_row(shares + y, 4), upper = zip_low64(both, both), lower = zip_high64(both, both);
        int x = 0;

        for (; x + 8 <= w; x += 8)
            draw_rows(8, dst + x, stride, src + x, src_stride, upper, lower);
        if (w & 4)
            draw_rows(4, dst + x, stride, src + x, src_stride, both, both);
    }
}

INLINE void draw_columns(int w, PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int h,
                         const int16_t *shares)
{
    for (int x = 0; x < w; x += 8) {
        const I16x8 row = by_column(shares + x, w);

        for (int y = 0; y < h; y += 2)
            draw_rows(w, dst + y * stride + x, stride, src + y * src_stride + x, src_stride, row, row);
    }
}

static void overlap_columns(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w,
                            int h, const int16_t *shares)
{
    BY_TILE(w, draw_columns, dst, stride, src, src_stride, h, shares);
}

static void illuminate(int16_t *pred, int count, int gain_q15, int offset)
{
    for (int i = 0; i < count; i += 8) {
        const I16x8 v = load8(pred + i);

        store8(pred + i, add_saturated(v, add_saturated(multiply_q15(v, splat16(gain_q15)), splat16(offset))));
    }
}

av_cold void ff_penta_adjust_init_v128(PentaAdjustDSP *dsp)
{
    dsp->overlap[0] = overlap_rows;
    dsp->overlap[1] = overlap_columns;
    dsp->illuminate = illuminate;
}
