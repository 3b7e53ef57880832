/*
 * Penta: the choice of an intra block's luma mode and its transforms (MTS, LFNST)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTRA_LUMA_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTRA_LUMA_SEARCH_H

#include "libavcodec/penta/enc/search/intra/orientation.h"
#include "libavcodec/penta/enc/search/trial/rdo.h"

/** result is a blank intra block without a cost. Leaves its luma reconstructed, or returns 0 if intra has no chance. */
int ff_penta_search_luma(PentaRdo *rdo, PentaEdgeMap *edges, const PentaCurrentBlock *cur, PentaChoice *result);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTRA_LUMA_SEARCH_H */
