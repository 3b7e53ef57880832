/*
 * Penta: tests of the syntax of levels and of the search for them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/dsp/enc/dsp.h"
#include "libavcodec/penta/enc/search/trial/quantise.h"
#include "tests/support/channel.h"
#include "tests/support/expect.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define NB_SIDES  (PENTA_MAX_COEF_LOG2 - 1)
#define NB_BLOCKS 200

/** The quantiser's step, in samples, and the squared error that one bit is worth with it. */
#define STEP   16
#define LAMBDA (0.4 * STEP * STEP)

typedef struct Levels {
    int16_t steps[PENTA_MAX_COEFS];
    int count;
} Levels;

static const PentaScan *nth_scan(int n)
{
    ff_penta_scan_init();
    return ff_penta_scan(2 + n % NB_SIDES, 2 + n / NB_SIDES % NB_SIDES);
}

static int scan_area(const PentaScan *scan)
{
    return 1 << (scan->log2w + scan->log2h);
}

/** The nth of each scan in each class of plane. */
static PentaLevelClass nth_class(int n)
{
    return (PentaLevelClass){ .scan = nth_scan(n), .plane_class = n / PENTA_NB_SCANS };
}

/** Laplacian values in scan order, whose mean magnitude falls with frequency from the one given. */
static void make_spectrum(double *values, int count, double mean, AVLFG *lfg)
{
    for (int i = 0; i < count; i++) {
        const double magnitude = -log(penta_test_pick(lfg, 1, 10000) / 10000.0) * mean / (1 + i / 8.0);
        values[i] = penta_test_pick(lfg, 0, 1) ? magnitude : -magnitude;
    }
}

/** Round each value, in coding order, to the nearest multiple of the step that its quantiser has. */
static Levels round_plainly(const double *values, int count)
{
    Levels levels = { 0 };

    for (int i = count - 1, state = 0; i >= 0; i--) {
        const double magnitude = fabs(values[i]);
        const int odd = state & 1, nearest = (int)lrint((magnitude + odd) / 2);
        const int level = odd && magnitude < 0.5 ? 0 : FFMIN(nearest, PENTA_MAX_LEVEL);
        const int steps = level ? 2 * level - odd : 0;

        levels.steps[i] = values[i] < 0 ? -steps : steps;
        if (level && !levels.count)
            levels.count = i + 1;
        state = penta_next_quant_state(state, level);
    }
    return levels;
}

static Levels random_levels(int count, double mean, AVLFG *lfg)
{
    double values[PENTA_MAX_COEFS];

    make_spectrum(values, count, mean, lfg);
    values[count - 1] += copysign(2, values[count - 1]);
    return round_plainly(values, count);
}

static void code_block(PentaCoder *coder, const PentaLevelClass *class, Levels *levels)
{
    levels->count = ff_penta_code_level_count(coder, class, FFMAX(levels->count, 1));
    ff_penta_code_levels(coder, class, levels->steps, levels->count);
}

static double count_bits(const PentaCosts *costs, const PentaLevelClass *class, Levels *levels)
{
    PentaCoder counter = penta_counter(costs);

    if (levels->count)
        code_block(&counter, class, levels);
    return counter.bits_q8 / 256.0;
}

START_TEST(a_scan_runs_down_each_diagonal_in_turn)
{
    const PentaScan *scan = nth_scan(_i);
    const int w = 1 << scan->log2w, h = 1 << scan->log2h;
    int index = 0;

    for (int d = 0; d < w + h - 1; d++) {
        ck_assert_int_eq(scan->starts[d], index);
        for (int y = 0; y < h; y++)
            if (d - y >= 0 && d - y < w)
                EXPECT(scan->positions[index++] == y * w + d - y, "diagonal %d, row %d", d, y);
    }
    ck_assert_int_eq(scan->starts[w + h - 1], w * h);
}
END_TEST

START_TEST(levels_of_any_count_and_size_come_back)
{
    static const double means[] = { 0.5, 3, 40, 2000, 1e6 };
    const PentaLevelClass class = nth_class(_i);
    PentaTestChannel channel;
    AVLFG lfg;

    penta_test_write(&channel, penta_test_contexts());
    for (int reading = 0; reading < 2; reading++) {
        av_lfg_init(&lfg, _i);
        for (int count = 1; count <= scan_area(class.scan); count++) {
            const Levels sent = random_levels(count, means[count % FF_ARRAY_ELEMS(means)], &lfg);
            Levels coded = reading ? (Levels){ 0 } : sent;

            code_block(&channel.coder, &class, &coded);
            EXPECT(coded.count == count, "a count of %d came back as %d", count, coded.count);
            EXPECT(!memcmp(coded.steps, sent.steps, sizeof(sent.steps)), "%d levels changed", count);
        }
        if (!reading)
            penta_test_read(&channel);
    }
    penta_test_close(&channel);
}
END_TEST

