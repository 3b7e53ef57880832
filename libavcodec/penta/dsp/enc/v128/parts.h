/*
 * Penta: the encoder's kernels in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_V128_PARTS_H
#define AVCODEC_PENTA_DSP_ENC_V128_PARTS_H

#include "libavcodec/penta/dsp/enc/dsp.h"

/** Each sets its part of a table. */
void ff_penta_alf_stats_init_v128(PentaAlfDSP *dsp);
void ff_penta_compare_init_v128(PentaPixelDSP *dsp);
void ff_penta_forward_init_v128(PentaTransformDSP *transform, PentaSecondaryDSP *secondary);
void ff_penta_gradient_init_v128(PentaGradientDSP *dsp);
void ff_penta_levels_init_v128(PentaTrellisDSP *dsp);
void ff_penta_trellis_init_v128(PentaTrellisDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_ENC_V128_PARTS_H */
