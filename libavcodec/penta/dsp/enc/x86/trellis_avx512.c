/*
 * Penta: the search for levels, with one branch of the trellis in each lane
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/intmath.h"
#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/enc/trellis.h"
#include "libavcodec/penta/dsp/x86/avx512.h"

/*
 * Lane 4 * (state / 2) + 2 * parity + state % 2 extends the path in a state by a level of a parity, so each four lanes
 * try a coefficient's four candidates. A path is a key: its cost above a tag. The least key is the survivor, with ties
 * broken as in C, and its tag says where it came from.
 */
#define TAG_ORIGIN    7 ///< the state when the diagonal began
#define TAG_NO_ORIGIN 8
#define TAG_ODD       16
#define TAG_BEGINS    32
#define TAG_BITS      6

/** Keys hold costs of 26 bits. The rare block that could gain more than this is left to the AVX2 search. */
#define MAX_GAIN  (1 << 24)
#define UNREACHED (1 << 24)

/* A link is a byte: the state before, the magnitude (14 or 15, by parity, if larger) and whether the path began. */
#define LINK_SHIFT     3
#define LINK_MAGNITUDE (15 << LINK_SHIFT)
#define LINK_BEGINS    0x80

#define NB_STATES PENTA_NB_QUANT_STATES
/** Rows are worked on eight at a time, and each looks two further. */
#define NB_ROWS (PENTA_MAX_COEF_SIZE + 8)

/** A byte for each state. */
typedef uint8_t States[NB_STATES];

typedef struct Candidate {
    uint8_t link, first_link;
    uint16_t price_offset; ///< in bytes
} Candidate;

/** What does not depend on the path. Changes are in distortion, and are ready to add to a key. */
typedef struct Choices {
    DECLARE_ALIGNED(64, int32_t, changes)[PENTA_MAX_COEFS][4];
    Candidate candidates[PENTA_MAX_COEFS][4];
    int32_t first_changes[PENTA_MAX_COEFS], firsts[PENTA_MAX_COEFS];
} Choices;

static av_always_inline Dwords at_most(Dwords v, int limit)
{
    return (Dwords)_mm512_min_epi32((__m512i)v, _mm512_set1_epi32(limit));
}

static av_always_inline Dwords at_least(Dwords v, int limit)
{
    return (Dwords)_mm512_max_epi32((__m512i)v, _mm512_set1_epi32(limit));
}

static av_always_inline Dwords pick_dwords(Dwords v, Dwords from)
{
    return (Dwords)_mm512_permutexvar_epi32((__m512i)from, (__m512i)v);
}

/** The square of a value that fits 16 bits, less six bits. */
static av_always_inline Dwords square(Dwords value)
{
    return (Dwords)_mm512_madd_epi16((__m512i)value, (__m512i)(value & 0xFFFF)) >> 6;
}

static av_always_inline Dwords uncoded_error(Dwords steps_q8)
{
    return square(at_most(steps_q8, PENTA_DECISIVE_STEPS_Q8));
}

static av_always_inline Dwords distortion_change(Dwords steps_q8, Dwords steps, Dwords uncoded, int weight)
{
    return (square(steps_q8 - (steps << 8)) - uncoded) * weight >> 10;
}

static av_always_inline Dwords candidate(Dwords steps_q8, Dwords quantiser, Dwords parity)
{
    const Dwords nearest = (((steps_q8 + (quantiser << 8) + ((parity ^ 1) << 9)) >> 9) & ~1) | parity;

    return (Dwords)_mm512_mask_mov_epi32(
        (__m512i)nearest, _mm512_cmplt_epi32_mask((__m512i)steps_q8, _mm512_set1_epi32(512)), (__m512i)parity);
}

static av_always_inline Dwords first_magnitude(Dwords steps_q8)
{
    return at_least((steps_q8 + 208) >> 9, 1);
}

static av_always_inline Dwords link_of(Dwords magnitude)
{
    return (at_most(magnitude & ~1, 14) | (magnitude & 1)) << LINK_SHIFT;
}

