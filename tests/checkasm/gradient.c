/*
 * Penta: checkasm tests of gradients and their correlation with an error
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

#define MAX_GRADIENT 511

static DECLARE_ALIGNED(32, PentaGradients, gradients)[2];

static void check_measure(const PentaGradientDSP *dsp)
{
    declare_func(void, PentaGradients *, const PentaSample *, ptrdiff_t, int, int, int);

    if (!check_func(dsp->measure, "penta_gradient_measure"))
        return;
    FOR_EACH_INPUT (in) {
        for (int w = 8; w <= PENTA_CTU_SIZE; w += 8) {
            for (int partial = 0; partial < 2; partial++) {
                const int h = PENTA_CTU_SIZE - partial * 8 * random_in(1, PENTA_CTU_SIZE / 8 - 1);

                memset(gradients, 0x55, sizeof(gradients));
                call_ref(&gradients[0], in->a, STRIDE, w, h, in->depth);
                call_new(&gradients[1], in->a, STRIDE, w, h, in->depth);
                if (memcmp(&gradients[0], &gradients[1], sizeof(*gradients)))
                    fail();
            }
        }
    }
    bench_new(&gradients[1], BENCH_INPUT->a, STRIDE, PENTA_CTU_SIZE, PENTA_CTU_SIZE, 10);
}

/** Fill the gradients with the input's pattern, and make a block of full height. If swap, the error is negated. */
static PentaErrorBlock make_block(const Input *in, int w, int swap)
{
    const int x = 8 * random_in(0, (PENTA_CTU_SIZE - w) / 8);

    for (int i = 0; i < PENTA_CTU_AREA; i++) {
        gradients->x[i] = FFMAX(in->p[i] >> 6, -MAX_GRADIENT);
        gradients->y[i] = FFMAX(in->q[i] >> 6, -MAX_GRADIENT);
    }
    return (PentaErrorBlock){ .target = swap ? in->b : in->a,
                              .stride = STRIDE,
                              .pred = swap ? in->a : in->b,
                              .gx = gradients->x + x,
                              .gy = gradients->y + x,
                              .w = w,
                              .h = PENTA_CTU_SIZE,
                              .shift = FFMAX(in->depth - 10, 0) };
}

static void check_correlate(const PentaGradientDSP *dsp, int w)
{
    void *sums = penta_start_output(0, BENCH_INPUT->p);
    PentaErrorBlock block;
    declare_func(void, int64_t *, const PentaErrorBlock *);

    if (!check_func(dsp->correlate, "penta_gradient_correlate_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int swap = 0; swap < 2; swap++)
            for (block = make_block(in, w, swap); block.h; block.h -= 8)
                COMPARE_OUTPUTS(sums, in->p, sums, &block);
    block.h = w;
    bench_new(sums, &block);
}

static void check_correlate_cells(const PentaGradientDSP *dsp, int w)
{
    void *sums = penta_start_output(0, BENCH_INPUT->p);
    PentaErrorBlock block;
    declare_func(void, int32_t[2][16], const PentaErrorBlock *);

    if (!check_func(dsp->correlate_cells, "penta_gradient_correlate_cells_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int swap = 0; swap < 2; swap++)
            for (block = make_block(in, w, swap); block.h >= 16; block.h /= 2)
                COMPARE_OUTPUTS(sums, in->p, sums, &block);
    block.h = w;
    bench_new(sums, &block);
}

void penta_check_gradient(const PentaGradientDSP *dsp)
{
    check_measure(dsp);
    for (int w = 8; w <= PENTA_CTU_SIZE; w *= 2)
        check_correlate(dsp, w);
    for (int w = 16; w <= PENTA_CTU_SIZE; w *= 2)
        check_correlate_cells(dsp, w);
    report("gradient");
}
