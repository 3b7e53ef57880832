/*
 * Penta: small networks that say where more search will pay
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/prune/network.h"

/** The input for a split is 0 until it is tried. These keep the narrowest win and a loss apart from that. */
#define WON_INPUT  0.25f
#define LOST_INPUT (-0.5f)

static inline void add_input(float *restrict hidden, const float *restrict weights, float value)
{
    for (int i = 0; i < PENTA_NB_HIDDEN; i++)
        hidden[i] += value * weights[i];
}

void ff_penta_network_start(PentaInference *inference, int kind, const float features[PENTA_NB_NODE_FEATURES])
{
    const PentaNetwork *network = &ff_penta_networks[kind];
    float hidden[PENTA_NB_HIDDEN];

    memcpy(hidden, network->hidden_bias, sizeof(hidden));
    for (int i = 0; i < PENTA_NB_NODE_FEATURES; i++)
        add_input(hidden, network->input[i], features[i]);
    inference->network = network;
    memcpy(inference->hidden, hidden, sizeof(hidden));
}

void ff_penta_network_note_split(PentaInference *inference, int split, float saved_bits)
{
    add_input(inference->hidden, inference->network->input[PENTA_NB_NODE_FEATURES + split - 1],
              saved_bits > 0 ? WON_INPUT + penta_log_scale(saved_bits) : LOST_INPUT);
}

void ff_penta_network_outputs(const PentaInference *inference, float outputs[PENTA_NB_OUTPUTS])
{
    const PentaNetwork *network = inference->network;
    float sums[PENTA_NB_OUTPUTS];

    memcpy(sums, network->output_bias, sizeof(sums));
    for (int i = 0; i < PENTA_NB_HIDDEN; i++) {
        const float active = (inference->hidden[i] + fabsf(inference->hidden[i])) / 2;

        for (int k = 0; k < PENTA_NB_OUTPUTS; k++)
            sums[k] += active * network->output[i][k];
    }
    memcpy(outputs, sums, sizeof(sums));
}
