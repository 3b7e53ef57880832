/*
 * Penta: early termination: which splits of a node, and which stages of a block's search, to try
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_PRUNE_POLICY_H
#define AVCODEC_PENTA_ENC_SEARCH_PRUNE_POLICY_H

#include "libavcodec/penta/enc/search/prune/network.h"

typedef struct PentaSplitPolicy {
    const PentaCtuContext *ctu;
    const PentaNode *node;
    unsigned untried; ///< a bit for each enum PentaSplit
    int retried_order;
    double unsplit_cost; ///< PENTA_NO_COST if the node must be split
    double best_cost;
    int best_split; ///< with its order
    PentaInference inference;
} PentaSplitPolicy;

/** The node is to be tried unsplit first, if untried has that bit. */
void ff_penta_policy_start(PentaSplitPolicy *policy, const PentaCtuContext *ctu, const PentaNode *node);

/** The node has been tried unsplit. An inter choice is not yet reconstructed. */
void ff_penta_policy_note_block(PentaSplitPolicy *policy, const PentaCurrentBlock *cur, const PentaChoice *choice);

/** The cost at which a split may give up, if the node as a whole is of no use beyond bound. */
double ff_penta_policy_limit(const PentaSplitPolicy *policy, double bound);

/** A split has been tried. If it gave up, its cost is PENTA_NO_COST. Returns whether it is the best. */
int ff_penta_policy_note_split(PentaSplitPolicy *policy, int split, double cost);

/** The next split to try, with its order, or PENTA_SPLIT_NONE when there are no more. */
int ff_penta_policy_next(PentaSplitPolicy *policy);

/** A bit for each enum PentaStage that promises to pay on a block whose merge candidates have been tried. */
unsigned ff_penta_policy_stages(const PentaCurrentBlock *cur, const PentaChoice *best);

#endif /* AVCODEC_PENTA_ENC_SEARCH_PRUNE_POLICY_H */
