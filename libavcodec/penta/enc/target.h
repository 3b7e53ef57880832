/*
 * Penta: following changes of the rate and the quality
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_TARGET_H
#define AVCODEC_PENTA_ENC_TARGET_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/common/config.h"

/** The fields of the context that a caller may change between frames. */
typedef struct PentaControls {
    int64_t bit_rate, max_rate, buffer_size;
    float crf;
    int qp;
} PentaControls;

typedef struct PentaTargeting {
    const PentaConfig *config;
    PentaControls seen;      ///< at the last frame; other options may have overruled them, so only a change counts
    PentaRateTarget request; ///< with max_rate or buffer_size 0 where it follows from the others
    int warned;
} PentaTargeting;

/** config must outlive the state. */
void ff_penta_targeting_init(PentaTargeting *targeting, const PentaConfig *config, const AVCodecContext *avctx);

/** The target of the next frame. A change that the rate mode has no use for is ignored, with a warning. */
PentaRateTarget ff_penta_targeting_next(PentaTargeting *targeting, AVCodecContext *avctx);

#endif /* AVCODEC_PENTA_ENC_TARGET_H */
