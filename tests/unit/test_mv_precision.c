/*
 * Penta: tests of tiered motion-vector precision
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <limits.h>

#include "libavcodec/penta/tools/mv_precision.h"
#include "tests/support/suite.h"

#define NB_MODES PENTA_NB_MV_PRECISIONS

/** The modes as the format lists them: a step if uniform, else two radii. */
static const struct {
    int step, m1, m2;
} modes[NB_MODES] = { { 4 }, { 0, 0, 4 }, { 0, 0, 8 }, { 2 }, { 0, 2, 4 }, { 0, 2, 8 }, { 0, 4, 8 }, { 1 } };

/** Every phase of a predictor, on both sides of zero. */
#define NB_PREDICTORS 64

static PentaMv get_predictor(int index)
{
    return penta_mv(index % 8 - 4, index / 8 - 4);
}

static PentaMv fine_centre(PentaMv p)
{
    return penta_mv(2 * (p.x >> 1), 2 * (p.y >> 1));
}

static PentaMv coarse_centre(PentaMv p)
{
    return penta_mv(4 * ((p.x + 1) >> 2), 4 * ((p.y + 1) >> 2));
}

static int lies_on_its_grid(int mode, PentaMv mv, PentaMv predictor)
{
    int step = modes[mode].step;

    if (!step && penta_mv_distance(mv, coarse_centre(predictor)) > modes[mode].m2)
        step = 4;
    else if (!step)
        step = penta_mv_distance(mv, fine_centre(predictor)) > modes[mode].m1 ? 2 : 1;
    return mv.x % step == 0 && mv.y % step == 0;
}

/** The mapping of a tiered mode, term by term as the format states it. */
static PentaMv expected_difference(int mode, PentaMv vector, PentaMv p)
{
    const int m1 = modes[mode].m1, m2 = modes[mode].m2, mv[2] = { vector.x, vector.y };
    const int ce[2] = { fine_centre(p).x, fine_centre(p).y }, cq[2] = { coarse_centre(p).x, coarse_centre(p).y };
    int t[2] = { mv[0], mv[1] };

    if (abs(mv[0] - cq[0]) > m2 || abs(mv[1] - cq[1]) > m2) {
        const int a = abs(mv[0] - cq[0]) <= m2, b = !a, s = mv[a] > cq[a] ? 1 : -1;
        t[a] = (ce[a] + cq[a]) / 2 + s * (m1 + m2) / 2 + (mv[a] - cq[a] - s * m2) / 4;
        t[b] = (ce[b] + cq[b]) / 2 + (mv[b] - cq[b]) / 4;
    } else if (abs(mv[0] - ce[0]) > m1 || abs(mv[1] - ce[1]) > m1) {
        const int a = abs(mv[0] - ce[0]) <= m1, b = !a, s = mv[a] > ce[a] ? 1 : -1;
        t[a] = ce[a] + s * m1 + (mv[a] - ce[a] - s * m1) / 2;
        t[b] = ce[b] + (mv[b] - ce[b]) / 2;
    }
    return penta_mv(t[0] - p.x, t[1] - p.y);
}