START_TEST(a_reader_refuses_a_level_that_is_too_large)
{
    const PentaLevelClass class = nth_class(0);
    Levels levels = { { -2 * (PENTA_MAX_LEVEL + 1) }, 1 };
    PentaTestChannel channel;

    penta_test_write(&channel, penta_test_contexts());
    code_block(&channel.coder, &class, &levels);
    penta_test_read(&channel);
    levels = (Levels){ 0 };
    code_block(&channel.coder, &class, &levels);
    ck_assert(channel.coder.invalid);
    ck_assert_int_le(abs(levels.steps[0]), 2 * PENTA_MAX_LEVEL);
    channel.coder.invalid = 0;
    penta_test_close(&channel);
}
END_TEST

static Levels typical_levels(const PentaLevelClass *class, AVLFG *lfg)
{
    return random_levels(penta_test_pick(lfg, 1, FFMIN(scan_area(class->scan), 100)), 6, lfg);
}

/** Contexts that have adapted to typical levels, and their costs. */
static PentaContexts train(PentaCosts *costs, const PentaLevelClass *class, AVLFG *lfg)
{
    PentaContexts contexts = penta_test_contexts();
    PentaCoder trainer = { .mode = PENTA_CODER_ADAPT, .contexts = &contexts };

    for (int i = 0; i < NB_BLOCKS; i++) {
        Levels levels = typical_levels(class, lfg);
        code_block(&trainer, class, &levels);
    }
    ff_penta_costs_init(costs, &contexts);
    return contexts;
}

START_TEST(counted_bits_are_near_written_bits)
{
    const PentaLevelClass class = nth_class(_i);
    PentaTestChannel channel;
    PentaCosts costs;
    double counted = 0;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    penta_test_write(&channel, train(&costs, &class, &lfg));
    for (int i = 0; i < NB_BLOCKS; i++) {
        Levels levels = typical_levels(&class, &lfg);

        counted += count_bits(&costs, &class, &levels);
        code_block(&channel.coder, &class, &levels);
    }
    penta_test_read(&channel);
    ck_assert_double_eq_tol(counted / (8.0 * (double)channel.encoder.size), 1, 0.03);
    for (int i = 0; i < NB_BLOCKS; i++)
        code_block(&channel.coder, &class, &(Levels){ 0 });
    penta_test_close(&channel);
}
END_TEST

/** What the header of the trellis says that these levels cost. The test fails if a quantiser lacks one of them. */
static double price_path(const Levels *levels, const int32_t *steps_q8, const PentaTrellis *trellis)
{
    int grid[PENTA_MAX_COEF_SIZE + 2][PENTA_MAX_COEF_SIZE + 2] = { { 0 } };
    const PentaScan *scan = trellis->scan;
    double cost = 0;

    for (int i = levels->count - 1, state = 0; i >= 0; i--) {
        const int x = scan->positions[i] % (1 << scan->log2w), y = scan->positions[i] >> scan->log2w, d = x + y;
        const int steps = levels->steps[i], magnitude = (steps + 1) / 2,
                  priced = FFMIN(magnitude, PENTA_PRICED_LEVELS - 1);
        const int sum = grid[y][x + 1] + grid[y][x + 2] + grid[y + 1][x] + grid[y + 1][x + 1] + grid[y + 2][x];
        const int place = i == scan->starts[d] ? 0 : i + 1 < scan->starts[d + 1] ? 1 : 2;
        const PentaDiagonalPrices *prices = &trellis->diagonals[d];
        const double value = steps_q8[i] / 256.0;

        EXPECT(steps ? steps % 2 == state % 2 : i < levels->count - 1, "%d steps in state %d", steps, state);
        cost += trellis->weight * ((value - steps) * (value - steps) - value * value);
        if (i == levels->count - 1)
            cost += prices->last[place] + prices->zone->last_level[priced];
        else
            cost += prices->zone->level[priced][state & 1][ff_penta_priced_classes[FFMIN(sum, 15)]];
        grid[y][x] = magnitude;
        state = penta_next_quant_state(state, magnitude);
    }
    return cost;
}

static void make_prices(PentaDiagonalPrices *diagonals, PentaZonePrices zones[2], AVLFG *lfg)
{
    for (int i = 0; i < 2 * PENTA_PRICED_LEVELS; i++) {
        for (int k = 0; k < 2 * PENTA_PRICED_CLASSES; k++)
            zones[i & 1].level[i / 2][k & 1][k / 2] = 100 * i + penta_test_pick(lfg, 0, 600);
        zones[i & 1].last_level[i / 2] = 100 * i + penta_test_pick(lfg, 0, 600);
    }
    for (int d = 0; d < 2 * PENTA_MAX_COEF_SIZE; d++) {
        diagonals[d].zone = &zones[penta_test_pick(lfg, 0, 1)];
        for (int i = 0; i < 3; i++)
            diagonals[d].last[i] = penta_test_pick(lfg, 0, 1500);
    }
}

