/*
 * Penta: cross-component prediction in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

INLINE void keep_tiles(int w, PentaSample *dst, const PentaSample *src, ptrdiff_t step, ptrdiff_t below, int h)
{
    for (int y = 0; y < h; y += tile_height(w), src += tile_height(w) * step)
        for (int x = 0; x < w; x += 8, dst += 8)
            store8(dst, mean(load_tile(src + x, step, w), load_tile(src + below + x, step, w)));
}

static void keep_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                         int has_left)
{
    BY_TILE(w, keep_tiles, dst, src, stride << shift_y, shift_y * stride, h);
}

/** Four outputs from eight columns, which before holds too, one further left. */
INLINE I32x4 halve(I16x8 before, I16x8 columns)
{
    return add_neighbours16(before + columns);
}

INLINE I16x8 add_rows(const PentaSample *src, ptrdiff_t below)
{
    return load8(src) + load8(src + below);
}

INLINE I32x4 halve_first(const PentaSample *src, ptrdiff_t below, int has_left)
{
    const I16x8 v = add_rows(src, below);

    return halve(has_left ? add_rows(src - 1, below) : SHUFFLE(v, v, 0, 0, 1, 2, 3, 4, 5, 6), v);
}

INLINE I32x4 halve_inner(const PentaSample *src, ptrdiff_t below)
{
    return halve(add_rows(src - 1, below), add_rows(src, below));
}

static void halve_columns(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                          int has_left)
{
    const ptrdiff_t below = shift_y * stride, step = stride + below;

    if (w == 4) {
        for (int y = 0; y < h; y += 2, dst += 8, src += 2 * step)
            store8(dst, round_pack(
                            (Wide){ halve_first(src, below, has_left), halve_first(src + step, below, has_left) }, 3));
        return;
    }
    for (int y = 0; y < h; y++, dst += w, src += step) {
        store8(dst, round_pack((Wide){ halve_first(src, below, has_left), halve_inner(src + 8, below) }, 3));
        for (int x = 8; x < w; x += 8)
            store8(dst + x,
                   round_pack((Wide){ halve_inner(src + 2 * x, below), halve_inner(src + 2 * x + 8, below) }, 3));
    }
}

static void apply(PentaSample *dst, const PentaSample *src, int count, const PentaCrossModel *model, int depth)
{
    const I16x8 slope = splat_two(model->slope_q12, 0), max = largest_sample(depth);
    const Wide offset = splat_wide(model->offset_q12);

    for (int i = 0; i < count; i += 8) {
        const I16x8 v = load8(src + i);

        store8(dst + i, clip_samples(shift_pack(add_weighted(offset, pair(v, v), slope, 0), PENTA_CROSS_SHIFT), max));
    }
}

/** Sums of 12 bits just fit 16 after both directions. */
INLINE U16x8 one_two_one(I16x8 before, I16x8 centre, I16x8 after)
{
    return (U16x8)before + (U16x8)after + (U16x8)centre + (U16x8)centre;
}

INLINE I16x8 filter_row(const PentaSample *row, int x, int w)
{
    const I16x8 v = load8(row + x);

    if (w < 8)
        return (I16x8)one_two_one(SHUFFLE(v, v, 0, 0, 1, 2, 4, 4, 5, 6), v, SHUFFLE(v, v, 1, 2, 3, 3, 5, 6, 7, 7));
    return (I16x8)one_two_one(x ? load8(row + x - 1) : SHUFFLE(v, v, 0, 0, 1, 2, 3, 4, 5, 6), v,
                              x + 8 < w ? load8(row + x + 1) : SHUFFLE(v, v, 1, 2, 3, 4, 5, 6, 7, 7));
}

INLINE void low_pass_block(int w, PentaSample *block, int h)
{
    _Alignas(16) int16_t padded[PENTA_MAX_TX_AREA + 2 * PENTA_MAX_TX_SIZE];
    int16_t *const rows = padded + PENTA_MAX_TX_SIZE;
    const int area = w * h;

    for (int row = 0; row < area; row += tile_height(w) * w)
        for (int x = 0; x < w; x += 8)
            store8(rows + row + x, filter_row(block + row, x, w));
    memcpy(rows - w, rows, w * sizeof(*rows));
    memcpy(rows + area, rows + area - w, w * sizeof(*rows));
    for (int i = 0; i < area; i += 8)
        store8(block + i, (I16x8)((one_two_one(load8(rows + i - w), load8(rows + i), load8(rows + i + w)) + 8) >> 4));
}

static void low_pass(PentaSample *block, int w, int h)
{
    BY_WIDTH(w, low_pass_block, block, h);
}

av_cold void ff_penta_cross_init_v128(PentaCrossDSP *dsp)
{
    dsp->down_filter[0] = keep_columns;
    dsp->down_filter[1] = halve_columns;
    dsp->apply = apply;
    dsp->low_pass = low_pass;
}
