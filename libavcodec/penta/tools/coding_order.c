/*
 * Penta: the coding tree (QTBT with ternary splits) and its reversible order (SUCO)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/tools/coding_order.h"

#define BIT(split) (1u << PENTA_SPLIT_##split)
#define ALL_SPLITS ((1u << PENTA_NB_SPLITS) - 1)

/** No side is more than 8 times the other. */
#define MAX_ASPECT_LOG2 3

/** Nodes at least this large state their order. Below, a flag would cost more than it saves. */
#define MIN_ORDER_LOG2 4

/** A child in quarters of its parent: position, and how many halvings each side has had. */
typedef struct Piece {
    uint8_t x, y, shift_w, shift_h;
} Piece;

static const struct {
    int count;
    Piece pieces[4];
} layouts[PENTA_NB_SPLITS] = {
    [PENTA_SPLIT_QUAD] = { 4, { { 0, 0, 1, 1 }, { 2, 0, 1, 1 }, { 0, 2, 1, 1 }, { 2, 2, 1, 1 } } },
    [PENTA_SPLIT_BINARY_H] = { 2, { { 0, 0, 0, 1 }, { 0, 2, 0, 1 } } },
    [PENTA_SPLIT_BINARY_V] = { 2, { { 0, 0, 1, 0 }, { 2, 0, 1, 0 } } },
    [PENTA_SPLIT_TERNARY_H] = { 3, { { 0, 0, 0, 2 }, { 0, 1, 0, 1 }, { 0, 3, 0, 2 } } },
    [PENTA_SPLIT_TERNARY_V] = { 3, { { 0, 0, 2, 0 }, { 1, 0, 1, 0 }, { 3, 0, 2, 0 } } },
};

PentaTreeRules ff_penta_tree_rules(const PentaSequence *seq, const PentaHeader *header)
{
    return (PentaTreeRules){
        .width = seq->format.width,
        .height = seq->format.height,
        .max_depth = header->split_depth,
        .intra = header->type == PENTA_PICTURE_I,
        .shared_tree = header->shared_tree,
        .has_chroma = seq->nb_planes > 1,
        .reversible = penta_has_tool(seq, PENTA_TOOL_REVERSE_ORDER),
    };
}

PentaNode ff_penta_root_node(const PentaTreeRules *rules, int col, int row)
{
    return (PentaNode){
        .rect = { col * PENTA_CTU_SIZE, row * PENTA_CTU_SIZE, PENTA_CTU_LOG2, PENTA_CTU_LOG2 },
        .tree = rules->has_chroma ? PENTA_TREE_BOTH : PENTA_TREE_LUMA,
    };
}

/** The splits across one side, as horizontal ones. inside is how much of that side is in the picture. */
static unsigned splits_across(int log2_side, int log2_other, int log2_min, int inside, int depth_left)
{
    const int smallest = FFMAX(log2_min, log2_other - MAX_ASPECT_LOG2);
    const int trims = inside <= 1 << (log2_side - 1);
    unsigned splits = 0;

    if (log2_side - 1 >= smallest && (depth_left || trims))
        splits |= BIT(BINARY_H);
    if (log2_side - 2 >= smallest && depth_left && inside >= 1 << log2_side)
        splits |= BIT(TERNARY_H);
    return splits;
}

unsigned ff_penta_allowed_splits(const PentaTreeRules *rules, const PentaNode *node)
{
    const PentaRect rect = node->rect;
    const int log2_min = node->tree == PENTA_TREE_CHROMA ? 3 : 2;
    const int depth_left = node->depth < rules->max_depth;
    unsigned splits = BIT(NONE);

    if (rect.log2w == PENTA_CTU_LOG2)
        return rules->intra ? BIT(QUAD) : BIT(NONE) | BIT(QUAD);
    if (rect.log2w > log2_min)
        splits |= BIT(QUAD);
    splits |= splits_across(rect.log2h, rect.log2w, log2_min, rules->height - rect.y, depth_left);
    splits |= splits_across(rect.log2w, rect.log2h, log2_min, rules->width - rect.x, depth_left) << 1;
    return splits & ~node->banned;
}

