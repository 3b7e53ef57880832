/*
 * Penta: checkasm tests of inter prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

#define NB_OFFSETS (PENTA_REFINE_SPAN * PENTA_REFINE_SPAN)

/** Taps that sum to 64. The larger the spread, the more results saturate. */
static void random_taps(int16_t *taps, int count, int spread)
{
    int sum = 0;

    for (int i = 0; i < count; i++) {
        taps[i] = random_in(-spread, spread);
        sum += taps[i];
    }
    taps[count / 2] += 64 - sum;
}

static void check_interpolate(PentaInterpolateFn *interpolate, int nb_taps, const char *direction, int w)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p), taps_x[12] = { 64 }, taps_y[12] = { 64 };
    declare_func(void, int16_t *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int, const int16_t *, const int16_t *,
                 int);

    if (!check_func(interpolate, "penta_interpolate_%dtap_%s_%d", nb_taps, direction, w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 2; h <= 64; h += 2) {
            const int spread = rnd() & 1 ? 16 : 64;

            random_taps(taps_x, nb_taps, spread);
            random_taps(taps_y, nb_taps, spread);
            COMPARE_OUTPUTS(dst, in->p, dst + 1, STRIDE - 2, in->a, STRIDE, w, h, taps_x, taps_y, in->depth);
        }
    }
    bench_new(dst, w, BENCH_INPUT->a, STRIDE, w, w, taps_x, taps_y, 10);
}

static void check_blend(const PentaInterDSP *dsp)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const int16_t *, const int16_t *, int, int);

    if (!check_func(dsp->blend, "penta_blend"))
        return;
    FOR_EACH_INPUT (in) {
        for (int weight = 0; weight <= 32; weight++) {
            const int count = 16 * random_in(1, 64);

            COMPARE_OUTPUTS(dst, in->q, dst + 1, in->p + 1, in->q + 1, count, weight);
            COMPARE_OUTPUTS(dst, in->p, dst, dst, in->q, count, weight);
        }
    }
    bench_new(dst, BENCH_INPUT->p, BENCH_INPUT->q, 16 * 16, 12);
}

/** The ramp crosses zero near the middle of the block, and its corners may come near the limits of 16 bits. */
static PentaRamp random_ramp(int w, int h)
{
    const int shift = random_in(0, 10), extent = 30 << shift;
    const int dx = random_in(-extent / w, extent / w), dy = random_in(-extent / h, extent / h);

    return (PentaRamp){ random_in(-32, 32) - (w * dx + h * dy) / 2, dx, dy, shift };
}

static void check_blend_ramp(const PentaInterDSP *dsp, int w)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    PentaRamp ramp = { 0 };
    declare_func(void, int16_t *, const int16_t *, const int16_t *, int, int, const PentaRamp *);

    if (!check_func(dsp->blend_ramp, "penta_blend_ramp_%d", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 4; h <= 64; h *= 2) {
            ramp = random_ramp(w, h);
            COMPARE_OUTPUTS(dst, in->q, dst + 1, in->p + 1, in->q + 1, w, h, &ramp);
            COMPARE_OUTPUTS(dst, in->p, dst, dst, in->q, w, h, &ramp);
        }
    }
    bench_new(dst, BENCH_INPUT->p, BENCH_INPUT->q, w, w, &ramp);
}

static void check_round(const PentaInterDSP *dsp, int w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, ptrdiff_t, const int16_t *, int, int, int);

    if (!check_func(dsp->round, "penta_round_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 4; h <= 128; h *= 2)
            COMPARE_OUTPUTS(dst, in->q, dst, STRIDE, in->p + 1, w, h, in->depth);
    bench_new(dst, 144, BENCH_INPUT->p, w, w, 10);
}

static void check_average(const PentaInterDSP *dsp, int w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, ptrdiff_t, const int16_t *, const int16_t *, int, int, int);

    if (!check_func(dsp->average, "penta_average_%d", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 4; h <= 64; h += 4 * (h / 16 + 1)) {
            COMPARE_OUTPUTS(dst, in->q, dst, STRIDE, in->p + 1, in->q + 3, w, h, in->depth);
            COMPARE_OUTPUTS(dst, in->q, dst, STRIDE, in->p, in->p + 1, w, h, in->depth);
        }
    }
    bench_new(dst, 144, BENCH_INPUT->p, BENCH_INPUT->q, w, w, 10);
}

