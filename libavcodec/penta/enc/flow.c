/*
 * Penta: moving pictures through the lookahead, the rate control and the pipeline
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/flow.h"
#include "libavcodec/penta/enc/lookahead/lookahead.h"
#include "libavcodec/penta/enc/lookahead/roi.h"
#include "libavcodec/penta/enc/rate/rate_control.h"
#include "libavcodec/penta/enc/schedule/pipeline.h"

/** Small blocks follow an outline, and only the outline is searched: so alpha splits deeper and is pruned less. */
#define ALPHA_SPLIT_DEPTH 1
#define ALPHA_PAYOFF      1.5f

struct PentaFlow {
    AVCodecContext *avctx;
    const PentaConfig *config;
    PentaTimestamps *timestamps;
    PentaConfig alpha_config;
    PentaEncJobSettings job_settings, alpha_settings;

    /* In the order in which a picture meets them. */
    AVFifo *inputs;
    PentaLookahead *lookahead;
    PentaRateControl *rate_control; ///< NULL until a QP depends on a size
    PentaPipeline *pipeline;
    PentaPipeline *alpha_pipeline; ///< or NULL; it holds the alpha of the same pictures

    int ended;
    int64_t now;       ///< the end of the last input that the lookahead took
    int is_controlled; ///< all that is in the pipeline came through the rate control
};

/** Alpha has neither texture to hide errors in nor noise to filter. */
static int start_alpha(PentaFlow *flow, PentaTasks *tasks)
{
    const PentaEncJobSettings *model = &flow->job_settings;
    PentaConfig *config = &flow->alpha_config;

    *config = *flow->config;
    config->seq = ff_penta_alpha_sequence(&config->seq);
    config->tune = PENTA_TUNE_PSNR;
    config->temporal_filter = 0;
    config->is_alpha = 1;
    config->preset.inter_split_depth =
        FFMIN(config->preset.inter_split_depth + ALPHA_SPLIT_DEPTH, PENTA_MAX_SPLIT_DEPTH);
    config->preset.min_payoff -= ALPHA_PAYOFF;

    const int ret = ff_penta_enc_job_settings_init(&flow->alpha_settings, config, model->dsp, model->keep_picture);
    if (ret < 0)
        return ret;
    flow->alpha_pipeline = ff_penta_pipeline_alloc(&flow->alpha_settings, tasks, flow->avctx->thread_count);
    return flow->alpha_pipeline ? 0 : AVERROR(ENOMEM);
}

int ff_penta_flow_alloc(PentaFlow **handle, AVCodecContext *avctx, const PentaConfig *config, const PentaDSP *dsp,
                        PentaTasks *tasks, PentaTimestamps *timestamps)
{
    const int keep_picture = !!(avctx->flags & AV_CODEC_FLAG_RECON_FRAME);
    PentaFlow *flow = *handle = av_mallocz(sizeof(*flow));

    if (!flow)
        return AVERROR(ENOMEM);
    *flow = (PentaFlow){ avctx, config, timestamps };

    int ret = ff_penta_enc_job_settings_init(&flow->job_settings, config, dsp, keep_picture);
    if (ret < 0 || (config->seq.has_alpha && (ret = start_alpha(flow, tasks)) < 0))
        return ret;
    flow->inputs = av_fifo_alloc2(1, sizeof(PentaInput), AV_FIFO_FLAG_AUTO_GROW);
    flow->lookahead = ff_penta_lookahead_alloc(config, config->seq.has_alpha ? &flow->alpha_config : NULL, dsp, tasks,
                                               !!(avctx->flags & AV_CODEC_FLAG_PSNR));
    flow->pipeline = ff_penta_pipeline_alloc(&flow->job_settings, tasks, avctx->thread_count);
    if (!flow->inputs || !flow->lookahead || !flow->pipeline)
        return AVERROR(ENOMEM);
    return penta_needs_rate_control(config) ? ff_penta_rate_control_alloc(&flow->rate_control, avctx, config) : 0;
}

