/*
 * Penta: checkasm tests of the transforms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

static int nb_bases(int log2_size)
{
    return log2_size == PENTA_MAX_TX_LOG2 ? 1 : PENTA_NB_BASES;
}

static int nb_shapes(int log2w, int log2h)
{
    return nb_bases(log2w) * nb_bases(log2h);
}

static PentaTransformShape nth_shape(int log2w, int log2h, int n)
{
    return (PentaTransformShape){ log2w, log2h, n % nb_bases(log2w), n / nb_bases(log2w) };
}

/** Opposite planes take the signs of one basis function, which drives its coefficient to the limit. */
static void make_residual(int16_t *residual, const Input *in, PentaTransformShape shape)
{
    const int w = 1 << shape.log2w, h = 1 << shape.log2h;
    const int u = rnd() & 1 ? 0 : random_in(0, FFMIN(w, PENTA_MAX_COEF_SIZE) - 1);
    const int v = rnd() & 1 ? 0 : random_in(0, FFMIN(h, PENTA_MAX_COEF_SIZE) - 1);
    const int16_t *across = ff_penta_basis(shape.basis_x, shape.log2w) + u * w;
    const int16_t *down = ff_penta_basis(shape.basis_y, shape.log2h) + v * h;
    const int sign = rnd() & 1 ? 1 : -1;

    for (int i = 0; i < w * h; i++) {
        const int flipped = in->pattern == PATTERN_OPPOSITE && across[i % w] * down[i / w] < 0;
        residual[i] = (in->a[i] - in->b[i]) * (flipped ? -sign : sign);
    }
}

static void check_forward(const PentaTransformDSP *dsp, int log2w, int log2h)
{
    DECLARE_ALIGNED(32, int16_t, residual)[PENTA_MAX_TX_AREA];
    int16_t *coefs = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const int16_t *, PentaTransformShape, int);

    if (!check_func(dsp->forward, "penta_forward_%dx%d", 1 << log2w, 1 << log2h))
        return;
    FOR_EACH_INPUT (in) {
        for (int n = 0; n < 4 * nb_shapes(log2w, log2h); n++) {
            const PentaTransformShape shape = nth_shape(log2w, log2h, n / 4);

            make_residual(residual, in, shape);
            COMPARE_OUTPUTS(coefs, in->p, coefs, residual, shape, in->depth);
        }
    }
    bench_new(coefs, residual, nth_shape(log2w, log2h, 0), 12);
}

static void make_coefs(int16_t *coefs, const int16_t *values, int coef_w, int used_w, int used_h, int shift)
{
    memset(coefs, 0, PENTA_MAX_COEFS * sizeof(*coefs));
    for (int y = 0; y < used_h; y++)
        for (int x = 0; x < used_w; x++)
            coefs[y * coef_w + x] = *values++ >> shift;
}

/** The corner that may be used is 1 / divisor of each side. */
static void check_inverse(const PentaTransformDSP *dsp, int log2w, int log2h, int divisor)
{
    const int coef_w = 1 << penta_coef_log2(log2w), coef_h = 1 << penta_coef_log2(log2h);
    const int max_w = coef_w / divisor, max_h = coef_h / divisor;
    DECLARE_ALIGNED(32, int16_t, coefs)[PENTA_MAX_COEFS];
    int16_t *residual = penta_start_output(0, BENCH_INPUT->p);
    declare_func(void, int16_t *, const int16_t *, PentaTransformShape, int, int, int);

    if (!check_func(dsp->inverse, "penta_inverse_%dx%d_%s", 1 << log2w, 1 << log2h, divisor > 1 ? "low" : "full"))
        return;
    FOR_EACH_INPUT (in) {
        for (int n = 0; n < 4 * nb_shapes(log2w, log2h); n++) {
            const PentaTransformShape shape = nth_shape(log2w, log2h, n / 4);
            const int fixed_w = divisor > 1 ? 1 : max_w, fixed_h = divisor > 1 ? 1 : max_h;
            const int used_w = n & 1 ? random_in(1, max_w) : fixed_w, used_h = n & 2 ? random_in(1, max_h) : fixed_h;

            make_coefs(coefs, (rnd() & 1 ? in->p : in->q) + n, coef_w, used_w, used_h, rnd() & 1 ? 5 : 0);
            COMPARE_OUTPUTS(residual, in->p, residual, coefs, shape, used_w, used_h, in->depth);
        }
    }
    bench_new(residual, coefs, nth_shape(log2w, log2h, 0), max_w, max_h, 10);
}

void penta_check_transform(const PentaTransformDSP *dsp)
{
    for (int log2w = 2; log2w <= PENTA_MAX_TX_LOG2; log2w++) {
        for (int log2h = 2; log2h <= PENTA_MAX_TX_LOG2; log2h++) {
            check_forward(dsp, log2w, log2h);
            check_inverse(dsp, log2w, log2h, 1);
            check_inverse(dsp, log2w, log2h, 4);
        }
    }
    report("transform");
}
