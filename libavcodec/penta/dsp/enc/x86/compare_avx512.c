/*
 * Penta: AVX-512 kernels that compare blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/compare.h"
#include "libavcodec/penta/dsp/x86/avx512.h"

/** Row y of a block 32 wide; of one 16 wide, that row beside the one eight below it. */
static av_always_inline __m512i load_row(const PentaSample *src, ptrdiff_t stride, int y, int w)
{
    return w == 32 ? load32(src + y * stride) : load_halves(src + y * stride, src + (y + 8) * stride);
}

static av_always_inline void butterfly(__m512i *a, __m512i *b)
{
    const __m512i sum = _mm512_add_epi16(*a, *b);

    *b = _mm512_sub_epi16(*a, *b);
    *a = sum;
}

static av_always_inline void shuffle_together(__m512i *a, __m512i *b)
{
    const __m512i low = _mm512_unpacklo_epi16(*a, *b);

    *b = _mm512_unpackhi_epi16(*a, *b);
    *a = low;
}

/** Add half the SATD of four 8x8s. The last stage would overflow, but |a + b| + |a - b| is 2 max(|a|, |b|). */
static av_always_inline __m512i add_half_satd(__m512i sum, const PentaSample *a, ptrdiff_t a_stride,
                                              const PentaSample *b, ptrdiff_t b_stride, int w)
{
    __m512i rows[8];

#pragma GCC unroll 8
    for (int y = 0; y < 8; y++)
        rows[y] = _mm512_sub_epi16(load_row(a, a_stride, y, w), load_row(b, b_stride, y, w));
#pragma GCC unroll 8
    for (int i = 0; i < 8; i++) {
        const int step = 1 + i / 4, y = i % 4 + (i % 4 & -step);
        butterfly(&rows[y], &rows[y + step]);
    }
#pragma GCC unroll 4
    for (int y = 0; y < 4; y++) {
        for (int stage = 0; stage < 3; stage++) {
            butterfly(&rows[y], &rows[y + 4]);
            shuffle_together(&rows[y], &rows[y + 4]);
        }
        sum = add_dot(sum, _mm512_max_epi16(_mm512_abs_epi16(rows[y]), _mm512_abs_epi16(rows[y + 4])),
                      _mm512_set1_epi16(1));
    }
    return sum;
}

static av_noinline uint32_t satd_wide(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b,
                                      ptrdiff_t b_stride, int w, int h)
{
    __m512i sum = _mm512_setzero_si512();

    if (w == 16) {
        for (; h > 0; h -= 16, a += 16 * a_stride, b += 16 * b_stride)
            sum = add_half_satd(sum, a, a_stride, b, b_stride, 16);
    } else {
        for (; h > 0; h -= 8, a += 8 * a_stride, b += 8 * b_stride)
            for (int x = 0; x < w; x += 32)
                sum = add_half_satd(sum, a + x, a_stride, b + x, b_stride, 32);
    }
    return (uint32_t)_mm512_reduce_add_epi32(sum) >> 1;
}

static uint32_t satd(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h,
                     int depth)
{
    if (depth > 10 || (w == 16 ? h & 15 : (w & 31) | (h & 7)))
        return ff_penta_satd_avx2(a, a_stride, b, b_stride, w, h, depth);
    return satd_wide(a, a_stride, b, b_stride, w, h);
}

av_cold void ff_penta_compare_dsp_init_avx512(PentaPixelDSP *dsp)
{
    dsp->satd = satd;
}
