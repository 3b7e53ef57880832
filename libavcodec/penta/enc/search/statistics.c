/*
 * Penta: how much of a picture each tool coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/core/decoded.h"
#include "libavcodec/penta/enc/search/statistics.h"
#include "libavcodec/penta/recon/candidates.h"
#include "libavcodec/penta/tools/intra_reference.h"
#include "libavcodec/penta/tools/mv_precision.h"

static void count_vectors(PentaPictureStats *stats, const PentaHeader *header, const PentaExplicitSyntax *syntax,
                          int area)
{
    const PentaMv zero = { 0, 0 };

    if (ff_penta_mv_is_tiered(header->mv_precision))
        stats->tiered_area += area;
    for (int list = 0; list < 2 - syntax->mirror; list++) {
        if (syntax->ref[list] < 0)
            continue;

        const PentaMv mvd_q3 = penta_to_eighths(ff_penta_explicit_mv(header, zero, syntax->mvd[list][0]));
        const int distance_q3 = penta_mv_distance(mvd_q3, zero);
        stats->explicit_area += area;
        stats->mvd_sum_q3 += (int64_t)area * (FFABS(mvd_q3.x) + FFABS(mvd_q3.y));
        stats->mvd_histogram[(distance_q3 > 2) + (distance_q3 > 4) + (distance_q3 > 8)]++;
    }
}

static void count_luma(PentaPictureStats *stats, const PentaFrame *frame, const PentaBlock *block, int area)
{
    stats->area += area;
    stats->mean_qp += (double)block->qp * area;
    if (!penta_has_motion(block->mode)) {
        stats->intra_area += area;
        return;
    }

    const PentaMv *mv = penta_motion_at(frame->picture, block->rect.x, block->rect.y)->mv;
    stats->filtered_area += (mv[0].x | mv[0].y | mv[1].x | mv[1].y) & 15 ? area : 0;
    stats->skip_area += penta_is_skip(block->mode) ? area : 0;
    stats->multi_area += penta_is_multi(block->mode) ? area : 0;
    if (block->mode == PENTA_BLOCK_EXPLICIT)
        count_vectors(stats, &frame->header, &block->explicit, area);
}

void ff_penta_stats_count_ctu(PentaPictureStats *stats, const PentaFrame *frame, const PentaCodeList *ctu, int col,
                              int row)
{
    PentaDecoded decoded;

    penta_decoded_start(&decoded, &frame->seq->format, col, row);
    for (const PentaBlock *block = ctu->blocks; block < ctu->blocks + ctu->nb_blocks; block++) {
        const PentaRect rect = block->rect;
        const int area = av_clip(frame->seq->width - rect.x, 0, penta_width(rect)) *
                         av_clip(frame->seq->height - rect.y, 0, penta_height(rect));

        if (block->mode == PENTA_BLOCK_INTRA && block->intra.chroma >= PENTA_CHROMA_CROSS_BOTH)
            stats->cross_area += area;
        if (!(block->tree & PENTA_TREE_LUMA))
            continue;
        stats->right_area += penta_decoded_sides(&decoded, rect) & PENTA_SIDE_RIGHT ? area : 0;
        count_luma(stats, frame, block, area);
        penta_decoded_add(&decoded, rect);
    }
}

void ff_penta_stats_add(PentaPictureStats *sum, const PentaPictureStats *stats)
{
    sum->area += stats->area;
    sum->intra_area += stats->intra_area;
    sum->skip_area += stats->skip_area;
    sum->tiered_area += stats->tiered_area;
    sum->multi_area += stats->multi_area;
    sum->right_area += stats->right_area;
    sum->filtered_area += stats->filtered_area;
    sum->cross_area += stats->cross_area;
    sum->mean_qp += stats->mean_qp;
    sum->explicit_area += stats->explicit_area;
    sum->mvd_sum_q3 += stats->mvd_sum_q3;
    for (int i = 0; i < 4; i++)
        sum->mvd_histogram[i] += stats->mvd_histogram[i];
}