/** The candidates of eight coefficients, from the first or second half of each vector. 16 bits suffice for most. */
static av_always_inline void prepare_candidates(Choices *choices, int start, int half, Dwords steps_q8, Dwords gains,
                                                Dwords first_links, int weight)
{
    const Words n = word_numbers(), quantiser = n & 1, parity = n >> 1 & 1;
    const Words own = 2 * ((n >> 3) + (n & 4) + (int16_t)(8 * half));
    const Words whole = (Words)pick_words((__m512i)(steps_q8 >> 8), own);
    const Words nearest = ((whole + (quantiser + 2 - 2 * parity)) >> 1 & ~1) | parity;
    const __m512i magnitude = _mm512_mask_mov_epi16(
        (__m512i)nearest, _mm512_cmplt_epi16_mask((__m512i)whole, _mm512_set1_epi16(2)), (__m512i)parity);
    const __m512i steps = _mm512_subs_epu16(_mm512_add_epi16(magnitude, magnitude), (__m512i)quantiser);

    /* The error is two steps at most, so it survives the wrapping of both its terms. */
    const __m512i error_q13 = _mm512_sub_epi16(pick_words((__m512i)(steps_q8 << 5), own), _mm512_slli_epi16(steps, 13));
    const __m512i squared = _mm512_mulhi_epi16(error_q13, error_q13);

    /* The two states that lead to the same one differ in bit 1. */
    const Words link = (Words)_mm512_min_epi16(magnitude, (__m512i)(14 + parity)) << LINK_SHIFT | parity << 1;
    const __m512i links = (__m512i)link | pick_words((__m512i)first_links, own);
    const Words priced = (Words)_mm512_min_epi16(magnitude, _mm512_set1_epi16(PENTA_PRICED_LEVELS - 1));
    const __m512i offsets = (__m512i)(priced << 6 | quantiser << 5);

#pragma GCC unroll 2
    for (int i = 0; i < 2; i++) {
        const int at = 8 * half + 4 * i;
        const __m512i errors = i ? _mm512_unpackhi_epi16(squared, squared) : _mm512_unpacklo_epi16(squared, squared);
        const Dwords change_q10 = (Dwords)add_dot((__m512i)pick_dwords(-gains, (dword_numbers() >> 2) + at), errors,
                                                  _mm512_set1_epi32(weight));

        store32(choices->changes[start + at],
                (__m512i)((change_q10 >> (10 - TAG_BITS) & -(1 << TAG_BITS)) | (dword_numbers() >> 1 & 1) * TAG_ODD));
        store32(choices->candidates[start + at],
                i ? _mm512_unpackhi_epi16(links, offsets) : _mm512_unpacklo_epi16(links, offsets));
    }
}

/** Fill in sixteen coefficients, and return the most that each can gain. */
static av_always_inline Dwords prepare(Choices *choices, int start, Dwords steps_q8, int weight)
{
    const Dwords gains = uncoded_error(steps_q8) * weight, first = first_magnitude(steps_q8);
    const Dwords first_links = (link_of(first) | LINK_BEGINS) << 8;
    const Dwords first_change =
        (Dwords)add_dot((__m512i)-gains, (__m512i)square(steps_q8 - (first << 9)), _mm512_set1_epi32(weight));

    store32(choices->firsts + start, (__m512i)first);
    store32(choices->first_changes + start, (__m512i)(first_change >> 10));
    prepare_candidates(choices, start, 0, steps_q8, gains, first_links, weight);
    prepare_candidates(choices, start, 1, steps_q8, gains, first_links, weight);
    return gains >> 10;
}

static av_always_inline Dwords with_own_origins(Dwords keys)
{
    const Dwords lane = dword_numbers();

    return (keys & -(1 << TAG_BITS)) | (lane >> 2 << 1 | (lane & 1));
}

/** The low byte of each state's key, eight times over. */
static av_always_inline __m512i tags_of(Dwords keys)
{
    return _mm512_permutexvar_epi8(_mm512_set1_epi64(0x3430242014100400), (__m512i)keys);
}

