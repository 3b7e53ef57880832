/*
 * Penta: early termination: which splits of a node, and which stages of a block's search, to try
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/prune/policy.h"
#include "libavcodec/penta/enc/search/trial/tensor.h"

#define BIT(split) (1u << PENTA_SPLIT_##split)

/** No split or vector can pay for itself in a block whose whole cost is fewer bits than this. */
#define MIN_BITS 8

/** log2 of the time that a sample takes in each kind of search, against that of an inter split. */
#define LUMA_TIME    (-1.0f)
#define CHROMA_TIME  (-1.5f)
#define VECTORS_TIME (-1.0f)
#define INTRA_TIME   (-1.0f)

/** The networks know camera footage. Where text is copied, a search saves this much more than they expect, in log2. */
#define SCREEN_PAYOFF 6.0f

/** Lossless camera footage gains little from small or oblong blocks: it is predicted sample by sample. */
#define LOSSLESS_MIN_LOG2 3

/** Text is split until a block costs no more than two copies would; in three only by presets below this min_payoff. */
#define TEXT_MIN_BITS       18
#define TERNARY_TEXT_PAYOFF 0.0f

/** The rise of edges at which both orders do equally well, and the smallest block where that tells. */
#define EVEN_RISE            0.4f
#define MIN_RISING_LOG2_AREA 10

static const float network_times[] = {
    [PENTA_NETWORK_LUMA] = LUMA_TIME, [PENTA_NETWORK_CHROMA] = CHROMA_TIME, [PENTA_NETWORK_INTER] = 0
};

static float min_payoff(const PentaCtuContext *ctu)
{
    return ctu->preset->min_payoff - (ctu->plan->mostly_drawn ? SCREEN_PAYOFF : 0);
}

void ff_penta_policy_start(PentaSplitPolicy *policy, const PentaCtuContext *ctu, const PentaNode *node)
{
    policy->ctu = ctu;
    policy->node = node;
    policy->untried = ff_penta_allowed_splits(&ctu->rules, node);
    policy->retried_order = policy->best_split = 0;
    policy->unsplit_cost = policy->best_cost = PENTA_NO_COST;
    policy->inference.network = NULL;

    /* Only blocks that may have a residual are sure to be exact. */
    if (ctu->seq->lossless && node->rect.log2w == PENTA_MAX_TX_LOG2)
        policy->untried &= BIT(QUAD) | (ctu->rules.intra ? 0 : BIT(NONE));
}

/** For blocks like none that the networks have seen: lossless ones, and text. */
static unsigned splits_by_rule(const PentaCurrentBlock *cur, const PentaChoice *choice)
{
    if (!cur->ctu->plan->mostly_drawn)
        return cur->rect.log2w > LOSSLESS_MIN_LOG2 ? BIT(QUAD) : 0;
    if (choice->cost < TEXT_MIN_BITS * 256 * cur->lambda_q8)
        return 0;
    return cur->ctu->preset->min_payoff < TERNARY_TEXT_PAYOFF ? ~0u : BIT(QUAD) | BIT(BINARY_H) | BIT(BINARY_V);
}

void ff_penta_policy_note_block(PentaSplitPolicy *policy, const PentaCurrentBlock *cur, const PentaChoice *choice)
{
    const PentaCtuContext *ctu = policy->ctu;
    const int by_rule = ctu->seq->lossless || (ctu->plan->mostly_drawn && penta_is_screen(choice->block.mode));
    float features[PENTA_NB_NODE_FEATURES];

    policy->untried &= ~BIT(NONE);
    if (choice->cost < MIN_BITS * 256 * cur->lambda_q8)
        policy->untried = 0;
    if (by_rule)
        policy->untried &= splits_by_rule(cur, choice);
    if (!policy->untried || by_rule)
        return;
    ff_penta_block_features(features, cur, choice);
    ff_penta_network_start(&policy->inference, penta_split_network(ctu, policy->node), features);
}

double ff_penta_policy_limit(const PentaSplitPolicy *policy, double bound)
{
    return FFMIN(policy->best_cost, bound);
}

