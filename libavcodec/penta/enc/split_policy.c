/*
 * Penta: which splits of a node are worth trying
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/split_policy.h"

#define BIT(split) (1u << PENTA_SPLIT_##split)

#define REVERSE_THRESHOLD 0.3f

void ff_penta_policy_start(PentaSplitPolicy *policy, const PentaSearch *search, const PentaNode *node,
                           const PentaSurroundings *around)
{
    *policy = (PentaSplitPolicy){ search, node, around, ff_penta_allowed_splits(&search->rules, node),
                                  .best_cost = PENTA_NO_COST };
    if (search->frame->seq->lossless && node->rect.log2w == PENTA_MAX_TX_LOG2 && policy->untried & BIT(QUAD))
        policy->untried &= BIT(QUAD) | (search->rules.intra ? 0 : BIT(NONE));
    for (int split = 0; split < PENTA_NB_SPLITS; split++)
        policy->costs[split] = PENTA_NO_COST;
}

void ff_penta_policy_note_block(PentaSplitPolicy *policy, const PentaChoice *choice, double cost)
{
    const PentaSearch *search = policy->search;
    const PentaRect rect = policy->node->rect;
    const double bits = cost / search->analysis->lambda;
    const int has_residual = penta_level_count(&choice->block.residual);

    policy->untried &= ~BIT(NONE);
    policy->best_cost = policy->costs[PENTA_SPLIT_NONE] = cost;
    if (bits < 12 || (!has_residual && bits < search->preset->skip_split_bits * penta_area(rect) / 256))
        policy->untried = 0;
    if (!has_residual && rect.log2w + rect.log2h <= 8 && policy->node->depth)
        policy->untried = 0;
    if (!search->rules.intra && !policy->node->small && choice->block.mode != PENTA_BLOCK_INTRA) {
        if (rect.log2w == 3)
            policy->untried &= ~(BIT(BINARY_V) | BIT(QUAD));
        if (rect.log2h == 3)
            policy->untried &= ~BIT(BINARY_H);
        if (rect.log2w == 4)
            policy->untried &= ~BIT(TERNARY_V);
        if (rect.log2h == 4)
            policy->untried &= ~BIT(TERNARY_H);
    }
}

void ff_penta_policy_note_split(PentaSplitPolicy *policy, int split, double cost, int is_best)
{
    policy->costs[split & PENTA_SPLIT_MASK] = cost;
    if (is_best) {
        policy->best_cost = cost;
        policy->best_split = split;
    }
}

/** Edges that rise to the right are predicted from the top right, which only the reversed order has decoded. */
static int likelier_order(const PentaSplitPolicy *policy, int split)
{
    const PentaNode *node = policy->node;

    if (!ff_penta_split_states_order(&policy->search->rules, node, split))
        return node->reversed;
    if (!policy->search->rules.intra || node->rect.log2w == PENTA_CTU_LOG2)
        return node->reversed;

    const PentaTensor tensor = ff_penta_tensor(policy->search, node->rect);
    const float rising = 2 * tensor.xy / (tensor.xx + tensor.yy + 1);
    return rising > (node->reversed ? -REVERSE_THRESHOLD : REVERSE_THRESHOLD);
}

int ff_penta_policy_next(PentaSplitPolicy *policy)
{
    static const uint8_t order[] = { PENTA_SPLIT_BINARY_H, PENTA_SPLIT_BINARY_V, PENTA_SPLIT_QUAD,
                                     PENTA_SPLIT_TERNARY_H, PENTA_SPLIT_TERNARY_V };
    const PentaSearch *search = policy->search;

    for (size_t i = 0; i < sizeof(order); i++) {
        const int split = order[i];

        if (!(policy->untried >> split & 1))
            continue;
        policy->untried &= ~(1u << split);
        if (penta_split_is_ternary(split) && policy->costs[split - 2] != PENTA_NO_COST &&
            policy->costs[split - 2] > policy->best_cost)
            continue;
        return split | likelier_order(policy, split) * PENTA_SPLIT_REVERSED;
    }
    if (search->preset->retry_order && !policy->retried_order++ && policy->node->rect.log2w < PENTA_CTU_LOG2 &&
        ff_penta_split_states_order(&search->rules, policy->node, policy->best_split & PENTA_SPLIT_MASK))
        return policy->best_split ^ PENTA_SPLIT_REVERSED;
    return PENTA_SPLIT_NONE;
}
