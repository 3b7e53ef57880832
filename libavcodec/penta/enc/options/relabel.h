/*
 * Penta: colour and HDR labels that replace those of the input
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_RELABEL_H
#define AVCODEC_PENTA_ENC_OPTIONS_RELABEL_H

#include "libavutil/mastering_display_metadata.h"

#include "libavcodec/avcodec.h"

enum PentaLabel {
    PENTA_LABEL_PRIMARIES,
    PENTA_LABEL_TRANSFER,
    PENTA_LABEL_PREFERRED_TRANSFER, ///< wins over the plain one, as it does in a player
    PENTA_LABEL_MATRIX,
    PENTA_LABEL_RANGE,
    PENTA_LABEL_CHROMA_LOCATION,
    PENTA_LABEL_MASTERING_DISPLAY,
    PENTA_LABEL_LIGHT_LEVEL,
    PENTA_NB_LABELS
};

/** Zeroed, it replaces nothing. No sample is ever converted. */
typedef struct PentaRelabel {
    int given[PENTA_NB_LABELS];
    int values[PENTA_LABEL_MASTERING_DISPLAY]; ///< in FFmpeg's enums
    AVMasteringDisplayMetadata display;
    AVContentLightMetadata light;
} PentaRelabel;

/** Set a label from its value in -x265-params. Returns 0, or AVERROR(EINVAL) with no message and no change. */
int ff_penta_relabel_parse(PentaRelabel *labels, enum PentaLabel label, const char *text);

/* These return 0 or AVERROR(ENOMEM). */

/** Relabel the context, from which the sequence header and the container take theirs. */
int ff_penta_relabel_context(const PentaRelabel *labels, AVCodecContext *avctx);

/** Relabel a frame before the encoder looks at it. */
int ff_penta_relabel_frame(const PentaRelabel *labels, AVFrame *frame);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_RELABEL_H */
