/*
 * Penta: checkasm tests of cross-component prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

static void check_down_filter(const PentaCrossDSP *dsp, int shift_x, int w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, ptrdiff_t, int, int, int, int);

    if (!check_func(dsp->down_filter[shift_x], "penta_cross_%s_%d", shift_x ? "halve" : "keep", w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 4; h <= PENTA_MAX_TX_SIZE; h *= 2)
            for (int i = 0; i < 4; i++)
                COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a + i, STRIDE, w, h, i & 1, i >> 1);
    bench_new(dst, BENCH_INPUT->a, STRIDE, w, w, shift_x, 1);
}

static void check_apply(const PentaCrossDSP *dsp)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, int, const PentaCrossModel *, int);

    if (!check_func(dsp->apply, "penta_cross_apply"))
        return;
    FOR_EACH_INPUT (in) {
        for (int count = 16; count <= PENTA_MAX_TX_AREA; count *= 2) {
            const PentaCrossModel extreme = { in->p[count], in->q[count] * (1 << 13) };
            /* This line passes through the range of the samples, so not every result is clipped. */
            const int slope_q12 = random_in(INT16_MIN, INT16_MAX) >> random_in(0, 4);
            const PentaCrossModel fitted = { slope_q12, (in->b[count] << PENTA_CROSS_SHIFT) - slope_q12 * in->a[0] };

            COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a + 1, count, &extreme, in->depth);
            COMPARE_OUTPUTS(dst, in->p, dst, in->a, count, &fitted, in->depth);
        }
    }
    bench_new(dst, BENCH_INPUT->a, 256, &(PentaCrossModel){ 1500, 1 << 20 }, 10);
}

static void check_low_pass(const PentaCrossDSP *dsp, int w)
{
    PentaSample *block = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, int, int);

    if (!check_func(dsp->low_pass, "penta_cross_low_pass_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 4; h <= PENTA_MAX_TX_SIZE; h *= 2)
            COMPARE_OUTPUTS(block, in->a, block + 1, w, h);
    bench_new(block, w, w);
}

static void check_features(const PentaCrossDSP *dsp, int w)
{
    PentaFeatureRow *rows = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaFeatureRow *, int, const PentaFeatureArea *);

    if (!check_func(dsp->features, "penta_cross_features_%d", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 4; w * h <= 256 && in->depth <= PENTA_FEATURE_DEPTH; h *= 2) {
            const PentaFeatureArea area = {
                in->a + 1, STRIDE, w, h, in->b[h], -64, random_in(-64, 64), 64 / w, 64 / h
            };
            COMPARE_OUTPUTS(rows, in->p, rows, 4 * h, &area);
        }
    }
    bench_new(rows, 0, &(PentaFeatureArea){ BENCH_INPUT->a, STRIDE, w, 4 });
}

/** Each feature follows the input's pattern over its whole range. */
static void fill_features(PentaFeatureRow *rows, const Input *in)
{
    for (int k = 0; k < PENTA_NB_FEATURES; k++)
        for (int i = 0; i < PENTA_MAX_FEATURE_SAMPLES; i++)
            rows[k][i] = (int16_t)FFMAX((k & 1 ? in->p : in->q)[k * PENTA_MAX_FEATURE_SAMPLES + i] >> 5, -1023);
}

static void check_correlate(const PentaCrossDSP *dsp)
{
    int32_t *sums = penta_start_output(0, BENCH_INPUT->p);
    PentaFeatureRow rows[PENTA_NB_FEATURES];
    declare_func(void, int32_t *, const PentaFeatureRow *, const int16_t *, int);

    if (!check_func(dsp->correlate, "penta_cross_correlate"))
        return;
    FOR_EACH_INPUT (in) {
        fill_features(rows, in);
        for (int count = 0; count <= PENTA_MAX_FEATURE_SAMPLES; count += 48)
            COMPARE_OUTPUTS(sums, in->p, sums, rows, rows[count % 7], count);
    }
    bench_new(sums, rows, rows[0], 64);
}

static void check_combine(const PentaCrossDSP *dsp)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    PentaFeatureRow rows[PENTA_NB_FEATURES];
    int16_t taps[PENTA_NB_FEATURES];
    declare_func(void, PentaSample *, const PentaFeatureRow *, int, const int16_t *, int, int);

    if (!check_func(dsp->combine, "penta_cross_combine"))
        return;
    FOR_EACH_INPUT (in) {
        fill_features(rows, in);
        for (int shift = 0; shift < 12; shift++) {
            for (int k = 0; k < PENTA_NB_FEATURES; k++)
                taps[k] = (int16_t)(in->q[k] >> shift);
            COMPARE_OUTPUTS(dst, in->p, dst + 1, rows, 16 + 16 * shift, taps, in->a[shift], in->depth);
        }
    }
    bench_new(dst, rows, 64, taps, 512, 10);
}

void penta_check_cross(const PentaCrossDSP *dsp)
{
    for (int w = 4; w <= PENTA_MAX_TX_SIZE; w *= 2) {
        check_down_filter(dsp, 0, w);
        check_down_filter(dsp, 1, w);
        check_low_pass(dsp, w);
        check_features(dsp, w);
    }
    check_apply(dsp);
    check_correlate(dsp);
    check_combine(dsp);
    report("cross");
}
