/*
 * Penta: the kernels that both ends use
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_DSP_H
#define AVCODEC_PENTA_DSP_DSP_H

#include "libavcodec/penta/dsp/adjust.h"
#include "libavcodec/penta/dsp/affine.h"
#include "libavcodec/penta/dsp/alf.h"
#include "libavcodec/penta/dsp/cross.h"
#include "libavcodec/penta/dsp/deblock.h"
#include "libavcodec/penta/dsp/enc/gradient.h"
#include "libavcodec/penta/dsp/enc/trellis.h"
#include "libavcodec/penta/dsp/inter.h"
#include "libavcodec/penta/dsp/intra.h"
#include "libavcodec/penta/dsp/pixel.h"
#include "libavcodec/penta/dsp/secondary.h"
#include "libavcodec/penta/dsp/transform.h"

typedef struct PentaDSP {
    PentaPixelDSP pixel;
    PentaInterDSP inter;
    PentaIntraDSP intra;
    PentaCrossDSP cross;
    PentaTransformDSP transform;
    PentaSecondaryDSP secondary;
    PentaDeblockDSP deblock;
    PentaAffineDSP affine;
    PentaAdjustDSP adjust;
    PentaAlfDSP alf;
    PentaGradientDSP gradient; ///< the encoder's
    PentaTrellisDSP trellis;   ///< the encoder's
} PentaDSP;

/** Set the kernels that decoding needs: those in C, then the best that FFmpeg's CPU flags allow. */
void ff_penta_dsp_init(PentaDSP *dsp);

void ff_penta_dsp_init_v128(PentaDSP *dsp);
void ff_penta_dsp_init_x86(PentaDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_DSP_H */
