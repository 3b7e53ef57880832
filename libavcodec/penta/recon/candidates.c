/*
 * Penta: motion that a block can take from others (merge, AMVP, TMVP, HMVP, MMVD, SMVD)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/candidates.h"
#include "libavcodec/penta/tools/multi_hypothesis.h"
#include "libavcodec/penta/tools/mv_precision.h"

/** The smallest merge offset, in sixteenths. */
#define OFFSET_UNIT 4

/** Collocated motion is followed this far up or down, which bounds the rows to wait for. */
#define MAX_COLLOCATED_ROWS 64

/** A second predictor within this of the first, in sixteenths, repeats it. */
#define SAME_PREDICTOR 2

static int read_collocated(PentaRecon *recon, int x, int y, PentaMv *mv)
{
    const PentaPicture *picture = recon->frame->refs[recon->collocated];
    const int towards = -recon->frame->header.ref_distance[recon->collocated];

    x = av_clip(x, 0, picture->format.width - 1);
    y = av_clip(y, 0, picture->format.height - 1);
    penta_await_rows(recon, recon->collocated, (y | 7) + 1);

    const PentaMotion *motion = penta_motion_at(picture, x, y);
    if (!penta_is_inter(motion))
        return 0;

    /* Of two vectors, the one that crosses this picture is the better guide. */
    const int list = penta_is_bi(motion) ? (picture->ref_distance[motion->ref[0]] ^ towards) < 0 : motion->ref[0] < 0;
    *mv = motion->mv[list];
    return picture->ref_distance[motion->ref[list]];
}

int ff_penta_collocated_mv(PentaRecon *recon, int x, int y, PentaMv *mv)
{
    const int span = recon->collocated < 0 ? 0 : read_collocated(recon, x, y, mv);

    if (!span)
        return 0;

    /* What is at this position now was elsewhere then. */
    const PentaMv shift = penta_mv_scale(*mv, recon->frame->header.ref_distance[recon->collocated], span);
    const int rows = av_clip(shift.y >> 4, -MAX_COLLOCATED_ROWS, MAX_COLLOCATED_ROWS);
    const int moved_span = read_collocated(recon, x + (shift.x >> 4), y + rows, mv);
    return moved_span ? moved_span : span;
}

static const PentaMotion *spatial_motion(void *opaque, int x, int y)
{
    return penta_decoded_motion(opaque, x, y);
}

static PentaMotion temporal_motion(void *opaque, PentaRect rect)
{
    PentaRecon *recon = opaque;
    const PentaHeader *header = &recon->frame->header;
    PentaMotion motion = PENTA_NO_MOTION;
    PentaMv mv;
    const int span =
        ff_penta_collocated_mv(recon, rect.x + penta_width(rect) / 2, rect.y + penta_height(rect) / 2, &mv);

    for (int list = 0; span && list < 1 + !!penta_list_start(header, 1); list++) {
        motion.ref[list] = (int8_t)penta_list_start(header, list);
        motion.mv[list] = penta_mv_scale(mv, header->ref_distance[motion.ref[list]], span);
    }
    return motion;
}

void ff_penta_merge_candidates(PentaRecon *recon, PentaRect rect, PentaMotion *list, int count)
{
    const PentaMergeSources sources = {
        .spatial = spatial_motion,
        .temporal = temporal_motion,
        .opaque = recon,
        .history = recon->history.motion,
        .nb_history = recon->history.count,
        .sides = penta_decoded_sides(&recon->decoded[0], rect),
        .header = &recon->frame->header,
    };

    ff_penta_merge_list(list, count, &sources, rect);
}

PentaMotion ff_penta_offset_motion(const PentaHeader *header, PentaMotion motion, int offset)
{
    const int direction = (offset - 1) % PENTA_NB_OFFSET_DIRECTIONS;
    const int length = (direction & 1 ? -OFFSET_UNIT : OFFSET_UNIT) * (1 << (offset - 1) / PENTA_NB_OFFSET_DIRECTIONS);
    const PentaMv step = direction & 2 ? penta_mv(0, length) : penta_mv(length, 0);
    int farthest = 0;

    for (int list = 0; list < 2; list++)
        if (motion.ref[list] >= 0 && FFABS(header->ref_distance[motion.ref[list]]) > FFABS(farthest))
            farthest = header->ref_distance[motion.ref[list]];
    for (int list = 0; list < 2; list++) {
        if (motion.ref[list] >= 0) {
            const PentaMv part = penta_mv_scale(step, header->ref_distance[motion.ref[list]], farthest);
            motion.mv[list] = penta_mv(motion.mv[list].x + part.x, motion.mv[list].y + part.y);
        }
    }
    return motion;
}

void ff_penta_mv_predictors(PentaMv predictors[PENTA_NB_PREDICTORS], const PentaHeader *header,
                            const PentaMotion *candidates, int list, int ref)
{
    int count = 0;

    /* Vectors to the same reference first, then others stretched to it. */
    for (int stretch = 0; stretch < 2; stretch++) {
        for (int i = 0; i < PENTA_NB_PREDICTOR_SOURCES; i++) {
            const PentaMotion *source = &candidates[i];
            const int from =
                source->ref[list] != ref && (source->ref[!list] == ref || source->ref[list] < 0) ? !list : list;

            if ((source->ref[from] != ref) != stretch)
                continue;
            predictors[count] =
                penta_mv_scale(source->mv[from], header->ref_distance[ref], header->ref_distance[source->ref[from]]);
            count += !count || penta_mv_distance(predictors[0], predictors[1]) > SAME_PREDICTOR;
            if (count == PENTA_NB_PREDICTORS)
                return;
        }
    }
    predictors[1] = penta_mv(0, 0);
}

PentaMv ff_penta_explicit_mv(const PentaHeader *header, PentaMv predictor, PentaMv mvd)
{
    const PentaMv mv_q3 = ff_penta_mv_decode(header->mv_precision, mvd, penta_to_eighths(predictor));

    return penta_mv(2 * mv_q3.x, 2 * mv_q3.y);
}

void ff_penta_remember_motion(PentaHistory *history, const PentaModel *model)
{
    int leaving = 0;

    if (model->motion.flags & PENTA_MOTION_AFFINE) {
        history->affine = *model;
        return;
    }
    while (leaving < history->count && !penta_motion_equal(&history->motion[leaving], &model->motion))
        leaving++;
    if (leaving == PENTA_HISTORY_SIZE)
        leaving = 0;
    history->count += leaving == history->count;
    for (int i = leaving; i < history->count - 1; i++)
        history->motion[i] = history->motion[i + 1];
    history->motion[history->count - 1] = model->motion;
}
