/*
 * Penta: tests of the coding tree and its order
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/tools/coding_order.h"
#include "tests/support/channel.h"
#include "tests/support/expect.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define MAX_SIZE  (3 * PENTA_CTU_SIZE)
#define MAX_CELLS (MAX_SIZE / 4)

static const PentaTreeRules roomy_rules = {
    .width = MAX_SIZE, .height = MAX_SIZE, .max_depth = PENTA_MAX_SPLIT_DEPTH, .has_chroma = 1, .reversible = 1
};

static const PentaNode square = { .rect = { 64, 128, 6, 6 }, .tree = PENTA_TREE_BOTH };

/** The widths of each split's columns and the heights of its rows, in quarters, ending in 0. */
static const struct {
    int columns[4], rows[4];
} grids[PENTA_NB_SPLITS] = {
    [PENTA_SPLIT_QUAD] = { { 2, 2 }, { 2, 2 } },      [PENTA_SPLIT_BINARY_H] = { { 4 }, { 2, 2 } },
    [PENTA_SPLIT_BINARY_V] = { { 2, 2 }, { 4 } },     [PENTA_SPLIT_TERNARY_H] = { { 4 }, { 1, 2, 1 } },
    [PENTA_SPLIT_TERNARY_V] = { { 1, 2, 1 }, { 4 } },
};

static int is_allowed(const PentaTreeRules *rules, const PentaNode *node, int split)
{
    return (int)(ff_penta_allowed_splits(rules, node) >> split & 1);
}

static void check_children(const PentaNode *node, int split, int reversed)
{
    const PentaRect rect = node->rect;
    const int unit_x = penta_width(rect) / 4, unit_y = penta_height(rect) / 4;
    PentaNode children[PENTA_MAX_CHILDREN];
    const int count = ff_penta_split_node(&roomy_rules, children, node, split | reversed * PENTA_SPLIT_REVERSED);
    const PentaNode *child = children;
    int y = 0;

    for (const int *h = grids[split].rows; *h; y += *h++) {
        int x = 0;

        for (const int *w = grids[split].columns; *w; x += *w++, child++) {
            ck_assert_int_eq(child->rect.x, rect.x + unit_x * (reversed ? 4 - x - *w : x));
            ck_assert_int_eq(child->rect.y, rect.y + unit_y * y);
            ck_assert_int_eq(penta_width(child->rect), unit_x * *w);
            ck_assert_int_eq(penta_height(child->rect), unit_y * *h);
            ck_assert_int_eq(child->reversed, reversed);
        }
    }
    ck_assert_int_eq(count, child - children);
}

START_TEST(children_tile_their_parent_in_either_order)
{
    ck_assert(is_allowed(&roomy_rules, &square, _i));
    for (int i = 0; i < 8; i++) {
        PentaNode node = square;

        node.rect.log2w -= i >> 1 & 1;
        node.rect.log2h -= i >> 2;
        check_children(&node, _i, i & 1);
    }
}
END_TEST

START_TEST(only_children_side_by_side_have_an_order)
{
    PentaTreeRules rules = roomy_rules;

    ck_assert_int_eq(!!ff_penta_split_states_order(&rules, &square, _i), grids[_i].columns[1] > 0);
    rules.reversible = 0;
    ck_assert(!ff_penta_split_states_order(&rules, &square, _i));
}
END_TEST

static int count_ways(const PentaNode *node, int log2w, int log2h);

/** The sequences of allowed splits, starting with this one, that cut a node into blocks of one size. */
static int count_ways_by(const PentaNode *node, int split, int log2w, int log2h)
{
    PentaNode children[PENTA_MAX_CHILDREN];
    int total = 0;

    if (node->rect.log2w < log2w || node->rect.log2h < log2h || !is_allowed(&roomy_rules, node, split))
        return 0;
    if (split == PENTA_SPLIT_NONE)
        return node->rect.log2w == log2w && node->rect.log2h == log2h;

    const int count = ff_penta_split_node(&roomy_rules, children, node, split);
    for (int first = 0; first < PENTA_NB_SPLITS; first++) {
        PentaNode second = children[1];
        int ways = count_ways_by(&children[0], first, log2w, log2h);

        ff_penta_ban_repeated_grid(&roomy_rules, &second, node, split, &first, 1);
        for (int i = 1; i < count && ways; i++)
            ways *= count_ways(i == 1 ? &second : &children[i], log2w, log2h);
        total += ways;
    }
    return total;
}

