/*
 * Penta: inter prediction, with vector refinement (DMVR), optical flow (BDOF) and affine warping (PROF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/inter.h"
#include "libavcodec/penta/recon/illumination.h"

#define TILE 64

/** Past a tile, what the longest filter and a refinement reach. */
#define REACH 8

/** The least mismatch per sample at which two predictions are refined, and then corrected by their flow. */
#define REFINE_MISMATCH 3
#define FLOW_MISMATCH   2

/** Smaller blocks are neither refined nor corrected. */
#define MIN_REFINED_AREA 128

/** Gradients up to this keep every sample of a 16x16 within a quarter of a sample of its centre's vector. */
#define GENTLE_GRADIENT 96

/** One plane of one reference, and how to interpolate it. */
typedef struct Source {
    const PentaPlane *plane;
    const PentaFilterBank *bank;
    int ref, shift_x, shift_y, depth;
    int fraction_shift_y; ///< from the vector's vertical fraction to the bank's
} Source;

static Source source_of(const PentaFrame *frame, const PentaMotion *motion, int list, int plane)
{
    const PentaFormat *format = &frame->seq->format;
    const int shift_x = penta_shift_x(format, plane), shift_y = penta_shift_y(format, plane);

    return (Source){ &frame->refs[motion->ref[list]]->planes[plane],
                     &ff_penta_filter_banks[frame->header.interp_set][shift_x],
                     motion->ref[list],
                     shift_x,
                     shift_y,
                     format->depth,
                     shift_x - shift_y };
}

/** Where a tile lands in a reference, once those rows are final. Beyond the border every position reads alike. */
static av_always_inline const PentaSample *locate(PentaRecon *recon, const Source *source, int x, int y, int w, int h,
                                                  PentaMv mv)
{
    x = av_clip(x + (mv.x >> (4 + source->shift_x)), -w - REACH, source->plane->width + REACH - 2);
    y = av_clip(y + (mv.y >> (4 + source->shift_y)), -h - REACH, source->plane->height + REACH - 2);
    penta_await_rows(recon, source->ref, (y + h + REACH + 1) * (1 << source->shift_y));
    return penta_sample_at(source->plane, x, y);
}

static av_always_inline void fetch(PentaRecon *recon, int16_t *dst, ptrdiff_t dst_stride, const Source *source, int x,
                                   int y, int w, int h, PentaMv mv)
{
    penta_interpolate(&recon->dsp->inter, dst, dst_stride, locate(recon, source, x, y, w, h, mv), source->plane->stride,
                      w, h, source->bank, mv.x & ((16 << source->shift_x) - 1),
                      (mv.y & ((16 << source->shift_y) - 1)) << source->fraction_shift_y, source->depth);
}

static void predict_translation(PentaRecon *recon, int16_t *dst, PentaRect area, const Source *source, PentaMv mv)
{
    const int w = penta_width(area), h = penta_height(area);

    for (int y = 0; y < h; y += TILE)
        for (int x = 0; x < w; x += TILE)
            fetch(recon, dst + y * w + x, w, source, area.x + x, area.y + y, FFMIN(w, TILE), FFMIN(h, TILE), mv);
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

static void predict_affine(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const Source *source, PentaMv mv,
                           const PentaGradient *gradient)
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
            fetch(recon, squares + (py << area.log2w) + px, penta_width(area), source, area.x + px, area.y + py,
                  square >> source->shift_x, square >> source->shift_y,
                  penta_mv_at(mv, gradient, x + (square - w) / 2, y + (square - h) / 2));
        }
    }
    if (!plane)
        warp_luma(recon, dst, rect, gradient, square);
}

