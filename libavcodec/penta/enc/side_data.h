/*
 * Penta: which side data of the input is kept
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SIDE_DATA_H
#define AVCODEC_PENTA_ENC_SIDE_DATA_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/options/given.h"

/** It starts zeroed. */
typedef struct PentaSideData {
    const PentaOptions *options;
    uint64_t warned; ///< a bit for each enum AVFrameSideDataType

    /* What lasts from keyframe to keyframe, as last stated for pictures of this transfer function. */
    AVFrameSideData **lasting;
    int nb_lasting;
    enum AVColorTransferCharacteristic transfer;

    int64_t nb_frames;
    int64_t next_change; ///< the first frame that a change may make a keyframe
} PentaSideData;

/** Take in decoded_side_data, and add to coded_side_data. options must outlive the state. Returns 0 or an error. */
int ff_penta_side_data_init(PentaSideData *state, AVCodecContext *avctx, const PentaOptions *options);

void ff_penta_side_data_uninit(PentaSideData *state);

/**
 * Make the next frame ready for ff_penta_packet_write(). What cannot travel gets one warning for each type. What lasts
 * is put on every frame, as any may become a keyframe, and a change of it asks for one.
 *
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_side_data_prepare(PentaSideData *state, AVCodecContext *avctx, AVFrame *frame);

#endif /* AVCODEC_PENTA_ENC_SIDE_DATA_H */
