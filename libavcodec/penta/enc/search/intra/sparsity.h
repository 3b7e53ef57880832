/*
 * Penta: what a residual would cost under each transform (MTS, LFNST), without quantising it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTRA_SPARSITY_H
#define AVCODEC_PENTA_ENC_SEARCH_INTRA_SPARSITY_H

#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/recon/residual.h"

/*
 * A small coefficient is dropped and costs its energy; a large one costs the logarithm of that in bits, the more so the
 * later it comes in the scan. The result stands for error / lambda + bits, and costs a tenth of a trellis search.
 */

/** For one size of block at one lambda. */
typedef struct PentaSparsity {
    const PentaDSP *dsp;
    const uint32_t *weights, *rotated_weights;
    int count;
    float scale; ///< from a coefficient's square to bits
} PentaSparsity;

/** lambda is the squared error for one bit. */
PentaSparsity ff_penta_sparsity(const PentaDSP *dsp, int log2w, int log2h, double lambda, int depth);

/** Of a whole block of coefficients. */
float ff_penta_sparsity_bits(const PentaSparsity *sparsity, const int16_t *coefs);

/** What each secondary transform would add to the bits of a block of DCT coefficients. */
void ff_penta_rotation_bits(const PentaSparsity *sparsity, float bits[PENTA_NB_SECONDARY],
                            const PentaSecondary *secondary, const int16_t *coefs);

static inline float penta_energy_bits(const PentaSparsity *sparsity, const int16_t *coefs, int count)
{
    uint32_t energy = 0; /* the transforms' scale keeps it near 1 << 30 at most */

    for (int i = 0; i < count; i++)
        energy += (uint32_t)(coefs[i] * coefs[i]);
    return (float)energy * sparsity->scale;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTRA_SPARSITY_H */
