/*
 * Penta: checkasm tests of the search for levels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "penta.h"

#define NB_ZONES  4
#define MAX_PRICE UINT16_MAX
#define NB_TRIALS 24

enum Prices {
    PRICES_RISING, ///< larger levels cost more, as in use
    PRICES_RANDOM,
    PRICES_EXTREME,
    PRICES_EQUAL, ///< so that paths tie
    NB_PRICES
};

enum Magnitudes {
    MAGNITUDES_FALLING, ///< with frequency, as in use
    MAGNITUDES_SMALL,
    MAGNITUDES_ANY_SCALE,
    MAGNITUDES_ON_BOUNDARIES,
    MAGNITUDES_EXTREME,
    MAGNITUDES_LARGEST,
    NB_MAGNITUDES
};

typedef struct Problem {
    DECLARE_ALIGNED(32, PentaZonePrices, zones)[NB_ZONES];
    PentaDiagonalPrices diagonals[2 * PENTA_MAX_COEF_SIZE];
    int32_t steps_q8[PENTA_MAX_COEFS];
} Problem;

static int make_price(enum Prices kind, int level)
{
    switch (kind) {
    case PRICES_RISING:
        return (level ? 500 + 250 * level : 30) + random_in(0, 250);
    case PRICES_RANDOM:
        return random_in(0, 4000);
    case PRICES_EXTREME:
        return random_in(0, 1) * MAX_PRICE;
    default:
        return 0;
    }
}

static void make_prices(Problem *problem, enum Prices kind)
{
    for (PentaZonePrices *zone = problem->zones; zone < problem->zones + NB_ZONES; zone++) {
        for (int level = 0; level < PENTA_PRICED_LEVELS; level++) {
            for (int i = 0; i < 2 * PENTA_PRICED_CLASSES; i++)
                zone->level[level][i & 1][i >> 1] = make_price(kind, level);
            zone->last_level[level] = make_price(kind, level);
        }
    }
    for (int d = 0; d < FF_ARRAY_ELEMS(problem->diagonals); d++) {
        problem->diagonals[d].zone = &problem->zones[random_in(0, NB_ZONES - 1)];
        for (int i = 0; i < 3; i++)
            problem->diagonals[d].last[i] = make_price(kind, av_log2(d));
    }
}

static int make_magnitude(enum Magnitudes kind, int index)
{
    switch (kind) {
    case MAGNITUDES_FALLING:
        return random_in(0, 500 + 8000 / (index + 2));
    case MAGNITUDES_SMALL:
        return random_in(0, 1500);
    case MAGNITUDES_ANY_SCALE:
        return random_in(0, PENTA_MAX_STEPS_Q8) >> random_in(0, 20);
    case MAGNITUDES_ON_BOUNDARIES:
        return random_in(0, 3) ? 128 * random_in(0, 10) : 128 * random_in(1, 10) - 1;
    case MAGNITUDES_EXTREME:
        return random_in(0, 1) * PENTA_MAX_STEPS_Q8;
    default:
        return PENTA_MAX_STEPS_Q8;
    }
}

static void make_magnitudes(Problem *problem, enum Magnitudes kind, int count)
{
    for (int i = 0; i < FFALIGN(count, 16); i++)
        problem->steps_q8[i] = make_magnitude(kind, i);
}

static void check_extent(const PentaTrellisDSP *dsp, const PentaScan *scan)
{
    const int area = 1 << (scan->log2w + scan->log2h);
    LOCAL_ALIGNED_32(int16_t, coefs, [PENTA_MAX_COEFS]);
    declare_func(int, const int16_t *, const PentaScan *, int);

    if (!check_func(dsp->extent, "penta_trellis_extent_%dx%d", 1 << scan->log2w, 1 << scan->log2h))
        return;
    FOR_EACH_INPUT (in) {
        static const int thresholds[] = { 0, 5000, 32000, INT16_MAX - 1, INT16_MAX, INT16_MAX + 1, 1 << 16, 1 << 20 };

        for (int i = 0; i < FF_ARRAY_ELEMS(thresholds); i++)
            COMPARE_RESULTS(in->p + i, scan, thresholds[i]);
    }
    for (int count = area; count >= 0; count--) {
        const int threshold = random_in(0, 1000) >> random_in(0, 10);

        for (int i = 0; i < area; i++)
            coefs[scan->positions[i]] = random_in(-threshold - (i < count), threshold + (i < count));
        if (count)
            coefs[scan->positions[count - 1]] = rnd() & 1 ? threshold + 1 : -threshold - 1;
        COMPARE_RESULTS(coefs, scan, threshold);
    }
    bench_new(coefs, scan, 1000);
}

static void check_search(const PentaTrellisDSP *dsp, const PentaScan *scan)
{
    const int area = 1 << (scan->log2w + scan->log2h);
    Problem problem;
    PentaTrellis trellis = { .scan = scan, .diagonals = problem.diagonals };
    int16_t levels[2][PENTA_MAX_COEFS];
    int costs[2];
    declare_func(int, int16_t *, int *, const int32_t *, int, const PentaTrellis *);

    if (!check_func(dsp->search, "penta_trellis_search_%dx%d", 1 << scan->log2w, 1 << scan->log2h))
        return;
    for (int i = 0; i < NB_TRIALS * NB_PRICES * NB_MAGNITUDES; i++) {
        const int trial = i % NB_TRIALS, kind = i / NB_TRIALS;
        const int count = trial < 3 ? trial + 1 : trial < 6 ? area : random_in(1, trial & 1 ? area : FFMIN(area, 100));

        if (!trial)
            make_prices(&problem, kind % NB_PRICES);
        make_magnitudes(&problem, kind / NB_PRICES, count);
        trellis.weight = trial % 3 == 0 ? 4095 : trial % 3 == 1 ? random_in(16, 1000) : 16 << random_in(0, 7);
        memset(levels, 0x55, sizeof(levels));

        const int expected = call_ref(levels[0], &costs[0], problem.steps_q8, count, &trellis);
        const int actual = call_new(levels[1], &costs[1], problem.steps_q8, count, &trellis);
        if (expected != actual || costs[0] != costs[1] || memcmp(levels[0], levels[1], sizeof(levels[0])))
            fail();
    }

    make_prices(&problem, PRICES_RISING);
    make_magnitudes(&problem, MAGNITUDES_FALLING, area);
    trellis.weight = 500;
    bench_new(levels[1], &costs[1], problem.steps_q8, area / 8, &trellis);
}

static void check_gather(const PentaTrellisDSP *dsp, const PentaScan *scan)
{
    const int area = 1 << (scan->log2w + scan->log2h);
    PentaTrellis trellis = { .scan = scan };
    PentaScanned scanned[2];
    declare_func(void, PentaScanned *, const int16_t *, int, const PentaTrellis *);

    if (!check_func(dsp->gather, "penta_trellis_gather_%dx%d", 1 << scan->log2w, 1 << scan->log2h))
        return;
    FOR_EACH_INPUT (in) {
        for (int shift = 0; shift < 28; shift += 3) {
            const int count = random_in(1, area);

            trellis.scale = (float)random_in(1 << 19, 1 << 20) / (float)(1 << shift);
            memset(scanned, 0x55, sizeof(scanned));
            call_ref(&scanned[0], in->p + shift, count, &trellis);
            call_new(&scanned[1], in->p + shift, count, &trellis);
            if (memcmp(&scanned[0], &scanned[1], sizeof(scanned[0])))
                fail();
        }
    }
    bench_new(&scanned[1], BENCH_INPUT->p, area / 8, &trellis);
}

static void check_settle(const PentaTrellisDSP *dsp)
{
    PentaScanned scanned;
    int16_t levels[2][PENTA_MAX_COEFS];
    int64_t gains[2];
    declare_func(int, int16_t *, int64_t *, const PentaScanned *, int, int);

    if (!check_func(dsp->settle, "penta_trellis_settle"))
        return;
    for (int trial = 0; trial < NB_TRIALS * NB_MAGNITUDES; trial++) {
        const int count = random_in(1, rnd() & 1 ? PENTA_MAX_COEFS : 40), weight = random_in(16, 4095);

        for (int i = 0; i < PENTA_MAX_COEFS; i++) {
            const int steps_q8 = make_magnitude(trial % NB_MAGNITUDES, i), steps = (steps_q8 >> 8) + random_in(-2, 2);

            scanned.coefs[i] = random_in(-2, 2);
            scanned.steps_q8[i] = steps_q8;
            levels[0][i] = levels[1][i] = i < count ? FFMAX(steps, 0) : rnd();
        }

        const int expected = call_ref(levels[0], &gains[0], &scanned, count, weight);
        const int actual = call_new(levels[1], &gains[1], &scanned, count, weight);
        if (expected != actual || gains[0] != gains[1] || memcmp(levels[0], levels[1], sizeof(levels[0])))
            fail();
    }
    /* Signs would pile up from one call to the next. */
    memset(&scanned, 0, sizeof(scanned));
    for (int i = 0; i < 32; i++)
        levels[1][i] = random_in(0, 2);
    bench_new(levels[1], &gains[1], &scanned, 32, 500);
}

void penta_check_trellis(const PentaTrellisDSP *dsp)
{
    ff_penta_scan_init();
    for (int log2w = 2; log2w <= PENTA_MAX_COEF_LOG2; log2w++) {
        for (int log2h = 2; log2h <= PENTA_MAX_COEF_LOG2; log2h++) {
            check_extent(dsp, ff_penta_scan(log2w, log2h));
            check_gather(dsp, ff_penta_scan(log2w, log2h));
            check_search(dsp, ff_penta_scan(log2w, log2h));
        }
    }
    check_settle(dsp);
    report("trellis");
}
