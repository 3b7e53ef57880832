/*
 * Penta: tests of merge lists and of blocks with two hypotheses
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/tools/multi_hypothesis.h"
#include "tests/support/channel.h"
#include "tests/support/expect.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define NB_SIDES (PENTA_MAX_MULTI_LOG2 - 2)
#define MAX_AREA (1 << 2 * PENTA_MAX_MULTI_LOG2)

/** The weight of a prediction that is used alone. */
#define WHOLE 32

static const PentaRect block_rect = { 64, 64, 4, 4 };

static const PentaHeader two_sided = {
    .type = PENTA_PICTURE_B, .nb_refs = 4, .nb_past = 2, .ref_distance = { 2, 6, -4, -8 }
};
static const PentaHeader one_sided = { .type = PENTA_PICTURE_P, .nb_refs = 2, .nb_past = 2, .ref_distance = { 1, 3 } };
static const PentaHeader one_reference = { .type = PENTA_PICTURE_P, .nb_refs = 1, .nb_past = 1, .ref_distance = { 1 } };

enum Place {
    TOP_LEFT,
    TOP,
    TOP_RIGHT,
    LEFT,
    TEMPORAL,
    RIGHT,
    BOTTOM_LEFT,
    HISTORY,
    BOTTOM_RIGHT,
    NB_PLACES
};

/** The motion in each direction from the block. What cannot lie inside it or below it stands for the other sources. */
typedef struct Scene {
    PentaMotion motion[NB_PLACES];
    int sides;
} Scene;

static PentaMotion single(int list, int ref, int x, int y)
{
    PentaMotion motion = PENTA_NO_MOTION;

    motion.ref[list] = ref;
    motion.mv[list] = penta_mv(x, y);
    return motion;
}

static PentaMotion join(PentaMotion first, PentaMotion second)
{
    return (PentaMotion){ .mv = { first.mv[0], second.mv[1] }, .ref = { first.ref[0], second.ref[1] } };
}

static Scene empty_scene(int sides)
{
    Scene scene = { .sides = sides };

    for (int i = 0; i < NB_PLACES; i++)
        scene.motion[i] = PENTA_NO_MOTION;
    return scene;
}

static const PentaMotion *spatial(void *opaque, int x, int y)
{
    const Scene *scene = opaque;
    const int column = (x >= block_rect.x) + (x >= block_rect.x + penta_width(block_rect));
    const int row = (y >= block_rect.y) + (y >= block_rect.y + penta_height(block_rect));
    const int side = column == 0 ? PENTA_SIDE_LEFT : column == 2 ? PENTA_SIDE_RIGHT : 0;

    return !row || scene->sides & side ? &scene->motion[3 * row + column] : NULL;
}

static PentaMotion temporal(void *opaque, PentaRect rect)
{
    return ((const Scene *)opaque)->motion[TEMPORAL];
}

static void make_list(PentaMotion *list, int count, Scene *scene, const PentaHeader *header)
{
    const PentaMergeSources sources = { .spatial = spatial,
                                        .temporal = temporal,
                                        .opaque = scene,
                                        .history = &scene->motion[HISTORY],
                                        .nb_history = penta_is_inter(&scene->motion[HISTORY]),
                                        .sides = scene->sides,
                                        .header = header };

    ff_penta_merge_list(list, count, &sources, block_rect);
}

/** The place of a motion in the longest list, or that list's length. */
static int place_of(PentaMotion motion, Scene *scene, const PentaHeader *header)
{
    PentaMotion list[PENTA_MAX_MERGE];
    int i = 0;

    make_list(list, PENTA_MAX_MERGE, scene, header);
    while (i < PENTA_MAX_MERGE && !penta_motion_equal(&list[i], &motion))
        i++;
    return i;
}

static int is_still(const PentaMotion *motion)
{
    return !(motion->mv[0].x | motion->mv[0].y | motion->mv[1].x | motion->mv[1].y);
}

START_TEST(each_decoded_neighbour_is_a_candidate)
{
    for (int place = 0; place < NB_PLACES; place++) {
        const int side = place % 3 == 0 ? PENTA_SIDE_LEFT : PENTA_SIDE_RIGHT;
        const int decoded = place <= TOP_RIGHT || place % 3 == 1 || _i & side;
        Scene scene = empty_scene(_i);

        if (place == BOTTOM_LEFT || place == BOTTOM_RIGHT)
            continue;
        scene.motion[place] = single(0, 1, 40, -24);
        ck_assert_int_eq(place_of(scene.motion[place], &scene, &two_sided), decoded ? 0 : PENTA_MAX_MERGE);
    }
}
END_TEST

