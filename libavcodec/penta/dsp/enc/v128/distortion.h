/*
 * Penta: what a level changes in distortion, in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_V128_DISTORTION_H
#define AVCODEC_PENTA_DSP_ENC_V128_DISTORTION_H

#include "libavcodec/penta/dsp/enc/trellis.h"
#include "libavcodec/penta/dsp/v128/vector.h"

/** The square of a value that fits 16 bits, less six bits. */
INLINE I32x4 square(I32x4 v)
{
    const I16x8 magnitude = (I16x8)abs32(v);

    return dot_lanes(add_dot(WIDE_ZERO, magnitude, magnitude)) >> 6;
}

/** As penta_distortion_change(). */
INLINE I32x4 distortion_change(I32x4 steps_q8, I32x4 steps, int weight)
{
    const I32x4 whole = square(min32(steps_q8, splat32(PENTA_DECISIVE_STEPS_Q8)));

    return (square(steps_q8 - (steps << 8)) - whole) * weight >> 10;
}

#endif /* AVCODEC_PENTA_DSP_ENC_V128_DISTORTION_H */
