/*
 * Penta: decoding the alpha picture of a packet
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/dec/alpha.h"
#include "libavcodec/penta/recon/alpha.h"

int ff_penta_alpha_job_set_up(AVCodecContext *avctx, PentaAlphaJob *job, PentaWorker *worker, PentaState *state,
                              const PentaPacket *packet)
{
    const int frame_threads = !!(avctx->active_thread_type & FF_THREAD_FRAME);
    const PentaHeader *header = &packet->header;
    PentaStream *stream = state->stream->alpha;
    PentaDecodeJob *grey = &job->grey;

    grey->picture = ff_refstruct_pool_get(stream->pictures);
    grey->result = ff_penta_result_alloc(frame_threads);
    job->result = ff_penta_result_alloc(frame_threads);
    if (!grey->picture || !grey->result || !job->result)
        return AVERROR(ENOMEM);

    const int ret = ff_penta_worker_prepare(avctx, worker, stream);
    if (ret < 0)
        return ret;

    job->packet.picture.header = *header;
    job->is_coded = packet->alpha.size > 0;
    if (job->is_coded) {
        job->error = ff_penta_alpha_packet_read(avctx, &job->packet, &stream->seq, header, packet->alpha);
        for (int i = 0; i < header->nb_refs; i++)
            ff_penta_slot_replace(&grey->refs[i],
                                  ff_penta_nearest_slot(&state->alpha, header->order - header->ref_distance[i]));
        if (header->type != PENTA_PICTURE_I) {
            ff_refstruct_replace(&grey->predecessor, state->alpha.context_slots[header->context_slot]);
            ff_refstruct_replace(&state->alpha.context_slots[header->context_slot], grey->result);
        }
    }
    if (header->slot >= 0)
        ff_penta_slot_replace(&state->alpha.slots[header->slot],
                              &(PentaSlot){ grey->picture, job->result, header->order });
    grey->packet = job->packet.picture;
    grey->packet.has_checksum = 0;
    return 0;
}

static int snap_and_check(AVCodecContext *avctx, const PentaAlphaJob *job, const PentaSequence *seq)
{
    const PentaAlphaPacket *packet = &job->packet;
    const PentaPicture *picture = job->grey.picture;
    const char *fault = NULL;

    if (packet->snaps_size && ff_penta_read_snaps(&picture->planes[0], seq, packet->snaps, packet->snaps_size) < 0)
        fault = "is damaged";
    else if (packet->picture.has_checksum && avctx->err_recognition & AV_EF_CRCCHECK &&
             ff_penta_picture_checksum(picture) != packet->picture.checksum)
        fault = "does not match its checksum";
    if (!fault)
        return 0;
    av_log(avctx, AV_LOG_ERROR, "The alpha of picture %d after the keyframe %s\n", packet->picture.header.order, fault);
    return AVERROR_INVALIDDATA;
}

int ff_penta_alpha_job_run(AVCodecContext *avctx, PentaWorker *worker, PentaAlphaJob *job, PentaResult *owner)
{
    const PentaHeader *header = &job->packet.picture.header;
    const PentaSequence *seq = &worker->stream->seq;
    PentaPicture *picture = job->grey.picture;
    const int is_needed = header->slot >= 0 || owner->frame->buf[0];
    int ret = 0;

    if (job->is_coded) {
        job->grey.holds_rows = is_needed;
        ret = ff_penta_decode_job_run(avctx, worker, &job->grey);
        /* Snaps mean nothing on other samples than the encoder had. */
        job->result->corrupt = job->grey.result->corrupt || owner->corrupt;
        if (is_needed && !job->result->corrupt)
            ret = snap_and_check(avctx, job, seq);
        job->result->corrupt |= ret < 0;
    }
    /* A keyframe's lost alpha should hide nothing of the picture. */
    if (is_needed && (!job->is_coded || (!header->nb_refs && !job->grey.result->parsed)))
        ff_penta_make_opaque(picture, header);
    if (header->slot >= 0) {
        ff_penta_picture_extend(picture, 0, picture->format.height);
        ff_thread_progress_report(&picture->progress, INT_MAX);
    }
    ff_thread_progress_report(&job->result->stage, PENTA_STAGE_DONE);

    owner->corrupt |= job->result->corrupt;
    if (owner->frame->buf[0])
        ff_penta_export_alpha(owner->frame, seq, picture, worker->dsp.pixel.narrow);
    return job->error ? job->error : ret;
}

void ff_penta_alpha_job_uninit(PentaAlphaJob *job)
{
    ff_penta_decode_job_uninit(&job->grey);
    ff_refstruct_unref(&job->result);
}
