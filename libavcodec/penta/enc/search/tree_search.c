/*
 * Penta: the choice of splits
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/prune/policy.h"
#include "libavcodec/penta/enc/search/search.h"
#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/recon/motion.h"

/** A place on the stack of decisions. */
typedef struct Mark {
    int splits, blocks, levels;
} Mark;

static Mark stack_top(const PentaCodeList *stack)
{
    return (Mark){ stack->nb_splits, stack->nb_blocks, stack->nb_levels };
}

static void cut_stack(PentaCodeList *stack, Mark mark)
{
    stack->nb_splits = mark.splits;
    stack->nb_blocks = mark.blocks;
    stack->nb_levels = mark.levels;
}

/** Drop what lies between two marks, moving all above them down. */
static void drop_between(PentaCodeList *stack, Mark low, Mark high)
{
    const Mark kept = { stack->nb_splits - high.splits, stack->nb_blocks - high.blocks,
                        stack->nb_levels - high.levels };

    if (low.splits == high.splits)
        return;
    memmove(stack->splits + low.splits, stack->splits + high.splits, kept.splits);
    memmove(stack->blocks + low.blocks, stack->blocks + high.blocks, kept.blocks * sizeof(*stack->blocks));
    memmove(stack->levels + low.levels, stack->levels + high.levels, kept.levels * sizeof(*stack->levels));
    cut_stack(stack, (Mark){ low.splits + kept.splits, low.blocks + kept.blocks, low.levels + kept.levels });
}

static uint8_t *exchange_map(uint8_t *saved, void *map, ptrdiff_t stride_bytes, size_t row_bytes, int rows, int restore)
{
    uint8_t *row = map;

    for (int y = 0; y < rows; y++, row += stride_bytes, saved += row_bytes)
        memcpy(restore ? row : saved, restore ? saved : row, row_bytes);
    return saved;
}

/** Put aside, or bring back, all that the blocks under a node have written. */
static void exchange_state(PentaSearch *search, PentaSnapshot *snapshot, const PentaNode *node, int restore)
{
    const PentaFrame *frame = search->frame;
    const PentaRect rect = node->rect;
    const size_t w = penta_width(rect);
    const int h = penta_height(rect);
    const ptrdiff_t cell = penta_cell_index(frame, rect.x, rect.y), motion_stride = frame->picture->motion_stride;
    uint8_t *saved = snapshot->bytes;

    for (int plane = penta_first_plane(node->tree); plane < penta_end_plane(node->tree); plane++) {
        const PentaPlane *samples = &frame->picture->planes[plane];
        const PentaRect area = penta_plane_rect(&frame->seq->format, rect, plane);

        if (restore)
            ff_penta_place_samples(search, rect, plane, (PentaSample *)saved);
        else
            search->dsp->pixel.copy((PentaSample *)saved, penta_width(area), penta_sample_at(samples, area.x, area.y),
                                    samples->stride, penta_width(area), penta_height(area));
        saved += penta_area(area) * sizeof(PentaSample);
    }
    saved = exchange_map(saved, frame->cells[node->tree == PENTA_TREE_CHROMA] + cell,
                         frame->cell_stride * (int)sizeof(PentaCell), w / 4 * sizeof(PentaCell), h / 4, restore);
    if (node->tree & PENTA_TREE_LUMA)
        saved = exchange_map(saved, frame->intra_modes + cell, frame->cell_stride, w / 4, h / 4, restore);
    if (search->rules.intra || node->small)
        return;
    saved = exchange_map(saved, penta_motion_at(frame->picture, rect.x, rect.y),
                         motion_stride * (int)sizeof(PentaMotion), w / 8 * sizeof(PentaMotion), h / 8, restore);
    exchange_map(saved, penta_gradients_at(frame, rect.x, rect.y), motion_stride * 2 * (int)sizeof(PentaGradient),
                 w / 4 * sizeof(PentaGradient), h / 8, restore);
}

static void commit_block(PentaSearch *search, const PentaChoice *choice)
{
    const PentaBlock *block = &choice->block;
    PentaCodeList *stack = &search->stack;

    stack->splits[stack->nb_splits++] = PENTA_SPLIT_NONE;
    stack->blocks[stack->nb_blocks++] = *block;
    for (int plane = penta_first_plane(block->tree); plane < penta_end_plane(block->tree); plane++) {
        ff_penta_place_samples(search, block->rect, plane, choice->samples[plane]);
        memcpy(stack->levels + stack->nb_levels, choice->levels[plane], block->residual.count[plane] * sizeof(int16_t));
        stack->nb_levels += block->residual.count[plane];
    }
    ff_penta_frame_mark(search->frame, block);
    if (penta_is_screen(block->mode))
        ff_penta_screen_commit(search);
    else if (block->mode != PENTA_BLOCK_INTRA)
        ff_penta_store_motion(search->recon, block, choice->hypotheses);
    else if (block->tree & PENTA_TREE_LUMA)
        ff_penta_store_intra(search->recon, block->rect, choice->luma_mode);
}

