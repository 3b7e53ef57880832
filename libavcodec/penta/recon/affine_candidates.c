/*
 * Penta: affine motion that a block can take from others (affine merge and AMVP)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/affine_candidates.h"
#include "libavcodec/penta/recon/candidates.h"

#define MAX_INHERITED 2

/** A model within these distances of a listed one repeats it. */
#define SAME_VECTOR   1
#define SAME_GRADIENT 4

/** A vector further than this from the first of a fit, in sixteenths, belongs to another object. */
#define FIT_TOLERANCE 96

/** Added to the variance of a fit's positions, in units of 16 square samples, so that a line of points has a fit. */
#define FIT_RIDGE 1

typedef struct Builder {
    PentaModel *list;
    int count, wanted;
} Builder;

/** Least-squares sums for one vector. Positions are in fours of samples from the block's centre. */
typedef struct Fit {
    PentaMv anchor;
    int n, x, y, xx, xy, yy;
    int v[2], xv[2], yv[2];
} Fit;

static PentaMv clip_gradient(int64_t x, int64_t y)
{
    const int limit = 1 << PENTA_GRADIENT_BITS;
    return (PentaMv){ (int16_t)av_clip64(x, -limit, limit), (int16_t)av_clip64(y, -limit, limit) };
}

static PentaGradient scale_gradient(PentaGradient gradient, int to, int from)
{
    const PentaMv right = penta_mv_scale(gradient.right, to, from), down = penta_mv_scale(gradient.down, to, from);
    return (PentaGradient){ clip_gradient(right.x, right.y), clip_gradient(down.x, down.y) };
}

static int is_repeat(const PentaModel *a, const PentaModel *b)
{
    for (int i = 0; i < 2; i++)
        if (a->motion.ref[i] != b->motion.ref[i] || penta_mv_distance(a->motion.mv[i], b->motion.mv[i]) > SAME_VECTOR ||
            penta_mv_distance(a->gradient[i].right, b->gradient[i].right) > SAME_GRADIENT ||
            penta_mv_distance(a->gradient[i].down, b->gradient[i].down) > SAME_GRADIENT)
            return 0;
    return 1;
}

/** Returns whether the list is now long enough. */
static int offer(Builder *builder, PentaModel model)
{
    if (!penta_is_inter(&model.motion))
        return 0;
    for (int i = 0; i < builder->count; i++)
        if (is_repeat(&builder->list[i], &model))
            return 0;
    model.motion.flags = PENTA_MOTION_AFFINE;
    builder->list[builder->count++] = model;
    return builder->count == builder->wanted;
}

static int add_inherited(Builder *builder, const PentaRecon *recon, PentaRect rect)
{
    const int w = penta_width(rect), h = penta_height(rect);
    const int positions[][2] = { { -1, h - 1 }, { w - 1, -1 },     { w, h - 1 },     { w, -1 },
                                 { -1, h },     { -1, -1 },        { -1, 0 },        { 0, -1 },
                                 { w, 0 },      { -1 - w, h / 2 }, { w / 2, -1 - h } };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(positions) && builder->count < MAX_INHERITED; i++) {
        const int x = rect.x + positions[i][0], y = rect.y + positions[i][1];
        const PentaMotion *motion = penta_decoded_motion(recon, x, y);
        if (!motion || !(motion->flags & PENTA_MOTION_AFFINE))
            continue;

        PentaModel model = { .motion = *motion };
        for (int list = 0; list < 2; list++) {
            model.gradient[list] = penta_gradients_at(recon->frame, x, y)[list];
            model.motion.mv[list] = penta_mv_at(motion->mv[list], &model.gradient[list], rect.x + w / 2 - (x & ~7) - 4,
                                                rect.y + h / 2 - (y & ~7) - 4);
        }
        if (offer(builder, model))
            return 1;
    }
    return 0;
}

