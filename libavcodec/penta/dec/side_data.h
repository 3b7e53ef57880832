/*
 * Penta: the side data of decoded frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_SIDE_DATA_H
#define AVCODEC_PENTA_DEC_SIDE_DATA_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/bitstream/metadata.h"

/** The metadata that holds from one keyframe to the next, as coded. It starts zeroed. */
typedef struct PentaLastingMetadata {
    struct PentaLastingValue {
        uint8_t data[PENTA_MAX_LASTING_BYTES];
        int size;       ///< 0 if the keyframe had none
        int was_stated; ///< by any keyframe so far, so the container's only repeats that one's
    } values[PENTA_NB_LASTING_KINDS];
} PentaLastingMetadata;

/** Take a keyframe's share of the metadata. A damaged extension is left out, with a warning. */
void ff_penta_keep_metadata(void *log, PentaLastingMetadata *lasting, const PentaMetadata *metadata);

/**
 * Give a frame its side data. A damaged extension is left out, with a warning.
 *
 * @param other_colours the container describes a part of the stream with other colours, so its HDR metadata is removed
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_attach_side_data(AVCodecContext *avctx, AVFrame *frame, const PentaLastingMetadata *lasting,
                              const PentaMetadata *metadata, int other_colours);

#endif /* AVCODEC_PENTA_DEC_SIDE_DATA_H */
