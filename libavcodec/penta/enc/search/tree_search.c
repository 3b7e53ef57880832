/*
 * Penta: partitioning: the choice of quad, binary and ternary splits (QTMT)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/search/prune/policy.h"
#include "libavcodec/penta/enc/search/tree_search.h"

/** Every split depth holds its best decisions and those that it is trying. */
#define STACK_CTUS 5

/** Samples, cells, luma modes, motion and gradients of one CTU. A node that can split is at most half its parent. */
#define SNAPSHOT_BYTES                                                                                         \
    (PENTA_MAX_PLANES * sizeof(PentaSample) * PENTA_CTU_AREA + PENTA_CTU_AREA / 16 * (sizeof(PentaCell) + 1) + \
     PENTA_CTU_AREA / 64 * (sizeof(PentaMotion) + 2 * sizeof(PentaGradient)))

int ff_penta_tree_search_init(PentaTreeSearch *tree, PentaBlockSearch *blocks)
{
    tree->ctu = blocks->ctu;
    tree->blocks = blocks;
    for (int level = 0; level < PENTA_MAX_TREE_DEPTH; level++) {
        tree->snapshots[level].bytes = av_malloc(SNAPSHOT_BYTES >> level);
        if (!tree->snapshots[level].bytes)
            return AVERROR(ENOMEM);
    }
    return ff_penta_code_list_reserve(&tree->stack, STACK_CTUS);
}

void ff_penta_tree_search_uninit(PentaTreeSearch *tree)
{
    for (int level = 0; level < PENTA_MAX_TREE_DEPTH; level++)
        av_freep(&tree->snapshots[level].bytes);
    ff_penta_code_list_free(&tree->stack);
}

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
static void exchange_state(const PentaCtuContext *ctu, PentaSnapshot *snapshot, const PentaNode *node, int restore)
{
    const PentaFrame *frame = ctu->frame;
    const PentaRect rect = node->rect;
    const size_t w = penta_width(rect);
    const int h = penta_height(rect);
    const ptrdiff_t cell = penta_cell_index(frame, rect.x, rect.y), motion_stride = frame->picture->motion_stride;
    uint8_t *saved = snapshot->bytes;

    for (int plane = penta_first_plane(node->tree); plane < penta_end_plane(node->tree); plane++) {
        const PentaPlane *samples = &frame->picture->planes[plane];
        const PentaRect area = penta_plane_rect(&frame->seq->format, rect, plane);

        if (restore)
            ff_penta_place_samples(ctu, rect, plane, (PentaSample *)saved);
        else
            ctu->dsp->pixel.copy((PentaSample *)saved, penta_width(area), penta_sample_at(samples, area.x, area.y),
                                 samples->stride, penta_width(area), penta_height(area));
        saved += penta_area(area) * sizeof(PentaSample);
    }
    saved = exchange_map(saved, frame->cells[node->tree == PENTA_TREE_CHROMA] + cell,
                         frame->cell_stride * (int)sizeof(PentaCell), w / 4 * sizeof(PentaCell), h / 4, restore);
    if (node->tree & PENTA_TREE_LUMA)
        saved = exchange_map(saved, frame->intra_modes + cell, frame->cell_stride, w / 4, h / 4, restore);
    if (ctu->rules.intra || node->small)
        return;
    saved = exchange_map(saved, penta_motion_at(frame->picture, rect.x, rect.y),
                         motion_stride * (int)sizeof(PentaMotion), w / 8 * sizeof(PentaMotion), h / 8, restore);
    exchange_map(saved, penta_gradients_at(frame, rect.x, rect.y), motion_stride * 2 * (int)sizeof(PentaGradient),
                 w / 4 * sizeof(PentaGradient), h / 8, restore);
}

static double split_cost(const PentaCtuContext *ctu, const PentaNode *node, const PentaSurroundings *around, int split)
{
    PentaCoder counter = penta_counter(&ctu->costs);

    ff_penta_code_split(&counter, &ctu->rules, node, around, split);
    return ctu->lambda * counter.bits_q8 / 256;
}

static void exchange_screen(PentaTreeSearch *tree, int level, int save, int restore)
{
    if (tree->ctu->frame->header.screen)
        ff_penta_screen_exchange(tree->blocks->screen, level, save, restore);
}

static double search_node(PentaTreeSearch *tree, const PentaNode *node, const PentaSplitPolicy *parent, int level,
                          double bound, int *chosen);

