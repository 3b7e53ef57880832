/*
 * Penta: the weights of the pruning networks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_PRUNE_NETWORK_WEIGHTS_H
#define AVCODEC_PENTA_ENC_SEARCH_PRUNE_NETWORK_WEIGHTS_H

#include "libavcodec/penta/enc/search/prune/features.h"

enum PentaNetworkKind {
    PENTA_NETWORK_LUMA,   ///< splits of intra luma
    PENTA_NETWORK_CHROMA, ///< splits of a keyframe's chroma
    PENTA_NETWORK_INTER,  ///< splits in other pictures
    PENTA_NETWORK_STAGES,
    PENTA_NB_NETWORKS
};

#define PENTA_NB_HIDDEN  24
#define PENTA_NB_OUTPUTS (PENTA_NB_SPLITS - 1)

/**
 * One hidden layer. An output is a payoff: log2 of the bits that a split, or a stage, is expected to save in the
 * finished picture for each 1000 samples searched. The inputs are a block's features, then the outcome of each split
 * tried so far.
 */
typedef struct PentaNetwork {
    float input[PENTA_NB_NODE_FEATURES + PENTA_NB_OUTPUTS][PENTA_NB_HIDDEN];
    float hidden_bias[PENTA_NB_HIDDEN];
    float output[PENTA_NB_HIDDEN][PENTA_NB_OUTPUTS];
    float output_bias[PENTA_NB_OUTPUTS];
} PentaNetwork;

extern const PentaNetwork ff_penta_networks[PENTA_NB_NETWORKS];

#endif /* AVCODEC_PENTA_ENC_SEARCH_PRUNE_NETWORK_WEIGHTS_H */