void ff_penta_predict_list(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const PentaModel *model,
                           int list)
{
    const Source source = source_of(recon->frame, &model->motion, list, plane);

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

/** Where a parabola through three costs has its minimum, in sixteenths; the middle cost is the least. */
static int parabola_minimum(uint32_t before, uint32_t middle, uint32_t after)
{
    const int curvature = (int)(before + after - 2 * middle);
    return curvature ? 8 * ((int)before - (int)after) / curvature : 0;
}

/** The centre wins a tie, and then the first. With its index below each cost, no comparison waits for a load. */
static int cheapest_offset(const uint32_t costs[PENTA_REFINE_SPAN * PENTA_REFINE_SPAN])
{
    const int count = PENTA_REFINE_SPAN * PENTA_REFINE_SPAN;
    uint32_t least = UINT32_MAX;

    for (int i = 0; i < count; i++)
        least = FFMIN(least, costs[i] << 5 | i);
    return least >> 5 < costs[count / 2] ? (int)(least & 31) : count / 2;
}

/** Returns the mismatch that remains between the two predictions of a luma square. */
static uint32_t refine_square(PentaRecon *recon, PentaMv *offset, const Source sources[2], const PentaMotion *motion,
                              int x, int y, int w, int h)
{
    const int centre = PENTA_REFINE_SPAN * PENTA_REFINE_SPAN / 2;
    uint32_t costs[PENTA_REFINE_SPAN * PENTA_REFINE_SPAN];
    const PentaSample *src[2];
    PentaMv fraction[2];

    for (int list = 0; list < 2; list++) {
        src[list] = locate(recon, &sources[list], x, y, w, h, motion->mv[list]);
        fraction[list] = penta_mv(motion->mv[list].x & 15, motion->mv[list].y & 15);
    }
    *offset = penta_mv(0, 0);
    if (!recon->dsp->inter.refine_costs(costs, src, sources[0].plane->stride, fraction, w, h, REFINE_MISMATCH * w * h,
                                        sources[0].depth))
        return costs[centre];

    costs[centre] -= costs[centre] >> 2;

    const int best = cheapest_offset(costs);
    const int dx = best % PENTA_REFINE_SPAN - PENTA_REFINE_RANGE, dy = best / PENTA_REFINE_SPAN - PENTA_REFINE_RANGE;
    *offset = penta_mv(16 * dx, 16 * dy);
    if (FFABS(dx) < PENTA_REFINE_RANGE && FFABS(dy) < PENTA_REFINE_RANGE)
        *offset = penta_mv(
            16 * dx + parabola_minimum(costs[best - 1], costs[best], costs[best + 1]),
            16 * dy + parabola_minimum(costs[best - PENTA_REFINE_SPAN], costs[best], costs[best + PENTA_REFINE_SPAN]));
    return costs[best];
}

/** Two predictions of luma square by square, for refined vectors, optical flow or both. */
static void predict_squares(PentaRecon *recon, int16_t *dst, PentaRect rect, PentaHypothesis *hypothesis, int flow)
{
    const PentaMotion *motion = &hypothesis->model.motion;
    const Source sources[2] = { source_of(recon->frame, motion, 0, 0), source_of(recon->frame, motion, 1, 0) };
    const int w = FFMIN(penta_width(rect), PENTA_REFINE_SIZE), h = FFMIN(penta_height(rect), PENTA_REFINE_SIZE);
    const ptrdiff_t stride = penta_width(rect);
    LOCAL_ALIGNED_32(int16_t, pair, [2], [PENTA_REFINE_SIZE * PENTA_REFINE_SIZE]);
    PentaMv *offset = hypothesis->offsets;

    for (int y = 0; y < penta_height(rect); y += h) {
        for (int x = 0; x < stride; x += w, offset++) {
            int16_t *square = dst + y * stride + x;
            int corrected = flow;

            *offset = penta_mv(0, 0);
            if (hypothesis->refine)
                corrected &= refine_square(recon, offset, sources, motion, rect.x + x, rect.y + y, w, h) >=
                             (unsigned)(FLOW_MISMATCH * w * h);
            for (int list = 0, sign = 1; list < 2; list++, sign = -1)
                fetch(recon, pair[list], w, &sources[list], rect.x + x, rect.y + y, w, h,
                      penta_mv(motion->mv[list].x + sign * offset->x, motion->mv[list].y + sign * offset->y));
            if (corrected) {
                recon->dsp->inter.optical_flow(square, stride, pair[0], pair[1], w, h);
            } else {
                recon->dsp->inter.blend(pair[0], pair[0], pair[1], w * h, 16);
                recon->dsp->pixel.copy((PentaSample *)square, stride, (const PentaSample *)pair[0], w, w, h);
            }
        }
    }
}

void ff_penta_predict_plainly(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const PentaModel *model)
{
    ff_penta_predict_list(recon, dst, rect, plane, model, model->motion.ref[0] < 0);
    if (penta_is_bi(&model->motion)) {
        ff_penta_predict_list(recon, recon->second_list, rect, plane, model, 1);
        recon->dsp->inter.blend(dst, dst, recon->second_list,
                                penta_area(penta_plane_rect(&recon->frame->seq->format, rect, plane)),
                                16 + 4 * model->motion.weight);
    }
}

void ff_penta_predict_hypothesis(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane,
                                 PentaHypothesis *hypothesis)
{
    const PentaModel *model = &hypothesis->model;
    const int flow = !plane && ff_penta_uses_optical_flow(recon->frame, rect, &model->motion);

    /* Chroma keeps the vectors as they were: refining it gains next to nothing, and its squares are slow. */
    if (flow || (!plane && hypothesis->refine))
        predict_squares(recon, dst, rect, hypothesis, flow);
    else
        ff_penta_predict_plainly(recon, dst, rect, plane, model);
    if (model->motion.flags & PENTA_MOTION_ILLUMINATE)
        ff_penta_illuminate(recon, dst, rect, plane, &model->motion);
}
