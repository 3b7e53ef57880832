/*
 * Penta: tests of intra prediction from three sides
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/tools/intra_reference.h"
#include "tests/support/channel.h"
#include "tests/support/expect.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define NB_SIDES   (PENTA_MAX_TX_LOG2 - 1)
#define NB_SIZES   (NB_SIDES * NB_SIDES)
#define SIZE_16X16 (2 * NB_SIDES + 2)
#define REACH      (2 * PENTA_MAX_TX_SIZE)
#define STRIDE     (1 + REACH)
#define DEPTH      12
#define GREY       (1 << (DEPTH - 1))

/** The samples around a block, from -1 to REACH - 1 each way. */
typedef struct Scene {
    PentaSample samples[STRIDE * STRIDE];
    int log2w, log2h, w, h;
    int sides, smooth;
} Scene;

typedef struct Prediction {
    DECLARE_ALIGNED(32, PentaSample, samples)[PENTA_MAX_TX_AREA];
} Prediction;

static PentaSample *at(Scene *scene, int x, int y)
{
    return &scene->samples[(y + 1) * STRIDE + x + 1];
}

static Scene ramp_scene(int size, int sides, int start, int dx, int dy)
{
    Scene scene = { .log2w = 2 + size % NB_SIDES, .log2h = 2 + size / NB_SIDES, .sides = sides };

    scene.w = 1 << scene.log2w;
    scene.h = 1 << scene.log2h;
    for (int y = -1; y < REACH; y++)
        for (int x = -1; x < REACH; x++)
            *at(&scene, x, y) = start + x * dx + y * dy;
    return scene;
}

static Scene grey_square(int log2_side, int sides)
{
    return ramp_scene((log2_side - 2) * (NB_SIDES + 1), sides, GREY, 0, 0);
}

static Scene random_scene(int size, int sides, AVLFG *lfg)
{
    Scene scene = ramp_scene(size, sides, 0, 0, 0);

    for (int i = 0; i < STRIDE * STRIDE; i++)
        scene.samples[i] = penta_test_pick(lfg, 0, (1 << DEPTH) - 1);
    return scene;
}

static void fill_column(Scene *scene, int x, int value)
{
    for (int y = 0; y < REACH; y++)
        *at(scene, x, y) = value;
}

static Prediction predict(Scene *scene, int mode)
{
    const uint64_t all = (UINT64_C(1) << (scene->w + scene->h) / 4) - 1;
    const PentaIntraAvailable available = { .top = all,
                                            .left = scene->sides & PENTA_SIDE_LEFT ? all : 0,
                                            .right = scene->sides & PENTA_SIDE_RIGHT ? all : 0,
                                            .corner = 1 };
    PentaIntraReference reference;
    Prediction prediction;
    PentaIntraDSP dsp;

    /* Whatever is read without having been filled shows as a value out of range. */
    memset(&reference, 0x7F, sizeof(reference));
    ff_penta_intra_dsp_init(&dsp);
    ff_penta_intra_reference(&reference, at(scene, 0, 0), STRIDE, scene->log2w, scene->log2h, &available, DEPTH,
                             scene->smooth);
    ff_penta_intra_predict(&dsp, prediction.samples, &reference, mode);
    return prediction;
}

/** Compare a line with the rule, and return what the rule gives at index w. */
static int check_line(const PentaLine line, Scene *scene, int seed, uint64_t available, int x, int y, int downwards)
{
    int expected = seed, at_w = 0;

    for (int i = -1; i < scene->w + scene->h; i++) {
        if (i >= 0 && available >> i / 4 & 1)
            expected = downwards ? *at(scene, x, i) : *at(scene, i, y);
        EXPECT(line[PENTA_LINE_ORIGIN + i] == expected, "entry %d of the line from (%d, %d)", i, x, y);
        at_w = i == scene->w ? expected : at_w;
    }
    return at_w;
}

