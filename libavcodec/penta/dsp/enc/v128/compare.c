/*
 * Penta: comparing blocks in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/** The two blocks that a kernel reads. */
typedef struct Blocks {
    const PentaSample *a, *b;
    ptrdiff_t a_stride, b_stride;
} Blocks;

INLINE I16x8 tile_of_a(Blocks blocks, int x, int y, int w)
{
    return load_tile(blocks.a + y * blocks.a_stride + x, blocks.a_stride, w);
}

INLINE I16x8 tile_of_b(Blocks blocks, int x, int y, int w)
{
    return load_tile(blocks.b + y * blocks.b_stride + x, blocks.b_stride, w);
}

INLINE Blocks step_by(Blocks blocks, int x, int y)
{
    blocks.a += y * blocks.a_stride + x;
    blocks.b += y * blocks.b_stride + x;
    return blocks;
}

/** A tile of a - b, with the lowest bits of both dropped first. */
INLINE I16x8 difference(Blocks blocks, int x, int y, int w, int shift)
{
    return shift_down16(tile_of_a(blocks, x, y, w), shift) - shift_down16(tile_of_b(blocks, x, y, w), shift);
}

INLINE void subtract_block(int w, int16_t *dst, Blocks blocks, int h)
{
    for (; h > 0; h -= 4, dst += 4 * w, blocks = step_by(blocks, 0, 4)) {
        for (int x = 0; x < w; x += 8) {
            UNROLL
            for (int y = 0; y < 4; y += tile_height(w))
                store8(dst + y * w + x, difference(blocks, x, y, w, 0));
        }
    }
}

static void subtract(int16_t *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                     int w, int h)
{
    BY_WIDTH(w, subtract_block, dst, (Blocks){ a, b, a_stride, b_stride }, h);
}

INLINE void complement_tile(int w, PentaSample *dst, Blocks blocks, int x, int y, I16x8 max)
{
    store_tile(dst + y * blocks.b_stride + x, blocks.b_stride, w,
               clip_samples(2 * tile_of_a(blocks, x, y, w) - tile_of_b(blocks, x, y, w), max));
}

static void complement(PentaSample *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h,
                       int depth)
{
    const I16x8 max = largest_sample(depth);
    Blocks blocks = { a, b, a_stride, w };

    for (; h > 0; h -= 2, dst += 2 * w, blocks = step_by(blocks, 0, 2)) {
        for (int x = 0; x + 8 <= w; x += 8) {
            complement_tile(8, dst, blocks, x, 0, max);
            complement_tile(8, dst, blocks, x, 1, max);
        }
        if (w & 4)
            complement_tile(4, dst, blocks, w - 4, 0, max);
    }
}

/** Add the absolute or squared differences of four rows, up to 16 wide: eight absolute ones fit 15 bits. */
INLINE Wide measure_strip(Wide sum, int w, Blocks blocks, int squared)
{
    I16x8 distances = ZERO16;

    UNROLL
    for (int y = 0; y < 4; y += tile_height(w)) {
        UNROLL
        for (int x = 0; x < w; x += 8) {
            const I16x8 a = tile_of_a(blocks, x, y, w), b = tile_of_b(blocks, x, y, w);

            if (squared)
                sum = add_dot(sum, a - b, a - b);
            else
                distances += distance(a, b);
        }
    }
    return squared ? sum : (Wide){ sum.low + add_neighbours16(distances), sum.high };
}

/** The squares of four rows of the widest block just fit 31 bits in each lane. */
INLINE I32x4 measure_rows(int w, Blocks blocks, int squared)
{
    Wide sum = WIDE_ZERO;

    for (int x = 16; x <= w; x += 16, blocks = step_by(blocks, 16, 0))
        sum = measure_strip(sum, 16, blocks, squared);
    if (w & 8)
        sum = measure_strip(sum, 8, blocks, squared);
    if (w & 4)
        sum = measure_strip(sum, 4, step_by(blocks, w & 8, 0), squared);
    return squared ? dot_lanes(sum) : sum.low;
}

INLINE uint64_t measure_block(int w, Blocks blocks, int h, int squared)
{
    I32x4 distances = ZERO32;
    I64x2 squares = { 0 };

    do {
        if (squared)
            squares += add_neighbours_unsigned(measure_rows(w, blocks, 1));
        else
            distances += measure_rows(w, blocks, 0);
        blocks = step_by(blocks, 0, 4);
    } while (h -= 4);
    return squared ? squares[0] + squares[1] : total(distances);
}

INLINE uint64_t measure(Blocks blocks, int w, int h, int squared)
{
    if (w == 8)
        return measure_block(8, blocks, h, squared);
    if (w == 16)
        return measure_block(16, blocks, h, squared);
    return w == 4 ? measure_block(4, blocks, h, squared) : measure_block(w, blocks, h, squared);
}

