/*
 * Penta: the encoder as FFmpeg sees it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/cpu.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/encode.h"
#include "libavcodec/internal.h"

#include "libavcodec/penta/bitstream/alpha_packet.h"
#include "libavcodec/penta/core/compat.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dsp/enc/dsp.h"
#include "libavcodec/penta/enc/common/source.h"
#include "libavcodec/penta/enc/flow.h"
#include "libavcodec/penta/enc/labels.h"
#include "libavcodec/penta/enc/lookahead/roi.h"
#include "libavcodec/penta/enc/options/options.h"
#include "libavcodec/penta/enc/side_data.h"
#include "libavcodec/penta/enc/summary.h"
#include "libavcodec/penta/enc/target.h"
#include "libavcodec/penta/enc/timestamps.h"

#define MAX_THREADS 256

typedef struct PentaEncoder {
    PentaOptions options;
    PentaConfig config;
    PentaSequence alpha_seq;
    PentaDSP dsp;
    enum AVPixelFormat pix_fmt; ///< as opened
    PentaTasks *tasks;

    /* In the order in which a picture meets them. */
    AVFrame *input;
    PentaSideData side_data;
    PentaTimestamps timestamps;
    PentaLabelling labelling;
    PentaTargeting targeting;
    FFRefStructPool *sources, *alpha_sources;
    PentaFlow *flow;
    uint8_t *alpha_bytes; ///< the extension of the packet at hand
    unsigned alpha_capacity;
    PentaHeaderHistory history;
    PentaSummary summary;

    int error; ///< once a picture is lost, nothing after it could be decoded
} PentaEncoder;

static av_cold int start_threads(AVCodecContext *avctx)
{
    PentaEncoder *enc = avctx->priv_data;

    if (avctx->thread_count < 0 || avctx->thread_count > MAX_THREADS) {
        av_log(avctx, AV_LOG_ERROR, "-threads %d is out of range: it runs from 0 to %d\n", avctx->thread_count,
               MAX_THREADS);
        return AVERROR(EINVAL);
    }
    if (!avctx->thread_count)
        avctx->thread_count = av_clip(av_cpu_count(), 1, MAX_THREADS);

    const int ret = ff_penta_tasks_alloc(&enc->tasks, avctx->thread_count);
    if (ret < 0)
        av_log(avctx, AV_LOG_ERROR, "Cannot start %d threads\n", avctx->thread_count);
    return ret;
}

/** For the muxers that state the buffer. */
static av_cold int export_rates(AVCodecContext *avctx, const PentaConfig *config)
{
    AVCPBProperties *properties = ff_encode_add_cpb_side_data(avctx);

    if (!properties)
        return AVERROR(ENOMEM);
    properties->avg_bitrate = config->bit_rate;
    properties->max_bitrate = config->max_rate;
    properties->buffer_size = config->buffer_size;
    return 0;
}

static av_cold int encoder_init(AVCodecContext *avctx)
{
    PentaEncoder *enc = avctx->priv_data;
    const PentaConfig *config = &enc->config;
    const PentaSequence *seq = &config->seq;
    int ret;

    ff_penta_enc_dsp_init(&enc->dsp);
    if ((ret = ff_penta_options_resolve(&enc->config, avctx)) < 0 || (ret = start_threads(avctx)) < 0)
        return ret;
    enc->pix_fmt = avctx->pix_fmt;
    ff_penta_bound_delay(&enc->config, enc->options.max_lag, avctx->time_base);
    ff_penta_targeting_init(&enc->targeting, config, avctx);
    if ((ret = ff_penta_timestamps_init(&enc->timestamps, config, avctx->time_base)) < 0 ||
        (ret = ff_penta_labelling_init(&enc->labelling, seq, avctx)) < 0 ||
        (ret = ff_penta_flow_alloc(&enc->flow, avctx, config, &enc->dsp, enc->tasks, &enc->timestamps)) < 0 ||
        (config->max_rate && (ret = export_rates(avctx, config)) < 0))
        return ret;

    enc->input = av_frame_alloc();
    enc->sources = ff_penta_picture_pool_alloc(&seq->format, 0);
    enc->alpha_seq = ff_penta_alpha_sequence(seq);
    enc->alpha_sources = ff_penta_picture_pool_alloc(&enc->alpha_seq.format, 0);
    if (!enc->input || !enc->sources || !enc->alpha_sources)
        return AVERROR(ENOMEM);

    avctx->has_b_frames = seq->reorder_depth;
    avctx->profile = ff_penta_sequence_profile(seq);
    ret = ff_penta_side_data_init(&enc->side_data, avctx, &enc->options);
    return ret < 0 ? ret : ff_penta_extradata_write(avctx, seq);
}

