/*
 * Penta: the choice of vector kernels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"
#include "libavutil/cpu.h"

#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/dsp/x86/inter.h"

av_cold void ff_penta_dsp_init_x86(PentaDSP *dsp)
{
    /* As in the rest of FFmpeg, AVX2 implies BMI2; checkasm never sets the flag of the latter. */
    if (!(av_get_cpu_flags() & AV_CPU_FLAG_AVX2))
        return;
    ff_penta_pixel_dsp_init_avx2(&dsp->pixel);
    ff_penta_inter_dsp_init_avx2(&dsp->inter);
    ff_penta_adjust_dsp_init_avx2(&dsp->adjust);
    ff_penta_intra_dsp_init_avx2(&dsp->intra);
    ff_penta_transform_dsp_init_avx2(&dsp->transform);
    ff_penta_secondary_dsp_init_avx2(&dsp->secondary);
    ff_penta_deblock_dsp_init_avx2(&dsp->deblock);
    ff_penta_cross_dsp_init_avx2(&dsp->cross);
    ff_penta_cross_fit_dsp_init_avx2(&dsp->cross);
    ff_penta_affine_dsp_init_avx2(&dsp->affine);
    ff_penta_alf_dsp_init_avx2(&dsp->alf);

    if (!(av_get_cpu_flags() & AV_CPU_FLAG_AVX512ICL))
        return;
    ff_penta_inter_filter_init_avx512(&dsp->inter);
    ff_penta_inter_flow_init_avx512(&dsp->inter);
    ff_penta_transform_dsp_init_avx512(&dsp->transform);
    ff_penta_alf_dsp_init_avx512(&dsp->alf);
}