static double split_cost(const PentaSearch *search, const PentaNode *node, const PentaSurroundings *around, int split)
{
    PentaCoder counter = penta_counter(&search->costs);

    ff_penta_code_split(&counter, &search->rules, node, around, split);
    return search->analysis->lambda * counter.bits_q8 / 256;
}

static void exchange_screen(PentaSearch *search, int level, int save, int restore)
{
    if (search->frame->header.screen)
        ff_penta_screen_exchange(search, level, save, restore);
}

static double search_node(PentaSearch *search, const PentaNode *node, const PentaSplitPolicy *parent, int level,
                          double bound, int *chosen);

/** Gives up, leaving the node part done, and returns PENTA_NO_COST as soon as the cost passes the bound. */
static double try_split(PentaSearch *search, const PentaSplitPolicy *policy, const PentaSurroundings *around, int split,
                        int level, double bound)
{
    const PentaNode *node = policy->node;
    PentaNode children[PENTA_MAX_CHILDREN];
    int child_splits[PENTA_MAX_CHILDREN];
    const int count = ff_penta_split_node(&search->rules, children, node, split);
    double cost = split_cost(search, node, around, split);

    search->stack.splits[search->stack.nb_splits++] = split;
    for (int i = 0; i < count && cost < bound; i++) {
        ff_penta_ban_repeated_grid(&search->rules, &children[i], node, split, child_splits, i);
        cost += search_node(search, &children[i], policy, level + 1, bound - cost, &child_splits[i]);
    }
    return cost < bound ? cost : PENTA_NO_COST;
}

static void try_unsplit(PentaSearch *search, PentaSplitPolicy *policy, const PentaSplitPolicy *parent,
                        PentaChoice *choice, const PentaSurroundings *around, double bound)
{
    const PentaNode *node = policy->node;
    PentaSite site = { .node = node, .around = *around, .bound = bound };

    if (parent && parent->unsplit_cost != PENTA_NO_COST) {
        site.share = parent->unsplit_cost * penta_area(node->rect) / penta_area(parent->node->rect);
        site.parent_gain = (float)(1 - parent->best_cost / parent->unsplit_cost);
    }
    ff_penta_search_block(search, &site, choice);
    ff_penta_policy_note_block(policy, &site, choice);
    policy->unsplit_cost =
        ff_penta_finish_block(search, &site, choice) + split_cost(search, node, around, PENTA_SPLIT_NONE);
    policy->best_cost = policy->unsplit_cost;
}

/** Returns PENTA_NO_COST, and leaves the node undone, if it cannot do better than the bound. */
static double search_node(PentaSearch *search, const PentaNode *node, const PentaSplitPolicy *parent, int level,
                          double bound, int *chosen)
{
    PentaRecon *recon = search->recon;
    PentaDecoded *decoded = &recon->decoded[penta_tree_index(&search->frame->header, node->tree)];
    const PentaSurroundings around = ff_penta_surroundings(search->frame, decoded, node);
    const PentaHistory history = recon->history;
    const Mark base = stack_top(&search->stack);
    const size_t arena_used = search->arena_used;
    PentaSnapshot *snapshot = &search->snapshots[level];
    PentaSplitPolicy policy;
    int best_is_in_picture = 0, split;

    ff_penta_policy_start(&policy, search, node);
    if (policy.untried & 1 << PENTA_SPLIT_NONE)
        try_unsplit(search, &policy, parent, &search->unsplit[level], &around, bound);
    while ((split = ff_penta_policy_next(&policy))) {
        const Mark top = stack_top(&search->stack);

        if (best_is_in_picture)
            exchange_state(search, snapshot, node, 0);
        exchange_screen(search, level, PENTA_SCREEN_AT_START, 0);

        const double cost = try_split(search, &policy, &around, split, level, ff_penta_policy_limit(&policy, bound));
        best_is_in_picture = ff_penta_policy_note_split(&policy, split, cost);
        if (best_is_in_picture) {
            drop_between(&search->stack, base, top);
            snapshot->history = recon->history;
            exchange_screen(search, level, PENTA_SCREEN_AT_BEST, 0);
        } else {
            cut_stack(&search->stack, top);
        }
        recon->history = history;
        exchange_screen(search, level, PENTA_SCREEN_AT_START, 1);
        penta_decoded_remove(decoded, node->rect);
    }

    if (policy.best_split && !best_is_in_picture)
        exchange_state(search, snapshot, node, 1);
    if (policy.best_split) {
        recon->history = snapshot->history;
        exchange_screen(search, level, PENTA_SCREEN_AT_BEST, 1);
    } else if (policy.best_cost < bound) {
        commit_block(search, &search->unsplit[level]);
    }
    penta_decoded_add(decoded, node->rect);
    search->arena_used = arena_used;
    *chosen = policy.best_split;
    return policy.best_cost < bound ? policy.best_cost : PENTA_NO_COST;
}

void ff_penta_search_tree(PentaSearch *search, const PentaNode *root)
{
    int split;

    search_node(search, root, NULL, 0, PENTA_NO_COST, &split);
}
