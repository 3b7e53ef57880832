/*
 * Penta: small networks that say where more search will pay
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_PRUNE_PREDICTOR_H
#define AVCODEC_PENTA_ENC_SEARCH_PRUNE_PREDICTOR_H

#include "libavcodec/penta/enc/search/prune/features.h"

/** Stages of a block's search that follow its merge candidates. */
enum PentaStage {
    PENTA_STAGE_VECTORS,
    PENTA_STAGE_INTRA,
    PENTA_NB_STAGES
};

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
 * One hidden layer. An output is log2 of the bits that a split, or a stage, is expected to save in the finished picture
 * for each 1000 samples searched. The inputs are a block's features, then the outcome of each split tried so far.
 */
typedef struct PentaNetwork {
    float input[PENTA_NB_FEATURES + PENTA_NB_OUTPUTS][PENTA_NB_HIDDEN];
    float hidden_bias[PENTA_NB_HIDDEN];
    float output[PENTA_NB_HIDDEN][PENTA_NB_OUTPUTS];
    float output_bias[PENTA_NB_OUTPUTS];
} PentaNetwork;

extern const PentaNetwork ff_penta_networks[PENTA_NB_NETWORKS];

typedef struct PentaPrediction {
    const PentaNetwork *network;
    float hidden[PENTA_NB_HIDDEN];
} PentaPrediction;

void ff_penta_predict_start(PentaPrediction *prediction, int kind, const float features[PENTA_NB_FEATURES]);

/** Tell the prediction how many bits a split saved over none; 0 if it lost. */
void ff_penta_predict_outcome(PentaPrediction *prediction, int split, float saved_bits);

void ff_penta_predict(const PentaPrediction *prediction, float outputs[PENTA_NB_OUTPUTS]);

static inline int penta_split_network(const PentaSearch *search, const PentaNode *node)
{
    if (node->tree == PENTA_TREE_CHROMA)
        return PENTA_NETWORK_CHROMA;
    return search->rules.intra || node->small ? PENTA_NETWORK_LUMA : PENTA_NETWORK_INTER;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_PRUNE_PREDICTOR_H */
