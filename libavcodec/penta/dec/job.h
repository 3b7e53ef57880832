/*
 * Penta: decoding one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_JOB_H
#define AVCODEC_PENTA_DEC_JOB_H

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/dec/state.h"
#include "libavcodec/penta/recon/alf.h"
#include "libavcodec/penta/recon/reconstruct.h"

/** One picture's inputs and outputs, all but the payload owned. Running it needs nothing of the PentaState. */
typedef struct PentaDecodeJob {
    PentaPacket packet;
    PentaSlot refs[PENTA_MAX_REFS];
    PentaResult *predecessor; ///< in its context slot, or NULL
    PentaResult *previous;    ///< the one before it in coding order, if its damage counts as this one's; or NULL
    PentaPicture *picture;
    PentaResult *result;
} PentaDecodeJob;

/** One thread's memory. It starts zeroed. */
typedef struct PentaWorker {
    PentaDSP dsp;
    PentaRecon *recon;
    PentaStream *stream; ///< what the rest is made for
    PentaFrame frame;
    PentaAlf *alf;
    PentaAlfScratch *alf_scratch;
} PentaWorker;

/** Make the worker fit a stream, if it does not already. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_worker_prepare(PentaWorker *worker, PentaStream *stream);

void ff_penta_worker_uninit(PentaWorker *worker);

/**
 * Decode the picture, or conceal it if that fails. Either way the picture and the result end up complete. One that is
 * neither shown nor referred to is only parsed, for the contexts that it leaves.
 *
 * @return 0 if this packet was sound, even where its picture inherits damage; else an error after a message
 */
int ff_penta_decode_job_run(AVCodecContext *avctx, PentaWorker *worker, const PentaDecodeJob *job);

void ff_penta_decode_job_uninit(PentaDecodeJob *job);

#endif /* AVCODEC_PENTA_DEC_JOB_H */
