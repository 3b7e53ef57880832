/*
 * Penta: the coding tree (QTBT with ternary splits) and its reversible order (SUCO)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_CODING_ORDER_H
#define AVCODEC_PENTA_TOOLS_CODING_ORDER_H

#include "libavcodec/penta/core/block.h"

/** A vertical split puts its children side by side. */
enum PentaSplit {
    PENTA_SPLIT_NONE,
    PENTA_SPLIT_QUAD,
    PENTA_SPLIT_BINARY_H,
    PENTA_SPLIT_BINARY_V,
    PENTA_SPLIT_TERNARY_H,
    PENTA_SPLIT_TERNARY_V,
    PENTA_NB_SPLITS
};

/** Added to a split whose side-by-side children, and theirs unless they say otherwise, go from right to left. */
#define PENTA_SPLIT_REVERSED 8
#define PENTA_SPLIT_MASK     7

typedef struct PentaTreeRules {
    int width, height; ///< of the coded area
    int max_depth;     ///< of binary and ternary splits
    int intra;         ///< the picture is a keyframe
    int shared_tree;   ///< and yet chroma has no tree of its own
    int has_chroma;
    int reversible;
} PentaTreeRules;

/** A node may overhang the picture; its top left sample is always inside. */
typedef struct PentaNode {
    PentaRect rect;
    uint8_t tree;     ///< enum PentaTree
    uint8_t depth;    ///< binary and ternary splits above it, not counting those that only trim an overhang
    uint8_t banned;   ///< a bit for each split that would repeat what another gives
    uint8_t reversed; ///< the order that it inherits
    uint8_t small;    ///< under a split that made a side of 4, which may leave the grid of 8: intra only
} PentaNode;

PentaTreeRules ff_penta_tree_rules(const PentaSequence *seq, const PentaHeader *header);

PentaNode ff_penta_root_node(const PentaTreeRules *rules, int col, int row);

/** A bit for each enum PentaSplit that the node may take; never none. */
unsigned ff_penta_allowed_splits(const PentaTreeRules *rules, const PentaNode *node);

/** Whether this split of the node states its order; otherwise it inherits the node's. */
int ff_penta_split_states_order(const PentaTreeRules *rules, const PentaNode *node, int split);

#define PENTA_MAX_CHILDREN 8

/**
 * The children that lie in the picture, in coding order.
 *
 * In a keyframe each quarter of a CTU comes twice, as a luma tree and then a chroma tree. Elsewhere, a split that makes
 * a side of 4 splits luma alone, and the node's chroma follows as one more child that cannot split.
 *
 * @param split enum PentaSplit, with PENTA_SPLIT_REVERSED if its order is, whether stated or inherited
 */
int ff_penta_split_node(const PentaTreeRules *rules, PentaNode children[PENTA_MAX_CHILDREN], const PentaNode *node,
                        int split);

/** Before each child chooses: given its earlier siblings' splits, ban the one that would repeat another spelling. */
void ff_penta_ban_repeated_grid(const PentaTreeRules *rules, PentaNode *child, const PentaNode *parent, int split,
                                const int *earlier_splits, int nb_earlier);

static inline int penta_split_is_vertical(int split)
{
    return split == PENTA_SPLIT_BINARY_V || split == PENTA_SPLIT_TERNARY_V;
}

static inline int penta_split_is_ternary(int split)
{
    return split >= PENTA_SPLIT_TERNARY_H;
}

#endif /* AVCODEC_PENTA_TOOLS_CODING_ORDER_H */