int ff_penta_split_states_order(const PentaTreeRules *rules, const PentaNode *node, int split)
{
    const PentaRect rect = node->rect;

    return rules->reversible && (split == PENTA_SPLIT_QUAD || penta_split_is_vertical(split)) &&
           FFMIN(rect.log2w, rect.log2h) >= MIN_ORDER_LOG2 && rect.x + penta_width(rect) / 2 < rules->width;
}

static int place_children(const PentaTreeRules *rules, PentaNode *children, const PentaNode *node, int split,
                          int reversed)
{
    const PentaRect rect = node->rect;
    int count = 0;

    for (int i = 0; i < layouts[split].count; i++) {
        const Piece piece = layouts[split].pieces[i];
        const int x = reversed ? 4 - piece.x - (4 >> piece.shift_w) : piece.x;
        const PentaRect child = { rect.x + (x << rect.log2w) / 4, rect.y + (piece.y << rect.log2h) / 4,
                                  rect.log2w - piece.shift_w, rect.log2h - piece.shift_h };

        if (child.x < rules->width && child.y < rules->height)
            children[count++] = (PentaNode){ child, node->tree, .reversed = reversed, .small = node->small };
    }
    for (int i = 0; split != PENTA_SPLIT_QUAD && i < count; i++) {
        children[i].depth = node->depth + (count > 1);
        children[i].banned = BIT(QUAD);
    }
    /* Halving the middle of a ternary split gives what two rounds of binary splits give. */
    if (penta_split_is_ternary(split))
        children[1].banned |= split == PENTA_SPLIT_TERNARY_H ? BIT(BINARY_H) : BIT(BINARY_V);
    return count;
}

static int separate_trees(PentaNode *children, int count)
{
    for (ptrdiff_t i = count - 1; i >= 0; i--) {
        children[2 * i + 1] = children[2 * i] = children[i];
        children[2 * i].tree = PENTA_TREE_LUMA;
        children[2 * i + 1].tree = PENTA_TREE_CHROMA;
    }
    return 2 * count;
}

int ff_penta_split_node(const PentaTreeRules *rules, PentaNode children[PENTA_MAX_CHILDREN], const PentaNode *node,
                        int split)
{
    int count = place_children(rules, children, node, split & PENTA_SPLIT_MASK, !!(split & PENTA_SPLIT_REVERSED));

    if (rules->intra && !rules->shared_tree && node->tree == PENTA_TREE_BOTH)
        return separate_trees(children, count);
    if (FFMIN(children[0].rect.log2w, children[0].rect.log2h) > 2)
        return count;

    for (int i = 0; i < count; i++) {
        children[i].tree = PENTA_TREE_LUMA;
        children[i].small = 1;
    }
    if (node->tree == PENTA_TREE_BOTH)
        children[count++] = (PentaNode){ node->rect, PENTA_TREE_CHROMA, .banned = ALL_SPLITS & ~BIT(NONE), .small = 1 };
    return count;
}

void ff_penta_ban_repeated_grid(const PentaTreeRules *rules, PentaNode *child, const PentaNode *parent, int split,
                                const int *earlier_splits, int nb_earlier)
{
    split &= PENTA_SPLIT_MASK;
    if (split == PENTA_SPLIT_QUAD || nb_earlier != layouts[split].count - 1)
        return;

    const int inner = earlier_splits[0] & PENTA_SPLIT_MASK;
    if (inner != (earlier_splits[nb_earlier - 1] & PENTA_SPLIT_MASK))
        return;

    /* Children that are all cut across alike make a grid, which is spelt as a quad split, or else rows first. */
    const unsigned allowed = ff_penta_allowed_splits(rules, parent);
    const int is_quad = !penta_split_is_ternary(split) && inner == (split ^ 1) && allowed & BIT(QUAD);
    const int has_rows_first =
        penta_split_is_vertical(split) && (1u << inner & allowed & (BIT(BINARY_H) | BIT(TERNARY_H)));
    if (is_quad || has_rows_first)
        child->banned |= 1u << inner;
}
