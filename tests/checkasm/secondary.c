/*
 * Penta: checkasm tests of the secondary transform
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

/** Any bytes will do for a matrix. */
static const int8_t *any_matrix(const Input *in)
{
    return (const int8_t *)in->q + 1;
}

static void check_forward(const PentaSecondaryDSP *dsp, int size)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const int16_t *, const int8_t *, int);

    if (!check_func(dsp->forward, "penta_secondary_forward_%d", size))
        return;
    FOR_EACH_INPUT (in) {
        COMPARE_OUTPUTS(dst, in->p, dst + 1, in->p + 1, any_matrix(in), size);
        COMPARE_OUTPUTS(dst, in->p, dst, (const int16_t *)in->a, any_matrix(in), size);
    }
    bench_new(dst, BENCH_INPUT->p, any_matrix(BENCH_INPUT), size);
}

static void check_inverse(const PentaSecondaryDSP *dsp, int size)
{
    int16_t *dst = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const int16_t *, const int8_t *, int, int);

    if (!check_func(dsp->inverse, "penta_secondary_inverse_%d", size))
        return;
    FOR_EACH_INPUT (in) {
        int16_t src[PENTA_MAX_SECONDARY_SIZE] = { 0 };

        for (int used = 1; used <= size; used++) {
            src[used - 1] = (int16_t)(in->p[used] >> (12 - in->depth));
            COMPARE_OUTPUTS(dst, in->p, dst + 1, src, any_matrix(in), size, used);
        }
    }
    bench_new(dst, BENCH_INPUT->p, any_matrix(BENCH_INPUT), size, size);
}

static void check_sparsity(const PentaSecondaryDSP *dsp)
{
    uint32_t weights[PENTA_MAX_COEFS];
    declare_func(uint32_t, const int16_t *, const uint32_t *, int, float);

    if (!check_func(dsp->sparsity, "penta_sparsity"))
        return;
    for (int i = 0; i < PENTA_MAX_COEFS; i++)
        weights[i] = penta_sparsity_weight(random_in(16, 384));
    FOR_EACH_INPUT (in)
        for (int count = 16; count <= PENTA_MAX_COEFS; count += 48) {
            const float scale = 256.0f / (float)(1 + (rnd() >> (1 + count % 31)));
            COMPARE_RESULTS(in->p + 1, weights, count, scale);
        }
    bench_new(BENCH_INPUT->p, weights, 64, 0.001f);
}

void penta_check_secondary(const PentaSecondaryDSP *dsp)
{
    for (int size = 16; size <= PENTA_MAX_SECONDARY_SIZE; size += 16) {
        check_forward(dsp, size);
        check_inverse(dsp, size);
    }
    check_sparsity(dsp);
    report("secondary");
}
