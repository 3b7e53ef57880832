/*
 * Penta: small networks that say where more search will pay
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_PRUNE_NETWORK_H
#define AVCODEC_PENTA_ENC_SEARCH_PRUNE_NETWORK_H

#include "libavcodec/penta/enc/search/prune/network_weights.h"

/** Stages of a block's search that follow its merge candidates. */
enum PentaStage {
    PENTA_STAGE_VECTORS,
    PENTA_STAGE_INTRA,
    PENTA_NB_STAGES
};

/** A network at work on one node: the sums of its hidden layer, to which inputs are added as they become known. */
typedef struct PentaInference {
    const PentaNetwork *network;
    float hidden[PENTA_NB_HIDDEN];
} PentaInference;

void ff_penta_network_start(PentaInference *inference, int kind, const float features[PENTA_NB_NODE_FEATURES]);

/** Tell the network how many bits a split saved over none; 0 if it lost. */
void ff_penta_network_note_split(PentaInference *inference, int split, float saved_bits);

void ff_penta_network_outputs(const PentaInference *inference, float outputs[PENTA_NB_OUTPUTS]);

static inline int penta_split_network(const PentaCtuContext *ctu, const PentaNode *node)
{
    if (node->tree == PENTA_TREE_CHROMA)
        return PENTA_NETWORK_CHROMA;
    return ctu->rules.intra || node->small ? PENTA_NETWORK_LUMA : PENTA_NETWORK_INTER;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_PRUNE_NETWORK_H */
