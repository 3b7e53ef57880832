/*
 * Penta: the search for levels, with one state in each lane
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"
#include "libavutil/intmath.h"
#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/enc/trellis.h"
#include "libavcodec/penta/dsp/x86/tile.h"

#define NB_STATES PENTA_NB_QUANT_STATES
#define NB_ROWS   (PENTA_MAX_COEF_SIZE + 3)

/** What does not depend on the path, for eight coefficients. Pairs hold the even quantiser's, then the odd one's. */
typedef struct Octet {
    int32_t change[2][8][2]; ///< in distortion, by parity
    int32_t record[2][8][2]; ///< the magnitude, shifted for a record
    int32_t row[2][2][8];    ///< by parity and quantiser: the byte offset of its prices
    int32_t first[8], first_change[8];
} Octet;

static int extent(const int16_t *coefs, const PentaScan *scan, int threshold)
{
    const int w = 1 << scan->log2w, area = w << scan->log2h;
    const __m256i limit = _mm256_set1_epi16((int16_t)FFMIN(threshold, UINT16_MAX));
    const __m256i lanes = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const __m128i shift = _mm_cvtsi32_si128(scan->log2w);
    __m256i position = lanes, furthest = _mm256_setzero_si256();

    /* The largest of (diagonal + 1) * 32 + row over the coefficients that pass. */
    for (int i = 0; i < area; i += 16, position = _mm256_add_epi16(position, _mm256_set1_epi16(16))) {
        const __m256i magnitude = _mm256_abs_epi16(load16(coefs + i));
        const __m256i fails = _mm256_cmpeq_epi16(_mm256_subs_epu16(magnitude, limit), _mm256_setzero_si256());
        const __m256i y = _mm256_srl_epi16(position, shift),
                      x = _mm256_and_si256(position, _mm256_set1_epi16((int16_t)(w - 1)));
        const __m256i key =
            _mm256_add_epi16(_mm256_slli_epi16(_mm256_add_epi16(x, y), 5), _mm256_add_epi16(y, _mm256_set1_epi16(32)));

        furthest = _mm256_max_epu16(furthest, _mm256_andnot_si256(fails, key));
    }

    const __m128i half = _mm_max_epu16(_mm256_castsi256_si128(furthest), _mm256_extracti128_si256(furthest, 1));
    const int key = ~_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(half, _mm_set1_epi8(-1)))) & 0xFFFF;
    const int d = (key >> 5) - 1;

    return key ? scan->starts[d] + (key & 31) - penta_diagonal_top(scan, d) + 1 : 0;
}

static av_always_inline void store_pairs(int32_t dst[8][2], __m256i a, __m256i b)
{
    const __m256i low = _mm256_unpacklo_epi32(a, b), high = _mm256_unpackhi_epi32(a, b);

    store16(dst[0], _mm256_permute2x128_si256(low, high, 0x20));
    store16(dst[4], _mm256_permute2x128_si256(low, high, 0x31));
}

/** The square of a value that fits 16 bits, less six bits. */
static av_always_inline __m256i square(__m256i value)
{
    value = _mm256_abs_epi32(value);
    return _mm256_srli_epi32(_mm256_madd_epi16(value, value), 6);
}

static av_always_inline __m256i distortion_change(__m256i steps_q8, __m256i magnitude, int quantiser, __m256i whole,
                                                  __m256i weight)
{
    const __m256i level_q8 = _mm256_max_epi32(
        _mm256_sub_epi32(_mm256_slli_epi32(magnitude, 9), _mm256_set1_epi32(256 * quantiser)), _mm256_setzero_si256());
    const __m256i change = _mm256_sub_epi32(square(_mm256_sub_epi32(steps_q8, level_q8)), whole);

    return _mm256_srai_epi32(_mm256_mullo_epi32(change, weight), 10);
}

