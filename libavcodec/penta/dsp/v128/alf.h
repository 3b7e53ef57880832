/*
 * Penta: the terms of the adaptive loop filter in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_ALF_H
#define AVCODEC_PENTA_DSP_V128_ALF_H

#include "libavcodec/penta/dsp/alf.h"
#include "libavcodec/penta/dsp/v128/vector.h"

#define STRIDE PENTA_ALF_STRIDE
#define TAPS   PENTA_ALF_TAPS

/** Eight samples, and what their terms have in common. */
typedef struct Centre {
    I16x8 value, doubled, low, high;
} Centre;

INLINE Centre load_centre(const int16_t *at, I16x8 clip)
{
    const I16x8 value = load8(at);

    return (Centre){ value, value + value, value - clip, value + clip };
}

INLINE I16x8 pair_term(const int16_t *at, Centre centre, PentaAlfTap tap)
{
    const int offset = tap.y * STRIDE + tap.x;
    const I16x8 a = load8(at + offset), b = load8(at - offset);

    if (tap.clipped)
        return clamp(a, centre.low, centre.high) + clamp(b, centre.low, centre.high) - centre.doubled;
    return a + b - centre.doubled;
}

/** The luma at eight chroma positions. If subsampled, the first four alternate with the rest; see unmixed(). */
INLINE I16x8 load_colocated(const int16_t *luma, int subsampled)
{
    return subsampled ? alternate(load8(luma), load8(luma + 7)) : load8(luma);
}

INLINE I16x8 unmixed(I16x8 v, int subsampled)
{
    return subsampled ? SHUFFLE(v, v, 0, 2, 4, 6, 1, 3, 5, 7) : v;
}

INLINE I16x8 cross_term(const int16_t *luma, I16x8 centre, PentaAlfTap tap, int subsampled)
{
    return load_colocated(luma + tap.y * STRIDE + tap.x, subsampled) - centre;
}

#endif /* AVCODEC_PENTA_DSP_V128_ALF_H */
