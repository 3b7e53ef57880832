/*
 * Penta: combining and rounding predictions in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/prefetch.h"
#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

INLINE I16x8 mix(I16x8 a, I16x8 b, I16x8 weights)
{
    return round_pack(add_products(WIDE_ZERO, pair(a, b), pair(32 - weights, weights)), 5);
}

static void blend(int16_t *dst, const int16_t *a, const int16_t *b, int count, int weight)
{
    if (weight == 16) {
        for (int i = 0; i < count; i += 16) {
            store8(dst + i, mean_signed(load8(a + i), load8(b + i)));
            store8(dst + i + 8, mean_signed(load8(a + i + 8), load8(b + i + 8)));
        }
    } else {
        for (int i = 0; i < count; i += 8)
            store8(dst + i, mix(load8(a + i), load8(b + i), splat16(weight)));
    }
}

/** The ramp's terms may wrap around 16 bits, as their sum does not. */
INLINE void blend_ramp_block(int w, int16_t *dst, const int16_t *a, const int16_t *b, int h, PentaRamp ramp)
{
    const I16x8 right = splat16(8 * ramp.dx), down = splat16(tile_height(w) * ramp.dy);
    I16x8 first = add_wrapping(multiply_wrapping(tile_columns(w), splat16(ramp.dx)),
                               add_wrapping(tile_rows(w) * splat16(ramp.dy), splat16(ramp.start)));

    for (; h > 0; h -= tile_height(w), first = add_wrapping(first, down)) {
        I16x8 level = first;

        for (int x = 0; x < w; x += 8, dst += 8, a += 8, b += 8, level = add_wrapping(level, right))
            store8(dst, mix(load8(a), load8(b), clip_samples(shift_down16(level, ramp.shift), splat16(32))));
    }
}

static void blend_ramp(int16_t *dst, const int16_t *a, const int16_t *b, int w, int h, const PentaRamp *ramp)
{
    BY_TILE(w, blend_ramp_block, dst, a, b, h, *ramp);
}

INLINE void round_tiles(int w, PentaSample *dst, ptrdiff_t stride, const int16_t *src, int h, int depth)
{
    const I16x8 factor = rounding_factor(PENTA_PRED_DEPTH - depth), max = largest_sample(depth);

    for (; h > 0; h -= 4, dst += 4 * stride, src += 4 * w) {
        for (int x = 0; x < w; x += 8) {
            UNROLL
            for (int y = 0; y < 4; y += tile_height(w))
                store_tile(dst + y * stride + x, stride, w,
                           clip_samples(multiply_q15(load8(src + y * w + x), factor), max));
        }
    }
}

static void round_block(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *src, int w, int h, int depth)
{
    BY_WIDTH(w, round_tiles, dst, dst_stride, src, h, depth);
}

/** A sum that saturates would be clipped anyway. Adding 1 to it makes one rounding do for two. */
INLINE void average_tiles(int w, PentaSample *dst, ptrdiff_t stride, const int16_t *a, const int16_t *b, int h,
                          int depth)
{
    const I16x8 factor = rounding_factor(PENTA_PRED_DEPTH + 1 - depth), max = largest_sample(depth);
    const int run = w > 8 ? 16 : 8;

    for (; h > 0; h -= tile_height(w), dst += tile_height(w) * stride) {
        for (int x = 0; x < w; x += run) {
            penta_prefetch_ahead(dst + x);
            UNROLL
            for (int i = 0; i < run; i += 8, a += 8, b += 8) {
                const I16x8 sum = add_saturated(add_saturated(load8(a), load8(b)), splat16(1));

                store_tile(dst + x + i, stride, w, clip_samples(multiply_q15(sum, factor), max));
            }
        }
    }
}

static void average(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h, int depth)
{
    BY_WIDTH(w, average_tiles, dst, dst_stride, a, b, h, depth);
}

INLINE void average_sample_tiles(int w, PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *a,
                                 const PentaSample *b, ptrdiff_t stride, int h)
{
    for (; h > 0; h -= 2, dst += 2 * dst_stride, a += 2 * stride, b += 2 * stride) {
        for (int x = 0; x < w; x += 8) {
            UNROLL
            for (int y = 0; y < 2; y += tile_height(w))
                store_tile(dst + y * dst_stride + x, dst_stride, w,
                           mean(load_tile(a + y * stride + x, stride, w), load_tile(b + y * stride + x, stride, w)));
        }
    }
}

static void average_samples(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *a, const PentaSample *b,
                            ptrdiff_t src_stride, int w, int h)
{
    BY_TILE(w, average_sample_tiles, dst, dst_stride, a, b, src_stride, h);
}

av_cold void ff_penta_inter_init_v128(PentaInterDSP *dsp)
{
    dsp->blend = blend;
    dsp->blend_ramp = blend_ramp;
    dsp->round = round_block;
    dsp->average = average;
    dsp->average_samples = average_samples;
}