static void fit_add(Fit *fit, PentaRect rect, int x, int y, PentaMv mv)
{
    if (!fit->n)
        fit->anchor = mv;
    if (penta_mv_distance(mv, fit->anchor) > FIT_TOLERANCE + 2 * FFMAX(penta_width(rect), penta_height(rect)))
        return;

    const int v[2] = { mv.x - fit->anchor.x, mv.y - fit->anchor.y };
    x = ((x & ~7) + 4 - penta_width(rect) / 2) / 4;
    y = ((y & ~7) + 4 - penta_height(rect) / 2) / 4;
    fit->n++;
    fit->x += x;
    fit->y += y;
    fit->xx += x * x;
    fit->xy += x * y;
    fit->yy += y * y;
    for (int c = 0; c < 2; c++) {
        fit->v[c] += v[c];
        fit->xv[c] += x * v[c];
        fit->yv[c] += y * v[c];
    }
}

/** The fit has at least one point. */
static void fit_solve(const Fit *fit, PentaMv *mv, PentaGradient *gradient)
{
    const int64_t n = fit->n, xy = n * fit->xy - (int64_t)fit->x * fit->y;
    const int64_t xx = n * fit->xx - (int64_t)fit->x * fit->x + n * n * FIT_RIDGE;
    const int64_t yy = n * fit->yy - (int64_t)fit->y * fit->y + n * n * FIT_RIDGE;
    const int64_t determinant = xx * yy - xy * xy;
    int64_t right[2], down[2];

    for (int c = 0; c < 2; c++) {
        const int64_t xv = n * fit->xv[c] - (int64_t)fit->x * fit->v[c];
        const int64_t yv = n * fit->yv[c] - (int64_t)fit->y * fit->v[c];
        right[c] = 64 * (xv * yy - yv * xy) / determinant;
        down[c] = 64 * (yv * xx - xv * xy) / determinant;
    }
    *gradient = (PentaGradient){ clip_gradient(right[0], right[1]), clip_gradient(down[0], down[1]) };

    const int sum_x = 64 * fit->v[0] - gradient->right.x * fit->x - gradient->down.x * fit->y;
    const int sum_y = 64 * fit->v[1] - gradient->right.y * fit->x - gradient->down.y * fit->y;
    *mv = penta_mv(fit->anchor.x + penta_round_shift(sum_x / fit->n, 6),
                   fit->anchor.y + penta_round_shift(sum_y / fit->n, 6));
}

/** Each list follows the reference of the first neighbour that uses it. */
static void fit_neighbour(Fit fits[2], PentaModel *model, const PentaRecon *recon, PentaRect rect, int x, int y)
{
    const PentaMotion *motion = penta_decoded_motion(recon, rect.x + x, rect.y + y);
    const int *distance = recon->frame->header.ref_distance;

    for (int list = 0; motion && list < 2; list++) {
        if (motion->ref[list] < 0)
            continue;
        if (model->motion.ref[list] < 0)
            model->motion.ref[list] = motion->ref[list];
        fit_add(&fits[list], rect, x, y,
                penta_mv_scale(motion->mv[list], distance[model->motion.ref[list]], distance[motion->ref[list]]));
    }
}

static int add_spatial_fit(Builder *builder, const PentaRecon *recon, PentaRect rect)
{
    const int w = penta_width(rect), h = penta_height(rect), step_x = FFMAX(w / 4, 8), step_y = FFMAX(h / 4, 8);
    PentaModel model = { .motion = PENTA_NO_MOTION };
    Fit fits[2] = { 0 };

    for (int x = w - step_x / 2; x > -step_x; x -= step_x)
        fit_neighbour(fits, &model, recon, rect, x, -1);
    fit_neighbour(fits, &model, recon, rect, w + step_x / 2, -1);
    for (int y = step_y / 2; y < h + step_y; y += step_y) {
        fit_neighbour(fits, &model, recon, rect, -1, y);
        fit_neighbour(fits, &model, recon, rect, w, y);
    }
    for (int list = 0; list < 2; list++)
        if (fits[list].n)
            fit_solve(&fits[list], &model.motion.mv[list], &model.gradient[list]);
    return offer(builder, model);
}

