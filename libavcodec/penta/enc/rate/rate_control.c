/*
 * Penta: rate control: the quantiser of each picture, when sizes matter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <inttypes.h>
#include <math.h>

#include "libavutil/mem.h"

#include "libavcodec/penta/core/compat.h"
#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/rate/rate_average.h"
#include "libavcodec/penta/enc/rate/rate_budget.h"
#include "libavcodec/penta/enc/rate/rate_control.h"
#include "libavcodec/penta/enc/rate/vbv.h"

/** Half of the queue may be in flight, so that the other half still holds the rest of a pyramid. */
#define MIN_QUEUE 32
#define MAX_QUEUE (2 * PENTA_MAX_PYRAMID)

/** Without a lookahead, this many pictures like the recent ones are expected. */
#define NB_EXPECTED 15

/** The weight of the newest picture in what is expected; at first, this share of a keyframe's cost. */
#define EXPECTATION_RATE 0.3
#define FIRST_COST_SHARE 0.25

/** For frames that tell neither their duration nor their rate. */
#define DEFAULT_SECONDS (1.0 / 25)

/** The weight of the newest picture in the quality that the lookahead is told, and the range of that. */
#define QUALITY_RATE 0.05
#define MAX_QUALITY  51

/** No more is decided once the pictures in flight come to this many slacks, or to this share of the buffer. */
#define SLACKS_IN_FLIGHT 1.5
#define BUFFER_IN_FLIGHT 0.3

/** A picture that misses its prediction by more than the slack is coded up to this often. */
#define MAX_TRIES 4

/** One that overflows aims at this share of its room next, and its QP rises by at least this much for each try. */
#define RETRY_ROOM    0.85
#define RETRY_QP_STEP 1.0F

/** Few pictures shrink faster than this. */
#define RETRY_QP_PER_HALVING 3.0

/** The cost of intra prediction, over the root of a plan's texture times its area. */
#define INTRA_COST_SCALE 1.5

/** A stream that ends at the highest QP, and this much too large, gets a warning. */
#define NOTABLE_EXCESS 0.05

/** How the picture in a reference slot was coded. */
typedef struct Slot {
    float qp, qp_offset;
} Slot;

struct PentaRateControl {
    AVCodecContext *avctx;
    const PentaConfig *config;
    PentaRateModel model;
    PentaAverage average;
    PentaBudget budget;
    PentaVbv vbv;
    PentaStatsWriter writer;

    PentaRatePicture queue[MAX_QUEUE + NB_EXPECTED];
    int capacity;
    int nb_sent, nb_decided, count; ///< each counts from the oldest picture
    int ended;

    int64_t nb_added, first_pts, last_pts, last_dts;
    double last_seconds; ///< the duration of the frame at last_pts

    PentaRatePicture expected;
    Slot slots[PENTA_NB_SLOTS]; ///< as the last accepted picture leaves them
    double shift;
    int64_t nb_underflows, nb_retries, nb_inexact;
    int is_starved; ///< the last accepted picture was at the highest QP
};

int ff_penta_rate_control_alloc(PentaRateControl **handle, AVCodecContext *avctx, const PentaConfig *config)
{
    PentaRateControl *control = *handle = av_mallocz(sizeof(*control));

    if (!control)
        return AVERROR(ENOMEM);
    control->avctx = avctx;
    control->config = control->average.config = config;
    control->capacity = config->zero_latency ? 1 : FFMAX(2 * config->pyramid, MIN_QUEUE);
    ff_penta_rate_model_init(&control->model, config);
    if (config->reads_stats) {
        const int ret = ff_penta_budget_init(&control->budget, avctx, &control->model);

        if (ret < 0)
            return ret;
        control->shift =
            av_clipd(ff_penta_budget_factor(&control->budget, &control->vbv, &(PentaForecast){ 0 }), 0, MAX_QUALITY) -
            config->quality;
    }
    /* Only now, as a third pass replaces the file that it has read. */
    return config->writes_stats ? ff_penta_stats_open(&control->writer, avctx, config->stats_path) : 0;
}

