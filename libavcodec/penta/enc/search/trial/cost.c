/*
 * Penta: the rate-distortion (RD) cost of a choice, and the estimates that stand in for it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/trial/cost.h"
#include "libavcodec/penta/enc/search/trial/decode_time.h"

static int choice_bits_q8(const PentaCtuContext *ctu, PentaChoice *choice)
{
    PentaCoder counter = penta_counter(&ctu->costs);
    int bits_q8 = choice->prediction_bits_q8;

    ff_penta_code_residual_flags(&counter, ctu->frame, &choice->block);
    ff_penta_code_transform(&counter, ctu->frame, &choice->block);
    for (int plane = 0; plane < PENTA_MAX_PLANES; plane++)
        bits_q8 += choice->block.residual.count[plane] ? choice->level_bits_q8[plane] : 0;
    return bits_q8 + (int)counter.bits_q8;
}

void ff_penta_price_choice(const PentaCurrentBlock *cur, PentaChoice *choice)
{
    const float time_q8 = cur->ctu->time_price_q8 ? cur->ctu->time_price_q8 * ff_penta_decode_time(cur, choice) : 0;

    choice->cost = choice->error[0] + cur->ctu->chroma_weight * (choice->error[1] + choice->error[2]) +
                   cur->lambda_q8 * ((float)choice_bits_q8(cur->ctu, choice) + time_q8);
}

/** Luma error weighted square by square, so that a block and its parts are measured alike. */
static double weighted_luma_error(const PentaCurrentBlock *cur, const PentaSample *samples)
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaRect rect = cur->rect;
    const ptrdiff_t stride = penta_width(rect);
    double sum = 0;

    for (int y = 0, h; y < cur->visible_h; y += h) {
        const float *weights = &ctu->weights[((rect.y + y) >> PENTA_PLAN_LOG2) * ctu->plan->cols];

        h = FFMIN(PENTA_PLAN_SIZE - (rect.y + y) % PENTA_PLAN_SIZE, cur->visible_h - y);
        for (int x = 0, w; x < cur->visible_w; x += w) {
            w = FFMIN(PENTA_PLAN_SIZE - (rect.x + x) % PENTA_PLAN_SIZE, cur->visible_w - x);
            sum += weights[(rect.x + x) >> PENTA_PLAN_LOG2] *
                   (double)ctu->dsp->pixel.sse(cur->source[0] + y * cur->stride[0] + x, cur->stride[0],
                                               samples + y * stride + x, stride, w, h);
        }
    }
    return sum;
}

double ff_penta_picture_cost(const PentaCurrentBlock *cur, const PentaChoice *choice)
{
    const PentaRect rect = cur->rect;
    const int spans_squares = (rect.x ^ (rect.x + cur->visible_w - 1)) >= PENTA_PLAN_SIZE ||
                              (rect.y ^ (rect.y + cur->visible_h - 1)) >= PENTA_PLAN_SIZE;

    if (cur->ctu->plan->qp_offsets && choice->block.tree & PENTA_TREE_LUMA && spans_squares)
        return cur->weight * (choice->cost - choice->error[0]) + weighted_luma_error(cur, choice->samples[0]);
    return cur->weight * choice->cost;
}
