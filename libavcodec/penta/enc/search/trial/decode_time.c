/*
 * Penta: how long a decoder takes over a choice
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/trial/decode_time.h"
#include "libavcodec/penta/tools/interp_filter.h"

/* From profiles of the decoder. All but the first are for one luma sample, with its share of chroma. */
#define BLOCK_NS    250.0f ///< parsing, candidates, maps and edges
#define COPY_NS     0.15f  ///< each vector
#define FILTER_NS   0.25f  ///< and each direction in which it has a fraction
#define REFINE_NS   0.5f
#define FLOW_NS     0.3f
#define OVERLAP_NS  2.5f
#define INTRA_NS    1.5f
#define RESIDUAL_NS 0.6f

#define SHARP_FACTOR  1.6f
#define AFFINE_FACTOR 2.0f ///< small squares, each with its filter's margins

static float hypothesis_time(const PentaCurrentBlock *cur, const PentaHypothesis *hypothesis)
{
    const PentaFrame *frame = cur->ctu->frame;
    const PentaMotion *motion = &hypothesis->model.motion;
    const int affine = motion->flags & PENTA_MOTION_AFFINE;
    const float filter = FILTER_NS * (frame->header.interp_set == PENTA_INTERP_SHARP ? SHARP_FACTOR : 1);
    float time = hypothesis->refine ? REFINE_NS : 0;

    for (int list = 0; list < 2; list++) {
        const int directions = !!(motion->mv[list].x & 15) + !!(motion->mv[list].y & 15);

        if (motion->ref[list] >= 0)
            time += COPY_NS + filter * (affine ? 2 * AFFINE_FACTOR : (float)directions);
    }
    return time + (ff_penta_uses_optical_flow(frame, cur->rect, motion) ? FLOW_NS : 0);
}

float ff_penta_decode_time(const PentaCurrentBlock *cur, const PentaChoice *choice)
{
    const PentaBlock *block = &choice->block;
    const float area = (float)(cur->visible_w * cur->visible_h);
    const float time = BLOCK_NS + (block->residual.count[0] ? RESIDUAL_NS * area : 0);

    if (!penta_has_motion(block->mode))
        return time + (block->mode == PENTA_BLOCK_INTRA ? INTRA_NS : COPY_NS) * area;

    const float second = penta_is_multi(block->mode) ? hypothesis_time(cur, &choice->hypotheses[1]) : 0;
    return time + (hypothesis_time(cur, &choice->hypotheses[0]) + second) * area +
           OVERLAP_NS * (float)choice->overlapped;
}
