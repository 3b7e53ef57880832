/*
 * Penta: what the AVX-512 kernels share
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_AVX512_H
#define AVCODEC_PENTA_DSP_X86_AVX512_H

#include "libavcodec/penta/dsp/x86/tile.h"

/** Vectors that take C's operators, so that a table of indices can be written as a formula and still be a constant. */
typedef int16_t Words __attribute__((vector_size(64)));
typedef int32_t Dwords __attribute__((vector_size(64)));

static av_always_inline Words word_numbers(void)
{
    return (Words){ 0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
                    16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31 };
}

static av_always_inline Dwords dword_numbers(void)
{
    return (Dwords){ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
}

/** Value i of the result is value from[i] modulo 32 of v. Moving bytes is quicker than moving words. */
static av_always_inline __m512i pick_words(__m512i v, Words from)
{
    return _mm512_permutexvar_epi8((__m512i)((from & 31) * 0x0202 + 0x0100), v);
}

static av_always_inline __m512i load32(const void *src)
{
    return _mm512_loadu_si512(src);
}

static av_always_inline void store32(void *dst, __m512i v)
{
    _mm512_storeu_si512(dst, v);
}

static av_always_inline __m512i load_halves(const void *low, const void *high)
{
    return _mm512_inserti64x4(_mm512_castsi256_si512(load16(low)), load16(high), 1);
}

static av_always_inline void store_halves(void *low, void *high, __m512i v)
{
    store16(low, _mm512_castsi512_si256(v));
    store16(high, _mm512_extracti64x4_epi64(v, 1));
}

/** Add the dot product of each pair in a with its pair in b. GCC 12 surrounds the intrinsic with needless copies. */
static av_always_inline __m512i add_dot(__m512i sum, __m512i a, __m512i b)
{
    __asm__("vpdpwssd %2, %1, %0" : "+v"(sum) : "v"(a), "vm"(b));
    return sum;
}

#endif /* AVCODEC_PENTA_DSP_X86_AVX512_H */
