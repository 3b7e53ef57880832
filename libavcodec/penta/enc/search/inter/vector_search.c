/*
 * Penta: motion estimation: the search for one vector
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/inter/vector_search.h"
#include "libavcodec/penta/recon/candidates.h"
#include "libavcodec/penta/tools/mv_precision.h"

/*
 * Below a sample, vectors are not predicted one by one. The error of one prediction, correlated with the source's
 * gradients, gives a quadratic model of the error at all vectors near it; the search runs on the model, and only its
 * answer is predicted.
 */

/** Whole-sample vectors keep a block this far inside the border. */
#define BORDER_MARGIN 8

#define MAX_DIAMOND_STEPS 16

/** The model is trusted this far, in sixteenths. */
#define MAX_MODEL_REACH 12.0f

/** The share of the curvature that is added in every direction, so that a straight edge has a least error. */
#define RIDGE_SHARE (1.0f / 128)

/** The least share of the error that the model believes will remain. */
#define MIN_REMAINING_ERROR 0.25f

PentaVectorSearch ff_penta_vector_search(PentaInterSearch *inter, int list, int ref)
{
    PentaVectorSearch vs = { inter, { inter->cur->source[0], inter->cur->stride[0], 1 }, list, ref };

    ff_penta_mv_predictors(vs.predictors, &inter->ctu->frame->header, inter->motions, list, ref);
    return vs;
}

typedef struct WholeSearch {
    const PentaVectorSearch *vs;
    const PentaSample *origin;
    ptrdiff_t stride;
    PentaMv low, high;
    PentaMv best;  ///< in samples
    PentaMv start; ///< in sixteenths, what led to it
    float best_cost;
} WholeSearch;

static int try_position(WholeSearch *whole, int x, int y)
{
    const PentaVectorSearch *vs = whole->vs;
    const PentaCurrentBlock *cur = vs->inter->cur;
    const PentaMv mv = penta_mv(av_clip(x, whole->low.x, whole->high.x), av_clip(y, whole->low.y, whole->high.y));
    int bits_q8 = INT_MAX;

    if (whole->best_cost != FLT_MAX && penta_mv_equal(mv, whole->best))
        return 0;
    for (int i = 0; i < PENTA_NB_PREDICTORS; i++) {
        const PentaMv mvd = penta_mv(3 * (mv.x - penta_round_shift(vs->predictors[i].x, 4)),
                                     3 * (mv.y - penta_round_shift(vs->predictors[i].y, 4)));
        const int bits = penta_mvd_bits(&vs->inter->mvd_costs, PENTA_MVD_FINE, mvd);
        bits_q8 = FFMIN(bits_q8, bits);
    }

    const uint32_t sad = vs->inter->ctu->dsp->pixel.sad(vs->target.samples, vs->target.stride,
                                                        whole->origin + mv.y * whole->stride + mv.x, whole->stride,
                                                        cur->visible_w, cur->visible_h);
    const float cost = vs->target.scale * (float)sad + cur->root_lambda_q8 * (float)bits_q8;
    if (cost >= whole->best_cost)
        return 0;
    whole->best = mv;
    whole->best_cost = cost;
    whole->start = penta_mv(16 * mv.x, 16 * mv.y);
    return 1;
}

static void try_start(WholeSearch *whole, PentaMv mv)
{
    if (try_position(whole, penta_round_shift(mv.x, 4), penta_round_shift(mv.y, 4)) &&
        penta_mv_distance(whole->start, mv) <= 8)
        whole->start = mv;
}

static void descend(WholeSearch *whole)
{
    static const int8_t steps[4][2] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };

    for (int n = 0, came_from = -1; n < MAX_DIAMOND_STEPS; n++) {
        const PentaMv centre = whole->best;
        int moved = -1;

        for (int i = 0; i < 4; i++)
            if (i != came_from && try_position(whole, centre.x + steps[i][0], centre.y + steps[i][1]))
                moved = i;
        if (moved < 0)
            break;
        came_from = moved ^ 1;
    }
}

/** Rings of growing size, for motion that no neighbour has. */
static void look_further(WholeSearch *whole, int nb_rings)
{
    static const int8_t ring[8][2] = { { 2, 0 }, { -2, 0 }, { 0, 2 },  { 0, -2 },
                                       { 1, 1 }, { -1, 1 }, { 1, -1 }, { -1, -1 } };
    const PentaMv centre = whole->best;
    int moved = 0;

    for (int size = 1; size < 1 << nb_rings; size *= 2)
        for (int i = 0; i < 8; i++)
            moved |= try_position(whole, centre.x + size * ring[i][0], centre.y + size * ring[i][1]);
    if (moved)
        descend(whole);
}

