/*
 * Penta: mode decision: the choice of one block's mode
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/search/block_search.h"
#include "libavcodec/penta/enc/search/prune/policy.h"
#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/recon/motion.h"
#include "libavcodec/penta/recon/screen.h"

int ff_penta_block_search_init(PentaBlockSearch *blocks, const PentaCtuContext *ctu, PentaRdo *rdo)
{
    blocks->ctu = ctu;
    blocks->rdo = rdo;
    blocks->inter = ff_penta_inter_search_alloc(ctu, rdo);
    return blocks->inter ? 0 : AVERROR(ENOMEM);
}

void ff_penta_block_search_uninit(PentaBlockSearch *blocks)
{
    av_freep(&blocks->inter);
    av_freep(&blocks->screen);
}

int ff_penta_block_search_start_ctu(PentaBlockSearch *blocks, const PentaScreenHistory *history)
{
    ff_penta_inter_start_ctu(blocks->inter);
    ff_penta_intra_start_ctu(&blocks->intra);
    if (!blocks->ctu->frame->header.screen)
        return 0;
    if (!blocks->screen)
        blocks->screen = av_mallocz(sizeof(*blocks->screen));
    if (!blocks->screen)
        return AVERROR(ENOMEM);
    ff_penta_screen_start_ctu(blocks->screen, history);
    return 0;
}

void ff_penta_search_block(PentaBlockSearch *blocks, PentaCurrentBlock *cur, PentaChoice *best)
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaNode *node = cur->node;
    PentaRdo *rdo = blocks->rdo;
    unsigned stages = 1 << PENTA_STAGE_INTRA;

    ff_penta_current_block_init(cur);
    for (int plane = penta_first_plane(node->tree); plane < penta_end_plane(node->tree); plane++)
        best->samples[plane] = penta_arena_take(&rdo->arena, penta_area(cur->area[plane]));
    best->cost = PENTA_NO_COST;

    const size_t arena_used = rdo->arena.used;
    if (!ctu->rules.intra && !node->small) {
        ff_penta_search_merges(blocks->inter, cur, best);
        stages = ff_penta_policy_stages(cur, best);
    }
    if (stages & 1 << PENTA_STAGE_VECTORS)
        ff_penta_search_vectors(blocks->inter, cur, best);
    rdo->arena.used = arena_used;
    if (ctu->frame->header.screen && penta_may_have_residual(ctu->seq, cur->rect))
        ff_penta_search_screen(blocks->screen, rdo, cur, best);
    rdo->arena.used = arena_used;
    if (stages & 1 << PENTA_STAGE_INTRA && penta_may_have_residual(ctu->seq, cur->rect))
        ff_penta_search_intra(&blocks->intra, rdo, cur, best);
    rdo->arena.used = arena_used;
}

double ff_penta_finish_block(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best)
{
    if (best->block.mode != PENTA_BLOCK_INTRA && penta_level_count(&best->block.residual)) {
        for (int plane = 0; plane < penta_end_plane(best->block.tree); plane++)
            ff_penta_reconstruct_choice(rdo, cur, best, plane);
        ff_penta_price_choice(cur, best);
    }
    return ff_penta_picture_cost(cur, best);
}

void ff_penta_commit_block(PentaBlockSearch *blocks, PentaCodeList *stack, const PentaChoice *choice)
{
    const PentaBlock *block = &choice->block;
    PentaRecon *recon = blocks->rdo->recon;

    stack->splits[stack->nb_splits++] = PENTA_SPLIT_NONE;
    stack->blocks[stack->nb_blocks++] = *block;
    for (int plane = penta_first_plane(block->tree); plane < penta_end_plane(block->tree); plane++) {
        ff_penta_place_samples(blocks->ctu, block->rect, plane, choice->samples[plane]);
        memcpy(stack->levels + stack->nb_levels, choice->levels[plane], block->residual.count[plane] * sizeof(int16_t));
        stack->nb_levels += block->residual.count[plane];
    }
    ff_penta_frame_mark(recon->frame, block);
    if (penta_is_screen(block->mode)) {
        ff_penta_screen_commit(blocks->screen, blocks->ctu, stack);
        ff_penta_store_screen_block(recon, block);
    } else if (block->mode != PENTA_BLOCK_INTRA) {
        ff_penta_store_motion(recon, block, choice->hypotheses);
    } else if (block->tree & PENTA_TREE_LUMA) {
        ff_penta_store_intra(recon, block->rect, choice->luma_mode);
    }
}
