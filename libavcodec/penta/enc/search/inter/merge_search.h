/*
 * Penta: merge candidates: plain, affine, and with an offset (MMVD)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_MERGE_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_MERGE_SEARCH_H

#include "libavcodec/penta/enc/search/inter/state.h"

/** Fills inter->motions and inter->merged. */
void ff_penta_offer_merges(PentaInterSearch *inter);

/** Fills inter->models. */
void ff_penta_offer_affine_merges(PentaInterSearch *inter);

/** Needs inter->tensor and inter->vectors. */
void ff_penta_offer_offsets(PentaInterSearch *inter);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_MERGE_SEARCH_H */