void ff_penta_rate_control_free(PentaRateControl **handle)
{
    PentaRateControl *control = *handle;
    if (!control)
        return;

    for (int i = 0; i < control->count; i++)
        ff_refstruct_unref(&control->queue[i].plan);
    ff_penta_budget_uninit(&control->budget);
    ff_penta_stats_close(&control->writer);
    if (control->avctx->stats_out == control->writer.text)
        control->avctx->stats_out = NULL;
    av_freep(handle);
}

float ff_penta_rate_control_shift(const PentaRateControl *control)
{
    return (float)control->shift;
}

int ff_penta_rate_control_wants_plan(const PentaRateControl *control)
{
    return !control->ended && control->count < control->capacity;
}

int64_t ff_penta_rate_control_oldest_dts(const PentaRateControl *control)
{
    return control->count ? control->queue[0].dts : INT64_MAX;
}

static PentaForecast forecast_queue(const PentaRateControl *control)
{
    return (PentaForecast){ &control->model, control->queue, control->count, control->nb_decided, control->ended };
}

/** A pyramid's bits come first and its time last, so a forecast must not end inside one. */
static PentaForecast forecast_pyramids(PentaRateControl *control)
{
    PentaForecast forecast = forecast_queue(control);

    if (control->ended)
        return forecast;
    if (control->config->zero_latency) {
        for (int i = 0; i < NB_EXPECTED; i++)
            control->queue[forecast.count++] = control->expected;
        return forecast;
    }
    for (int end = control->count - 1; end > control->nb_decided; end--) {
        if (!control->queue[end].plan->layer) {
            forecast.count = end;
            break;
        }
    }
    return forecast;
}

/** The miss that the bitrate can absorb, in bits. */
static double slack(const PentaRateControl *control)
{
    if (!control->config->bit_rate)
        return INFINITY;
    return control->config->reads_stats ? ff_penta_budget_slack(&control->budget)
                                        : ff_penta_average_slack(&control->average, control->queue[0].target.bit_rate);
}

static void take_slot(Slot *slots, const PentaRatePicture *picture)
{
    if (picture->plan->header.slot >= 0)
        slots[picture->plan->header.slot] = (Slot){ picture->qp, picture->qp_offset };
}

/** The QP of the next picture's best reference, but for a difference that their plans intend. */
static float reference_qp(const PentaRateControl *control)
{
    const PentaPlan *plan = control->queue[control->nb_decided].plan;
    float best = plan->header.nb_refs ? PENTA_MAX_QP : PENTA_MIN_QP;
    Slot slots[PENTA_NB_SLOTS];

    memcpy(slots, control->slots, sizeof(slots));
    for (int i = 0; i < control->nb_decided; i++)
        take_slot(slots, &control->queue[i]);
    for (int i = 0; i < plan->header.nb_refs; i++) {
        const Slot *slot = &slots[plan->ref_slots[i]];

        best = FFMIN(best, slot->qp - FFMAX(slot->qp_offset - plan->qp_offset, 0));
    }
    return best;
}

/** Sizes can fall off a cliff between two QPs, and then the model alone would leap from one side to the other. */
static float narrow_down(PentaRatePicture *picture, float qp)
{
    *(qp > picture->qp ? &picture->too_fine : &picture->too_coarse) = picture->qp;

    const float quarter = (picture->too_coarse - picture->too_fine) / 4;
    return isfinite(quarter) && quarter > 0 ? av_clipf(qp, picture->too_fine + quarter, picture->too_coarse - quarter)
                                            : qp;
}

static void flatten_qp(PentaPlan *plan)
{
    plan->qp_offsets = NULL;
    if (plan->alpha) {
        plan->alpha->qp_offsets = NULL;
        plan->alpha->qp_offset = plan->qp_offset;
    }
}

