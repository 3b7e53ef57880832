/*
 * Penta: the figures printed at the end of an encode
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <inttypes.h>
#include <math.h>

#include "libavutil/avstring.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/summary.h"

void ff_penta_summary_add(PentaSummary *summary, const PentaCoded *coded, int bytes)
{
    const PentaEncJob *job = coded->picture, *alpha = coded->alpha;
    const PentaPictureStats *stats = &job->stats;
    const int64_t pts = job->properties->pts;

    if (!summary->area)
        summary->first_pts = summary->last_pts = pts;
    if (pts >= summary->last_pts) {
        summary->last_pts = pts;
        summary->last_duration = job->properties->duration;
    }

    summary->types[job->header.type].nb_pictures++;
    summary->types[job->header.type].bytes += bytes;
    summary->types[job->header.type].qp_sum += stats->mean_qp;
    summary->area += stats->area;
    summary->intra_area += stats->intra_area;
    summary->skip_area += stats->skip_area;
    summary->tiered_area += stats->tiered_area;
    summary->multi_area += stats->multi_area;
    summary->right_area += stats->right_area;
    summary->filtered_area += stats->filtered_area;
    summary->cross_area += stats->cross_area;
    for (int p = 0; p < PENTA_MAX_PLANES; p++)
        summary->errors[p] += (double)job->errors[p];
    if (alpha && !alpha->is_opaque) {
        summary->errors[PENTA_ALPHA_PLANE] += (double)alpha->errors[0];
        summary->alpha_bytes += (int64_t)(alpha->payload.size + alpha->snaps.size);
        summary->snap_bytes += (int64_t)alpha->snaps.size;
    }
}

static double percent(const PentaSummary *summary, int64_t area)
{
    return 100.0 * (double)area / (double)summary->area;
}

/** A last picture of unknown duration lasts as long as the others do on average. 0 if nothing tells. */
static double seconds(const PentaSummary *summary, const AVCodecContext *avctx, int64_t nb_pictures)
{
    const double tick = av_q2d(avctx->time_base), span = (double)(summary->last_pts - summary->first_pts) * tick;

    if (summary->last_duration > 0)
        return span + (double)summary->last_duration * tick;
    if (nb_pictures > 1)
        return span + span / (double)(nb_pictures - 1);
    return avctx->framerate.num > 0 ? av_q2d(av_inv_q(avctx->framerate)) : 0;
}

static void log_psnr(const PentaSummary *summary, AVCodecContext *avctx, const PentaSequence *seq, int64_t nb_pictures)
{
    const double peak = (1 << seq->source_depth) - 1;
    const char *names = seq->rgb ? "GBRA" : "YUVA";
    char line[64] = "";

    for (int p = 0; p < seq->nb_planes + seq->has_alpha; p++) {
        const int like = p == PENTA_ALPHA_PLANE ? 0 : p;
        const double nb_samples = (double)nb_pictures * AV_CEIL_RSHIFT(seq->width, penta_shift_x(&seq->format, like)) *
                                  AV_CEIL_RSHIFT(seq->height, penta_shift_y(&seq->format, like));
        const double psnr = summary->errors[p] ? 10 * log10(peak * peak * nb_samples / summary->errors[p]) : INFINITY;

        av_strlcatf(line, sizeof(line), " %c %.3f", names[p], psnr);
    }
    av_log(avctx, AV_LOG_INFO, "PSNR:%s\n", line);
}

void ff_penta_summary_log(const PentaSummary *summary, AVCodecContext *avctx, const PentaSequence *seq)
{
    int64_t nb_pictures = 0, bytes = 0;

    if (!summary->area)
        return;
    for (int type = 0; type < FF_ARRAY_ELEMS(summary->types); type++) {
        const int64_t count = summary->types[type].nb_pictures;
        if (!count)
            continue;

        av_log(avctx, AV_LOG_INFO, "%c pictures: %6" PRId64 "  mean QP: %5.2f  mean bytes: %8" PRId64 "\n", "IPB"[type],
               count, summary -> types[type].qp_sum / (double)count, (summary->types[type].bytes + count / 2) / count);
        nb_pictures += count;
        bytes += summary->types[type].bytes;
    }
    av_log(avctx, AV_LOG_INFO, "area by mode: intra %.1f%%  skip %.1f%%\n", percent(summary, summary->intra_area),
           percent(summary, summary->skip_area));
    av_log(avctx, AV_LOG_INFO,
           "area by tool: mv-precision %.1f%%  multi-hypothesis %.1f%%  reverse-order %.1f%%  interp %.1f%%  "
           "cross-component %.1f%%\n",
           percent(summary, summary->tiered_area), percent(summary, summary->multi_area),
           percent(summary, summary->right_area), percent(summary, summary->filtered_area),
           percent(summary, summary->cross_area));
    if (seq->has_alpha)
        av_log(avctx, AV_LOG_INFO, "share of bytes: alpha %.1f%%, with %.1f%% for exact clear and opaque\n",
               100.0 * (double)summary->alpha_bytes / (double)bytes,
               100.0 * (double)summary->snap_bytes / (double)bytes);
    if (avctx->flags & AV_CODEC_FLAG_PSNR)
        log_psnr(summary, avctx, seq, nb_pictures);

    const double duration = seconds(summary, avctx, nb_pictures);
    if (duration > 0)
        av_log(avctx, AV_LOG_INFO, "kb/s: %.2f\n", (double)bytes * 8 / 1000 / duration);
}
