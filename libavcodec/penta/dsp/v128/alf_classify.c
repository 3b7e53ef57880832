/*
 * Penta: the classes of the adaptive loop filter in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/alf.h"
#include "libavcodec/penta/dsp/v128/parts.h"

enum Direction {
    HORIZONTAL,
    VERTICAL,
    FALLING,
    RISING,
    NB_DIRECTIONS
};

/** Vectors across a unit and the two columns either side of it. */
#define NB_VECTORS (PENTA_ALF_UNIT / 8 + 1)

/** Even columns from one line, and odd columns from the next. */
INLINE I16x8 load_chequered(const int16_t *at)
{
    return alternate(load8(at), load8(at + STRIDE));
}

/** The curvatures of four lines in each direction, summed over each two of eight columns. */
INLINE void measure_columns(I32x4 sums[NB_DIRECTIONS][NB_VECTORS], int index, const int16_t *at)
{
    static const int steps[NB_DIRECTIONS] = { 1, STRIDE, STRIDE + 1, STRIDE - 1 };
    const int16_t *lower = at + 2 * STRIDE;
    const I16x8 a = 2 * load_chequered(at), b = 2 * load_chequered(lower);

    UNROLL
    for (int d = 0; d < NB_DIRECTIONS; d++) {
        const I16x8 sum =
            add_wrapping(distance(a, load_chequered(at + steps[d]) + load_chequered(at - steps[d])),
                         distance(b, load_chequered(lower + steps[d]) + load_chequered(lower - steps[d])));

        sums[d][index] = add_neighbours16((I16x8)((U16x8)sum >> 5));
    }
}

/** The sum over each four columns of four vectors. */
INLINE I16x8 sum_fours(const I32x4 twos[4])
{
    return pack((Wide){ add_neighbours16(pack((Wide){ twos[0], twos[1] })),
                        add_neighbours16(pack((Wide){ twos[2], twos[3] })) });
}

/** For each block of a row, the curvatures of the four lines around its top edge, over eight columns. */
INLINE void measure_band(I16x8 band[2][NB_DIRECTIONS], const int16_t *samples)
{
    I32x4 twos[NB_DIRECTIONS][NB_VECTORS];

    KEEP_ROLLED
    for (int i = 0; i < NB_VECTORS; i++)
        measure_columns(twos, i, samples - 2 * STRIDE - 2 + 8 * i);
    UNROLL
    for (int d = 0; d < NB_DIRECTIONS; d++) {
        const I16x8 left = sum_fours(twos[d]), right = sum_fours(twos[d] + 4);
        const I16x8 beyond = (I16x8)add_neighbours32(twos[d][8], twos[d][8]);

        band[0][d] = left + slide1(left, right);
        band[1][d] = right + slide1(right, beyond);
    }
}

/** A mask of a * b > c * d, for factors of 15 bits. */
INLINE I16x8 product_exceeds(I16x8 a, I16x8 b, I16x8 c, I16x8 d)
{
    return pack(add_products(WIDE_ZERO, pair(a, c), pair(b, -d))) > 0;
}

INLINE I16x8 shapes_of(const I16x8 above[NB_DIRECTIONS], const I16x8 below[NB_DIRECTIONS])
{
    const I16x8 h = above[HORIZONTAL] + below[HORIZONTAL], v = above[VERTICAL] + below[VERTICAL];
    const I16x8 f = above[FALLING] + below[FALLING], r = above[RISING] + below[RISING];
    const I16x8 diagonal = product_exceeds(max16(f, r), min16(h, v), max16(h, v), min16(f, r));
    const I16x8 high = choose(diagonal, max16(f, r), max16(h, v)), low = choose(diagonal, min16(f, r), min16(h, v));
    const I16x8 doubled = add_saturated(low, low), directed = high > doubled;
    const I16x8 direction = (directed & diagonal & 2) - directed - (high > add_saturated(doubled, doubled));
    I16x8 class = direction * PENTA_ALF_ACTIVITIES;

    UNROLL
    for (int i = 0; i < PENTA_ALF_ACTIVITIES - 1; i++)
        class -= add_saturated(h, v) > splat16(ff_penta_alf_activity_limits[i]);
    return class * PENTA_ALF_TURNS - (v > h) + ((f > r) & 2);
}

static void classify(uint8_t *shapes, const int16_t *samples, int height)
{
    I16x8 bands[2][2][NB_DIRECTIONS];

    for (int row = 0; row <= height / 4; row++) {
        measure_band(bands[row & 1], samples + 4 * row * STRIDE);
        if (row)
            store8(shapes + (row - 1) * PENTA_ALF_BLOCKS,
                   (I16x8)pack_bytes(shapes_of(bands[0][0], bands[1][0]), shapes_of(bands[0][1], bands[1][1])));
    }
}

av_cold void ff_penta_alf_classify_init_v128(PentaAlfDSP *dsp)
{
    dsp->classify = classify;
}
