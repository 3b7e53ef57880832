/*
 * Penta: intra prediction in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/** penta_line_share() by scale and distance, for the first two tiles. */
static const int16_t line_shares[3][16] = {
    { 32, 8, 2 },
    { 32, 16, 8, 4, 2, 1 },
    { 32, 32, 16, 16, 8, 8, 4, 4, 2, 2, 1, 1 },
};

INLINE int line_reach(int scale)
{
    return 3 << scale;
}

INLINE I16x8 draw_to_lines(int w, I16x8 value, I16x8 top, I16x8 side, int x, int y, int scale)
{
    const I16x8 side_shares = x < 16 ? by_column(line_shares[scale] + x, w) : ZERO16;

    if (y >= line_reach(scale))
        return value + multiply_q15(side - value, side_shares << 9);

    const Pair shares = pair(side_shares, by_row(line_shares[scale] + y, w));
    return value + round_pack(add_products(WIDE_ZERO, pair(side - value, top - value), shares), 6);
}

/** Down a column only two terms change: the side's sample times its weight, and the row times a slope. */
INLINE void planar_block(int w, PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h)
{
    const int h = 1 << log2h, scale = penta_line_scale(log2w, log2h), right = top[w], bottom = side[h];

    for (int x = 0; x < w; x += 8) {
        const I16x8 above = by_column(top + x, w), to_right = (tile_columns(w) + splat16(x + 1)) * splat16(h);
        const Wide fixed =
            add_weighted(splat_wide((bottom + h) * w), pair(to_right, above), splat_two(right, (h - 1) * w), 0);
        const Pair factors = pair(splat16(w * h) - to_right, splat16(bottom) - above);
        I16x8 rows = tile_rows(w) * splat16(w);

        for (int y = 0; y < h; y += tile_height(w), rows += splat16(tile_height(w) * w)) {
            const I16x8 beside = by_row(side + y, w);
            const I16x8 value = shift_pack(add_products(fixed, pair(beside, rows), factors), log2w + log2h + 1);

            store8(dst + y * w + x, draw_to_lines(w, value, above, beside, x, y, scale));
        }
    }
}

static void planar(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h)
{
    BY_TILE(1 << log2w, planar_block, dst, top, side, log2w, log2h);
}

INLINE void flat_block(int w, PentaSample *dst, const PentaSample *top, const PentaSample *side, int h, int scale,
                       int value)
{
    for (int x = 0; x < w; x += 8) {
        const I16x8 above = by_column(top + x, w);

        for (int y = 0; y < h; y += tile_height(w))
            store8(dst + y * w + x, draw_to_lines(w, splat16(value), above, by_row(side + y, w), x, y, scale));
    }
}

static void flat(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h, int value)
{
    BY_TILE(1 << log2w, flat_block, dst, top, side, 1 << log2h, penta_line_scale(log2w, log2h), value);
}

/** The two tiles of the 4x4 whose columns start at these places. */
INLINE void load_columns(I16x8 tiles[2], const PentaSample *a, const PentaSample *b, const PentaSample *c,
                         const PentaSample *d)
{
    const I16x8 left = zip_low16(load4(a), load4(b)), right = zip_low16(load4(c), load4(d));

    tiles[0] = zip_low32(left, right);
    tiles[1] = zip_high32(left, right);
}

/** In 4x4s: down a column, the samples that the direction meets follow each other on the side line. */
INLINE void blend_side(int w, PentaSample *dst, const PentaSample *side, int h, PentaAngle angle, I16x8 max)
{
    const int reach = FFMIN(w, line_reach(angle.side_scale));
    const I16x8 corner = splat16(side[-1]);

    for (int x = 0; x < reach; x += 4) {
        const I16x8 shares_q15 = repeat4(line_shares[angle.side_scale] + x) << 9;
        const PentaSample *met[4];

        UNROLL
        for (int i = 0; i < 4; i++)
            met[i] = angle.step_q5 ? side + ((FFMIN(x + i + 1, reach) * angle.side_q9 + 256) >> 9) : side;
        for (int y = 0; y < h; y += 4) {
            I16x8 targets[2];

            load_columns(targets, met[0] + y, met[1] + y, met[2] + y, met[3] + y);
            UNROLL
            for (int i = 0; i < 2; i++) {
                PentaSample *at = dst + (y + 2 * i) * w + x;
                const I16x8 v = load_tile(at, w, 4), pull = targets[i] - (angle.step_q5 ? v : corner);

                store_tile(at, w, 4, clip_samples(v + multiply_q15(pull, shares_q15), max));
            }
        }
    }
}

/** The first four samples of a row. */
INLINE I32x4 filter_four(const PentaSample *main, const int16_t taps[32][4], int position_q5)
{
    const PentaSample *src = main + (position_q5 >> 5) - 1;
    const I16x8 factors = load4(taps[position_q5 & 31]);
    const Wide sum = add_weighted(WIDE_ZERO, pair(load4(src), load4(src + 1)), factors, 0);

    return add_weighted(sum, pair(load4(src + 2), load4(src + 3)), factors, 1).low;
}

INLINE I16x8 filter_eight(const PentaSample *src, I16x8 factors)
{
    const Wide sum = add_weighted(WIDE_ZERO, pair_along(load8(src), load8(src + 1)), factors, 0);

    return in_order(round_pack(add_weighted(sum, pair_along(load8(src + 2), load8(src + 3)), factors, 1), 6));
}

