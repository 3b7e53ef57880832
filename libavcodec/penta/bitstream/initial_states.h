/*
 * Penta: where each context starts
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_INITIAL_STATES_H
#define AVCODEC_PENTA_BITSTREAM_INITIAL_STATES_H

#include "libavcodec/penta/bitstream/contexts.h"

/** Keyframes, pictures far from their references, and pictures near them. */
#define PENTA_NB_PICTURE_CLASSES 3

/** A context's starting chance is interpolated between two QPs, and constant outside them. */
#define PENTA_INITIAL_QP_LOW  16
#define PENTA_INITIAL_QP_SPAN 32

/** The rates of a context whose entry is zero. */
#define PENTA_USUAL_FAST_RATE 4
#define PENTA_USUAL_SLOW_RATE 7

typedef struct PentaInitialState {
    int8_t chance[PENTA_NB_PICTURE_CLASSES][2]; ///< of a 1 at the low and the high QP: (128.5 + chance) / 256
    int8_t rate[2];                             ///< added to the usual ones
} PentaInitialState;

extern const PentaInitialState ff_penta_initial_states[PENTA_NB_CONTEXTS];

static inline int penta_picture_class(const PentaHeader *header)
{
    if (header->type == PENTA_PICTURE_I)
        return 0;
    return FFABS(header->ref_distance[0]) >= 4 ? 1 : 2;
}

/** How far a picture is from the low QP to the high one, 0 to PENTA_INITIAL_QP_SPAN. */
static inline int penta_initial_position(const PentaHeader *header)
{
    return av_clip(header->qp - PENTA_INITIAL_QP_LOW, 0, PENTA_INITIAL_QP_SPAN);
}

#endif /* AVCODEC_PENTA_BITSTREAM_INITIAL_STATES_H */
