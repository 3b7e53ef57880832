/*
 * Penta: what a residual would cost under each transform (MTS, LFNST), without quantising it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/thread.h"

#include "libavcodec/penta/enc/search/intra/sparsity.h"

/** Bits for each doubling of a coefficient's energy: on the first diagonal, and more as the diagonal doubles. */
#define FIRST_WEIGHT_Q6  64
#define WEIGHT_GROWTH_Q6 20

/** The share of the energy that a secondary transform turns into error, as its matrix is rounded. */
#define ROTATION_LEAK 0.0004f

#define NB_SIZES (PENTA_MAX_COEF_LOG2 - 1)

/* Written once, by build_weights(). A lower block uses the first rows. */
static uint32_t weights[NB_SIZES][PENTA_MAX_COEFS];
static uint32_t rotated_weights[PENTA_NB_SECONDARY_SETS][PENTA_MAX_SECONDARY_SIZE];

static av_cold void build_weights(void)
{
    for (int size = 0; size < NB_SIZES; size++) {
        for (int i = 0; i < PENTA_MAX_COEF_SIZE * (4 << size); i++) {
            const int diagonal = i / (4 << size) + i % (4 << size);
            const uint32_t log2_q8 = (av_float2int((float)(diagonal + 1)) - av_float2int(1)) >> 15;

            weights[size][i] = penta_sparsity_weight(FIRST_WEIGHT_Q6 + (int)(WEIGHT_GROWTH_Q6 * log2_q8 >> 8));
        }
    }
    ff_penta_secondary_init();
    for (int set = 0; set < PENTA_NB_SECONDARY_SETS; set++) {
        const PentaSecondary secondary = ff_penta_secondary(2 + set / 2, 2 + !!set, 0, 0);

        for (int i = 0; i < secondary.size; i++)
            rotated_weights[set][i] = weights[set / 2][secondary.outputs[i]];
    }
}

PentaSparsity ff_penta_sparsity(const PentaDSP *dsp, int log2w, int log2h, double lambda, int depth)
{
    static AVOnce once = AV_ONCE_INIT;
    const double unit = (double)(1 << (log2w + log2h)) / (1 << 2 * (15 - depth));

    ff_thread_once(&once, build_weights);
    return (PentaSparsity){
        .dsp = dsp,
        .weights = weights[penta_coef_log2(log2w) - 2],
        .rotated_weights = rotated_weights[penta_secondary_set(log2w, log2h)],
        .count = 1 << (penta_coef_log2(log2w) + penta_coef_log2(log2h)),
        .scale = (float)FFMIN(unit / lambda, 256),
    };
}

static float measure(const PentaSparsity *sparsity, const int16_t *coefs, const uint32_t *by_position, int count)
{
    return (float)sparsity->dsp->secondary.sparsity(coefs, by_position, count, sparsity->scale) / (1 << 14);
}

float ff_penta_sparsity_bits(const PentaSparsity *sparsity, const int16_t *coefs)
{
    return measure(sparsity, coefs, sparsity->weights, sparsity->count);
}

void ff_penta_rotation_bits(const PentaSparsity *sparsity, float bits[PENTA_NB_SECONDARY],
                            const PentaSecondary *secondary, const int16_t *coefs)
{
    const int size = secondary->size;
    int16_t vector[PENTA_MAX_SECONDARY_SIZE], rotated[PENTA_MAX_SECONDARY_SIZE];

    ff_penta_secondary_gather(secondary, vector, coefs);

    const float before = measure(sparsity, vector, sparsity->rotated_weights, size) -
                         ROTATION_LEAK * penta_energy_bits(sparsity, vector, size);
    for (int i = 0; i < PENTA_NB_SECONDARY; i++) {
        sparsity->dsp->secondary.forward(rotated, vector, ff_penta_secondary_matrix(secondary, i), size);
        bits[i] = measure(sparsity, rotated, sparsity->rotated_weights, size) - before;
    }
}