INLINE void angular_block(int w, PentaSample *dst, const PentaSample *main, const PentaSample *side, int h,
                          PentaAngle angle, int depth)
{
    const int16_t(*taps)[4] = ff_penta_intra_taps[angle.smooth];
    const I16x8 max = largest_sample(depth);
    PentaSample *out = dst;
    int position_q5 = angle.step_q5;

    for (int y = 0; y < h; y += tile_height(w), position_q5 += tile_height(w) * angle.step_q5) {
        if (w < 8) {
            const Wide rows = { filter_four(main, taps, position_q5),
                                filter_four(main, taps, position_q5 + angle.step_q5) };

            store8(out + 4 * y, clip_samples(round_pack(rows, 6), max));
            continue;
        }

        const I16x8 factors = load4(taps[position_q5 & 31]);
        for (int x = 0; x < w; x += 8, out += 8)
            store8(out, clip_samples(filter_eight(main + (position_q5 >> 5) - 1 + x, factors), max));
    }
    if (angle.side_scale >= 0)
        blend_side(w, dst, side, h, angle, max);
}

static void angular(PentaSample *dst, const PentaSample *main, const PentaSample *side, int w, int h,
                    const PentaAngle *angle, int depth)
{
    BY_WIDTH(w, angular_block, dst, main, side, h, *angle, depth);
}

INLINE void transpose_fours(PentaSample *dst, const PentaSample *src, int w, int h)
{
    for (int x = 0; x < w; x += 4) {
        for (int y = 0; y < h; y += 4) {
            const PentaSample *at = src + y * w + x;
            I16x8 tiles[2];

            load_columns(tiles, at, at + w, at + 2 * w, at + 3 * w);
            store_tile(dst + x * h + y, h, 4, tiles[0]);
            store_tile(dst + (x + 2) * h + y, h, 4, tiles[1]);
        }
    }
}

INLINE void transpose_eights(PentaSample *dst, const PentaSample *src, int w, int h)
{
    for (int x = 0; x < w; x += 8) {
        for (int y = 0; y < h; y += 8) {
            I16x8 v[8];

            UNROLL
            for (int i = 0; i < 8; i++)
                v[i] = load8(src + (y + i) * w + x);
            transpose_8x8(v);
            UNROLL
            for (int i = 0; i < 8; i++)
                store8(dst + (x + i) * h + y, v[i]);
        }
    }
}

static void transpose(PentaSample *dst, const PentaSample *src, int w, int h)
{
    if (h == 4)
        transpose_fours(dst, src, w, 4);
    else if (w == 4)
        transpose_fours(dst, src, 4, h);
    else
        transpose_eights(dst, src, w, h);
}

INLINE I16x8 load_mirrored(const PentaSample *row, int x, int w)
{
    const I16x8 v = load8(w < 8 ? row : row + w - 8 - x);

    return w < 8 ? SHUFFLE(v, v, 3, 2, 1, 0, 7, 6, 5, 4) : reverse(v);
}

INLINE void mirror_block(int w, PentaSample *dst, const PentaSample *src, int h)
{
    for (int x = 0; x < w; x += 8)
        for (int row = 0; row < w * h; row += tile_height(w) * w)
            store8(dst + row + x, load_mirrored(src + row, x, w));
}

static void mirror(PentaSample *dst, const PentaSample *src, int w, int h)
{
    BY_TILE(w, mirror_block, dst, src, h);
}

INLINE void move_towards(PentaSample *dst, I16x8 target, I16x8 shares_q15)
{
    const I16x8 v = load8(dst);

    store8(dst, v + multiply_q15(target - v, shares_q15));
}

INLINE void fade_block(int w, PentaSample *dst, const PentaSample *src, int log2w, int h)
{
    for (int x = 0; x < w; x += 8) {
        const I16x8 shares_q15 = (2 * tile_columns(w) + splat16(2 * x + 1)) * splat16(1 << (14 - log2w));

        for (int row = 0; row < w * h; row += tile_height(w) * w)
            move_towards(dst + row + x, load_mirrored(src + row, x, w), shares_q15);
    }
}

static void fade_to_mirror(PentaSample *dst, const PentaSample *src, int log2w, int h)
{
    BY_TILE(1 << log2w, fade_block, dst, src, log2w, h);
}

static void blend(PentaSample *dst, const PentaSample *src, int count, int share)
{
    for (int i = 0; i < count; i += 16) {
        move_towards(dst + i, load8(src + i), splat16(share << 9));
        move_towards(dst + i + 8, load8(src + i + 8), splat16(share << 9));
    }
}

static void smooth_line(PentaSample *dst, const PentaSample *src, int count)
{
    for (int i = 0; i < FFALIGN(count, 16); i += 8)
        store8(dst + i, mean((I16x8)(((U16x8)load8(src + i - 1) + (U16x8)load8(src + i + 1)) >> 1), load8(src + i)));
}

av_cold void ff_penta_intra_init_v128(PentaIntraDSP *dsp)
{
    dsp->planar = planar;
    dsp->flat = flat;
    dsp->angular = angular;
    dsp->transpose = transpose;
    dsp->mirror = mirror;
    dsp->fade_to_mirror = fade_to_mirror;
    dsp->blend = blend;
    dsp->smooth_line = smooth_line;
}
