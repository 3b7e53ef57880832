/*
 * Penta: blocks in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_V128_TILE_H
#define AVCODEC_PENTA_DSP_V128_TILE_H

#include "libavcodec/penta/dsp/v128/vector.h"

/*
 * A tile is the eight values of a block that one vector holds: two rows if the block is 4 wide, and otherwise a part of
 * one row. Strides count 16-bit values.
 */

/** Call body(width, ...) so that it is compiled apart for a width of 4, and for the rest. */
#define BY_TILE(w, body, ...) ((w) == 4 ? body(4, __VA_ARGS__) : body(at_least(8, w), __VA_ARGS__))

/** The same, with 8 apart too. */
#define BY_WIDTH(w, body, ...) \
    ((w) == 8 ? body(8, __VA_ARGS__) : (w) == 4 ? body(4, __VA_ARGS__) : body(at_least(16, w), __VA_ARGS__))

/** Return w in a form from which every compiler sees that it is no less. */
INLINE int at_least(int least, int w)
{
    if (w < least)
        __builtin_unreachable();
    return w;
}

INLINE int tile_height(int w)
{
    return w < 8 ? 2 : 1;
}

INLINE int is_one_run(ptrdiff_t stride, int w)
{
    return w >= 8 || (__builtin_constant_p(stride) && stride == 4);
}

INLINE I16x8 load_tile(const void *src, ptrdiff_t stride, int w)
{
    return is_one_run(stride, w) ? load8(src) : load_halves(src, (const int16_t *)src + stride);
}

INLINE void store_tile(void *dst, ptrdiff_t stride, int w, I16x8 v)
{
    if (is_one_run(stride, w))
        store8(dst, v);
    else
        store_halves(dst, (int16_t *)dst + stride, v);
}

/** The column of each value within its tile, and its row. */
INLINE I16x8 tile_columns(int w)
{
    return w < 8 ? (I16x8){ 0, 1, 2, 3, 0, 1, 2, 3 } : (I16x8){ 0, 1, 2, 3, 4, 5, 6, 7 };
}

INLINE I16x8 tile_rows(int w)
{
    return w < 8 ? (I16x8){ 0, 0, 0, 0, 1, 1, 1, 1 } : ZERO16;
}

/** A tile in which each column holds its entry of a line. */
INLINE I16x8 by_column(const void *line, int w)
{
    return w < 8 ? repeat4(line) : load8(line);
}

/** A tile in which each row holds its entry of a line. */
INLINE I16x8 by_row(const void *line, int w)
{
    if (w >= 8)
        return splat16(*(const int16_t *)line);

    const I16x8 two = repeat2(line), doubled = zip_low16(two, two);
    return zip_low32(doubled, doubled);
}

#endif /* AVCODEC_PENTA_DSP_V128_TILE_H */
