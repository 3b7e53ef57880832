/*
 * Penta: the steps before and after the search for levels, in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/v128/distortion.h"
#include "libavcodec/penta/dsp/enc/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/** The largest of (diagonal + 1) * 32 + row over the coefficients that pass, or 0. */
INLINE int furthest_key(int w, const int16_t *coefs, int h, I16x8 limit)
{
    I16x8 furthest = ZERO16;

    for (int x = 0; x < w; x += 8) {
        I16x8 keys = (tile_columns(w) + splat16(x + 1)) * 32 + tile_rows(w) * 33;

        for (int y = 0; y < h; y += 2 * tile_height(w)) {
            UNROLL
            for (int i = 0; i < 2; i++, keys += splat16(33 * tile_height(w))) {
                const I16x8 v = load8(coefs + (y + i * tile_height(w)) * w + x);

                furthest = max16(furthest, keys & ((v > limit) | (v < -limit)));
            }
        }
    }
    furthest = max16(furthest, slide4(furthest, furthest));
    furthest = max16(furthest, SHUFFLE(furthest, furthest, 2, 3, 0, 1, 6, 7, 4, 5));
    return FFMAX(furthest[0], furthest[1]);
}

static int extent(const int16_t *coefs, const PentaScan *scan, int threshold)
{
    if (threshold > INT16_MAX)
        return 0;

    const int key = BY_TILE(1 << scan->log2w, furthest_key, coefs, 1 << scan->log2h, splat16(threshold));
    const int diagonal = (key >> 5) - 1;

    return key ? scan->starts[diagonal] + (key & 31) - penta_diagonal_top(scan, diagonal) + 1 : 0;
}

/** Floats that are not negative have the order of their bits. */
INLINE void store_scanned(PentaScanned *scanned, int i, I32x4 coefs, float scale)
{
    const F32x4 steps_q8 = __builtin_convertvector(abs32(coefs), F32x4) * scale;
    const F32x4 limited = (F32x4)min32((I32x4)steps_q8, (I32x4)((F32x4){ 0 } + (float)PENTA_MAX_STEPS_Q8));

    store_words(scanned->coefs + i, coefs);
    store_words(scanned->steps_q8 + i, to_integers(limited));
}

static void gather(PentaScanned *scanned, const int16_t *coefs, int count, const PentaTrellis *trellis)
{
    const uint16_t *at = trellis->scan->positions;
    const float scale = trellis->scale;

    for (int i = 0; i < FFALIGN(count, 16); i += 8, at += 8) {
        const Wide values = widen((I16x8){ coefs[at[0]], coefs[at[1]], coefs[at[2]], coefs[at[3]], coefs[at[4]],
                                           coefs[at[5]], coefs[at[6]], coefs[at[7]] });

        store_scanned(scanned, i, values.low, scale);
        store_scanned(scanned, i + 4, values.high, scale);
    }
}

/** What four levels add to the bits. The exponent of a level as a float counts its doublings. */
INLINE I32x4 bits_beyond_cost(I32x4 steps, I32x4 steps_q8, int weight)
{
    const I32x4 exponent = (I32x4) __builtin_convertvector(steps, F32x4) >> 23, coded = steps > 0;
    const I32x4 doublings = max32(exponent - (127 + av_log2(PENTA_PRICED_LEVELS)), ZERO32);

    return doublings * PENTA_DOUBLING_BITS_Q8 - distortion_change(steps_q8 & coded, steps, weight);
}

static int settle(int16_t *levels, int64_t *gain_q8, const PentaScanned *scanned, int count, int weight)
{
    /* A level's gain is 256 * steps^2 + 2 * steps * error. The bias keeps a lane of the latter from being negative. */
    const int bias = 1 << 30;
    I64x2 squares = { 0 }, products = { 0 };
    I32x4 bits_q8 = ZERO32;

    for (int i = 0; i < FFALIGN(count, 16); i += 8) {
        const I16x8 steps = load8(levels + i) & (tile_columns(8) < splat16(count - i));
        const I16x8 negative = pack((Wide){ load_words(scanned->coefs + i), load_words(scanned->coefs + i + 4) }) >> 15;
        const Wide wide = widen(steps),
                   exact = { load_words(scanned->steps_q8 + i), load_words(scanned->steps_q8 + i + 4) };
        const I16x8 errors = pack((Wide){ exact.low - (wide.low << 8), exact.high - (wide.high << 8) });

        squares += add_neighbours_unsigned(dot_lanes(add_dot(WIDE_ZERO, steps, steps)));
        products += add_neighbours_unsigned(dot_lanes(add_dot(WIDE_ZERO, steps, errors)) + bias) - 2 * (int64_t)bias;
        bits_q8 += bits_beyond_cost(wide.low, exact.low, weight) + bits_beyond_cost(wide.high, exact.high, weight);
        store8(levels + i, (steps ^ negative) - negative);
    }
    *gain_q8 = 256 * (squares[0] + squares[1]) + 2 * (products[0] + products[1]);
    return (int)total(bits_q8);
}

av_cold void ff_penta_levels_init_v128(PentaTrellisDSP *dsp)
{
    dsp->extent = extent;
    dsp->gather = gather;
    dsp->settle = settle;
}