START_TEST(neighbours_precede_the_temporal_candidate_and_zero_comes_last)
{
    Scene scene = empty_scene(PENTA_SIDE_BOTH);

    scene.motion[LEFT] = single(0, 0, 16, 0);
    scene.motion[TOP] = single(0, 0, 0, 64);
    scene.motion[RIGHT] = single(0, 0, -96, 0);
    scene.motion[TEMPORAL] = single(0, 0, 200, 200);

    const int later = place_of(scene.motion[TEMPORAL], &scene, &one_reference);
    const int zero = place_of(single(0, 0, 0, 0), &scene, &one_reference);
    ck_assert_int_lt(place_of(scene.motion[LEFT], &scene, &one_reference), later);
    ck_assert_int_lt(place_of(scene.motion[TOP], &scene, &one_reference), later);
    ck_assert_int_lt(place_of(scene.motion[RIGHT], &scene, &one_reference), later);
    ck_assert_int_lt(later, zero);
    ck_assert_int_lt(zero, PENTA_MAX_MERGE);
}
END_TEST

START_TEST(two_candidates_lend_a_vector_each)
{
    const PentaMotion a = join(single(0, 0, 16, 32), single(1, 2, -48, 8));
    const PentaMotion b = join(single(0, 1, 160, -64), single(1, 3, 80, 240));
    Scene scene = empty_scene(PENTA_SIDE_LEFT);

    scene.motion[LEFT] = a;
    scene.motion[TOP] = b;
    ck_assert_int_lt(place_of(join(a, b), &scene, &two_sided), PENTA_MAX_MERGE);
    ck_assert_int_lt(place_of(join(b, a), &scene, &two_sided), PENTA_MAX_MERGE);
}
END_TEST

START_TEST(a_single_vector_is_stretched_into_a_pair)
{
    /* Each pair is one steady motion, seen at the distances of its two references. */
    const PentaMotion pairs[][2] = { { single(0, 0, 20, -12), single(1, 2, -40, 24) },
                                     { single(0, 0, 20, -12), single(1, 1, 60, -36) } };
    Scene scene = empty_scene(PENTA_SIDE_LEFT);

    for (int list = 0; list < 2; list++) {
        scene.motion[LEFT] = pairs[0][list];
        ck_assert_int_lt(place_of(join(pairs[0][0], pairs[0][1]), &scene, &two_sided), PENTA_MAX_MERGE);
    }
    scene.motion[LEFT] = pairs[1][0];
    ck_assert_int_lt(place_of(join(pairs[1][0], pairs[1][1]), &scene, &one_sided), PENTA_MAX_MERGE);
}
END_TEST

START_TEST(a_lone_block_gets_zero_vectors_to_every_reference)
{
    Scene scene = empty_scene(0);
    PentaMotion list[PENTA_MAX_MERGE];
    unsigned refs = 0;

    make_list(list, PENTA_MAX_MERGE, &scene, &two_sided);
    for (int i = 0; i < PENTA_MAX_MERGE; i++) {
        ck_assert(penta_is_inter(&list[i]) && is_still(&list[i]));
        refs |= 1u << (list[i].ref[0] + 1) | 1u << (list[i].ref[1] + 1);
    }
    ck_assert_uint_eq(refs >> 1, (1u << two_sided.nb_refs) - 1);
}
END_TEST

/** Vectors come from a small set, so that repeats are common. */
static Scene random_scene(AVLFG *lfg, const PentaHeader *header)
{
    Scene scene = empty_scene(penta_test_pick(lfg, 0, PENTA_SIDE_BOTH));

    for (PentaMotion *motion = scene.motion; motion < scene.motion + NB_PLACES; motion++) {
        for (int list = 0; list < 2; list++) {
            if (penta_test_pick(lfg, 0, 1))
                continue;
            motion->ref[list] =
                penta_list_start(header, list) + penta_test_pick(lfg, 0, penta_list_size(header, list) - 1);
            motion->mv[list].x = 32 * penta_test_pick(lfg, -1, 1);
        }
        if (penta_is_inter(motion) && !penta_test_pick(lfg, 0, 3))
            motion->flags = PENTA_MOTION_AFFINE;
    }
    return scene;
}

