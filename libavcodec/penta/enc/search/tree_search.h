/*
 * Penta: partitioning: the choice of quad, binary and ternary splits (QTMT)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TREE_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_TREE_SEARCH_H

#include "libavcodec/penta/enc/search/block_search.h"

/** The picture's state under a node, put aside while other splits are tried. */
typedef struct PentaSnapshot {
    PentaHistory history;
    uint8_t *bytes;
} PentaSnapshot;

typedef struct PentaTreeSearch {
    const PentaCtuContext *ctu;
    PentaBlockSearch *blocks;
    PentaCodeList stack; ///< the decisions so far, then those of the splits being tried
    PentaChoice unsplit[PENTA_MAX_TREE_DEPTH];
    PentaSnapshot snapshots[PENTA_MAX_TREE_DEPTH];
} PentaTreeSearch;

/** tree starts zeroed, and needs ff_penta_tree_search_uninit() even after a failure. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_tree_search_init(PentaTreeSearch *tree, PentaBlockSearch *blocks);
void ff_penta_tree_search_uninit(PentaTreeSearch *tree);

/** Decide a CTU, and leave the result in the picture and on the stack. */
void ff_penta_search_tree(PentaTreeSearch *tree, const PentaNode *root);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TREE_SEARCH_H */
