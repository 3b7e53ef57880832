/*
 * Penta: the choice of a block's intra modes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTRA_INTRA_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTRA_INTRA_SEARCH_H

#include "libavcodec/penta/enc/search/intra/orientation.h"
#include "libavcodec/penta/enc/search/trial/rdo.h"

typedef struct PentaIntraSearch {
    PentaEdgeMap edges;
    PentaChoice rival; ///< the best intra choice, while there is one of another kind
} PentaIntraSearch;

void ff_penta_intra_start_ctu(PentaIntraSearch *intra);

/** Replace best if an intra block costs less. It is then reconstructed. */
void ff_penta_search_intra(PentaIntraSearch *intra, PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *best);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTRA_INTRA_SEARCH_H */
