/*
 * Penta: the kernels that only the encoder uses
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config.h"

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/enc/alf_stats.h"
#include "libavcodec/penta/dsp/enc/compare.h"
#include "libavcodec/penta/dsp/enc/dsp.h"
#include "libavcodec/penta/dsp/enc/forward.h"
#include "libavcodec/penta/dsp/v128/cpu.h"

av_cold void ff_penta_enc_dsp_init(PentaDSP *dsp)
{
    ff_penta_dsp_init(dsp);
    ff_penta_compare_dsp_init(&dsp->pixel);
    ff_penta_forward_dsp_init(&dsp->transform, &dsp->secondary);
    ff_penta_alf_stats_dsp_init(&dsp->alf);
    ff_penta_gradient_dsp_init(&dsp->gradient);
    ff_penta_trellis_dsp_init(&dsp->trellis);
#if PENTA_HAVE_V128
    if (penta_can_run_v128())
        ff_penta_enc_dsp_init_v128(dsp);
#endif
#if ARCH_X86_64
    ff_penta_enc_dsp_init_x86(dsp);
#endif
}
