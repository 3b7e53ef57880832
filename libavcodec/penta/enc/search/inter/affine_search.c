/*
 * Penta: the search for explicit affine motion
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/inter/affine_search.h"
#include "libavcodec/penta/enc/search/inter/offer.h"
#include "libavcodec/penta/enc/search/inter/target.h"
#include "libavcodec/penta/recon/affine_candidates.h"
#include "libavcodec/penta/recon/candidates.h"
#include "libavcodec/penta/tools/mv_precision.h"

/*
 * Gauss-Newton steps on the source's gradients. The six parameters are the vector at the centre, then its change to
 * the right and its change downwards over half the block, each as x and y in sixteenths.
 */
#define NB_PARAMETERS 6

/** The least share of the error that a step is believed to leave. */
#define MIN_REMAINING_ERROR 0.25f

/** Work goes on only if the first step promises to come within this factor of the translation's estimate. */
#define STEP_MARGIN 0.99f

/** Added to the normal matrix's diagonal, so that a flat block has a solution. */
#define RIDGE_SHARE (1.0f / 256)
#define MIN_RIDGE   0.1f

/** One step moves a parameter at most this far. */
#define MAX_STEP 32

/** Coded differences up to this are also tried nearer to zero. */
#define SMALL_DIFFERENCE 4

typedef float Parameters[NB_PARAMETERS];

typedef struct AffineSearch {
    PentaInterSearch *inter;
    float normal[NB_PARAMETERS][NB_PARAMETERS];
    float lower[NB_PARAMETERS][NB_PARAMETERS]; ///< its Cholesky factor
    int nb_points;                             ///< 0 while either will do
} AffineSearch;

typedef struct AffineVector {
    PentaMv mv, mvd[PENTA_MAX_CONTROL_POINTS];
    PentaGradient gradient;
    int predictor, nb_points;
    int bits_q8;
    float estimate;
    int16_t *pred;
} AffineVector;

/** Where the error is least, and what it is there. */
typedef struct Optimum {
    Parameters parameters;
    float error, satd;
} Optimum;

static void cell_factors(float factors[3], int cell)
{
    factors[0] = 1;
    factors[1] = (float)(2 * (cell & 3) - 3) / 4;
    factors[2] = (float)(2 * (cell >> 2) - 3) / 4;
}

static void build_normal(AffineSearch *affine)
{
    const PentaRect rect = affine->inter->cur->rect;

    memset(affine->normal, 0, sizeof(affine->normal));
    for (int cell = 0; cell < 16; cell++) {
        const PentaRect part = { rect.x + (cell & 3) * penta_width(rect) / 4,
                                 rect.y + (cell >> 2) * penta_height(rect) / 4, rect.log2w - 2, rect.log2h - 2 };
        const PentaTensor t = ff_penta_tensor(&affine->inter->ctu->gradients, part);
        float factors[3];

        cell_factors(factors, cell);
        for (int i = 0; i < NB_PARAMETERS; i += 2) {
            for (int j = 0; j < NB_PARAMETERS; j += 2) {
                const float product = factors[i / 2] * factors[j / 2] / 64;
                affine->normal[i][j] += product * t.xx;
                affine->normal[i][j + 1] += product * t.xy;
                affine->normal[i + 1][j] += product * t.xy;
                affine->normal[i + 1][j + 1] += product * t.yy;
            }
        }
    }

    const float ridge = (affine->normal[0][0] + affine->normal[1][1]) * RIDGE_SHARE + MIN_RIDGE;
    for (int i = 0; i < NB_PARAMETERS; i++) {
        affine->normal[i][i] += ridge;
        for (int j = 0; j <= i; j++) {
            float sum = affine->normal[i][j];
            for (int k = 0; k < j; k++)
                sum -= affine->lower[i][k] * affine->lower[j][k];
            affine->lower[i][j] = i == j ? sqrtf(FFMAX(sum, ridge)) : sum / affine->lower[j][j];
        }
    }
}

