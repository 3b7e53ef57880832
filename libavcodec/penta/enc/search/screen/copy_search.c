/*
 * Penta: the search for a block to copy: intra block copy (IBC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/screen_syntax.h"
#include "libavcodec/penta/enc/search/screen/copy_search.h"
#include "libavcodec/penta/enc/search/trial/tensor.h"
#include "libavcodec/penta/recon/screen.h"

#define NB_RECENT_TRIES 16
#define NB_HASH_TRIES   64

/** No vector that is not a recent one costs less. */
#define MIN_VECTOR_BITS 4

typedef struct CopySearch {
    const PentaCtuContext *ctu;
    PentaRdo *rdo;
    const PentaScreenHistory *history;
    PentaCopyIndex *index;
    const PentaCurrentBlock *cur;
    PentaBlock block;
    PentaMv best;
    double best_cost, lambda_q8;
    int best_bits_q8;
} CopySearch;

static void try_vector(CopySearch *copy, PentaMv vector)
{
    const PentaCtuContext *ctu = copy->ctu;
    const PentaCurrentBlock *cur = copy->cur;
    const PentaPlane *luma = &ctu->frame->picture->planes[0];

    if (!ff_penta_can_copy(&ctu->decoded[0], cur->rect, vector))
        return;

    double cost = (double)ctu->dsp->pixel.sse(cur->source[0], cur->stride[0],
                                              penta_sample_at(luma, cur->rect.x + vector.x, cur->rect.y + vector.y),
                                              luma->stride, cur->visible_w, cur->visible_h);
    if (cost >= copy->best_cost || (copy->best_cost != PENTA_NO_COST && penta_mv_equal(vector, copy->best)))
        return;

    PentaCoder counter = penta_counter(&ctu->costs);
    ff_penta_code_copy_vector(&counter, copy->history, vector);
    cost += copy->lambda_q8 * counter.bits_q8;
    copy->block.vector = vector;
    for (int plane = 1; cost < copy->best_cost && plane < penta_end_plane(copy->block.tree); plane++) {
        PentaSample *pred = copy->rdo->trial.samples[plane];

        ff_penta_predict_copy(copy->rdo->recon, pred, &copy->block, plane, NULL);
        cost += ctu->chroma_weight * penta_error(cur, plane, pred);
    }
    if (cost < copy->best_cost) {
        copy->best = vector;
        copy->best_cost = cost;
        copy->best_bits_q8 = (int)counter.bits_q8;
    }
}

/** The cell of the block that occurs least, but somewhere else too; -1 if there is none. */
static int rarest_cell(const PentaCopyIndex *index, const PentaCurrentBlock *cur)
{
    const int first = penta_first_cell(cur->rect);
    int best = -1, least = INT_MAX;

    for (int y = 0; y < cur->visible_h / 4; y++) {
        for (int cell = first + y * PENTA_CTU_CELLS, end = cell + cur->visible_w / 4; cell < end; cell++) {
            if (index->occurrences[cell] > 1 && index->occurrences[cell] < least) {
                least = index->occurrences[cell];
                best = cell;
            }
        }
    }
    return best;
}

static void try_matches(CopySearch *copy)
{
    const PentaDecoded *decoded = &copy->ctu->decoded[0];
    const PentaPlan *plan = copy->ctu->plan;
    PentaCopyIndex *index = copy->index;

    if (!index->nb_tables)
        ff_penta_copy_index_move(index, plan->source, plan->index, decoded->x / PENTA_CTU_SIZE,
                                 decoded->y / PENTA_CTU_SIZE);

    const int cell = rarest_cell(index, copy->cur);
    if (cell < 0)
        return;

    const int x = decoded->x + cell % PENTA_CTU_CELLS * 4, y = decoded->y + cell / PENTA_CTU_CELLS * 4;
    int tries = NB_HASH_TRIES;

    for (int t = 0; t < index->nb_tables && tries; t++) {
        const PentaCopyTable *table = index->window[t];
        const uint16_t *run = &table->starts[index->hashes[cell]];
        const int step = 1 + (run[1] - run[0]) / NB_HASH_TRIES;

        for (int i = run[1] - 1; i >= run[0] && tries; i -= step) {
            const int to_x = table->x + table->places[i] % PENTA_CTU_SIZE;
            const int to_y = table->y + table->places[i] / PENTA_CTU_SIZE;

            if (penta_is_decoded(decoded, to_x, to_y)) {
                try_vector(copy, penta_mv(to_x - x, to_y - y));
                tries--;
            }
        }
    }
}

/** Sets the trial's vector and adds its bits. Returns 0 if nothing can be copied. */
static int find_vector(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaScreenHistory *history,
                       PentaCopyIndex *index)
{
    const PentaRecent *recent = &history->lists[PENTA_RECENT_VECTORS];
    CopySearch copy = { cur->ctu,
                        rdo,
                        history,
                        index,
                        cur,
                        rdo->trial.block,
                        .best_cost = PENTA_NO_COST,
                        .lambda_q8 = 256.0 * cur->root_lambda_q8 * cur->root_lambda_q8 };

    for (int i = 0; i < FFMIN(recent->count, NB_RECENT_TRIES); i++)
        try_vector(&copy, penta_unpack_vector(recent->values[i]));
    if (copy.best_cost > copy.lambda_q8 * 256 * MIN_VECTOR_BITS) {
        try_vector(&copy, penta_mv(-penta_width(cur->rect), 0));
        try_vector(&copy, penta_mv(0, -penta_height(cur->rect)));
        try_matches(&copy);
    }
    rdo->trial.block.vector = copy.best;
    rdo->trial.prediction_bits_q8 += copy.best_bits_q8;
    return copy.best_cost != PENTA_NO_COST;
}

int ff_penta_try_copy(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaScreenHistory *history,
                      PentaCopyIndex *index)
{
    PentaChoice *trial = &rdo->trial;
    const int tree = cur->node->tree;

    trial->block = penta_blank_block(cur, PENTA_BLOCK_COPY);
    trial->prediction_bits_q8 = penta_prediction_bits(cur, &trial->block);
    if (tree & PENTA_TREE_LUMA && !find_vector(rdo, cur, history, index))
        return 0;

    memset(trial->error, 0, sizeof(trial->error));
    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++) {
        ff_penta_predict_copy(rdo->recon, trial->samples[plane], &trial->block, plane, cur->earlier);
        trial->error[plane] = penta_error(cur, plane, trial->samples[plane]);
    }
    return 1;
}