START_TEST(the_trellis_reports_the_cost_of_its_path)
{
    DECLARE_ALIGNED(32, PentaZonePrices, zones)[2];
    PentaDiagonalPrices diagonals[2 * PENTA_MAX_COEF_SIZE];
    PentaTrellis trellis = { .scan = nth_scan(_i), .diagonals = diagonals };
    PentaTrellisDSP dsp;
    int nb_coded = 0;
    AVLFG lfg;

    ff_penta_trellis_dsp_init(&dsp);
    av_lfg_init(&lfg, _i);
    for (int trial = 0; trial < NB_BLOCKS; trial++) {
        const int count = penta_test_pick(&lfg, 1, scan_area(trellis.scan));
        int32_t steps_q8[PENTA_MAX_COEFS + 8] = { 0 };
        double values[PENTA_MAX_COEFS];
        Levels levels;
        int cost;

        make_prices(diagonals, zones, &lfg);
        make_spectrum(values, count, 1 << trial % 6, &lfg);
        for (int i = 0; i < count; i++)
            steps_q8[i] = (int)fmin(256 * fabs(values[i]), PENTA_DECISIVE_STEPS_Q8);
        trellis.weight = penta_test_pick(&lfg, 100, 1000);
        levels.count = dsp.search(levels.steps, &cost, steps_q8, count, &trellis);
        EXPECT(levels.count <= count && (cost < 0) == (levels.count > 0), "%d levels for %d", levels.count, cost);
        if (!levels.count)
            continue;

        /* Rounding moves the distortion of each level by less than two units. */
        const double expected = price_path(&levels, steps_q8, &trellis);
        EXPECT(fabs(cost - expected) < 2 * levels.count, "a cost of %.1f is reported as %d", expected, cost);
        nb_coded++;
    }
    ck_assert_int_gt(nb_coded, NB_BLOCKS / 2);
}
END_TEST

/** The squared error, in samples, that levels remove from values in the same units. */
static double error_removed(const Levels *levels, const double *values, int unit)
{
    double gain = 0;

    for (int i = 0; i < levels->count; i++)
        gain += values[i] * values[i] - pow(values[i] - levels->steps[i], 2);
    return gain * unit * unit;
}

/** The distortion plus lambda times bits of plain rounding. */
static double plain_cost(const PentaCosts *costs, const PentaLevelClass *class, const double *values)
{
    Levels levels = round_plainly(values, scan_area(class->scan));

    return LAMBDA * count_bits(costs, class, &levels) - error_removed(&levels, values, STEP);
}

START_TEST(the_quantiser_beats_plain_rounding_and_knows_its_gain_and_bits)
{
    static PentaQuantiser quantiser;
    const PentaLevelClass class = nth_class(_i);
    const PentaTransformBlock transform = { .scan = class.scan, .untransformed = 1, .step_q12 = STEP << 12 };
    double searched = 0, plain = 0, reported_bits = 0, counted_bits = 0;
    PentaCosts costs;
    PentaDSP dsp;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    train(&costs, &class, &lfg);
    ff_penta_enc_dsp_init(&dsp);
    ff_penta_quantiser_reset(&quantiser, &dsp, &costs);
    for (int trial = 0; trial < NB_BLOCKS; trial++) {
        DECLARE_ALIGNED(32, int16_t, coefs)[PENTA_MAX_COEFS];
        double values[PENTA_MAX_COEFS];
        Levels levels;

        make_spectrum(values, scan_area(class.scan), 6, &lfg);
        for (int i = 0; i < scan_area(class.scan); i++) {
            coefs[class.scan->positions[i]] = lrint(values[i] * STEP);
            values[i] = (double)lrint(values[i] * STEP) / STEP;
        }

        const PentaQuantised result =
            ff_penta_quantise(&quantiser, levels.steps, coefs, &transform, &class, LAMBDA, 10);
        levels.count = result.count;

        const double gain = error_removed(&levels, values, STEP), bits = count_bits(&costs, &class, &levels);
        EXPECT(fabs(result.gain - gain) <= 1e-4 * gain, "a gain of %.1f is reported as %.1f", gain, result.gain);
        reported_bits += result.bits_q8 / 256.0;
        counted_bits += bits;
        searched += LAMBDA * bits - gain;
        plain += plain_cost(&costs, &class, values);
    }
    ck_assert_double_lt(searched, plain);
    ck_assert_double_eq_tol(reported_bits / counted_bits, 1, 0.08);
}
END_TEST

Suite *penta_test_suite(void)
{
    const int nb_classes = PENTA_NB_SCANS * PENTA_NB_PLANE_CLASSES;
    Suite *suite = suite_create("levels");
    TCase *syntax = tcase_create("syntax"), *search = tcase_create("search");

    tcase_add_loop_test(syntax, a_scan_runs_down_each_diagonal_in_turn, 0, PENTA_NB_SCANS);
    tcase_add_loop_test(syntax, levels_of_any_count_and_size_come_back, 0, nb_classes);
    tcase_add_test(syntax, a_reader_refuses_a_level_that_is_too_large);
    tcase_add_loop_test(syntax, counted_bits_are_near_written_bits, 0, nb_classes);
    tcase_add_loop_test(search, the_trellis_reports_the_cost_of_its_path, 0, PENTA_NB_SCANS);
    tcase_add_loop_test(search, the_quantiser_beats_plain_rounding_and_knows_its_gain_and_bits, 0, nb_classes);
    suite_add_tcase(suite, syntax);
    suite_add_tcase(suite, search);
    return suite;
}
