/*
 * Penta: the kernels in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/v128/parts.h"

av_cold void ff_penta_dsp_init_v128(PentaDSP *dsp)
{
    ff_penta_adjust_init_v128(&dsp->adjust);
    ff_penta_affine_init_v128(&dsp->affine);
    ff_penta_alf_classify_init_v128(&dsp->alf);
    ff_penta_alf_init_v128(&dsp->alf);
    ff_penta_cross_fit_init_v128(&dsp->cross);
    ff_penta_cross_init_v128(&dsp->cross);
    ff_penta_deblock_init_v128(&dsp->deblock);
    ff_penta_inter_filter_init_v128(&dsp->inter);
    ff_penta_inter_flow_init_v128(&dsp->inter);
    ff_penta_inter_init_v128(&dsp->inter);
    ff_penta_inter_refine_init_v128(&dsp->inter);
    ff_penta_intra_init_v128(&dsp->intra);
    ff_penta_pixel_init_v128(&dsp->pixel);
    ff_penta_secondary_init_v128(&dsp->secondary);
    ff_penta_transform_init_v128(&dsp->transform);
}
