/*
 * Penta: inter prediction, with unequal weights (BCW) and affine warping (PROF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/inter.h"
#include "libavcodec/penta/recon/illumination.h"
#include "libavcodec/penta/recon/refine.h"

/** Smaller blocks are neither refined nor corrected. */
#define MIN_REFINED_AREA 128

/** Gradients up to this keep every sample of a 16x16 within a quarter of a sample of its centre's vector. */
#define GENTLE_GRADIENT 96

static av_always_inline PentaTile tile_of(PentaRect area, int x, int y)
{
    return (PentaTile){ area.x + x, area.y + y, FFMIN(penta_width(area), PENTA_TILE),
                        FFMIN(penta_height(area), PENTA_TILE) };
}

static void predict_translation(PentaRecon *recon, int16_t *dst, PentaRect area, const PentaRefPlane *source,
                                PentaMv mv)
{
    const int w = penta_width(area), h = penta_height(area);

    for (int y = 0; y < h; y += PENTA_TILE)
        for (int x = 0; x < w; x += PENTA_TILE)
            penta_fetch(recon, dst + y * w + x, w, source, tile_of(area, x, y), mv);
}

static void warp_luma(const PentaRecon *recon, int16_t *dst, PentaRect rect, const PentaGradient *gradient, int square)
{
    LOCAL_ALIGNED_32(int16_t, shifts, [2], [16 * 16]);
    int16_t across[2][16];

    for (int x = 0; x < 16; x++) {
        const int half_samples = 2 * (x & (square - 1)) + 1 - square;
        across[0][x] = (int16_t)(gradient->right.x * half_samples + 128);
        across[1][x] = (int16_t)(gradient->right.y * half_samples + 128);
    }
    for (int c = 0; c < 2; c++) {
        for (int y = 0; y < 16; y++) {
            const int16_t down =
                (int16_t)((c ? gradient->down.y : gradient->down.x) * (2 * (y & (square - 1)) + 1 - square));
            for (int x = 0; x < 16; x++) {
                const int16_t shift = (int16_t)((int16_t)(across[c][x] + down) >> 8);
                shifts[c][y * 16 + x] = (int16_t)FFMAX(FFMIN(shift, PENTA_WARP_LIMIT), -PENTA_WARP_LIMIT);
            }
        }
    }
    recon->dsp->affine.warp(dst, recon->unwarped, penta_width(rect), penta_height(rect), shifts);
}

static void predict_affine(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const PentaRefPlane *source,
                           PentaMv mv, const PentaGradient *gradient)
{
    const PentaRect area = penta_plane_rect(&recon->frame->seq->format, rect, plane);
    const PentaMv zero = { 0, 0 };
    const int steepest = FFMAX(penta_mv_distance(gradient->right, zero), penta_mv_distance(gradient->down, zero));
    const int square = steepest <= GENTLE_GRADIENT && FFMIN(rect.log2w, rect.log2h) >= 4 ? 16 : 8;
    const int w = penta_width(rect), h = penta_height(rect);
    int16_t *squares = plane ? dst : recon->unwarped;

    if (!steepest) {
        predict_translation(recon, dst, area, source, mv);
        return;
    }
    for (int y = 0; y < h; y += square) {
        for (int x = 0; x < w; x += square) {
            const int px = x >> source->shift_x, py = y >> source->shift_y;
            penta_fetch(recon, squares + (py << area.log2w) + px, penta_width(area), source,
                        (PentaTile){ area.x + px, area.y + py, square >> source->shift_x, square >> source->shift_y },
                        penta_mv_at(mv, gradient, x + (square - w) / 2, y + (square - h) / 2));
        }
    }
    if (!plane)
        warp_luma(recon, dst, rect, gradient, square);
}

void ff_penta_predict_list(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const PentaModel *model,
                           int list)
{
    const PentaRefPlane source = penta_ref_plane(recon->frame, model->motion.ref[list], plane);

    if (model->motion.flags & PENTA_MOTION_AFFINE)
        predict_affine(recon, dst, rect, plane, &source, model->motion.mv[list], &model->gradient[list]);
    else
        predict_translation(recon, dst, penta_plane_rect(&recon->frame->seq->format, rect, plane), &source,
                            model->motion.mv[list]);
}

/** Equal weights on references either side, about as far: what one vector gains the other should lose. */
static int is_symmetric(const PentaHeader *header, PentaRect rect, const PentaMotion *motion)
{
    if (!penta_is_bi(motion) || motion->weight || motion->flags & PENTA_MOTION_AFFINE)
        return 0;
    if (penta_area(rect) < MIN_REFINED_AREA)
        return 0;

    const int first = header->ref_distance[motion->ref[0]], second = header->ref_distance[motion->ref[1]];
    return 2 * FFABS(first + second) <= FFMIN(FFABS(first), FFABS(second));
}

