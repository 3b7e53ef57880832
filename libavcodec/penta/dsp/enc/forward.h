/*
 * Penta: forward transforms, and the choice among them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_FORWARD_H
#define AVCODEC_PENTA_DSP_ENC_FORWARD_H

#include "libavcodec/penta/dsp/secondary.h"
#include "libavcodec/penta/dsp/transform.h"

/** Each sets the encoder's part of tables that the same instruction set has filled. */
void ff_penta_forward_dsp_init(PentaTransformDSP *transform, PentaSecondaryDSP *secondary);
void ff_penta_forward_dsp_init_avx2(PentaTransformDSP *transform, PentaSecondaryDSP *secondary);
void ff_penta_forward_dsp_init_avx512(PentaTransformDSP *transform);

#endif /* AVCODEC_PENTA_DSP_ENC_FORWARD_H */
