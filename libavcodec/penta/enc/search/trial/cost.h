/*
 * Penta: the rate-distortion (RD) cost of a choice, and the estimates that stand in for it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_COST_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_COST_H

#include "libavcodec/penta/enc/search/trial/choice.h"

/*
 * A cost is squared error at the coded depth plus lambda times bits, of which a few stand for decoding time.
 * Error is weighted by how much its place in the
 * picture matters. Within one block the weight is taken as constant and folded into lambda.
 * An estimate is the cheaper measure that ranks predictions: SATD plus the root of lambda times bits.
 *
 * Choices of every kind are compared by ff_penta_price_choice(), so a term that is added there steers all the searches.
 */

static inline float penta_estimate(const PentaCurrentBlock *cur, const PentaSample *luma, int bits_q8)
{
    const uint32_t satd = cur->ctu->dsp->pixel.satd(cur->source[0], cur->stride[0], luma, penta_width(cur->rect),
                                                    cur->visible_w, cur->visible_h, cur->ctu->depth);
    return (float)satd + cur->root_lambda_q8 * (float)bits_q8;
}

/** The squared error of a packed block over the visible part of a plane. */
static inline double penta_error(const PentaCurrentBlock *cur, int plane, const PentaSample *samples)
{
    const PentaFormat *format = &cur->ctu->seq->format;

    return (double)cur->ctu->dsp->pixel.sse(
        cur->source[plane], cur->stride[plane], samples, penta_width(cur->area[plane]),
        cur->visible_w >> penta_shift_x(format, plane), cur->visible_h >> penta_shift_y(format, plane));
}

static inline int penta_prediction_bits(const PentaCurrentBlock *cur, PentaBlock *block)
{
    PentaCoder counter = penta_counter(&cur->ctu->costs);

    ff_penta_code_prediction(&counter, cur->ctu->frame, cur->node, &cur->around, block);
    return (int)counter.bits_q8;
}

/** Work out choice->cost from its errors and bits. */
void ff_penta_price_choice(const PentaCurrentBlock *cur, PentaChoice *choice);

/** The cost of a priced and reconstructed choice at the picture's lambda, so that blocks of any size can be compared.
 */
double ff_penta_picture_cost(const PentaCurrentBlock *cur, const PentaChoice *choice);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_COST_H */
