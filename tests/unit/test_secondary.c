/*
 * Penta: tests of the secondary transform
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/lfg.h"

#include "libavcodec/penta/dsp/enc/forward.h"
#include "libavcodec/penta/recon/secondary.h"
#include "libavcodec/penta/tools/intra_reference.h"
#include "tests/support/expect.h"
#include "tests/support/suite.h"

#define NB_SHAPES 16

static PentaSecondaryDSP dsp;

static void set_up(void)
{
    ff_penta_secondary_init();
    ff_penta_secondary_dsp_init(&dsp);
    ff_penta_forward_dsp_init(&(PentaTransformDSP){ 0 }, &dsp);
}

static void fill(int16_t *coefs, int seed)
{
    AVLFG random;

    av_lfg_init(&random, seed);
    for (int i = 0; i < PENTA_MAX_COEFS; i++)
        coefs[i] = (int16_t)((int)(av_lfg_get(&random) % 2001) - 1000);
}

START_TEST(every_matrix_is_orthonormal)
{
    for (int class = 0; class < PENTA_NB_SECONDARY_CLASSES; class ++) {
        for (int index = 0; index < PENTA_NB_SECONDARY; index++) {
            const int8_t *matrix = ff_penta_secondary_matrix(&(PentaSecondary){ .set = _i, .class = class }, index);
            const int size = 16 * (_i + 1), one = 1 << 2 * PENTA_SECONDARY_BITS;

            for (int pair = 0; pair < size * size; pair++) {
                int dot = pair / size == pair % size ? -one : 0;

                for (int i = 0; i < size; i++)
                    dot += matrix[pair / size * size + i] * matrix[pair % size * size + i];
                EXPECT(abs(dot) < one / 50, "class %d, matrix %d, rows %d: off by %d", class, index, pair, dot);
            }
        }
    }
}
END_TEST

START_TEST(the_inverse_undoes_the_rotation)
{
    int16_t original[PENTA_MAX_COEFS], coefs[PENTA_MAX_COEFS];

    fill(original, _i);
    for (int n = 0; n < 2 * PENTA_NB_INTRA_MODES; n++) {
        const PentaSecondary secondary = ff_penta_secondary(2 + _i / 4, 2 + _i % 4, n / 2, PENTA_SIDE_LEFT << n % 2);
        int moved = 0;

        memcpy(coefs, original, sizeof(coefs));
        ff_penta_secondary_forward(&dsp, &secondary, n % PENTA_NB_SECONDARY, coefs);
        for (int i = 0; i < PENTA_MAX_COEFS; i++)
            moved += coefs[i] != original[i];
        EXPECT(moved > secondary.size - 4 && moved <= secondary.size, "mode %d moves %d coefficients", n / 2, moved);
        ff_penta_secondary_inverse(&dsp, &secondary, n % PENTA_NB_SECONDARY, coefs, PENTA_MAX_COEFS);
        for (int i = 0; i < PENTA_MAX_COEFS; i++)
            EXPECT(abs(coefs[i] - original[i]) < 80, "mode %d: %d came back as %d", n / 2, original[i], coefs[i]);
    }
}
END_TEST

static void expect_same_vector(PentaSecondary a, const int16_t *a_coefs, PentaSecondary b, const int16_t *b_coefs,
                               int mode)
{
    int16_t a_vector[PENTA_MAX_SECONDARY_SIZE], b_vector[PENTA_MAX_SECONDARY_SIZE];

    ff_penta_secondary_gather(&a, a_vector, a_coefs);
    ff_penta_secondary_gather(&b, b_vector, b_coefs);
    EXPECT(a.set == b.set && a.class == b.class, "mode %d: classes %d and %d", mode, a.class, b.class);
    EXPECT(!memcmp(a_vector, b_vector, a.size * sizeof(*a_vector)), "mode %d: the vectors differ", mode);
}

START_TEST(a_mirrored_or_transposed_block_meets_the_same_matrix)
{
    const int log2w = 2 + _i / 4, log2h = 2 + _i % 4, w = 1 << log2w;
    int16_t coefs[PENTA_MAX_COEFS], mirrored[PENTA_MAX_COEFS], transposed[PENTA_MAX_COEFS];

    fill(coefs, _i);
    for (int i = 0; i < w << log2h; i++) {
        mirrored[i] = (int16_t)(i & 1 ? -coefs[i] : coefs[i]);
        transposed[(i % w << log2h) + i / w] = coefs[i];
    }
    for (int mode = 0; mode < PENTA_NB_INTRA_MODES; mode++) {
        const PentaSecondary plain = ff_penta_secondary(log2w, log2h, mode, PENTA_SIDE_LEFT);

        expect_same_vector(plain, coefs, ff_penta_secondary(log2w, log2h, penta_mirror_mode(mode), PENTA_SIDE_RIGHT),
                           mirrored, mode);
        /* The two diagonals are their own transposes. */
        if (mode > PENTA_INTRA_RISING && mode != PENTA_INTRA_FALLING)
            expect_same_vector(plain, coefs,
                               ff_penta_secondary(log2h, log2w, 2 * PENTA_INTRA_FALLING - mode, PENTA_SIDE_LEFT),
                               transposed, mode);
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("secondary");
    TCase *tests = tcase_create("rotation");

    tcase_add_checked_fixture(tests, set_up, NULL);
    tcase_add_loop_test(tests, every_matrix_is_orthonormal, 0, PENTA_NB_SECONDARY_SETS);
    tcase_add_loop_test(tests, the_inverse_undoes_the_rotation, 0, NB_SHAPES);
    tcase_add_loop_test(tests, a_mirrored_or_transposed_block_meets_the_same_matrix, 0, NB_SHAPES);
    suite_add_tcase(suite, tests);
    return suite;
}