static av_always_inline void prepare(Octet *octet, __m256i steps_q8, __m256i weight)
{
    const __m256i one = _mm256_set1_epi32(1), top = _mm256_set1_epi32(PENTA_PRICED_LEVELS - 1);
    const __m256i whole = square(_mm256_min_epi32(steps_q8, _mm256_set1_epi32(PENTA_DECISIVE_STEPS_Q8)));
    const __m256i large = _mm256_cmpgt_epi32(steps_q8, _mm256_set1_epi32(511));

    for (int parity = 0; parity < 2; parity++) {
        __m256i magnitude[2], change[2];

        for (int q = 0; q < 2; q++) {
            const __m256i below = _mm256_srli_epi32(_mm256_add_epi32(steps_q8, _mm256_set1_epi32(256 * q)), 9);

            magnitude[q] = parity ? _mm256_or_si256(below, one)
                                  : _mm256_and_si256(_mm256_andnot_si256(one, _mm256_add_epi32(below, one)), large);
            change[q] = distortion_change(steps_q8, magnitude[q], q, whole, weight);
            store16(octet->row[parity][q], _mm256_slli_epi32(_mm256_min_epi32(magnitude[q], top), 6));
        }
        store_pairs(octet->change[parity], change[0], change[1]);
        store_pairs(octet->record[parity], _mm256_slli_epi32(magnitude[0], PENTA_RECORD_SHIFT),
                    _mm256_slli_epi32(magnitude[1], PENTA_RECORD_SHIFT));
    }

    const __m256i first =
        _mm256_max_epi32(_mm256_srli_epi32(_mm256_add_epi32(steps_q8, _mm256_set1_epi32(208)), 9), one);
    store16(octet->first, first);
    store16(octet->first_change, distortion_change(steps_q8, first, 0, whole, weight));
}

static av_always_inline __m256i select_lanes(__m256i a, __m256i b, __m256i mask)
{
    return _mm256_castps_si256(
        _mm256_blendv_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b), _mm256_castsi256_ps(mask)));
}

/** A value of each path's origin, or zero for a path that has none. */
static av_always_inline __m256i of_origin(__m256i values, __m256i origin)
{
    return _mm256_andnot_si256(_mm256_srai_epi32(origin, 31), _mm256_permutevar8x32_epi32(values, origin));
}

static av_always_inline __m256i extend_paths(__m256i cost, __m256i class, const Octet *octet, int i, int parity,
                                             const PentaZonePrices *zone)
{
    const uint8_t *prices = (const uint8_t *)zone->level;
    const __m256i even = _mm256_permutevar8x32_epi32(load16(prices + octet->row[parity][0][i]), class);
    const __m256i odd =
        _mm256_permutevar8x32_epi32(load16((const int32_t *)(prices + octet->row[parity][1][i]) + 8), class);

    return _mm256_add_epi32(_mm256_add_epi32(cost, repeat4(octet->change[parity][i])),
                            _mm256_blend_epi32(even, odd, 0xAA));
}

static av_always_inline __m256i advance(__m256i *cost, __m256i *origin, __m256i classes, const Octet *octet, int i,
                                        const PentaZonePrices *zone, int last_price)
{
    /* Only the state that a first magnitude's parity leads to is within reach of a new path. */
    static const int32_t out_of_reach[2][NB_STATES] = {
        { INT32_MIN, INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX },
        { INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX, INT32_MIN, INT32_MAX, INT32_MAX, INT32_MAX },
    };
    /* The inverse of penta_next_quant_state(). A state and the one that it swaps with share a quantiser. */
    const __m256i from_even = _mm256_setr_epi32(0, 6, 1, 7, 2, 4, 3, 5),
                  from_odd = _mm256_setr_epi32(2, 4, 3, 5, 0, 6, 1, 7);
    const __m256i class = of_origin(classes, *origin);
    const __m256i even = _mm256_permutevar8x32_epi32(extend_paths(*cost, class, octet, i, 0, zone), from_even);
    const __m256i odd = _mm256_permutevar8x32_epi32(extend_paths(*cost, class, octet, i, 1, zone), from_odd);
    const __m256i take_odd = _mm256_cmpgt_epi32(even, odd), extended = _mm256_min_epi32(even, odd);
    const __m256i record =
        select_lanes(_mm256_or_si256(_mm256_shuffle_epi32(repeat4(octet->record[0][i]), 0x50), from_even),
                     _mm256_or_si256(_mm256_shuffle_epi32(repeat4(octet->record[1][i]), 0x50), from_odd), take_odd);
    const __m256i inherited = select_lanes(_mm256_permutevar8x32_epi32(*origin, from_even),
                                           _mm256_permutevar8x32_epi32(*origin, from_odd), take_odd);

    const int first = octet->first[i];
    const int price = octet->first_change[i] + last_price + zone->last_level[FFMIN(first, PENTA_PRICED_LEVELS - 1)];
    const __m256i fresh = _mm256_max_epi32(_mm256_set1_epi32(price), load16(out_of_reach[first & 1]));
    const __m256i begins = _mm256_cmpgt_epi32(extended, fresh);

    *cost = _mm256_min_epi32(extended, fresh);
    *origin = _mm256_or_si256(inherited, begins);
    return select_lanes(record, _mm256_set1_epi32(first << PENTA_RECORD_SHIFT | PENTA_RECORD_BEGINS), begins);
}

