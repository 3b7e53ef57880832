/*
 * Penta: following changes of the rate and the quality
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/options/options.h"
#include "libavcodec/penta/enc/rate/rate_model.h"
#include "libavcodec/penta/enc/target.h"

static PentaControls read_controls(const AVCodecContext *avctx)
{
    const PentaOptions *options = avctx->priv_data;

    return (PentaControls){ avctx->bit_rate, avctx->rc_max_rate, avctx->rc_buffer_size, options->crf, options->qp };
}

void ff_penta_targeting_init(PentaTargeting *targeting, const PentaConfig *config, const AVCodecContext *avctx)
{
    PentaRateTarget request = { config->quality, config->bit_rate, config->max_rate, config->buffer_size };

    if (!avctx->rc_max_rate && config->max_rate == config->bit_rate)
        request.max_rate = 0;
    if (!avctx->rc_buffer_size && config->buffer_size == config->max_rate)
        request.buffer_size = 0;
    *targeting = (PentaTargeting){ config, read_controls(avctx), request };
}

/** Whether a change can be followed. */
static int permits(PentaTargeting *targeting, AVCodecContext *avctx, const char *name, int has_use, int is_valid)
{
    if (has_use && is_valid)
        return 1;
    av_log(avctx, targeting->warned ? AV_LOG_VERBOSE : AV_LOG_WARNING, "Ignoring a change of %s, %s\n", name,
           has_use ? "whose new value is out of range" : "which this rate mode cannot follow");
    targeting->warned = 1;
    return 0;
}

static void follow_controls(PentaTargeting *targeting, AVCodecContext *avctx)
{
    const PentaConfig *config = targeting->config;
    const PentaControls now = read_controls(avctx), was = targeting->seen;
    PentaRateTarget *request = &targeting->request;

    if (now.crf != was.crf && permits(targeting, avctx, "crf", !config->bit_rate && !config->constant_qp, now.crf >= 0))
        request->quality = now.crf;
    if (now.qp != was.qp && permits(targeting, avctx, "qp", config->constant_qp && !config->seq.lossless, now.qp >= 0))
        request->quality = (float)now.qp;
    if (now.bit_rate != was.bit_rate &&
        permits(targeting, avctx, "bit_rate", config->bit_rate && !config->reads_stats, now.bit_rate > 0))
        request->bit_rate = now.bit_rate;
    if (now.max_rate != was.max_rate &&
        permits(targeting, avctx, "rc_max_rate", !config->constant_qp, now.max_rate >= 0))
        request->max_rate = now.max_rate;
    if (now.buffer_size != was.buffer_size &&
        permits(targeting, avctx, "rc_buffer_size", !config->constant_qp, now.buffer_size >= 0))
        request->buffer_size = now.buffer_size;
    targeting->seen = now;
}

PentaRateTarget ff_penta_targeting_next(PentaTargeting *targeting, AVCodecContext *avctx)
{
    const PentaConfig *config = targeting->config;

    follow_controls(targeting, avctx);

    PentaRateTarget target = targeting->request;
    if (!target.max_rate && target.buffer_size)
        target.max_rate = target.bit_rate;
    if (!target.max_rate || !target.buffer_size)
        target.buffer_size = FFMIN(target.max_rate, INT_MAX);
    if (target.max_rate)
        target.bit_rate = FFMIN(target.bit_rate, target.max_rate);
    if (target.bit_rate)
        target.quality -=
            (float)(PENTA_FACTOR_PER_HALVING * ff_penta_log2((double)target.bit_rate / (double)config->bit_rate));
    return target;
}