PentaMv ff_penta_search_whole_samples(const PentaVectorSearch *vs)
{
    const PentaCtuContext *ctu = vs->inter->ctu;
    const PentaCurrentBlock *cur = vs->inter->cur;
    const PentaHeader *header = &ctu->frame->header;
    const PentaPlan *plan = ctu->plan;
    const PentaPlane *plane = &ctu->frame->refs[vs->ref]->planes[0];
    const PentaRect rect = cur->rect;
    const int x = rect.x + cur->visible_w / 2, y = rect.y + cur->visible_h / 2, reach = PENTA_BORDER - BORDER_MARGIN;
    const int cell = penta_found_cell(x, y), side = vs->ref >= header->nb_past, max = INT16_MAX / 16 - BORDER_MARGIN;
    WholeSearch whole = {
        vs,
        penta_sample_at(plane, rect.x, rect.y),
        plane->stride,
        penta_mv(FFMAX(-rect.x - reach, -max), FFMAX(-rect.y - reach, -max)),
        penta_mv(FFMIN(plane->width + reach - rect.x - cur->visible_w, max),
                 FFMIN(plane->height + reach - rect.y - cur->visible_h, max)),
        .best_cost = FLT_MAX,
    };

    if (vs->inter->found.refs[cell] >> vs->ref & 1)
        try_start(&whole, vs->inter->found.mvs[cell][vs->ref]);
    for (int i = 0; i < PENTA_NB_PREDICTORS; i++)
        try_start(&whole, vs->predictors[i]);
    if (plan->seeds[side])
        try_start(&whole,
                  penta_mv_scale(plan->seeds[side][(y >> PENTA_PLAN_LOG2) * plan->cols + (x >> PENTA_PLAN_LOG2)],
                                 header->ref_distance[vs->ref], header->ref_distance[penta_list_start(header, side)]));
    try_position(&whole, 0, 0);
    descend(&whole);
    look_further(&whole, ctu->preset->search_rings);
    return whole.start;
}

/** The estimate near a vector, less its bits: satd * sqrt(1 + the squared error added / that which remains). */
typedef struct Model {
    PentaMvdCosts *mvd_costs;
    int precision;
    PentaMv predictor_q3;
    float x, y; ///< of the least error, in sixteenths
    PentaTensor curvature;
    float satd, root_lambda_q8;
} Model;

static float model_estimate(const Model *model, PentaMv mv, int bits_q8)
{
    const PentaTensor *c = &model->curvature;
    const float dx = (float)mv.x - model->x, dy = (float)mv.y - model->y;

    return model->satd * sqrtf(1 + FFMAX(c->xx * dx * dx + 2 * c->xy * dx * dy + c->yy * dy * dy, 0)) +
           model->root_lambda_q8 * (float)bits_q8;
}

static unsigned model_cost(void *opaque, PentaMv mv_q3)
{
    const Model *model = opaque;
    const int bits_q8 = penta_mvd_bits(model->mvd_costs, PENTA_MVD_FINE,
                                       ff_penta_mv_encode(model->precision, mv_q3, model->predictor_q3));

    return (unsigned)FFMIN(4 * model_estimate(model, penta_mv(2 * mv_q3.x, 2 * mv_q3.y), bits_q8), 1e9f);
}

static Model fit_model(const PentaVectorSearch *vs, PentaMv mv, float satd, const PentaSample *pred)
{
    const PentaCtuContext *ctu = vs->inter->ctu;
    const PentaErrorBlock block = ff_penta_error_block(vs->inter, &vs->target, pred);
    const PentaTensor t = vs->inter->tensor;
    const float ridge = (t.xx + t.yy) * RIDGE_SHARE + 1, xx = t.xx + ridge, yy = t.yy + ridge;
    int64_t sums[3];

    ctu->dsp->gradient.correlate(sums, &block);

    /* A sixteenth of a sample changes a prediction at 10 bits by an eighth of a gradient. */
    const float bx = (float)sums[0], by = (float)sums[1], inverse = 8 / (xx * yy - t.xy * t.xy);
    const float dx = av_clipf((bx * yy - by * t.xy) * inverse, -MAX_MODEL_REACH, MAX_MODEL_REACH);
    const float dy = av_clipf((by * xx - bx * t.xy) * inverse, -MAX_MODEL_REACH, MAX_MODEL_REACH);
    const float error = (float)sums[2] + 1;
    const float remaining = av_clipf(error - (bx * dx + by * dy) / 8, error * MIN_REMAINING_ERROR, error);
    const float scale = 1 / (64 * remaining);

    return (Model){
        .mvd_costs = &vs->inter->mvd_costs,
        .precision = ctu->frame->header.mv_precision,
        .x = (float)mv.x + dx,
        .y = (float)mv.y + dy,
        .curvature = { xx * scale, t.xy * scale, yy * scale },
        .satd = satd * sqrtf(remaining / error),
        .root_lambda_q8 = vs->inter->cur->root_lambda_q8,
    };
}

/** The nearest vector that one predictor can code. */
static PentaVector code_vector(const PentaVectorSearch *vs, PentaMv mv, int predictor)
{
    const PentaCtuContext *ctu = vs->inter->ctu;
    const PentaHeader *header = &ctu->frame->header;
    const PentaMv from_q3 = penta_to_eighths(vs->predictors[predictor]);
    const PentaMv mv_q3 = ff_penta_mv_snap(header->mv_precision, penta_to_eighths(mv), from_q3);
    PentaVector vector = { .predictor = predictor, .mvd = ff_penta_mv_encode(header->mv_precision, mv_q3, from_q3) };

    vector.mv = ff_penta_explicit_mv(header, vs->predictors[predictor], vector.mvd);
    vector.bits_q8 = ctu->costs.bits_q8[PENTA_CTX_PREDICTOR][predictor] +
                     penta_mvd_bits(&vs->inter->mvd_costs, PENTA_MVD_FINE, vector.mvd);
    return vector;
}

