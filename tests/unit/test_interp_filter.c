/*
 * Penta: tests of the interpolation filters
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/lfg.h"
#include "libavutil/mathematics.h"

#include "libavcodec/penta/tools/interp_filter.h"
#include "tests/support/suite.h"

#define NB_BANKS (2 * PENTA_NB_INTERP_SETS)

typedef struct Bank {
    const PentaFilterBank *filters;
    int length, fractions;
    double flat_until; ///< the frequency up to which the gain is near one
} Bank;

static Bank get_bank(int index)
{
    static const int lengths[NB_BANKS] = { 8, 4, 12, 8, 4, 4 };
    static const double bands[NB_BANKS] = { 0.6, 0.35, 0.7, 0.6, 0.2, 0.2 };

    return (Bank){ &ff_penta_filter_banks[index / 2][index % 2], lengths[index], 16 << index % 2, bands[index] * M_PI };
}

typedef struct Response {
    double gain, delay;
} Response;

static Response respond(Bank bank, int row, double frequency)
{
    const int first = 1 - bank.length / 2;
    double re = 0, im = 0;

    for (int i = 0; i < bank.length; i++) {
        re += bank.filters->taps[row][i] * cos(frequency * (first + i));
        im += bank.filters->taps[row][i] * sin(frequency * (first + i));
    }
    return (Response){ hypot(re, im) / 64, atan2(im, re) / frequency };
}

START_TEST(sets_have_names)
{
    ck_assert_str_eq(ff_penta_interp_name(PENTA_INTERP_DEFAULT), "default");
    ck_assert_str_eq(ff_penta_interp_name(PENTA_INTERP_SHARP), "sharp");
    ck_assert_str_eq(ff_penta_interp_name(PENTA_INTERP_SMOOTH), "smooth");
    ck_assert_ptr_null(ff_penta_interp_name(-1));
    ck_assert_ptr_null(ff_penta_interp_name(PENTA_NB_INTERP_SETS));
}
END_TEST

START_TEST(default_set_holds_the_fixed_rows)
{
    static const int16_t luma[2][12] = { { -1, 4, -10, 58, 17, -5, 1 }, { -1, 4, -11, 40, 40, -11, 4, -1 } };
    static const int16_t chroma[4][12] = {
        { -2, 58, 10, -2 }, { -4, 54, 16, -2 }, { -6, 46, 28, -4 }, { -4, 36, 36, -4 }
    };

    for (int i = 0; i < 2; i++)
        ck_assert_mem_eq(ff_penta_filter_banks[PENTA_INTERP_DEFAULT][0].taps[4 + 4 * i], luma[i], sizeof(luma[i]));
    for (int i = 0; i < 4; i++)
        ck_assert_mem_eq(ff_penta_filter_banks[PENTA_INTERP_DEFAULT][1].taps[4 + 4 * i], chroma[i], sizeof(chroma[i]));
}
END_TEST

START_TEST(rows_sum_to_64_and_mirror)
{
    const Bank bank = get_bank(_i);
    const int16_t(*taps)[12] = bank.filters->taps;

    ck_assert_int_eq(4 + 4 * bank.filters->tap_count, bank.length);
    for (int i = 0; i < bank.length; i++)
        ck_assert_int_eq(taps[0][i], i == bank.length / 2 - 1 ? 64 : 0);
    for (int row = 1; row < bank.fractions; row++) {
        int sum = 0;

        for (int i = 0; i < bank.length; i++) {
            sum += taps[row][i];
            ck_assert_int_eq(taps[row][i], taps[bank.fractions - row][bank.length - 1 - i]);
        }
        ck_assert_int_eq(sum, 64);
    }
    /* Next to a sample, the filter has an odd length. */
    ck_assert_int_eq(taps[1][bank.length - 1], 0);
}
END_TEST

START_TEST(rows_delay_by_their_fraction)
{
    const Bank bank = get_bank(_i);
    double last = 0;

    for (int row = 1; row < bank.fractions; row++) {
        const double fraction = (double)row / bank.fractions, delay = respond(bank, row, M_PI / 4).delay;
        /* The rows that the format lays down are less exact than the derived ones. */
        const int is_fixed = _i / 2 == PENTA_INTERP_DEFAULT && row % 4 == 0;

        ck_assert_double_eq_tol(delay, fraction, is_fixed ? 1.0 / 32 : 1.0 / 64);
        ck_assert_double_eq_tol(respond(bank, row, M_PI / 2).delay, fraction, 1.0 / 24);
        ck_assert_double_gt(delay, last);
        last = delay;
    }
}
END_TEST

