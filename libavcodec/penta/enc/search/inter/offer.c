/*
 * Penta: the shortlist of a block's inter predictions
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/offer.h"

void ff_penta_clear_offers(PentaInterSearch *inter)
{
    inter->shortlist.count = 0;
    inter->shortlist.capacity = inter->ctu->preset->inter_codings;
    for (int i = 0; i <= inter->shortlist.capacity; i++) {
        inter->shortlist.items[i] = i;
        inter->candidates[i].luma = penta_arena_take(&inter->rdo->arena, penta_area(inter->cur->rect));
    }
}

float ff_penta_offer_spare(PentaInterSearch *inter, const int16_t *pred)
{
    const PentaCtuContext *ctu = inter->ctu;
    PentaCurrentBlock *cur = inter->cur;
    PentaCandidate *candidate = penta_spare_candidate(inter);

    ctu->dsp->inter.round(candidate->luma, penta_width(cur->rect), pred, penta_width(cur->rect),
                          penta_height(cur->rect), ctu->depth);
    candidate->coded = 0;
    candidate->bits_q8 = penta_prediction_bits(cur, &candidate->block);
    candidate->estimate = penta_estimate(cur, candidate->luma, candidate->bits_q8);
    penta_shortlist_add(&inter->shortlist, (int)(candidate - inter->candidates), candidate->estimate);
    cur->best_estimate = inter->shortlist.estimates[0];
    return candidate->estimate;
}

float ff_penta_offer_model(PentaInterSearch *inter, const PentaBlock *block, const PentaModel *model)
{
    PentaCandidate *candidate = penta_spare_candidate(inter);

    candidate->block = *block;
    ff_penta_hypothesis_init(&candidate->hypothesis, inter->ctu->frame, block->rect, model, 0);
    ff_penta_predict_hypothesis(inter->rdo->recon, inter->pred, block->rect, 0, &candidate->hypothesis);
    return ff_penta_offer_spare(inter, inter->pred);
}