static void decide(PentaRateControl *control)
{
    const PentaConfig *config = control->config;
    const PentaForecast whole = forecast_queue(control), forecast = forecast_pyramids(control);
    PentaRatePicture *picture = &control->queue[control->nb_decided];

    picture->reference_qp = reference_qp(control);
    picture->factor = config->reads_stats ? ff_penta_budget_factor(&control->budget, &control->vbv, &whole)
                      : config->bit_rate  ? ff_penta_average_factor(&control->average, &control->vbv, &forecast)
                                          : picture->target.quality;

    const double factor =
        picture->target.max_rate ? ff_penta_vbv_factor(&control->vbv, &forecast, picture->factor) : picture->factor;
    const float wanted = (float)factor + picture->qp_offset;
    const float qp = picture->nb_tries ? narrow_down(picture, wanted) : wanted;
    picture->qp = penta_clip_qp(config, FFMAX(qp, picture->least_qp));

    /* The highest QP is not reached while some blocks stay below the picture's. */
    if (picture->least_qp > (float)config->qp_max || factor == PENTA_MAX_FACTOR)
        flatten_qp(picture->plan);
    control->nb_decided++;
}

/** Waiting for a large picture costs little, as the next ones refer to it and have to wait anyway. */
static void decide_first(PentaRateControl *control, int count)
{
    const PentaRateTarget *target = &control->queue[0].target;
    const double limit = FFMIN(SLACKS_IN_FLIGHT * slack(control),
                               target->max_rate ? BUFFER_IN_FLIGHT * (double)target->buffer_size : INFINITY);
    double in_flight = 0;

    for (int i = 0; i < count && in_flight <= limit; i++) {
        if (i == control->nb_decided)
            decide(control);
        in_flight += ff_penta_rate_predict(&control->model, &control->queue[i], control->queue[i].qp);
    }
}

static void decide_ahead(PentaRateControl *control)
{
    if (!ff_penta_rate_control_wants_plan(control))
        decide_first(control, FFMIN(control->count, (control->capacity + 1) / 2));
}

void ff_penta_rate_control_hurry(PentaRateControl *control)
{
    decide_first(control, (control->count + 1) / 2);
}

/** Returns the seconds since the picture before is decoded; for the first picture, its duration. */
static double advance_clock(PentaRateControl *control, const AVFrame *frame, int64_t dts)
{
    const AVCodecContext *avctx = control->avctx;
    const double tick = av_q2d(avctx->time_base);
    const int is_first = !control->nb_added++;
    const double step = is_first ? DEFAULT_SECONDS : ((double)dts - (double)control->last_dts) * tick;

    control->last_dts = dts;
    if (is_first)
        control->first_pts = frame->pts;
    if (is_first || frame->pts > control->last_pts) {
        control->last_pts = frame->pts;
        control->last_seconds = frame->duration > 0                                    ? (double)frame->duration * tick
                                : avctx->framerate.num > 0 && avctx->framerate.den > 0 ? 1 / av_q2d(avctx->framerate)
                                                                                       : step;
    }
    return is_first ? control->last_seconds : step;
}

/** Alpha is coded at the same rate factor, so its costs simply add. */
static double cost_of(const PentaPlan *plan)
{
    return (double)(plan->cost + (plan->alpha ? plan->alpha->cost : 0));
}

static float texture_of(const PentaPlan *plan)
{
    return plan->texture + (plan->alpha ? plan->alpha->texture : 0);
}

static void update_expectation(PentaRateControl *control, const PentaRatePicture *picture)
{
    PentaRatePicture *expected = &control->expected;

    if (picture->kind || control->config->keyint_max == 1) {
        const double rate = expected->kind == picture->kind && expected->complexity > 0 ? EXPECTATION_RATE : 1;

        expected->complexity += rate * (picture->complexity - expected->complexity);
        expected->kind = picture->kind;
        expected->qp_offset = picture->qp_offset;
    } else if (control->nb_added == 1) {
        expected->kind = 1;
        expected->complexity = ff_penta_rate_guess(&control->model, 1, FIRST_COST_SHARE * cost_of(picture->plan));
    }
    expected->seconds = picture->seconds;
    expected->target = picture->target;
    expected->least_qp = expected->reference_qp = PENTA_MIN_QP;
}