static av_always_inline Dwords advance(Dwords keys, const States classes, const Choices *choices, int i,
                                       const PentaZonePrices *zone, int last_price)
{
    enum {
        NEAR = INT32_MIN,
        FAR = INT32_MAX
    };
    /* The inverse of penta_next_quant_state(), in lanes. A new path reaches state 0 or 4, by its parity. */
    const Dwords from_even = { 0, 12, 0, 12, 1, 13, 1, 13, 4, 8, 4, 8, 5, 9, 5, 9 }, from_odd = from_even ^ 6;
    static const Dwords out_of_reach[2] = {
        { NEAR, FAR, NEAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR },
        { FAR, FAR, FAR, FAR, FAR, FAR, FAR, FAR, NEAR, FAR, NEAR, FAR, FAR, FAR, FAR, FAR }
    };
    const uint8_t *prices = (const uint8_t *)zone->level;
    const Candidate *candidates = choices->candidates[i];
    const __m512i even = load_halves(prices + candidates[0].price_offset, prices + candidates[1].price_offset);
    const __m512i odd = load_halves(prices + candidates[2].price_offset, prices + candidates[3].price_offset);

    const __m512i by_origin = _mm512_maskz_broadcastq_epi64(0x55, _mm_loadu_si64(classes));
    const Dwords class = (Dwords)_mm512_shuffle_epi8(by_origin, (__m512i)(keys & (TAG_ORIGIN | TAG_NO_ORIGIN)));
    const __m512i price = _mm512_permutex2var_epi32(even, (__m512i)(class | (dword_numbers() & 3) << 3), odd);
    const Dwords totals = (keys & ~(TAG_ODD | TAG_BEGINS)) +
                          (Dwords)_mm512_broadcast_i32x4(load8(choices->changes[i])) + ((Dwords)price << TAG_BITS);

    const int first = choices->firsts[i];
    const int cost = choices->first_changes[i] + last_price + zone->last_level[FFMIN(first, PENTA_PRICED_LEVELS - 1)];
    const __m512i fresh = _mm512_max_epi32(_mm512_set1_epi32(cost * (1 << TAG_BITS) + TAG_BEGINS + TAG_NO_ORIGIN),
                                           (__m512i)out_of_reach[first & 1]);

    return (Dwords)_mm512_min_epi32(_mm512_min_epi32((__m512i)pick_dwords(totals, from_odd), fresh),
                                    (__m512i)pick_dwords(totals, from_even));
}

static av_always_inline void store_links(States links, Dwords keys, const Candidate candidates[4])
{
    /* The matrix moves TAG_BEGINS to bit 0 and TAG_ODD to bit 3, and the quantiser is bit 2: a byte of candidates. */
    const __m128i matrix = _mm_set1_epi64x((int64_t)TAG_BEGINS << 56 | (int64_t)TAG_ODD << 32);
    const __m128i from_even = _mm_set1_epi64x(0x0503040207010600), quantisers = _mm_set1_epi64x(0x0404000004040000);
    const __m128i choice = _mm_gf2p8affine_epi64_epi8(_mm512_castsi512_si128(tags_of(keys)), matrix, 0);

    _mm_storeu_si64(links, _mm_shuffle_epi8(load8(candidates), choice | quantisers) ^ from_even);
}

/** Take each path one coefficient back. Links are zero once it has begun, as the shuffle obeys LINK_BEGINS. */
static av_always_inline __m128i follow(__m128i *states, const States links)
{
    const __m128i link = _mm_shuffle_epi8(_mm_broadcastq_epi64(_mm_loadu_si64(links)), *states);

    *states = link | (*states & _mm_set1_epi8((char)LINK_BEGINS));
    return link;
}

/** memset() would become a string instruction, which is slow to start. */
static av_always_inline void clear_rows(States *rows, int count)
{
#pragma GCC unroll 8
    for (int y = 0; y < count; y += 8)
        store32(rows[y], _mm512_setzero_si512());
}

/** Each survivor's magnitudes along a diagonal, still shifted as in a link. */
static av_always_inline void recall_diagonal(States *magnitudes, const States *links, int length)
{
    __m128i states = _mm_set1_epi64x(0x0706050403020100);

    for (int i = 0; i < length; i++)
        _mm_storeu_si64(magnitudes[i], follow(&states, links[i]) & _mm_set1_epi8(LINK_MAGNITUDE));
    store8(magnitudes[length], _mm_setzero_si128());
}

/** The same for eight rows at most. They stay in a register too, as loading what small stores wrote would stall. */
static av_always_inline __m512i recall_short_diagonal(States *magnitudes, const States *links, int length)
{
    __m512i states = _mm512_set1_epi64(0x0706050403020100), rows = _mm512_setzero_si512();

    for (int i = 0; i < length; i++) {
        const __m512i link = _mm512_shuffle_epi8(_mm512_broadcastq_epi64(_mm_loadu_si64(links[i])), states);

        states = link | (states & _mm512_set1_epi8((char)LINK_BEGINS));
        rows = _mm512_mask_and_epi64(rows, (__mmask8)(1 << i), link, _mm512_set1_epi8(LINK_MAGNITUDE));
    }
    store32(magnitudes, rows);
    store8(magnitudes[8], _mm_setzero_si128());
    return rows;
}

