/*
 * Penta: the decoder's buffer (VBV), under -maxrate
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/rate/vbv.h"

/* As shares of the buffer: what a plan never touches, what it leaves at its end, and the most it gives one picture. */
#define RESERVE       0.1
#define FINAL_LEVEL   0.6
#define PICTURE_LIMIT 0.7

/** A buffer that appears in mid-stream starts with this share. */
#define LATE_LEVEL 0.75

/** A buffer grows at this share of its rate. */
#define GROWTH 0.3

/** A picture must still fit if it is this much larger than predicted. */
#define SIZE_MARGIN 1.25

/** The same at the highest QP, where predictions are poor and nothing can be done about a miss. */
#define LAST_RESORT_MARGIN 2.0

/** This share of the buffer is never used, as a container may round the timestamps. */
#define CLOCK_MARGIN 0.02

/** However much the later pictures seem to need, the one at hand may have this share of what is there. */
#define LEAST_ROOM 0.25

/** Noise takes the brunt of a shortage: this much more for each doubling, up to this many times the shared rise. */
#define NOISE_QP   10.0
#define NOISE_RISE 4.0

typedef struct Trial {
    const PentaVbv *vbv;
    const PentaForecast *forecast;
    double wanted; ///< the rate factor without a shortage
} Trial;

static double size_at(const PentaRatePicture *picture)
{
    return (double)picture->target.buffer_size;
}

/** The bits that arrive in the time before a picture. */
static double inflow(const PentaRatePicture *picture)
{
    return (double)picture->target.max_rate * picture->seconds;
}

static double refill(double level, const PentaRatePicture *picture)
{
    if (!picture->target.max_rate)
        return INFINITY;
    return isinf(level) ? LATE_LEVEL * size_at(picture) : FFMIN(level + inflow(picture), size_at(picture));
}

void ff_penta_vbv_init(PentaVbv *vbv, const PentaConfig *config, const PentaRatePicture *first)
{
    vbv->level = config->max_rate ? config->initial_level - inflow(first) : INFINITY;
}

void ff_penta_vbv_limit_growth(PentaRatePicture *picture, int64_t last_size)
{
    if (last_size)
        picture->target.buffer_size =
            (int64_t)ceil(FFMIN(size_at(picture), (double)last_size + GROWTH * inflow(picture)));
}

double ff_penta_vbv_forecast_bits(const PentaVbv *vbv, const PentaForecast *forecast, double factor)
{
    double level = vbv->level, sum = 0;

    for (int i = 0; i < forecast->count; i++) {
        level = refill(level, &forecast->pictures[i]);

        const double bits = fmin(ff_penta_forecast_bits(forecast, i, factor), level);
        level -= bits;
        sum += bits;
    }
    return sum;
}

static double own_factor(const Trial *trial, int index, double factor)
{
    return factor + FFMIN(NOISE_QP * trial->forecast->pictures[index].noise, NOISE_RISE * (factor - trial->wanted));
}

static int stays_filled(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const PentaForecast *forecast = trial->forecast;
    const PentaRatePicture *last = &forecast->pictures[forecast->count - 1];
    double level = trial->vbv->level;

    for (int i = 0; i < forecast->count; i++) {
        const double size = size_at(&forecast->pictures[i]);
        const double bits =
            FFMIN(ff_penta_forecast_bits(forecast, i, own_factor(trial, i, factor)), PICTURE_LIMIT * size);

        level = refill(level, &forecast->pictures[i]);
        /* Nothing that is saved now reaches past a full buffer. */
        if (i > forecast->nb_decided && level >= size)
            return 1;
        if (i >= forecast->nb_decided && SIZE_MARGIN * bits > level - FFMIN(RESERVE * size, level / 2))
            return 0;
        level = FFMAX(level - bits, 0);
    }
    return forecast->is_final || refill(level, last) >= FINAL_LEVEL * size_at(last);
}

static int is_within_limit(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const int next = trial->forecast->nb_decided;

    return ff_penta_forecast_bits(trial->forecast, next, factor) <=
           PICTURE_LIMIT * size_at(&trial->forecast->pictures[next]);
}

/* A picture that is too large for any state of the buffer pays for that alone; other shortages are shared. */
double ff_penta_vbv_factor(const PentaVbv *vbv, const PentaForecast *forecast, double least)
{
    const Trial trial = { vbv, forecast, least };
    const double shared = own_factor(&trial, forecast->nb_decided, ff_penta_lowest_factor(stays_filled, &trial, least));

    return ff_penta_lowest_factor(is_within_limit, &trial, FFMIN(shared, PENTA_MAX_FACTOR));
}

double ff_penta_vbv_room(const PentaVbv *vbv, const PentaForecast *forecast)
{
    const double level = refill(vbv->level, forecast->pictures);
    double needed = 0;

    for (int i = forecast->count - 1; i > 0; i--) {
        const PentaRatePicture *picture = &forecast->pictures[i];
        const double bits = ff_penta_rate_predict(forecast->model, picture, forecast->model->config->qp_max);

        needed = picture->target.max_rate ? FFMAX(needed + LAST_RESORT_MARGIN * bits - inflow(picture), 0) : 0;
    }
    return FFMAX(level - FFMAX(needed, CLOCK_MARGIN * size_at(forecast->pictures)), LEAST_ROOM * level);
}

double ff_penta_vbv_level(const PentaVbv *vbv, const PentaRatePicture *picture)
{
    return refill(vbv->level, picture);
}

double ff_penta_vbv_remove(PentaVbv *vbv, const PentaRatePicture *picture, double bits)
{
    const double level = refill(vbv->level, picture) - bits;

    vbv->level = FFMAX(level, 0);
    return FFMAX(-level, 0);
}
