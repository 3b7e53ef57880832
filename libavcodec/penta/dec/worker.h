/*
 * Penta: decoding one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_WORKER_H
#define AVCODEC_PENTA_DEC_WORKER_H

#include "libavcodec/penta/dec/crew.h"

/** The memory of one frame thread, or of a decoder without any. It starts zeroed. */
typedef struct PentaWorker {
    PentaStream *stream; ///< what the rest is made for
    PentaDSP dsp;
    PentaMember member;
    PentaHand *hands; ///< one for each slice thread
    int nb_hands;
} PentaWorker;

/** Make the worker ready for a stream's next picture in coding order. Returns 0 or an error. */
int ff_penta_worker_prepare(const AVCodecContext *avctx, PentaWorker *worker, PentaStream *stream);

void ff_penta_worker_uninit(PentaWorker *worker);

/**
 * Decode the picture, or conceal it if that fails. Either way the picture and the result end up complete. One that is
 * neither shown nor referred to is only parsed, for the contexts that it leaves.
 *
 * @return 0 if this packet was sound, even where its picture inherits damage; else an error after a message
 */
int ff_penta_decode_job_run(AVCodecContext *avctx, PentaWorker *worker, const PentaDecodeJob *job);

#endif /* AVCODEC_PENTA_DEC_WORKER_H */
