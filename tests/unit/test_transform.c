/*
 * Penta: tests of the transforms against their definitions
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/enc/forward.h"
#include "libavcodec/penta/dsp/transform.h"
#include "tests/support/expect.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define NB_SIDES (PENTA_MAX_TX_LOG2 - 1)

/** Of the root mean square: what matrices of PENTA_BASIS_BITS may lose in two passes. */
#define PRECISION (0.75 / (1 << PENTA_BASIS_BITS))

/** Sample n of the orthonormal function of frequency k. */
static double basis_value(int basis, int size, int k, int n)
{
    if (basis == PENTA_DCT2)
        return sqrt((k ? 2.0 : 1.0) / size) * cos(M_PI * k * (2 * n + 1) / (2 * size));
    n = basis == PENTA_DST7_FLIPPED ? size - 1 - n : n;
    return sqrt(4.0 / (2 * size + 1)) * sin(M_PI * (2 * k + 1) * (n + 1) / (2 * size + 1));
}

static int has_size(int basis, int log2_size)
{
    return basis == PENTA_DCT2 || log2_size <= PENTA_MAX_COEF_LOG2;
}

/** Transform each row of src, and write it as a column of dst. Returns the length of those columns. */
static int transform_rows(double *dst, const double *src, int nb_rows, int basis, int log2_size, int inverse)
{
    const int size = 1 << log2_size, kept = FFMIN(size, PENTA_MAX_COEF_SIZE);
    const int nb_in = inverse ? kept : size, nb_out = inverse ? size : kept;

    memset(dst, 0, sizeof(*dst) * nb_out * nb_rows);
    for (int out = 0; out < nb_out; out++) {
        for (int in = 0; in < nb_in; in++) {
            const double factor = basis_value(basis, size, inverse ? in : out, inverse ? out : in);

            for (int row = 0; row < nb_rows; row++)
                dst[out * nb_rows + row] += factor * src[row * nb_in + in];
        }
    }
    return nb_out;
}

static int count_coefs(PentaTransformShape shape)
{
    return 1 << (penta_coef_log2(shape.log2w) + penta_coef_log2(shape.log2h));
}

/** Either transform in floating point, at the scale that the header states. */
static void transform_exactly(double *dst, const int16_t *src, PentaTransformShape shape, int depth, int inverse)
{
    const int area = 1 << (shape.log2w + shape.log2h),
              nb_rows = 1 << (inverse ? penta_coef_log2(shape.log2h) : shape.log2h);
    const double scale = (1 << (15 - depth)) / sqrt(area);
    double turned[PENTA_MAX_TX_AREA];

    for (int i = 0; i < (inverse ? count_coefs(shape) : area); i++)
        dst[i] = inverse ? src[i] / scale : src[i] * scale;

    const int nb_columns = transform_rows(turned, dst, nb_rows, shape.basis_x, shape.log2w, inverse);
    transform_rows(dst, turned, nb_columns, shape.basis_y, shape.log2h, inverse);
}

/** rounding is the root mean square error that is allowed whatever the signal. */
static void check_near(const char *what, const int16_t *actual, const double *expected, int count, double precision,
                       double rounding)
{
    double energy = 0, error = 0;

    for (int i = 0; i < count; i++) {
        energy += expected[i] * expected[i];
        error += pow(actual[i] - expected[i], 2);
    }
    EXPECT(sqrt(error / count) <= precision * sqrt(energy / count) + rounding, "%s is off by %.2f in %.2f", what,
           sqrt(error / count), sqrt(energy / count));
}

enum Residual {
    NOISE,
    FAINT_NOISE,
    LARGEST,
    CHEQUERED,
    NB_RESIDUALS
};

static void check_residual(const PentaTransformDSP *dsp, PentaTransformShape shape, int depth, enum Residual kind,
                           AVLFG *lfg)
{
    const int area = 1 << (shape.log2w + shape.log2h), max = kind == FAINT_NOISE ? 8 : (1 << depth) - 1;
    const int used_w = 1 << penta_coef_log2(shape.log2w), used_h = 1 << penta_coef_log2(shape.log2h);
    DECLARE_ALIGNED(32, int16_t, residual)[PENTA_MAX_TX_AREA] = { 0 };
    DECLARE_ALIGNED(32, int16_t, restored)[PENTA_MAX_TX_AREA];
    DECLARE_ALIGNED(32, int16_t, coefs)[PENTA_MAX_COEFS];
    double expected[PENTA_MAX_TX_AREA];

    for (int i = 0; i < area; i++) {
        const int dark = kind == CHEQUERED && (i ^ i >> shape.log2w) & 2;
        residual[i] = kind < LARGEST ? penta_test_pick(lfg, -max, max) : dark ? -max : max;
    }
    dsp->forward(coefs, residual, shape, depth);
    transform_exactly(expected, residual, shape, depth, 0);
    check_near("the forward transform", coefs, expected, count_coefs(shape), PRECISION, 0.75);

    dsp->inverse(restored, coefs, shape, used_w, used_h, depth);
    transform_exactly(expected, coefs, shape, depth, 1);
    check_near("the inverse transform", restored, expected, area, PRECISION, 0.75);

    /* A side of 64 drops half its frequencies, which only a flat residual can spare. */
    if (count_coefs(shape) < area && kind != LARGEST)
        return;
    for (int i = 0; i < area; i++)
        expected[i] = residual[i];
    /* Each coefficient is rounded to a whole number, and so by this much in samples. */
    check_near("the round trip", restored, expected, area, 2 * PRECISION, 0.5 + 0.4 * sqrt(area) / (1 << (15 - depth)));
}

