/*
 * Penta: solving for motion in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/** The squared errors of so many samples fit 31 bits. */
#define BAND_AREA 1024

/** The taps fit 16 bits at any depth, and give at most 448, so nothing needs clipping. */
INLINE I16x8 derivative(const PentaSample *p, ptrdiff_t step, I16x8 factor)
{
    return multiply_q15(6 * (load8(p + step) - load8(p - step)) - (load8(p + 2 * step) - load8(p - 2 * step)), factor);
}

/** Two cells side by side. */
INLINE void measure_cells(PentaGradients *gradients, const PentaSample *src, ptrdiff_t stride, int x, int y,
                          I16x8 factor)
{
    const int cell = y / 4 * PENTA_CTU_CELLS + x / 4;
    Wide xx = WIDE_ZERO, xy = WIDE_ZERO, yy = WIDE_ZERO;

    UNROLL
    for (int row = 0; row < 4; row++) {
        const PentaSample *at = src + (y + row) * stride + x;
        const I16x8 gx = derivative(at, 1, factor), gy = derivative(at, stride, factor);

        store8(gradients->x + (y + row) * PENTA_CTU_SIZE + x, gx);
        store8(gradients->y + (y + row) * PENTA_CTU_SIZE + x, gy);
        xx = add_dot(xx, gx, gx);
        xy = add_dot(xy, gx, gy);
        yy = add_dot(yy, gy, gy);
    }
    store_halves(gradients->xx + cell, gradients->xy + cell, (I16x8)add_neighbours32(dot_lanes(xx), dot_lanes(xy)));
    store4(gradients->yy + cell, (I16x8)add_neighbours32(dot_lanes(yy), ZERO32));
}

static void measure(PentaGradients *gradients, const PentaSample *src, ptrdiff_t stride, int w, int h, int depth)
{
    if (w * h < PENTA_CTU_AREA)
        memset(gradients, 0, sizeof(*gradients));
    for (int y = 0; y < h; y += 4)
        for (int x = 0; x < w; x += 8)
            measure_cells(gradients, src, stride, x, y, rounding_factor(depth - 6));
}

typedef struct Sums {
    I32x4 with_x, with_y, squares;
} Sums;

/** Sum over each two of eight columns, in an area whose sides are multiples of 8 and 4. */
INLINE Sums correlate_area(PentaErrorBlock block, int x, int y, int w, int h)
{
    const PentaSample *target = block.target + y * block.stride + x, *pred = block.pred + y * block.w + x;
    const int16_t *gx = block.gx + y * PENTA_CTU_SIZE + x, *gy = block.gy + y * PENTA_CTU_SIZE + x;
    Wide with_x = WIDE_ZERO, with_y = WIDE_ZERO, squares = WIDE_ZERO;

    for (; h > 0;
         h -= 4, target += 4 * block.stride, pred += 4 * block.w, gx += 4 * PENTA_CTU_SIZE, gy += 4 * PENTA_CTU_SIZE) {
        for (int i = 0; i < w; i += 8) {
            UNROLL
            for (int row = 0; row < 4; row++) {
                const I16x8 error =
                    shift_down16(load8(target + row * block.stride + i) - load8(pred + row * block.w + i), block.shift);

                with_x = add_dot(with_x, load8(gx + row * PENTA_CTU_SIZE + i), error);
                with_y = add_dot(with_y, load8(gy + row * PENTA_CTU_SIZE + i), error);
                squares = add_dot(squares, error, error);
            }
        }
    }
    return (Sums){ dot_lanes(with_x), dot_lanes(with_y), dot_lanes(squares) };
}

static void correlate(int64_t sums[3], const PentaErrorBlock *block)
{
    const int band_height = BAND_AREA >> av_log2(block->w);

    sums[0] = sums[1] = sums[2] = 0;
    for (int y = 0; y < block->h; y += band_height) {
        const Sums band = correlate_area(*block, 0, y, block->w, FFMIN(block->h - y, band_height));
        const I32x4 three = totals(band.with_x, band.with_y, band.squares, band.squares);

        sums[0] += three[0];
        sums[1] += three[1];
        sums[2] += three[2];
    }
}

static void correlate_cells(int32_t sums[2][16], const PentaErrorBlock *block)
{
    const int w = block->w / 4, h = block->h / 4;

    for (int row = 0; row < 4; row++) {
        Sums parts[4];

        if (w == 4) {
            parts[0] = correlate_area(*block, 0, row * h, 8, h);
            parts[1] = correlate_area(*block, 8, row * h, 8, h);
            store_words(sums[0] + 4 * row, add_neighbours32(parts[0].with_x, parts[1].with_x));
            store_words(sums[1] + 4 * row, add_neighbours32(parts[0].with_y, parts[1].with_y));
            continue;
        }
        KEEP_ROLLED
        for (int i = 0; i < 4; i++)
            parts[i] = correlate_area(*block, i * w, row * h, w, h);
        store_words(sums[0] + 4 * row, totals(parts[0].with_x, parts[1].with_x, parts[2].with_x, parts[3].with_x));
        store_words(sums[1] + 4 * row, totals(parts[0].with_y, parts[1].with_y, parts[2].with_y, parts[3].with_y));
    }
}

av_cold void ff_penta_gradient_init_v128(PentaGradientDSP *dsp)
{
    dsp->measure = measure;
    dsp->correlate = correlate;
    dsp->correlate_cells = correlate_cells;
}
