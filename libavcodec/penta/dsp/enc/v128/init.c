/*
 * Penta: the encoder's kernels in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/enc/v128/parts.h"

av_cold void ff_penta_enc_dsp_init_v128(PentaDSP *dsp)
{
    ff_penta_alf_stats_init_v128(&dsp->alf);
    ff_penta_compare_init_v128(&dsp->pixel);
    ff_penta_forward_init_v128(&dsp->transform, &dsp->secondary);
    ff_penta_gradient_init_v128(&dsp->gradient);
    ff_penta_levels_init_v128(&dsp->trellis);
    ff_penta_trellis_init_v128(&dsp->trellis);
}
