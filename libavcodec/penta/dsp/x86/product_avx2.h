/*
 * Penta: the matrix product of the transforms, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_PRODUCT_AVX2_H
#define AVCODEC_PENTA_DSP_X86_PRODUCT_AVX2_H

#include "libavcodec/penta/dsp/x86/transform.h"

static av_always_inline void store_wide(int16_t *dst, Wide v)
{
    store16(dst, v.low);
    store16(dst + 16, v.high);
}

static av_always_inline void multiply(int w, enum Symmetry symmetry, Product p)
{
    multiply_tiles(w, symmetry, p);
}

#endif /* AVCODEC_PENTA_DSP_X86_PRODUCT_AVX2_H */
