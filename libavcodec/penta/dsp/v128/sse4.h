/*
 * Penta: 128-bit vectors in SSE4.1
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_SSE4_H
#define AVCODEC_PENTA_DSP_V128_SSE4_H

#include <smmintrin.h>

#include "libavcodec/penta/dsp/v128/paired.h"

INLINE I16x8 min16(I16x8 a, I16x8 b)
{
    return (I16x8)_mm_min_epi16((__m128i)a, (__m128i)b);
}

INLINE I16x8 max16(I16x8 a, I16x8 b)
{
    return (I16x8)_mm_max_epi16((__m128i)a, (__m128i)b);
}

INLINE I16x8 abs16(I16x8 v)
{
    return (I16x8)_mm_abs_epi16((__m128i)v);
}

INLINE I32x4 min32(I32x4 a, I32x4 b)
{
    return (I32x4)_mm_min_epi32((__m128i)a, (__m128i)b);
}

INLINE I32x4 max32(I32x4 a, I32x4 b)
{
    return (I32x4)_mm_max_epi32((__m128i)a, (__m128i)b);
}

INLINE I32x4 abs32(I32x4 v)
{
    return (I32x4)_mm_abs_epi32((__m128i)v);
}

INLINE I16x8 shift_down16(I16x8 v, int count)
{
    return v >> count;
}

INLINE I32x4 shift_down32(I32x4 v, int count)
{
    return v >> count;
}

INLINE I32x4 to_integers(F32x4 v)
{
    return (I32x4)_mm_cvttps_epi32(v);
}

INLINE I16x8 add_saturated(I16x8 a, I16x8 b)
{
    return (I16x8)_mm_adds_epi16((__m128i)a, (__m128i)b);
}

INLINE I16x8 mean(I16x8 a, I16x8 b)
{
    return (I16x8)_mm_avg_epu16((__m128i)a, (__m128i)b);
}

INLINE I16x8 multiply_q15(I16x8 a, I16x8 b)
{
    return (I16x8)_mm_mulhrs_epi16((__m128i)a, (__m128i)b);
}

INLINE I16x8 choose(I16x8 mask, I16x8 a, I16x8 b)
{
    return (I16x8)_mm_blendv_epi8((__m128i)b, (__m128i)a, (__m128i)mask);
}

INLINE int any(I16x8 mask)
{
    return _mm_movemask_epi8((__m128i)mask);
}

INLINE I16x8 alternate(I16x8 a, I16x8 b)
{
    return (I16x8)_mm_blend_epi16((__m128i)a, (__m128i)b, 0xAA);
}

INLINE I16x8 look_up(I16x8 table, I16x8 indices)
{
    return (I16x8)_mm_shuffle_epi8((__m128i)table, (__m128i)indices);
}

INLINE I16x8 load4(const void *src)
{
    return (I16x8)_mm_loadl_epi64(src);
}

INLINE I16x8 load_halves(const void *low, const void *high)
{
    return (I16x8)_mm_loadh_pi((__m128)load4(low), high);
}

INLINE void store4(void *dst, I16x8 v)
{
    _mm_storel_epi64(dst, (__m128i)v);
}

INLINE void store_high4(void *dst, I16x8 v)
{
    _mm_storeh_pi(dst, (__m128)v);
}

INLINE I16x8 load_signed_bytes(const int8_t *src)
{
    return (I16x8)_mm_cvtepi8_epi16(_mm_loadl_epi64((const __m128i *)src));
}

INLINE Wide widen(I16x8 v)
{
    return (Wide){ (I32x4)_mm_cvtepi16_epi32((__m128i)v), (I32x4)_mm_unpackhi_epi16((__m128i)v, (__m128i)v) >> 16 };
}

INLINE I16x8 pack(Wide v)
{
    return (I16x8)_mm_packs_epi32((__m128i)v.low, (__m128i)v.high);
}

INLINE I16x8 pack_unsigned(Wide v)
{
    return (I16x8)_mm_packus_epi32((__m128i)v.low, (__m128i)v.high);
}

INLINE U8x16 pack_bytes(I16x8 low, I16x8 high)
{
    return (U8x16)_mm_packus_epi16((__m128i)low, (__m128i)high);
}

INLINE I32x4 add_neighbours16(I16x8 v)
{
    return (I32x4)_mm_madd_epi16((__m128i)v, _mm_set1_epi16(1));
}

INLINE I32x4 multiply_neighbours(I16x8 a, I16x8 b)
{
    return (I32x4)_mm_madd_epi16((__m128i)a, (__m128i)b);
}

INLINE I16x8 in_order(I16x8 v)
{
    return SHUFFLE(v, v, 0, 4, 1, 5, 2, 6, 3, 7);
}

#endif /* AVCODEC_PENTA_DSP_V128_SSE4_H */
