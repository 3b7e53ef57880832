/*
 * Penta: presentation and decoding times
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <inttypes.h>
#include <math.h>

#include "libavutil/avutil.h"
#include "libavutil/mathematics.h"

#include "libavcodec/penta/enc/lookahead/pyramid.h"
#include "libavcodec/penta/enc/timestamps.h"

/** Within these, no sum or difference below can overflow. */
#define MAX_PTS      (INT64_MAX / 2)
#define MAX_INTERVAL (INT64_MAX / 256)

/**
 * Shares of the delay. The lookahead holds two pyramids, as it does when frames are the limit, and a dts may lead its
 * pts by one. The rest is for the rate control and the threads.
 */
#define PYRAMID_SHARE   (2.0 / 7)
#define LOOKAHEAD_SHARE (2 * PYRAMID_SHARE)

/** Rounds up, but not for an error of the arithmetic. */
static int64_t count_in(double seconds, AVRational rate, int64_t most)
{
    const double count = ceil(seconds * av_q2d(rate) - 1e-6);

    return seconds > 0 && count < (double)most ? FFMAX((int64_t)count, 1) : most;
}

void ff_penta_bound_delay(PentaConfig *config, double seconds, AVRational time_base)
{
    PentaSequence *seq = &config->seq;

    config->delay.total = count_in(seconds, av_inv_q(time_base), MAX_INTERVAL);
    config->delay.lookahead = count_in(LOOKAHEAD_SHARE * seconds, av_inv_q(time_base), MAX_INTERVAL);
    config->delay.pyramid = count_in(PYRAMID_SHARE * seconds, av_inv_q(time_base), MAX_INTERVAL);
    if (seq->frame_rate.num)
        config->pyramid = (int)count_in(PYRAMID_SHARE * seconds, seq->frame_rate, config->pyramid);
    seq->reorder_depth = ff_penta_reorder_depth(config->pyramid);
}

int ff_penta_timestamps_init(PentaTimestamps *times, const PentaConfig *config, AVRational time_base)
{
    const AVRational frame_rate = config->seq.frame_rate;
    const int reorder_depth = config->seq.reorder_depth;

    *times = (PentaTimestamps){
        .last_pts = AV_NOPTS_VALUE,
        .most_lead = config->delay.pyramid - 1,
        .reorder_depth = reorder_depth,
        .nb_early = reorder_depth,
    };
    if (frame_rate.num > 0 && frame_rate.den > 0)
        times->interval = av_clip64(av_rescale_q(1, av_inv_q(frame_rate), time_base), 1, MAX_INTERVAL);
    times->queue = av_fifo_alloc2(reorder_depth + 1, sizeof(int64_t), AV_FIFO_FLAG_AUTO_GROW);
    return times->queue ? 0 : AVERROR(ENOMEM);
}

void ff_penta_timestamps_uninit(PentaTimestamps *times)
{
    av_fifo_freep2(&times->queue);
}

int ff_penta_timestamps_add(PentaTimestamps *times, AVFrame *frame, void *log_context)
{
    const int is_first = times->last_pts == AV_NOPTS_VALUE;

    if (frame->pts == AV_NOPTS_VALUE) {
        frame->pts = is_first ? 0 : times->last_pts + times->last_duration;
    } else if (!is_first && frame->pts <= times->last_pts) {
        av_log(log_context, times->warned ? AV_LOG_DEBUG : AV_LOG_WARNING,
               "Timestamp %" PRId64 " does not come after %" PRId64 "; such frames are delayed until they do\n",
               frame->pts, times->last_pts);
        times->warned = 1;
        frame->pts = times->last_pts + 1;
    }
    if (frame->pts > MAX_PTS || frame->pts < -MAX_PTS) {
        av_log(log_context, AV_LOG_ERROR, "Timestamp %" PRId64 " is out of range\n", frame->pts);
        return AVERROR(EINVAL);
    }
    times->last_pts = frame->pts;
    times->last_duration = av_clip64(frame->duration > 0 ? frame->duration : times->interval, 1, MAX_INTERVAL);
    return av_fifo_write(times->queue, &frame->pts, 1);
}

int64_t ff_penta_timestamps_end(const PentaTimestamps *times)
{
    return times->last_pts + times->last_duration;
}

/** The first frame's duration; but a long pause after it should not set decoding back by several times as much. */
static int64_t early_step(const PentaTimestamps *times)
{
    int64_t pts[2];

    if (av_fifo_peek(times->queue, pts, 2, 0) < 0)
        return times->last_duration;
    return FFMIN(pts[1] - pts[0], times->interval ? times->interval : MAX_INTERVAL);
}

/* No picture is coded more than the reorder depth after its place on display, so that delay is enough for all. */
static int64_t dts_by_count(PentaTimestamps *times)
{
    int64_t pts = 0;

    if (!times->nb_early) {
        av_fifo_read(times->queue, &pts, 1);
        return pts;
    }
    if (!times->early_step)
        times->early_step = early_step(times);
    av_fifo_peek(times->queue, &pts, 1, 0);
    return pts - times->nb_early-- * times->early_step;
}

/* Nor does a picture move further than its pyramid lasts. Both bounds rise, so the later of the two does. */
int64_t ff_penta_timestamps_next_dts(PentaTimestamps *times)
{
    int64_t pts = 0;

    av_fifo_peek(times->queue, &pts, 1, times->reorder_depth - times->nb_early);

    const int64_t dts = dts_by_count(times);
    return FFMAX(dts, pts - times->most_lead);
}