int ff_penta_rate_control_add(PentaRateControl *control, PentaPlan *plan, int64_t dts)
{
    if (plan) {
        PentaRatePicture *picture = &control->queue[control->count++];
        const int kind = ff_penta_rate_kind(plan);

        *picture = (PentaRatePicture){
            .plan = ff_refstruct_ref(plan),
            .dts = dts,
            .seconds = advance_clock(control, plan->properties, dts),
            .target = plan->target,
            .kind = kind,
            .qp_offset = plan->qp_offset,
            .complexity = ff_penta_rate_guess(&control->model, kind, cost_of(plan)),
            .intra_complexity = ff_penta_rate_guess(&control->model, 0,
                                                    INTRA_COST_SCALE * sqrtf(texture_of(plan)) * control->model.area),
            .noise = ff_penta_rate_noise(&control->model, cost_of(plan)),
            .too_fine = -INFINITY,
            .too_coarse = INFINITY,
            .reference_qp = PENTA_MIN_QP,
            .least_qp = PENTA_MIN_QP,
        };
        if (control->nb_added == 1)
            ff_penta_vbv_init(&control->vbv, control->config, picture);
        ff_penta_vbv_limit_growth(picture, control->expected.target.buffer_size);

        const int ret = control->config->reads_stats ? ff_penta_budget_plan(&control->budget, picture) : 0;
        if (ret < 0)
            return ret;
        update_expectation(control, picture);
    }
    control->ended = !plan;
    decide_ahead(control);
    return 0;
}

const PentaRatePicture *ff_penta_rate_control_next(PentaRateControl *control)
{
    return control->nb_sent < control->nb_decided ? &control->queue[control->nb_sent++] : NULL;
}

static int is_at_highest_qp(const PentaRateControl *control, const PentaRatePicture *picture)
{
    const PentaPlan *plan = picture->plan, *alpha = plan->alpha;

    return picture->qp >= (float)control->config->qp_max && !plan->qp_offsets &&
           (!alpha || (!alpha->qp_offsets && alpha->qp_offset >= plan->qp_offset));
}

/** No QP shrinks the snaps. Returns whether there were any to give up. */
static int give_up_snaps(PentaRateControl *control, const PentaPlan *plan)
{
    if (!plan->alpha || plan->alpha->is_opaque || plan->alpha->is_inexact)
        return 0;
    av_log(control->avctx, control->nb_inexact++ ? AV_LOG_VERBOSE : AV_LOG_WARNING,
           "-maxrate leaves no room to keep clear and opaque areas exact at frame %" PRId64 "\n", plan->index);
    plan->alpha->is_inexact = 1;
    return 1;
}

/** Whether the oldest picture is too large for the buffer and can be made smaller. If so, its least QP is raised. */
static int overflows(PentaRateControl *control, double bits)
{
    PentaRatePicture *picture = &control->queue[0];
    const PentaForecast forecast = forecast_queue(control);

    if (!picture->target.max_rate)
        return 0;

    const double room = ff_penta_vbv_room(&control->vbv, &forecast);
    if (bits <= room)
        return 0;
    if (is_at_highest_qp(control, picture))
        return bits > ff_penta_vbv_level(&control->vbv, picture) && give_up_snaps(control, picture->plan);

    const double rise = RETRY_QP_PER_HALVING * ff_penta_log2(bits / FFMAX(RETRY_ROOM * room, 1));
    picture->least_qp = picture->qp + FFMAX((float)rise, RETRY_QP_STEP * (float)(1 + picture->nb_tries));
    return 1;
}

static double predict_decided(const PentaRateControl *control, int first)
{
    double bits = 0;

    for (int i = first; i < control->nb_decided; i++)
        bits += ff_penta_rate_predict(&control->model, &control->queue[i], control->queue[i].qp);
    return bits;
}

/** Whether the pictures in flight miss their prediction by so much that they should have other QPs, and could have. */
static int surprises(const PentaRateControl *control, double miss)
{
    const PentaRatePicture *picture = &control->queue[0];

    return fabs(miss) > slack(control) && picture->nb_tries + 1 < MAX_TRIES &&
           picture->qp != (float)(miss > 0 ? control->config->qp_max : control->config->qp_min);
}

