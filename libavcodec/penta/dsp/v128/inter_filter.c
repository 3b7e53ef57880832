/*
 * Penta: interpolation in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/prefetch.h"
#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

#define MAX_TAPS 12
#define MAX_SIZE 64

/** Taps that read samples are scaled as if the depth were the greatest, which makes every shift a constant. */
#define SAMPLE_SHIFT (PENTA_MAX_DEPTH - 8)
#define SECOND_SHIFT 6

typedef struct Filter {
    I16x8 taps[2];
    int nb_taps; ///< 0 for no filter
} Filter;

INLINE Filter load_filter(const int16_t *taps, int nb_taps, int scale)
{
    Filter filter = { .nb_taps = nb_taps };

    if (nb_taps)
        filter.taps[0] = (nb_taps == 4 ? load4(taps) : load8(taps)) * splat16(scale);
    if (nb_taps > 8)
        filter.taps[1] = load4(taps + 8) * splat16(scale);
    return filter;
}

/** Where the tiles of a prediction go. */
typedef struct Output {
    int16_t *dst;
    ptrdiff_t stride;
} Output;

INLINE Output output_at(Output out, int x, int y)
{
    out.dst += y * out.stride + x;
    return out;
}

INLINE void put(Output out, int w, I16x8 v)
{
    store_tile(out.dst, out.stride, w, v);
}

/** The sums are those of pair_along(). */
INLINE Wide filter_across(const int16_t *src, ptrdiff_t stride, int w, Filter filter)
{
    Wide sum = WIDE_ZERO;

    src -= filter.nb_taps / 2 - 1;
    UNROLL
    for (int i = 0; i < filter.nb_taps / 2; i++) {
        const Pair values = pair_along(load_tile(src + 2 * i, stride, w), load_tile(src + 2 * i + 1, stride, w));

        sum = add_weighted(sum, values, filter.taps[i / 4], i % 4);
    }
    return sum;
}

/** What the filter down a column reads. Wide tiles are put in order only after it, as there are fewer by then. */
INLINE I16x8 first_pass(const int16_t *src, ptrdiff_t stride, int w, Filter across)
{
    if (!across.nb_taps)
        return load_tile(src, stride, w);

    const I16x8 v = shift_pack(filter_across(src, stride, w, across), SAMPLE_SHIFT);
    return w == 4 ? in_order(v) : v;
}

/** Pair each tile of a column of them with the one that lies a row lower. */
INLINE void pair_rows(int w, Pair *pairs, const int16_t *src, ptrdiff_t stride, int nb_pairs, Filter across)
{
    I16x8 previous = first_pass(src, 0, w, across);

    src += stride;
    do {
        const I16x8 next = first_pass(src, stride, w, across);

        penta_prefetch_ahead(src);
        *pairs++ = pair(w == 4 ? slide4(previous, next) : previous, next);
        previous = next;
        src += tile_height(w) * stride;
    } while (--nb_pairs);
}

/** A column of tiles. */
INLINE void filter_down(int w, Output out, const int16_t *src, ptrdiff_t stride, int h, Filter across, Filter down,
                        int depth)
{
    const int step = tile_height(w);
    const Wide start = across.nb_taps ? splat_wide(penta_second_pass_rounding(depth)) : WIDE_ZERO;
    Pair pairs[MAX_SIZE + MAX_TAPS - 2];
    const Pair *window = pairs;

    pair_rows(w, pairs, src - (down.nb_taps / 2 - 1) * stride, stride, (h + down.nb_taps - 2) >> (step - 1), across);
    do {
        Wide sum = start;

        UNROLL
        for (int i = 0; i < down.nb_taps / 2; i++)
            sum = add_weighted(sum, window[2 * i / step], down.taps[i / 4], i % 4);

        const I16x8 v = across.nb_taps ? shift_pack(sum, SECOND_SHIFT) : round_pack(sum, SAMPLE_SHIFT);
        put(out, w, across.nb_taps && w > 4 ? in_order(v) : v);
        out = output_at(out, 0, step);
        window++;
    } while (h -= step);
}

INLINE void filter_rows(int w, Output out, const int16_t *src, ptrdiff_t stride, int h, Filter across, int depth)
{
    const I16x8 scale = splat16(1 << (PENTA_PRED_DEPTH - depth));
    const int step = tile_height(w), run = w > 8 ? 16 : 8;

    do {
        for (int x = 0; x < w; x += run) {
            penta_prefetch_ahead(src + x);
            UNROLL
            for (int i = 0; i < run; i += 8) {
                const int16_t *at = src + x + i;

                put(output_at(out, x + i, 0), w,
                    across.nb_taps ? in_order(round_pack(filter_across(at, stride, w, across), SAMPLE_SHIFT))
                                   : load_tile(at, stride, w) * scale);
            }
        }
        src += step * stride;
        out = output_at(out, 0, step);
    } while (h -= step);
}

INLINE void filter_block(Output out, const PentaSample *samples, ptrdiff_t stride, int w, int h, const int16_t *taps_x,
                         int nb_taps_x, const int16_t *taps_y, int nb_taps_y, int depth)
{
    const int scale = 1 << (PENTA_MAX_DEPTH - depth);
    const Filter across = load_filter(taps_x, nb_taps_x, scale);
    const Filter down = load_filter(taps_y, nb_taps_y, nb_taps_x ? 1 : scale);
    const int16_t *src = (const int16_t *)samples;

    if (!nb_taps_y)
        BY_WIDTH(w, filter_rows, out, src, stride, h, across, depth);
    else if (w == 4)
        filter_down(4, out, src, stride, h, across, down, depth);
    else
        for (int x = 0; x < w; x += 8)
            filter_down(8, output_at(out, x, 0), src + x, stride, h, across, down, depth);
}

#define INTERPOLATE(nb_taps_x, nb_taps_y)                                                                              \
    static void filter_##nb_taps_x##x##nb_taps_y(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src,           \
                                                 ptrdiff_t src_stride, int w, int h, const int16_t *taps_x,            \
                                                 const int16_t *taps_y, int depth)                                     \
    {                                                                                                                  \
        filter_block((Output){ dst, dst_stride }, src, src_stride, w, h, taps_x, nb_taps_x, taps_y, nb_taps_y, depth); \
    }

#define INTERPOLATE_WITH(n) INTERPOLATE(n, 0) INTERPOLATE(0, n) INTERPOLATE(n, n)

INTERPOLATE(0, 0)
INTERPOLATE_WITH(4)
INTERPOLATE_WITH(8)
INTERPOLATE_WITH(12)

av_cold void ff_penta_inter_filter_init_v128(PentaInterDSP *dsp)
{
    static PentaInterpolateFn *const interpolate[PENTA_NB_TAP_COUNTS][2][2] = {
        [PENTA_TAPS_4] = { { filter_0x0, filter_4x0 }, { filter_0x4, filter_4x4 } },
        [PENTA_TAPS_8] = { { filter_0x0, filter_8x0 }, { filter_0x8, filter_8x8 } },
        [PENTA_TAPS_12] = { { filter_0x0, filter_12x0 }, { filter_0x12, filter_12x12 } },
    };

    memcpy(dsp->interpolate, interpolate, sizeof(interpolate));
}