static void check_candidate(const PentaMotion *motion, const PentaHeader *header)
{
    EXPECT(penta_is_inter(motion) && !(motion->flags & PENTA_MOTION_AFFINE), "a candidate is intra or affine");
    for (int list = 0; list < 2; list++) {
        const int index = motion->ref[list] - penta_list_start(header, list);

        if (motion->ref[list] < 0)
            EXPECT(!motion->mv[list].x && !motion->mv[list].y && !motion->weight, "an unused vector is not zero");
        else
            EXPECT(index >= 0 && index < penta_list_size(header, list), "list %d has no reference %d", list,
                   motion->ref[list]);
    }
}

START_TEST(any_list_is_valid_pruned_and_the_start_of_a_longer_one)
{
    const PentaHeader *header = _i == 0 ? &two_sided : _i == 1 ? &one_sided : &one_reference;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int trial = 0; trial < 3000; trial++) {
        Scene scene = random_scene(&lfg, header);
        PentaMotion list[PENTA_MAX_MERGE];

        make_list(list, PENTA_MAX_MERGE, &scene, header);
        for (int i = 0, padding = 0; i < PENTA_MAX_MERGE; i++) {
            PentaMotion shorter[PENTA_MAX_MERGE + 1] = { 0 };

            check_candidate(&list[i], header);
            for (int j = 0; j < i; j++)
                padding |= penta_motion_equal(&list[i], &list[j]);
            EXPECT(!padding || is_still(&list[i]), "candidate %d moves, and is a repeat or follows one", i);

            make_list(shorter, i + 1, &scene, header);
            EXPECT(!memcmp(shorter, list, (i + 1) * sizeof(*list)), "a list of %d starts differently", i + 1);
            EXPECT(penta_motion_equal(&shorter[i + 1], &(PentaMotion){ 0 }), "a list of %d overflows", i + 1);
        }
    }
}
END_TEST

START_TEST(a_mirrored_scene_gives_the_same_list)
{
    AVLFG lfg;

    av_lfg_init(&lfg, 1);
    for (int trial = 0; trial < 500; trial++) {
        Scene scene = random_scene(&lfg, &two_sided);
        PentaMotion lists[2][PENTA_MAX_MERGE];

        scene.sides = PENTA_SIDE_LEFT;
        make_list(lists[0], PENTA_MAX_MERGE, &scene, &two_sided);
        scene.sides = PENTA_SIDE_RIGHT;
        for (int i = 0; i < NB_PLACES; i += 3)
            FFSWAP(PentaMotion, scene.motion[i], scene.motion[i + 2]);
        make_list(lists[1], PENTA_MAX_MERGE, &scene, &two_sided);
        EXPECT(!memcmp(lists[0], lists[1], sizeof(lists[0])), "scene %d", trial);
    }
}
END_TEST

/** One plane's weights of the second candidate, out of WHOLE. */
typedef struct Mask {
    int16_t weights[MAX_AREA + 16];
    int w, h;
} Mask;

/** Measure them by combining a prediction of 0 with one of WHOLE. */
static Mask make_mask(int shape, int ramp_width, int log2w, int log2h, int shift_x, int shift_y)
{
    Mask mask = { .w = 1 << (log2w - shift_x), .h = 1 << (log2h - shift_y) };
    int16_t second[MAX_AREA + 16];
    PentaInterDSP dsp;

    ff_penta_inter_dsp_init(&dsp);
    for (int i = 0; i < mask.w * mask.h; i++)
        second[i] = WHOLE;
    ff_penta_combine_hypotheses(&dsp, mask.weights, mask.weights, second, shape, ramp_width, log2w, log2h, shift_x,
                                shift_y);
    return mask;
}

static int count_weights(const Mask *mask, int min, int max)
{
    int count = 0;

    for (int i = 0; i < mask->w * mask->h; i++)
        count += mask->weights[i] >= min && mask->weights[i] <= max;
    return count;
}

START_TEST(every_shape_is_a_weighted_mean)
{
    int16_t predictions[3][256 + 16];
    PentaInterDSP dsp;
    AVLFG lfg;

    ff_penta_inter_dsp_init(&dsp);
    av_lfg_init(&lfg, 1);
    for (int shape = 0; shape < PENTA_NB_SHAPES; shape++) {
        const Mask mask = make_mask(shape, 0, 4, 4, 0, 0);

        for (int i = 0; i < 512; i++)
            predictions[i & 1][i >> 1] = penta_test_pick(&lfg, -2000, 18000);
        ff_penta_combine_hypotheses(&dsp, predictions[2], predictions[0], predictions[1], shape, 0, 4, 4, 0, 0);
        for (int i = 0; i < 256; i++) {
            const double share = (double)mask.weights[i] / WHOLE;
            const double mean = (1 - share) * predictions[0][i] + share * predictions[1][i];

            EXPECT(fabs(predictions[2][i] - mean) <= 1, "shape %d gives %d for %.1f", shape, predictions[2][i], mean);
        }
    }
}
END_TEST