int ff_penta_policy_note_split(PentaSplitPolicy *policy, int split, double cost)
{
    const int is_best = cost < policy->best_cost;

    if (policy->inference.network)
        ff_penta_network_note_split(&policy->inference, split & PENTA_SPLIT_MASK,
                                    is_best ? (float)((policy->unsplit_cost - cost) / policy->ctu->lambda) : 0);
    if (is_best) {
        policy->best_cost = cost;
        policy->best_split = split;
    }
    return is_best;
}

/**
 * How far the edges in a large block of intra luma rise to the right, from -1 to 1. Such edges are predicted from the
 * top right, which only the reversed order has decoded. Elsewhere nothing cheap foretells a gain, and the result is 0.
 */
static float rise_of(const PentaSplitPolicy *policy)
{
    const PentaNode *node = policy->node;

    if (!policy->ctu->rules.intra || node->tree != PENTA_TREE_LUMA ||
        node->rect.log2w + node->rect.log2h < MIN_RISING_LOG2_AREA)
        return 0;

    const PentaTensor tensor = ff_penta_tensor(&policy->ctu->gradients, node->rect);
    return 2 * tensor.xy / (tensor.xx + tensor.yy + 1);
}

static int likelier_order(const PentaSplitPolicy *policy, int split)
{
    if (!ff_penta_split_states_order(&policy->ctu->rules, policy->node, split))
        return policy->node->reversed;
    return rise_of(policy) > EVEN_RISE;
}

/**
 * Whether the winning split should be tried in the other order too. Between inter blocks the order decides which can
 * take motion from which; that gains more than the flag costs only in a node that spends many bits.
 */
static int is_order_in_doubt(const PentaSplitPolicy *policy)
{
    const PentaCtuContext *ctu = policy->ctu;
    const PentaPreset *preset = ctu->preset;
    const PentaRect rect = policy->node->rect;

    if (rect.log2w == PENTA_CTU_LOG2 ||
        !ff_penta_split_states_order(&ctu->rules, policy->node, policy->best_split & PENTA_SPLIT_MASK))
        return 0;
    if (ctu->rules.intra)
        return fabsf(rise_of(policy) - EVEN_RISE) < preset->order_doubt;
    return penta_area(rect) <= preset->order_area && policy->best_cost > preset->order_bits * ctu->lambda;
}

static int most_promising(const PentaSplitPolicy *policy)
{
    float payoff[PENTA_NB_OUTPUTS];
    int best = PENTA_SPLIT_NONE;

    if (!policy->inference.network)
        return av_log2(policy->untried);

    float least = min_payoff(policy->ctu) + network_times[penta_split_network(policy->ctu, policy->node)];
    ff_penta_network_outputs(&policy->inference, payoff);
    for (int split = PENTA_SPLIT_QUAD; split < PENTA_NB_SPLITS; split++) {
        if (policy->untried >> split & 1 && payoff[split - 1] > least) {
            least = payoff[split - 1];
            best = split;
        }
    }
    return best;
}

int ff_penta_policy_next(PentaSplitPolicy *policy)
{
    const int split = policy->untried ? most_promising(policy) : PENTA_SPLIT_NONE;

    policy->untried &= split ? ~(1u << split) : 0;
    if (split)
        return split | likelier_order(policy, split) * PENTA_SPLIT_REVERSED;
    if (!policy->retried_order++ && is_order_in_doubt(policy))
        return policy->best_split ^ PENTA_SPLIT_REVERSED;
    return PENTA_SPLIT_NONE;
}

unsigned ff_penta_policy_stages(const PentaCurrentBlock *cur, const PentaChoice *best)
{
    const float least = min_payoff(cur->ctu);
    float features[PENTA_NB_NODE_FEATURES], payoff[PENTA_NB_OUTPUTS];
    PentaInference inference;

    if (best->cost < MIN_BITS * 256 * cur->lambda_q8)
        return 0;
    if (cur->ctu->seq->lossless)
        return (1 << PENTA_NB_STAGES) - 1;
    ff_penta_block_features(features, cur, best);
    ff_penta_network_start(&inference, PENTA_NETWORK_STAGES, features);
    ff_penta_network_outputs(&inference, payoff);
    return (payoff[PENTA_STAGE_VECTORS] > least + VECTORS_TIME) << PENTA_STAGE_VECTORS |
           (payoff[PENTA_STAGE_INTRA] > least + INTRA_TIME) << PENTA_STAGE_INTRA;
}
