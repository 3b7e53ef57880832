/*
 * Penta: AVX2 kernels that fit a prediction to its surroundings
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/adjust.h"
#include "libavcodec/penta/dsp/x86/tile.h"

static av_always_inline __m256i draw(__m256i samples, __m256i towards, __m256i shares)
{
    return _mm256_add_epi16(samples, _mm256_mulhrs_epi16(_mm256_sub_epi16(towards, samples), shares));
}

/** Two rows of 4, 8 or 16. Narrow rows take a lane each. */
static av_always_inline void draw_rows(int w, PentaSample *dst, ptrdiff_t stride, const PentaSample *src,
                                       ptrdiff_t src_stride, __m256i upper, __m256i lower)
{
    if (w == 16) {
        store16(dst, draw(load16(dst), load16(src), upper));
        store16(dst + stride, draw(load16(dst + stride), load16(src + src_stride), lower));
        return;
    }

    const __m256i shares = _mm256_blend_epi32(upper, lower, 0xF0);
    if (w == 8) {
        store_tile(dst, stride, 8, draw(load_tile(dst, stride, 8), load_tile(src, src_stride, 8), shares));
    } else {
        const __m256i v = draw(_mm256_blend_epi32(repeat4(dst), repeat4(dst + stride), 0xF0),
                               _mm256_blend_epi32(repeat4(src), repeat4(src + src_stride), 0xF0), shares);

        _mm_storeu_si64(dst, _mm256_castsi256_si128(v));
        _mm_storeu_si64(dst + stride, _mm256_extracti128_si256(v, 1));
    }
}

static void overlap_rows(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h,
                         const int16_t *shares)
{
    for (int y = 0; y < h; y += 2, dst += 2 * stride, src += 2 * src_stride) {
        const __m256i upper = _mm256_set1_epi16(shares[y]), lower = _mm256_set1_epi16(shares[y + 1]);
        int x = 0;

        for (; x + 16 <= w; x += 16)
            draw_rows(16, dst + x, stride, src + x, src_stride, upper, lower);
        if (w & 8)
            draw_rows(8, dst + x, stride, src + x, src_stride, upper, lower);
        if (w & 4)
            draw_rows(4, dst + w - 4, stride, src + w - 4, src_stride, upper, lower);
    }
}

static av_always_inline void draw_columns(int w, PentaSample *dst, ptrdiff_t stride, const PentaSample *src,
                                          ptrdiff_t src_stride, int h, const int16_t *shares)
{
    const __m256i row = w == 4 ? repeat4(shares) : w == 8 ? repeat8(shares) : load16(shares);

    for (; h > 0; h -= 2, dst += 2 * stride, src += 2 * src_stride)
        draw_rows(w, dst, stride, src, src_stride, row, row);
}

static void overlap_columns(PentaSample *dst, ptrdiff_t stride, const PentaSample *src, ptrdiff_t src_stride, int w,
                            int h, const int16_t *shares)
{
    BY_WIDTH(w > 8 ? 16 : w, draw_columns, dst, stride, src, src_stride, h, shares);
}

static void illuminate(int16_t *pred, int count, int gain_q15, int offset)
{
    const __m256i gain = _mm256_set1_epi16((int16_t)gain_q15), lift = _mm256_set1_epi16((int16_t)offset);

    for (int i = 0; i < count; i += 16) {
        const __m256i v = load16(pred + i);
        store16(pred + i, _mm256_adds_epi16(v, _mm256_adds_epi16(_mm256_mulhrs_epi16(v, gain), lift)));
    }
}

av_cold void ff_penta_adjust_dsp_init_avx2(PentaAdjustDSP *dsp)
{
    *dsp = (PentaAdjustDSP){ .overlap = { overlap_rows, overlap_columns }, .illuminate = illuminate };
}
