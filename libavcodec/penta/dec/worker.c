/*
 * Penta: decoding one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/inspection.h"
#include "libavcodec/penta/dec/worker.h"

void ff_penta_worker_uninit(PentaWorker *worker)
{
    ff_penta_wavefront_uninit(&worker->member.wave);
    while (worker->nb_hands)
        ff_penta_hand_uninit(&worker->hands[--worker->nb_hands]);
    av_freep(&worker->hands);
    ff_refstruct_unref(&worker->stream);
}

static int fit_stream(const AVCodecContext *avctx, PentaWorker *worker, PentaStream *stream)
{
    const int nb_threads = avctx->active_thread_type & FF_THREAD_SLICE ? avctx->thread_count : 1;
    const int nb_hands = av_clip(nb_threads, 1, penta_ctu_count(stream->seq.format.height));
    int ret = 0;

    ff_penta_worker_uninit(worker);
    ff_penta_dsp_init(&worker->dsp);
    worker->hands = av_calloc(nb_hands, sizeof(*worker->hands));
    if (!worker->hands)
        return AVERROR(ENOMEM);
    while (ret >= 0 && worker->nb_hands < nb_hands)
        ret = ff_penta_hand_init(&worker->hands[worker->nb_hands++]);
    if (ret < 0 || (ret = ff_penta_wavefront_init(&worker->member.wave, &stream->seq)) < 0)
        return ret;
    worker->stream = ff_refstruct_ref(stream);
    return 0;
}

int ff_penta_worker_prepare(const AVCodecContext *avctx, PentaWorker *worker, PentaStream *stream)
{
    if (!stream->crew)
        stream->crew = ff_penta_crew_alloc();
    if (!stream->crew)
        return AVERROR(ENOMEM);
    worker->member.number = ff_penta_crew_number(stream->crew);
    return worker->stream == stream ? 0 : fit_stream(avctx, worker, stream);
}

static int lend_hand(AVCodecContext *avctx, void *opaque, int hand, int thread)
{
    PentaWorker *worker = opaque;

    ff_penta_crew_work(worker->stream->crew, &worker->hands[hand], &worker->member);
    return 0;
}

static void decode_or_conceal(AVCodecContext *avctx, PentaWorker *worker, const PentaDecodeJob *job)
{
    PentaCrew *crew = worker->stream->crew;
    PentaWavefront *wave = &worker->member.wave;

    ff_penta_wavefront_start(wave, job);
    ff_penta_crew_join(crew, &worker->member);
    if (worker->nb_hands > 1 && wave->nb_rows)
        avctx->execute2(avctx, lend_hand, worker, NULL, worker->nb_hands);
    else
        ff_penta_crew_work(crew, worker->hands, &worker->member);
    if (wave->nb_rows && !job->result->parsed)
        ff_penta_wavefront_conceal(wave, &worker->hands->scratch);
    ff_penta_crew_leave(crew, worker->hands, &worker->member);
}

/** Settle whether the picture is corrupt. */
static int judge(AVCodecContext *avctx, const PentaDecodeJob *job)
{
    const PentaPacket *packet = &job->packet;
    PentaResult *result = job->result;

    for (int i = 0; i < packet->header.nb_refs; i++) {
        ff_thread_progress_await(&job->refs[i].result->stage, PENTA_STAGE_DONE);
        result->corrupt |= job->refs[i].result->corrupt;
    }
    if (result->corrupt || !packet->has_checksum || !(avctx->err_recognition & AV_EF_CRCCHECK) ||
        ff_penta_picture_checksum(job->picture) == packet->checksum)
        return 0;
    av_log(avctx, AV_LOG_ERROR, "Picture %d after the keyframe does not match its checksum\n", packet->header.order);
    result->corrupt = 1;
    return AVERROR_INVALIDDATA;
}

int ff_penta_decode_job_run(AVCodecContext *avctx, PentaWorker *worker, const PentaDecodeJob *job)
{
    const PentaWavefront *wave = &worker->member.wave;

    decode_or_conceal(avctx, worker, job);
    if (wave->parse_error == AVERROR_INVALIDDATA)
        av_log(avctx, AV_LOG_ERROR, "Picture %d after the keyframe is damaged or cut short\n",
               job->packet.header.order);
    job->result->corrupt |= !job->result->parsed;

    int verdict = wave->nb_rows ? judge(avctx, job) : 0;
    if (!verdict && job->result->parsed && job->result->frame->buf[0])
        verdict = ff_penta_export_inspection(job->result->frame, &wave->frame, avctx->export_side_data);
    if (job->previous) {
        ff_thread_progress_await(&job->previous->stage, PENTA_STAGE_DONE);
        job->result->corrupt |= job->previous->corrupt;
    }
    ff_thread_progress_report(&job->result->stage, PENTA_STAGE_DONE);
    return wave->parse_error < 0 ? wave->parse_error : verdict;
}
