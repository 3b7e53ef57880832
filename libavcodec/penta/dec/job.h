/*
 * Penta: what decoding one picture takes and gives
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_JOB_H
#define AVCODEC_PENTA_DEC_JOB_H

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/dec/state.h"

/** One picture's inputs and outputs, all but the payload owned. Running it needs nothing of the PentaState. */
typedef struct PentaDecodeJob {
    PentaPacket packet;
    PentaSlot refs[PENTA_MAX_REFS];
    PentaResult *predecessor; ///< in its context slot, or NULL
    PentaResult *previous;    ///< the one before it in coding order, if its damage counts as this one's; or NULL
    PentaPicture *picture;
    PentaResult *result;
    int holds_rows; ///< decode the picture in any case, but leave its borders and its progress to the caller
} PentaDecodeJob;

void ff_penta_decode_job_uninit(PentaDecodeJob *job);

#endif /* AVCODEC_PENTA_DEC_JOB_H */