/** Eight rows of the next diagonal, from two neighbours on the last by survivor, and the one before it by origin. */
static av_always_inline void classify_rows(States *classes, __m512i closer, __m512i below, const States *further,
                                           __m512i tags)
{
    const __m512i origins = (tags & _mm512_set1_epi8(TAG_ORIGIN)) | (__m512i)((word_numbers() & 4) * 0x0202);
    const __m512i three = _mm512_adds_epu8(_mm512_adds_epu8(load32(further), load32(further + 1)), load32(further + 2));
    const __m512i inherited =
        _mm512_maskz_shuffle_epi8(_mm512_testn_epi8_mask(tags, _mm512_set1_epi8(TAG_NO_ORIGIN)), three, origins);
    const __m512i sum = _mm512_adds_epu8(_mm512_adds_epu8(inherited, closer), below);
    const __m512i index = _mm512_srli_epi16(_mm512_min_epu8(sum, _mm512_set1_epi8(LINK_MAGNITUDE)), LINK_SHIFT);

    store32(classes, _mm512_shuffle_epi8(_mm512_broadcast_i32x4(load8(ff_penta_priced_classes)), index));
}

/** Work out the classes of diagonal d - 1, which starts at the same row as d or the one above. */
static av_always_inline void end_diagonal(States *classes, States *closer, const States *further, const States *links,
                                          int length, const PentaScan *scan, int d, __m512i tags)
{
    const int top = penta_diagonal_top(scan, d), next_top = penta_diagonal_top(scan, d - 1);
    const int next_length = scan->starts[d] - scan->starts[d - 1];

    if (length <= 8 && next_length <= 8) {
        const __m512i rows = recall_short_diagonal(closer + top, links, length), zero = _mm512_setzero_si512();

        classify_rows(classes, rows, top ? _mm512_alignr_epi64(rows, zero, 7) : _mm512_alignr_epi64(zero, rows, 1),
                      further + next_top, tags);
        return;
    }
    recall_diagonal(closer + top, links, length);
    for (int y = next_top; y < next_top + next_length; y += 8, classes += 8)
        classify_rows(classes, load32(closer + y), load32(closer + y + 1), further + y, tags);
}

/** The levels that sixteen links stand for. */
static av_always_inline __m256i levels_of(__m128i path, Dwords steps_q8)
{
    const Dwords links = (Dwords)_mm512_cvtepu8_epi32(path), quantiser = links & 1;
    const Dwords magnitude = candidate(steps_q8, quantiser, links >> LINK_SHIFT & 1);
    const __m512i steps = _mm512_mask_slli_epi32((__m512i)(magnitude + magnitude - quantiser), _mm_movepi8_mask(path),
                                                 (__m512i)first_magnitude(steps_q8), 1);

    return _mm512_maskz_cvtepi32_epi16(_mm_test_epi8_mask(path, _mm_set1_epi8(LINK_MAGNITUDE)), steps);
}

static av_always_inline int trace(int16_t *levels, const States *links, const int32_t *steps_q8, int state)
{
    __m128i states = _mm_set1_epi8((char)state), path = states;

    for (int start = 0;; start += 16) {
#pragma GCC unroll 16
        for (int i = 0; i < 16; i++)
            path = _mm_alignr_epi8(follow(&states, links[start + i]), path, 1);

        const unsigned begins = _mm_movemask_epi8(path);
        _mm256_mask_storeu_epi16(levels + start, (__mmask16)(2 * begins - 1),
                                 levels_of(path, (Dwords)load32(steps_q8 + start)));
        if (begins)
            return start + ff_ctz((int)begins) + 1;
    }
}

