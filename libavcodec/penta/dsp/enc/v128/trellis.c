/*
 * Penta: the search for levels in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/v128/distortion.h"
#include "libavcodec/penta/dsp/enc/v128/parts.h"

/*
 * The lanes hold states 0 2 4 6 1 3 5 7, so that each half has one quantiser. Costs take 32 bits, and all else 16.
 * A link to a lane is the pair of its bytes' indices, ready for look_up(); NO_LINK stands for a path that began here.
 */

#define NB_STATES PENTA_NB_QUANT_STATES
#define NB_ROWS   (PENTA_MAX_COEF_SIZE + 3)

#define LINK(lane) (0x0202 * (lane) + 0x0100)
#define NO_LINK    (-1)

#define LINKS(a, b, c, d, e, f, g, h) \
    ((I16x8){ LINK(a), LINK(b), LINK(c), LINK(d), LINK(e), LINK(f), LINK(g), LINK(h) })
#define SAME_LANES LINKS(0, 1, 2, 3, 4, 5, 6, 7)
/** The inverse of penta_next_quant_state(). Either way, lanes come from the two quantisers in turn. */
#define FROM_EVEN LINKS(0, 4, 1, 5, 3, 7, 2, 6)
#define FROM_ODD  LINKS(1, 5, 0, 4, 2, 6, 3, 7)

/** What does not depend on the path, for four coefficients. */
typedef struct Quartet {
    I32x4 change[2][2];  ///< in distortion, by parity and quantiser
    I32x4 row[2][2];     ///< the byte offset of the magnitude's prices
    I32x4 magnitudes[2]; ///< by parity: the even quantiser's in the low 16 bits, and the odd one's in the high
    I32x4 first, first_change;
} Quartet;

/** How each survivor passed one coefficient. */
typedef struct Record {
    I16x8 from, magnitude;
} Record;

typedef struct Paths {
    Wide cost;
    I16x8 origin; ///< a link to its lane when the diagonal began
} Paths;

INLINE void prepare(Quartet *quartet, I32x4 steps_q8, int weight)
{
    UNROLL
    for (int parity = 0; parity < 2; parity++) {
        I32x4 magnitude[2];

        UNROLL
        for (int q = 0; q < 2; q++) {
            const I32x4 below = (steps_q8 + 256 * q) >> 9;

            magnitude[q] = parity ? below | 1 : (below + 1) & ~1 & (steps_q8 > 511);

            const I32x4 steps = 2 * magnitude[q] - q;
            quartet->change[parity][q] =
                distortion_change(steps_q8, q && !parity ? max32(steps, ZERO32) : steps, weight);
            quartet->row[parity][q] =
                min32(magnitude[q], splat32(PENTA_PRICED_LEVELS - 1)) * (int)sizeof(int32_t[2][PENTA_PRICED_CLASSES]);
        }
        quartet->magnitudes[parity] = magnitude[0] | magnitude[1] << 16;
    }
    quartet->first = max32((steps_q8 + 208) >> 9, splat32(1));
    quartet->first_change = distortion_change(steps_q8, 2 * quartet->first, weight);
}

/** A lane of a vector in memory. */
INLINE int lane_of(const I32x4 *v, int i)
{
    return ((const int32_t *)v)[i];
}

/** The costs of one quantiser's paths after a level of this parity. classes has a link and NO_LINK for each. */
INLINE I32x4 extend(I32x4 cost, I16x8 classes, const Quartet *quartet, int i, int parity, int q,
                    const PentaZonePrices *zone)
{
    const uint8_t *row = (const uint8_t *)zone->level[0][q] + (unsigned)lane_of(&quartet->row[parity][q], i);
    const I16x8 prices = pack_unsigned((Wide){ load_words(row), load_words(row + sizeof(I32x4)) });

    return cost + lane_of(&quartet->change[parity][q], i) + (I32x4)look_up(prices, classes);
}

/** Let a path begin, where that is cheaper than the survivor in the state that its parity leads to. */
INLINE Record begin_path(Paths *paths, Record record, int first, int price)
{
    static const I32x4 out_of_reach[2] = { { INT32_MIN, INT32_MAX, INT32_MAX, INT32_MAX },
                                           { INT32_MAX, INT32_MAX, INT32_MIN, INT32_MAX } };
    const I32x4 fresh = max32(splat32(price), out_of_reach[first & 1]);
    const I16x8 begins = pack((Wide){ paths->cost.low > fresh, ZERO32 });

    paths->cost.low = min32(paths->cost.low, fresh);
    paths->origin |= begins;
    return (Record){ record.from | begins, choose(begins, splat16(first), record.magnitude) };
}

