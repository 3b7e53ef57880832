/*
 * Penta: kernels of cross-component prediction, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <immintrin.h>

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/cross.h"

static inline __m256i load(const PentaSample *src)
{
    return _mm256_loadu_si256((const __m256i *)src);
}

/** Eight samples from each of two rows. */
static inline __m256i load_rows(const PentaSample *src, ptrdiff_t stride)
{
    return _mm256_loadu2_m128i((const __m128i *)(src + stride), (const __m128i *)src);
}

static void keep_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                         int has_left)
{
    const ptrdiff_t below = shift_y * stride, step = stride + below;

    if (w == 4) {
        for (int y = 0; y < h; y++, dst += 4, src += step)
            _mm_storeu_si64(dst, _mm_avg_epu16(_mm_loadu_si64(src), _mm_loadu_si64(src + below)));
    } else if (w == 8) {
        for (int y = 0; y < h; y += 2, dst += 16, src += 2 * step)
            _mm256_storeu_si256((__m256i *)dst, _mm256_avg_epu16(load_rows(src, step), load_rows(src + below, step)));
    } else {
        for (int y = 0; y < h; y++, src += step)
            for (int x = 0; x < w; x += 16, dst += 16)
                _mm256_storeu_si256((__m256i *)dst, _mm256_avg_epu16(load(src + x), load(src + below + x)));
    }
}

/** Each half of a vector walks along a row of its own, so the left taps come from the step before with one shift. */
static void halve_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                          int has_left)
{
    const ptrdiff_t below = shift_y * stride, step = stride + below;
    const __m256i taps = _mm256_set1_epi32(2 | 1 << 16), rounding = _mm256_set1_epi32(4);

    for (int y = 0; y < h; y += 2, dst += 2 * w, src += 2 * step) {
        const PentaSample *edge = has_left ? src - 1 : src;
        __m256i last_odd = _mm256_setr_epi32(0, 0, 0, edge[0] + edge[below], 0, 0, 0, edge[step] + edge[step + below]);

        for (ptrdiff_t x = 0; x < w; x += 4) {
            const __m256i columns =
                _mm256_add_epi16(load_rows(src + 2 * x, step), load_rows(src + below + 2 * x, step));
            const __m256i odd = _mm256_srli_epi32(columns, 16);
            const __m256i left = _mm256_add_epi32(_mm256_alignr_epi8(odd, last_odd, 12), rounding);
            const __m256i wide = _mm256_srli_epi32(_mm256_add_epi32(_mm256_madd_epi16(columns, taps), left), 3);
            const __m256i narrow = _mm256_packus_epi32(wide, wide);

            _mm_storeu_si64(dst + x, _mm256_castsi256_si128(narrow));
            _mm_storeu_si64(dst + w + x, _mm256_extracti128_si256(narrow, 1));
            last_odd = odd;
        }
    }
}

static void apply(PentaSample *dst, const PentaSample *src, int count, const PentaCrossModel *model, int depth)
{
    const __m256i slope = _mm256_set1_epi16(model->slope_q12), offset = _mm256_set1_epi32(model->offset_q12);
    const __m256i max = _mm256_set1_epi16((1 << depth) - 1), zero = _mm256_setzero_si256();

    for (int i = 0; i < count; i += 16) {
        const __m256i source = load(src + i);
        const __m256i low = _mm256_add_epi32(_mm256_madd_epi16(_mm256_unpacklo_epi16(source, zero), slope), offset);
        const __m256i high = _mm256_add_epi32(_mm256_madd_epi16(_mm256_unpackhi_epi16(source, zero), slope), offset);
        const __m256i both =
            _mm256_packus_epi32(_mm256_srai_epi32(low, PENTA_CROSS_SHIFT), _mm256_srai_epi32(high, PENTA_CROSS_SHIFT));

        _mm256_storeu_si256((__m256i *)(dst + i), _mm256_min_epu16(both, max));
    }
}

static inline __m256i one_two_one(__m256i before, __m256i centre, __m256i after)
{
    return _mm256_add_epi16(_mm256_add_epi16(before, after), _mm256_add_epi16(centre, centre));
}

static inline __m256i filter_columns(const PentaSample *src, int w)
{
    return one_two_one(load(src - w), load(src), load(src + w));
}

/** The block is filtered as one long row, and masks undo the taps that wrap around. 12-bit sums just fit 16 bits. */
static void low_pass(PentaSample *block, int w, int h)
{
    PentaSample padded[1 + PENTA_MAX_TX_AREA + 2 * PENTA_MAX_TX_SIZE + 1];
    PentaSample *const copy = padded + 1 + w;
    const int area = w * h;
    const __m256i last_x = _mm256_set1_epi16(w - 1);
    __m256i index = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);

    memcpy(copy - w, block, w * sizeof(*block));
    memcpy(copy, block, area * sizeof(*block));
    memcpy(copy + area, block + area - w, w * sizeof(*block));
    copy[-w - 1] = copy[area + w] = 0;

    for (int i = 0; i < area; i += 16, index = _mm256_add_epi16(index, _mm256_set1_epi16(16))) {
        const __m256i x = _mm256_and_si256(index, last_x);
        const __m256i is_first = _mm256_cmpeq_epi16(x, _mm256_setzero_si256()), is_last = _mm256_cmpeq_epi16(x, last_x);
        const __m256i centre = filter_columns(copy + i, w);
        const __m256i before = _mm256_blendv_epi8(filter_columns(copy + i - 1, w), centre, is_first);
        const __m256i after = _mm256_blendv_epi8(filter_columns(copy + i + 1, w), centre, is_last);
        const __m256i sum = _mm256_add_epi16(one_two_one(before, centre, after), _mm256_set1_epi16(8));

        _mm256_storeu_si256((__m256i *)(block + i), _mm256_srli_epi16(sum, 4));
    }
}

av_cold void ff_penta_cross_dsp_init_avx2(PentaCrossDSP *dsp)
{
    dsp->down_filter[0] = keep_columns;
    dsp->down_filter[1] = halve_columns;
    dsp->apply = apply;
    dsp->low_pass = low_pass;
}
