/*
 * Penta: an average bitrate (ABR) in one pass
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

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
    double seconds; ///< of the forecast
    double steady_factor;
} Trial;

static double forecast_bits(const Trial *trial, double factor)
{
    return ff_penta_vbv_forecast_bits(trial->vbv, trial->forecast, factor);
}

static int meets_rate(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const PentaAverage *average = trial->average;

    return average->recent_complexity * exp2(-factor / PENTA_FACTOR_PER_HALVING) + forecast_bits(trial, factor) <=
           (double)average->config->bit_rate * (average->recent_seconds + trial->seconds);
}

static int pays_for_debt(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const PentaAverage *average = trial->average;
    const double debt =
        average->debt + forecast_bits(trial, factor) - (double)average->config->bit_rate * trial->seconds;
    const double urgency = trial->forecast->is_final ? FINAL_URGENCY : 1;

    return factor - trial->steady_factor >= PENTA_FACTOR_PER_HALVING * urgency * debt / ff_penta_average_slack(average);
}

/*
 * The steady factor would have met the rate over the recent past and the forecast together. The one in force departs
 * from it in proportion to the debt that it would itself leave at the end of the forecast.
 */
double ff_penta_average_factor(const PentaAverage *average, const PentaVbv *vbv, const PentaForecast *forecast)
{
    Trial trial = { average, vbv, forecast };

    for (int i = 0; i < forecast->count; i++)
        trial.seconds += forecast->pictures[i].seconds;
    trial.steady_factor = ff_penta_lowest_factor(meets_rate, &trial, PENTA_MIN_FACTOR);
    /* A first pass serves the second best by measuring everything at much the same quality. */
    if (average->config->writes_stats)
        return trial.steady_factor;

    const double factor =
        ff_penta_lowest_factor(pays_for_debt, &trial, FFMAX(trial.steady_factor - MAX_SPLURGE, PENTA_MIN_FACTOR));
    return FFMIN(factor, trial.steady_factor + MAX_THRIFT);
}

double ff_penta_average_slack(const PentaAverage *average)
{
    return (double)average->config->bit_rate * (SLACK_SECONDS + SLACK_SHARE * average->seconds);
}

void ff_penta_average_add(PentaAverage *average, const PentaRatePicture *picture, double bits)
{
    const double memory = MEMORY_SECONDS + MEMORY_SHARE * average->seconds;
    const double kept = average->config->writes_stats ? 1 : exp(-picture->seconds / memory);

    average->seconds += picture->seconds;
    average->debt += bits - (double)average->config->bit_rate * picture->seconds;
    average->recent_seconds = kept * average->recent_seconds + picture->seconds;
    average->recent_complexity =
        kept * average->recent_complexity + bits * exp2(picture->factor / PENTA_FACTOR_PER_HALVING);
}
