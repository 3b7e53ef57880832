/*
 * Penta: which splits of a node are worth trying
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SPLIT_POLICY_H
#define AVCODEC_PENTA_ENC_SPLIT_POLICY_H

#include "libavcodec/penta/enc/search.h"

typedef struct PentaSplitPolicy {
    const PentaSearch *search;
    const PentaNode *node;
    const PentaSurroundings *around;
    unsigned untried; ///< a bit for each enum PentaSplit
    int retried_order;
    double costs[PENTA_NB_SPLITS]; ///< of those tried; a split that gave up costs at least this
    double best_cost;
    int best_split; ///< with its order
} PentaSplitPolicy;

/** The node is to be tried unsplit first, if untried has that bit. */
void ff_penta_policy_start(PentaSplitPolicy *policy, const PentaSearch *search, const PentaNode *node,
                           const PentaSurroundings *around);

void ff_penta_policy_note_block(PentaSplitPolicy *policy, const PentaChoice *block, double cost);

void ff_penta_policy_note_split(PentaSplitPolicy *policy, int split, double cost, int is_best);

/** The next split to try, with its order, or PENTA_SPLIT_NONE when there are no more. */
int ff_penta_policy_next(PentaSplitPolicy *policy);

#endif /* AVCODEC_PENTA_ENC_SPLIT_POLICY_H */
