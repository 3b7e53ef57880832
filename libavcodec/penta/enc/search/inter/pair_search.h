/*
 * Penta: multi-hypothesis merge: two candidates, blended or each with a region of the block (GPM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_PAIR_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_PAIR_SEARCH_H

#include "libavcodec/penta/enc/search/inter/state.h"

/** Each region's share of each of 8 by 8 cells, for the search of boundaries. */
void ff_penta_boundary_masks_init(int16_t masks[][64]);

/** Pairs of the merge candidates that have been predicted. */
void ff_penta_offer_pairs(PentaInterSearch *inter);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_PAIR_SEARCH_H */