static av_cold int encoder_close(AVCodecContext *avctx)
{
    PentaEncoder *enc = avctx->priv_data;

    ff_penta_summary_log(&enc->summary, avctx, &enc->config.seq);

    ff_penta_tasks_free(&enc->tasks);
    ff_penta_flow_free(&enc->flow);
    ff_refstruct_pool_uninit(&enc->sources);
    ff_refstruct_pool_uninit(&enc->alpha_sources);
    av_freep(&enc->alpha_bytes);
    ff_penta_labelling_uninit(&enc->labelling);
    ff_penta_timestamps_uninit(&enc->timestamps);
    ff_penta_side_data_uninit(&enc->side_data);
    av_frame_free(&enc->input);
    return 0;
}

/** Find all that could be wrong with a frame now, while it can be refused without harm to any other. */
static int check_frame(AVCodecContext *avctx, AVFrame *frame)
{
    PentaEncoder *enc = avctx->priv_data;
    const PentaSequence *seq = &enc->config.seq;

    if (frame->width != seq->width || frame->height != seq->height || frame->format != enc->pix_fmt) {
        const char *name = av_get_pix_fmt_name(frame->format);

        av_log(avctx, AV_LOG_ERROR, "A frame is %dx%d %s, but the encoder was opened for %dx%d %s\n", frame->width,
               frame->height, name ? name : "none", seq->width, seq->height, av_get_pix_fmt_name(enc->pix_fmt));
        return AVERROR(EINVAL);
    }

    const int ret = seq->lossless ? 0 : ff_penta_roi_check(frame, avctx);
    return ret < 0 ? ret : ff_penta_timestamps_add(&enc->timestamps, frame, avctx);
}

static int import_samples(const PentaEncoder *enc, PentaInput *input, const AVFrame *frame)
{
    if (!(input->source = ff_refstruct_pool_get(enc->sources)))
        return AVERROR(ENOMEM);
    ff_penta_source_import(input->source, frame, &enc->config.seq, enc->tasks);
    if (!enc->config.seq.has_alpha)
        return 0;
    if (!(input->alpha = ff_refstruct_pool_get(enc->alpha_sources)))
        return AVERROR(ENOMEM);
    input->is_opaque = ff_penta_source_import_alpha(input->alpha, frame, &enc->alpha_seq, enc->tasks);
    return 0;
}

static int queue_frame(AVCodecContext *avctx, AVFrame *frame)
{
    PentaEncoder *enc = avctx->priv_data;
    PentaInput input = {
        .properties = frame,
        .end = ff_penta_timestamps_end(&enc->timestamps),
        .target = ff_penta_targeting_next(&enc->targeting, avctx),
    };
    int ret = ff_penta_relabel_frame(&enc->options.labels, frame);

    if (ret >= 0)
        ret = ff_penta_labelling_add(&enc->labelling, frame, avctx);
    if (ret >= 0)
        ret = ff_penta_side_data_prepare(&enc->side_data, avctx, frame);
    if (ret >= 0)
        ret = import_samples(enc, &input, frame);
    if (ret >= 0)
        ret = ff_penta_flow_add(enc->flow, &input);
    ff_refstruct_unref(&input.source);
    ff_refstruct_unref(&input.alpha);
    return ret;
}

