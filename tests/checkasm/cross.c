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
    FOR_EACH_INPUT(in)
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
    FOR_EACH_INPUT(in)
    {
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
    FOR_EACH_INPUT(in)
    for (int h = 4; h <= PENTA_MAX_TX_SIZE; h *= 2)
        COMPARE_OUTPUTS(block, in->a, block + 1, w, h);
    bench_new(block, w, w);
}

void penta_check_cross(const PentaCrossDSP *dsp)
{
    for (int w = 4; w <= PENTA_MAX_TX_SIZE; w *= 2) {
        check_down_filter(dsp, 0, w);
        check_down_filter(dsp, 1, w);
        check_low_pass(dsp, w);
    }
    check_apply(dsp);
    report("cross");
}
