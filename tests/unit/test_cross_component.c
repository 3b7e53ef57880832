/*
 * Penta: tests of cross-component prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/lfg.h"

#include "libavcodec/penta/tools/cross_regression.h"
#include "tests/support/suite.h"

#define MARGIN 8
#define STRIDE (4 * PENTA_MAX_TX_SIZE + 2 * MARGIN)
#define ORIGIN (MARGIN * STRIDE + MARGIN)

/** Fills what is not available: no picture holds it, so a result that read it is far out. */
#define POISON UINT16_MAX

typedef struct Scene {
    PentaSample source[STRIDE * STRIDE], target[STRIDE * STRIDE];
    PentaCrossBlock block;
    int w, h;
} Scene;

static Scene scene;

static void set_scene(PentaCrossBlock block)
{
    memset(scene.source, 0xff, sizeof(scene.source));
    memset(scene.target, 0xff, sizeof(scene.target));
    block.source = scene.source + ORIGIN;
    block.source_stride = STRIDE;
    scene.block = block;
    scene.w = 1 << block.log2w;
    scene.h = 1 << block.log2h;
}

static void set_point(int x, int y, int source, int target)
{
    scene.source[ORIGIN + y * STRIDE + x] = source;
    scene.target[ORIGIN + y * STRIDE + x] = target;
}

static PentaCrossModel fit(int lines)
{
    return ff_penta_cross_fit(&scene.block, lines, scene.target + ORIGIN, STRIDE);
}

static int evaluate(PentaCrossModel model, int source)
{
    return (model.slope_q12 * source + model.offset_q12) >> 12;
}

START_TEST(worked_example)
{
    set_scene((PentaCrossBlock){ .log2w = 3, .log2h = 2, .top = 12, .left = 8, .right = 4, .depth = 10 });
    set_point(2, -1, 310, 400);
    set_point(6, -1, 90, 530);
    set_point(-1, 1, 110, 510);
    set_point(-1, 3, 402, 384);

    /* The pairs' means are (100, 520) and (356, 392). */
    const PentaCrossModel model = fit(PENTA_CROSS_BOTH);
    ck_assert_int_eq(model.slope_q12, -2048);
    ck_assert_int_eq(evaluate(model, 100), 520);
    ck_assert_int_eq(evaluate(model, 356), 392);
    ck_assert_int_eq(evaluate(model, 0), 570);
}
END_TEST

START_TEST(equal_sources_give_no_slope)
{
    set_scene((PentaCrossBlock){ .log2w = 2, .log2h = 2, .top = 4, .depth = 8 });
    for (int x = 0; x < 4; x++)
        set_point(x, -1, 77, x & 1 ? 60 : 40);

    const PentaCrossModel model = fit(PENTA_CROSS_BOTH);
    ck_assert_int_eq(model.slope_q12, 0);
    ck_assert_int_eq(evaluate(model, 200), 50);
}
END_TEST

START_TEST(no_neighbours_give_mid_range)
{
    for (int depth = 8; depth <= PENTA_MAX_DEPTH; depth++) {
        set_scene((PentaCrossBlock){ .log2w = 2, .log2h = 2, .depth = depth });
        ck_assert_int_eq(evaluate(fit(_i), 0), 1 << (depth - 1));
        ck_assert_int_eq(evaluate(fit(_i), 255), 1 << (depth - 1));
    }
}
END_TEST

static void check_slope(PentaCrossModel model, double rise, double run)
{
    const double slope_q12 = run ? av_clipd(4096 * rise / run, INT16_MIN, INT16_MAX) : 0;

    ck_assert_double_eq_tol(model.slope_q12, slope_q12, fabs(slope_q12) / 127 + 0.51);
}

START_TEST(reciprocals_serve_every_distance)
{
    static const int rises[] = { 1, -300, 4095, -4095 };
    const int rise = rises[_i], base = rise < 0 ? 4095 : 0;

    set_scene((PentaCrossBlock){ .log2w = 2, .log2h = 2, .top = 4, .depth = 12 });
    set_point(0, -1, 0, base);
    set_point(3, -1, 0, base);
    for (int twice_run = 2; twice_run <= 2 * 4095; twice_run++) {
        set_point(1, -1, twice_run / 2, base + rise);
        set_point(2, -1, (twice_run + 1) / 2, base + rise);
        check_slope(fit(PENTA_CROSS_TOP), rise, twice_run / 2.0);
    }
}
END_TEST