START_TEST(lines_are_filled_in_one_pass_away_from_the_corner)
{
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    Scene scene = random_scene(_i, 0, &lfg);
    for (int trial = 0; trial < 300; trial++) {
        const int depth = 8 + 2 * (trial % 3);
        uint64_t units[3];
        PentaIntraReference reference;

        for (int i = 0; i < 3; i++)
            units[i] = penta_test_pick(&lfg, 0, 4) ? av_lfg_get(&lfg) >> (32 - (scene.w + scene.h) / 4) : 0;

        const PentaIntraAvailable available = { units[0], units[1], units[2], trial & 1 };
        const int corner = available.corner ? *at(&scene, -1, -1) : 1 << (depth - 1);
        ff_penta_intra_reference(&reference, at(&scene, 0, 0), STRIDE, scene.log2w, scene.log2h, &available, depth, 0);

        const int top_right = check_line(reference.views[0].top, &scene, corner, available.top, 0, -1, 0);
        check_line(reference.views[0].side, &scene, corner, available.left, -1, 0, 1);
        if (available.right)
            check_line(reference.views[1].side, &scene, top_right, available.right, scene.w, 0, 1);
    }
}
END_TEST

START_TEST(every_mode_keeps_a_flat_picture_flat)
{
    for (int sides = 0; sides <= PENTA_SIDE_BOTH; sides++) {
        Scene scene = ramp_scene(_i, sides, 1234, 0, 0);

        for (int i = 0; i < 2 * PENTA_NB_INTRA_MODES; i++) {
            scene.smooth = i & 1;
            const Prediction prediction = predict(&scene, i / 2);
            for (int k = 0; k < scene.w * scene.h; k++)
                EXPECT(prediction.samples[k] == 1234, "mode %d, sides %d, sample %d", i / 2, sides, k);
        }
    }
}
END_TEST

START_TEST(dc_averages_the_top_and_the_sides_that_exist)
{
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int sides = 0; sides <= PENTA_SIDE_BOTH; sides++) {
        Scene scene = random_scene(_i, sides, &lfg);
        const int x = scene.w / 2, y = scene.h - 1;
        double sum = 0, count = 0;

        for (int i = 0; i < scene.w; i++, count += i - 1 != x)
            sum += i == x ? 0 : *at(&scene, i, -1);
        for (int side = 0; side < 2; side++)
            for (int i = 0; sides >> side & 1 && i < y; i++, count++)
                sum += *at(&scene, side ? scene.w : -1, i);

        /* The lines draw a sample towards their entries in its row and column, so make those the mean. */
        *at(&scene, x, -1) = *at(&scene, -1, y) = *at(&scene, scene.w, y) = *at(&scene, -1, -1) = lrint(sum / count);
        ck_assert_double_eq_tol(predict(&scene, PENTA_INTRA_DC).samples[y * scene.w + x], sum / count, 1.01);
    }
}
END_TEST

START_TEST(the_right_side_alone_mirrors_the_left_alone)
{
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    Scene left = random_scene(_i, PENTA_SIDE_LEFT, &lfg), right = random_scene(_i, PENTA_SIDE_RIGHT, &lfg);
    const int w = left.w;

    /* The top line runs on past the right corner only, so there is nothing to mirror beyond it. */
    for (int x = w + 1; x < REACH; x++)
        *at(&left, x, -1) = *at(&left, w, -1);
    for (int y = -1; y < REACH; y++)
        for (int x = -1; x <= w; x++)
            *at(&right, w - 1 - x, y) = *at(&left, x, y);

    for (int i = 0; i < 2 * PENTA_NB_INTRA_MODES; i++) {
        const int mode = i / 2, turn = (2 * PENTA_INTRA_VERTICAL - mode - PENTA_INTRA_RISING) % PENTA_NB_ORIENTATIONS;

        left.smooth = right.smooth = i & 1;
        const Prediction a = predict(&left, mode);
        const Prediction b = predict(&right, mode < PENTA_INTRA_RISING ? mode : PENTA_INTRA_RISING + turn);
        for (int k = 0; k < w * left.h; k++)
            EXPECT(a.samples[k] == b.samples[k ^ (w - 1)], "mode %d, sample %d", mode, k);
    }
}
END_TEST

