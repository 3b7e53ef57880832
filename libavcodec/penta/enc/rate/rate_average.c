/*
 * Penta: an average bitrate (ABR) in one pass
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/rate/rate_average.h"

/** The past fades over this many seconds, plus this share of the stream so far. */
#define MEMORY_SECONDS 6.0
#define MEMORY_SHARE   0.1

/** A debt of this many seconds, plus this share of the stream so far, halves the rate. */
#define SLACK_SECONDS 0.8
#define SLACK_SHARE   0.012

/** Once the end is in sight, a debt counts this many times as much. */
#define FINAL_URGENCY 4.0

/** Savings lower the rate factor by no more than the first, and debts raise it by no more than the second. */
#define MAX_SPLURGE 15.0
#define MAX_THRIFT  18.0

typedef struct Trial {
    const PentaAverage *average;
    const PentaVbv *vbv;
    const PentaForecast *forecast;
    int64_t bit_rate;  ///< of the picture to be decided
    double seconds;    ///< of the forecast
    double correction; ///< bits that make the decided pictures count as if they had had that rate
    double steady_factor;
} Trial;

/** A debt is time, to be paid at whatever rate is in force. */
static double debt_at(const PentaAverage *average, int64_t bit_rate)
{
    return average->bit_rate ? average->debt * ((double)bit_rate / (double)average->bit_rate) : 0;
}

static double forecast_bits(const Trial *trial, double factor)
{
    return ff_penta_vbv_forecast_bits(trial->vbv, trial->forecast, factor) + trial->correction;
}

static int meets_rate(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const PentaAverage *average = trial->average;
    const double recent_bits = average->recent_complexity * ff_penta_exp2(-factor / PENTA_FACTOR_PER_HALVING);

    return recent_bits + forecast_bits(trial, factor) <=
           (double)trial->bit_rate * (average->recent_seconds + trial->seconds);
}

static int pays_for_debt(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const PentaAverage *average = trial->average;
    const double debt =
        debt_at(average, trial->bit_rate) + forecast_bits(trial, factor) - (double)trial->bit_rate * trial->seconds;
    const double urgency = trial->forecast->is_final ? FINAL_URGENCY : 1;

    return factor - trial->steady_factor >=
           PENTA_FACTOR_PER_HALVING * urgency * debt / ff_penta_average_slack(average, trial->bit_rate);
}

/** A forecast as far as the rates stay those of the picture to be decided. */
static PentaForecast until_change(PentaForecast forecast)
{
    const PentaRateTarget *target = &forecast.pictures[forecast.nb_decided].target;

    for (int i = forecast.nb_decided + 1; i < forecast.count; i++) {
        if (!penta_is_similar_rate(target->bit_rate, forecast.pictures[i].target.bit_rate)) {
            forecast.count = i;
            forecast.is_final = 0;
        }
    }
    return forecast;
}

/*
 * The steady factor would have met the rate over the recent past and the forecast together. The one in force departs
 * from it in proportion to the debt that it would itself leave at the end of the forecast.
 */
double ff_penta_average_factor(const PentaAverage *average, const PentaVbv *vbv, const PentaForecast *forecast)
{
    const PentaForecast steady = until_change(*forecast);
    Trial trial = { average, vbv, &steady, steady.pictures[steady.nb_decided].target.bit_rate };

    for (int i = 0; i < steady.count; i++) {
        const PentaRatePicture *picture = &steady.pictures[i];

        trial.seconds += picture->seconds;
        if (i < steady.nb_decided)
            trial.correction += ((double)trial.bit_rate / (double)picture->target.bit_rate - 1) *
                                ff_penta_rate_predict(steady.model, picture, picture->qp);
    }
    trial.steady_factor = ff_penta_lowest_factor(meets_rate, &trial, PENTA_MIN_FACTOR);
    /* A first pass serves the second best by measuring everything at much the same quality. */
    if (average->config->writes_stats)
        return trial.steady_factor;

    const double factor =
        ff_penta_lowest_factor(pays_for_debt, &trial, FFMAX(trial.steady_factor - MAX_SPLURGE, PENTA_MIN_FACTOR));
    return FFMIN(factor, trial.steady_factor + MAX_THRIFT);
}

double ff_penta_average_slack(const PentaAverage *average, int64_t bit_rate)
{
    return (double)bit_rate * (SLACK_SECONDS + SLACK_SHARE * average->seconds);
}

void ff_penta_average_add(PentaAverage *average, const PentaRatePicture *picture, double bits)
{
    const double memory = MEMORY_SECONDS + MEMORY_SHARE * average->seconds;
    const double kept = average->config->writes_stats ? 1 : penta_exp(-picture->seconds / memory);

    average->seconds += picture->seconds;
    average->debt = debt_at(average, picture->target.bit_rate);
    average->bit_rate = picture->target.bit_rate;
    average->debt += bits - (double)average->bit_rate * picture->seconds;
    average->recent_seconds = kept * average->recent_seconds + picture->seconds;
    average->recent_complexity =
        kept * average->recent_complexity + bits * ff_penta_exp2(picture->factor / PENTA_FACTOR_PER_HALVING);
}
