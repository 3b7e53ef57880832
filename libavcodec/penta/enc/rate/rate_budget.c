/*
 * Penta: sharing out the bits of a second pass
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <inttypes.h>
#include <math.h>

#include "libavutil/mem.h"

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/rate/rate_budget.h"

/** Muxers pad and drop frames in different ways, so the passes may differ by one frame in this many. */
#define COUNT_TOLERANCE 100

/** This many pictures in a row that the first pass did not see mean another input. */
#define MAX_UNLIKE 24

/* As shares of the total: the trust in the first pass at the start, and the span over which its errors are averaged. */
#define PRIOR_SHARE  0.05
#define MEMORY_SHARE 0.5

/** The slack is this share of the total, plus this share of what is left. */
#define TOTAL_SLACK 0.005
#define LEFT_SLACK  0.1

/** This share of -maxrate is taken to be usable, over stretches that last this many buffers. */
#define USABLE_RATE     0.9
#define STRETCH_BUFFERS 2

typedef struct Trial {
    const PentaBudget *budget;
    const PentaVbv *vbv;
    const PentaForecast *forecast;
} Trial;

typedef struct Stretch {
    const PentaBudget *budget;
    int start, end;
    double most_bits;
} Stretch;

static double complexity_of(const PentaBudget *budget, const PentaStatsRecord *record)
{
    return ff_penta_rate_complexity(budget->model, record->kind, 8.0 * record->bytes, record->qp);
}

static double expected_bits(const PentaBudget *budget, int64_t index, double factor)
{
    const PentaStatsRecord *record = &budget->stats.records[index];

    return ff_penta_rate_bits(budget->model, record->kind, complexity_of(budget, record),
                              penta_clip_qp(budget->config, factor + record->qp_offset));
}

static void count_unplanned(PentaBudget *budget, int64_t index, int sign)
{
    for (int i = 0; i < FF_ARRAY_ELEMS(budget->unplanned); i++)
        budget->unplanned[i] +=
            sign * expected_bits(budget, index, FFMAX((float)(PENTA_MIN_FACTOR + i), budget->least_factors[index]));
}

static int stretch_fits(const void *opaque, double factor)
{
    const Stretch *stretch = opaque;
    double bits = 0;

    for (int i = stretch->start; i < stretch->end; i++)
        bits += expected_bits(stretch->budget, i, factor);
    return bits <= stretch->most_bits;
}

/** What -maxrate will deny the hard scenes has to be spent on the others, even on those that come first. */
static void find_least_factors(PentaBudget *budget)
{
    const PentaStats *stats = &budget->stats;
    const PentaConfig *config = budget->config;
    const double picture_bits = (double)config->max_rate * stats->seconds / FFMAX(stats->count, 1);

    for (Stretch stretch = { budget }; stretch.end < stats->count; stretch.start = stretch.end) {
        /* A stretch ends with a pyramid, whose anchor is its last picture. */
        for (stretch.most_bits = 0; stretch.end < stats->count;) {
            stretch.most_bits += picture_bits;
            if (stats->records[stretch.end++].kind == 1 &&
                stretch.most_bits >= STRETCH_BUFFERS * (double)config->buffer_size)
                break;
        }
        stretch.most_bits *= USABLE_RATE;

        const double least =
            config->max_rate ? ff_penta_lowest_factor(stretch_fits, &stretch, PENTA_MIN_FACTOR) : PENTA_MIN_FACTOR;
        for (int i = stretch.start; i < stretch.end; i++)
            budget->least_factors[i] = (float)least;
    }
}

int ff_penta_budget_init(PentaBudget *budget, AVCodecContext *avctx, const PentaRateModel *model)
{
    const PentaConfig *config = model->config;
    const int ret = ff_penta_stats_read(&budget->stats, avctx, config->stats_path);
    if (ret < 0)
        return ret;

    budget->avctx = avctx;
    budget->config = config;
    budget->model = model;
    budget->total = FFMAX((double)config->bit_rate * budget->stats.seconds, 1);
    budget->recent_bits = budget->recent_expected = PRIOR_SHARE * budget->total;
    budget->least_factors = av_calloc(budget->stats.count + 1LL, sizeof(*budget->least_factors));
    if (!budget->least_factors)
        return AVERROR(ENOMEM);
    find_least_factors(budget);
    for (int i = 0; i < budget->stats.count; i++)
        count_unplanned(budget, i, 1);
    return 0;
}

