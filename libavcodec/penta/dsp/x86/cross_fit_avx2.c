/*
 * Penta: kernels of the least-squares cross-component model, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/cross.h"
#include "libavcodec/penta/dsp/x86/tile.h"

static av_always_inline __m256i ramp(__m256i index, int first, int step)
{
    return _mm256_add_epi16(_mm256_set1_epi16(first), _mm256_mullo_epi16(index, _mm256_set1_epi16(step)));
}

static av_always_inline void features_of_width(int w, PentaFeatureRow *restrict rows, int i,
                                               const PentaFeatureArea *area)
{
    const ptrdiff_t stride = area->stride;
    const __m256i mean = _mm256_set1_epi16(area->mean);

    for (int y = 0; y < area->h; y += tile_height(w)) {
        for (int x = 0; x < w; x += 16, i += 16) {
            const PentaSample *src = area->source + y * stride + x;
            const __m256i centre = load_tile(src, stride, w), level = _mm256_sub_epi16(centre, mean);
            const __m256i left = load_tile(src - 1, stride, w), right = load_tile(src + 1, stride, w);
            const __m256i above = load_tile(src - stride, stride, w), below = load_tile(src + stride, stride, w);
            const __m256i around = _mm256_add_epi16(_mm256_add_epi16(left, right), _mm256_add_epi16(above, below));

            store16(rows[PENTA_FEATURE_CONSTANT] + i, _mm256_set1_epi16(PENTA_CONSTANT_FEATURE));
            store16(rows[PENTA_FEATURE_LEVEL] + i, level);
            store16(rows[PENTA_FEATURE_KINK] + i, _mm256_abs_epi16(level));
            store16(rows[PENTA_FEATURE_SLOPE_X] + i, _mm256_sub_epi16(right, left));
            store16(rows[PENTA_FEATURE_SLOPE_Y] + i, _mm256_sub_epi16(below, above));
            store16(rows[PENTA_FEATURE_CURVATURE] + i, _mm256_sub_epi16(_mm256_srli_epi16(around, 2), centre));
            store16(rows[PENTA_FEATURE_X] + i, ramp(tile_columns(w), area->x + x * area->step_x, area->step_x));
            store16(rows[PENTA_FEATURE_Y] + i, ramp(tile_rows(w), area->y + y * area->step_y, area->step_y));
        }
    }
}

static void features(PentaFeatureRow *rows, int first, const PentaFeatureArea *area)
{
    BY_WIDTH(area->w, features_of_width, rows, first, area);
}

static void correlate(int32_t sums[PENTA_NB_FEATURES], const PentaFeatureRow *rows, const int16_t *row, int count)
{
    __m256i dots[PENTA_NB_FEATURES] = { 0 };

    for (int i = 0; i < count; i += 16)
        for (int k = 0; k < PENTA_NB_FEATURES; k++)
            dots[k] = _mm256_add_epi32(dots[k], _mm256_madd_epi16(load16(row + i), load16(rows[k] + i)));

    const __m256i low = _mm256_hadd_epi32(_mm256_hadd_epi32(dots[0], dots[1]), _mm256_hadd_epi32(dots[2], dots[3]));
    const __m256i high = _mm256_hadd_epi32(_mm256_hadd_epi32(dots[4], dots[5]), _mm256_hadd_epi32(dots[6], dots[7]));
    store16(sums, add_halves(low, high));
}

static void combine(PentaSample *dst, const PentaFeatureRow *rows, int count, const int16_t taps[PENTA_NB_FEATURES],
                    int base, int depth)
{
    const int shift = PENTA_TAP_SHIFT - penta_feature_shift(depth);

    for (int i = 0; i < count; i += 16) {
        Wide sum = wide_constant((2 * base + 1) << (shift - 1));

        for (int k = 0; k < PENTA_NB_FEATURES; k += 2)
            sum = wide_add(
                sum, wide_dot(interleave(load16(rows[k] + i), load16(rows[k + 1] + i)), wide_both(repeat2(taps + k))));
        store16(dst + i, clip_samples(wide_pack(sum, shift), largest_sample(depth)));
    }
}

av_cold void ff_penta_cross_fit_dsp_init_avx2(PentaCrossDSP *dsp)
{
    dsp->features = features;
    dsp->correlate = correlate;
    dsp->combine = combine;
}
