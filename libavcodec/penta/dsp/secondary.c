/*
 * Penta: kernels of the secondary transform, and of the choice among transforms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/secondary.h"

static inline int16_t scale_down(int sum)
{
    return av_clip_int16((sum + (1 << (PENTA_SECONDARY_BITS - 1))) >> PENTA_SECONDARY_BITS);
}

static void forward(int16_t *dst, const int16_t *src, const int8_t *matrix, int size)
{
    for (int k = 0; k < size; k++, matrix += size) {
        int sum = 0;

        for (int i = 0; i < size; i++)
            sum += matrix[i] * src[i];
        dst[k] = scale_down(sum);
    }
}

static void inverse(int16_t *dst, const int16_t *src, const int8_t *matrix, int size, int used)
{
    int sums[PENTA_MAX_SECONDARY_SIZE] = { 0 };

    for (int k = 0; k < used; k++, matrix += size)
        for (int i = 0; i < size; i++)
            sums[i] += matrix[i] * src[k];
    for (int i = 0; i < size; i++)
        dst[i] = scale_down(sums[i]);
}

static uint32_t sparsity(const int16_t *coefs, const uint32_t *weights, int count, float scale)
{
    uint32_t sum = 0;

    for (int i = 0; i < count; i++) {
        const float value = (float)(coefs[i] * coefs[i]) * scale * av_int2float(weights[i]) + 1;

        sum += ((av_float2int(value) - av_float2int(1)) >> 15) * (weights[i] & 0xffff);
    }
    return sum;
}

av_cold void ff_penta_secondary_dsp_init(PentaSecondaryDSP *dsp)
{
    *dsp = (PentaSecondaryDSP){ .forward = forward, .inverse = inverse, .sparsity = sparsity };
}