static int count_ways(const PentaNode *node, int log2w, int log2h)
{
    int total = 0;

    for (int split = 0; split < PENTA_NB_SPLITS; split++)
        total += count_ways_by(node, split, log2w, log2h);
    return total;
}

START_TEST(quarters_and_strips_have_one_spelling)
{
    const PentaNode node = { .rect = { 0, 0, _i, _i }, .tree = PENTA_TREE_BOTH };

    ck_assert_int_eq(count_ways(&node, _i - 1, _i - 1), 1);
    ck_assert_int_eq(count_ways(&node, _i - 2, _i), 1);
    ck_assert_int_eq(count_ways(&node, _i, _i - 2), 1);

    const PentaNode half = { .rect = node.rect, .tree = node.tree, .depth = 1, .banned = 1 << PENTA_SPLIT_QUAD };
    ck_assert_int_eq(count_ways(&half, _i - 1, _i - 1), 1);
}
END_TEST

START_TEST(a_ban_takes_only_the_repeat)
{
    const int split = _i & 1 ? PENTA_SPLIT_BINARY_V : PENTA_SPLIT_BINARY_H;
    const int across = _i & 1 ? PENTA_SPLIT_BINARY_H : PENTA_SPLIT_BINARY_V;
    const int order = _i & 2 ? PENTA_SPLIT_REVERSED : 0;

    for (int first = 0; first < PENTA_NB_SPLITS; first++) {
        PentaNode children[PENTA_MAX_CHILDREN];

        ff_penta_split_node(&roomy_rules, children, &square, split | order);
        const unsigned before = ff_penta_allowed_splits(&roomy_rules, &children[1]);
        ff_penta_ban_repeated_grid(&roomy_rules, &children[1], &square, split | order, &(int){ first | order }, 1);
        ck_assert_uint_eq(
            before ^ ff_penta_allowed_splits(&roomy_rules, &children[1]),
            first == across || (across == PENTA_SPLIT_BINARY_H && first == PENTA_SPLIT_TERNARY_H) ? 1u << first : 0);
    }
}
END_TEST

START_TEST(a_grid_of_three_columns_is_spelt_rows_first)
{
    const int split = _i ? PENTA_SPLIT_TERNARY_V : PENTA_SPLIT_TERNARY_H;

    for (int i = 0; i < PENTA_NB_SPLITS * PENTA_NB_SPLITS; i++) {
        const int earlier[2] = { i / PENTA_NB_SPLITS, i % PENTA_NB_SPLITS };
        const int is_across = earlier[0] == PENTA_SPLIT_BINARY_H || earlier[0] == PENTA_SPLIT_TERNARY_H;
        PentaNode children[PENTA_MAX_CHILDREN];

        ff_penta_split_node(&roomy_rules, children, &square, split);
        const unsigned before = ff_penta_allowed_splits(&roomy_rules, &children[2]);
        ff_penta_ban_repeated_grid(&roomy_rules, &children[2], &square, split, earlier, 2);
        ck_assert_uint_eq(before ^ ff_penta_allowed_splits(&roomy_rules, &children[2]),
                          _i && is_across && earlier[0] == earlier[1] ? 1u << earlier[0] : 0);
    }
}
END_TEST

/** A picture of random trees. The same seed makes the same choices for a writer and a reader. */
typedef struct Walk {
    PentaTreeRules rules;
    PentaCoder *coder;
    AVLFG lfg;
    PentaDecoded decoded;
    uint8_t covered[MAX_CELLS][MAX_CELLS]; ///< enum PentaTree
    unsigned seen_sides;
} Walk;

static int has_luma(const Walk *walk, int x, int y)
{
    return x >= 0 && y >= 0 && x < walk->rules.width && y < walk->rules.height &&
           walk->covered[y / 4][x / 4] & PENTA_TREE_LUMA;
}

static void check_position(const Walk *walk, int x, int y)
{
    EXPECT(penta_is_decoded(&walk->decoded, x, y) == has_luma(walk, x, y), "wrong about (%d, %d)", x, y);
    EXPECT(penta_is_decoded_near(&walk->decoded, x, y) == has_luma(walk, x, y), "wrong about (%d, %d) nearby", x, y);
}

static void check_neighbours(Walk *walk, PentaRect rect)
{
    const int w = penta_width(rect), h = penta_height(rect);
    const int sides =
        has_luma(walk, rect.x - 1, rect.y) * PENTA_SIDE_LEFT | has_luma(walk, rect.x + w, rect.y) * PENTA_SIDE_RIGHT;

    EXPECT(penta_decoded_sides(&walk->decoded, rect) == sides, "the sides of (%d, %d) are %d", rect.x, rect.y, sides);
    walk->seen_sides |= 1u << sides;
    for (int i = -1; i < w + FFMIN(h, PENTA_MAX_TX_SIZE); i += 4) {
        check_position(walk, rect.x + i, rect.y - 1);
        check_position(walk, rect.x - 1, rect.y + i);
        check_position(walk, rect.x + w, rect.y + i);
    }
}

