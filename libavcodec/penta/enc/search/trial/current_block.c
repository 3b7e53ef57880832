/*
 * Penta: the block whose modes are being tried
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <float.h>
#include <math.h>

#include "libavcodec/penta/enc/search/trial/current_block.h"

/** A lossless block needs estimates that weigh bits as a fine quantiser would. */
#define LOSSLESS_ROOT_LAMBDA 2.0f

/** The mean of one of the plan's maps over a range of luma positions, the last ones included. */
static float mean_over(const PentaPlan *plan, const float *map, int x0, int y0, int x1, int y1)
{
    const int first_col = x0 >> PENTA_PLAN_LOG2, last_col = FFMIN(x1 >> PENTA_PLAN_LOG2, plan->cols - 1);
    const int first_row = y0 >> PENTA_PLAN_LOG2, last_row = FFMIN(y1 >> PENTA_PLAN_LOG2, plan->rows - 1);
    float sum = 0;

    for (int row = first_row; row <= last_row; row++)
        for (int col = first_col; col <= last_col; col++)
            sum += map[row * plan->cols + col];
    return sum / (float)((last_row - first_row + 1) * (last_col - first_col + 1));
}

/** The QP depends only on the groups that a block touches, as the syntax requires. */
static void weigh_block(PentaCurrentBlock *cur)
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaPlan *plan = ctu->plan;
    const int x0 = cur->rect.x, x1 = x0 + penta_width(cur->rect) - 1;
    const int y0 = cur->rect.y, y1 = y0 + penta_height(cur->rect) - 1;
    const int group = (1 << ctu->seq->qp_group_log2) - 1;

    cur->qp = ctu->frame->header.qp;
    cur->weight = 1;
    if (plan->qp_offsets) {
        const float offset = mean_over(plan, plan->qp_offsets, x0 & ~group, y0 & ~group, x1 | group, y1 | group);
        cur->qp = av_clip((int)lrintf(ctu->qp + offset), ctu->config->qp_min, ctu->config->qp_max);
        cur->weight = mean_over(plan, ctu->weights, x0, y0, x1, y1);
    }
    cur->lambda_q8 = ctu->lambda / cur->weight / 256;
    cur->root_lambda_q8 = (ctu->seq->lossless ? LOSSLESS_ROOT_LAMBDA : sqrtf((float)cur->lambda_q8 * 256)) / 256;
}

void ff_penta_current_block_init(PentaCurrentBlock *cur)
{
    const PentaCtuContext *ctu = cur->ctu;
    const PentaNode *node = cur->node;
    const PentaFormat *format = &ctu->seq->format;

    cur->rect = node->rect;
    cur->sides = penta_decoded_sides(&ctu->decoded[0], node->rect);
    cur->visible_w = FFMIN(penta_width(node->rect), format->width - node->rect.x);
    cur->visible_h = FFMIN(penta_height(node->rect), format->height - node->rect.y);
    cur->best_estimate = FLT_MAX;
    for (int plane = penta_first_plane(node->tree); plane < penta_end_plane(node->tree); plane++) {
        const PentaPlane *source = &ctu->plan->source->planes[plane];

        cur->area[plane] = penta_plane_rect(format, node->rect, plane);
        cur->source[plane] = penta_sample_at(source, cur->area[plane].x, cur->area[plane].y);
        cur->stride[plane] = source->stride;
    }
    weigh_block(cur);
}
