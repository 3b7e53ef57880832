/*
 * Penta: small networks that say where more search will pay
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/prune/predictor.h"

static inline void add_input(float *restrict hidden, const float *restrict weights, float value)
{
    for (int i = 0; i < PENTA_NB_HIDDEN; i++)
        hidden[i] += value * weights[i];
}

void ff_penta_predict_start(PentaPrediction *prediction, int kind, const float features[PENTA_NB_FEATURES])
{
    const PentaNetwork *network = &ff_penta_networks[kind];
    float hidden[PENTA_NB_HIDDEN];

    memcpy(hidden, network->hidden_bias, sizeof(hidden));
    for (int i = 0; i < PENTA_NB_FEATURES; i++)
        add_input(hidden, network->input[i], features[i]);
    prediction->network = network;
    memcpy(prediction->hidden, hidden, sizeof(hidden));
}

void ff_penta_predict_outcome(PentaPrediction *prediction, int split, float saved_bits)
{
    add_input(prediction->hidden, prediction->network->input[PENTA_NB_FEATURES + split - 1],
              saved_bits > 0 ? 0.25f + penta_compress(saved_bits) : -0.5f);
}

void ff_penta_predict(const PentaPrediction *prediction, float outputs[PENTA_NB_OUTPUTS])
{
    const PentaNetwork *network = prediction->network;
    float sums[PENTA_NB_OUTPUTS];

    memcpy(sums, network->output_bias, sizeof(sums));
    for (int i = 0; i < PENTA_NB_HIDDEN; i++) {
        const float active = (prediction->hidden[i] + fabsf(prediction->hidden[i])) / 2;

        for (int k = 0; k < PENTA_NB_OUTPUTS; k++)
            sums[k] += active * network->output[i][k];
    }
    memcpy(outputs, sums, sizeof(sums));
}