static int add_temporal_fit(Builder *builder, PentaRecon *recon, PentaRect rect)
{
    const PentaHeader *header = &recon->frame->header;
    const int w = penta_width(rect), h = penta_height(rect);
    PentaModel model = { .motion = PENTA_NO_MOTION };
    Fit fit = { 0 };
    int fit_span = 0;

    /* Three by three points, the centre first, that reach just past the block. */
    for (int i = 4; i < 4 + 9; i++) {
        const int x = i % 3 * (w + 8) / 2 - 4, y = i / 3 % 3 * (h + 8) / 2 - 4;
        PentaMv mv;
        const int span = ff_penta_collocated_mv(recon, rect.x + x, rect.y + y, &mv);

        if (span) {
            fit_span = fit_span ? fit_span : span;
            fit_add(&fit, rect, x, y, penta_mv_scale(mv, fit_span, span));
        }
    }
    if (!fit.n)
        return 0;

    PentaMv mv;
    PentaGradient gradient;
    fit_solve(&fit, &mv, &gradient);
    for (int list = 0; list < 1 + !!penta_list_start(header, 1); list++) {
        const int ref = penta_list_start(header, list);

        model.motion.ref[list] = (int8_t)ref;
        model.motion.mv[list] = penta_mv_scale(mv, header->ref_distance[ref], fit_span);
        model.gradient[list] = scale_gradient(gradient, header->ref_distance[ref], fit_span);
    }
    return offer(builder, model);
}

static void add_translations(Builder *builder, PentaRecon *recon, PentaRect rect)
{
    const PentaHeader *header = &recon->frame->header;
    const PentaModel *latest = &recon->history.affine;
    PentaMotion motions[PENTA_NB_AFFINE_MERGE];
    const int count = builder->wanted - builder->count;

    ff_penta_merge_candidates(recon, rect, motions, count);
    for (int i = 0; i < count; i++) {
        PentaModel *model = &builder->list[builder->count++];

        *model = (PentaModel){ .motion = motions[i] };
        model->motion.flags = PENTA_MOTION_AFFINE;
        for (int list = 0; list < 2 && latest->motion.flags & PENTA_MOTION_AFFINE; list++) {
            PentaMv unused;
            if (motions[i].ref[list] >= 0)
                ff_penta_affine_predictor(&unused, &model->gradient[list], header, latest, list, motions[i].ref[list]);
        }
    }
}

void ff_penta_affine_candidates(PentaRecon *recon, PentaRect rect, PentaModel *list, int count)
{
    Builder builder = { .list = list, .wanted = count };

    if (!add_inherited(&builder, recon, rect) && !add_temporal_fit(&builder, recon, rect) &&
        !add_spatial_fit(&builder, recon, rect))
        add_translations(&builder, recon, rect);
}

void ff_penta_affine_predictor(PentaMv *mv, PentaGradient *gradient, const PentaHeader *header,
                               const PentaModel *candidate, int list, int ref)
{
    const int from = candidate->motion.ref[list] < 0 ? !list : list;
    const int span = header->ref_distance[candidate->motion.ref[from]];

    *mv = penta_mv_scale(candidate->motion.mv[from], header->ref_distance[ref], span);
    *gradient = scale_gradient(candidate->gradient[from], header->ref_distance[ref], span);
}

PentaGradient ff_penta_explicit_gradient(PentaGradient predictor, PentaRect rect, const PentaMv *mvd, int nb_points)
{
    const int unit_x = 1 << penta_gradient_shift(nb_points == 2 ? FFMAX(rect.log2w, rect.log2h) : rect.log2w);
    const int unit_y = 1 << penta_gradient_shift(rect.log2h);
    const int right_x = mvd[1].x * unit_x, right_y = mvd[1].y * unit_x;
    const int down_x = nb_points == 2 ? -right_y : mvd[2].x * unit_y;
    const int down_y = nb_points == 2 ? right_x : mvd[2].y * unit_y;

    return (PentaGradient){ clip_gradient(predictor.right.x + right_x, predictor.right.y + right_y),
                            clip_gradient(predictor.down.x + down_x, predictor.down.y + down_y) };
}
