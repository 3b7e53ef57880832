/*
 * Penta: what the pruning networks know of a node
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_PRUNE_FEATURES_H
#define AVCODEC_PENTA_ENC_SEARCH_PRUNE_FEATURES_H

#include "libavutil/intfloat.h"

#include "libavcodec/penta/enc/search/trial/choice.h"

/** The order is that of the networks' inputs. A change needs new weights, from scripts/train/policy.sh. */
enum PentaNodeFeature {
    /* The node. */
    PENTA_NODE_WIDTH,
    PENTA_NODE_HEIGHT,
    PENTA_NODE_DEPTH,
    PENTA_NODE_HAS_DEPTH,
    PENTA_NODE_OVERHANGS,
    PENTA_NODE_QP,
    PENTA_NODE_REF_DISTANCE,

    /* The best choice so far. */
    PENTA_NODE_COST,
    PENTA_NODE_RATE,
    PENTA_NODE_ERROR_DENSITY,
    PENTA_NODE_LEVELS,
    PENTA_NODE_PREDICTION_BITS,
    PENTA_NODE_NO_RESIDUAL,
    PENTA_NODE_EXPLICIT_OR_FLAT, ///< inter: it has explicit vectors; otherwise: its luma mode has no direction
    PENTA_NODE_AFFINE,           ///< -1 unless it is inter
    PENTA_NODE_MULTI,

    /* The nodes above. */
    PENTA_NODE_OVER_SHARE, ///< the cost against the block's share of its parent's
    PENTA_NODE_OVER_BOUND, ///< and against what is left for it before its split has lost
    PENTA_NODE_PARENT_GAIN,

    /* The neighbours. */
    PENTA_NODE_NARROWER_ABOVE,
    PENTA_NODE_LOWER_BESIDE,
    PENTA_NODE_SKIP_NEIGHBOURS,
    PENTA_NODE_INTRA_NEIGHBOURS,

    /* The source's gradients. */
    PENTA_NODE_GRADIENT_ENERGY,
    PENTA_NODE_UPRIGHT_EDGES,
    PENTA_NODE_DIAGONAL_EDGES,
    PENTA_NODE_TURN_DOWN,     ///< how the direction differs between the top and bottom halves
    PENTA_NODE_CONTRAST_DOWN, ///< and the energy
    PENTA_NODE_TURN_ACROSS,   ///< the same between the left and right halves
    PENTA_NODE_CONTRAST_ACROSS,

    /* How an inter prediction's error, or else the gradients' energy, is spread over four strips. */
    PENTA_NODE_HALVES_DOWN, ///< how unlike the halves are
    PENTA_NODE_MIDDLE_DOWN, ///< the middle against the ends
    PENTA_NODE_ENDS_DOWN,   ///< how unlike the ends are
    PENTA_NODE_HALVES_ACROSS,
    PENTA_NODE_MIDDLE_ACROSS,
    PENTA_NODE_ENDS_ACROSS,
    PENTA_NB_NODE_FEATURES
};

/** Describe a block and the best way found so far to code it. Every feature is of the order of 1. */
void ff_penta_block_features(float features[PENTA_NB_NODE_FEATURES], const PentaCurrentBlock *cur,
                             const PentaChoice *best);

/** About log2(1 + value) / 8, for a value that is not negative. */
static inline float penta_log_scale(float value)
{
    return (float)(av_float2int(value + 1) - av_float2int(1)) / (8 << 23);
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_PRUNE_FEATURES_H */
