/*
 * Penta: mode decision: the choice of one block's mode
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_BLOCK_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_BLOCK_SEARCH_H

#include "libavcodec/penta/enc/search/inter/inter_search.h"
#include "libavcodec/penta/enc/search/intra/intra_search.h"
#include "libavcodec/penta/enc/search/screen/screen_search.h"

/** One thread's searches of each kind of prediction. */
typedef struct PentaBlockSearch {
    const PentaCtuContext *ctu;
    PentaRdo *rdo;
    PentaInterSearch *inter;
    PentaScreenSearch *screen; ///< NULL until a picture has screen content
    PentaIntraSearch intra;
} PentaBlockSearch;

/** blocks starts zeroed, and needs ff_penta_block_search_uninit() even after a failure. Returns 0 or AVERROR(ENOMEM).
 */
int ff_penta_block_search_init(PentaBlockSearch *blocks, const PentaCtuContext *ctu, PentaRdo *rdo);
void ff_penta_block_search_uninit(PentaBlockSearch *blocks);

/** The context has moved to a CTU, at which the screen tools have this history. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_block_search_start_ctu(PentaBlockSearch *blocks, const PentaScreenHistory *history);

/** Find the best way to code a node unsplit. The result's samples are held in the arena. */
void ff_penta_search_block(PentaBlockSearch *blocks, PentaCurrentBlock *cur, PentaChoice *best);

/** Reconstruct that choice in its samples, and return its cost at the picture's lambda. */
double ff_penta_finish_block(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best);

/** Put a finished choice in the picture, and on top of the CTU's stack of decisions. */
void ff_penta_commit_block(PentaBlockSearch *blocks, PentaCodeList *stack, const PentaChoice *choice);

#endif /* AVCODEC_PENTA_ENC_SEARCH_BLOCK_SEARCH_H */