static void release_input(PentaInput *input)
{
    ff_refstruct_unref(&input->source);
    ff_refstruct_unref(&input->alpha);
    av_frame_free(&input->properties);
}

void ff_penta_flow_free(PentaFlow **handle)
{
    PentaFlow *flow = *handle;
    if (!flow)
        return;

    for (PentaInput input; flow->inputs && av_fifo_read(flow->inputs, &input, 1) >= 0;)
        release_input(&input);
    av_fifo_freep2(&flow->inputs);
    ff_penta_lookahead_free(&flow->lookahead);
    ff_penta_pipeline_free(&flow->pipeline);
    ff_penta_pipeline_free(&flow->alpha_pipeline);
    ff_penta_rate_control_free(&flow->rate_control);
    ff_penta_enc_job_settings_uninit(&flow->job_settings);
    ff_penta_enc_job_settings_uninit(&flow->alpha_settings);
    av_freep(handle);
}

int ff_penta_flow_add(PentaFlow *flow, const PentaInput *input)
{
    if (!input) {
        flow->ended = 1;
        return 0;
    }

    PentaInput copy = *input;
    copy.source = ff_refstruct_ref(input->source);
    copy.alpha = input->alpha ? ff_refstruct_ref(input->alpha) : NULL;
    copy.properties = av_frame_alloc();

    int ret = copy.properties ? av_frame_copy_props(copy.properties, input->properties) : AVERROR(ENOMEM);
    if (ret < 0 || (ret = av_fifo_write(flow->inputs, &copy, 1)) < 0)
        release_input(&copy);
    return ret;
}

/** Give the lookahead the next input, or the end of them. Returns AVERROR(EAGAIN) if neither has come. */
static int feed_lookahead(PentaFlow *flow)
{
    PentaInput input;

    if (av_fifo_read(flow->inputs, &input, 1) < 0)
        return flow->ended ? ff_penta_lookahead_push(flow->lookahead, NULL) : AVERROR(EAGAIN);

    const int ret = ff_penta_lookahead_push(flow->lookahead, &input);
    flow->now = input.end;
    release_input(&input);
    return ret;
}

static int submit(PentaFlow *flow, PentaPlan *plan, float qp, int64_t dts)
{
    const int ret = ff_penta_pipeline_submit(flow->pipeline, plan, qp, dts);

    if (ret < 0 || !plan->alpha)
        return ret;
    qp = penta_clip_qp(flow->config, qp + (plan->alpha->qp_offset - plan->qp_offset));
    return ff_penta_pipeline_submit(flow->alpha_pipeline, plan->alpha, qp, dts);
}

static int peek_pipelines(PentaFlow *flow, PentaCoded *coded, int wait)
{
    const int ret = ff_penta_pipeline_peek(flow->pipeline, &coded->picture, wait);

    coded->alpha = NULL;
    return ret >= 0 && flow->alpha_pipeline ? ff_penta_pipeline_peek(flow->alpha_pipeline, &coded->alpha, wait) : ret;
}

static void for_each_pipeline(PentaFlow *flow, void (*function)(PentaPipeline *pipeline))
{
    function(flow->pipeline);
    if (flow->alpha_pipeline)
        function(flow->alpha_pipeline);
}

static int admit_plan(PentaFlow *flow, PentaPlan *plan)
{
    const PentaConfig *config = flow->config;
    const int64_t dts = ff_penta_timestamps_next_dts(flow->timestamps);
    int ret = config->seq.lossless ? 0 : ff_penta_roi_apply(plan);

    if (ret >= 0 && !flow->rate_control && plan->target.max_rate)
        ret = ff_penta_rate_control_alloc(&flow->rate_control, flow->avctx, config);
    if (ret < 0)
        return ret;
    if (flow->rate_control)
        return ff_penta_rate_control_add(flow->rate_control, plan, dts);
    return submit(flow, plan, penta_clip_qp(config, plan->target.quality + plan->qp_offset), dts);
}

