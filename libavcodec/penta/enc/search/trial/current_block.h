/*
 * Penta: the block whose modes are being tried
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_CURRENT_BLOCK_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_CURRENT_BLOCK_H

#include <string.h>

#include "libavcodec/penta/enc/search/trial/ctu_context.h"

typedef struct PentaCurrentBlock {
    /* Set by the search of the tree. Costs are at the picture's lambda. */
    const PentaCtuContext *ctu;
    const PentaNode *node;
    PentaSurroundings around;
    const PentaBlock *earlier; ///< the end of the CTU's blocks that come before this one
    double bound;              ///< beyond which the split that made this node has lost
    double parent_share;       ///< of the parent's cost unsplit, by area; 0 if there is none
    float parent_gain;         ///< the part of that cost which an earlier split saves

    /* Set by ff_penta_current_block_init(). */
    PentaRect rect;
    int sides;
    int qp;
    double lambda_q8; ///< for 1/256 of a bit
    float root_lambda_q8;
    double weight;
    const PentaSample *source[PENTA_MAX_PLANES];
    ptrdiff_t stride[PENTA_MAX_PLANES];
    PentaRect area[PENTA_MAX_PLANES];
    int visible_w, visible_h; ///< in luma
    float best_estimate;      ///< of any inter, copy or palette prediction so far
} PentaCurrentBlock;

/** Find the block's source samples, QP and lambda. */
void ff_penta_current_block_init(PentaCurrentBlock *cur);

/** Its syntax, in one mode and with nothing else decided. */
static inline PentaBlock penta_blank_block(const PentaCurrentBlock *cur, int mode)
{
    PentaBlock block;

    memset(&block, 0, sizeof(block));
    block.rect = cur->rect;
    block.tree = cur->node->tree;
    block.mode = mode;
    block.qp = (int8_t)cur->qp;
    return block;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_CURRENT_BLOCK_H */
