/*
 * Penta: the statistics from which adaptive loop filters are designed, in AVX-512
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/alf_stats.h"
#include "libavcodec/penta/dsp/x86/alf.h"
#include "libavcodec/penta/dsp/x86/avx512.h"

/** The totals of both halves of each of eight vectors. */
static av_always_inline __m512i totals_of(const __m512i lanes[8])
{
    const Dwords n = dword_numbers(), place = (n >> 3) * 16 + (n & 1) * 8 + (n >> 1 & 3);
    __m512i pairs[4], fours[2];

    UNROLL
    for (int i = 0; i < 4; i++)
        pairs[i] = _mm512_add_epi32(_mm512_unpacklo_epi32(lanes[2 * i], lanes[2 * i + 1]),
                                    _mm512_unpackhi_epi32(lanes[2 * i], lanes[2 * i + 1]));
    UNROLL
    for (int i = 0; i < 2; i++)
        fours[i] = _mm512_add_epi32(_mm512_unpacklo_epi64(pairs[2 * i], pairs[2 * i + 1]),
                                    _mm512_unpackhi_epi64(pairs[2 * i], pairs[2 * i + 1]));
    return _mm512_add_epi32(_mm512_permutex2var_epi32(fours[0], (__m512i)place, fours[1]),
                            _mm512_permutex2var_epi32(fours[0], (__m512i)(place + 4), fours[1]));
}

/** A vector multiplies term i by terms j and j + 1. In even rows, the last product lies past the diagonal. */
#define NB_PRODUCT_VECTORS (TAPS / 2 * (TAPS / 2 + 2))

static void correlate(int32_t sums[PENTA_ALF_SUMS], const PentaAlfTerms *terms, const uint8_t *picks, int count)
{
    int i = 0, j = 0;

    /* Once unrolled, every i and j is a constant. */
    UNROLL
    for (int first = 0; first < NB_PRODUCT_VECTORS; first += 16) {
        __m512i lanes[16];
        int is[16], js[16];
        uint32_t wanted = 0;

        UNROLL
        for (int k = 0; k < 16; k++) {
            lanes[k] = _mm512_setzero_si512();
            is[k] = i;
            js[k] = j;
            wanted |= (j < i ? 3u : 1u) << 2 * k;
            if ((j += 2) > i) {
                i++;
                j = 0;
            }
        }
        for (int b = 0; b < count; b++) {
            const int16_t(*block)[16] = terms[picks[b]];

            UNROLL
            for (int k = 0; k < 16; k++)
                lanes[k] = add_dot(lanes[k], _mm512_broadcast_i64x4(load16(block[is[k]])), load32(block[js[k]]));
        }
        UNROLL
        for (int k = 0; k < 16; k += 8, wanted >>= 16) {
            const int kept = __builtin_popcount(wanted & 0xFFFF);

            _mm512_mask_storeu_epi32(sums, (__mmask16)((1 << kept) - 1),
                                     _mm512_maskz_compress_epi32((__mmask16)wanted, totals_of(lanes + k)));
            sums += kept;
        }
    }
}

av_cold void ff_penta_alf_stats_dsp_init_avx512(PentaAlfDSP *dsp)
{
    dsp->correlate = correlate;
}
