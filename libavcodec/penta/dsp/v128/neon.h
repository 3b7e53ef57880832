/*
 * Penta: 128-bit vectors in NEON
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_NEON_H
#define AVCODEC_PENTA_DSP_V128_NEON_H

#include <arm_neon.h>

#include "libavcodec/penta/dsp/v128/operations.h"

INLINE I16x8 min16(I16x8 a, I16x8 b)
{
    return vminq_s16(a, b);
}

INLINE I16x8 max16(I16x8 a, I16x8 b)
{
    return vmaxq_s16(a, b);
}

INLINE I16x8 abs16(I16x8 v)
{
    return vabsq_s16(v);
}

INLINE I32x4 min32(I32x4 a, I32x4 b)
{
    return vminq_s32(a, b);
}

INLINE I32x4 max32(I32x4 a, I32x4 b)
{
    return vmaxq_s32(a, b);
}

INLINE I32x4 abs32(I32x4 v)
{
    return vabsq_s32(v);
}

INLINE I16x8 shift_down16(I16x8 v, int count)
{
    return vshlq_s16(v, vdupq_n_s16(-count));
}

INLINE I32x4 shift_down32(I32x4 v, int count)
{
    return vshlq_s32(v, vdupq_n_s32(-count));
}

INLINE I32x4 to_integers(F32x4 v)
{
    return vcvtq_s32_f32(v);
}

INLINE I16x8 distance(I16x8 a, I16x8 b)
{
    return vabdq_s16(a, b);
}

INLINE I16x8 add_saturated(I16x8 a, I16x8 b)
{
    return vqaddq_s16(a, b);
}

INLINE I16x8 mean(I16x8 a, I16x8 b)
{
    return vrhaddq_s16(a, b);
}

INLINE I16x8 mean_signed(I16x8 a, I16x8 b)
{
    return vrhaddq_s16(a, b);
}

INLINE I16x8 multiply_q15(I16x8 a, I16x8 b)
{
    return vqrdmulhq_s16(a, b);
}

INLINE I16x8 choose(I16x8 mask, I16x8 a, I16x8 b)
{
    return vbslq_s16((uint16x8_t)mask, a, b);
}

INLINE int any(I16x8 mask)
{
    return vget_lane_u64((uint64x1_t)vmovn_s16(mask), 0) != 0;
}

INLINE I16x8 alternate(I16x8 a, I16x8 b)
{
    return choose((I16x8){ -1, 0, -1, 0, -1, 0, -1, 0 }, a, b);
}

INLINE I16x8 look_up(I16x8 table, I16x8 indices)
{
    return (I16x8)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)indices);
}

INLINE I16x8 load4(const void *src)
{
    return vcombine_s16(vld1_s16(src), vdup_n_s16(0));
}

INLINE I16x8 load_halves(const void *low, const void *high)
{
    return vcombine_s16(vld1_s16(low), vld1_s16(high));
}

INLINE void store4(void *dst, I16x8 v)
{
    vst1_s16(dst, vget_low_s16(v));
}

INLINE void store_high4(void *dst, I16x8 v)
{
    vst1_s16(dst, vget_high_s16(v));
}

INLINE I16x8 load_signed_bytes(const int8_t *src)
{
    return vmovl_s8(vld1_s8(src));
}

INLINE Wide widen(I16x8 v)
{
    return (Wide){ vmovl_s16(vget_low_s16(v)), vmovl_high_s16(v) };
}

INLINE I16x8 pack(Wide v)
{
    return vqmovn_high_s32(vqmovn_s32(v.low), v.high);
}

INLINE I16x8 pack_unsigned(Wide v)
{
    return (I16x8)vqmovun_high_s32(vqmovun_s32(v.low), v.high);
}

INLINE U8x16 pack_bytes(I16x8 low, I16x8 high)
{
    return vqmovun_high_s16(vqmovun_s16(low), high);
}

/* A narrowing shift takes its count as a literal, so the counts that the kernels have are spelt out. */
#define RETURN_IF_SHIFT(count, operation, v, shift)        \
    if (__builtin_constant_p(shift) && (shift) == (count)) \
    return operation##_high_n_s32(operation##_n_s32((v).low, count), (v).high, count)

INLINE I16x8 shift_pack(Wide v, int shift)
{
    RETURN_IF_SHIFT(4, vqshrn, v, shift);
    RETURN_IF_SHIFT(6, vqshrn, v, shift);
    RETURN_IF_SHIFT(12, vqshrn, v, shift);
    return pack((Wide){ shift_down32(v.low, shift), shift_down32(v.high, shift) });
}

INLINE I16x8 round_pack(Wide v, int shift)
{
    RETURN_IF_SHIFT(1, vqrshrn, v, shift);
    RETURN_IF_SHIFT(4, vqrshrn, v, shift);
    RETURN_IF_SHIFT(5, vqrshrn, v, shift);
    RETURN_IF_SHIFT(6, vqrshrn, v, shift);
    RETURN_IF_SHIFT(9, vqrshrn, v, shift);
    return pack((Wide){ vrshlq_s32(v.low, vdupq_n_s32(-shift)), vrshlq_s32(v.high, vdupq_n_s32(-shift)) });
}

INLINE I32x4 add_neighbours16(I16x8 v)
{
    return vpaddlq_s16(v);
}

INLINE I32x4 add_neighbours32(I32x4 a, I32x4 b)
{
    return vpaddq_s32(a, b);
}

INLINE Wide multiply_wide(I16x8 a, I16x8 b)
{
    return (Wide){ vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b) };
}

INLINE Pair pair(I16x8 a, I16x8 b)
{
    return (Pair){ a, b };
}

INLINE Wide add_dot(Wide dot, I16x8 a, I16x8 b)
{
    return (Wide){ vmlal_s16(dot.low, vget_low_s16(a), vget_low_s16(b)), vmlal_high_s16(dot.high, a, b) };
}

INLINE I32x4 dot_lanes(Wide dot)
{
    return vpaddq_s32(dot.low, dot.high);
}

INLINE Wide add_products(Wide sum, Pair a, Pair b)
{
    return add_dot(add_dot(sum, a.first, b.first), a.second, b.second);
}

#define ADD_TIMES_LANE(sum, v, factors, lane)                            \
    ((Wide){ vmlal_laneq_s16((sum).low, vget_low_s16(v), factors, lane), \
             vmlal_high_laneq_s16((sum).high, v, factors, lane) })

INLINE Wide add_weighted(Wide sum, Pair values, I16x8 factors, int index)
{
    switch (index) {
    case 0:
        sum = ADD_TIMES_LANE(sum, values.first, factors, 0);
        return ADD_TIMES_LANE(sum, values.second, factors, 1);
    case 1:
        sum = ADD_TIMES_LANE(sum, values.first, factors, 2);
        return ADD_TIMES_LANE(sum, values.second, factors, 3);
    case 2:
        sum = ADD_TIMES_LANE(sum, values.first, factors, 4);
        return ADD_TIMES_LANE(sum, values.second, factors, 5);
    default:
        sum = ADD_TIMES_LANE(sum, values.first, factors, 6);
        return ADD_TIMES_LANE(sum, values.second, factors, 7);
    }
}

INLINE Pair pair_along(I16x8 v, I16x8 next)
{
    return (Pair){ v, next };
}

INLINE I16x8 in_order(I16x8 v)
{
    return v;
}

#endif /* AVCODEC_PENTA_DSP_V128_NEON_H */