/** Take the frame that waits, if one does. Left there, it would make FFmpeg turn the next one away. */
static int take_frame(AVCodecContext *avctx)
{
    PentaEncoder *enc = avctx->priv_data;
    int ret = ff_encode_get_frame(avctx, enc->input);

    if (ret == AVERROR(EAGAIN))
        return 0;
    if (ret == AVERROR_EOF)
        return ff_penta_flow_add(enc->flow, NULL);
    if (ret >= 0 && (ret = check_frame(avctx, enc->input)) >= 0 && (ret = queue_frame(avctx, enc->input)) < 0)
        enc->error = ret;
    av_frame_unref(enc->input);
    return ret;
}

static int export_reconstruction(AVCodecContext *avctx, const PentaCoded *coded)
{
    const PentaEncJob *job = coded->picture;
    const PentaEncoder *enc = avctx->priv_data;
    const PentaSequence *seq = &enc->config.seq;
    AVFrame *frame = avctx->internal->recon_frame;

    av_frame_unref(frame);
    frame->width = seq->width;
    frame->height = seq->height;
    const int ret = ff_encode_alloc_frame(avctx, frame);
    if (ret < 0)
        return ret;

    ff_penta_export_rows(frame, seq, job->self->picture, 0, seq->height, enc->dsp.pixel.narrow);
    if (coded->alpha)
        ff_penta_export_alpha(frame, &enc->alpha_seq, coded->alpha->self->picture, enc->dsp.pixel.narrow);
    frame->pts = job->properties->pts;
    frame->duration = job->properties->duration;
    frame->pict_type = ff_penta_av_picture_type(job->header.type);
    return 0;
}

static int export_quality(AVCodecContext *avctx, AVPacket *pkt, const PentaCoded *coded)
{
    const PentaEncJob *job = coded->picture;
    const PentaEncoder *enc = avctx->priv_data;
    const int nb_errors = avctx->flags & AV_CODEC_FLAG_PSNR ? enc->config.seq.nb_planes + !!coded->alpha : 0;
    /* The side data has no room for a negative QP. */
    const int quality = (int)(FFMAX(job->stats.mean_qp, 0) * FF_QP2LAMBDA + 0.5);
    int64_t errors[PENTA_MAX_PLANES + 1];

    for (int p = 0; p < nb_errors; p++) {
        errors[p] = p == PENTA_ALPHA_PLANE ? coded->alpha->errors[0] : job->errors[p];
        avctx->error[p] += errors[p];
    }
    return ff_side_data_set_encoder_stats(pkt, quality, errors, nb_errors, ff_penta_av_picture_type(job->header.type));
}

static PentaPacket describe_job(const PentaEncoder *enc, const PentaEncJob *job)
{
    return (PentaPacket){
        .header = job->header,
        .has_checksum = enc->config.hash,
        .checksum = job->checksum,
        .payload = job->payload.data,
        .payload_size = job->payload.size,
    };
}

static int write_alpha(AVCodecContext *avctx, PentaExtension *extension, const PentaEncJob *job)
{
    PentaEncoder *enc = avctx->priv_data;
    const PentaAlphaPacket alpha = { describe_job(enc, job), job->snaps.data, job->snaps.size };

    av_fast_malloc(&enc->alpha_bytes, &enc->alpha_capacity, ff_penta_alpha_packet_bound(&alpha));

    const int ret = enc->alpha_bytes ? ff_penta_alpha_packet_write(avctx, enc->alpha_bytes, &enc->alpha_seq, &alpha)
                                     : AVERROR(ENOMEM);
    if (ret >= 0)
        *extension = (PentaExtension){ enc->alpha_bytes, ret };
    return ret;
}

