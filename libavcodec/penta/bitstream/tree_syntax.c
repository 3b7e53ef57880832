/*
 * Penta: the syntax of splits
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/block_syntax.h"

#define BIT(split) (1u << PENTA_SPLIT_##split)

static void count_cell(PentaSurroundings *around, PentaCell cell)
{
    around->nb_intra += around->nb_intra < 2 && cell.flags & PENTA_CELL_INTRA;
    around->nb_skip += around->nb_skip < 2 && cell.flags & PENTA_CELL_SKIP;
    around->nb_multi += around->nb_multi < 2 && cell.flags & PENTA_CELL_MULTI;
    around->nb_affine += around->nb_affine < 2 && cell.flags & PENTA_CELL_AFFINE;
    around->nb_explicit += around->nb_explicit < 2 && cell.flags & PENTA_CELL_EXPLICIT;
}

PentaSurroundings ff_penta_surroundings(const PentaFrame *frame, const PentaDecoded *decoded, const PentaNode *node)
{
    const PentaRect rect = node->rect;
    const int own_tree = node->tree == PENTA_TREE_CHROMA && !node->small;
    const PentaCell *cells = frame->cells[own_tree] + penta_cell_index(frame, rect.x, rect.y);
    const int sides = penta_decoded_sides(decoded, rect);
    PentaSurroundings around = { 0 };

    if (rect.y) {
        count_cell(&around, cells[-frame->cell_stride]);
        around.narrower = (cells[-frame->cell_stride].size & 15) < rect.log2w;
    }
    for (int side = 0; side < 2; side++) {
        if (sides >> side & 1) {
            const PentaCell cell = cells[side ? penta_width(rect) / 4 : -1];
            count_cell(&around, cell);
            around.shorter |= cell.size >> 4 < rect.log2h;
        }
    }
    return around;
}

/** A bin that is sent only if both answers are allowed. */
static int code_choice(PentaCoder *coder, int context, unsigned if_set, unsigned if_clear, int value)
{
    return if_set && if_clear ? penta_code_bin(coder, context, value) : !!if_set;
}

static int code_split_kind(PentaCoder *coder, unsigned allowed, const PentaNode *node, const PentaSurroundings *around,
                           int split)
{
    const int chroma = node->tree == PENTA_TREE_CHROMA, smaller = around->narrower + around->shorter;
    const int log2w = node->rect.log2w, log2h = node->rect.log2h;
    const int size = FFMIN(log2w + log2h, 13) - 5 - (log2w + log2h > 11);
    const unsigned vertical_splits = allowed & (BIT(BINARY_V) | BIT(TERNARY_V));
    const unsigned horizontal_splits = allowed & (BIT(BINARY_H) | BIT(TERNARY_H));

    if (!code_choice(coder, PENTA_CTX_SPLIT + (8 * chroma + size) * 3 + smaller, allowed & ~BIT(NONE),
                     allowed & BIT(NONE), split))
        return PENTA_SPLIT_NONE;
    if (code_choice(coder, PENTA_CTX_SPLIT_QUAD + (4 * chroma + log2w - 3) * 3 + smaller, allowed & BIT(QUAD),
                    vertical_splits | horizontal_splits, split == PENTA_SPLIT_QUAD))
        return PENTA_SPLIT_QUAD;

    const int shape = (log2w >= log2h) + (log2w > log2h);
    const int vertical =
        code_choice(coder, PENTA_CTX_SPLIT_VERTICAL + 3 * shape + 1 + around->narrower - around->shorter,
                    vertical_splits, horizontal_splits, penta_split_is_vertical(split));
    const int ternary = code_choice(
        coder, PENTA_CTX_SPLIT_TERNARY + 4 * vertical + 2 * !!node->depth + ((vertical ? log2w : log2h) > 4),
        allowed & BIT(TERNARY_H) << vertical, allowed & BIT(BINARY_H) << vertical, penta_split_is_ternary(split));

    return PENTA_SPLIT_BINARY_H + vertical + 2 * ternary;
}

int ff_penta_code_split(PentaCoder *coder, const PentaTreeRules *rules, const PentaNode *node,
                        const PentaSurroundings *around, int split)
{
    const int kind =
        code_split_kind(coder, ff_penta_allowed_splits(rules, node), node, around, split & PENTA_SPLIT_MASK);
    int reversed = node->reversed;

    if (kind == PENTA_SPLIT_NONE)
        return kind;
    if (ff_penta_split_states_order(rules, node, kind))
        reversed = penta_code_bin(coder, PENTA_CTX_REVERSE + 4 * reversed + node->rect.log2w - 4,
                                  split & PENTA_SPLIT_REVERSED);
    return kind | reversed * PENTA_SPLIT_REVERSED;
}