static void visit_block(Walk *walk, const PentaNode *node)
{
    const PentaRect rect = node->rect;
    const int smallest = node->tree & PENTA_TREE_CHROMA ? 3 : 2;

    EXPECT(FFMIN(rect.log2w, rect.log2h) >= smallest, "a block of %dx%d", penta_width(rect), penta_height(rect));
    if (node->tree & PENTA_TREE_LUMA) {
        const PentaDecoded before = walk->decoded;

        check_neighbours(walk, rect);
        penta_decoded_add(&walk->decoded, rect);
        penta_decoded_remove(&walk->decoded, rect);
        EXPECT(!memcmp(before.rows, walk->decoded.rows, sizeof(before.rows)), "a removed block leaves a trace");
        penta_decoded_add(&walk->decoded, rect);
    }
    for (int y = rect.y; y < FFMIN(rect.y + penta_height(rect), walk->rules.height); y += 4) {
        for (int x = rect.x; x < FFMIN(rect.x + penta_width(rect), walk->rules.width); x += 4) {
            EXPECT(!(walk->covered[y / 4][x / 4] & node->tree), "(%d, %d) is coded twice", x, y);
            walk->covered[y / 4][x / 4] |= node->tree;
        }
    }
}

static int choose_split(Walk *walk, const PentaNode *node)
{
    int split;

    EXPECT(ff_penta_allowed_splits(&walk->rules, node), "a node has no choice");
    do
        split = penta_test_pick(&walk->lfg, 0, PENTA_NB_SPLITS - 1);
    while (!is_allowed(&walk->rules, node, split));
    if (split == PENTA_SPLIT_NONE)
        return split;

    const int stated = ff_penta_split_states_order(&walk->rules, node, split);
    return split | (stated ? penta_test_pick(&walk->lfg, 0, 1) : node->reversed) * PENTA_SPLIT_REVERSED;
}

static int visit_node(Walk *walk, const PentaNode *node)
{
    const int split = choose_split(walk, node), given = walk->coder->mode == PENTA_CODER_READ ? 0 : split;
    const int coded = ff_penta_code_split(walk->coder, &walk->rules, node, &(PentaSurroundings){ 0 }, given);
    PentaNode children[PENTA_MAX_CHILDREN];

    EXPECT(coded == split, "split %d was coded as %d", split, coded);
    EXPECT(node->rect.x < walk->rules.width && node->rect.y < walk->rules.height, "a node lies outside the picture");
    if (split == PENTA_SPLIT_NONE) {
        visit_block(walk, node);
        return split;
    }

    const int count = ff_penta_split_node(&walk->rules, children, node, split);
    int chosen[PENTA_MAX_CHILDREN];
    for (int i = 0; i < count; i++) {
        ff_penta_ban_repeated_grid(&walk->rules, &children[i], node, split, chosen, i);
        chosen[i] = visit_node(walk, &children[i]);
    }
    return split;
}

/** Returns a bit for each combination of sides that a block had. */
static unsigned walk_picture(const PentaTreeRules *rules, PentaCoder *coder, unsigned seed)
{
    const PentaFormat format = { .width = rules->width, .height = rules->height };
    Walk walk = { .rules = *rules, .coder = coder };

    av_lfg_init(&walk.lfg, seed);
    for (int row = 0; row * PENTA_CTU_SIZE < rules->height; row++) {
        for (int col = 0; col * PENTA_CTU_SIZE < rules->width; col++) {
            const PentaNode root = ff_penta_root_node(rules, col, row);

            penta_decoded_start(&walk.decoded, &format, col, row);
            visit_node(&walk, &root);
        }
    }
    for (int y = 0; y < rules->height / 4; y++)
        for (int x = 0; x < rules->width / 4; x++)
            EXPECT(walk.covered[y][x] == (rules->has_chroma ? PENTA_TREE_BOTH : PENTA_TREE_LUMA),
                   "cell (%d, %d) is left out", x, y);
    return walk.seen_sides;
}

