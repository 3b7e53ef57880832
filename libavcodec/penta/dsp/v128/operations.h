/*
 * Penta: the operations that a back end for 128-bit vectors supplies
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_OPERATIONS_H
#define AVCODEC_PENTA_DSP_V128_OPERATIONS_H

#include <stdint.h>

#include "libavutil/attributes.h"

/*
 * These are the compiler's own vectors, so C's operators work lane by lane, a cast keeps the bits, and a comparison
 * gives a mask of -1. As in C, only unsigned lanes may wrap. Below is what has no operator.
 */
typedef uint8_t U8x16 __attribute__((vector_size(16)));
typedef int16_t I16x8 __attribute__((vector_size(16)));
typedef uint16_t U16x8 __attribute__((vector_size(16)));
typedef int32_t I32x4 __attribute__((vector_size(16)));
typedef uint32_t U32x4 __attribute__((vector_size(16)));
typedef int64_t I64x2 __attribute__((vector_size(16)));
typedef uint64_t U64x2 __attribute__((vector_size(16)));
typedef float F32x4 __attribute__((vector_size(16)));

#define INLINE static av_always_inline

/** SHUFFLE() picks lanes by number, where those of b follow those of a. UNROLL precedes a loop of constant length. */
#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#define KEEP_ROLLED        _Pragma("clang loop unroll(disable)")
#if __has_feature(address_sanitizer)
#define UNROLL KEEP_ROLLED /* with a check on every access, one unrolled kernel takes minutes to compile */
#else
#define UNROLL _Pragma("clang loop unroll(full)")
#endif
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (__typeof__(a)){ __VA_ARGS__ })
#define UNROLL             _Pragma("GCC unroll 32")
#define KEEP_ROLLED        _Pragma("GCC unroll 1")
#endif

/** Eight values of 32 bits. */
typedef struct Wide {
    I32x4 low, high;
} Wide;

/** Two vectors, in whatever arrangement the back end multiplies fastest. */
typedef struct Pair {
    I16x8 first, second;
} Pair;

INLINE I16x8 min16(I16x8 a, I16x8 b);
INLINE I16x8 max16(I16x8 a, I16x8 b);
INLINE I16x8 abs16(I16x8 v);
INLINE I32x4 min32(I32x4 a, I32x4 b);
INLINE I32x4 max32(I32x4 a, I32x4 b);
INLINE I32x4 abs32(I32x4 v);

/** v >> count, for a count that is no constant. */
INLINE I16x8 shift_down16(I16x8 v, int count);
INLINE I32x4 shift_down32(I32x4 v, int count);
/** Round towards zero. The result must fit. */
INLINE I32x4 to_integers(F32x4 v);

/** |a - b|, where that fits 15 bits. */
INLINE I16x8 distance(I16x8 a, I16x8 b);
INLINE I16x8 add_saturated(I16x8 a, I16x8 b);
/** (a + b + 1) >> 1, of values that are not negative and of any. */
INLINE I16x8 mean(I16x8 a, I16x8 b);
INLINE I16x8 mean_signed(I16x8 a, I16x8 b);
/** (a * b + (1 << 14)) >> 15. One of the two must be above -32768. */
INLINE I16x8 multiply_q15(I16x8 a, I16x8 b);

/** Lanes of a where the mask is -1, and of b where it is 0. */
INLINE I16x8 choose(I16x8 mask, I16x8 a, I16x8 b);
INLINE int any(I16x8 mask);
/** The even lanes of a and the odd lanes of b. */
INLINE I16x8 alternate(I16x8 a, I16x8 b);
/** Each byte of indices, 0 to 15, picks a byte of the table; 255 gives zero. */
INLINE I16x8 look_up(I16x8 table, I16x8 indices);

/** Four values, at any alignment, and zeros after them. */
INLINE I16x8 load4(const void *src);
INLINE I16x8 load_halves(const void *low, const void *high);
INLINE void store4(void *dst, I16x8 v);
INLINE void store_high4(void *dst, I16x8 v);
INLINE I16x8 load_signed_bytes(const int8_t *src);

INLINE Wide widen(I16x8 v);
/** These three saturate: to int16_t, uint16_t and uint8_t. */
INLINE I16x8 pack(Wide v);
INLINE I16x8 pack_unsigned(Wide v);
INLINE U8x16 pack_bytes(I16x8 low, I16x8 high);
/** Shift down, without rounding and with, and pack(). */
INLINE I16x8 shift_pack(Wide v, int shift);
INLINE I16x8 round_pack(Wide v, int shift);

/** Add each even lane to the next: of v, and of a and then b. */
INLINE I32x4 add_neighbours16(I16x8 v);
INLINE I32x4 add_neighbours32(I32x4 a, I32x4 b);

/*
 * Products of 32 bits. SSE and WebAssembly multiply interleaved lanes and add each two; NEON multiplies and accumulates
 * lanes as they lie. A kernel says which two vectors belong together, and leaves the arrangement to the back end.
 */

INLINE Wide multiply_wide(I16x8 a, I16x8 b);

INLINE Pair pair(I16x8 a, I16x8 b);
/** sum + the first vectors' product + the second vectors' product. */
INLINE Wide add_products(Wide sum, Pair a, Pair b);
/** sum + the first vector * factors[2 * index] + the second * factors[2 * index + 1]. index must be a constant. */
INLINE Wide add_weighted(Wide sum, Pair values, I16x8 factors, int index);

/**
 * A free pair for filters along a row: next is the row of v one sample later, and is loaded as v is. The lanes of a
 * sum of these may be out of order, which in_order() mends once they are packed.
 */
INLINE Pair pair_along(I16x8 v, I16x8 next);
INLINE I16x8 in_order(I16x8 v);

/** A running dot product, which starts at zero. Lane i of dot_lanes() has what lanes 2i and 2i + 1 gave. */
INLINE Wide add_dot(Wide dot, I16x8 a, I16x8 b);
INLINE I32x4 dot_lanes(Wide dot);

#endif /* AVCODEC_PENTA_DSP_V128_OPERATIONS_H */
