/*
 * Penta: the B pyramid (mini-GOP): the order and references of the pictures between two anchors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_PYRAMID_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_PYRAMID_H

#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/common/plan.h"

/** One picture of a pyramid. Places count from the anchor before it, which is 0. */
typedef struct PentaTier {
    int place;
    int layer;
    int before, after; ///< the nearest references; after is 0 for the pyramid's own anchor
    int is_reference;
} PentaTier;

/** The pictures at places 1 to length, in coding order. */
void ff_penta_pyramid_order(PentaTier *tiers, int length);

/** The value of PentaSequence.reorder_depth for pyramids of up to this many pictures. */
int ff_penta_reorder_depth(int pyramid);

/** What the decoder's reference slots hold. */
typedef struct PentaSlots {
    struct {
        int order, layer;
        int used;
    } slots[PENTA_NB_SLOTS];
} PentaSlots;

/** Set a keyframe's header, and empty all other slots. */
void ff_penta_plan_keyframe(PentaSlots *slots, PentaPlan *plan);

/** Set the header and references of the next picture in coding order, whose pyramid starts after anchor_order. */
void ff_penta_plan_references(PentaSlots *slots, PentaPlan *plan, const PentaTier *tier, int anchor_order, int nb_refs);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_PYRAMID_H */