/** Gives up, leaving the node part done, and returns PENTA_NO_COST as soon as the cost passes the bound. */
static double try_split(PentaTreeSearch *tree, const PentaSplitPolicy *policy, const PentaSurroundings *around,
                        int split, int level, double bound)
{
    const PentaNode *node = policy->node;
    PentaNode children[PENTA_MAX_CHILDREN];
    int child_splits[PENTA_MAX_CHILDREN];
    const int count = ff_penta_split_node(&tree->ctu->rules, children, node, split);
    double cost = split_cost(tree->ctu, node, around, split);

    tree->stack.splits[tree->stack.nb_splits++] = split;
    for (int i = 0; i < count && cost < bound; i++) {
        ff_penta_ban_repeated_grid(&tree->ctu->rules, &children[i], node, split, child_splits, i);
        cost += search_node(tree, &children[i], policy, level + 1, bound - cost, &child_splits[i]);
    }
    return cost < bound ? cost : PENTA_NO_COST;
}

static void try_unsplit(PentaTreeSearch *tree, PentaSplitPolicy *policy, const PentaSplitPolicy *parent,
                        PentaChoice *choice, const PentaSurroundings *around, double bound)
{
    const PentaNode *node = policy->node;
    PentaCurrentBlock cur = { .ctu = tree->ctu,
                              .node = node,
                              .around = *around,
                              .earlier = tree->stack.blocks + tree->stack.nb_blocks,
                              .bound = bound };

    if (parent && parent->unsplit_cost != PENTA_NO_COST) {
        cur.parent_share = parent->unsplit_cost * penta_area(node->rect) / penta_area(parent->node->rect);
        cur.parent_gain = (float)(1 - parent->best_cost / parent->unsplit_cost);
    }
    ff_penta_search_block(tree->blocks, &cur, choice);
    ff_penta_policy_note_block(policy, &cur, choice);
    policy->unsplit_cost =
        ff_penta_finish_block(tree->blocks->rdo, &cur, choice) + split_cost(tree->ctu, node, around, PENTA_SPLIT_NONE);
    policy->best_cost = policy->unsplit_cost;
}

/** Returns PENTA_NO_COST, and leaves the node undone, if it cannot do better than the bound. */
static double search_node(PentaTreeSearch *tree, const PentaNode *node, const PentaSplitPolicy *parent, int level,
                          double bound, int *chosen)
{
    PentaRdo *rdo = tree->blocks->rdo;
    PentaRecon *recon = rdo->recon;
    PentaDecoded *decoded = &recon->decoded[penta_tree_index(&tree->ctu->frame->header, node->tree)];
    const PentaSurroundings around = ff_penta_surroundings(tree->ctu->frame, decoded, node);
    const PentaHistory history = recon->history;
    const Mark base = stack_top(&tree->stack);
    const size_t arena_used = rdo->arena.used;
    PentaSnapshot *snapshot = &tree->snapshots[level];
    PentaSplitPolicy policy;
    int best_is_in_picture = 0, split;

    ff_penta_policy_start(&policy, tree->ctu, node);
    if (policy.untried & 1 << PENTA_SPLIT_NONE)
        try_unsplit(tree, &policy, parent, &tree->unsplit[level], &around, bound);
    while ((split = ff_penta_policy_next(&policy))) {
        const Mark top = stack_top(&tree->stack);

        if (best_is_in_picture)
            exchange_state(tree->ctu, snapshot, node, 0);
        exchange_screen(tree, level, PENTA_SCREEN_AT_START, 0);

        const double cost = try_split(tree, &policy, &around, split, level, ff_penta_policy_limit(&policy, bound));
        best_is_in_picture = ff_penta_policy_note_split(&policy, split, cost);
        if (best_is_in_picture) {
            drop_between(&tree->stack, base, top);
            snapshot->history = recon->history;
            exchange_screen(tree, level, PENTA_SCREEN_AT_BEST, 0);
        } else {
            cut_stack(&tree->stack, top);
        }
        recon->history = history;
        exchange_screen(tree, level, PENTA_SCREEN_AT_START, 1);
        penta_decoded_remove(decoded, node->rect);
    }

    if (policy.best_split && !best_is_in_picture)
        exchange_state(tree->ctu, snapshot, node, 1);
    if (policy.best_split) {
        recon->history = snapshot->history;
        exchange_screen(tree, level, PENTA_SCREEN_AT_BEST, 1);
    } else if (policy.best_cost < bound) {
        ff_penta_commit_block(tree->blocks, &tree->stack, &tree->unsplit[level]);
    }
    penta_decoded_add(decoded, node->rect);
    rdo->arena.used = arena_used;
    *chosen = policy.best_split;
    return policy.best_cost < bound ? policy.best_cost : PENTA_NO_COST;
}

void ff_penta_search_tree(PentaTreeSearch *tree, const PentaNode *root)
{
    int split;

    penta_code_list_clear(&tree->stack);
    search_node(tree, root, NULL, 0, PENTA_NO_COST, &split);
}