void ff_penta_budget_uninit(PentaBudget *budget)
{
    av_freep(&budget->stats.records);
    av_freep(&budget->least_factors);
}

int ff_penta_budget_plan(PentaBudget *budget, PentaRatePicture *picture)
{
    const PentaStatsRecord seen = ff_penta_stats_describe(picture->plan, &budget->config->seq);
    const int count = budget->stats.count;

    budget->nb_planned++;
    if (seen.index >= (int64_t)count + count / COUNT_TOLERANCE) {
        av_log(budget->avctx, AV_LOG_ERROR,
               "The stats file does not match the input, which has more than its %d frames; "
               "give both passes the same input, filters and -fps_mode\n",
               count);
        return AVERROR(EINVAL);
    }
    if (seen.index >= count) {
        budget->total += (double)budget->config->bit_rate * picture->seconds;
        return 0;
    }

    const PentaStatsRecord *record = &budget->stats.records[seen.index];
    budget->nb_unlike = ff_penta_stats_are_alike(record, &seen) ? 0 : budget->nb_unlike + 1;
    if (budget->nb_unlike >= FFMIN(count, MAX_UNLIKE)) {
        av_log(budget->avctx, AV_LOG_ERROR,
               "The stats file does not match the input: it describes other pictures around frame %" PRId64 "\n",
               seen.index);
        return AVERROR(EINVAL);
    }
    count_unplanned(budget, seen.index, -1);
    if (record->kind == picture->kind)
        picture->complexity = complexity_of(budget, record);
    return 0;
}

/** The first pass's error shifts the factor rather than scaling the sum, so that what -maxrate caps stays capped. */
static double unplanned_bits(const PentaBudget *budget, double factor)
{
    const double shift = PENTA_FACTOR_PER_HALVING * ff_penta_log2(budget->recent_expected / budget->recent_bits);
    const double place = av_clipd(factor + shift, PENTA_MIN_FACTOR, PENTA_MAX_FACTOR - 1) - PENTA_MIN_FACTOR;
    const double *sums = &budget->unplanned[(int)place];

    return sums[0] + (place - floor(place)) * (sums[1] - sums[0]);
}

static int is_affordable(const void *opaque, double factor)
{
    const Trial *trial = opaque;
    const double bits =
        unplanned_bits(trial->budget, factor) + ff_penta_vbv_forecast_bits(trial->vbv, trial->forecast, factor);

    return bits <= trial->budget->total - trial->budget->spent;
}

double ff_penta_budget_factor(const PentaBudget *budget, const PentaVbv *vbv, const PentaForecast *forecast)
{
    return ff_penta_lowest_factor(is_affordable, &(Trial){ budget, vbv, forecast }, PENTA_MIN_FACTOR);
}

double ff_penta_budget_slack(const PentaBudget *budget)
{
    return TOTAL_SLACK * budget->total + LEFT_SLACK * FFMAX(budget->total - budget->spent, 0);
}

void ff_penta_budget_spend(PentaBudget *budget, const PentaRatePicture *picture, double bits)
{
    const double kept = penta_exp(-FFMIN(bits / budget->total, 1) / MEMORY_SHARE);

    budget->spent += bits;
    if (picture->plan->index >= budget->stats.count)
        return;
    budget->recent_bits = kept * budget->recent_bits + bits;
    budget->recent_expected =
        kept * budget->recent_expected + expected_bits(budget, picture->plan->index, picture->qp - picture->qp_offset);
}

int ff_penta_budget_check_end(const PentaBudget *budget)
{
    const int count = budget->stats.count, is_close = budget->nb_planned >= count - count / COUNT_TOLERANCE;

    if (budget->nb_planned != count)
        av_log(budget->avctx, is_close ? AV_LOG_WARNING : AV_LOG_ERROR,
               "The stats file does not match the input, which ends after %" PRId64 " frames and not %d\n",
               budget->nb_planned, count);
    return is_close ? 0 : AVERROR(EINVAL);
}
