/*
 * Penta: the search for block copy and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/screen/screen_search.h"
#include "libavcodec/penta/recon/screen.h"
#include "libavcodec/penta/tools/intra_reference.h"

/** A block that costs less than this many bits in all is not worth another search. */
#define CHEAP_BITS 6

/** Nor is an error of less than this many worth a residual. */
#define MIN_RESIDUAL_BITS 6

/** A copy gets a residual only if its estimate is within this factor of the best. */
#define COPY_MARGIN 1.3f

/** An estimate counts a transformed residual at about this many times its bits, so it counts a palette's alike. */
#define PALETTE_BIT_WEIGHT 4

static void keep_trial(PentaSearch *search, const PentaSite *site, PentaChoice *best)
{
    search->trial.luma_mode = PENTA_INTRA_DC;
    ff_penta_price_choice(search, site, &search->trial);
    if (search->trial.cost < best->cost)
        ff_penta_copy_choice(site, best, &search->trial, site->node->tree);
}

static void code_residual(PentaSearch *search, const PentaSite *site, PentaChoice *best)
{
    PentaChoice *trial = &search->trial;
    const int tree = site->node->tree;
    const double luma_error = trial->error[0], least = site->lambda_q8 * 256 * MIN_RESIDUAL_BITS;

    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++)
        if (trial->error[plane] > least)
            ff_penta_try_residual(search, site, trial, plane, trial->error[plane]);
    if (penta_level_count(&trial->block.residual))
        keep_trial(search, site, best);
    if (luma_error > least && penta_may_skip_transform(search->frame, &trial->block)) {
        trial->block.residual.transform = PENTA_TRANSFORM_SKIP;
        ff_penta_try_residual(search, site, trial, 0, luma_error);
        if (trial->block.residual.count[0])
            keep_trial(search, site, best);
    }
}

/** Returns whether the trial, with bits more for its levels, has a chance against the predictions so far. */
static int note_estimate(const PentaSearch *search, PentaSite *site, int bits_q8)
{
    if (!(site->node->tree & PENTA_TREE_LUMA))
        return 1;

    const float estimate =
        penta_estimate(search, site, search->trial.samples[0], search->trial.prediction_bits_q8 + bits_q8);
    site->best_estimate = FFMIN(site->best_estimate, estimate);
    return estimate / COPY_MARGIN <= site->best_estimate;
}

void ff_penta_search_screen(PentaSearch *search, PentaSite *site, PentaChoice *best)
{
    PentaChoice *trial = &search->trial;
    const int tree = site->node->tree;

    if (best->cost < site->lambda_q8 * 256 * CHEAP_BITS)
        return;
    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++)
        trial->samples[plane] = penta_take(search, penta_area(site->area[plane]));
    if (penta_may_use_palette(search->frame, site->rect) && ff_penta_try_palette(search, site, best->cost)) {
        keep_trial(search, site, best);
        note_estimate(search, site, PALETTE_BIT_WEIGHT * trial->level_bits_q8[0]);
    }
    if (penta_may_copy(search->frame, site->node) && ff_penta_try_copy(search, site)) {
        keep_trial(search, site, best);
        if (note_estimate(search, site, 0))
            code_residual(search, site, best);
    }
}

void ff_penta_screen_start_ctu(PentaSearch *search, const PentaScreenHistory *history)
{
    ff_penta_screen_history_copy(&search->screen->history, history);
    search->screen->index.nb_tables = 0;
}

void ff_penta_screen_commit(PentaSearch *search)
{
    PentaCodeList *stack = &search->stack;
    PentaBlock *block = &stack->blocks[stack->nb_blocks - 1];
    PentaCoder counter = penta_counter(&search->costs);

    if (block->mode == PENTA_BLOCK_PALETTE)
        ff_penta_code_palette(&counter, search->frame->seq, &search->screen->history, block,
                              stack->levels + stack->nb_levels - penta_level_count(&block->residual));
    else if (block->tree & PENTA_TREE_LUMA)
        ff_penta_remember_vector(&search->screen->history, block->vector);
    ff_penta_store_screen_block(search->recon, block);
}

void ff_penta_screen_exchange(PentaSearch *search, int level, int save, int restore)
{
    PentaScreenHistory *current = &search->screen->history, *saved = &search->screen->saved[level][save];

    ff_penta_screen_history_copy(restore ? current : saved, restore ? saved : current);
}
