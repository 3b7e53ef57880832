/*
 * Penta: kernels that compare blocks: SAD, SSE and SATD
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_COMPARE_H
#define AVCODEC_PENTA_DSP_ENC_COMPARE_H

#include "libavcodec/penta/dsp/pixel.h"

/** Each sets the encoder's part of the table. */
void ff_penta_compare_dsp_init(PentaPixelDSP *dsp);
void ff_penta_compare_dsp_init_avx2(PentaPixelDSP *dsp);
void ff_penta_compare_dsp_init_avx512(PentaPixelDSP *dsp);

/** AVX-512 leaves narrow blocks to this. */
uint32_t ff_penta_satd_avx2(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w,
                            int h, int depth);

#endif /* AVCODEC_PENTA_DSP_ENC_COMPARE_H */
