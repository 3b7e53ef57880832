/*
 * Penta: the choice of a block's intra modes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/intra/chroma_search.h"
#include "libavcodec/penta/enc/search/intra/intra_search.h"
#include "libavcodec/penta/enc/search/intra/luma_search.h"

void ff_penta_intra_start_ctu(PentaIntraSearch *intra)
{
    memset(&intra->edges, 0, sizeof(intra->edges));
}

void ff_penta_search_intra(PentaIntraSearch *intra, PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best)
{
    const int tree = cur->node->tree, has_rival = best->cost != PENTA_NO_COST;
    PentaChoice *result = has_rival ? &intra->rival : best;

    for (int plane = penta_first_plane(tree); has_rival && plane < penta_end_plane(tree); plane++)
        result->samples[plane] = penta_arena_take(&rdo->arena, penta_area(cur->area[plane]));
    result->block = penta_blank_block(cur, PENTA_BLOCK_INTRA);
    result->cost = PENTA_NO_COST;
    result->error[0] = 0;

    if (tree & PENTA_TREE_LUMA &&
        (!ff_penta_search_luma(rdo, &intra->edges, cur, result) || (has_rival && result->cost >= best->cost)))
        return;
    if (tree == PENTA_TREE_BOTH)
        ff_penta_place_samples(cur->ctu, cur->rect, 0, result->samples[0]);
    if (tree & PENTA_TREE_CHROMA)
        ff_penta_search_chroma(rdo, cur, result);
    if (has_rival && result->cost < best->cost)
        ff_penta_copy_choice(cur, best, result, tree);
}
