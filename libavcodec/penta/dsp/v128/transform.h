/*
 * Penta: the matrix products of the transforms in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_TRANSFORM_H
#define AVCODEC_PENTA_DSP_V128_TRANSFORM_H

#include "libavcodec/penta/dsp/transform.h"
#include "libavcodec/penta/dsp/v128/vector.h"

/*
 * A pass transforms the columns of its input and writes them as rows, so two passes are the same code. It takes four
 * columns at a time, as the factors of add_weighted(); the values are pairs of the basis, for eight outputs each.
 * A long DCT is even or odd about its middle, which halves the work.
 */

#define MIN_SYMMETRIC 16

INLINE int is_symmetric(enum PentaBasis basis, int size)
{
    return size >= MIN_SYMMETRIC && basis == PENTA_DCT2;
}

/** The pairs for all sizes of a basis lie end to end. Each has the room of a square matrix, and 64 that of 32. */
#define TABLE_SIZE (2 + 4 + 16 + 64 + 64)

INLINE int table_offset(int size)
{
    return size == 4 ? 0 : (size * size + 32) / 48;
}

INLINE void for_each_matrix(void (*visit)(enum PentaBasis basis, int log2_size))
{
    for (int log2_size = 2; log2_size <= PENTA_MAX_TX_LOG2; log2_size++)
        for (int basis = 0; basis < (log2_size < PENTA_MAX_TX_LOG2 ? PENTA_NB_BASES : 1); basis++)
            visit(basis, log2_size);
}

/** Two rows of four columns, as factors. */
INLINE I16x8 zip_rows(const int16_t *upper, const int16_t *lower)
{
    return zip_low16(load4(upper), load4(lower));
}

INLINE void start_sums(Wide sums[4])
{
    UNROLL
    for (int i = 0; i < 4; i++)
        sums[i] = WIDE_ZERO;
}

INLINE void add_terms(Wide sums[4], Pair basis, I16x8 factors)
{
    UNROLL
    for (int i = 0; i < 4; i++)
        sums[i] = add_weighted(sums[i], basis, factors, i);
}

/** Four rows of eight outputs, or four whole rows if there are four in each. */
INLINE void store_sums(int16_t *dst, int size, const Wide sums[4], int shift)
{
    if (size < 8) {
        store8(dst, round_pack((Wide){ sums[0].low, sums[1].low }, shift));
        store8(dst + 8, round_pack((Wide){ sums[2].low, sums[3].low }, shift));
        return;
    }
    UNROLL
    for (int i = 0; i < 4; i++)
        store8(dst + i * size, round_pack(sums[i], shift));
}

#endif /* AVCODEC_PENTA_DSP_V128_TRANSFORM_H */
