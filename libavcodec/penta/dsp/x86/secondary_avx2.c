/*
 * Penta: kernels of the secondary transform, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/secondary.h"
#include "libavcodec/penta/dsp/x86/tile.h"

static void inverse(int16_t *dst, const int16_t *src, const int8_t *matrix, int size, int used)
{
    for (int i = 0; i < size; i += 16) {
        Wide sum = wide_constant(0);

        for (ptrdiff_t k = 0; k < used; k += 2) {
            const int8_t *entries = matrix + k * size + i;
            const Wide rows = interleave(load_bytes(entries), load_bytes(entries + size));

            sum = wide_add(sum, wide_dot(rows, wide_both(repeat2(src + k))));
        }
        store16(dst + i, wide_round(sum, PENTA_SECONDARY_BITS));
    }
}

av_cold void ff_penta_secondary_dsp_init_avx2(PentaSecondaryDSP *dsp)
{
    dsp->inverse = inverse;
}