static int write_packet(AVCodecContext *avctx, AVPacket *pkt, const PentaCoded *coded, PentaHeaderHistory *history)
{
    PentaEncoder *enc = avctx->priv_data;
    const PentaEncJob *job = coded->picture;
    const PentaSequence *seq = ff_penta_labelling_at(&enc->labelling, job->properties->pts);
    PentaPacket packet = describe_job(enc, job);
    int ret = coded->alpha && !coded->alpha->is_opaque ? write_alpha(avctx, &packet.alpha, coded->alpha) : 0;

    if (ret >= 0)
        ret = ff_get_encode_buffer(avctx, pkt, (int64_t)ff_penta_packet_bound(&packet, job->properties), 0);
    if (ret < 0)
        return ret;
    ret = ff_penta_packet_write(avctx, pkt->data, history, seq, &packet, job->properties);
    if (ret < 0)
        return ret;
    av_shrink_packet(pkt, ret);
    return 0;
}

/* No packet is disposable: even a picture that nothing refers to leaves its contexts to the next such picture. */
static int label_packet(AVCodecContext *avctx, AVPacket *pkt, const PentaCoded *coded)
{
    const PentaEncJob *job = coded->picture;
    PentaEncoder *enc = avctx->priv_data;
    int ret;

    pkt->pts = job->properties->pts;
    pkt->dts = job->dts;
    pkt->duration = job->properties->duration;
    if (job->header.type == PENTA_PICTURE_I)
        pkt->flags |= AV_PKT_FLAG_KEY;

    if ((ret = ff_encode_reordered_opaque(avctx, pkt, job->properties)) < 0 ||
        (ret = export_quality(avctx, pkt, coded)) < 0)
        return ret;
    ff_penta_summary_add(&enc->summary, coded, pkt->size);
    return avctx->flags & AV_CODEC_FLAG_RECON_FRAME ? export_reconstruction(avctx, coded) : 0;
}

static int next_packet(AVCodecContext *avctx, AVPacket *pkt)
{
    PentaEncoder *enc = avctx->priv_data;

    for (;;) {
        PentaHeaderHistory history = enc->history;
        PentaCoded coded;
        int ret = ff_penta_flow_peek(enc->flow, &coded);

        if (ret < 0 || (ret = write_packet(avctx, pkt, &coded, &history)) < 0)
            return ret;
        if (ff_penta_flow_accepts(enc->flow, pkt->size)) {
            enc->history = history;
            ret = label_packet(avctx, pkt, &coded);
            ff_penta_flow_pop(enc->flow);
            return ret;
        }
        av_packet_unref(pkt);
    }
}

static int encoder_receive_packet(AVCodecContext *avctx, AVPacket *pkt)
{
    PentaEncoder *enc = avctx->priv_data;
    int ret = enc->error ? enc->error : take_frame(avctx);

    if (ret < 0)
        return ret;
    ret = next_packet(avctx, pkt);
    if (ret < 0 && ret != AVERROR(EAGAIN) && ret != AVERROR_EOF)
        enc->error = ret;
    return ret;
}

const FFCodec ff_penta_encoder = {
    .p.name = "penta",
    CODEC_LONG_NAME("Penta"),
    .p.type = AVMEDIA_TYPE_VIDEO,
    .p.id = AV_CODEC_ID_PENTA,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS |
                      AV_CODEC_CAP_ENCODER_REORDERED_OPAQUE | AV_CODEC_CAP_ENCODER_RECON_FRAME,
    PENTA_PIX_FMTS_FIELD(ff_penta_pix_fmts),
    .p.profiles = ff_penta_profiles,
    .p.priv_class = &ff_penta_options_class,
    .color_ranges = AVCOL_RANGE_MPEG | AVCOL_RANGE_JPEG,
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS,
    .priv_data_size = sizeof(PentaEncoder),
    .defaults = ff_penta_options_defaults,
    .init = encoder_init,
    FF_CODEC_RECEIVE_PACKET_CB(encoder_receive_packet),
    .close = encoder_close,
};
