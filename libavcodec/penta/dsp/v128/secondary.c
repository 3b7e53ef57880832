/*
 * Penta: the inverse secondary transform in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

static void inverse(int16_t *dst, const int16_t *src, const int8_t *matrix, int size, int used)
{
    for (int i = 0; i < size; i += 16) {
        const int8_t *entries = matrix + i;
        Wide sums[2] = { WIDE_ZERO, WIDE_ZERO };

        for (int k = 0; k < used; k += 2, entries += 2 * size) {
            const I16x8 factors = repeat2(src + k);

            UNROLL
            for (int half = 0; half < 2; half++) {
                const Pair rows =
                    pair(load_signed_bytes(entries + 8 * half), load_signed_bytes(entries + size + 8 * half));

                sums[half] = add_weighted(sums[half], rows, factors, 0);
            }
        }
        store8(dst + i, round_pack(sums[0], PENTA_SECONDARY_BITS));
        store8(dst + i + 8, round_pack(sums[1], PENTA_SECONDARY_BITS));
    }
}

av_cold void ff_penta_secondary_init_v128(PentaSecondaryDSP *dsp)
{
    dsp->inverse = inverse;
}
