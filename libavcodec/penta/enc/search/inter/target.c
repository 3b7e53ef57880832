/*
 * Penta: what a motion search tries to match
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/inter/target.h"

PentaTarget ff_penta_complement_target(const PentaInterSearch *inter, const int16_t *other)
{
    const PentaCtuContext *ctu = inter->ctu;
    const PentaCurrentBlock *cur = inter->cur;
    const int w = penta_width(cur->rect), h = penta_height(cur->rect);
    PentaSample *samples = penta_arena_take(&inter->rdo->arena, w * h), *rounded = inter->rounded;

    ctu->dsp->inter.round(rounded, w, other, w, h, ctu->depth);
    ctu->dsp->pixel.complement(samples, cur->source[0], cur->stride[0], rounded, w, h, ctu->depth);
    return (PentaTarget){ samples, w, 0.5f };
}

PentaErrorBlock ff_penta_error_block(const PentaInterSearch *inter, const PentaTarget *target, const PentaSample *pred)
{
    const PentaCtuContext *ctu = inter->ctu;
    const PentaRect rect = inter->cur->rect;
    const int first = rect.y % PENTA_CTU_SIZE * PENTA_CTU_SIZE + rect.x % PENTA_CTU_SIZE;

    return (PentaErrorBlock){ target->samples,          target->stride,           pred,
                              ctu->gradients.x + first, ctu->gradients.y + first, penta_width(rect),
                              inter->cur->visible_h,    FFMAX(ctu->depth - 10, 0) };
}

float ff_penta_target_satd(const PentaInterSearch *inter, const PentaTarget *target, PentaSample *rounded,
                           const int16_t *pred)
{
    const PentaCtuContext *ctu = inter->ctu;
    const PentaCurrentBlock *cur = inter->cur;
    const int w = penta_width(cur->rect);

    ctu->dsp->inter.round(rounded, w, pred, w, penta_height(cur->rect), ctu->depth);
    return target->scale * (float)ctu->dsp->pixel.satd(target->samples, target->stride, rounded, w, cur->visible_w,
                                                       cur->visible_h, ctu->depth);
}
