/*
 * Penta: 128-bit vectors: the back end for this processor, and what is built on any
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_VECTOR_H
#define AVCODEC_PENTA_DSP_V128_VECTOR_H

#if defined(__wasm_simd128__)
#include "libavcodec/penta/dsp/v128/wasm.h"
#elif defined(__aarch64__)
#include "libavcodec/penta/dsp/v128/neon.h"
#else
#include "libavcodec/penta/dsp/v128/sse4.h"
#endif

#include "libavcodec/penta/core/types.h"

#define ZERO16    ((I16x8){ 0 })
#define ZERO32    ((I32x4){ 0 })
#define WIDE_ZERO ((Wide){ { 0 }, { 0 } })

INLINE I16x8 splat16(int value)
{
    return ZERO16 + (int16_t)value;
}

INLINE I32x4 splat32(int value)
{
    return ZERO32 + value;
}

INLINE Wide splat_wide(int value)
{
    return (Wide){ splat32(value), splat32(value) };
}

/** Two values in turn, as factors for add_weighted(). */
INLINE I16x8 splat_two(int first, int second)
{
    return (I16x8)splat32((int)((uint16_t)first | (unsigned)second << 16));
}

/* Loads and stores need no alignment. The number in a name counts 16-bit values. */

INLINE I16x8 load8(const void *src)
{
    I16x8 v;

    memcpy(&v, src, sizeof(v));
    return v;
}

INLINE void store8(void *dst, I16x8 v)
{
    memcpy(dst, &v, sizeof(v));
}

INLINE I32x4 load_words(const void *src)
{
    return (I32x4)load8(src);
}

INLINE void store_words(void *dst, I32x4 v)
{
    store8(dst, (I16x8)v);
}

INLINE I16x8 repeat2(const void *src)
{
    int32_t two;

    memcpy(&two, src, sizeof(two));
    return (I16x8)splat32(two);
}

INLINE I16x8 repeat4(const void *src)
{
    return load_halves(src, src);
}

INLINE void store_halves(void *low, void *high, I16x8 v)
{
    store4(low, v);
    store_high4(high, v);
}

/* A zip interleaves the low or the high halves of two vectors, in pieces of 16, 32 or 64 bits. */

INLINE I16x8 zip_low16(I16x8 a, I16x8 b)
{
    return SHUFFLE(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

INLINE I16x8 zip_high16(I16x8 a, I16x8 b)
{
    return SHUFFLE(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

INLINE I16x8 zip_low32(I16x8 a, I16x8 b)
{
    return (I16x8)SHUFFLE((I32x4)a, (I32x4)b, 0, 4, 1, 5);
}

INLINE I16x8 zip_high32(I16x8 a, I16x8 b)
{
    return (I16x8)SHUFFLE((I32x4)a, (I32x4)b, 2, 6, 3, 7);
}

INLINE I16x8 zip_low64(I16x8 a, I16x8 b)
{
    return (I16x8)SHUFFLE((I64x2)a, (I64x2)b, 0, 2);
}

INLINE I16x8 zip_high64(I16x8 a, I16x8 b)
{
    return (I16x8)SHUFFLE((I64x2)a, (I64x2)b, 1, 3);
}

/** Of a and b end to end, the eight lanes that start one, four or seven in. */
INLINE I16x8 slide1(I16x8 a, I16x8 b)
{
    return SHUFFLE(a, b, 1, 2, 3, 4, 5, 6, 7, 8);
}

INLINE I16x8 slide4(I16x8 a, I16x8 b)
{
    return SHUFFLE(a, b, 4, 5, 6, 7, 8, 9, 10, 11);
}

INLINE I16x8 slide7(I16x8 a, I16x8 b)
{
    return SHUFFLE(a, b, 7, 8, 9, 10, 11, 12, 13, 14);
}

INLINE I16x8 reverse(I16x8 v)
{
    return SHUFFLE(v, v, 7, 6, 5, 4, 3, 2, 1, 0);
}

/** By three perfect shuffles. */
INLINE void transpose_8x8(I16x8 v[8])
{
    UNROLL
    for (int step = 0; step < 3; step++) {
        const I16x8 rows[8] = { v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7] };

        UNROLL
        for (int i = 0; i < 4; i++) {
            v[2 * i] = zip_low16(rows[i], rows[i + 4]);
            v[2 * i + 1] = zip_high16(rows[i], rows[i + 4]);
        }
    }
}

INLINE I16x8 clamp(I16x8 v, I16x8 min, I16x8 max)
{
    return min16(max16(v, min), max);
}

INLINE I16x8 largest_sample(int depth)
{
    return splat16((1 << depth) - 1);
}

INLINE I16x8 clip_samples(I16x8 v, I16x8 max)
{
    return clamp(v, ZERO16, max);
}

/** With this, multiply_q15() rounds away the low bits, 1 to 15 of them. */
INLINE I16x8 rounding_factor(int shift)
{
    return splat16(1 << (15 - shift));
}

INLINE I16x8 add_wrapping(I16x8 a, I16x8 b)
{
    return (I16x8)((U16x8)a + (U16x8)b);
}

INLINE I16x8 multiply_wrapping(I16x8 a, I16x8 b)
{
    return (I16x8)((U16x8)a * (U16x8)b);
}

INLINE I64x2 add_neighbours_unsigned(I32x4 v)
{
    return ((I64x2)v & UINT32_MAX) + (I64x2)((U64x2)v >> 32);
}

/** The total of each of four vectors. */
INLINE I32x4 totals(I32x4 a, I32x4 b, I32x4 c, I32x4 d)
{
    return add_neighbours32(add_neighbours32(a, b), add_neighbours32(c, d));
}

INLINE I32x4 dot_totals(const Wide dots[4])
{
    return totals(dot_lanes(dots[0]), dot_lanes(dots[1]), dot_lanes(dots[2]), dot_lanes(dots[3]));
}

INLINE uint32_t total(I32x4 v)
{
    U32x4 sum = (U32x4)v;

    sum += SHUFFLE(sum, sum, 2, 3, 0, 1);
    sum += SHUFFLE(sum, sum, 1, 0, 3, 2);
    return sum[0];
}

#endif /* AVCODEC_PENTA_DSP_V128_VECTOR_H */