/** classes holds, by origin, a link to each class less that to class 0. */
INLINE Record advance(Paths *paths, I16x8 classes, const Quartet *quartet, int i, const PentaZonePrices *zone,
                      int last_price)
{
    const I16x8 class = look_up(classes, paths->origin) | LINK(0), none = splat16(NO_LINK);
    I32x4 a[2], b[2];

    UNROLL
    for (int parity = 0; parity < 2; parity++) {
        a[parity] = extend(paths->cost.low, zip_low16(class, none), quartet, i, parity, 0, zone);
        b[parity] = extend(paths->cost.high, zip_high16(class, none), quartet, i, parity, 1, zone);
    }

    const Wide even = { SHUFFLE(a[0], b[0], 0, 4, 1, 5), SHUFFLE(a[0], b[0], 3, 7, 2, 6) };
    const Wide odd = { SHUFFLE(a[1], b[1], 1, 5, 0, 4), SHUFFLE(a[1], b[1], 2, 6, 3, 7) };
    const I16x8 take_odd = pack((Wide){ even.low > odd.low, even.high > odd.high });
    const Record record = { FROM_EVEN ^ (take_odd & (FROM_EVEN ^ FROM_ODD)),
                            choose(take_odd, (I16x8)splat32(lane_of(&quartet->magnitudes[1], i)),
                                   (I16x8)splat32(lane_of(&quartet->magnitudes[0], i))) };
    const int first = lane_of(&quartet->first, i);

    paths->cost = (Wide){ min32(even.low, odd.low), min32(even.high, odd.high) };
    paths->origin = choose(take_odd, look_up(paths->origin, FROM_ODD), look_up(paths->origin, FROM_EVEN));
    return begin_path(paths, record, first,
                      lane_of(&quartet->first_change, i) + last_price +
                          zone->last_level[FFMIN(first, PENTA_PRICED_LEVELS - 1)]);
}

/** Follow each survivor back along a diagonal for its magnitudes, which count as neighbours only up to 15. */
INLINE void trace_diagonal(I16x8 *magnitudes, const Record *records, int length)
{
    I16x8 lanes = SAME_LANES;

    for (int i = 0; i < length; i++) {
        magnitudes[i] = min16(look_up(records[i].magnitude, lanes), splat16(15));
        lanes = look_up(records[i].from, lanes) | lanes >> 15;
    }
    magnitudes[length] = magnitudes[length + 1] = ZERO16;
}

/** All three are indexed by row. closer has the diagonal just ended, and further the one before, by the old origins. */
INLINE void find_classes(I16x8 *classes, const I16x8 *closer, const I16x8 *further, I16x8 origin, int y, int count)
{
    const I16x8 table = load8(ff_penta_priced_classes);

    for (; count > 0; count--, y++) {
        const I16x8 sum = closer[y] + closer[y + 1] + look_up(further[y] + further[y + 1] + further[y + 2], origin);

        classes[y] = look_up(table, min16(sum, splat16(15))) * (LINK(1) - LINK(0));
    }
}

/** As ff_penta_trellis_trace(). */
static int trace(int16_t *levels, int *best_cost, Wide cost, const Record *records)
{
    int32_t costs[NB_STATES];
    int lane = 0, count = 0;

    store_words(costs, cost.low);
    store_words(costs + 4, cost.high);
    for (int state = 1; state < NB_STATES; state++) {
        const int other = state / 2 + 4 * (state & 1);

        lane = costs[other] < costs[lane] ? other : lane;
    }
    *best_cost = costs[lane];
    if (*best_cost >= 0)
        return 0;
    for (;; records++) {
        const int link = ((const int16_t *)&records->from)[lane],
                  magnitude = ((const int16_t *)&records->magnitude)[lane];

        lane = link >> 9;
        levels[count++] = (int16_t)penta_level_steps(magnitude, lane >= 4);
        if (link == NO_LINK)
            return count;
    }
}

static int search(int16_t *levels, int *best_cost, const int32_t *steps_q8, int count, const PentaTrellis *trellis)
{
    const PentaScan *scan = trellis->scan;
    const int last_diagonal = penta_scan_diagonal(scan, count - 1), weight = trellis->weight;
    Record records[PENTA_MAX_COEFS];
    Quartet quartets[PENTA_MAX_COEFS / 4];
    I16x8 classes[NB_ROWS], history[2][NB_ROWS];
    Paths paths = { .cost = splat_wide(PENTA_UNREACHED) };

    for (int i = 0; i < count; i += 4)
        prepare(&quartets[i / 4], load_words(steps_q8 + i), weight);
    for (int y = 0; y < FFMIN(last_diagonal + 1, 1 << scan->log2h) + 2; y++)
        classes[y] = history[0][y] = history[1][y] = ZERO16;

    for (int d = last_diagonal;; d--) {
        const PentaDiagonalPrices *prices = &trellis->diagonals[d];
        const int start = scan->starts[d], end = scan->starts[d + 1], top = penta_diagonal_top(scan, d);

        paths.origin = SAME_LANES;
        for (int i = FFMIN(end, count) - 1; i >= start; i--)
            records[i] = advance(&paths, classes[top + i - start], &quartets[i >> 2], i & 3, prices->zone,
                                 prices->last[(i != start) * (1 + (i == end - 1))]);
        if (!d)
            return trace(levels, best_cost, paths.cost, records);
        trace_diagonal(history[d & 1] + top, records + start, FFMIN(end, count) - start);
        find_classes(classes, history[d & 1], history[~d & 1], paths.origin, penta_diagonal_top(scan, d - 1),
                     start - scan->starts[d - 1]);
    }
}

av_cold void ff_penta_trellis_init_v128(PentaTrellisDSP *dsp)
{
    dsp->search = search;
}
