/*
 * Penta: what a motion search tries to match
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_TARGET_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_TARGET_H

#include "libavcodec/penta/enc/search/inter/state.h"

/** What a prediction should match: the block, or what complements another prediction of it. */
typedef struct PentaTarget {
    const PentaSample *samples;
    ptrdiff_t stride;
    float scale; ///< from its error to the block's
} PentaTarget;

/** The target for a second prediction, to be averaged with other. It is held in the arena. */
PentaTarget ff_penta_complement_target(const PentaInterSearch *inter, const int16_t *other);

/** The block whose error the gradient kernels measure. */
PentaErrorBlock ff_penta_error_block(const PentaInterSearch *inter, const PentaTarget *target, const PentaSample *pred);

/** The SATD of a prediction against a target, in the block's terms. rounded gets the prediction's samples. */
float ff_penta_target_satd(const PentaInterSearch *inter, const PentaTarget *target, PentaSample *rounded,
                           const int16_t *pred);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_TARGET_H */