static void check_average_samples(const PentaInterDSP *dsp, int w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, ptrdiff_t, const PentaSample *, const PentaSample *, ptrdiff_t, int, int);

    if (!check_func(dsp->average_samples, "penta_average_samples_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 4; h <= 64; h += 4 * (h / 16 + 1))
            COMPARE_OUTPUTS(dst, in->q, dst, STRIDE - 2, in->a + 1, in->b + 3, STRIDE, w, h);
    bench_new(dst, 144, BENCH_INPUT->a, BENCH_INPUT->b, STRIDE, w, w);
}

static void check_refine_costs(const PentaInterDSP *dsp, int w, int h)
{
    uint32_t *costs = penta_start_output(0, BENCH_INPUT->p);
    const PentaSample *src[2] = { BENCH_INPUT->a, BENCH_INPUT->b };
    PentaMv fraction[2] = { 0 };
    declare_func(int, uint32_t *, const PentaSample *const *, ptrdiff_t, const PentaMv *, int, int, unsigned, int);

    if (!check_func(dsp->refine_costs, "penta_refine_costs_%dx%d", w, h))
        return;
    FOR_EACH_INPUT (in) {
        for (int i = 0; i < 16; i++) {
            src[0] = in->a + i;
            src[1] = in->b + i;
            fraction[0] = penta_mv(i, random_in(0, 15));
            fraction[1] = penta_mv(random_in(0, 15), i);
            COMPARE_OUTPUTS(costs, in->p, costs + 1, src, STRIDE, fraction, w, h, 0, in->depth);

            const unsigned good_enough = costs[1 + NB_OFFSETS / 2] + (rnd() & 1);
            COMPARE_OUTPUTS(costs, in->p, costs, src, STRIDE, fraction, w, h, good_enough, in->depth);
            COMPARE_RESULTS(costs, src, STRIDE, fraction, w, h, good_enough, in->depth);
        }
    }
    bench_new(costs, src, STRIDE, fraction, w, h, 0, 12);
}

static void check_optical_flow(const PentaInterDSP *dsp, int w, int h)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, ptrdiff_t, const int16_t *, const int16_t *, int, int);

    if (!check_func(dsp->optical_flow, "penta_optical_flow_%dx%d", w, h))
        return;
    FOR_EACH_INPUT (in) {
        for (int i = 0; i < 64; i++) {
            const int offset = i * 257;

            COMPARE_OUTPUTS(dst, in->q, dst, STRIDE, in->p + offset, in->q + offset - i % 3, w, h);
        }
    }
    bench_new(dst, 64, BENCH_INPUT->p, BENCH_INPUT->q, w, h);
}

void penta_check_inter(const PentaInterDSP *dsp)
{
    static const char *const directions[4] = { "copy", "x", "y", "xy" };

    for (int taps = 0; taps < PENTA_NB_TAP_COUNTS; taps++)
        for (int i = 0; i < 4; i++)
            for (int w = 4; w <= 64; w += FFMIN(w, 16))
                check_interpolate(dsp->interpolate[taps][i >> 1][i & 1], 4 * (taps + 1), directions[i], w);
    report("interpolate");

    check_blend(dsp);
    for (int w = 4; w <= 64; w *= 2)
        check_blend_ramp(dsp, w);
    for (int w = 4; w <= 128; w *= 2)
        check_round(dsp, w);
    for (int w = 4; w <= 128; w *= 2)
        check_average(dsp, w);
    for (int w = 4; w <= 64; w *= 2)
        check_average_samples(dsp, w);
    report("combine");

    for (int w = 8; w <= 16; w += 8) {
        for (int h = 8; h <= 16; h += 8) {
            check_refine_costs(dsp, w, h);
            check_optical_flow(dsp, w, h);
        }
    }
    report("refine");
}
