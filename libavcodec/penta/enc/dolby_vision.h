/*
 * Penta: the Dolby Vision metadata of input frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_DOLBY_VISION_H
#define AVCODEC_PENTA_ENC_DOLBY_VISION_H

#include "libavcodec/avcodec.h"

/* Metadata that is forced is kept even for pictures that are labelled as SDR. Both return 0 or AVERROR(ENOMEM). */

/** Add a configuration record to coded_side_data, if decoded_side_data has metadata that will be kept. */
int ff_penta_dolby_vision_configure(AVCodecContext *avctx, int forced);

/**
 * Leave a frame with an RPU that depends on no other and is true of its picture, or with none. Its parsed metadata is
 * removed.
 *
 * @param loss set to the reason if the frame's metadata is dropped
 */
int ff_penta_dolby_vision_prepare(const AVCodecContext *avctx, AVFrame *frame, int forced, const char **loss);

#endif /* AVCODEC_PENTA_ENC_DOLBY_VISION_H */