/** Fill a rectangle, given in target samples, with noise in both planes. */
static void reveal(AVLFG *random, int x0, int y0, int w, int h)
{
    const int scale_x = 1 << scene.block.shift_x, scale_y = 1 << scene.block.shift_y, range = 1 << scene.block.depth;

    for (int y = y0 * scale_y; y < (y0 + h) * scale_y; y++)
        for (int x = x0 * scale_x; x < (x0 + w) * scale_x; x++)
            scene.source[ORIGIN + y * STRIDE + x] = av_lfg_get(random) % range;
    for (int y = y0; y < y0 + h; y++)
        for (int x = x0; x < x0 + w; x++)
            scene.target[ORIGIN + y * STRIDE + x] = av_lfg_get(random) % range;
}

static int random_length(AVLFG *random, int most)
{
    return av_lfg_get(random) % 3 ? 4 + 4 * (av_lfg_get(random) % (most / 4)) : 0;
}

/** The format's two bits are the shifts, so 0 is the case of Cr from Cb and of RGB. */
static void set_random_scene(AVLFG *random, int format)
{
    PentaCrossBlock block = { .shift_x = format & 1, .shift_y = format >> 1 };

    block.log2w = 2 + av_lfg_get(random) % 5;
    block.log2h = 2 + av_lfg_get(random) % 5;
    const int most = (1 << block.log2w) + (1 << block.log2h);
    block.top = random_length(random, most);
    block.left = random_length(random, most);
    block.right = random_length(random, most);
    block.corner = av_lfg_get(random) & 1;
    block.depth = 8 + av_lfg_get(random) % 5;

    set_scene(block);
    reveal(random, 0, 0, scene.w, scene.h);
    reveal(random, 0, -1, block.top, 1);
    reveal(random, -2, 0, 2, block.left);
    reveal(random, scene.w, 0, 1, block.right);
    reveal(random, -1, -1, block.corner, 1);
}

/** The source at a target position. The left taps repeat the centre if told to, or if they are not available. */
static int down_filter(int x, int y, int repeat)
{
    const int rows = 1 << scene.block.shift_y, columns = 1 << scene.block.shift_x;
    double sum = 0;

    for (int row = 0; row < rows; row++) {
        const PentaSample *at = &scene.source[ORIGIN + (y * rows + row) * STRIDE + x * columns];

        sum += columns == 1 ? at[0] : (at[repeat || at[-1] == POISON ? 0 : -1] + 2 * at[0] + at[1]) / 4.0;
    }
    return (int)floor(sum / rows + 0.5);
}

typedef struct Point {
    int source, target;
} Point;

static Point point_at(int x, int y)
{
    return (Point){ down_filter(x, y, 0), scene.target[ORIGIN + y * STRIDE + x] };
}

static int compare_sources(const void *a, const void *b)
{
    return ((const Point *)a)->source - ((const Point *)b)->source;
}

/** The four points of a scene that has some neighbour, from the smallest source to the largest. */
static void expected_points(Point points[4], int lines)
{
    const PentaCrossBlock *block = &scene.block;
    const int whole_side = block->left ? block->left : block->right, side_x = block->left ? -1 : scene.w;
    const int top = lines == PENTA_CROSS_BOTH ? FFMIN(block->top, scene.w) : block->top;
    const int side = lines == PENTA_CROSS_BOTH ? FFMIN(whole_side, scene.h) : whole_side;

    if (top && side && lines == PENTA_CROSS_BOTH) {
        points[0] = point_at(top / 4, -1);
        points[1] = point_at(top * 3 / 4, -1);
        points[2] = point_at(side_x, side / 4);
        points[3] = point_at(side_x, side * 3 / 4);
    } else {
        const int on_top = top && (!side || lines == PENTA_CROSS_TOP);

        for (int i = 0; i < 4; i++)
            points[i] = on_top ? point_at(top * (2 * i + 1) / 8, -1) : point_at(side_x, side * (2 * i + 1) / 8);
    }
    qsort(points, 4, sizeof(*points), compare_sources);
}