START_TEST(a_whole_block_blend_is_equal_or_favours_the_first)
{
    const Mask equal = make_mask(PENTA_SHAPE_EQUAL, 0, 5, 4, _i, _i);
    const Mask unequal = make_mask(PENTA_SHAPE_FAVOUR_FIRST, 0, 5, 4, _i, _i);
    const int weight = unequal.weights[0];

    ck_assert_int_eq(count_weights(&equal, WHOLE / 2, WHOLE / 2), equal.w * equal.h);
    ck_assert_int_eq(count_weights(&unequal, weight, weight), unequal.w * unequal.h);
    ck_assert(weight > 0 && weight < WHOLE / 2);
}
END_TEST

/** Whether the weights never rise, or never fall, with each step of dx and dy. */
static int is_monotone(const Mask *mask, int dx, int dy)
{
    int rises = 0, falls = 0;

    for (int y = dy; y < mask->h; y++) {
        for (int x = dx; x < mask->w; x++) {
            const int change = mask->weights[y * mask->w + x] - mask->weights[(y - dy) * mask->w + x - dx];

            rises |= change > 0;
            falls |= change < 0;
        }
    }
    return !rises || !falls;
}

static void check_ramp(const Mask *mask, const PentaRamp *ramp)
{
    for (int i = 0; i < mask->w * mask->h; i++) {
        const int x = i % mask->w, y = i / mask->w, sum = ramp->start + x * ramp->dx + y * ramp->dy;

        EXPECT(sum >= INT16_MIN && sum <= INT16_MAX, "a ramp reaches %d", sum);
        EXPECT(penta_second_dominates(ramp, x, y) == (mask->weights[i] > WHOLE / 2), "the lesser candidate dominates");
    }
}

START_TEST(two_regions_share_a_block_and_fade_into_each_other)
{
    const int log2w = 3 + _i % NB_SIDES, log2h = 3 + _i / NB_SIDES;

    for (int shape = PENTA_SHAPE_REGIONS; shape < PENTA_NB_SHAPES; shape++) {
        const int swapped = PENTA_SHAPE_REGIONS + ((shape - PENTA_SHAPE_REGIONS) ^ 1);
        int has_regions = 0, has_ramp = 0;

        for (int ramp_width = 0; ramp_width < PENTA_NB_RAMP_WIDTHS; ramp_width++) {
            const Mask mask = make_mask(shape, ramp_width, log2w, log2h, 0, 0);
            const Mask other = make_mask(swapped, ramp_width, log2w, log2h, 0, 0);
            const PentaRamp ramp = ff_penta_region_ramp(shape, ramp_width, log2w, log2h, 0, 0);

            for (int i = 0; i < mask.w * mask.h; i++)
                EXPECT(abs(mask.weights[i] + other.weights[i] - WHOLE) <= 1, "shape %d has no complement", shape);
            EXPECT(is_monotone(&mask, 1, 0) && is_monotone(&mask, 0, 1), "shape %d is not monotone", shape);
            check_ramp(&mask, &ramp);
            has_regions |= count_weights(&mask, 0, 0) && count_weights(&mask, WHOLE, WHOLE);
            has_ramp |= count_weights(&mask, 1, WHOLE - 1);
        }
        EXPECT(has_regions, "in shape %d a candidate has no region of its own", shape);
        EXPECT(has_ramp, "in shape %d the regions never blend", shape);
    }
}
END_TEST

