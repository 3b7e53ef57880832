/*
 * Penta: the choice of the encoder's vector kernels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"
#include "libavutil/cpu.h"

#include "libavcodec/penta/dsp/enc/alf_stats.h"
#include "libavcodec/penta/dsp/enc/compare.h"
#include "libavcodec/penta/dsp/enc/dsp.h"
#include "libavcodec/penta/dsp/enc/forward.h"

av_cold void ff_penta_enc_dsp_init_x86(PentaDSP *dsp)
{
    if (!(av_get_cpu_flags() & AV_CPU_FLAG_AVX2))
        return;
    ff_penta_compare_dsp_init_avx2(&dsp->pixel);
    ff_penta_forward_dsp_init_avx2(&dsp->transform, &dsp->secondary);
    ff_penta_alf_stats_dsp_init_avx2(&dsp->alf);
    ff_penta_gradient_dsp_init_avx2(&dsp->gradient);
    ff_penta_trellis_dsp_init_avx2(&dsp->trellis);
    if (!(av_get_cpu_flags() & AV_CPU_FLAG_AVX512ICL))
        return;
    ff_penta_compare_dsp_init_avx512(&dsp->pixel);
    ff_penta_forward_dsp_init_avx512(&dsp->transform);
    ff_penta_alf_stats_dsp_init_avx512(&dsp->alf);
    ff_penta_trellis_dsp_init_avx512(&dsp->trellis);
}