START_TEST(line_joins_the_means_of_the_pairs)
{
    AVLFG random;
    int checked = 0;

    av_lfg_init(&random, _i);
    for (int i = 0; i < 3000; i++) {
        const int lines = i % 3;
        Point p[4];

        set_random_scene(&random, _i);
        if (!scene.block.top && !scene.block.left && !scene.block.right)
            continue;
        expected_points(p, lines);
        /* With a tie in the middle, there are two ways to form the pairs. */
        if (p[1].source == p[2].source)
            continue;

        const PentaCrossModel model = fit(lines);
        const double low_source = (p[0].source + p[1].source) / 2.0, low_target = (p[0].target + p[1].target) / 2.0;
        check_slope(model, (p[2].target + p[3].target) / 2.0 - low_target,
                    (p[2].source + p[3].source) / 2.0 - low_source);
        ck_assert_double_eq_tol((model.slope_q12 * low_source + model.offset_q12) / 4096, low_target + 0.5, 0.001);
        checked++;
    }
    ck_assert_int_gt(checked, 2500);
}
END_TEST

static int expected_sample(PentaCrossModel model, int x, int y)
{
    x = av_clip(x, 0, scene.w - 1);
    y = av_clip(y, 0, scene.h - 1);
    /* The block uses its left neighbours only if all of its rows have one. */
    const int source = down_filter(x, y, x == 0 && scene.block.left < scene.h);
    return av_clip(evaluate(model, source), 0, (1 << scene.block.depth) - 1);
}

static int expected_smooth_sample(PentaCrossModel model, int x, int y)
{
    int sum = 8;

    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            sum += (2 - abs(dx)) * (2 - abs(dy)) * expected_sample(model, x + dx, y + dy);
    return sum / 16;
}

START_TEST(prediction_follows_the_line)
{
    PentaSample source[PENTA_MAX_TX_AREA], plain[PENTA_MAX_TX_AREA], smooth[PENTA_MAX_TX_AREA];
    PentaCrossDSP dsp;
    AVLFG random;

    ff_penta_cross_dsp_init(&dsp);
    av_lfg_init(&random, _i);
    for (int i = 0; i < 300; i++) {
        int wrong = 0;

        set_random_scene(&random, _i);
        const PentaCrossModel model = fit(i % 3);
        ff_penta_cross_source(&dsp, source, &scene.block);
        ff_penta_cross_predict(&dsp, plain, source, &scene.block, model, 0);
        ff_penta_cross_predict(&dsp, smooth, source, &scene.block, model, 1);
        for (int y = 0; y < scene.h; y++) {
            for (int x = 0; x < scene.w; x++) {
                wrong += plain[y * scene.w + x] != expected_sample(model, x, y);
                wrong += smooth[y * scene.w + x] != expected_smooth_sample(model, x, y);
            }
        }
        ck_assert_int_eq(wrong, 0);
    }
}
END_TEST

/** A chroma that no line fits: it turns at the middle level, and follows the luma's slope too. */
static int bent_target(int plane, int level, int slope)
{
    return plane ? 700 - level / 4 : 300 + FFABS(level - 512) / 2 + slope / 4;
}

/** The source holds a value only under the block and its lines, and the targets only in the lines. */
static void regress_scene(PentaSample (*dst)[PENTA_MAX_TX_AREA], const PentaSample *second_target)
{
    PentaSample down_filtered[PENTA_MAX_TX_AREA];
    PentaCrossDSP dsp;

    ff_penta_cross_dsp_init(&dsp);
    ff_penta_cross_source(&dsp, down_filtered, &scene.block);
    ff_penta_cross_regress(&dsp, (PentaSample *[]){ dst[0], dst[1] }, down_filtered, &scene.block,
                           (const PentaSample *[]){ scene.target + ORIGIN, second_target + ORIGIN }, STRIDE);
}

static int is_in_lines(int x, int y)
{
    if (y < 0)
        return x >= 0 && x < FFMIN(scene.w, scene.block.top);
    return x < 0 ? y < scene.block.left : x >= scene.w && y < scene.block.right;
}

static int is_in_block(int x, int y)
{
    return x >= 0 && x < scene.w && y >= 0;
}

