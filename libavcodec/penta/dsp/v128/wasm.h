/*
 * Penta: 128-bit vectors in WebAssembly
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_WASM_H
#define AVCODEC_PENTA_DSP_V128_WASM_H

#include <wasm_simd128.h>

#include "libavcodec/penta/dsp/v128/paired.h"

INLINE I16x8 min16(I16x8 a, I16x8 b)
{
    return (I16x8)wasm_i16x8_min((v128_t)a, (v128_t)b);
}

INLINE I16x8 max16(I16x8 a, I16x8 b)
{
    return (I16x8)wasm_i16x8_max((v128_t)a, (v128_t)b);
}

INLINE I16x8 abs16(I16x8 v)
{
    return (I16x8)wasm_i16x8_abs((v128_t)v);
}

INLINE I32x4 min32(I32x4 a, I32x4 b)
{
    return (I32x4)wasm_i32x4_min((v128_t)a, (v128_t)b);
}

INLINE I32x4 max32(I32x4 a, I32x4 b)
{
    return (I32x4)wasm_i32x4_max((v128_t)a, (v128_t)b);
}

INLINE I32x4 abs32(I32x4 v)
{
    return (I32x4)wasm_i32x4_abs((v128_t)v);
}

/** Clang 14 spreads a count over a vector ahead of the loop, and then shifts each lane by itself. This stops it. */
INLINE int kept_scalar(int count)
{
    if (!__builtin_constant_p(count))
        __asm__ volatile("" : "+r"(count));
    return count;
}

INLINE I16x8 shift_down16(I16x8 v, int count)
{
    return v >> kept_scalar(count);
}

INLINE I32x4 shift_down32(I32x4 v, int count)
{
    return v >> kept_scalar(count);
}

INLINE I32x4 to_integers(F32x4 v)
{
    return wasm_i32x4_trunc_sat_f32x4((v128_t)v);
}

INLINE I16x8 add_saturated(I16x8 a, I16x8 b)
{
    return (I16x8)wasm_i16x8_add_sat((v128_t)a, (v128_t)b);
}

INLINE I16x8 mean(I16x8 a, I16x8 b)
{
    return (I16x8)wasm_u16x8_avgr((v128_t)a, (v128_t)b);
}

INLINE I16x8 multiply_q15(I16x8 a, I16x8 b)
{
    return (I16x8)wasm_i16x8_q15mulr_sat((v128_t)a, (v128_t)b);
}

INLINE I16x8 choose(I16x8 mask, I16x8 a, I16x8 b)
{
    return (I16x8)wasm_v128_bitselect((v128_t)a, (v128_t)b, (v128_t)mask);
}

INLINE int any(I16x8 mask)
{
    return wasm_v128_any_true((v128_t)mask);
}

INLINE I16x8 alternate(I16x8 a, I16x8 b)
{
    return (I16x8)wasm_i16x8_shuffle((v128_t)a, (v128_t)b, 0, 9, 2, 11, 4, 13, 6, 15);
}

INLINE I16x8 look_up(I16x8 table, I16x8 indices)
{
    return (I16x8)wasm_i8x16_swizzle((v128_t)table, (v128_t)indices);
}

INLINE I16x8 load4(const void *src)
{
    return (I16x8)wasm_v128_load64_zero(src);
}

INLINE I16x8 load_halves(const void *low, const void *high)
{
    return (I16x8)wasm_v128_load64_lane(high, (v128_t)load4(low), 1);
}

INLINE void store4(void *dst, I16x8 v)
{
    wasm_v128_store64_lane(dst, (v128_t)v, 0);
}

INLINE void store_high4(void *dst, I16x8 v)
{
    wasm_v128_store64_lane(dst, (v128_t)v, 1);
}

INLINE I16x8 load_signed_bytes(const int8_t *src)
{
    return (I16x8)wasm_i16x8_load8x8(src);
}

INLINE Wide widen(I16x8 v)
{
    return (Wide){ wasm_i32x4_extend_low_i16x8((v128_t)v), wasm_i32x4_extend_high_i16x8((v128_t)v) };
}

INLINE I16x8 pack(Wide v)
{
    return (I16x8)wasm_i16x8_narrow_i32x4((v128_t)v.low, (v128_t)v.high);
}

INLINE I16x8 pack_unsigned(Wide v)
{
    return (I16x8)wasm_u16x8_narrow_i32x4((v128_t)v.low, (v128_t)v.high);
}

INLINE U8x16 pack_bytes(I16x8 low, I16x8 high)
{
    return (U8x16)wasm_u8x16_narrow_i16x8((v128_t)low, (v128_t)high);
}

INLINE I32x4 add_neighbours16(I16x8 v)
{
    return (I32x4)wasm_i32x4_extadd_pairwise_i16x8((v128_t)v);
}

INLINE I32x4 multiply_neighbours(I16x8 a, I16x8 b)
{
    return (I32x4)wasm_i32x4_dot_i16x8((v128_t)a, (v128_t)b);
}

INLINE I16x8 in_order(I16x8 v)
{
    /* Browsers have an instruction for each of these, where any other shuffle first builds its pattern. */
    const v128_t odd = wasm_i64x2_shuffle((v128_t)v, (v128_t)v, 1, 1);

    return (I16x8)wasm_i16x8_shuffle((v128_t)v, odd, 0, 8, 1, 9, 2, 10, 3, 11);
}

#endif /* AVCODEC_PENTA_DSP_V128_WASM_H */