static void to_parameters(Parameters parameters, PentaRect rect, PentaMv mv, const PentaGradient *gradient)
{
    const float half_w = (float)penta_width(rect) / 512, half_h = (float)penta_height(rect) / 512;

    parameters[0] = mv.x;
    parameters[1] = mv.y;
    parameters[2] = (float)gradient->right.x * half_w;
    parameters[3] = (float)gradient->right.y * half_w;
    parameters[4] = (float)gradient->down.x * half_h;
    parameters[5] = (float)gradient->down.y * half_h;
}

static Optimum solve(const AffineSearch *affine, const PentaTarget *target, const AffineVector *at, float satd,
                     const PentaSample *pred)
{
    const PentaCtuContext *ctu = affine->inter->ctu;
    const PentaCurrentBlock *cur = affine->inter->cur;
    PentaErrorBlock block = ff_penta_error_block(affine->inter, target, pred);
    const uint64_t sse =
        ctu->dsp->pixel.sse(target->samples, target->stride, pred, block.w, cur->visible_w, cur->visible_h);
    const float error = 1 + (float)(sse >> 2 * block.shift);
    Parameters step = { 0 };
    int32_t sums[2][16];
    Optimum optimum;
    float gain = 0;

    block.h = penta_height(cur->rect);
    ctu->dsp->gradient.correlate_cells(sums, &block);
    for (int cell = 0; cell < 16; cell++) {
        float factors[3];

        cell_factors(factors, cell);
        for (int i = 0; i < NB_PARAMETERS; i++)
            step[i] += factors[i / 2] * (float)sums[i & 1][cell] / 8;
    }
    for (int i = 0; i < NB_PARAMETERS; i++) {
        for (int k = 0; k < i; k++)
            step[i] -= affine->lower[i][k] * step[k];
        step[i] /= affine->lower[i][i];
        gain += step[i] * step[i];
    }
    to_parameters(optimum.parameters, cur->rect, at->mv, &at->gradient);
    for (int i = NB_PARAMETERS - 1; i >= 0; i--) {
        for (int k = i + 1; k < NB_PARAMETERS; k++)
            step[i] -= affine->lower[k][i] * step[k];
        step[i] /= affine->lower[i][i];
        optimum.parameters[i] += av_clipf(step[i], -MAX_STEP, MAX_STEP);
    }
    optimum.error = FFMAX(error - gain, error * MIN_REMAINING_ERROR);
    optimum.satd = satd * sqrtf(optimum.error / error);
    return optimum;
}

/** Complete a vector from its differences, and keep it if the model rates it the best. */
static int consider(const AffineSearch *affine, const Optimum *optimum, const AffineVector *predictor,
                    AffineVector *best, AffineVector vector)
{
    const PentaCtuContext *ctu = affine->inter->ctu;
    const PentaCurrentBlock *cur = affine->inter->cur;
    Parameters miss;
    float added = 0;

    vector.mv = ff_penta_explicit_mv(&ctu->frame->header, predictor->mv, vector.mvd[0]);
    vector.gradient = ff_penta_explicit_gradient(predictor->gradient, cur->rect, vector.mvd, vector.nb_points);
    vector.bits_q8 = ctu->costs.bits_q8[PENTA_CTX_PREDICTOR + 1][vector.predictor];
    for (int point = 0; point < vector.nb_points; point++)
        vector.bits_q8 +=
            penta_mvd_bits(&affine->inter->mvd_costs, point ? PENTA_MVD_GRADIENT : PENTA_MVD_CENTRE, vector.mvd[point]);

    to_parameters(miss, cur->rect, vector.mv, &vector.gradient);
    for (int i = 0; i < NB_PARAMETERS; i++)
        miss[i] -= optimum->parameters[i];
    for (int j = 0; j < NB_PARAMETERS; j++) {
        float sum = 0;
        for (int i = j; i < NB_PARAMETERS; i++)
            sum += affine->lower[i][j] * miss[i];
        added += sum * sum;
    }
    vector.estimate = optimum->satd * sqrtf(1 + added / optimum->error) + cur->root_lambda_q8 * (float)vector.bits_q8;
    if (vector.estimate >= best->estimate)
        return 0;
    *best = vector;
    return 1;
}

