/*
 * Penta: the kernels in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_PARTS_H
#define AVCODEC_PENTA_DSP_V128_PARTS_H

#include "libavcodec/penta/dsp/dsp.h"

/** Each sets its part of a table. */
void ff_penta_adjust_init_v128(PentaAdjustDSP *dsp);
void ff_penta_affine_init_v128(PentaAffineDSP *dsp);
void ff_penta_alf_classify_init_v128(PentaAlfDSP *dsp);
void ff_penta_alf_init_v128(PentaAlfDSP *dsp);
void ff_penta_cross_fit_init_v128(PentaCrossDSP *dsp);
void ff_penta_cross_init_v128(PentaCrossDSP *dsp);
void ff_penta_deblock_init_v128(PentaDeblockDSP *dsp);
void ff_penta_inter_filter_init_v128(PentaInterDSP *dsp);
void ff_penta_inter_flow_init_v128(PentaInterDSP *dsp);
void ff_penta_inter_init_v128(PentaInterDSP *dsp);
void ff_penta_inter_refine_init_v128(PentaInterDSP *dsp);
void ff_penta_intra_init_v128(PentaIntraDSP *dsp);
void ff_penta_pixel_init_v128(PentaPixelDSP *dsp);
void ff_penta_secondary_init_v128(PentaSecondaryDSP *dsp);
void ff_penta_transform_init_v128(PentaTransformDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_V128_PARTS_H */