static int nearer_predictor(const PentaVectorSearch *vs, PentaMv mv)
{
    int distances[PENTA_NB_PREDICTORS];

    for (int i = 0; i < PENTA_NB_PREDICTORS; i++)
        distances[i] = (FFABS(mv.x - vs->predictors[i].x) / 8 + 1) * (FFABS(mv.y - vs->predictors[i].y) / 8 + 1);
    return distances[1] < distances[0];
}

PentaVector ff_penta_nearest_vector(const PentaVectorSearch *vs, PentaMv mv)
{
    return code_vector(vs, mv, nearer_predictor(vs, mv));
}

static void consider(const Model *model, PentaVector *best, PentaVector vector)
{
    vector.estimate = model_estimate(model, vector.mv, vector.bits_q8);
    if (vector.estimate < best->estimate)
        *best = vector;
}

static PentaVector search_model(const PentaVectorSearch *vs, Model *model)
{
    const PentaMv ideal = penta_mv((int)lrintf(model->x), (int)lrintf(model->y));
    const int predictor = nearer_predictor(vs, ideal);
    const PentaMv from = vs->predictors[predictor];
    PentaMv mv_q3 = penta_mv(8 * penta_round_shift(ideal.x, 4), 8 * penta_round_shift(ideal.y, 4));
    PentaVector best = { .estimate = FLT_MAX };

    model->predictor_q3 = penta_to_eighths(from);
    unsigned cost = model_cost(model, mv_q3);
    mv_q3 = ff_penta_mv_refine(model->precision, mv_q3, model->predictor_q3, 0, model_cost, model, &cost);
    consider(model, &best, code_vector(vs, penta_mv(2 * mv_q3.x, 2 * mv_q3.y), predictor));
    if (best.mvd.x || best.mvd.y)
        consider(model, &best, code_vector(vs, from, predictor));
    return best;
}

/** Returns the SATD. Keeps the vector and its prediction if it is the best, and hands back a spare buffer. */
static float evaluate(const PentaVectorSearch *vs, PentaVector *best, PentaVector vector, int16_t **spare,
                      PentaSample *rounded)
{
    const PentaCurrentBlock *cur = vs->inter->cur;
    PentaModel model = { .motion = PENTA_NO_MOTION };

    model.motion.ref[0] = (int8_t)vs->ref;
    model.motion.mv[0] = vector.mv;
    ff_penta_predict_list(vs->inter->rdo->recon, *spare, cur->rect, 0, &model, 0);

    const float satd = ff_penta_target_satd(vs->inter, &vs->target, rounded, *spare);
    vector.estimate = satd + cur->root_lambda_q8 * (float)vector.bits_q8;
    if (vector.estimate < best->estimate) {
        vector.pred = *spare;
        *spare = best->pred;
        *best = vector;
    }
    return satd;
}

/** Predict the vectors one coded step from the best. */
static void polish(const PentaVectorSearch *vs, PentaVector *best, int16_t **spare, PentaSample *rounded)
{
    static const int8_t steps[4][2] = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } };
    const PentaHeader *header = &vs->inter->ctu->frame->header;

    for (int i = 0; i < 4; i++) {
        const PentaMv mvd = penta_mv(best->mvd.x + steps[i][0], best->mvd.y + steps[i][1]);
        const PentaMv mv = ff_penta_explicit_mv(header, vs->predictors[best->predictor], mvd);
        const float before = best->estimate;

        evaluate(vs, best, code_vector(vs, mv, best->predictor), spare, rounded);
        i += !(i & 1) && best->estimate < before;
    }
}

PentaVector ff_penta_refine_vector(const PentaVectorSearch *vs, PentaMv start)
{
    const PentaCtuContext *ctu = vs->inter->ctu;
    PentaRdo *rdo = vs->inter->rdo;
    const int area = penta_area(vs->inter->cur->rect);
    PentaVector best = { .estimate = FLT_MAX, .pred = penta_arena_take(&rdo->arena, area) };
    PentaVector vector = ff_penta_nearest_vector(vs, start);
    PentaSample *rounded = vs->inter->rounded;
    int16_t *spare = penta_arena_take(&rdo->arena, area);

    for (int steps = ctu->preset->vector_steps;;) {
        const float satd = evaluate(vs, &best, vector, &spare, rounded);
        if (!--steps)
            break;

        Model model = fit_model(vs, vector.mv, satd, rounded);
        const PentaVector next = search_model(vs, &model);
        if (penta_mv_equal(next.mv, vector.mv) || penta_mv_equal(next.mv, best.mv))
            break;
        vector = next;
    }
    if (ctu->preset->vector_polish)
        polish(vs, &best, &spare, rounded);
    return best;
}
