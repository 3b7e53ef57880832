/*
 * Penta: the decoder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/codec_internal.h"
#include "libavcodec/decode.h"
#include "libavcodec/internal.h"
#include "libavcodec/thread.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/alpha.h"

typedef struct PentaDecoder {
    PentaState state;
    PentaWorker worker, alpha_worker;

    /* What the last packet left for the caller: first the frames, then any error. */
    PentaQueue ready;
    int64_t dts;
    int error;
} PentaDecoder;

static int has_frame_threads(const AVCodecContext *avctx)
{
    return !!(avctx->active_thread_type & FF_THREAD_FRAME);
}

static void note_error(PentaDecoder *decoder, int error)
{
    if (!decoder->error)
        decoder->error = error;
}

static int use_sequence(AVCodecContext *avctx, PentaState *state, const PentaSequence *seq)
{
    const PentaSequence *previous = state->stream ? &state->stream->seq : NULL;
    const int ret = ff_penta_describe_sequence(avctx, seq, &state->origin);

    if (ret < 0 || (previous && !memcmp(previous, seq, sizeof(*seq))))
        return ret;
    ff_refstruct_unref(&state->stream);
    state->stream = ff_penta_stream_alloc(seq, has_frame_threads(avctx));
    return state->stream ? 0 : AVERROR(ENOMEM);
}

/** A missing reference is an error, but the picture is still decoded, from the nearest one that there is. */
static int find_references(AVCodecContext *avctx, PentaDecodeJob *job)
{
    PentaDecoder *decoder = avctx->priv_data;
    const PentaHeader *header = &job->packet.header;

    for (int i = 0; i < header->nb_refs; i++) {
        const int order = header->order - header->ref_distance[i];
        const PentaSlot *slot = ff_penta_nearest_slot(&decoder->state.store, order);

        if ((!slot || slot->order != order) && !job->result->corrupt) {
            av_log(avctx, AV_LOG_ERROR, "Picture %d after the keyframe refers to picture %d, which is missing\n",
                   header->order, order);
            note_error(decoder, AVERROR_INVALIDDATA);
            job->result->corrupt = decoder->state.continuity.damaged = 1;
        }
        if (!slot)
            return AVERROR_INVALIDDATA;
        ff_penta_slot_replace(&job->refs[i], slot);
    }
    if (header->type != PENTA_PICTURE_I)
        ff_refstruct_replace(&job->predecessor, decoder->state.store.context_slots[header->context_slot]);
    return 0;
}

/* Skipping never stops a reference from being decoded, so the pictures that are shown stay exact. */
static int is_shown(const AVCodecContext *avctx, const PentaHeader *header)
{
    if (avctx->skip_frame >= AVDISCARD_BIDIR && header->type == PENTA_PICTURE_B)
        return 0;
    return avctx->skip_frame < AVDISCARD_NONREF || header->slot >= 0;
}

static int allocate_job(AVCodecContext *avctx, PentaDecodeJob *job, const PentaMetadata *metadata)
{
    PentaDecoder *decoder = avctx->priv_data;
    const PentaState *state = &decoder->state;
    const PentaHeader *header = &job->packet.header;
    int ret;

    job->result = ff_penta_result_alloc(has_frame_threads(avctx));
    if (!job->result)
        return AVERROR(ENOMEM);
    if ((ret = find_references(avctx, job)) < 0)
        return ret;
    job->result->corrupt |= state->continuity.damaged;
    if (state->continuity.strict)
        ff_refstruct_replace(&job->previous, state->latest);

    if (is_shown(avctx, header)) {
        const PentaSequence *seq = &state->stream->seq;
        AVFrame *frame = job->result->frame;

        if ((ret = ff_thread_get_buffer(avctx, frame, 0)) < 0)
            return ret;
        ff_penta_describe_frame(frame, seq, header);
        ret = ff_penta_attach_side_data(avctx, frame, &state->continuity.metadata, metadata,
                                        ff_penta_has_other_colours(seq, &state->origin));
        if (ret < 0)
            return ret;
    }
    job->picture = ff_refstruct_pool_get(state->stream->pictures);
    return job->picture ? ff_penta_worker_prepare(avctx, &decoder->worker, state->stream) : AVERROR(ENOMEM);
}

