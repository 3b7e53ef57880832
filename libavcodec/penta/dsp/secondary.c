/*
 * Penta: kernels of the secondary transform (LFNST)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/secondary.h"

static void inverse(int16_t *dst, const int16_t *src, const int8_t *matrix, int size, int used)
{
    int sums[PENTA_MAX_SECONDARY_SIZE] = { 0 };

    for (int k = 0; k < used; k++, matrix += size)
        for (int i = 0; i < size; i++)
            sums[i] += matrix[i] * src[k];
    for (int i = 0; i < size; i++)
        dst[i] = penta_secondary_round(sums[i]);
}

av_cold void ff_penta_secondary_dsp_init(PentaSecondaryDSP *dsp)
{
    *dsp = (PentaSecondaryDSP){ .inverse = inverse };
}