/**
 * Work out the classes of the next diagonal, which starts at the same row or the one above. closer and fresh are
 * indexed by row; closer holds the last diagonal by the old origins, and fresh gets this one by the new.
 */
static av_always_inline void end_diagonal(__m256i *classes, __m256i *fresh, const __m256i *closer, __m256i origin,
                                          const int32_t (*records)[NB_STATES], int top, int length, int first_row,
                                          int end_row)
{
    const __m256i table = repeat8(ff_penta_priced_classes);
    __m256i state = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), ended = _mm256_setzero_si256();

    for (int i = 0; i < length; i++) {
        state = _mm256_permutevar8x32_epi32(load16(records[i]), state);
        fresh[top + i] =
            _mm256_andnot_si256(ended, _mm256_srli_epi32(_mm256_slli_epi32(state, 1), PENTA_RECORD_SHIFT + 1));
        ended = _mm256_or_si256(ended, _mm256_srai_epi32(state, 31));
    }
    fresh[top + length] = fresh[top + length + 1] = _mm256_setzero_si256();
    for (int y = first_row; y < end_row; y++) {
        const __m256i further =
            of_origin(_mm256_add_epi32(_mm256_add_epi32(closer[y], closer[y + 1]), closer[y + 2]), origin);
        const __m256i sum = _mm256_add_epi32(_mm256_add_epi32(fresh[y], fresh[y + 1]), further);

        classes[y] = _mm256_shuffle_epi8(table, _mm256_min_epi32(sum, _mm256_set1_epi32(15)));
    }
}

int ff_penta_trellis_search_avx2(int16_t *levels, int *best_cost, const int32_t *steps_q8, int count,
                                 const PentaTrellis *trellis)
{
    const PentaScan *scan = trellis->scan;
    const int last_diagonal = penta_scan_diagonal(scan, count - 1);
    DECLARE_ALIGNED(32, int32_t, records)[PENTA_MAX_COEFS][NB_STATES];
    DECLARE_ALIGNED(32, Octet, octets)[PENTA_MAX_COEFS / 8];
    int32_t costs[NB_STATES];
    __m256i classes[NB_ROWS], history[2][NB_ROWS];
    __m256i cost = _mm256_set1_epi32(PENTA_UNREACHED);

    for (int i = 0; i < count; i += 8)
        prepare(&octets[i / 8], load16(steps_q8 + i), _mm256_set1_epi32(trellis->weight));
    for (int y = 0; y < FFMIN(last_diagonal + 1, 1 << scan->log2h) + 2; y++)
        classes[y] = history[0][y] = history[1][y] = _mm256_setzero_si256();

    for (int d = last_diagonal; d >= 0; d--) {
        const PentaDiagonalPrices *prices = &trellis->diagonals[d];
        const int start = scan->starts[d], end = scan->starts[d + 1], top = penta_diagonal_top(scan, d);
        __m256i origin = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);

        for (int i = FFMIN(end, count) - 1; i >= start; i--)
            store16(records[i], advance(&cost, &origin, classes[top + i - start], &octets[i >> 3], i & 7, prices->zone,
                                        prices->last[(i != start) * (1 + (i == end - 1))]));
        if (d) {
            const int first_row = penta_diagonal_top(scan, d - 1);
            end_diagonal(classes, history[d & 1], history[~d & 1], origin, records + start, top,
                         FFMIN(end, count) - start, first_row, first_row + start - scan->starts[d - 1]);
        }
    }
    store16(costs, cost);
    return ff_penta_trellis_trace(levels, best_cost, costs, records);
}

