/*
 * Penta: from input frames to source pictures
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_SOURCE_H
#define AVCODEC_PENTA_ENC_COMMON_SOURCE_H

#include "libavutil/frame.h"

#include "libavcodec/penta/core/picture.h"
#include "libavcodec/penta/enc/common/tasks.h"

/**
 * Fill a picture from a frame of the sequence's size and pixel format. Samples are clipped to the source's depth and
 * scaled to the coded one, and the visible edge is repeated through the borders and to the end of the last CTU.
 */
void ff_penta_source_import(PentaPicture *picture, const AVFrame *frame, const PentaSequence *seq, PentaTasks *tasks);

/**
 * The same for a frame's alpha and the alpha sequence. Opaque becomes the greatest sample, at which decoding clips.
 *
 * @return whether all of it is opaque
 */
int ff_penta_source_import_alpha(PentaPicture *picture, const AVFrame *frame, const PentaSequence *seq,
                                 PentaTasks *tasks);

/** The squared error over the visible part of a plane, at the source's depth, as a decoder would output it. */
int64_t ff_penta_source_error(const PentaPicture *source, const PentaPicture *coded, const PentaSequence *seq,
                              int plane);

#endif /* AVCODEC_PENTA_ENC_COMMON_SOURCE_H */