START_TEST(any_tree_covers_the_picture_knows_its_neighbours_and_reads_back)
{
    PentaTreeRules rules = { .intra = _i & 1, .has_chroma = _i >> 1 & 1, .reversible = _i >> 2 };
    unsigned seen_sides = 0;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int trial = 0; trial < 200; trial++) {
        PentaTestChannel channel;

        rules.width = 8 * penta_test_pick(&lfg, 1, MAX_SIZE / 8);
        rules.height = 8 * penta_test_pick(&lfg, 1, MAX_SIZE / 8);
        rules.max_depth = trial % (PENTA_MAX_SPLIT_DEPTH + 1);
        penta_test_write(&channel, penta_test_contexts());
        seen_sides |= walk_picture(&rules, &channel.coder, trial);
        penta_test_read(&channel);
        walk_picture(&rules, &channel.coder, trial);
        penta_test_close(&channel);
    }
    ck_assert_uint_eq(seen_sides, rules.reversible ? 15 : 1 | 1 << PENTA_SIDE_LEFT);
}
END_TEST

START_TEST(an_overhang_can_be_trimmed_at_any_depth)
{
    const int split = _i ? PENTA_SPLIT_BINARY_V : PENTA_SPLIT_BINARY_H;
    const PentaTreeRules rules = { .width = _i ? 16 : 64, .height = _i ? 64 : 16, .has_chroma = 1, .reversible = 1 };
    PentaNode node = { .rect = { 0, 0, 6, 6 }, .tree = PENTA_TREE_BOTH }, children[PENTA_MAX_CHILDREN];

    for (int i = 0; i < 2; i++) {
        ck_assert(is_allowed(&rules, &node, split) && !ff_penta_split_states_order(&rules, &node, split));
        ck_assert_int_eq(ff_penta_split_node(&rules, children, &node, split | i * PENTA_SPLIT_REVERSED), 1);
        node = children[0];
    }
    ck_assert(penta_width(node.rect) == rules.width && penta_height(node.rect) == rules.height);
    ck_assert_uint_eq(ff_penta_allowed_splits(&rules, &node), 1u << PENTA_SPLIT_NONE);
}
END_TEST

START_TEST(contexts_see_the_decoded_sides_alone)
{
    static PentaCell cells[MAX_CELLS * MAX_CELLS];
    const PentaFrame frame = { .cell_stride = MAX_CELLS, .cells = { cells } };
    const PentaNode node = { .rect = { 16, 0, 4, 4 }, .tree = PENTA_TREE_BOTH };
    PentaDecoded decoded;

    for (int i = 0; i < MAX_CELLS * MAX_CELLS; i++)
        cells[i].flags = i % MAX_CELLS < node.rect.x / 4 ? PENTA_CELL_INTRA : PENTA_CELL_SKIP;
    penta_decoded_start(&decoded, &(PentaFormat){ .width = MAX_SIZE, .height = MAX_SIZE }, 0, 0);
    if (_i & PENTA_SIDE_LEFT)
        penta_decoded_add(&decoded, (PentaRect){ 0, 0, 4, 4 });
    if (_i & PENTA_SIDE_RIGHT)
        penta_decoded_add(&decoded, (PentaRect){ 32, 0, 4, 4 });

    const PentaSurroundings around = ff_penta_surroundings(&frame, &decoded, &node);
    ck_assert_int_eq(around.nb_intra, !!(_i & PENTA_SIDE_LEFT));
    ck_assert_int_eq(around.nb_skip, !!(_i & PENTA_SIDE_RIGHT));
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("coding_order");
    TCase *tree = tcase_create("tree"), *order = tcase_create("order");

    tcase_add_loop_test(tree, children_tile_their_parent_in_either_order, PENTA_SPLIT_QUAD, PENTA_NB_SPLITS);
    tcase_add_loop_test(tree, quarters_and_strips_have_one_spelling, 5, 7);
    tcase_add_loop_test(tree, a_ban_takes_only_the_repeat, 0, 4);
    tcase_add_loop_test(tree, a_grid_of_three_columns_is_spelt_rows_first, 0, 2);
    tcase_add_loop_test(tree, an_overhang_can_be_trimmed_at_any_depth, 0, 2);
    tcase_add_loop_test(order, only_children_side_by_side_have_an_order, PENTA_SPLIT_QUAD, PENTA_NB_SPLITS);
    tcase_add_loop_test(order, any_tree_covers_the_picture_knows_its_neighbours_and_reads_back, 0, 8);
    tcase_add_loop_test(order, contexts_see_the_decoded_sides_alone, 0, PENTA_SIDE_BOTH + 1);
    suite_add_tcase(suite, tree);
    suite_add_tcase(suite, order);
    return suite;
}
