/*
 * Penta: the kernels that both ends use
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config.h"

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/dsp/v128/cpu.h"

av_cold void ff_penta_dsp_init(PentaDSP *dsp)
{
    ff_penta_pixel_dsp_init(&dsp->pixel);
    ff_penta_inter_dsp_init(&dsp->inter);
    ff_penta_intra_dsp_init(&dsp->intra);
    ff_penta_cross_dsp_init(&dsp->cross);
    ff_penta_transform_dsp_init(&dsp->transform);
    ff_penta_secondary_dsp_init(&dsp->secondary);
    ff_penta_deblock_dsp_init(&dsp->deblock);
    ff_penta_alf_dsp_init(&dsp->alf);
    ff_penta_affine_dsp_init(&dsp->affine);
    ff_penta_adjust_dsp_init(&dsp->adjust);
#if PENTA_HAVE_V128
    if (penta_can_run_v128())
        ff_penta_dsp_init_v128(dsp);
#endif
#if ARCH_X86_64
    ff_penta_dsp_init_x86(dsp);
#endif
}
