/*
 * Penta: the decoder's buffer (VBV), under -maxrate
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/rate/vbv.h"

/* As shares of the buffer: what a plan never touches, what it leaves at its end, and the most it gives one picture. */
#define RESERVE       0.1
#define FINAL_LEVEL   0.6
#define PICTURE_LIMIT 0.7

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

static double refill(const PentaVbv *vbv, double level, double seconds)
{
    return FFMIN(level + vbv->rate * seconds, vbv->size);
}

void ff_penta_vbv_init(PentaVbv *vbv, const PentaConfig *config, double first_seconds)
{
    *vbv = (PentaVbv){ .size = config->buffer_size, .rate = (double)config->max_rate };
    vbv->level = config->initial_level - vbv->rate * first_seconds;
}

double ff_penta_vbv_forecast_bits(const PentaVbv *vbv, const PentaForecast *forecast, double factor)
{
    double level = vbv->level, sum = 0;

    for (int i = 0; i < forecast->count; i++) {
        double bits = ff_penta_forecast_bits(forecast, i, factor);

        if (vbv->size > 0) {
            level = refill(vbv, level, forecast->pictures[i].seconds);
            bits = FFMIN(bits, level);
            level -= bits;
        }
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
    const PentaVbv *vbv = trial->vbv;
    const PentaForecast *forecast = trial->forecast;
    double level = vbv->level;

    for (int i = 0; i < forecast->count; i++) {
        const double bits =
            FFMIN(ff_penta_forecast_bits(forecast, i, own_factor(trial, i, factor)), PICTURE_LIMIT * vbv->size);

        level = refill(vbv, level, forecast->pictures[i].seconds);
        /* Nothing that is saved now reaches past a full buffer. */
        if (i > forecast->nb_decided && level == vbv->size)
            return 1;
        if (i >= forecast->nb_decided && SIZE_MARGIN * bits > level - FFMIN(RESERVE * vbv->size, level / 2))
            return 0;
        level = FFMAX(level - bits, 0);
    }
    return forecast->is_final ||
           refill(vbv, level, forecast->pictures[forecast->count - 1].seconds) >= FINAL_LEVEL * vbv->size;
}

static int is_within_limit(const void *opaque, double factor)
{
    const Trial *trial = opaque;

    return ff_penta_forecast_bits(trial->forecast, trial->forecast->nb_decided, factor) <=
           PICTURE_LIMIT * trial->vbv->size;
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
    const double level = refill(vbv, vbv->level, forecast->pictures[0].seconds);
    double needed = 0;

    for (int i = forecast->count - 1; i > 0; i--) {
        const PentaRatePicture *picture = &forecast->pictures[i];
        const double bits = ff_penta_rate_predict(forecast->model, picture, forecast->model->config->qp_max);

        needed = FFMAX(needed + LAST_RESORT_MARGIN * bits - vbv->rate * picture->seconds, 0);
    }
    return FFMAX(level - FFMAX(needed, CLOCK_MARGIN * vbv->size), LEAST_ROOM * level);
}

double ff_penta_vbv_remove(PentaVbv *vbv, double seconds, double bits)
{
    const double level = refill(vbv, vbv->level, seconds) - bits;

    vbv->level = FFMAX(level, 0);
    return vbv->level - level;
}
