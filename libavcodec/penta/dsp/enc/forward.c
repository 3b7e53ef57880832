/*
 * Penta: forward transforms, and the choice among them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/enc/forward.h"
#include "libavcodec/penta/dsp/transform_rows.h"

static void forward(int16_t *coefs, const int16_t *residual, PentaTransformShape shape, int depth)
{
    const int w = 1 << shape.log2w, h = 1 << shape.log2h;
    const int coef_w = FFMIN(w, PENTA_MAX_COEF_SIZE), coef_h = FFMIN(h, PENTA_MAX_COEF_SIZE);
    const int16_t *basis_x = ff_penta_basis(shape.basis_x, shape.log2w);
    const int16_t *basis_y = ff_penta_basis(shape.basis_y, shape.log2h);

    for (int v = 0; v < coef_h; v++, basis_y += h, coefs += coef_w) {
        int16_t row[PENTA_MAX_TX_SIZE];
        int sums[PENTA_MAX_COEF_SIZE];

        penta_combine_rows(row, residual, w, h, basis_y, 1, penta_forward_shift_y(shape.log2h, depth));
        for (int u = 0; u < coef_w; u++) {
            int sum = 0;
            for (int x = 0; x < w; x++)
                sum += row[x] * basis_x[u * w + x];
            sums[u] = sum;
        }
        penta_store_row(coefs, sums, coef_w, penta_forward_shift_x(shape.log2w));
    }
}

static void rotate(int16_t *dst, const int16_t *src, const int8_t *matrix, int size)
{
    for (int k = 0; k < size; k++, matrix += size) {
        int sum = 0;

        for (int i = 0; i < size; i++)
            sum += matrix[i] * src[i];
        dst[k] = penta_secondary_round(sum);
    }
}

static uint32_t sparsity(const int16_t *coefs, const uint32_t *weights, int count, float scale)
{
    uint32_t sum = 0;

    for (int i = 0; i < count; i++) {
        const float value = (float)(coefs[i] * coefs[i]) * scale * av_int2float(weights[i]) + 1;

        sum += ((av_float2int(value) - av_float2int(1)) >> 15) * (weights[i] & 0xffff);
    }
    return sum;
}

av_cold void ff_penta_forward_dsp_init(PentaTransformDSP *transform, PentaSecondaryDSP *secondary)
{
    transform->forward = forward;
    secondary->forward = rotate;
    secondary->sparsity = sparsity;
}
