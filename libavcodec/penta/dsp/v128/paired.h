/*
 * Penta: products for the back ends that multiply interleaved lanes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_PAIRED_H
#define AVCODEC_PENTA_DSP_V128_PAIRED_H

#include "libavcodec/penta/dsp/v128/operations.h"

/** a[2i] * b[2i] + a[2i + 1] * b[2i + 1]. The file that includes this one defines it. */
INLINE I32x4 multiply_neighbours(I16x8 a, I16x8 b);

INLINE I16x8 distance(I16x8 a, I16x8 b)
{
    return abs16(a - b);
}

INLINE I16x8 mean_signed(I16x8 a, I16x8 b)
{
    return mean(a ^ INT16_MIN, b ^ INT16_MIN) ^ INT16_MIN;
}

INLINE I16x8 shift_pack(Wide v, int shift)
{
    return pack((Wide){ shift_down32(v.low, shift), shift_down32(v.high, shift) });
}

INLINE I16x8 round_pack(Wide v, int shift)
{
    const int half = 1 << shift >> 1;

    return shift_pack((Wide){ v.low + half, v.high + half }, shift);
}

INLINE I32x4 add_neighbours32(I32x4 a, I32x4 b)
{
    return SHUFFLE(a, b, 0, 2, 4, 6) + SHUFFLE(a, b, 1, 3, 5, 7);
}

INLINE Pair pair(I16x8 a, I16x8 b)
{
    return (Pair){ SHUFFLE(a, b, 0, 8, 1, 9, 2, 10, 3, 11), SHUFFLE(a, b, 4, 12, 5, 13, 6, 14, 7, 15) };
}

INLINE Wide add_products(Wide sum, Pair a, Pair b)
{
    return (Wide){ sum.low + multiply_neighbours(a.first, b.first),
                   sum.high + multiply_neighbours(a.second, b.second) };
}

INLINE Wide multiply_wide(I16x8 a, I16x8 b)
{
    return add_products((Wide){ { 0 }, { 0 } }, pair(a, (I16x8){ 0 }), pair(b, (I16x8){ 0 }));
}

INLINE Wide add_weighted(Wide sum, Pair values, I16x8 factors, int index)
{
    const I32x4 all = (I32x4)factors;
    const I16x8 two = (I16x8)(index == 0   ? SHUFFLE(all, all, 0, 0, 0, 0)
                              : index == 1 ? SHUFFLE(all, all, 1, 1, 1, 1)
                              : index == 2 ? SHUFFLE(all, all, 2, 2, 2, 2)
                                           : SHUFFLE(all, all, 3, 3, 3, 3));

    return add_products(sum, values, (Pair){ two, two });
}

/* Neighbours in memory are the pairs of the even columns, and one sample later those of the odd ones. */
INLINE Pair pair_along(I16x8 v, I16x8 next)
{
    return (Pair){ v, next };
}

INLINE Wide add_dot(Wide dot, I16x8 a, I16x8 b)
{
    return (Wide){ dot.low + multiply_neighbours(a, b), dot.high };
}

INLINE I32x4 dot_lanes(Wide dot)
{
    return dot.low;
}

#endif /* AVCODEC_PENTA_DSP_V128_PAIRED_H */