static uint32_t sad(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h)
{
    return measure((Blocks){ a, b, a_stride, b_stride }, w, h, 0);
}

static uint64_t sse(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h)
{
    return measure((Blocks){ a, b, a_stride, b_stride }, w, h, 1);
}

/**
 * Half the absolute sum of the Hadamard transform along each of a + b and a - b. Each zip brings the next partners face
 * to face. The last stage would overflow, but |a + b| + |a - b| is 2 max(|a|, |b|).
 */
INLINE I32x4 finish_hadamard(I16x8 a, I16x8 b)
{
    UNROLL
    for (int stage = 0; stage < 3; stage++) {
        const I16x8 sum = a + b, rest = a - b;

        a = zip_low16(sum, rest);
        b = zip_high16(sum, rest);
    }
    return add_neighbours16(max16(abs16(a), abs16(b)));
}

/** The Hadamard transform down four rows of eight. */
INLINE void transform_down(I16x8 rows[4], Blocks blocks, int shift)
{
    const I16x8 a = difference(blocks, 0, 0, 8, shift), b = difference(blocks, 0, 1, 8, shift);
    const I16x8 c = difference(blocks, 0, 2, 8, shift), d = difference(blocks, 0, 3, 8, shift);

    rows[0] = (a + b) + (c + d);
    rows[1] = (a + b) - (c + d);
    rows[2] = (a - b) + (c - d);
    rows[3] = (a - b) - (c - d);
}

INLINE I32x4 half_satd_8x8(Blocks blocks, int shift)
{
    I16x8 upper[4], lower[4];
    I32x4 sum = ZERO32;

    transform_down(upper, blocks, shift);
    transform_down(lower, step_by(blocks, 0, 4), shift);
    UNROLL
    for (int y = 0; y < 4; y++)
        sum += finish_hadamard(upper[y], lower[y]);
    return sum;
}

INLINE uint32_t satd_block(Blocks blocks, int w, int h, int shift)
{
    I32x4 sum = ZERO32;

    if ((w | h) & 4) {
        for (; h > 0; h -= 4, blocks = step_by(blocks, 0, 4))
            for (int x = 0; x < w; x += 4)
                sum += finish_hadamard(difference(blocks, x, 0, 4, shift), difference(blocks, x, 2, 4, shift));
        return total(sum) << shift;
    }
    for (; h > 0; h -= 8, blocks = step_by(blocks, 0, 8))
        for (int x = 0; x < w; x += 8)
            sum += half_satd_8x8(step_by(blocks, x, 0), shift);
    return total(sum) >> 1 << shift;
}

static uint32_t satd(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h,
                     int depth)
{
    const Blocks blocks = { a, b, a_stride, b_stride };

    return depth > 10 ? satd_block(blocks, w, h, depth - 10) : satd_block(blocks, w, h, 0);
}

/** Four cells of a row, from the sums of their columns. */
INLINE I32x4 gather_cells(int w, const I16x8 *columns)
{
    I32x4 twos[4];

    UNROLL
    for (int i = 0; i < w / 16; i++)
        twos[i] = add_neighbours16(columns[i]);
    return w == 16   ? twos[0]
           : w == 32 ? add_neighbours32(twos[0], twos[1])
                     : totals(twos[0], twos[1], twos[2], twos[3]);
}

INLINE void sad_cells(int w, uint32_t *cells, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int h)
{
    KEEP_ROLLED
    for (int row = 0; row < 8; row++, cells += 8) {
        I16x8 columns[8] = { 0 };

        for (int y = 0; y < h; y += 8, a += a_stride, b += w) {
            UNROLL
            for (int x = 0; x < w; x += 8)
                columns[x / 8] += distance(load8(a + x), load8(b + x));
        }
        store_words(cells, w == 8 ? widen(columns[0]).low : gather_cells(w, columns));
        store_words(cells + 4, w == 8 ? widen(columns[0]).high : gather_cells(w, columns + w / 16));
    }
}

static void sad_grid(uint32_t cells[64], const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h)
{
    switch (w) {
    case 8:
        sad_cells(8, cells, a, a_stride, b, h);
        break;
    case 16:
        sad_cells(16, cells, a, a_stride, b, h);
        break;
    case 32:
        sad_cells(32, cells, a, a_stride, b, h);
        break;
    default:
        sad_cells(64, cells, a, a_stride, b, h);
    }
}

av_cold void ff_penta_compare_init_v128(PentaPixelDSP *dsp)
{
    dsp->subtract = subtract;
    dsp->complement = complement;
    dsp->sad = sad;
    dsp->sse = sse;
    dsp->satd = satd;
    dsp->sad_grid = sad_grid;
}
