/*
 * Penta: the terms of the adaptive loop filter in C
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ALF_TERMS_H
#define AVCODEC_PENTA_DSP_ALF_TERMS_H

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/alf.h"

#define STRIDE PENTA_ALF_STRIDE
#define TAPS   PENTA_ALF_TAPS

static av_always_inline int round_shift(int value, int shift)
{
    return (value + (1 << (shift - 1))) >> shift;
}

/** One tap's terms along line y. Taps from nb_pairs on are those of luma. */
static av_always_inline void line_terms(int16_t *restrict terms, const PentaAlfInput *in, int y, int width, int t,
                                        int nb_pairs)
{
    if (t >= nb_pairs) {
        const PentaAlfTap tap = penta_alf_cross_taps[t - nb_pairs];
        const int16_t *centre = in->luma + (y << in->shift_y) * STRIDE, *other = centre + tap.y * STRIDE + tap.x;

        for (int x = 0; x < width; x++)
            terms[x] = in->shift_x ? other[2 * x] - centre[2 * x] : other[x] - centre[x];
        return;
    }

    const PentaAlfTap tap = penta_alf_taps[t];
    const int16_t *at = in->samples + y * STRIDE, high = tap.clipped ? in->clip : INT16_MAX, low = -high;
    const int offset = tap.y * STRIDE + tap.x;

    for (int x = 0; x < width; x++) {
        const int16_t a = at[x + offset] - at[x], b = at[x - offset] - at[x];

        terms[x] = FFMIN(FFMAX(a, low), high) + FFMIN(FFMAX(b, low), high);
    }
}

#endif /* AVCODEC_PENTA_DSP_ALF_TERMS_H */
