/*
 * Penta: kernels of the secondary transform (LFNST)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_SECONDARY_H
#define AVCODEC_PENTA_DSP_SECONDARY_H

#include "libavutil/intfloat.h"

#include "libavcodec/penta/core/types.h"

#define PENTA_MAX_SECONDARY_SIZE 48

/** A matrix is size by size, and each row is a basis vector of length 1 << PENTA_SECONDARY_BITS. */
#define PENTA_SECONDARY_BITS 7

/* size is 16, 32 or 48. Input may hold any value; results are rounded, then saturated. No pointer need be aligned. */
typedef struct PentaSecondaryDSP {
    /** The encoder's, as is sparsity; set by dsp/enc/forward.h. */
    void (*forward)(int16_t *dst, const int16_t *src, const int8_t *matrix, int size);

    /** src is zero after its first used entries, of which there is at least one. */
    void (*inverse)(int16_t *dst, const int16_t *src, const int8_t *matrix, int size, int used);

    /**
     * Sum weight * log2(1 + scale * coef^2 / weight) in Q14, with a logarithm that is straight between powers of two.
     *
     * @param weights from penta_sparsity_weight()
     * @param count   a multiple of 16, up to PENTA_MAX_COEFS
     * @param scale   0 to 256
     */
    uint32_t (*sparsity)(const int16_t *coefs, const uint32_t *weights, int count, float scale);
} PentaSecondaryDSP;

void ff_penta_secondary_dsp_init(PentaSecondaryDSP *dsp);
void ff_penta_secondary_dsp_init_avx2(PentaSecondaryDSP *dsp);

static inline int16_t penta_secondary_round(int sum)
{
    return av_clip_int16((sum + (1 << (PENTA_SECONDARY_BITS - 1))) >> PENTA_SECONDARY_BITS);
}

/** Read as a float, the result is near the reciprocal of the weight; its low half is the weight, 16 to 384. */
static inline uint32_t penta_sparsity_weight(int weight_q6)
{
    return (av_float2int(64.0f / (float)weight_q6) & 0xffff0000) | weight_q6;
}

#endif /* AVCODEC_PENTA_DSP_SECONDARY_H */
