/*
 * Penta: one way to code a block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/trial/choice.h"

void ff_penta_copy_choice(const PentaCurrentBlock *cur, PentaChoice *dst, const PentaChoice *src, int tree)
{
    const size_t hypothesis_bytes =
        offsetof(PentaHypothesis, offsets) + FFMAX(penta_area(cur->rect) / 128, 1) * sizeof(PentaMv);

    dst->block = src->block;
    dst->luma_mode = src->luma_mode;
    dst->overlapped = src->overlapped;
    dst->cost = src->cost;
    dst->prediction_bits_q8 = src->prediction_bits_q8;
    memcpy(dst->error, src->error, sizeof(dst->error));
    memcpy(dst->level_bits_q8, src->level_bits_q8, sizeof(dst->level_bits_q8));
    for (int i = 0; penta_has_motion(src->block.mode) && i <= penta_is_multi(src->block.mode); i++)
        memcpy(&dst->hypotheses[i], &src->hypotheses[i], FFMIN(hypothesis_bytes, sizeof(PentaHypothesis)));
    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++) {
        memcpy(dst->levels[plane], src->levels[plane], src->block.residual.count[plane] * sizeof(int16_t));
        if (dst->samples[plane] != src->samples[plane])
            memcpy(dst->samples[plane], src->samples[plane], penta_area(cur->area[plane]) * sizeof(PentaSample));
    }
}

void ff_penta_place_samples(const PentaCtuContext *ctu, PentaRect rect, int plane, const PentaSample *samples)
{
    const PentaPlane *dst = &ctu->frame->picture->planes[plane];
    const PentaRect area = penta_plane_rect(&ctu->seq->format, rect, plane);

    ctu->dsp->pixel.copy(penta_sample_at(dst, area.x, area.y), dst->stride, samples, penta_width(area),
                         penta_width(area), penta_height(area));
}