START_TEST(chroma_weights_lie_over_those_of_luma)
{
    const int log2w = 3 + _i % NB_SIDES, log2h = 3 + _i / NB_SIDES;

    for (int shape = PENTA_SHAPE_REGIONS; shape < PENTA_NB_SHAPES; shape++) {
        const int ramp_width = shape / 2 % PENTA_NB_RAMP_WIDTHS, shift_y = shape & 1;
        const Mask luma = make_mask(shape, ramp_width, log2w, log2h, 0, 0);
        const Mask chroma = make_mask(shape, ramp_width, log2w, log2h, 1, shift_y);

        for (int i = 0; i < chroma.w * chroma.h; i++) {
            const int16_t *upper = luma.weights + (i / chroma.w << shift_y) * luma.w + 2 * (i % chroma.w);
            const int16_t *lower = upper + shift_y * luma.w;
            const int min = FFMIN(FFMIN(upper[0], upper[1]), FFMIN(lower[0], lower[1]));
            const int max = FFMAX(FFMAX(upper[0], upper[1]), FFMAX(lower[0], lower[1]));
            const double mean = (upper[0] + upper[1] + lower[0] + lower[1]) / 4.0;

            EXPECT(chroma.weights[i] >= min && chroma.weights[i] <= max, "shape %d, sample %d", shape, i);
            EXPECT(min == 0 || max == WHOLE || fabs(chroma.weights[i] - mean) <= 1, "shape %d, sample %d", shape, i);
        }
    }
}
END_TEST

/** The direction, in degrees, in which a mask's weights rise. */
static double mask_angle(const Mask *mask)
{
    int across = 0, down = 0;

    for (int y = 1; y < mask->h; y++) {
        for (int x = 1; x < mask->w; x++) {
            const int16_t *weight = mask->weights + y * mask->w + x;

            across += weight[0] - weight[-1];
            down += weight[0] - weight[-mask->w];
        }
    }
    return atan2(down, across) * 180 / M_PI;
}

START_TEST(boundaries_come_at_many_angles_and_offsets)
{
    double angles[PENTA_NB_SHAPES];
    int areas[PENTA_NB_SHAPES];

    for (int shape = PENTA_SHAPE_REGIONS; shape < PENTA_NB_SHAPES; shape++) {
        const Mask mask = make_mask(shape, 0, 6, 6, 0, 0);

        angles[shape] = mask_angle(&mask);
        areas[shape] = count_weights(&mask, WHOLE / 2, WHOLE);
        for (int other = PENTA_SHAPE_REGIONS; other < shape; other++)
            EXPECT(fabs(angles[shape] - angles[other]) > 3 || abs(areas[shape] - areas[other]) > 64,
                   "shapes %d and %d are alike", other, shape);
    }
    for (int degrees = 0; degrees < 360; degrees++) {
        int smallest = MAX_AREA, largest = 0;

        for (int shape = PENTA_SHAPE_REGIONS; shape < PENTA_NB_SHAPES; shape++) {
            if (fabs(remainder(angles[shape] - degrees, 360)) < 15) {
                smallest = FFMIN(smallest, areas[shape]);
                largest = FFMAX(largest, areas[shape]);
            }
        }
        EXPECT(smallest < MAX_AREA / 3 && largest > 2 * MAX_AREA / 3, "too few boundaries near %d degrees", degrees);
    }
}
END_TEST

START_TEST(ramps_differ_in_width_and_keep_the_boundary)
{
    for (int shape = PENTA_SHAPE_REGIONS; shape < PENTA_NB_SHAPES; shape++) {
        const Mask mask = make_mask(shape, _i, 5, 5, 0, 0);
        const Mask other = make_mask(shape, (_i + 1) % PENTA_NB_RAMP_WIDTHS, 5, 5, 0, 0);

        EXPECT(count_weights(&mask, 1, WHOLE - 1) != count_weights(&other, 1, WHOLE - 1), "shape %d", shape);
        for (int i = 0; i < mask.w * mask.h; i++)
            EXPECT((mask.weights[i] - WHOLE / 2) * (other.weights[i] - WHOLE / 2) >= 0, "shape %d moves", shape);
    }
}
END_TEST

static PentaBlock merge_block(int mode, PentaMergeSyntax merge)
{
    PentaBlock block = { .rect = block_rect, .tree = PENTA_TREE_BOTH, .mode = mode, .explicit = { .weight = 0 } };

    block.merge = merge;
    return block;
}