int ff_penta_uses_optical_flow(const PentaFrame *frame, PentaRect rect, const PentaMotion *motion)
{
    return penta_has_tool(frame->seq, PENTA_TOOL_OPTICAL_FLOW) && is_symmetric(&frame->header, rect, motion);
}

void ff_penta_hypothesis_init(PentaHypothesis *hypothesis, const PentaFrame *frame, PentaRect rect,
                              const PentaModel *model, int merged)
{
    hypothesis->model = *model;
    hypothesis->refine = merged && penta_has_tool(frame->seq, PENTA_TOOL_REFINE_MV) &&
                         is_symmetric(&frame->header, rect, &model->motion);
}

static void predict_unrefined(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const PentaModel *model)
{
    ff_penta_predict_list(recon, dst, rect, plane, model, model->motion.ref[0] < 0);
    if (penta_is_bi(&model->motion)) {
        ff_penta_predict_list(recon, recon->second_list, rect, plane, model, 1);
        recon->dsp->inter.blend(dst, dst, recon->second_list,
                                penta_area(penta_plane_rect(&recon->frame->seq->format, rect, plane)),
                                16 + 4 * model->motion.weight);
    }
}

/** Returns whether the plane is one to predict in squares, and so is done. */
static int try_squares(PentaRecon *recon, PentaDestination to, PentaRect rect, int plane, PentaHypothesis *hypothesis)
{
    const PentaMotion *motion = &hypothesis->model.motion;

    /* Chroma keeps the vectors as they were: refining it gains next to nothing, and its squares are slow. */
    if (plane)
        return 0;

    const int flow = ff_penta_uses_optical_flow(recon->frame, rect, motion);
    if (flow || hypothesis->refine)
        ff_penta_predict_squares(recon, to, rect, motion, hypothesis->refine ? hypothesis->offsets : NULL, flow);
    return flow || hypothesis->refine;
}

void ff_penta_predict_hypothesis(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane,
                                 PentaHypothesis *hypothesis)
{
    const PentaModel *model = &hypothesis->model;

    if (!try_squares(recon, (PentaDestination){ .pred = dst, .stride = penta_width(rect) }, rect, plane, hypothesis))
        predict_unrefined(recon, dst, rect, plane, model);
    if (model->motion.flags & PENTA_MOTION_ILLUMINATE)
        ff_penta_illuminate(recon, dst, rect, plane, &model->motion);
}

static av_always_inline void render_single(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride,
                                           const PentaRefPlane *from, PentaTile tile, PentaMv mv)
{
    if (penta_is_whole(from, mv)) {
        recon->dsp->pixel.copy(dst, stride, penta_locate(recon, from, tile, mv), from->plane->stride, tile.w, tile.h);
    } else {
        penta_fetch(recon, recon->tiles[0], tile.w, from, tile, mv);
        recon->dsp->inter.round(dst, stride, recon->tiles[0], tile.w, tile.h, from->depth);
    }
}

void ff_penta_render_model(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, PentaRect rect, int plane,
                           const PentaModel *model)
{
    const PentaFrame *frame = recon->frame;
    const PentaMotion *motion = &model->motion;
    const PentaRect area = penta_plane_rect(&frame->seq->format, rect, plane);
    const int w = penta_width(area), h = penta_height(area), bi = penta_is_bi(motion), first = motion->ref[0] < 0;

    if (motion->weight || motion->flags & PENTA_MOTION_AFFINE) {
        predict_unrefined(recon, recon->hypotheses[0], rect, plane, model);
        recon->dsp->inter.round(dst, stride, recon->hypotheses[0], w, h, frame->seq->format.depth);
        return;
    }

    const PentaRefPlane from[2] = { penta_ref_plane(frame, motion->ref[first], plane),
                                    penta_ref_plane(frame, motion->ref[bi | first], plane) };
    for (int y = 0; y < h; y += PENTA_TILE) {
        for (int x = 0; x < w; x += PENTA_TILE) {
            const PentaDestination to = { .samples = dst + y * stride + x, .stride = stride };

            if (bi)
                penta_fetch_mean(recon, to, from, tile_of(area, x, y), motion->mv);
            else
                render_single(recon, to.samples, stride, from, tile_of(area, x, y), motion->mv[first]);
        }
    }
}

void ff_penta_render_hypothesis(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, PentaRect rect, int plane,
                                PentaHypothesis *hypothesis)
{
    const PentaFormat *format = &recon->frame->seq->format;

    if (hypothesis->model.motion.flags & PENTA_MOTION_ILLUMINATE) {
        const PentaRect area = penta_plane_rect(format, rect, plane);

        ff_penta_predict_hypothesis(recon, recon->hypotheses[0], rect, plane, hypothesis);
        recon->dsp->inter.round(dst, stride, recon->hypotheses[0], penta_width(area), penta_height(area),
                                format->depth);
    } else if (!try_squares(recon, (PentaDestination){ .samples = dst, .stride = stride }, rect, plane, hypothesis)) {
        ff_penta_render_model(recon, dst, stride, rect, plane, &hypothesis->model);
    }
}
