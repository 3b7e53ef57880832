/*
 * Penta: the sequence and picture headers
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_HEADER_H
#define AVCODEC_PENTA_BITSTREAM_HEADER_H

#include "libavcodec/penta/core/params.h"

/** The context slot of every picture that nothing refers to, and of no other. */
#define PENTA_NONREF_CONTEXT_SLOT (PENTA_NB_CONTEXT_SLOTS - 1)

/** What a picture header is coded against: the headers since the last keyframe. */
typedef struct PentaHeaderHistory {
    int anchor;            ///< order of the last picture's first reference
    unsigned filled;       ///< bit n: by_context[n] is set
    PentaHeader reference; ///< of the last picture that took a slot
    PentaHeader by_context[PENTA_NB_CONTEXT_SLOTS];
} PentaHeaderHistory;

#endif /* AVCODEC_PENTA_BITSTREAM_HEADER_H */