START_TEST(five_modes_and_every_pair_come_back)
{
    const PentaSequence seq = { .tools = _i & 1 ? (1u << PENTA_NB_TOOLS) - 1 : 1u << PENTA_TOOL_MULTI_HYPOTHESIS,
                                .nb_merge = _i };
    const PentaFrame frame = { .seq = &seq, .header = two_sided };
    PentaBlock block = merge_block(PENTA_BLOCK_EXPLICIT, (PentaMergeSyntax){ 0 });

    for (int first = 0; first < seq.nb_merge; first++) {
        penta_test_send_prediction(&frame, merge_block(PENTA_BLOCK_SKIP, (PentaMergeSyntax){ .index = first }));
        penta_test_send_prediction(&frame, merge_block(PENTA_BLOCK_MERGE, (PentaMergeSyntax){ .index = first }));
        for (int second = first + 1; second < seq.nb_merge; second++) {
            for (int shape = 0; shape < PENTA_NB_SHAPES; shape += first ? 17 : 1) {
                const int ramp_width = shape < PENTA_SHAPE_REGIONS ? 0 : (shape + second) % PENTA_NB_RAMP_WIDTHS;
                const PentaMergeSyntax pair = {
                    .index = first, .second = second, .shape = shape, .ramp_width = ramp_width
                };

                penta_test_send_prediction(&frame, merge_block(PENTA_BLOCK_MULTI_SKIP, pair));
                penta_test_send_prediction(&frame, merge_block(PENTA_BLOCK_MULTI_MERGE, pair));
            }
        }
    }
    block.explicit =
        (PentaExplicitSyntax){ .mvd = { { { -3, 700 } }, { { 0, 1 } } }, .ref = { 1, 2 }, .predictor = { 0, 1 } };
    penta_test_send_prediction(&frame, block);
    block.explicit = (PentaExplicitSyntax){ .mvd[1] = { { -INT16_MAX, 0 } }, .ref = { -1, 3 } };
    penta_test_send_prediction(&frame, block);
}
END_TEST

START_TEST(the_implied_second_is_the_next_and_costs_no_index)
{
    const PentaSequence seq = { .tools = 1u << PENTA_TOOL_MULTI_HYPOTHESIS, .nb_merge = PENTA_MAX_MERGE };
    const PentaSequence short_seq = { .tools = seq.tools, .nb_merge = 2 };
    const PentaFrame frame = { .seq = &seq, .header = two_sided },
                     short_frame = { .seq = &short_seq, .header = two_sided };

    for (int first = 0; first < seq.nb_merge - 1; first++) {
        PentaBlock block =
            merge_block(PENTA_BLOCK_MULTI_SKIP, (PentaMergeSyntax){ .index = first, .second = first + 1 });
        const int bins = penta_test_prediction_bins(&frame, block);

        ck_assert_int_eq(penta_implied_second(first), first + 1);
        /* A list of two leaves no choice. A longer one adds a bin for the first, and one to say "implied". */
        if (!first)
            ck_assert_int_le(bins, penta_test_prediction_bins(&short_frame, block) + 2);
        while (++block.merge.second < seq.nb_merge)
            ck_assert_int_le(bins, penta_test_prediction_bins(&frame, block));
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("multi_hypothesis");
    TCase *list = tcase_create("list"), *weights = tcase_create("weights"), *syntax = tcase_create("syntax");

    tcase_add_loop_test(list, each_decoded_neighbour_is_a_candidate, 0, PENTA_SIDE_BOTH + 1);
    tcase_add_test(list, neighbours_precede_the_temporal_candidate_and_zero_comes_last);
    tcase_add_test(list, two_candidates_lend_a_vector_each);
    tcase_add_test(list, a_single_vector_is_stretched_into_a_pair);
    tcase_add_test(list, a_lone_block_gets_zero_vectors_to_every_reference);
    tcase_add_loop_test(list, any_list_is_valid_pruned_and_the_start_of_a_longer_one, 0, 3);
    tcase_add_test(list, a_mirrored_scene_gives_the_same_list);
    tcase_add_test(weights, every_shape_is_a_weighted_mean);
    tcase_add_loop_test(weights, a_whole_block_blend_is_equal_or_favours_the_first, 0, 2);
    tcase_add_loop_test(weights, two_regions_share_a_block_and_fade_into_each_other, 0, NB_SIDES * NB_SIDES);
    tcase_add_loop_test(weights, chroma_weights_lie_over_those_of_luma, 0, NB_SIDES * NB_SIDES);
    tcase_add_test(weights, boundaries_come_at_many_angles_and_offsets);
    tcase_add_loop_test(weights, ramps_differ_in_width_and_keep_the_boundary, 0, PENTA_NB_RAMP_WIDTHS);
    tcase_add_loop_test(syntax, five_modes_and_every_pair_come_back, 2, PENTA_MAX_MERGE + 1);
    tcase_add_test(syntax, the_implied_second_is_the_next_and_costs_no_index);
    suite_add_tcase(suite, list);
    suite_add_tcase(suite, weights);
    suite_add_tcase(suite, syntax);
    return suite;
}
