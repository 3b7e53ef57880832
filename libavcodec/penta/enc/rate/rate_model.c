/*
 * Penta: how many bits a picture will take
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mathematics.h"

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/rate/rate_model.h"

/** The size of a packet in which every block is skipped. */
#define OVERHEAD_BITS 32.0

/** More bits a sample than these are side data, which no QP changes. */
#define MAX_SAMPLE_BITS 48.0

#define QP_PER_STEP_DOUBLING 6

/** What is left of a scale's evidence after each picture, and the most that it counts for against a new picture. */
#define EVIDENCE_DECAY 0.7
#define MAX_EVIDENCE   6.0

/** One picture changes a scale by no more than the first factor, and a scale stays within the second of 1. */
#define MAX_SURPRISE 4.0
#define MAX_SCALE    30.0

/** The cost a sample at which noise begins, and the doublings of that at which it has a scale of its own. */
#define NOISY_COST  35.0
#define SHEER_NOISE 1.0

/** Noise has this many times the load that its cost suggests, until a QP at which it is dropped altogether. */
#define NOISE_LOAD         4.0
#define DROPPED_NOISE_BITS 0.25

#define BISECTIONS 16

/** Rough figures from camera footage; the scales make up the difference. */
static const struct {
    double qp_per_halving; ///< of the load
    double unit_cost;      ///< the cost a sample that makes a load of 1 at QP 0
} priors[PENTA_NB_KINDS] = {
    { 4.0, 0.94 }, { 4.0, 0.79 }, { 3.5, 0.64 }, { 3.5, 0.65 }, { 3.5, 0.65 }, { 3.5, 0.65 }, { 3.5, 0.74 },
};

void ff_penta_rate_model_init(PentaRateModel *model, const PentaConfig *config)
{
    const double width = FFALIGN(config->seq.width, PENTA_PLAN_SIZE);

    *model = (PentaRateModel){ .config = config, .area = width * FFALIGN(config->seq.height, PENTA_PLAN_SIZE) };
    for (int kind = 0; kind < FF_ARRAY_ELEMS(model->scales); kind++)
        model->scales[kind] = 1;
}

int ff_penta_rate_kind(const PentaPlan *plan)
{
    return plan->header.type == PENTA_PICTURE_I ? 0 : 1 + plan->layer;
}

double ff_penta_rate_noise(const PentaRateModel *model, double cost)
{
    return ff_penta_log2(FFMAX(cost / model->area / NOISY_COST, 1));
}

static int scale_index(const PentaRatePicture *picture)
{
    return picture->noise > SHEER_NOISE ? PENTA_NB_KINDS : picture->kind;
}

double ff_penta_rate_guess(const PentaRateModel *model, int kind, double cost)
{
    const double load = ff_penta_rate_noise(model, cost) > SHEER_NOISE ? NOISE_LOAD : 1;

    return load *
           penta_pow(cost / model->area / priors[kind].unit_cost, QP_PER_STEP_DOUBLING / priors[kind].qp_per_halving);
}

double ff_penta_rate_complexity(const PentaRateModel *model, int kind, double bits, double qp)
{
    const double sample_bits = FFMIN(FFMAX(bits - OVERHEAD_BITS, 1) / model->area, MAX_SAMPLE_BITS);

    return (ff_penta_exp2(sample_bits) - 1) * ff_penta_exp2(qp / priors[kind].qp_per_halving);
}

double ff_penta_rate_bits(const PentaRateModel *model, int kind, double complexity, double qp)
{
    return OVERHEAD_BITS +
           model->area * ff_penta_log2(1 + complexity * ff_penta_exp2(-qp / priors[kind].qp_per_halving));
}

/** The detail that a keyframe would gain between the references' QP and this one. */
static double repair_bits(const PentaRateModel *model, const PentaRatePicture *picture, double qp)
{
    if (qp >= picture->reference_qp)
        return 0;
    return ff_penta_rate_bits(model, 0, picture->intra_complexity, qp) -
           ff_penta_rate_bits(model, 0, picture->intra_complexity, picture->reference_qp);
}

double ff_penta_rate_predict(const PentaRateModel *model, const PentaRatePicture *picture, double qp)
{
    const double scale = picture->is_measured ? 1 : model->scales[scale_index(picture)];

    return ff_penta_rate_bits(model, picture->kind, scale * picture->complexity, qp) + repair_bits(model, picture, qp);
}

void ff_penta_rate_learn(PentaRateModel *model, const PentaRatePicture *picture, double bits)
{
    double *scale = &model->scales[scale_index(picture)], *evidence = &model->evidence[scale_index(picture)];

    if (picture->is_measured || (picture->noise > SHEER_NOISE && bits < DROPPED_NOISE_BITS * model->area))
        return;

    const double predicted = ff_penta_rate_predict(model, picture, picture->qp), size = FFMAX(predicted, bits);
    const double scaled_bits = predicted - OVERHEAD_BITS - repair_bits(model, picture, picture->qp);
    if (scaled_bits < 1)
        return;

    /* Sizes follow the scale less as the load rises, and only in the part that is scaled. */
    const double nats = M_LN2 * scaled_bits / model->area, response = (1 - penta_exp(-nats)) / nats;
    const double change = av_clipd((bits / predicted - 1) / response, 1 / MAX_SURPRISE - 1, MAX_SURPRISE - 1);
    *evidence = FFMIN(*evidence * EVIDENCE_DECAY, MAX_EVIDENCE * size) + size;
    *scale *= 1 + change * scaled_bits / predicted * size / *evidence;
    *scale = av_clipd(*scale, 1 / MAX_SCALE, MAX_SCALE);
}

void ff_penta_rate_measure(const PentaRateModel *model, PentaRatePicture *picture, double bits)
{
    if (repair_bits(model, picture, picture->qp) >= bits)
        picture->intra_complexity = 0;
    picture->complexity =
        ff_penta_rate_complexity(model, picture->kind, bits - repair_bits(model, picture, picture->qp), picture->qp);
    picture->is_measured = 1;
}

double ff_penta_forecast_bits(const PentaForecast *forecast, int index, double factor)
{
    const PentaRatePicture *picture = &forecast->pictures[index];
    const float qp = penta_clip_qp(forecast->model->config, FFMAX(factor + picture->qp_offset, picture->least_qp));

    return ff_penta_rate_predict(forecast->model, picture, index < forecast->nb_decided ? picture->qp : qp);
}

double ff_penta_lowest_factor(int (*fits)(const void *opaque, double factor), const void *opaque, double least)
{
    double most = PENTA_MAX_FACTOR;

    if (fits(opaque, least))
        return least;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (least + most) / 2;

        if (fits(opaque, middle))
            most = middle;
        else
            least = middle;
    }
    return most;
}
