/*
 * Penta: what a decoder tells FFmpeg about the stream and its frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_PROPERTIES_H
#define AVCODEC_PENTA_DEC_PROPERTIES_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/bitstream/metadata.h"
#include "libavcodec/penta/core/params.h"

/** The metadata that holds from one keyframe to the next. */
typedef struct PentaLastingMetadata {
    int has_display, has_light;
    AVMasteringDisplayMetadata display;
    AVContentLightMetadata light;
} PentaLastingMetadata;

/**
 * Describe a sequence in the context. What a stream never states is left as the container gave it.
 *
 * @param previous the sequence that the context describes now, or NULL
 * @return 0, or an error after a message if the size is beyond FFmpeg's limit or max_pixels
 */
int ff_penta_describe_sequence(AVCodecContext *avctx, const PentaSequence *seq, const PentaSequence *previous);

/** Take a keyframe's share of the metadata. A damaged extension is left out, with a warning. */
void ff_penta_keep_metadata(void *log, PentaLastingMetadata *lasting, const PentaMetadata *metadata);

/** Give a frame its type, flags and side data. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_describe_frame(AVCodecContext *avctx, AVFrame *frame, const PentaSequence *seq, const PentaHeader *header,
                            const PentaLastingMetadata *lasting, const PentaMetadata *metadata);

#endif /* AVCODEC_PENTA_DEC_PROPERTIES_H */