START_TEST(transforms_follow_their_definitions_and_undo_each_other)
{
    PentaTransformDSP dsp;
    AVLFG lfg;

    ff_penta_transform_dsp_init(&dsp);
    ff_penta_forward_dsp_init(&dsp, &(PentaSecondaryDSP){ 0 });
    av_lfg_init(&lfg, _i);
    for (int bases = 0; bases < PENTA_NB_BASES * PENTA_NB_BASES; bases++) {
        const PentaTransformShape shape = { 2 + _i % NB_SIDES, 2 + _i / NB_SIDES, bases % PENTA_NB_BASES,
                                            bases / PENTA_NB_BASES };

        if (!has_size(shape.basis_x, shape.log2w) || !has_size(shape.basis_y, shape.log2h))
            continue;
        for (int depth = 8; depth <= PENTA_MAX_DEPTH; depth += 2)
            for (int kind = 0; kind < NB_RESIDUALS; kind++)
                check_residual(&dsp, shape, depth, kind, &lfg);
    }
}
END_TEST

START_TEST(matrices_are_the_rounded_bases)
{
    PentaTransformDSP dsp;

    ff_penta_transform_dsp_init(&dsp);
    ff_penta_forward_dsp_init(&dsp, &(PentaSecondaryDSP){ 0 });
    for (int log2_size = 2; log2_size <= PENTA_MAX_TX_LOG2 && has_size(_i, log2_size); log2_size++) {
        const int16_t *matrix = ff_penta_basis(_i, log2_size);
        const int size = 1 << log2_size;

        for (int i = 0; i < size * FFMIN(size, PENTA_MAX_COEF_SIZE); i++) {
            const double expected = basis_value(_i, size, i / size, i % size) * sqrt(size) * (1 << PENTA_BASIS_BITS);
            EXPECT(fabs(matrix[i] - expected) < 1, "entry %d of size %d is %d for %.2f", i, size, matrix[i], expected);
        }
    }
}
END_TEST

START_TEST(the_inverse_needs_only_the_corner_that_is_used)
{
    const PentaTransformShape shape = { 2 + _i % NB_SIDES, 2 + _i / NB_SIDES, PENTA_DCT2, PENTA_DCT2 };
    const int w = 1 << penta_coef_log2(shape.log2w), h = 1 << penta_coef_log2(shape.log2h);
    PentaTransformDSP dsp;
    AVLFG lfg;

    ff_penta_transform_dsp_init(&dsp);
    ff_penta_forward_dsp_init(&dsp, &(PentaSecondaryDSP){ 0 });
    av_lfg_init(&lfg, _i);
    for (int trial = 0; trial < 20; trial++) {
        const int used_w = penta_test_pick(&lfg, 1, w), used_h = penta_test_pick(&lfg, 1, h);
        DECLARE_ALIGNED(32, int16_t, coefs)[PENTA_MAX_COEFS];
        DECLARE_ALIGNED(32, int16_t, residual)[PENTA_MAX_TX_AREA];
        double expected[PENTA_MAX_TX_AREA];

        for (int i = 0; i < w * h; i++)
            coefs[i] = i % w < used_w && i / w < used_h ? penta_test_pick(&lfg, -300, 300) : 0;
        dsp.inverse(residual, coefs, shape, used_w, used_h, 10);
        transform_exactly(expected, coefs, shape, 10, 1);
        check_near("the inverse transform", residual, expected, 1 << (shape.log2w + shape.log2h), PRECISION, 0.75);
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("transform");
    TCase *transform = tcase_create("transform");

    tcase_add_loop_test(transform, matrices_are_the_rounded_bases, 0, PENTA_NB_BASES);
    tcase_add_loop_test(transform, transforms_follow_their_definitions_and_undo_each_other, 0, NB_SIDES * NB_SIDES);
    tcase_add_loop_test(transform, the_inverse_needs_only_the_corner_that_is_used, 0, NB_SIDES * NB_SIDES);
    suite_add_tcase(suite, transform);
    return suite;
}
