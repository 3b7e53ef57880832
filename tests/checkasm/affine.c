/*
 * Penta: checkasm tests of affine motion
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

static void make_shifts(int16_t shifts[2][16 * 16], int extreme)
{
    for (int c = 0; c < 2; c++)
        for (int i = 0; i < 16 * 16; i++)
            shifts[c][i] =
                extreme ? (2 * random_in(0, 1) - 1) * PENTA_WARP_LIMIT : random_in(-PENTA_WARP_LIMIT, PENTA_WARP_LIMIT);
}

static void check_warp(const PentaAffineDSP *dsp, int w)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->q);
    int16_t shifts[2][16 * 16];
    declare_func(void, int16_t *, const int16_t *, int, int, const int16_t[2][16 * 16]);

    if (!check_func(dsp->warp, "penta_affine_warp_%d", w))
        return;
    FOR_EACH_INPUT (in) {
        for (int h = 8; h <= PENTA_CTU_SIZE; h *= 2) {
            for (int extreme = 0; extreme < 2; extreme++) {
                make_shifts(shifts, extreme);
                COMPARE_OUTPUTS(dst, in->q, dst + extreme, in->p + extreme, w, h, shifts);
            }
        }
    }
    bench_new(dst, BENCH_INPUT->p, w, w, shifts);
}

void penta_check_affine(const PentaAffineDSP *dsp)
{
    for (int w = 8; w <= PENTA_CTU_SIZE; w *= 2)
        check_warp(dsp, w);
    report("affine");
}
