/*
 * Penta: kernels of cross-component prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/cross.h"

static void keep_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                         int has_left)
{
    const ptrdiff_t below = shift_y * stride;

    for (int y = 0; y < h; y++, dst += w, src += stride + below)
        for (int x = 0; x < w; x++)
            dst[x] = penta_two_taps(src + x, below);
}

static void halve_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                          int has_left)
{
    const ptrdiff_t below = shift_y * stride;

    for (int y = 0; y < h; y++, dst += w, src += stride + below) {
        dst[0] = penta_six_taps(src, has_left ? -1 : 0, below);
        for (ptrdiff_t x = 1; x < w; x++)
            dst[x] = penta_six_taps(src + 2 * x, -1, below);
    }
}

static void apply(PentaSample *dst, const PentaSample *src, int count, const PentaCrossModel *model, int depth)
{
    const int max = (1 << depth) - 1;

    for (int i = 0; i < count; i++)
        dst[i] = av_clip((model->slope_q12 * src[i] + model->offset_q12) >> PENTA_CROSS_SHIFT, 0, max);
}

static void low_pass(PentaSample *block, int w, int h)
{
    PentaSample above[PENTA_MAX_TX_SIZE];
    int columns[PENTA_MAX_TX_SIZE + 2];

    memcpy(above, block, w * sizeof(*block));
    for (int y = 0; y < h; y++, block += w) {
        const PentaSample *below = y + 1 < h ? block + w : block;

        for (int x = 0; x < w; x++) {
            columns[x + 1] = above[x] + 2 * block[x] + below[x];
            above[x] = block[x];
        }
        columns[0] = columns[1];
        columns[w + 1] = columns[w];
        for (int x = 0; x < w; x++)
            block[x] = (columns[x] + 2 * columns[x + 1] + columns[x + 2] + 8) >> 4;
    }
}

av_cold void ff_penta_cross_dsp_init(PentaCrossDSP *dsp)
{
    *dsp = (PentaCrossDSP){
        .down_filter = { keep_columns, halve_columns },
        .apply = apply,
        .low_pass = low_pass,
    };
}
