/*
 * Penta: the least-squares cross-component model in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

INLINE void features_of_width(int w, PentaFeatureRow *rows, int i, PentaFeatureArea area)
{
    const ptrdiff_t stride = area.stride;
    const I16x8 first_xs = splat16(area.x) + tile_columns(w) * splat16(area.step_x);

    for (int y = 0; y < area.h; y += tile_height(w)) {
        const I16x8 ys = splat16(area.y + y * area.step_y) + tile_rows(w) * splat16(area.step_y);

        for (int x = 0; x < w; x += 8, i += 8) {
            const PentaSample *src = area.source + y * stride + x;
            const I16x8 centre = load_tile(src, stride, w), level = centre - splat16(area.mean);
            const I16x8 left = load_tile(src - 1, stride, w), right = load_tile(src + 1, stride, w);
            const I16x8 above = load_tile(src - stride, stride, w), below = load_tile(src + stride, stride, w);

            store8(rows[PENTA_FEATURE_CONSTANT] + i, splat16(PENTA_CONSTANT_FEATURE));
            store8(rows[PENTA_FEATURE_LEVEL] + i, level);
            store8(rows[PENTA_FEATURE_KINK] + i, abs16(level));
            store8(rows[PENTA_FEATURE_SLOPE_X] + i, right - left);
            store8(rows[PENTA_FEATURE_SLOPE_Y] + i, below - above);
            store8(rows[PENTA_FEATURE_CURVATURE] + i, ((left + right + above + below) >> 2) - centre);
            store8(rows[PENTA_FEATURE_X] + i, first_xs + splat16(x * area.step_x));
            store8(rows[PENTA_FEATURE_Y] + i, ys);
        }
    }
}

static void features(PentaFeatureRow *rows, int first, const PentaFeatureArea *area)
{
    BY_TILE(area->w, features_of_width, rows, first, *area);
}

static void correlate(int32_t sums[PENTA_NB_FEATURES], const PentaFeatureRow *rows, const int16_t *row, int count)
{
    Wide dots[PENTA_NB_FEATURES] = { 0 };

    for (int i = 0; i < count; i += 8) {
        UNROLL
        for (int k = 0; k < PENTA_NB_FEATURES; k++)
            dots[k] = add_dot(dots[k], load8(rows[k] + i), load8(row + i));
    }
    store_words(sums, dot_totals(dots));
    store_words(sums + 4, dot_totals(dots + 4));
}

static void combine(PentaSample *dst, const PentaFeatureRow *rows, int count, const int16_t taps[PENTA_NB_FEATURES],
                    int base, int depth)
{
    const int shift = PENTA_TAP_SHIFT - penta_feature_shift(depth);
    const I16x8 factors = load8(taps);

    for (int i = 0; i < count; i += 8) {
        Wide sum = splat_wide((2 * base + 1) << (shift - 1));

        UNROLL
        for (int k = 0; k < PENTA_NB_FEATURES; k += 2)
            sum = add_weighted(sum, pair(load8(rows[k] + i), load8(rows[k + 1] + i)), factors, k / 2);
        store8(dst + i, clip_samples(shift_pack(sum, shift), largest_sample(depth)));
    }
}

av_cold void ff_penta_cross_fit_init_v128(PentaCrossDSP *dsp)
{
    dsp->features = features;
    dsp->correlate = correlate;
    dsp->combine = combine;
}
