/*
 * Penta: kernels of cross-component prediction (CCLM, CCCM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/cross.h"

static void keep_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                         int has_left)
{
    const ptrdiff_t below = shift_y * stride;

    for (int y = 0; y < h; y++, dst += w, src += stride + below)
        for (int x = 0; x < w; x++)
            dst[x] = penta_two_taps(src + x, below);
}

static void halve_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                          int has_left)
{
    const ptrdiff_t below = shift_y * stride;

    for (int y = 0; y < h; y++, dst += w, src += stride + below) {
        dst[0] = penta_six_taps(src, has_left ? -1 : 0, below);
        for (ptrdiff_t x = 1; x < w; x++)
            dst[x] = penta_six_taps(src + 2 * x, -1, below);
    }
}

static void apply(PentaSample *dst, const PentaSample *src, int count, const PentaCrossModel *model, int depth)
{
    const int max = (1 << depth) - 1;

    for (int i = 0; i < count; i++)
        dst[i] = av_clip((model->slope_q12 * src[i] + model->offset_q12) >> PENTA_CROSS_SHIFT, 0, max);
}

static void low_pass(PentaSample *block, int w, int h)
{
    PentaSample above[PENTA_MAX_TX_SIZE];
    int columns[PENTA_MAX_TX_SIZE + 2];

    memcpy(above, block, w * sizeof(*block));
    for (int y = 0; y < h; y++, block += w) {
        const PentaSample *below = y + 1 < h ? block + w : block;

        for (int x = 0; x < w; x++) {
            columns[x + 1] = above[x] + 2 * block[x] + below[x];
            above[x] = block[x];
        }
        columns[0] = columns[1];
        columns[w + 1] = columns[w];
        for (int x = 0; x < w; x++)
            block[x] = (columns[x] + 2 * columns[x + 1] + columns[x + 2] + 8) >> 4;
    }
}

static void features(PentaFeatureRow *rows, int first, const PentaFeatureArea *area)
{
    const ptrdiff_t stride = area->stride;

    for (int y = 0, i = first; y < area->h; y++) {
        const PentaSample *src = area->source + y * stride;

        for (int x = 0; x < area->w; x++, i++, src++) {
            rows[PENTA_FEATURE_CONSTANT][i] = PENTA_CONSTANT_FEATURE;
            rows[PENTA_FEATURE_LEVEL][i] = (int16_t)(src[0] - area->mean);
            rows[PENTA_FEATURE_KINK][i] = (int16_t)FFABS(src[0] - area->mean);
            rows[PENTA_FEATURE_SLOPE_X][i] = (int16_t)(src[1] - src[-1]);
            rows[PENTA_FEATURE_SLOPE_Y][i] = (int16_t)(src[stride] - src[-stride]);
            rows[PENTA_FEATURE_CURVATURE][i] =
                (int16_t)(((src[-1] + src[1] + src[-stride] + src[stride]) >> 2) - src[0]);
            rows[PENTA_FEATURE_X][i] = (int16_t)(area->x + x * area->step_x);
            rows[PENTA_FEATURE_Y][i] = (int16_t)(area->y + y * area->step_y);
        }
    }
}

static void correlate(int32_t sums[PENTA_NB_FEATURES], const PentaFeatureRow *rows, const int16_t *row, int count)
{
    for (int k = 0; k < PENTA_NB_FEATURES; k++) {
        int sum = 0;

        for (int i = 0; i < count; i++)
            sum += rows[k][i] * row[i];
        sums[k] = sum;
    }
}

static void combine(PentaSample *dst, const PentaFeatureRow *rows, int count, const int16_t taps[PENTA_NB_FEATURES],
                    int base, int depth)
{
    const int shift = PENTA_TAP_SHIFT - penta_feature_shift(depth);

    for (int i = 0; i < count; i++) {
        int sum = (2 * base + 1) << (shift - 1);

        for (int k = 0; k < PENTA_NB_FEATURES; k++)
            sum += rows[k][i] * taps[k];
        dst[i] = av_clip(sum >> shift, 0, (1 << depth) - 1);
    }
}

av_cold void ff_penta_cross_dsp_init(PentaCrossDSP *dsp)
{
    *dsp = (PentaCrossDSP){
        .down_filter = { keep_columns, halve_columns },
        .apply = apply,
        .low_pass = low_pass,
        .features = features,
        .correlate = correlate,
        .combine = combine,
    };
}
