/*
 * Penta: the search for screen content: intra block copy (IBC) and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/screen_syntax.h"
#include "libavcodec/penta/enc/search/screen/copy_search.h"
#include "libavcodec/penta/enc/search/screen/palette_search.h"
#include "libavcodec/penta/enc/search/screen/screen_search.h"
#include "libavcodec/penta/tools/intra_reference.h"

/** A block that costs less than this many bits in all gets no further search. */
#define CHEAP_BITS 6

/** An error that costs less than this many gets no residual. */
#define MIN_RESIDUAL_BITS 6

/** A copy gets a residual only if its estimate is within this factor of the best. */
#define COPY_MARGIN 1.3f

/** An estimate counts a transformed residual at about this many times its bits, so it counts a palette's alike. */
#define PALETTE_BIT_WEIGHT 4

static void keep_trial(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best)
{
    rdo->trial.luma_mode = PENTA_INTRA_DC;
    ff_penta_keep_trial(rdo, cur, best, cur->node->tree);
}

static void code_residual(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best)
{
    PentaChoice *trial = &rdo->trial;
    const int tree = cur->node->tree;
    const double luma_error = trial->error[0], least = cur->lambda_q8 * 256 * MIN_RESIDUAL_BITS;

    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++)
        if (trial->error[plane] > least)
            ff_penta_try_residual(rdo, cur, trial, plane, trial->error[plane]);
    if (penta_level_count(&trial->block.residual))
        keep_trial(rdo, cur, best);
    if (luma_error > least && penta_may_skip_transform(cur->ctu->frame, &trial->block)) {
        trial->block.residual.transform = PENTA_TRANSFORM_SKIP;
        ff_penta_try_residual(rdo, cur, trial, 0, luma_error);
        if (trial->block.residual.count[0])
            keep_trial(rdo, cur, best);
    }
}

/** Returns whether the trial, with bits more for its levels, has a chance against the predictions so far. */
static int note_estimate(PentaCurrentBlock *cur, const PentaChoice *trial, int bits_q8)
{
    if (!(cur->node->tree & PENTA_TREE_LUMA))
        return 1;

    const float estimate = penta_estimate(cur, trial->samples[0], trial->prediction_bits_q8 + bits_q8);
    cur->best_estimate = FFMIN(cur->best_estimate, estimate);
    return estimate / COPY_MARGIN <= cur->best_estimate;
}

void ff_penta_search_screen(PentaScreenSearch *screen, PentaRdo *rdo, PentaCurrentBlock *cur, PentaChoice *best)
{
    PentaChoice *trial = &rdo->trial;
    const int tree = cur->node->tree;

    if (best->cost < cur->lambda_q8 * 256 * CHEAP_BITS)
        return;
    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++)
        trial->samples[plane] = penta_arena_take(&rdo->arena, penta_area(cur->area[plane]));
    if (penta_may_use_palette(cur->ctu->frame, cur->rect) &&
        ff_penta_try_palette(rdo, cur, &screen->history, best->cost)) {
        keep_trial(rdo, cur, best);
        note_estimate(cur, trial, PALETTE_BIT_WEIGHT * trial->level_bits_q8[0]);
    }
    if (penta_may_copy(cur->ctu->frame, cur->node) && ff_penta_try_copy(rdo, cur, &screen->history, &screen->index)) {
        keep_trial(rdo, cur, best);
        if (note_estimate(cur, trial, 0))
            code_residual(rdo, cur, best);
    }
}

void ff_penta_screen_start_ctu(PentaScreenSearch *screen, const PentaScreenHistory *history)
{
    ff_penta_screen_history_copy(&screen->history, history);
    screen->index.nb_tables = 0;
}

void ff_penta_screen_commit(PentaScreenSearch *screen, const PentaCtuContext *ctu, PentaCodeList *stack)
{
    PentaBlock *block = &stack->blocks[stack->nb_blocks - 1];
    PentaCoder counter = penta_counter(&ctu->costs);

    if (block->mode == PENTA_BLOCK_PALETTE)
        ff_penta_code_palette(&counter, ctu->seq, &screen->history, block,
                              stack->levels + stack->nb_levels - penta_level_count(&block->residual));
    else if (block->tree & PENTA_TREE_LUMA)
        ff_penta_remember_vector(&screen->history, block->vector);
}

void ff_penta_screen_exchange(PentaScreenSearch *screen, int level, int save, int restore)
{
    PentaScreenHistory *current = &screen->history, *saved = &screen->saved[level][save];

    ff_penta_screen_history_copy(restore ? current : saved, restore ? saved : current);
}