static int search(int16_t *levels, int *cost, const int32_t *steps_q8, int count, const PentaTrellis *trellis)
{
    const PentaScan *scan = trellis->scan;
    DECLARE_ALIGNED(64, States, classes)[NB_ROWS];
    DECLARE_ALIGNED(64, States, history)[2][NB_ROWS + 8];
    States links[PENTA_MAX_COEFS];
    Choices choices;
    Dwords keys = (Dwords)_mm512_set1_epi32(UNREACHED << TAG_BITS), gains = { 0 };

    for (int i = 0; i < count; i += 16)
        gains += prepare(&choices, i, (Dwords)load32(steps_q8 + i), trellis->weight);
    if (_mm512_reduce_add_epi32((__m512i)gains) > MAX_GAIN)
        return ff_penta_trellis_search_avx2(levels, cost, steps_q8, count, trellis);
    clear_rows(classes, NB_ROWS);
    clear_rows(history[0], NB_ROWS + 8);
    clear_rows(history[1], NB_ROWS + 8);

    for (int d = penta_scan_diagonal(scan, count - 1);; d--) {
        const PentaDiagonalPrices *prices = &trellis->diagonals[d];
        const int start = scan->starts[d], end = scan->starts[d + 1], length = FFMIN(end, count) - start;
        int last_price = prices->last[1 + (count >= end)];

        keys = with_own_origins(keys);
        for (int i = length - 1; i >= 0; i--, last_price = prices->last[1]) {
            keys = advance(keys, classes[i], &choices, start + i, prices->zone, i ? last_price : prices->last[0]);
            store_links(links[start + i], keys, choices.candidates[start + i]);
        }
        if (!d)
            break;

        end_diagonal(classes, history[d & 1], history[~d & 1], links + start, length, scan, d, tags_of(keys));
    }

    const int best = _mm512_reduce_min_epi32((__m512i)with_own_origins(keys));
    *cost = best >> TAG_BITS;
    return best < 0 ? trace(levels, links, steps_q8, best & TAG_ORIGIN) : 0;
}

static void gather(PentaScanned *scanned, const int16_t *coefs, int count, const PentaTrellis *trellis)
{
    const uint16_t *positions = trellis->scan->positions;
    const __m512 scale = _mm512_set1_ps(trellis->scale);

    for (int i = 0; i < count; i += 16) {
        /* Whole pairs are fetched, so that nothing outside the block is read. */
        const Dwords at = (Dwords)_mm512_cvtepu16_epi32(load16(positions + i));
        const __m512i pairs = _mm512_i32gather_epi32((__m512i)(at >> 1), coefs, 4);
        const __m512i values = _mm512_srai_epi32(_mm512_sllv_epi32(pairs, (__m512i)((~at & 1) << 4)), 16);
        const __m512 steps = _mm512_mul_ps(_mm512_cvtepi32_ps(_mm512_abs_epi32(values)), scale);

        store32(scanned->coefs + i, values);
        store32(scanned->steps_q8 + i, _mm512_cvttps_epi32(_mm512_min_ps(steps, _mm512_set1_ps(PENTA_MAX_STEPS_Q8))));
    }
}

static int settle(int16_t *levels, int64_t *gain_q8, const PentaScanned *scanned, int count, int weight)
{
    __m512i gain = _mm512_setzero_si512(), bits_q8 = gain;

    for (int i = 0; i < count; i += 16) {
        const __mmask16 within = (__mmask16)_bzhi_u32(0xFFFF, FFMIN(count - i, 16));
        const __m512i steps = _mm512_maskz_cvtepi16_epi32(within, load16(levels + i));
        const Dwords steps_q8 = (Dwords)load32(scanned->steps_q8 + i);
        const __m512i rest_q8 = (__m512i)(steps_q8 + steps_q8 - ((Dwords)steps << 8));
        const Dwords doublings = 31 - (Dwords)_mm512_lzcnt_epi32((__m512i)((Dwords)steps >> 4 | 1));
        const Dwords change = distortion_change(steps_q8, (Dwords)steps, uncoded_error(steps_q8), weight);
        const __mmask16 negative = _mm512_movepi32_mask(load32(scanned->coefs + i));

        gain += _mm512_mul_epi32(steps, rest_q8) +
                _mm512_mul_epi32(_mm512_srli_epi64(steps, 32), _mm512_srli_epi64(rest_q8, 32));
        bits_q8 = _mm512_mask_add_epi32(bits_q8, _mm512_test_epi32_mask(steps, steps), bits_q8,
                                        (__m512i)(doublings * PENTA_DOUBLING_BITS_Q8 - change));
        store16(levels + i,
                _mm512_cvtepi32_epi16(_mm512_mask_sub_epi32(steps, negative, _mm512_setzero_si512(), steps)));
    }
    *gain_q8 = _mm512_reduce_add_epi64(gain);
    return _mm512_reduce_add_epi32(bits_q8);
}

av_cold void ff_penta_trellis_dsp_init_avx512(PentaTrellisDSP *dsp)
{
    dsp->gather = gather;
    dsp->search = search;
    dsp->settle = settle;
}
