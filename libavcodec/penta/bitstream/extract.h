/*
 * Penta: the configuration record of a stream that came without one
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_EXTRACT_H
#define AVCODEC_PENTA_BITSTREAM_EXTRACT_H

#include "libavcodec/bsf.h"

/**
 * For FFmpeg's extract_extradata filter: allocate a padded copy of a keyframe's sequence header. Any other packet, or
 * a damaged one, leaves data and size alone.
 *
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_extract_extradata(AVBSFContext *context, AVPacket *packet, uint8_t **data, int *size);

#endif /* AVCODEC_PENTA_BITSTREAM_EXTRACT_H */
