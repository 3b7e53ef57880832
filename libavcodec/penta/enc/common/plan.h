/*
 * Penta: what the lookahead has decided about a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_PLAN_H
#define AVCODEC_PENTA_ENC_COMMON_PLAN_H

#include "libavutil/frame.h"

#include "libavcodec/penta/core/look.h"
#include "libavcodec/penta/core/picture.h"
#include "libavcodec/penta/enc/common/config.h"

/** The lookahead measures squares of this many luma samples. */
#define PENTA_PLAN_LOG2 4
#define PENTA_PLAN_SIZE (1 << PENTA_PLAN_LOG2)

/** Layers run from 0, for I and P pictures, to this one, the leaves of the deepest pyramid. */
#define PENTA_MAX_LAYER 5

/** A RefStruct object. Maps have one entry for each square that touches the coded area. */
typedef struct PentaPlan {
    AVFrame *properties;    ///< the input frame without its samples
    int64_t index;          ///< place in the input
    PentaPicture *source;   ///< what to code, with its borders filled; perhaps filtered in time
    PentaPicture *original; ///< the input as it came; only under AV_CODEC_FLAG_PSNR

    /** type, order, slot, context_slot, screen, shared_tree and the references are set. */
    PentaHeader header;
    int ref_slots[PENTA_MAX_REFS]; ///< where each reference is once the earlier plans have taken their slots
    int layer;
    PentaLook look; ///< any grain needs config->seq.has_look

    PentaRateTarget target; ///< the pictures of one pyramid have the same rates
    float qp_offset;        ///< of the picture, from the rate factor
    int cols, rows;
    float *qp_offsets; ///< of each square, from the picture's QP; NULL if all are zero
    PentaMv *seeds[2]; ///< motion to the nearest earlier and the nearest later reference, or NULL
    int64_t cost;      ///< SATD, at 8 bits, of the cheaper of intra and inter prediction over the picture

    int mostly_drawn; ///< it has screen content, and more of that than camera footage
    float texture;    ///< mean squared difference of adjacent luma samples, at 8 bits
    float noise;      ///< mean absolute error of inter prediction, at 8 bits

    struct PentaPlan *alpha; ///< of the alpha picture, which has the same header; or NULL
    /* Only in such a plan. */
    int is_opaque;  ///< so there is nothing to code
    int is_inexact; ///< the buffer has no room for snapping
} PentaPlan;

#endif /* AVCODEC_PENTA_ENC_COMMON_PLAN_H */