START_TEST(planar_and_shallow_modes_draw_on_both_sides)
{
    const int rise = 1000;

    for (int side = 0; side < 2; side++) {
        Scene scene = grey_square(_i, PENTA_SIDE_BOTH);
        const int last_row = (scene.h - 1) * scene.w;

        fill_column(&scene, side ? scene.w : -1, GREY + rise);
        for (int mode = PENTA_INTRA_PLANAR; mode <= PENTA_INTRA_FALLING; mode += 1 + !mode) {
            const Prediction prediction = predict(&scene, mode);
            const int near = prediction.samples[last_row + side * (scene.w - 1)] - GREY;
            const int far = prediction.samples[last_row + !side * (scene.w - 1)] - GREY;

            EXPECT(near > rise / 3 && far < near / 2, "mode %d takes %d and %d from side %d", mode, near, far, side);
        }
    }
}
END_TEST

START_TEST(a_direction_that_meets_two_lines_blends_them_by_distance)
{
    Scene scene = ramp_scene(_i, PENTA_SIDE_BOTH, GREY, 0, 0);

    fill_column(&scene, -1, 1000);
    fill_column(&scene, scene.w, 3000);

    const Prediction prediction = predict(&scene, PENTA_INTRA_HORIZONTAL);
    for (int i = 0; i < scene.w * scene.h; i++) {
        const double expected = 1000 + 2000.0 * (i % scene.w + 1) / (scene.w + 1);

        /* To within half a sample: a line may count from its own centres or from the block's edge. */
        EXPECT(fabs(prediction.samples[i] - expected) <= 1000.0 / scene.w + 1, "sample %d is %d", i,
               prediction.samples[i]);
    }
}
END_TEST

/**
 * Predicting the ramps x and y shows where each sample came from. Return the orientation of those displacements in
 * degrees, from 0 for horizontal through 45 for falling. The test fails if one strays from it, unless it reached the
 * end of a line.
 */
static double measure_orientation(int size, int sides, int smooth, int mode)
{
    const int slope = 24, start = 2 * slope;
    Scene across = ramp_scene(size, sides, start, slope, 0), down = ramp_scene(size, sides, start, 0, slope);
    double dx[PENTA_MAX_TX_AREA], dy[PENTA_MAX_TX_AREA], xx = 0, xy = 0, yy = 0;

    across.smooth = down.smooth = smooth;
    const Prediction from_x = predict(&across, mode), from_y = predict(&down, mode);
    const int last = across.w + across.h - 1;

    *at(&across, last, -1) = *at(&across, -1, last) = *at(&across, across.w, last) = (1 << DEPTH) - 1;
    const Prediction marked = predict(&across, mode);
    for (int i = 0; i < across.w * across.h; i++) {
        const int within = marked.samples[i] == from_x.samples[i];

        dx[i] = within * ((double)(from_x.samples[i] - start) / slope - (i & (across.w - 1)));
        dy[i] = within * ((double)(from_y.samples[i] - start) / slope - (i >> across.log2w));
        xx += dx[i] * dx[i];
        xy += dx[i] * dy[i];
        yy += dy[i] * dy[i];
    }

    /* Slopes are held in 32nds, so the error may grow with the distance. */
    const double angle = atan2(2 * xy, xx - yy) / 2, tolerance = 0.3 + FFMAX(across.w, across.h) / 96.0;
    for (int i = 0; i < across.w * across.h; i++) {
        const double stray = dx[i] * sin(angle) - dy[i] * cos(angle);
        EXPECT(fabs(stray) < tolerance, "in mode %d, sample %d comes from %.2f off its line", mode, i, stray);
    }
    return angle * 180 / M_PI;
}