static int wave(int x, int y)
{
    return 512 + (int)lrint(300 * sin(M_PI * (3 * x + 2 * y) / 16));
}

START_TEST(regression_learns_a_bent_relation_from_any_side)
{
    static PentaSample second[STRIDE * STRIDE], dst[2][PENTA_MAX_TX_AREA];
    const int sides = _i % 7 + 1, shift = _i / 7 * 2;

    set_scene((PentaCrossBlock){ .log2w = 5,
                                 .log2h = 5,
                                 .top = sides & 1 ? 32 : 0,
                                 .left = sides & 2 ? 32 : 0,
                                 .right = sides & 4 ? 32 : 0,
                                 .depth = 10 + shift });
    memset(second, 0xff, sizeof(second));
    for (int y = -4; y < scene.h; y++) {
        for (int x = -4; x < scene.w + 4; x++) {
            const int level = wave(x, y), slope = wave(x + 1, y) - wave(x - 1, y), in_lines = is_in_lines(x, y);

            if (in_lines || is_in_block(x, y))
                set_point(x, y, level << shift, in_lines ? bent_target(0, level, slope) << shift : POISON);
            second[ORIGIN + y * STRIDE + x] = in_lines ? bent_target(1, level, slope) << shift : POISON;
        }
    }
    regress_scene(dst, second);

    /* The bend spans 150 levels and the slope's part 170; edges, which repeat, blur the latter. */
    for (int plane = 0; plane < 2; plane++) {
        int error = 0;

        for (int i = 0; i < 32 * 32; i++) {
            const int x = i % 32, y = i / 32;
            error += abs((dst[plane][i] >> shift) - bent_target(plane, wave(x, y), wave(x + 1, y) - wave(x - 1, y)));
        }
        ck_assert_int_le(error / (32 * 32), plane ? 1 : 16);
    }
}
END_TEST

START_TEST(regression_stays_in_range_for_any_samples)
{
    static PentaSample dst[2][PENTA_MAX_TX_AREA];
    const int depth = 8 + 2 * _i, max = (1 << depth) - 1;
    AVLFG random;

    av_lfg_init(&random, _i);
    for (int n = 0; n < 100; n++) {
        const int top = n & 1 ? 64 : 0, left = n & 2 ? 64 : 0, right = n & 4 ? 12 : 0;
        int highest = 0, lowest = max;

        set_scene((PentaCrossBlock){
            .log2w = 2 + n % 5, .log2h = 2 + n / 5 % 5, .top = top, .left = left, .right = right, .depth = depth });
        for (int y = -4; y < scene.h; y++) {
            for (int x = -4; x < scene.w + 4; x++) {
                const int bit = av_lfg_get(&random) >> 8 & 1;
                /* Lines that barely vary under a target that swings call for the largest taps. */
                set_point(x, y, bit * (n % 3 || is_in_block(x, y) ? max : 1), bit * max);
            }
        }
        regress_scene(dst, scene.target);
        for (int i = 0; i < scene.w * scene.h; i++) {
            highest = FFMAX(highest, dst[0][i]);
            lowest = FFMIN(lowest, dst[0][i]);
        }
        ck_assert_int_le(highest, max);
        ck_assert_mem_eq(dst[0], dst[1], sizeof(PentaSample) * scene.w * scene.h);
        ck_assert(top || left || right || (lowest == highest && lowest == 1 << (depth - 1)));
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("cross_component");
    TCase *tests = tcase_create("prediction");

    tcase_add_test(tests, worked_example);
    tcase_add_test(tests, equal_sources_give_no_slope);
    tcase_add_loop_test(tests, no_neighbours_give_mid_range, 0, 3);
    tcase_add_loop_test(tests, reciprocals_serve_every_distance, 0, 4);
    tcase_add_loop_test(tests, line_joins_the_means_of_the_pairs, 0, 4);
    tcase_add_loop_test(tests, prediction_follows_the_line, 0, 4);
    tcase_add_loop_test(tests, regression_learns_a_bent_relation_from_any_side, 0, 14);
    tcase_add_loop_test(tests, regression_stays_in_range_for_any_samples, 0, 3);
    suite_add_tcase(suite, tests);
    return suite;
}