static PentaMv round_mv(float x, float y)
{
    return penta_mv((int)lrintf(av_clipf(x, INT16_MIN, INT16_MAX)), (int)lrintf(av_clipf(y, INT16_MIN, INT16_MAX)));
}

/** Round the optimum to what one predictor can code. */
static void quantise(const AffineSearch *affine, const Optimum *optimum, const AffineVector *predictor,
                     AffineVector *best)
{
    const PentaRect rect = affine->inter->cur->rect;
    const int precision = affine->inter->ctu->frame->header.mv_precision;
    const PentaMv from_q3 = penta_to_eighths(predictor->mv);
    const PentaMv mv_q3 =
        ff_penta_mv_snap(precision, round_mv(optimum->parameters[0] / 2, optimum->parameters[1] / 2), from_q3);
    const float w = (float)penta_width(rect), h = (float)penta_height(rect);
    /* The coded unit is this many sixteenths over half a side. */
    const float unit = (float)(1 << penta_gradient_shift(rect.log2w)) * w / 512;
    AffineVector vector = { .mvd = { ff_penta_mv_encode(precision, mv_q3, from_q3) },
                            .predictor = predictor->predictor };
    Parameters change;

    to_parameters(change, rect, predictor->mv, &predictor->gradient);
    for (int i = 2; i < NB_PARAMETERS; i++)
        change[i] = (optimum->parameters[i] - change[i]) / unit;
    if (affine->nb_points != 3) {
        const float scale = FFMAX(w, h) / (w * w + h * h);

        vector.nb_points = 2;
        vector.mvd[1] = round_mv((change[2] * w + change[5] * h) * scale, (change[3] * w - change[4] * h) * scale);
        consider(affine, optimum, predictor, best, vector);
    }
    if (affine->nb_points != 2) {
        vector.nb_points = 3;
        vector.mvd[1] = round_mv(change[2], change[3]);
        vector.mvd[2] = round_mv(change[4], change[5]);
        consider(affine, optimum, predictor, best, vector);
    }
}

static AffineVector choose_syntax(const AffineSearch *affine, const Optimum *optimum,
                                  const AffineVector predictors[PENTA_NB_PREDICTORS])
{
    AffineVector best = { .nb_points = 2, .estimate = FLT_MAX };

    for (int i = 0; i < PENTA_NB_PREDICTORS; i++)
        quantise(affine, optimum, &predictors[i], &best);

    /* A small difference often costs more than it gains. */
    for (int i = 0; i < 2 * best.nb_points; i++) {
        AffineVector vector = best;
        int16_t *component = i & 1 ? &vector.mvd[i / 2].y : &vector.mvd[i / 2].x;

        if (*component && FFABS(*component) <= SMALL_DIFFERENCE) {
            *component = (int16_t)(*component - FFSIGN(*component));
            i -= consider(affine, optimum, &predictors[best.predictor], &best, vector);
        }
    }
    return best;
}

/** Returns a vector whose estimate is FLT_MAX if even the model expects nothing below the bound. */
static AffineVector refine(const AffineSearch *affine, const PentaTarget *target, int list, int ref, AffineVector at,
                           int nb_steps, float bound)
{
    PentaInterSearch *inter = affine->inter;
    PentaRdo *rdo = inter->rdo;
    const PentaCurrentBlock *cur = inter->cur;
    AffineVector predictors[PENTA_NB_PREDICTORS];
    AffineVector best = { .estimate = FLT_MAX, .pred = penta_arena_take(&rdo->arena, penta_area(cur->rect)) };
    int16_t *spare = penta_arena_take(&rdo->arena, penta_area(cur->rect));
    PentaSample *rounded = inter->rounded;
    float satd = ff_penta_target_satd(inter, target, rounded, at.pred);

    for (int i = 0; i < PENTA_NB_PREDICTORS; i++) {
        predictors[i].predictor = i;
        ff_penta_affine_predictor(&predictors[i].mv, &predictors[i].gradient, &inter->ctu->frame->header,
                                  &inter->models[i], list, ref);
    }
    for (int step = 0; step < nb_steps; step++) {
        const Optimum optimum = solve(affine, target, &at, satd, rounded);

        at = choose_syntax(affine, &optimum, predictors);
        if (at.estimate >= FFMIN(bound, best.estimate * STEP_MARGIN))
            break;

        const PentaModel model = { { { at.mv }, { (int8_t)ref, -1 }, 0, PENTA_MOTION_AFFINE }, { at.gradient } };
        ff_penta_predict_list(rdo->recon, spare, cur->rect, 0, &model, 0);
        satd = ff_penta_target_satd(inter, target, rounded, spare);
        at.estimate = satd + cur->root_lambda_q8 * (float)at.bits_q8;
        if (at.estimate >= best.estimate)
            break;
        at.pred = spare;
        spare = best.pred;
        best = at;
    }
    return best;
}