START_TEST(orientations_turn_through_half_a_circle_in_small_steps)
{
    double previous = measure_orientation(SIZE_16X16, PENTA_SIDE_LEFT, 0, PENTA_NB_INTRA_MODES - 1), total = 0;

    for (int mode = PENTA_INTRA_RISING; mode < PENTA_NB_INTRA_MODES; mode++) {
        const double angle = measure_orientation(SIZE_16X16, PENTA_SIDE_LEFT, 0, mode);
        const double turn = remainder(angle - previous, 180);

        EXPECT(turn > 1 && turn < 5, "mode %d turns by %.1f degrees", mode, turn);
        previous = angle;
        total += turn;
    }
    ck_assert_double_eq_tol(total, 180, 1);
}
END_TEST

START_TEST(a_ramp_is_continued_along_each_direction)
{
    for (int mode = PENTA_INTRA_RISING; mode < PENTA_NB_INTRA_MODES; mode++) {
        const double usual = measure_orientation(SIZE_16X16, PENTA_SIDE_LEFT, 0, mode);

        for (int smooth = 0; smooth < 2; smooth++) {
            const double departure = remainder(measure_orientation(_i, PENTA_SIDE_LEFT, smooth, mode) - usual, 180);
            EXPECT(fabs(departure) < 6, "mode %d departs by %.1f degrees", mode, departure);
        }
    }
}
END_TEST

START_TEST(axes_and_diagonals_hold_from_the_left_and_from_both_sides)
{
    const int modes[] = { PENTA_INTRA_RISING, PENTA_INTRA_HORIZONTAL, PENTA_INTRA_FALLING, PENTA_INTRA_VERTICAL };

    for (int i = 0; i < 8; i++) {
        const double angle = measure_orientation(_i, i < 4 ? PENTA_SIDE_LEFT : PENTA_SIDE_BOTH, 0, modes[i % 4]);
        ck_assert_double_eq_tol(remainder(angle - 45 * (i - 1), 180), 0, 0.5);
    }
}
END_TEST

START_TEST(interpolation_has_four_taps)
{
    Scene scene = grey_square(4, PENTA_SIDE_LEFT);
    int widest = 0;

    scene.smooth = _i;
    *at(&scene, 8, -1) = GREY + 1024;

    const Prediction prediction = predict(&scene, PENTA_INTRA_VERTICAL - 3);
    for (int y = 0; y < scene.h; y++) {
        int nb_taps = 0, sum = 0;

        for (int x = 0; x < scene.w; x++) {
            nb_taps += prediction.samples[y * scene.w + x] != GREY;
            sum += prediction.samples[y * scene.w + x] - GREY;
        }
        ck_assert_int_eq(sum, 1024);
        widest = FFMAX(widest, nb_taps);
    }
    ck_assert_int_eq(widest, 4);
}
END_TEST

/** If top[-2] is left[0], then left[0] does to column 0 what top[0] does to column 2; and likewise with rows. */
START_TEST(a_tap_past_the_corner_turns_it)
{
    const int mode = _i ? PENTA_INTRA_HORIZONTAL + 2 : PENTA_INTRA_VERTICAL - 2, along = _i ? 8 : 1, away = _i ? 1 : 8;
    Scene turned = grey_square(3, PENTA_SIDE_LEFT), straight = turned;
    int reached = 0;

    *at(&turned, _i - 1, -_i) = *at(&straight, -_i, _i - 1) = GREY + 1024;

    const Prediction a = predict(&turned, mode), b = predict(&straight, mode);
    for (int i = 0; i < 8; i++) {
        ck_assert_int_eq(a.samples[i * away], b.samples[i * away + 2 * along]);
        reached |= a.samples[i * away] != GREY;
    }
    ck_assert(reached);
}
END_TEST

