/*
 * Penta: the parts of inter prediction in AVX2 and AVX-512
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_INTER_H
#define AVCODEC_PENTA_DSP_X86_INTER_H

#include "libavcodec/penta/dsp/inter.h"

/** What optical flow sums: products of the gradients in x and y and of the error. */
enum Product {
    XX,
    YY,
    XY,
    XE,
    YE,
    NB_PRODUCTS
};

/** Each sets its part of the table. */
void ff_penta_inter_filter_init_avx2(PentaInterDSP *dsp);
void ff_penta_inter_refine_init_avx2(PentaInterDSP *dsp);
void ff_penta_inter_flow_init_avx2(PentaInterDSP *dsp);

void ff_penta_inter_filter_init_avx512(PentaInterDSP *dsp);
void ff_penta_inter_flow_init_avx512(PentaInterDSP *dsp);

/** AVX-512 leaves the narrowest blocks to these. */
extern PentaInterpolateFn *const ff_penta_interpolate_avx2[PENTA_NB_TAP_COUNTS][2][2];
void ff_penta_optical_flow_avx2(int16_t *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h);

#endif /* AVCODEC_PENTA_DSP_X86_INTER_H */