/** Pass on the lookahead's next plan. Returns as ff_penta_lookahead_pop() does. */
static int take_plan(PentaFlow *flow)
{
    const float shift = flow->rate_control ? ff_penta_rate_control_shift(flow->rate_control) : 0;
    PentaPlan *plan = NULL;
    int ret = ff_penta_lookahead_pop(flow->lookahead, &plan, shift);

    if (ret >= 0)
        ret = admit_plan(flow, plan);
    ff_refstruct_unref(&plan);
    return ret;
}

static int is_overdue(const PentaFlow *flow, int64_t dts)
{
    return dts <= flow->now - flow->config->delay.total;
}

/** Feed the pipeline straight from the lookahead, until it is full or a plan needs the rate control. */
static int fill_pipeline(PentaFlow *flow)
{
    int ret = 0;

    while (ret >= 0 && !flow->rate_control && !ff_penta_pipeline_is_full(flow->pipeline)) {
        if ((ret = take_plan(flow)) == AVERROR(EAGAIN))
            ret = feed_lookahead(flow);
    }
    return ret;
}

/** Feed the rate control until it is full, or its oldest picture can wait for no more input. */
static int fill_rate_control(PentaFlow *flow)
{
    PentaRateControl *control = flow->rate_control;
    int ret = 0;

    while (ret >= 0 && ff_penta_rate_control_wants_plan(control)) {
        if ((ret = take_plan(flow)) != AVERROR(EAGAIN))
            continue;
        if (is_overdue(flow, ff_penta_rate_control_oldest_dts(control))) {
            ff_penta_rate_control_hurry(control);
            return 0;
        }
        ret = feed_lookahead(flow);
    }
    return ret == AVERROR_EOF ? ff_penta_rate_control_add(control, NULL, 0) : ret;
}

static int peek_controlled(PentaFlow *flow, PentaCoded *coded)
{
    PentaRateControl *control = flow->rate_control;
    const PentaRatePicture *picture;
    int ret = fill_rate_control(flow);

    while (ret >= 0 && !ff_penta_pipeline_is_full(flow->pipeline) && (picture = ff_penta_rate_control_next(control)))
        ret = submit(flow, picture->plan, picture->qp, picture->dts);
    if (ret < 0)
        return ret;

    if (!ff_penta_pipeline_is_empty(flow->pipeline))
        return peek_pipelines(flow, coded, 1);
    ret = ff_penta_rate_control_finish(control);
    return ret < 0 ? ret : AVERROR_EOF;
}

int ff_penta_flow_peek(PentaFlow *flow, PentaCoded *coded)
{
    const int ret = fill_pipeline(flow), wants_input = ret == AVERROR(EAGAIN);

    if (ret < 0 && (ff_penta_pipeline_is_empty(flow->pipeline) || (!wants_input && ret != AVERROR_EOF)))
        return ret;
    if (!flow->is_controlled && ff_penta_pipeline_is_empty(flow->pipeline)) {
        for_each_pipeline(flow, ff_penta_pipeline_allow_rewind);
        flow->is_controlled = 1;
    }
    if (flow->is_controlled)
        return peek_controlled(flow, coded);
    /* While there is room and time for more pictures, it is better to ask for them than to wait. */
    return peek_pipelines(flow, coded, !wants_input || is_overdue(flow, ff_penta_pipeline_oldest_dts(flow->pipeline)));
}

int ff_penta_flow_accepts(PentaFlow *flow, int bytes)
{
    if (!flow->is_controlled || ff_penta_rate_control_report(flow->rate_control, bytes))
        return 1;
    for_each_pipeline(flow, ff_penta_pipeline_rewind);
    ff_penta_rate_control_restart(flow->rate_control);
    return 0;
}

void ff_penta_flow_pop(PentaFlow *flow)
{
    for_each_pipeline(flow, ff_penta_pipeline_pop);
}
