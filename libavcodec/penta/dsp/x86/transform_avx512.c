/*
 * Penta: AVX-512 transforms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/x86/product_avx512.h"

/** Small products are bound by latency, and AVX2 has less of it. */
static void inverse_by_size(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                            int depth)
{
    if (shape.log2w > 4 || (used_w > 8 && used_h > 8))
        inverse(residual, coefs, shape, used_w, used_h, depth);
    else
        ff_penta_inverse_avx2(residual, coefs, shape, used_w, used_h, depth);
}

av_cold void ff_penta_transform_dsp_init_avx512(PentaTransformDSP *dsp)
{
    dsp->inverse = inverse_by_size;
}