START_TEST(a_ranking_is_a_permutation_that_favours_the_neighbours)
{
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int trial = 0; trial < 300; trial++) {
        uint8_t neighbours[6], ranked[PENTA_NB_INTRA_MODES], shorter[PENTA_NB_INTRA_MODES];

        for (int i = 0; i < _i; i++)
            neighbours[i] = penta_test_pick(&lfg, 0, trial & 1 ? 4 : PENTA_NB_INTRA_MODES - 1);
        ff_penta_rank_intra_modes(ranked, PENTA_NB_INTRA_MODES, neighbours, _i);
        for (int mode = 0; mode < PENTA_NB_INTRA_MODES; mode++)
            EXPECT(memchr(ranked, mode, sizeof(ranked)), "mode %d is missing", mode);
        for (int i = 0; i < _i; i++)
            EXPECT(memchr(ranked, neighbours[i], _i + 2), "the mode of neighbour %d comes late", i);
        for (int count = 1; count < PENTA_NB_INTRA_MODES; count++) {
            ff_penta_rank_intra_modes(shorter, count, neighbours, _i);
            EXPECT(!memcmp(shorter, ranked, count), "a ranking of %d starts differently", count);
        }
    }
}
END_TEST

/** A block of 16x16 at the top of a picture, where only its right neighbour is decoded, and half of that is intra. */
START_TEST(a_right_neighbour_lends_its_mode_and_its_intra_samples)
{
    static PentaCell cells[16 * 16];
    static uint8_t modes[16 * 16];
    static PentaMotion motion[8 * 8];
    static PentaRecon recon;
    const PentaSequence seq = { .tools = _i << PENTA_TOOL_CONSTRAINED_INTRA, .format = { .width = 64, .height = 64 } };
    PentaPicture picture = { .motion = motion, .motion_stride = 8 };
    PentaFrame frame = { .seq = &seq,
                         .header.type = PENTA_PICTURE_P,
                         .picture = &picture,
                         .cell_stride = 16,
                         .cells = { cells },
                         .intra_modes = modes };
    const PentaBlock block = { .rect = { 16, 0, 4, 4 }, .tree = PENTA_TREE_LUMA };
    uint8_t ranked[PENTA_NB_INTRA_MODES];

    recon.frame = &frame;
    penta_decoded_start(&recon.decoded[0], &seq.format, 0, 0);
    penta_decoded_add(&recon.decoded[0], (PentaRect){ 32, 0, 4, 4 });
    for (int y = 8; y < 16; y += 4) {
        cells[penta_cell_index(&frame, 32, y)].flags = PENTA_CELL_INTRA;
        modes[penta_cell_index(&frame, 32, y)] = 39;
        *penta_motion_at(&picture, 32, y) = PENTA_NO_MOTION;
    }

    const PentaIntraAvailable available = ff_penta_intra_available(&recon, &block, 0);
    ck_assert(!available.top && !available.left && !available.corner);
    ck_assert_uint_eq(available.right, _i ? 0xC : 0xF);
    ff_penta_luma_modes(&recon, block.rect, &(PentaDirections){ 0 }, ranked, 3);
    ck_assert_ptr_nonnull(memchr(ranked, 39, 3));
}
END_TEST

static PentaBlock intra_block(int tree, int rank, int chroma)
{
    PentaBlock block = { .rect = { 0, 0, 4, 4 }, .tree = tree, .mode = PENTA_BLOCK_INTRA, .explicit = { .weight = 0 } };

    block.intra = (PentaIntraSyntax){ .rank = rank, .chroma = chroma };
    return block;
}

