/*
 * Penta: overlapped block motion compensation (OBMC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/overlap.h"

/** Vectors nearer than this, in sixteenths, predict alike. */
#define SAME_MOTION 4

/**
 * The neighbour's share of each sample of a strip that is 2 (padded to 4), 4, 8 or 16 deep: it falls as the square of
 * the distance from a peak of about a fifth. Then the same from the right.
 */
static const int16_t shares_q15[2][4][PENTA_MAX_OVERLAP] = {
    { { 3937, 437, 0, 0 },
      { 5359, 2734, 984, 109 },
      { 6152, 4621, 3308, 2214, 1339, 683, 246, 27 },
      { 6569, 5749, 4983, 4272, 3616, 3014, 2467, 1975, 1538, 1155, 827, 553, 334, 170, 61, 6 } },
    { { 0, 0, 437, 3937 },
      { 109, 984, 2734, 5359 },
      { 27, 246, 683, 1339, 2214, 3308, 4621, 6152 },
      { 6, 61, 170, 334, 553, 827, 1155, 1538, 1975, 2467, 3014, 3616, 4272, 4983, 5749, 6569 } },
};

static int move_alike(const PentaMotion *a, const PentaMotion *b)
{
    if (penta_motion_equal(a, b))
        return 1;
    return a->ref[0] == b->ref[0] && a->ref[1] == b->ref[1] && penta_mv_distance(a->mv[0], b->mv[0]) < SAME_MOTION &&
           penta_mv_distance(a->mv[1], b->mv[1]) < SAME_MOTION;
}

/** A strip is a quarter as deep as the block, and as long as a power of two. */
static void find_runs(const PentaRecon *recon, PentaOverlap *overlap, int side)
{
    const PentaRect rect = overlap->rect;
    const int log2_length = side ? rect.log2h : rect.log2w;
    const int log2_depth = av_clip((side ? rect.log2w : rect.log2h) - 2, 2, av_log2(PENTA_MAX_OVERLAP));
    const PentaPicture *picture = recon->frame->picture;
    /* A side is decoded along its whole length, as far as the picture goes. */
    const int end = FFMIN(1 << log2_length, side ? picture->format.height - rect.y : picture->format.width - rect.x);
    const int beside = !side ? rect.x : side == PENTA_SIDE_LEFT ? rect.x - 1 : rect.x + penta_width(rect);
    const PentaMotion *neighbours = penta_motion_at(picture, beside, rect.y - !side);
    const ptrdiff_t step = side ? picture->motion_stride : 1;

    for (int along = 0, log2_run; along < end; along += 1 << log2_run) {
        const PentaMotion *motion = neighbours + along / 8 * step;
        const int longest = FFMIN(1 << FFMIN(along ? ff_ctz(along) : log2_length, PENTA_MAX_TX_LOG2), end - along);
        int length = 8;

        while (length < longest && move_alike(motion, motion + length / 8 * step))
            length += 8;
        log2_run = av_log2(length);
        if (!penta_is_inter(motion))
            continue;

        PentaOverlapRun *run = &overlap->runs[overlap->nb_runs++];
        const int x = side == PENTA_SIDE_RIGHT ? rect.x + penta_width(rect) - (1 << log2_depth) : rect.x;

        run->rect = side ? (PentaRect){ x, rect.y + along, log2_depth, log2_run }
                         : (PentaRect){ x + along, rect.y, log2_run, log2_depth };
        run->motion = *motion;
        run->motion.flags = 0;
        run->side = side;
        run->is_predicted = 0;
    }
}

void ff_penta_overlap_start(const PentaRecon *recon, PentaOverlap *overlap, PentaRect rect)
{
    const int sides = penta_decoded_sides(&recon->decoded[0], rect);

    overlap->rect = rect;
    overlap->nb_runs = 0;
    overlap->next = overlap->storage;
    for (int side = 0; side < PENTA_SIDE_BOTH && penta_has_tool(recon->frame->seq, PENTA_TOOL_OVERLAP); side++)
        if (side ? sides & side : rect.y)
            find_runs(recon, overlap, side);
}

/** No strip is less than four samples deep, whatever the plane. */
static PentaRect strip_of(const PentaFormat *format, const PentaOverlapRun *run, int plane)
{
    PentaRect rect = run->rect;

    if (run->side && rect.log2w - penta_shift_x(format, plane) < 2) {
        rect.x -= run->side == PENTA_SIDE_RIGHT ? 4 : 0;
        rect.log2w++;
    }
    rect.log2h += rect.log2h - penta_shift_y(format, plane) < 2;
    return rect;
}

static void predict_run(PentaRecon *recon, PentaOverlap *overlap, PentaOverlapRun *run)
{
    const PentaFormat *format = &recon->frame->seq->format;
    const PentaModel model = { .motion = run->motion };

    for (int plane = 0; plane < format->nb_planes; plane++) {
        const PentaRect strip = strip_of(format, run, plane), area = penta_plane_rect(format, strip, plane);

        run->samples[plane] = overlap->next;
        ff_penta_render_model(recon, overlap->next, penta_width(area), strip, plane, &model);
        overlap->next += penta_area(area);
    }
    run->is_predicted = 1;
}

int ff_penta_overlap_apply(PentaRecon *recon, PentaOverlap *overlap, PentaSample *dst, ptrdiff_t stride, int plane,
                           const PentaModel *model)
{
    const PentaFormat *format = &recon->frame->seq->format;
    const PentaRect block = penta_plane_rect(format, overlap->rect, plane);
    int blended = 0;

    for (PentaOverlapRun *run = overlap->runs; run < overlap->runs + overlap->nb_runs; run++) {
        PentaMotion own = model->motion;

        for (int list = 0; list < 2 && own.flags & PENTA_MOTION_AFFINE; list++)
            own.mv[list] = penta_mv_at(own.mv[list], &model->gradient[list],
                                       run->rect.x - overlap->rect.x - penta_width(overlap->rect) / 2,
                                       run->rect.y - overlap->rect.y - penta_height(overlap->rect) / 2);
        if (move_alike(&own, &run->motion))
            continue;
        if (!run->is_predicted)
            predict_run(recon, overlap, run);

        const PentaRect area = penta_plane_rect(format, strip_of(format, run, plane), plane);
        const PentaRect unpadded = penta_plane_rect(format, run->rect, plane);
        const int16_t *shares =
            shares_q15[run->side == PENTA_SIDE_RIGHT][(run->side ? unpadded.log2w : unpadded.log2h) - 1];
        recon->dsp->adjust.overlap[!!run->side](dst + (area.y - block.y) * stride + area.x - block.x, stride,
                                                run->samples[plane], penta_width(area), penta_width(area),
                                                penta_height(area), shares);
        blended += penta_area(area);
    }
    return blended;
}