/** Check logs every assertion that passes, which is too slow for the exhaustive loops. */
#define EXPECT(condition, mv)                                                 \
    do {                                                                      \
        if (!(condition))                                                     \
            ck_abort_msg("%s fails at (%d, %d)", #condition, (mv).x, (mv).y); \
    } while (0)

START_TEST(worked_examples)
{
    static const struct {
        int mode;
        PentaMv mv, predictor, mvd;
    } cases[] = {
        { 5, { 6, 2 }, { 1, 0 }, { 3, 1 } },     { 5, { 20, -8 }, { 1, 0 }, { 7, -2 } },
        { 5, { -4, 16 }, { 3, -2 }, { -2, 7 } }, { 0, { 12, -8 }, { 3, -1 }, { 2, -2 } },
        { 3, { 6, -2 }, { 2, 4 }, { 2, -3 } },   { 7, { 5, -3 }, { 1, 1 }, { 4, -4 } },
    };

    for (int i = 0; i < FF_ARRAY_ELEMS(cases); i++) {
        ck_assert(penta_mv_equal(ff_penta_mv_encode(cases[i].mode, cases[i].mv, cases[i].predictor), cases[i].mvd));
        ck_assert(penta_mv_equal(ff_penta_mv_decode(cases[i].mode, cases[i].mvd, cases[i].predictor), cases[i].mv));
    }
    ck_assert(!penta_mv_equal(ff_penta_mv_snap(5, penta_mv(3, 1), penta_mv(1, 0)), penta_mv(3, 1)));
}
END_TEST

START_TEST(legal_vectors_round_trip)
{
    ck_assert_int_eq(ff_penta_mv_is_tiered(_i), !modes[_i].step);
    for (int p = 0; p < NB_PREDICTORS; p++) {
        for (int i = 0; i < 81 * 81; i++) {
            const PentaMv predictor = get_predictor(p), mv = penta_mv(i % 81 - 40, i / 81 - 40);
            const int legal = penta_mv_equal(ff_penta_mv_snap(_i, mv, predictor), mv);

            EXPECT(legal == lies_on_its_grid(_i, mv, predictor), mv);
            EXPECT(legal || mv.x % 4 || mv.y % 4, mv);
            if (!legal)
                continue;

            const PentaMv mvd = ff_penta_mv_encode(_i, mv, predictor);
            EXPECT(modes[_i].step || penta_mv_equal(mvd, expected_difference(_i, mv, predictor)), mv);
            EXPECT(penta_mv_equal(ff_penta_mv_decode(_i, mvd, predictor), mv), mv);
        }
    }
}
END_TEST

START_TEST(limits_of_16_bits_saturate)
{
    const PentaMv most = { INT16_MAX, INT16_MIN }, least = { INT16_MIN, INT16_MAX }, zero = { 0 };
    const PentaMv far = { 16380, -16380 }, opposite = { -16383, 16383 };

    ck_assert(penta_mv_equal(ff_penta_mv_decode(_i, most, most), most));
    ck_assert(penta_mv_equal(ff_penta_mv_decode(_i, least, zero), least));
    ck_assert(penta_mv_equal(ff_penta_mv_decode(_i, ff_penta_mv_encode(_i, far, opposite), opposite), far));
    for (int i = 0; i < 2; i++) {
        const PentaMv predictor = i ? most : least, snapped = ff_penta_mv_snap(_i, most, predictor);

        ck_assert(lies_on_its_grid(_i, snapped, predictor));
        ck_assert_int_lt(penta_mv_distance(snapped, most), 4);
    }
}
END_TEST

static unsigned squared_distance(PentaMv a, PentaMv b)
{
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

START_TEST(snap_finds_the_nearest_legal_vector)
{
    for (int p = 0; p < NB_PREDICTORS; p++) {
        for (int i = 0; i < 33 * 33; i++) {
            const PentaMv predictor = get_predictor(p), mv = penta_mv(i % 33 - 16, i / 33 - 16);
            const PentaMv snapped = ff_penta_mv_snap(_i, mv, predictor);

            EXPECT(lies_on_its_grid(_i, snapped, predictor), mv);
            for (int j = 0; j < 25; j++) {
                const PentaMv other = penta_mv(mv.x + j % 5 - 2, mv.y + j / 5 - 2);

                if (lies_on_its_grid(_i, other, predictor))
                    EXPECT(squared_distance(snapped, mv) <= squared_distance(other, mv), mv);
            }
        }
    }
}
END_TEST

/** A bowl of cost, which records where it was asked. */
typedef struct Bowl {
    PentaMv bottom;
    PentaMv asked[24];
    int count;
} Bowl;

static unsigned bowl_cost(void *opaque, PentaMv mv)
{
    Bowl *bowl = opaque;

    EXPECT(bowl->count < FF_ARRAY_ELEMS(bowl->asked), mv);
    bowl->asked[bowl->count++] = mv;
    return squared_distance(mv, bowl->bottom);
}

static PentaMv descend(Bowl *bowl, int mode, PentaMv start, PentaMv predictor, int diagonals)
{
    unsigned cost = squared_distance(start, bowl->bottom);
    const PentaMv found = ff_penta_mv_refine(mode, start, predictor, diagonals, bowl_cost, bowl, &cost);

    EXPECT(cost == squared_distance(found, bowl->bottom), start);
    EXPECT(cost <= squared_distance(start, bowl->bottom), start);
    for (int i = 0; i < bowl->count; i++) {
        EXPECT(lies_on_its_grid(mode, bowl->asked[i], predictor), bowl->asked[i]);
        EXPECT(cost <= squared_distance(bowl->asked[i], bowl->bottom), bowl->asked[i]);
    }
    return found;
}

START_TEST(search_reaches_any_legal_vector_by_legal_ones)
{
    for (int p = 0; p < NB_PREDICTORS; p++) {
        for (int i = 0; i < 2 * 33 * 33; i++) {
            const PentaMv predictor = get_predictor(p), mv = penta_mv(i / 2 % 33 - 16, i / 2 / 33 - 16);
            const PentaMv whole = penta_mv((mv.x + 4) & ~7, (mv.y + 4) & ~7);
            Bowl from_whole = { .bottom = mv }, from_any = { .bottom = whole };
            const PentaMv found = descend(&from_whole, _i, whole, predictor, i & 1);

            if (lies_on_its_grid(_i, mv, predictor)) {
                EXPECT(penta_mv_equal(found, mv), mv);
                descend(&from_any, _i, mv, predictor, i & 1);
            }
        }
    }
}
END_TEST

START_TEST(search_has_a_stage_for_each_zone)
{
    static const int stages_near[NB_MODES] = { 1, 2, 2, 2, 3, 3, 3, 3 };
    static const int stages_far[NB_MODES] = { 1, 1, 1, 2, 1, 1, 1, 3 };

    for (int diagonals = 0; diagonals < 2; diagonals++) {
        const int per_stage = diagonals ? 8 : 5;
        Bowl near = { .bottom = { 0, 0 } }, far = { .bottom = { 40, 0 } };

        descend(&near, _i, near.bottom, near.bottom, diagonals);
        descend(&far, _i, far.bottom, near.bottom, diagonals);
        ck_assert_int_eq(near.count, stages_near[_i] * per_stage);
        ck_assert_int_eq(far.count, stages_far[_i] * per_stage);
        for (int i = 0; i < near.count; i++)
            ck_assert_int_eq(penta_mv_distance(near.asked[i], near.bottom), 4 >> i / per_stage);
    }
}
END_TEST

enum Input {
    QP,
    MOTION,
    NOISE,
    WIDTH,
    TEXTURE,
    HISTOGRAM,
    NB_INPUTS
};

#define NB_LEVELS   3
#define NB_PICTURES 729 /* every level of every input */

/** One of a grid of pictures, with one input at the given level. Level 0 is the one that calls for fine vectors. */
static int choose(int picture, int input, int level)
{
    int at[NB_INPUTS];

    for (int i = 0; i < NB_INPUTS; i++, picture /= NB_LEVELS)
        at[i] = i == input ? level : picture % NB_LEVELS;

    const PentaMvStats stats = {
        .qp = (const int[]){ PENTA_MIN_QP, 32, PENTA_MAX_QP }[at[QP]],
        .motion = (const float[]){ 0, 3, 500 }[at[MOTION]],
        .noise = (const float[]){ 0, 3, 100 }[at[NOISE]],
        .width = (const int[]){ 16, 1280, PENTA_MAX_DIMENSION }[at[WIDTH]],
        .texture = (const float[]){ 10000, 50, 0 }[at[TEXTURE]],
        .histogram = { at[HISTOGRAM] == 0 ? INT_MAX : 0, 0, 0, at[HISTOGRAM] == 2 ? INT_MAX : 0 },
    };
    const int mode = ff_penta_mv_choose(&stats);
    ck_assert(mode >= 0 && mode < NB_MODES);
    return mode;
}

/** Modes are numbered from coarse to fine. */
START_TEST(each_input_coarsens_the_choice)
{
    int changes = 0;

    for (int picture = 0; picture < NB_PICTURES; picture++) {
        const int fine = choose(picture, _i, 0), coarse = choose(picture, _i, NB_LEVELS - 1);

        ck_assert_int_ge(fine, coarse);
        changes += fine != coarse;
    }
    ck_assert_int_gt(changes, 0);
}
END_TEST

START_TEST(small_differences_call_for_tiers)
{
    int changes = 0;

    for (int picture = 0; picture < NB_PICTURES; picture++) {
        const int small = !modes[choose(picture, HISTOGRAM, 0)].step;
        const int large = !modes[choose(picture, HISTOGRAM, NB_LEVELS - 1)].step;

        ck_assert_int_ge(small, large);
        changes += small != large;
    }
    ck_assert_int_gt(changes, 0);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("mv_precision");
    TCase *tests = tcase_create("precision");

    tcase_add_test(tests, worked_examples);
    tcase_add_loop_test(tests, legal_vectors_round_trip, 0, NB_MODES);
    tcase_add_loop_test(tests, limits_of_16_bits_saturate, 0, NB_MODES);
    tcase_add_loop_test(tests, snap_finds_the_nearest_legal_vector, 0, NB_MODES);
    tcase_add_loop_test(tests, search_reaches_any_legal_vector_by_legal_ones, 0, NB_MODES);
    tcase_add_loop_test(tests, search_has_a_stage_for_each_zone, 0, NB_MODES);
    tcase_add_loop_test(tests, each_input_coarsens_the_choice, QP, HISTOGRAM);
    tcase_add_test(tests, small_differences_call_for_tiers);
    suite_add_tcase(suite, tests);
    return suite;
}
