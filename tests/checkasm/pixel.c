/*
 * Penta: checkasm tests of the kernels that copy, convert and compare blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

/** The widths between two powers of two are tested under the name of the larger. */
#define FOR_EACH_SIZE(w, h, max_w)                      \
    for (int(w) = (max_w); (w) > (max_w) / 2; (w) -= 4) \
        for (int(h) = 4; (h) <= 128; (h) += (w) == (max_w) ? 4 : 4 * random_in(1, 15))

static void check_copy(const PentaPixelDSP *dsp, int size)
{
    const Input *in = BENCH_INPUT;
    PentaSample *dst = penta_start_output(0, in->b);
    declare_func(void, PentaSample *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int);

    if (!check_func(dsp->copy, "penta_copy_%d", size))
        return;
    FOR_EACH_SIZE (w, h, size)
        COMPARE_OUTPUTS(dst, in->b, dst + 1, STRIDE, in->a, STRIDE - 2, w, h);
    bench_new(dst, 128, in->a, STRIDE, size, size);
}

static void check_subtract(const PentaPixelDSP *dsp, int w)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const PentaSample *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int);

    if (!check_func(dsp->subtract, "penta_subtract_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 4; h <= 64; h *= 2)
            COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a, STRIDE, in->b, STRIDE - 2, w, h);
    bench_new(dst, BENCH_INPUT->a, 128, BENCH_INPUT->b, w, w, w);
}

static void check_add(const PentaPixelDSP *dsp, int w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    declare_func(void, PentaSample *, ptrdiff_t, const int16_t *, int, int, int);

    if (!check_func(dsp->add, "penta_add_%d", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 4; h <= 64; h *= 2) {
            COMPARE_OUTPUTS(dst, in->a, dst, STRIDE, in->p + 1, w, h, in->depth);
            COMPARE_OUTPUTS(dst, in->a, dst, STRIDE, (const int16_t *)in->b, w, h, in->depth);
        }
    }
    bench_new(dst, 128, BENCH_INPUT->p, w, w, 12);
}

static void check_complement(const PentaPixelDSP *dsp, int size)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, PentaSample *, const PentaSample *, ptrdiff_t, const PentaSample *, int, int, int);

    if (!check_func(dsp->complement, "penta_complement_%d", size))
        return;
    FOR_EACH_INPUT (in)
        FOR_EACH_SIZE (w, h, size)
            COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a, STRIDE, in->b + 1, w, h, in->depth);
    bench_new(dst, BENCH_INPUT->a, 128, BENCH_INPUT->b, size, size, 10);
}

static void check_sad(const PentaPixelDSP *dsp, int size)
{
    declare_func(uint32_t, const PentaSample *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int);

    if (!check_func(dsp->sad, "penta_sad_%d", size))
        return;
    FOR_EACH_INPUT (in)
        FOR_EACH_SIZE (w, h, size)
            COMPARE_RESULTS(in->a, STRIDE, in->b, STRIDE - 2, w, h);
    bench_new(BENCH_INPUT->a, STRIDE, BENCH_INPUT->b, size, size, size);
}

static void check_sse(const PentaPixelDSP *dsp, int size)
{
    declare_func(uint64_t, const PentaSample *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int);

    if (!check_func(dsp->sse, "penta_sse_%d", size))
        return;
    FOR_EACH_INPUT (in)
        FOR_EACH_SIZE (w, h, size)
            COMPARE_RESULTS(in->a, STRIDE, in->b, STRIDE - 2, w, h);
    bench_new(BENCH_INPUT->a, 144, BENCH_INPUT->b, size, size, size);
}

static void check_satd(const PentaPixelDSP *dsp, int size)
{
    declare_func(uint32_t, const PentaSample *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int, int);

    if (!check_func(dsp->satd, "penta_satd_%d", size))
        return;
    FOR_EACH_INPUT (in)
        FOR_EACH_SIZE (w, h, size)
            COMPARE_RESULTS(in->a, STRIDE, in->b, STRIDE - 2, w, h, in->depth);
    bench_new(BENCH_INPUT->a, 144, BENCH_INPUT->b, size, size, size, 10);
}

static void check_sad_grid(const PentaPixelDSP *dsp, int w)
{
    uint32_t *cells = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, uint32_t *, const PentaSample *, ptrdiff_t, const PentaSample *, int, int);

    if (!check_func(dsp->sad_grid, "penta_sad_grid_%d", w))
        return;
    FOR_EACH_INPUT (in)
        for (int h = 8; h <= 64; h *= 2)
            COMPARE_OUTPUTS(cells, in->p, cells + 1, in->a, STRIDE, in->b + 1, w, h);
    bench_new(cells, BENCH_INPUT->a, 144, BENCH_INPUT->b, w, w);
}

static void check_narrow(const PentaPixelDSP *dsp)
{
    uint8_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, uint8_t *, const PentaSample *, int);

    if (!check_func(dsp->narrow, "penta_narrow"))
        return;
    FOR_EACH_INPUT (in)
        for (int count = 0; count <= 100; count++)
            COMPARE_OUTPUTS(dst, in->p, dst + 1, in->a + 1, count);
    bench_new(dst, BENCH_INPUT->a, 1920);
}

void penta_check_pixel(const PentaPixelDSP *dsp)
{
    for (int size = 4; size <= 128; size *= 2) {
        check_copy(dsp, size);
        check_complement(dsp, size);
        check_sad(dsp, size);
        check_sse(dsp, size);
        check_satd(dsp, size);
    }
    for (int w = 4; w <= 64; w *= 2) {
        check_subtract(dsp, w);
        check_add(dsp, w);
    }
    for (int w = 8; w <= 64; w *= 2)
        check_sad_grid(dsp, w);
    check_narrow(dsp);
    report("pixel");
}