/** Whether to leave a packet unread. Nothing after it can then be decoded before a keyframe. */
static int passes_over(AVCodecContext *avctx, struct PentaContinuity *continuity, int key)
{
    if (key)
        return 0;
    if (avctx->skip_frame >= AVDISCARD_NONINTRA) {
        continuity->running = 0;
        continuity->explained = 1;
    }
    if (!continuity->running && !continuity->explained) {
        av_log(avctx, AV_LOG_WARNING, "Skipping pictures until the next keyframe\n");
        continuity->explained = 1;
    }
    return !continuity->running;
}

/* No header can show it, as a still picture may be coded twice alike; so the repeat is decoded all the same. */
static void warn_of_repeated_keyframe(AVCodecContext *avctx, struct PentaContinuity *continuity, const AVPacket *packet,
                                      int key)
{
    if (key && packet->size == continuity->last_key_size && packet->pts == continuity->last_pts &&
        packet->pts != AV_NOPTS_VALUE)
        av_log(avctx, AV_LOG_WARNING, "A keyframe is repeated\n");
    continuity->last_pts = packet->pts;
    continuity->last_key_size = key ? packet->size : 0;
}

/** Do all that the next packet has to wait for. Returns 1 if the job is to be run, 0 if there is none, or an error. */
static int set_up_job(AVCodecContext *avctx, PentaDecodeJob *job, PentaAlphaJob *alpha, const AVPacket *packet)
{
    PentaDecoder *decoder = avctx->priv_data;
    PentaState *state = &decoder->state;
    struct PentaContinuity *continuity = &state->continuity;
    const PentaHeader *header = &job->packet.header;
    const int key = ff_penta_packet_is_key(packet->data, packet->size);
    PentaHeaderHistory history = continuity->history;
    PentaMetadata metadata;
    PentaSequence seq;

    continuity->strict = !!(avctx->err_recognition & AV_EF_EXPLODE);
    warn_of_repeated_keyframe(avctx, continuity, packet, key);
    if (passes_over(avctx, continuity, key))
        return 0;
    if (key) {
        continuity->running = continuity->explained = 0;
        ff_penta_state_restart(state);
    }

    int ret = ff_penta_packet_read(avctx, &job->packet, &metadata, &history, &seq, packet->data, packet->size);
    if (ret < 0)
        return ret;
    if (key) {
        if ((ret = use_sequence(avctx, state, &seq)) < 0)
            return ret;
        if (avctx->skip_frame >= AVDISCARD_ALL)
            return 0;
        ff_penta_keep_metadata(avctx, &continuity->metadata, &metadata);
    } else if (ff_penta_state_is_stale(state, header->order)) {
        av_log(avctx, AV_LOG_ERROR, "Picture %d after the keyframe is repeated or out of order\n", header->order);
        return AVERROR_INVALIDDATA;
    }

    if ((ret = allocate_job(avctx, job, &metadata)) < 0 ||
        (state->stream->alpha &&
         (ret = ff_penta_alpha_job_set_up(avctx, alpha, &decoder->alpha_worker, state, &job->packet)) < 0))
        return ret;
    continuity->history = history;
    continuity->running = 1;
    ff_penta_state_add(state, header, job->picture, job->result);
    return 1;
}

static void release_pictures(AVCodecContext *avctx, int keep)
{
    PentaDecoder *decoder = avctx->priv_data;
    const int64_t missing = ff_penta_state_release(&decoder->state, &decoder->ready, keep);

    if (missing) {
        av_log(avctx, AV_LOG_ERROR, "Pictures are missing from the stream: %" PRId64 "\n", missing);
        note_error(decoder, AVERROR_INVALIDDATA);
    }
}

static void decode_packet(AVCodecContext *avctx, const AVPacket *packet)
{
    PentaDecoder *decoder = avctx->priv_data;
    PentaState *state = &decoder->state;
    PentaDecodeJob job = { 0 };
    PentaAlphaJob alpha = { 0 };
    const int ret = set_up_job(avctx, &job, &alpha, packet);

    if (ret < 0) {
        state->continuity.damaged = 1;
        note_error(decoder, ret);
    }
    release_pictures(avctx, state->continuity.running ? state->stream->seq.reorder_depth : 0);
    ff_thread_finish_setup(avctx);
    if (ret > 0 && alpha.result)
        note_error(decoder, ff_penta_alpha_job_run(avctx, &decoder->alpha_worker, &alpha, job.result));
    if (ret > 0)
        note_error(decoder, ff_penta_decode_job_run(avctx, &decoder->worker, &job));
    ff_penta_alpha_job_uninit(&alpha);
    ff_penta_decode_job_uninit(&job);
}

