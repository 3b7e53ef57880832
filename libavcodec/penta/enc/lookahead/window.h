/*
 * Penta: what the parts of the lookahead share
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_H

#include "libavcodec/penta/enc/lookahead/preview.h"
#include "libavcodec/penta/enc/lookahead/temporal_filter.h"

#define PENTA_MAX_FUTURE 64
#define PENTA_MAX_WINDOW (PENTA_MAX_FILTER_RADIUS + PENTA_MAX_PYRAMID + PENTA_MAX_FUTURE + 4)

/** A scene cut changes a picture by at least this much, and by this much more than the pictures either side. */
#define PENTA_CUT_CHANGE 0.6f
#define PENTA_CUT_JUMP   0.25f

/**
 * The window holds pictures in display order: some that are planned, kept for the filter and as an anchor; those whose
 * pyramids are shaped and measured; and the rest.
 */
typedef struct PentaLookahead {
    const PentaConfig *config;
    const PentaDSP *dsp;
    PentaTasks *tasks;
    int keep_original;
    int cols, rows, nb_scales;
    FFRefStructPool *pools[PENTA_MAX_SCALES];
    PentaMv *scratch; ///< for the filter, and for trying shapes

    PentaPreview *window[PENTA_MAX_WINDOW];
    int nb_planned, nb_reduced, nb_shaped, count; ///< each counts from the start of the window
    int64_t nb_pushed, last_keyframe;
    int64_t now; ///< the end of the last picture
    int ended;
    int nb_in_order; ///< pictures still to be shaped as pyramids of one
    float reach;     ///< as ff_penta_error_threshold() takes it
    float threshold;

    /* The pyramid being handed out, which starts at nb_planned. */
    PentaTier tiers[PENTA_MAX_PYRAMID];
    int length, nb_taken;
    int anchor_order;
    PentaRateTarget target; ///< of its first picture
    PentaSlots slots;

    struct PentaLookahead *alpha; ///< or NULL; its window moves in step with this one, and takes the same shapes
} PentaLookahead;

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_H */
