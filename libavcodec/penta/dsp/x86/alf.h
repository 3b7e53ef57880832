/*
 * Penta: the terms of the adaptive loop filter in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_ALF_H
#define AVCODEC_PENTA_DSP_X86_ALF_H

#include "libavcodec/penta/dsp/alf.h"
#include "libavcodec/penta/dsp/x86/tile.h"

#define STRIDE PENTA_ALF_STRIDE
#define TAPS   PENTA_ALF_TAPS
#define UNROLL _Pragma("GCC unroll 32")

/** Sixteen samples, and what their terms have in common. */
typedef struct Centre {
    __m256i value, doubled, low, high;
} Centre;

static av_always_inline Centre load_centre(const int16_t *at, __m256i clip)
{
    const __m256i value = load16(at);

    return (Centre){ value, _mm256_add_epi16(value, value), _mm256_sub_epi16(value, clip),
                     _mm256_add_epi16(value, clip) };
}

static av_always_inline __m256i pair_term(const int16_t *at, const Centre *centre, PentaAlfTap tap)
{
    const int offset = tap.y * STRIDE + tap.x;
    __m256i a = load16(at + offset), b = load16(at - offset);

    if (tap.clipped) {
        a = _mm256_min_epi16(_mm256_max_epi16(a, centre->low), centre->high);
        b = _mm256_min_epi16(_mm256_max_epi16(b, centre->low), centre->high);
    }
    return _mm256_add_epi16(_mm256_sub_epi16(a, centre->doubled), b);
}

/** The luma at sixteen chroma positions. If subsampled, its middle quarters are swapped; in_order() swaps them back. */
static av_always_inline __m256i load_colocated(const int16_t *luma, int subsampled)
{
    const __m256i even = _mm256_set1_epi32(0xffff);

    if (!subsampled)
        return load16(luma);
    return _mm256_packus_epi32(_mm256_and_si256(load16(luma), even), _mm256_and_si256(load16(luma + 16), even));
}

static av_always_inline __m256i in_order(__m256i value, int subsampled)
{
    return subsampled ? _mm256_permute4x64_epi64(value, 0xd8) : value;
}

static av_always_inline __m256i cross_term(const int16_t *luma, __m256i centre, PentaAlfTap tap, int subsampled)
{
    return _mm256_sub_epi16(load_colocated(luma + tap.y * STRIDE + tap.x, subsampled), centre);
}

#endif /* AVCODEC_PENTA_DSP_X86_ALF_H */
