/*
 * Penta: the choice of a block's inter prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_INTER_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_INTER_SEARCH_H

#include "libavcodec/penta/enc/search/trial/rdo.h"

typedef struct PentaInterSearch PentaInterSearch;

/** ctu and rdo must outlive the result, which is freed with av_free(). */
PentaInterSearch *ff_penta_inter_search_alloc(const PentaCtuContext *ctu, PentaRdo *rdo);

void ff_penta_inter_start_ctu(PentaInterSearch *inter);

/** The first stage of a block's search. It replaces best, and keeps predictions in the arena for the second. */
void ff_penta_search_merges(PentaInterSearch *inter, PentaCurrentBlock *cur, PentaChoice *best);

/** The second stage: all other inter predictions. It replaces best if it finds a lower cost. */
void ff_penta_search_vectors(PentaInterSearch *inter, const PentaCurrentBlock *cur, PentaChoice *best);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_INTER_SEARCH_H */