static void gather(PentaScanned *scanned, const int16_t *coefs, int count, const PentaTrellis *trellis)
{
    const uint16_t *positions = trellis->scan->positions;
    const __m256 scale = _mm256_set1_ps(trellis->scale);

    for (int i = 0; i < FFALIGN(count, 16); i += 8) {
        const uint16_t *at = positions + i;
        const __m256i values =
            _mm256_cvtepi16_epi32(_mm_setr_epi16(coefs[at[0]], coefs[at[1]], coefs[at[2]], coefs[at[3]], coefs[at[4]],
                                                 coefs[at[5]], coefs[at[6]], coefs[at[7]]));
        const __m256 steps = _mm256_mul_ps(_mm256_cvtepi32_ps(_mm256_abs_epi32(values)), scale);

        store16(scanned->coefs + i, values);
        store16(scanned->steps_q8 + i, _mm256_cvttps_epi32(_mm256_min_ps(steps, _mm256_set1_ps(PENTA_MAX_STEPS_Q8))));
    }
}

/** The exponent of a level as a float counts its doublings. */
static av_always_inline __m256i doubling_bits(__m256i steps)
{
    const __m256i exponent = _mm256_srli_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(steps)), 23);
    const __m256i doublings = _mm256_subs_epu16(exponent, _mm256_set1_epi32(127 + av_log2(PENTA_PRICED_LEVELS)));

    return _mm256_madd_epi16(doublings, _mm256_set1_epi32(PENTA_DOUBLING_BITS_Q8));
}

static int settle(int16_t *levels, int64_t *gain_q8, const PentaScanned *scanned, int count, int weight)
{
    __m256i gain = _mm256_setzero_si256(), bits_q8 = gain;

    for (int i = 0; i < FFALIGN(count, 16); i += 8) {
        const __m256i within =
            _mm256_cmpgt_epi32(_mm256_set1_epi32(count - i), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        const __m256i steps = _mm256_and_si256(_mm256_cvtepi16_epi32(load8(levels + i)), within);
        const __m256i steps_q8 = load16(scanned->steps_q8 + i);
        const __m256i error = _mm256_sub_epi32(steps_q8, _mm256_slli_epi32(steps, 8)),
                      rest = _mm256_add_epi32(error, steps_q8);
        const __m256i whole = square(_mm256_min_epi32(steps_q8, _mm256_set1_epi32(PENTA_DECISIVE_STEPS_Q8)));
        const __m256i change = _mm256_mullo_epi32(_mm256_sub_epi32(square(error), whole), _mm256_set1_epi32(weight));
        const __m256i level =
            _mm256_sign_epi32(steps, _mm256_or_si256(load16(scanned->coefs + i), _mm256_set1_epi32(1)));

        gain = _mm256_add_epi64(gain, _mm256_mul_epi32(steps, rest));
        gain = _mm256_add_epi64(gain, _mm256_mul_epi32(_mm256_srli_epi64(steps, 32), _mm256_srli_epi64(rest, 32)));
        bits_q8 = _mm256_add_epi32(
            bits_q8, _mm256_sign_epi32(_mm256_sub_epi32(doubling_bits(steps), _mm256_srai_epi32(change, 10)), steps));
        store8(levels + i, _mm_packs_epi32(_mm256_castsi256_si128(level), _mm256_extracti128_si256(level, 1)));
    }
    *gain_q8 = gain[0] + gain[1] + gain[2] + gain[3];
    return (int)add_across(bits_q8);
}

av_cold void ff_penta_trellis_dsp_init_avx2(PentaTrellisDSP *dsp)
{
    dsp->extent = extent;
    dsp->gather = gather;
    dsp->search = ff_penta_trellis_search_avx2;
    dsp->settle = settle;
}
