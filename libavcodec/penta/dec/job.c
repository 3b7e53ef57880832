/*
 * Penta: decoding one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/inspection.h"
#include "libavcodec/penta/dec/job.h"
#include "libavcodec/penta/recon/deblock.h"

void ff_penta_worker_uninit(PentaWorker *worker)
{
    ff_penta_frame_uninit(&worker->frame);
    ff_penta_alf_free(&worker->alf);
    av_freep(&worker->alf_scratch);
    av_freep(&worker->recon);
    ff_refstruct_unref(&worker->stream);
}

int ff_penta_worker_prepare(PentaWorker *worker, PentaStream *stream)
{
    if (worker->stream == stream)
        return 0;

    ff_penta_worker_uninit(worker);
    ff_penta_dsp_init(&worker->dsp);
    worker->recon = ff_penta_recon_alloc(&worker->dsp);
    worker->alf = ff_penta_alf_alloc(&stream->seq);
    worker->alf_scratch = ff_penta_alf_scratch_alloc();
    if (!worker->recon || !worker->alf || !worker->alf_scratch || ff_penta_frame_init(&worker->frame, &stream->seq) < 0)
        return AVERROR(ENOMEM);
    worker->stream = ff_refstruct_ref(stream);
    return 0;
}

void ff_penta_decode_job_uninit(PentaDecodeJob *job)
{
    for (int i = 0; i < PENTA_MAX_REFS; i++)
        ff_penta_slot_replace(&job->refs[i], &(PentaSlot){ 0 });
    ff_refstruct_unref(&job->predecessor);
    ff_refstruct_unref(&job->previous);
    ff_refstruct_unref(&job->picture);
    ff_refstruct_unref(&job->result);
}

static int parse(AVCodecContext *avctx, PentaFrame *frame, const PentaDecodeJob *job)
{
    PentaResult *result = job->result;

    if (job->predecessor) {
        ff_thread_progress_await(&job->predecessor->stage, PENTA_STAGE_PARSED);
        if (!job->predecessor->parsed)
            return 0;
        result->contexts = job->predecessor->contexts;
        ff_penta_contexts_inherit(&result->contexts);
    } else {
        ff_penta_contexts_init(&result->contexts, &frame->header);
    }

    const int ret = ff_penta_read_payload(frame, &result->contexts, job->packet.payload, job->packet.payload_size);
    if (ret == AVERROR_INVALIDDATA)
        av_log(avctx, AV_LOG_ERROR, "Picture %d after the keyframe is damaged or cut short\n", frame->header.order);
    result->parsed = ret >= 0;
    return ret;
}

/** Hand on luma rows start to end - 1, which no filter will change again. */
static void finish_rows(PentaWorker *worker, const PentaDecodeJob *job, int start, int end)
{
    PentaPicture *picture = job->picture;
    AVFrame *output = job->result->frame;

    if (job->packet.header.slot >= 0) {
        ff_penta_picture_extend(picture, start, end);
        ff_thread_progress_report(&picture->progress, end == picture->format.height ? INT_MAX : end);
    }
    if (output->buf[0])
        ff_penta_export_rows(output, &worker->stream->seq, picture, start, end, worker->dsp.pixel.narrow);
}

/* Each stage follows the last as closely as it can: rows stay in the cache, and other threads get them early. */
static void decode_rows(PentaWorker *worker, const PentaDecodeJob *job)
{
    PentaFrame *frame = &worker->frame;
    const int nb_rows = frame->ctu_rows, height = job->picture->format.height;
    const int lead = frame->header.screen; /* block copy reads all of the row above unfiltered */
    int reconstructed = 0, finished = 0;

    ff_penta_alf_start(worker->alf, frame);
    for (int row = 0; finished < height; row++) {
        int end;

        while (reconstructed < FFMIN(row + 1 + lead, nb_rows))
            ff_penta_reconstruct_row(worker->recon, frame, reconstructed++);
        if (row < nb_rows)
            ff_penta_deblock_row(&worker->dsp.deblock, frame, row);

        if (!frame->header.alf) {
            end = row + 1 < nb_rows ? (row + 1) * PENTA_CTU_SIZE - PENTA_DEBLOCK_MARGIN : height;
        } else if (row > 0) {
            ff_penta_alf_save_row(worker->alf, frame, row - 1);
            ff_penta_alf_filter_row(&worker->dsp.alf, worker->alf, worker->alf_scratch, frame, row - 1);
            end = FFMIN(row * PENTA_CTU_SIZE, height);
        } else {
            continue;
        }
        finish_rows(worker, job, finished, end);
        finished = end;
    }
}

/** Stand in for a picture that cannot be decoded with its nearest reference, or with grey. */
static void conceal(PentaWorker *worker, const PentaDecodeJob *job)
{
    PentaPicture *picture = job->picture;
    const PentaPicture *model = job->refs[0].picture;
    const ptrdiff_t nb_motions = picture->motion_stride * worker->frame.ctu_rows * (PENTA_CTU_SIZE / 8);

    if (model)
        ff_thread_progress_await(&model->progress, INT_MAX);
    for (int p = 0; p < picture->format.nb_planes; p++) {
        const PentaPlane *plane = &picture->planes[p];

        for (int y = 0; y < plane->height; y++) {
            PentaSample *row = penta_sample_at(plane, 0, y);

            for (int x = 0; x < plane->width; x++)
                row[x] = model ? *penta_sample_at(&model->planes[p], x, y) : 1 << (picture->format.depth - 1);
        }
    }
    for (ptrdiff_t i = 0; i < nb_motions; i++)
        picture->motion[i] = PENTA_NO_MOTION;
    memset(&picture->alf, 0, sizeof(picture->alf));
    finish_rows(worker, job, 0, picture->format.height);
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
    PentaFrame *frame = &worker->frame;

    frame->header = job->packet.header;
    frame->picture = job->picture;
    for (int i = 0; i < PENTA_MAX_REFS; i++)
        frame->refs[i] = job->refs[i].picture;
    ff_penta_frame_start(frame);

    const int ret = parse(avctx, frame, job);
    job->result->corrupt |= !job->result->parsed;
    ff_thread_progress_report(&job->result->stage, PENTA_STAGE_PARSED);

    int verdict = 0;
    if (job->packet.header.slot >= 0 || job->result->frame->buf[0]) {
        if (job->result->parsed)
            decode_rows(worker, job);
        else
            conceal(worker, job);
        verdict = judge(avctx, job);
    }
    if (!verdict && job->result->parsed && job->result->frame->buf[0])
        verdict = ff_penta_export_inspection(job->result->frame, frame, avctx->export_side_data);
    if (job->previous) {
        ff_thread_progress_await(&job->previous->stage, PENTA_STAGE_DONE);
        job->result->corrupt |= job->previous->corrupt;
    }
    ff_thread_progress_report(&job->result->stage, PENTA_STAGE_DONE);
    return ret < 0 ? ret : verdict;
}
