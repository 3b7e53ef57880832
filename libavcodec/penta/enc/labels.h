/*
 * Penta: following changes of aspect ratio, colour and field order
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LABELS_H
#define AVCODEC_PENTA_ENC_LABELS_H

#include "libavutil/fifo.h"

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/core/params.h"

/** The fields of the sequence header that say how to show a picture. Each is unstated unless its value is valid. */
typedef struct PentaLabels {
    int range, primaries, transfer, matrix, chroma_location, field_order;
    AVRational aspect_ratio;
} PentaLabels;

/** Callers state labels on the context, on the frames or on both, so a change in either place counts. */
typedef struct PentaLabelling {
    PentaLabels of_context, of_frame; ///< at the last frame
    PentaLabels wanted;
    int has_fixed_range; ///< by the pixel format
    int has_frames;
    int field_debt; ///< frames that must pass before the recent changes of field order are paid for
    int warned;

    PentaSequence taken;   ///< of the last frame
    AVFifo *changes;       ///< of the sequence header, that no packet has reached yet
    PentaSequence written; ///< of the last packet
} PentaLabelling;

/** After a failure the state still needs ff_penta_labelling_uninit(). */
int ff_penta_labelling_init(PentaLabelling *labelling, const PentaSequence *seq, const AVCodecContext *avctx);

void ff_penta_labelling_uninit(PentaLabelling *labelling);

/** Note the next frame, whose pts is final, and make it a keyframe if only that can carry what has changed. */
int ff_penta_labelling_add(PentaLabelling *labelling, AVFrame *frame, AVCodecContext *avctx);

/** The sequence header that holds for a picture. Pictures must be asked about in coding order. */
const PentaSequence *ff_penta_labelling_at(PentaLabelling *labelling, int64_t pts);

#endif /* AVCODEC_PENTA_ENC_LABELS_H */
