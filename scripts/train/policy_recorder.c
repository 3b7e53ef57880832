/*
 * Penta: a search policy that tries everything and records what paid
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>

#include "libavutil/avassert.h"

#include "libavcodec/penta/enc/search/inter/inter_search.h"
#include "libavcodec/penta/enc/search/intra/intra_search.h"
#include "libavcodec/penta/enc/search/prune/policy.h"

/*
 * Linked in place of prune/policy.c, with --wrap for the two stage functions; see policy.sh. It serves one thread, and
 * writes its records to standard output.
 */

#define MIN_BITS    8
#define MAX_RECORDS (1 << 18)

/** All floats, so that the trainer reads a plain table. */
typedef struct Sample {
    float network, area;
    float kept;                    ///< the node is in the final tree; for stages, as a block
    float saved[PENTA_NB_OUTPUTS]; ///< bits; negative where the split or stage was not open
    float features[PENTA_NB_NODE_FEATURES];
} Sample;

typedef struct Record {
    Sample splits, stages;
    int parent, parent_split, chosen;
} Record;

static Record records[MAX_RECORDS];
static int nb_records, current = -1, current_split;

/* The linker chooses these names. */
// NOLINTBEGIN(bugprone-reserved-identifier)
void __real_ff_penta_search_vectors(PentaInterSearch *inter, const PentaCurrentBlock *cur, PentaChoice *best);
void __real_ff_penta_search_intra(PentaIntraSearch *intra, PentaRdo *rdo, const PentaCurrentBlock *cur,
                                  PentaChoice *best);
void __wrap_ff_penta_search_vectors(PentaInterSearch *inter, const PentaCurrentBlock *cur, PentaChoice *best);
void __wrap_ff_penta_search_intra(PentaIntraSearch *intra, PentaRdo *rdo, const PentaCurrentBlock *cur,
                                  PentaChoice *best);
// NOLINTEND(bugprone-reserved-identifier)

void ff_penta_policy_start(PentaSplitPolicy *policy, const PentaCtuContext *ctu, const PentaNode *node)
{
    const Sample blank = { -1, (float)penta_area(node->rect), 0, { -1, -1, -1, -1, -1 } };

    *policy = (PentaSplitPolicy){ ctu, node, ff_penta_allowed_splits(&ctu->rules, node), .unsplit_cost = PENTA_NO_COST,
                                  .best_cost = PENTA_NO_COST };
    av_assert0(nb_records < MAX_RECORDS);
    records[nb_records] = (Record){ blank, blank, current, current_split };
    current = nb_records++;
}

void ff_penta_policy_note_block(PentaSplitPolicy *policy, const PentaCurrentBlock *cur, const PentaChoice *choice)
{
    policy->untried &= choice->cost < MIN_BITS * 256 * cur->lambda_q8 ? 0 : ~1u;
    if (policy->untried) {
        records[current].splits.network = (float)penta_split_network(policy->ctu, policy->node);
        ff_penta_block_features(records[current].splits.features, cur, choice);
    }
}

double ff_penta_policy_limit(const PentaSplitPolicy *policy, double bound)
{
    return FFMIN(policy->unsplit_cost, bound);
}

int ff_penta_policy_note_split(PentaSplitPolicy *policy, int split, double cost)
{
    const double saved = (policy->unsplit_cost - cost) / policy->ctu->lambda;

    records[current].splits.saved[split - 1] = (float)av_clipd(saved, 0, 1e6);
    if (cost >= policy->best_cost)
        return 0;
    policy->best_cost = cost;
    policy->best_split = split;
    return 1;
}

static void write_ctu(void)
{
    for (int i = 0; i < nb_records; i++) {
        Record *record = &records[i];
        const Record *parent = i ? &records[record->parent] : NULL;

        record->splits.kept = (float)(!parent || (parent->splits.kept > 0 && parent->chosen == record->parent_split));
        record->stages.kept = record->chosen ? 0 : record->splits.kept;
        if (record->splits.network >= 0)
            av_assert0(fwrite(&record->splits, sizeof(Sample), 1, stdout) == 1);
        if (record->stages.network >= 0)
            av_assert0(fwrite(&record->stages, sizeof(Sample), 1, stdout) == 1);
    }
    nb_records = 0;
}

int ff_penta_policy_next(PentaSplitPolicy *policy)
{
    if (policy->untried) {
        current_split = av_log2(policy->untried);
        policy->untried &= ~(1u << current_split);
        return current_split;
    }
    records[current].chosen = policy->best_split;
    current_split = records[current].parent_split;
    current = records[current].parent;
    if (current < 0)
        write_ctu();
    return PENTA_SPLIT_NONE;
}

unsigned ff_penta_policy_stages(const PentaCurrentBlock *cur, const PentaChoice *best)
{
    if (best->cost < MIN_BITS * 256 * cur->lambda_q8)
        return 0;
    records[current].stages.network = PENTA_NETWORK_STAGES;
    ff_penta_block_features(records[current].stages.features, cur, best);
    return (1 << PENTA_NB_STAGES) - 1;
}

static void note_stage(const PentaCurrentBlock *cur, int stage, double before, double after)
{
    if (before != PENTA_NO_COST)
        records[current].stages.saved[stage] = (float)((before - after) / cur->lambda_q8 / 256);
}

void __wrap_ff_penta_search_vectors(PentaInterSearch *inter, const PentaCurrentBlock *cur, PentaChoice *best)
{
    const double before = best->cost;

    __real_ff_penta_search_vectors(inter, cur, best);
    note_stage(cur, PENTA_STAGE_VECTORS, before, best->cost);
}

void __wrap_ff_penta_search_intra(PentaIntraSearch *intra, PentaRdo *rdo, const PentaCurrentBlock *cur,
                                  PentaChoice *best)
{
    const double before = best->cost;

    __real_ff_penta_search_intra(intra, rdo, cur, best);
    note_stage(cur, PENTA_STAGE_INTRA, before, best->cost);
}
