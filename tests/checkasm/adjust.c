/*
 * Penta: checkasm tests of overlap and illumination
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

static void check_overlap(const PentaAdjustDSP *dsp, int by_column, int w)
{
    PentaSample *dst = penta_start_output(0, BENCH_INPUT->a);
    int16_t shares[PENTA_MAX_OVERLAP] = { 0 };
    declare_func(void, PentaSample *, ptrdiff_t, const PentaSample *, ptrdiff_t, int, int, const int16_t *);

    if (!check_func(dsp->overlap[by_column], "penta_overlap_%s_%d", by_column ? "columns" : "rows", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 2; h <= (by_column ? 128 : PENTA_MAX_OVERLAP); h += FFMIN(h, 6)) {
            for (int i = 0; i < PENTA_MAX_OVERLAP; i++)
                shares[i] = rnd() & 3 ? random_in(0, INT16_MAX) : INT16_MAX;
            COMPARE_OUTPUTS(dst, in->a, dst + 1, STRIDE, in->b + 1, w + (h & 4), w, h, shares);
        }
    }
    bench_new(dst, 144, BENCH_INPUT->b, w, w, by_column ? 16 : 4, shares);
}

static void check_illuminate(const PentaAdjustDSP *dsp)
{
    int16_t *pred = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, int, int, int);

    if (!check_func(dsp->illuminate, "penta_illuminate"))
        return;
    FOR_EACH_INPUT (in) {
        for (int i = 0; i < 16; i++) {
            const int count = 16 * random_in(1, 64);
            const int gain_q15 = i < 4 ? (i & 1 ? INT16_MAX : -INT16_MAX) : random_in(-INT16_MAX, INT16_MAX);
            const int offset = i < 4 ? (i & 2 ? INT16_MAX : INT16_MIN) : random_in(INT16_MIN, INT16_MAX);

            COMPARE_OUTPUTS(pred, in->p, pred + 1, count, gain_q15, offset);
        }
    }
    bench_new(pred, 16 * 16, 1000, -100);
}

void penta_check_adjust(const PentaAdjustDSP *dsp)
{
    static const int widths[] = { 4, 8, 12, 16, 24, 28, 64, 128 };

    for (int i = 0; i < FF_ARRAY_ELEMS(widths); i++)
        check_overlap(dsp, 0, widths[i]);
    for (int w = 4; w <= PENTA_MAX_OVERLAP; w *= 2)
        check_overlap(dsp, 1, w);
    check_illuminate(dsp);
    report("adjust");
}
