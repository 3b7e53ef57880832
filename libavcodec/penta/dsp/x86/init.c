/*
 * Penta: the choice of vector kernels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"
#include "libavutil/cpu.h"

#include "libavcodec/penta/dsp/dsp.h"

av_cold void ff_penta_dsp_init_x86(PentaDSP *dsp)
{
    const int needed = AV_CPU_FLAG_AVX2 | AV_CPU_FLAG_BMI2;

    if ((av_get_cpu_flags() & needed) != needed)
        return;
    ff_penta_cross_dsp_init_avx2(&dsp->cross);
    ff_penta_alf_dsp_init_avx2(&dsp->alf);
}
