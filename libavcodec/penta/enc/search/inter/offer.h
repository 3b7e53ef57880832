/*
 * Penta: the shortlist of a block's inter predictions
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_OFFER_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_OFFER_H

#include "libavcodec/penta/enc/search/inter/state.h"

/** Empty the shortlist, and take room for its predictions from the arena. */
void ff_penta_clear_offers(PentaInterSearch *inter);

/** The candidate at a place on the shortlist. */
static inline PentaCandidate *penta_candidate(PentaInterSearch *inter, int place)
{
    return &inter->candidates[inter->shortlist.items[place]];
}

/** The candidate to fill in before ff_penta_offer_spare(). */
static inline PentaCandidate *penta_spare_candidate(PentaInterSearch *inter)
{
    return penta_candidate(inter, inter->shortlist.count);
}

/** Estimate the spare candidate, whose luma prediction is pred, and shortlist it if it is good enough. */
float ff_penta_offer_spare(PentaInterSearch *inter, const int16_t *pred);

/** Predict a block with one hypothesis, and offer it. */
float ff_penta_offer_model(PentaInterSearch *inter, const PentaBlock *block, const PentaModel *model);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_OFFER_H */
