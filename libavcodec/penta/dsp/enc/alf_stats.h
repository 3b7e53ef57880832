/*
 * Penta: the statistics from which adaptive loop filters are designed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_ALF_STATS_H
#define AVCODEC_PENTA_DSP_ENC_ALF_STATS_H

#include "libavcodec/penta/dsp/alf.h"

/** Each sets the encoder's part of the table. */
void ff_penta_alf_stats_dsp_init(PentaAlfDSP *dsp);
void ff_penta_alf_stats_dsp_init_avx2(PentaAlfDSP *dsp);
void ff_penta_alf_stats_dsp_init_avx512(PentaAlfDSP *dsp);

#endif /* AVCODEC_PENTA_DSP_ENC_ALF_STATS_H */
