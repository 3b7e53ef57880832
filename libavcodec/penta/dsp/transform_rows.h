/*
 * Penta: the matrix product of the transforms in C
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_TRANSFORM_ROWS_H
#define AVCODEC_PENTA_DSP_TRANSFORM_ROWS_H

#include "libavcodec/penta/core/types.h"

static inline void penta_store_row(int16_t *dst, const int *sums, int count, int shift)
{
    for (int i = 0; i < count; i++)
        dst[i] = av_clip_int16((sums[i] + (1 << (shift - 1))) >> shift);
}

/** dst = the sum of nb_rows rows, each times its own factor. */
static inline void penta_combine_rows(int16_t *dst, const int16_t *rows, int width, int nb_rows, const int16_t *factors,
                                      ptrdiff_t factor_step, int shift)
{
    int sums[PENTA_MAX_TX_SIZE];

    memset(sums, 0, width * sizeof(*sums));
    for (int row = 0; row < nb_rows; row++, rows += width, factors += factor_step)
        for (int x = 0; x < width; x++)
            sums[x] += rows[x] * *factors;
    penta_store_row(dst, sums, width, shift);
}

#endif /* AVCODEC_PENTA_DSP_TRANSFORM_ROWS_H */