START_TEST(pass_band_is_flat)
{
    const Bank bank = get_bank(_i);

    for (int row = 1; row < bank.fractions; row++) {
        for (int i = 1; i <= 32; i++) {
            ck_assert_double_eq_tol(respond(bank, row, bank.flat_until * i / 32).gain, 1, 0.05);
            ck_assert_double_lt(respond(bank, row, M_PI * i / 32).gain, 1.035);
        }
    }
}
END_TEST

static double mean_gain(int set, int chroma, double frequency)
{
    const Bank bank = get_bank(2 * set + chroma);
    double sum = 0;

    for (int row = 1; row < bank.fractions; row++)
        sum += respond(bank, row, frequency).gain;
    return sum / (bank.fractions - 1);
}

START_TEST(sets_differ_as_named)
{
    const double high = 0.75 * M_PI;

    ck_assert_double_gt(mean_gain(PENTA_INTERP_SHARP, _i, high), mean_gain(PENTA_INTERP_DEFAULT, _i, high) + 0.03);
    ck_assert_double_lt(mean_gain(PENTA_INTERP_SMOOTH, _i, high), mean_gain(PENTA_INTERP_DEFAULT, _i, high) - 0.1);
}
END_TEST

#define SIZE   16
#define MARGIN 6
#define STRIDE (SIZE + 2 * MARGIN + 16)

/** The two-dimensional filter, without any rounding. */
static double filter_exactly(Bank bank, const PentaSample *src, int fraction_x, int fraction_y)
{
    const int first = 1 - bank.length / 2;
    double sum = 0;

    for (int j = 0; j < bank.length; j++) {
        int row = 0;

        for (int i = 0; i < bank.length; i++)
            row += bank.filters->taps[fraction_x][i] * src[(first + j) * STRIDE + first + i];
        sum += bank.filters->taps[fraction_y][j] * row;
    }
    return sum / (64 * 64);
}

/** Rounding each hypothesis to samples first would be out by up to a whole level. */
static void check_two_hypotheses(Bank bank, const PentaSample *src, int fraction_a, int fraction_b, int depth)
{
    /* The passes and the blend each round at the prediction's depth. */
    const double tolerance = 0.5 + 2.0 / (1 << (PENTA_PRED_DEPTH - depth));
    int16_t first[SIZE * SIZE], second[SIZE * SIZE];
    PentaSample result[SIZE * SIZE];
    PentaInterDSP dsp;
    double worst = 0;

    ff_penta_inter_dsp_init(&dsp);
    penta_interpolate(&dsp, first, SIZE, src, STRIDE, SIZE, SIZE, bank.filters, fraction_a, fraction_b, depth);
    penta_interpolate(&dsp, second, SIZE, src + 1, STRIDE, SIZE, SIZE, bank.filters, fraction_b, fraction_a, depth);
    dsp.blend(first, first, second, SIZE * SIZE, 12);
    dsp.round(result, SIZE, first, SIZE, SIZE, depth);

    for (int i = 0; i < SIZE * SIZE; i++) {
        const PentaSample *at = src + i / SIZE * STRIDE + i % SIZE;
        const double exact = filter_exactly(bank, at, fraction_a, fraction_b) * 20 / 32 +
                             filter_exactly(bank, at + 1, fraction_b, fraction_a) * 12 / 32;

        worst = fmax(worst, fabs(result[i] - av_clipd(exact, 0, (1 << depth) - 1)));
    }
    ck_assert_double_le(worst, tolerance);
}

START_TEST(prediction_is_rounded_once)
{
    const Bank bank = get_bank(_i);
    PentaSample plane[(SIZE + 2 * MARGIN) * STRIDE];
    AVLFG random;

    av_lfg_init(&random, _i);
    for (int depth = 8; depth <= PENTA_MAX_DEPTH; depth += 2) {
        for (int i = 0; i < FF_ARRAY_ELEMS(plane); i++)
            plane[i] = av_lfg_get(&random) % (1 << depth);
        for (int a = 0; a < bank.fractions; a++)
            for (int b = 0; b < bank.fractions; b += 5)
                check_two_hypotheses(bank, &plane[MARGIN * STRIDE + MARGIN], a, b, depth);
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("interp_filter");
    TCase *tests = tcase_create("filters");

    tcase_add_test(tests, sets_have_names);
    tcase_add_test(tests, default_set_holds_the_fixed_rows);
    tcase_add_loop_test(tests, rows_sum_to_64_and_mirror, 0, NB_BANKS);
    tcase_add_loop_test(tests, rows_delay_by_their_fraction, 0, NB_BANKS);
    tcase_add_loop_test(tests, pass_band_is_flat, 0, NB_BANKS);
    tcase_add_loop_test(tests, sets_differ_as_named, 0, 2);
    tcase_add_loop_test(tests, prediction_is_rounded_once, 0, NB_BANKS);
    suite_add_tcase(suite, tests);
    return suite;
}
