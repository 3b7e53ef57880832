/*
 * Penta: kernels that let the encoder solve for motion instead of trying it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/enc/gradient.h"

/** The taps are [1 -6 0 6 -1] / 4, which follow a true derivative further than a plain difference does. */
static inline int16_t derivative(const PentaSample *p, ptrdiff_t step, int depth)
{
    return (int16_t)av_clip_intp2(
        (6 * (p[step] - p[-step]) - (p[2 * step] - p[-2 * step]) + (1 << (depth - 7))) >> (depth - 6), 9);
}

static void measure(PentaGradients *gradients, const PentaSample *src, ptrdiff_t stride, int w, int h, int depth)
{
    memset(gradients, 0, sizeof(*gradients));
    for (int y = 0; y < h; y++, src += stride) {
        for (int x = 0; x < w; x++) {
            const int cell = y / 4 * PENTA_CTU_CELLS + x / 4;
            const int16_t gx = derivative(src + x, 1, depth), gy = derivative(src + x, stride, depth);

            gradients->x[y * PENTA_CTU_SIZE + x] = gx;
            gradients->y[y * PENTA_CTU_SIZE + x] = gy;
            gradients->xx[cell] += gx * gx;
            gradients->xy[cell] += gx * gy;
            gradients->yy[cell] += gy * gy;
        }
    }
}

static void correlate_area(int64_t sums[3], const PentaErrorBlock *block, int x0, int y0, int w, int h)
{
    sums[0] = sums[1] = sums[2] = 0;
    for (int y = y0; y < y0 + h; y++) {
        int with_x = 0, with_y = 0, squares = 0;

        for (int x = x0; x < x0 + w; x++) {
            const int error = (block->target[y * block->stride + x] - block->pred[y * block->w + x]) >> block->shift;
            with_x += error * block->gx[y * PENTA_CTU_SIZE + x];
            with_y += error * block->gy[y * PENTA_CTU_SIZE + x];
            squares += error * error;
        }
        sums[0] += with_x;
        sums[1] += with_y;
        sums[2] += squares;
    }
}

static void correlate(int64_t sums[3], const PentaErrorBlock *block)
{
    correlate_area(sums, block, 0, 0, block->w, block->h);
}

static void correlate_cells(int32_t sums[2][16], const PentaErrorBlock *block)
{
    const int w = block->w / 4, h = block->h / 4;

    for (int cell = 0; cell < 16; cell++) {
        int64_t cell_sums[3];

        correlate_area(cell_sums, block, cell % 4 * w, cell / 4 * h, w, h);
        sums[0][cell] = (int32_t)cell_sums[0];
        sums[1][cell] = (int32_t)cell_sums[1];
    }
}

av_cold void ff_penta_gradient_dsp_init(PentaGradientDSP *dsp)
{
    *dsp = (PentaGradientDSP){ .measure = measure, .correlate = correlate, .correlate_cells = correlate_cells };
}
