/*
 * Penta: checkasm tests of intra prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

static void check_planar(const PentaIntraDSP *dsp, int log2w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, const PentaSample *, int, int);

    if (!check_func(dsp->planar, "penta_planar_%d", 1 << log2w))
        return;
    FOR_EACH_INPUT (in) {
        for (int log2h = 2; log2h <= PENTA_MAX_TX_LOG2; log2h++) {
            COMPARE_OUTPUTS(dst, in->p, dst, in->a + log2h, in->b + 1, log2w, log2h);
            COMPARE_OUTPUTS(dst, in->p, dst, in->a, in->a + STRIDE, log2w, log2h);
        }
    }
    bench_new(dst, BENCH_INPUT->a, BENCH_INPUT->b, log2w, log2w);
}

static void check_flat(const PentaIntraDSP *dsp, int log2w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, const PentaSample *, int, int, int);

    if (!check_func(dsp->flat, "penta_flat_%d", 1 << log2w))
        return;
    FOR_EACH_INPUT (in)
        for (int log2h = 2; log2h <= PENTA_MAX_TX_LOG2; log2h++)
            COMPARE_OUTPUTS(dst, in->p, dst, in->a + 1, in->a + STRIDE, log2w, log2h, in->b[log2h]);
    bench_new(dst, BENCH_INPUT->a, BENCH_INPUT->b, log2w, log2w, 512);
}

static void check_angular(const PentaIntraDSP *dsp, int w)
{
    static const int steps_q5[] = { -32, 0, 32, 512 };
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, const PentaSample *, int, int, const PentaAngle *, int);

    if (!check_func(dsp->angular, "penta_angular_%d", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 4; h <= PENTA_MAX_TX_SIZE; h *= 2) {
            for (int i = 0; i < 32; i++) {
                const int step_q5 = i < 16 ? steps_q5[i / 4] : random_in(-32, i < 24 ? 32 : 512);
                const PentaAngle angle = { step_q5, rnd() & 1, i % 4 - 1, random_in(32, 16384) };

                COMPARE_OUTPUTS(dst, in->p, dst, in->a + i, in->b + i, w, h, &angle, in->depth);
            }
        }
    }
    bench_new(dst, BENCH_INPUT->a, BENCH_INPUT->b, w, w, &(PentaAngle){ 23, 0, w / 32, 712 }, 10);
}

static void check_rearrange(void (*rearrange)(PentaSample *, const PentaSample *, int, int), const char *name, int w)
{
    const Input *in = BENCH_INPUT;
    PentaSample *dst = penta_start_output(0, in->p);
    declare_func(void, PentaSample *, const PentaSample *, int, int);

    if (!check_func(rearrange, "penta_%s_%d", name, w))
        return;
    for (int h = 4; h <= PENTA_MAX_TX_SIZE; h *= 2)
        COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a + 1, w, h);
    bench_new(dst, in->a, w, w);
}

static void check_fade_to_mirror(const PentaIntraDSP *dsp, int log2w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, const PentaSample *, int, int);

    if (!check_func(dsp->fade_to_mirror, "penta_fade_to_mirror_%d", 1 << log2w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 4; h <= PENTA_MAX_TX_SIZE; h *= 2)
            COMPARE_OUTPUTS(dst, in->a, dst + 1, in->b + 1, log2w, h);
    bench_new(dst, BENCH_INPUT->b, log2w, 1 << log2w);
}

static void check_blend(const PentaIntraDSP *dsp)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, const PentaSample *, int, int);

    if (!check_func(dsp->blend, "penta_intra_blend"))
        return;
    FOR_EACH_INPUT (in)
        for (int share = 0; share < 64; share += 3)
            COMPARE_OUTPUTS(dst, in->a, dst + 1, in->b + 1, 16 << share % 7, share);
    bench_new(dst, BENCH_INPUT->b, 256, 20);
}

static void check_smooth_line(const PentaIntraDSP *dsp)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, int);

    if (!check_func(dsp->smooth_line, "penta_smooth_line"))
        return;
    FOR_EACH_INPUT (in)
        for (int count = 1; count <= 2 * PENTA_MAX_TX_SIZE + 4; count++)
            COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a + count, count);
    bench_new(dst, BENCH_INPUT->a, 32);
}

void penta_check_intra(const PentaIntraDSP *dsp)
{
    for (int log2w = 2; log2w <= PENTA_MAX_TX_LOG2; log2w++) {
        check_planar(dsp, log2w);
        check_flat(dsp, log2w);
        check_angular(dsp, 1 << log2w);
        check_rearrange(dsp->transpose, "transpose", 1 << log2w);
        check_rearrange(dsp->mirror, "mirror", 1 << log2w);
        check_fade_to_mirror(dsp, log2w);
    }
    check_blend(dsp);
    check_smooth_line(dsp);
    report("intra");
}
