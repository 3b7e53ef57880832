/*
 * Penta: the kernels that only the encoder uses
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_DSP_H
#define AVCODEC_PENTA_DSP_ENC_DSP_H

#include "libavcodec/penta/dsp/dsp.h"

/** As ff_penta_dsp_init(), and set the encoder's kernels too. A build without the encoder has none of this folder. */
void ff_penta_enc_dsp_init(PentaDSP *dsp);

void ff_penta_enc_dsp_init_v128(PentaDSP *dsp);
void ff_penta_enc_dsp_init_x86(PentaDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_ENC_DSP_H */
