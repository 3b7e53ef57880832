/*
 * Penta: AVX-512 forward transforms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/forward.h"
#include "libavcodec/penta/dsp/enc/x86/forward.h"
#include "libavcodec/penta/dsp/x86/product_avx512.h"

av_cold void ff_penta_forward_dsp_init_avx512(PentaTransformDSP *transform)
{
    transform->forward = forward;
}
