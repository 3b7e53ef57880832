/*
 * Penta: decoding the alpha picture of a packet
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_ALPHA_H
#define AVCODEC_PENTA_DEC_ALPHA_H

#include "libavcodec/penta/bitstream/alpha_packet.h"
#include "libavcodec/penta/dec/worker.h"

/** It starts zeroed. */
typedef struct PentaAlphaJob {
    PentaAlphaPacket packet;
    int is_coded;        ///< otherwise the picture is opaque
    int error;           ///< in its header
    PentaDecodeJob grey; ///< all that comes before snapping; its result is for the context slot
    PentaResult *result; ///< for the picture slot
} PentaAlphaJob;

/**
 * Prepare the alpha of a packet whose own references are found, in a stream that has alpha. If that succeeds, the
 * picture has taken its alpha slots, and the job must be run.
 *
 * @return 0 or an error
 */
int ff_penta_alpha_job_set_up(AVCodecContext *avctx, PentaAlphaJob *job, PentaWorker *worker, PentaState *state,
                              const PentaPacket *packet);

/**
 * Decode or conceal the alpha, before the picture that it belongs to is run.
 *
 * @param owner that picture's result: its frame gets the alpha plane, and it is corrupt if the alpha is
 * @return as ff_penta_decode_job_run()
 */
int ff_penta_alpha_job_run(AVCodecContext *avctx, PentaWorker *worker, PentaAlphaJob *job, PentaResult *owner);

void ff_penta_alpha_job_uninit(PentaAlphaJob *job);

#endif /* AVCODEC_PENTA_DEC_ALPHA_H */