/** Offer the lists whose vectors are given. */
static void offer(PentaInterSearch *inter, const AffineVector *const vectors[2])
{
    PentaCandidate *candidate = penta_spare_candidate(inter);
    PentaExplicitSyntax *syntax = &candidate->block.explicit;
    PentaModel model = { .motion.flags = PENTA_MOTION_AFFINE };
    const int16_t *pred = vectors[!vectors[0]]->pred;

    candidate->block = penta_blank_block(inter->cur, PENTA_BLOCK_EXPLICIT);
    for (int list = 0; list < 2; list++) {
        syntax->ref[list] = model.motion.ref[list] = (int8_t)(vectors[list] ? inter->best_refs[list] : -1);
        if (!vectors[list])
            continue;
        candidate->block.affine = vectors[list]->nb_points;
        syntax->predictor[list] = vectors[list]->predictor;
        memcpy(syntax->mvd[list], vectors[list]->mvd, vectors[list]->nb_points * sizeof(PentaMv));
        model.motion.mv[list] = vectors[list]->mv;
        model.gradient[list] = vectors[list]->gradient;
    }
    if (vectors[0] && vectors[1]) {
        inter->ctu->dsp->inter.blend(inter->pred, pred, vectors[1]->pred, penta_area(inter->cur->rect), 16);
        pred = inter->pred;
    }
    ff_penta_hypothesis_init(&candidate->hypothesis, inter->ctu->frame, inter->cur->rect, &model, 0);
    ff_penta_offer_spare(inter, pred);
}

static AffineVector from_translation(const PentaVector *vector)
{
    return (AffineVector){ .mv = vector->mv, .pred = vector->pred };
}

void ff_penta_offer_affine(PentaInterSearch *inter)
{
    const PentaCtuContext *ctu = inter->ctu;
    const PentaTarget source = { inter->cur->source[0], inter->cur->stride[0], 1 };
    const PentaVector *found[2] = { &inter->vectors[inter->best_refs[0]], &inter->vectors[inter->best_refs[1]] };
    const int steps = ctu->preset->affine_steps;
    const int first = penta_list_start(&ctu->frame->header, 1) && found[1]->estimate < found[0]->estimate;
    const AffineVector *offered[2] = { NULL, NULL };
    AffineSearch affine = { .inter = inter };
    AffineVector vectors[2];

    build_normal(&affine);
    vectors[first] = refine(&affine, &source, first, inter->best_refs[first], from_translation(found[first]), steps,
                            found[first]->estimate * STEP_MARGIN);
    if (vectors[first].estimate >= found[first]->estimate)
        return;
    offered[first] = &vectors[first];
    offer(inter, offered);

    affine.nb_points = vectors[first].nb_points;
    vectors[!first] =
        refine(&affine, &source, !first, inter->best_refs[!first], from_translation(found[!first]), steps, FLT_MAX);
    for (int round = 0, list = !first; round < ctu->preset->bi_rounds; round++, list = !list) {
        const PentaTarget target = ff_penta_complement_target(inter, vectors[!list].pred);
        vectors[list] = refine(&affine, &target, list, inter->best_refs[list], vectors[list], 1, FLT_MAX);
    }
    offered[!first] = &vectors[!first];
    offer(inter, offered);
}