/** Returns whether the first ready picture is one to show. */
static int take_ready(AVCodecContext *avctx, AVFrame *frame)
{
    PentaDecoder *decoder = avctx->priv_data;
    PentaOutput output = ff_penta_queue_pop(&decoder->ready);

    ff_thread_progress_await(&output.result->stage, PENTA_STAGE_DONE);
    const int corrupt = output.result->corrupt || output.after_loss;
    av_frame_move_ref(frame, output.result->frame);
    ff_refstruct_unref(&output.result);

    if (corrupt && avctx->err_recognition & AV_EF_EXPLODE) {
        av_frame_unref(frame);
        note_error(decoder, AVERROR_INVALIDDATA);
    }
    if (!frame->buf[0])
        return 0;
    frame->pkt_dts = decoder->dts;
    if (corrupt) {
        frame->flags |= AV_FRAME_FLAG_CORRUPT;
        frame->decode_error_flags |= FF_DECODE_ERROR_INVALID_BITSTREAM;
    }
    return 1;
}

static int receive_frame(AVCodecContext *avctx, AVFrame *frame)
{
    PentaDecoder *decoder = avctx->priv_data;
    AVPacket *packet = avctx->internal->in_pkt;

    for (;;) {
        while (decoder->ready.count) {
            if (take_ready(avctx, frame))
                return 0;
        }
        if (decoder->error) {
            const int error = decoder->error;
            decoder->error = 0;
            return error;
        }

        const int ret = ff_decode_get_packet(avctx, packet);
        if (ret == AVERROR_EOF && decoder->state.waiting.count) {
            decoder->dts = AV_NOPTS_VALUE;
            release_pictures(avctx, 0);
        } else if (ret < 0) {
            return ret;
        } else {
            decoder->dts = packet->dts;
            if (packet->size)
                decode_packet(avctx, packet);
            av_packet_unref(packet);
        }
    }
}

static void flush(AVCodecContext *avctx)
{
    PentaDecoder *decoder = avctx->priv_data;

    ff_penta_state_reset(&decoder->state);
    ff_penta_queue_clear(&decoder->ready);
    decoder->error = 0;
}

#if HAVE_THREADS
static int update_thread_context(AVCodecContext *dst, const AVCodecContext *src)
{
    if (dst != src)
        ff_penta_state_copy(&((PentaDecoder *)dst->priv_data)->state, &((const PentaDecoder *)src->priv_data)->state);
    return 0;
}
#endif

static av_cold int init(AVCodecContext *avctx)
{
    PentaDecoder *decoder = avctx->priv_data;
    PentaSequence seq;

    if (avctx->internal->is_copy || avctx->extradata_size <= 0)
        return 0;
    /* Keyframes repeat the extradata, so damage to it need not be the end. */
    const int ret = ff_penta_extradata_read(avctx, &seq, avctx->extradata, avctx->extradata_size);
    if (ret == AVERROR_INVALIDDATA && !(avctx->err_recognition & AV_EF_EXPLODE))
        return 0;
    return ret < 0 ? ret : use_sequence(avctx, &decoder->state, &seq);
}

static av_cold int uninit(AVCodecContext *avctx)
{
    PentaDecoder *decoder = avctx->priv_data;

    flush(avctx);
    ff_refstruct_unref(&decoder->state.stream);
    ff_penta_worker_uninit(&decoder->worker);
    ff_penta_worker_uninit(&decoder->alpha_worker);
    return 0;
}

const FFCodec ff_penta_decoder = {
    .p.name = "penta",
    CODEC_LONG_NAME("Penta"),
    .p.type = AVMEDIA_TYPE_VIDEO,
    .p.id = AV_CODEC_ID_PENTA,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_FRAME_THREADS | AV_CODEC_CAP_SLICE_THREADS,
    .p.profiles = NULL_IF_CONFIG_SMALL(ff_penta_profiles),
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_SKIP_FRAME_FILL_PARAM,
    .priv_data_size = sizeof(PentaDecoder),
    .init = init,
    .close = uninit,
    .flush = flush,
    FF_CODEC_RECEIVE_FRAME_CB(receive_frame),
    UPDATE_THREAD_CONTEXT(update_thread_context),
};