START_TEST(a_chroma_mode_parses_without_the_luma_mode)
{
    const PentaSequence seq = { .tools = _i << PENTA_TOOL_CROSS_COMPONENT };
    const PentaFrame frame = { .seq = &seq, .header.type = PENTA_PICTURE_I };

    for (int chroma = 0; chroma < (_i ? PENTA_NB_CHROMA_MODES : PENTA_CHROMA_CROSS_BOTH); chroma++) {
        const int bins = penta_test_prediction_bins(&frame, intra_block(PENTA_TREE_CHROMA, 0, chroma));

        ck_assert_int_eq(bins == 1, chroma == PENTA_CHROMA_AS_LUMA);
        penta_test_send_prediction(&frame, intra_block(PENTA_TREE_CHROMA, 0, chroma));
        for (int rank = 0; rank < PENTA_NB_INTRA_MODES; rank++) {
            const PentaBlock block = intra_block(PENTA_TREE_BOTH, rank, chroma);
            const int luma_bins = penta_test_prediction_bins(&frame, intra_block(PENTA_TREE_LUMA, rank, 0));

            penta_test_send_prediction(&frame, block);
            EXPECT(penta_test_prediction_bins(&frame, block) == luma_bins + bins, "mode %d after rank %d", chroma,
                   rank);
        }
    }
}
END_TEST

START_TEST(no_two_chroma_modes_share_a_direction)
{
    for (int luma = 0; luma < PENTA_NB_INTRA_MODES; luma++) {
        uint8_t taken[PENTA_NB_INTRA_MODES] = { 0 };

        ck_assert_int_eq(ff_penta_chroma_direction(PENTA_CHROMA_AS_LUMA, luma), luma);
        for (int chroma = 0; chroma < PENTA_CHROMA_CROSS_BOTH; chroma++)
            EXPECT(!taken[ff_penta_chroma_direction(chroma, luma)]++, "mode %d repeats with luma mode %d", chroma,
                   luma);
        ck_assert(taken[PENTA_INTRA_PLANAR] && taken[PENTA_INTRA_DC]);
        ck_assert(taken[PENTA_INTRA_HORIZONTAL] && taken[PENTA_INTRA_VERTICAL]);
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("intra_reference");
    TCase *lines = tcase_create("lines"), *prediction = tcase_create("prediction"), *modes = tcase_create("modes");

    tcase_add_loop_test(lines, lines_are_filled_in_one_pass_away_from_the_corner, 0, NB_SIZES);
    tcase_add_loop_test(lines, a_right_neighbour_lends_its_mode_and_its_intra_samples, 0, 2);
    tcase_add_loop_test(prediction, every_mode_keeps_a_flat_picture_flat, 0, NB_SIZES);
    tcase_add_loop_test(prediction, dc_averages_the_top_and_the_sides_that_exist, 0, NB_SIZES);
    tcase_add_loop_test(prediction, the_right_side_alone_mirrors_the_left_alone, 0, NB_SIZES);
    tcase_add_loop_test(prediction, planar_and_shallow_modes_draw_on_both_sides, 2, PENTA_MAX_TX_LOG2 + 1);
    tcase_add_loop_test(prediction, a_direction_that_meets_two_lines_blends_them_by_distance, 0, NB_SIZES);
    tcase_add_test(prediction, orientations_turn_through_half_a_circle_in_small_steps);
    tcase_add_loop_test(prediction, a_ramp_is_continued_along_each_direction, 0, NB_SIZES);
    tcase_add_loop_test(prediction, axes_and_diagonals_hold_from_the_left_and_from_both_sides, 0, NB_SIZES);
    tcase_add_loop_test(prediction, interpolation_has_four_taps, 0, 2);
    tcase_add_loop_test(prediction, a_tap_past_the_corner_turns_it, 0, 2);
    tcase_add_loop_test(modes, a_ranking_is_a_permutation_that_favours_the_neighbours, 0, 7);
    tcase_add_loop_test(modes, a_chroma_mode_parses_without_the_luma_mode, 0, 2);
    tcase_add_test(modes, no_two_chroma_modes_share_a_direction);
    suite_add_tcase(suite, lines);
    suite_add_tcase(suite, prediction);
    suite_add_tcase(suite, modes);
    return suite;
}