static void drain_buffer(PentaRateControl *control, const PentaRatePicture *picture, double bits)
{
    const double missing = ff_penta_vbv_remove(&control->vbv, picture, bits);

    if (missing > 0)
        av_log(control->avctx, control->nb_underflows++ ? AV_LOG_VERBOSE : AV_LOG_WARNING,
               "-maxrate cannot be held even at QP %d: the buffer runs dry by %.0f bits at frame %" PRId64 "\n",
               control->config->qp_max, ceil(missing), picture->plan->index);
}

static void accept_picture(PentaRateControl *control, int bytes)
{
    const PentaConfig *config = control->config;
    PentaRatePicture *picture = &control->queue[0];
    const double bits = 8.0 * bytes;

    drain_buffer(control, picture, bits);
    ff_penta_average_add(&control->average, picture, bits);
    if (config->reads_stats)
        ff_penta_budget_spend(&control->budget, picture, bits);
    if (config->writes_stats) {
        PentaStatsRecord record = ff_penta_stats_describe(picture->plan, &config->seq);

        record.qp = picture->qp;
        record.bytes = bytes;
        ff_penta_stats_write(&control->writer, control->avctx, &record);
    }

    /* Unless the buffer has raised it, the factor is exact, so that a -maxrate that is never reached changes nothing.
     */
    const int is_raised = picture->qp > penta_clip_qp(config, (float)picture->factor + picture->qp_offset);
    const double factor = is_raised ? picture->qp - picture->qp_offset : picture->factor;
    control->shift += QUALITY_RATE * (av_clipd(factor, 0, MAX_QUALITY) - picture->target.quality - control->shift);
    control->is_starved = picture->qp >= (float)config->qp_max;

    take_slot(control->slots, picture);
    ff_refstruct_unref(&picture->plan);
    memmove(picture, picture + 1, --control->count * sizeof(*picture));
    control->nb_decided--;
    control->nb_sent--;
}

int ff_penta_rate_control_report(PentaRateControl *control, int bytes)
{
    PentaRatePicture *picture = &control->queue[0];
    const double bits = 8.0 * bytes;
    const double predicted = predict_decided(control, 0);

    ff_penta_rate_learn(&control->model, picture, bits);
    if (overflows(control, bits) || surprises(control, bits + predict_decided(control, 1) - predicted)) {
        ff_penta_rate_measure(&control->model, picture, bits);
        picture->nb_tries++;
        control->nb_retries++;
        return 0;
    }
    accept_picture(control, bytes);
    decide_ahead(control);
    return 1;
}

void ff_penta_rate_control_restart(PentaRateControl *control)
{
    for (int i = 0; i < control->nb_decided; i++)
        control->queue[i].reference_qp = PENTA_MIN_QP;
    control->nb_sent = control->nb_decided = 0;
    decide_ahead(control);
}

int ff_penta_rate_control_finish(PentaRateControl *control)
{
    const PentaConfig *config = control->config;
    AVCodecContext *avctx = control->avctx;
    const double target = (double)control->average.bit_rate * control->average.seconds;

    av_log(avctx, AV_LOG_VERBOSE, "Rate control coded %" PRId64 " pictures again\n", control->nb_retries);
    if (control->nb_underflows > 1)
        av_log(avctx, AV_LOG_WARNING, "The buffer ran dry at %" PRId64 " frames\n", control->nb_underflows);
    if (config->bit_rate && control->is_starved && control->average.debt > NOTABLE_EXCESS * target)
        av_log(avctx, AV_LOG_WARNING, "-b:v cannot be held even at QP %d: the stream is %.0f%% larger\n",
               config->qp_max, 100 * control->average.debt / target);
    if (config->writes_stats) {
        const double span = (double)(control->last_pts - control->first_pts) * av_q2d(avctx->time_base);
        const int ret = ff_penta_stats_write_end(&control->writer, avctx, span + control->last_seconds);

        if (ret < 0)
            return ret;
    }
    return config->reads_stats ? ff_penta_budget_check_end(&control->budget) : 0;
}
