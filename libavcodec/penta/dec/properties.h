/*
 * Penta: what a decoder tells FFmpeg about the stream and its frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_PROPERTIES_H
#define AVCODEC_PENTA_DEC_PROPERTIES_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/core/params.h"

/**
 * What the container says, which is true of the stream's start: the sequence of the extradata, or else the first that
 * is met. Streams that are joined may go on otherwise. It starts zeroed.
 */
typedef struct PentaOrigin {
    int is_known;
    PentaSequence first;
    /** The labels that the container gives and the first sequence does not. They stand in wherever one is missing. */
    PentaSequence added;
} PentaOrigin;

/** Describe a sequence in the context. Returns 0, or an error after a message if the size is beyond max_pixels. */
int ff_penta_describe_sequence(AVCodecContext *avctx, const PentaSequence *seq, PentaOrigin *origin);

/** Whether a sequence has other primaries or another transfer function than the one that the container describes. */
int ff_penta_has_other_colours(const PentaSequence *seq, const PentaOrigin *origin);

/** Give a frame its type and flags. */
void ff_penta_describe_frame(AVFrame *frame, const PentaSequence *seq, const PentaHeader *header);

#endif /* AVCODEC_PENTA_DEC_PROPERTIES_H */
