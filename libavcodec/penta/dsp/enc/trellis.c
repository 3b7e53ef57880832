/*
 * Penta: the search for the levels of a transform block (trellis-coded quantisation, TCQ)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/enc/trellis.h"

#define NB_STATES PENTA_NB_QUANT_STATES
#define NB_ROWS   (PENTA_MAX_COEF_SIZE + 2)

const uint8_t ff_penta_priced_classes[16] = { 0, 1, 2, 3, 4, 5, 5, 6, 6, 6, 7, 7, 7, 7, 7, 7 };

/** The survivor in each state. */
typedef struct Paths {
    int32_t cost[NB_STATES];
    int origin[NB_STATES];               ///< its state when the diagonal began, or -1 if it began later
    int32_t closer[NB_STATES][NB_ROWS];  ///< by origin and row: the magnitudes on the diagonal before
    int32_t further[NB_STATES][NB_ROWS]; ///< and on the one before that
} Paths;

static int extent(const int16_t *coefs, const PentaScan *scan, int threshold)
{
    int count = 1 << (scan->log2w + scan->log2h);

    while (count && FFABS(coefs[scan->positions[count - 1]]) <= threshold)
        count--;
    return count;
}

static void gather(PentaScanned *scanned, const int16_t *coefs, int count, const PentaTrellis *trellis)
{
    for (int i = 0; i < FFALIGN(count, 16); i++) {
        const int coef = coefs[trellis->scan->positions[i]];
        const float steps_q8 = (float)FFABS(coef) * trellis->scale;

        scanned->coefs[i] = coef;
        scanned->steps_q8[i] = (int)FFMIN(steps_q8, (float)PENTA_MAX_STEPS_Q8);
    }
}

/** The nearer magnitude of each parity; but below two steps, zero is the better even one. */
static int candidate(int steps_q8, int quantiser, int parity)
{
    const int below = (steps_q8 + 256 * quantiser) >> 9;
    return parity ? below | 1 : steps_q8 < 512 ? 0 : (below + 1) & ~1;
}

static int priced_class(const Paths *paths, int state, int y)
{
    const int origin = paths->origin[state];

    if (origin < 0)
        return 0;

    const int32_t *closer = paths->closer[origin] + y, *further = paths->further[origin] + y;
    return ff_penta_priced_classes[FFMIN(closer[0] + closer[1] + further[0] + further[1] + further[2], 15)];
}

static void advance(Paths *paths, int32_t record[NB_STATES], int steps_q8, int y, const PentaZonePrices *zone,
                    int last_price, int weight)
{
    int32_t cost[NB_STATES];
    int origin[NB_STATES];

    for (int parity = 0; parity < 2; parity++) {
        for (int state = 0; state < NB_STATES; state++) {
            const int quantiser = state & 1, magnitude = candidate(steps_q8, quantiser, parity);
            const int next = penta_next_quant_state(state, parity);
            const int total =
                paths->cost[state] +
                penta_distortion_change(steps_q8, penta_level_steps(magnitude, quantiser), weight) +
                zone->level[FFMIN(magnitude, PENTA_PRICED_LEVELS - 1)][quantiser][priced_class(paths, state, y)];

            if (!parity || total < cost[next]) {
                cost[next] = total;
                origin[next] = paths->origin[state];
                record[next] = magnitude << PENTA_RECORD_SHIFT | state;
            }
        }
    }

    const int first = penta_first_magnitude(steps_q8), next = penta_next_quant_state(0, first);
    const int total = penta_distortion_change(steps_q8, 2 * first, weight) + last_price +
                      zone->last_level[FFMIN(first, PENTA_PRICED_LEVELS - 1)];
    if (total < cost[next]) {
        cost[next] = total;
        origin[next] = -1;
        record[next] = first << PENTA_RECORD_SHIFT | PENTA_RECORD_BEGINS;
    }
    memcpy(paths->cost, cost, sizeof(cost));
    memcpy(paths->origin, origin, sizeof(origin));
}

/** Give each survivor the history that the next diagonal's contexts need. */
static void end_diagonal(Paths *paths, const int32_t (*records)[NB_STATES], int top, int length)
{
    int32_t closer[NB_STATES][NB_ROWS] = { { 0 } };

    for (int survivor = 0; survivor < NB_STATES; survivor++) {
        for (int i = 0, state = survivor; i < length; i++) {
            const int32_t record = records[i][state];

            closer[survivor][top + i] = (record & INT32_MAX) >> PENTA_RECORD_SHIFT;
            state = record & (NB_STATES - 1);
            if (record < 0)
                break;
        }
        for (int y = 0; y < NB_ROWS; y++)
            paths->further[survivor][y] = paths->origin[survivor] < 0 ? 0 : paths->closer[paths->origin[survivor]][y];
        paths->origin[survivor] = survivor;
    }
    memcpy(paths->closer, closer, sizeof(closer));
}

int ff_penta_trellis_trace(int16_t *levels, int *cost, const int32_t costs[PENTA_NB_QUANT_STATES],
                           const int32_t (*records)[PENTA_NB_QUANT_STATES])
{
    int state = 0, count = 0;
    int32_t record;

    for (int i = 1; i < NB_STATES; i++)
        state = costs[i] < costs[state] ? i : state;
    *cost = costs[state];
    if (*cost >= 0)
        return 0;
    do {
        record = records[count][state];
        state = record & (NB_STATES - 1);
        levels[count++] = (int16_t)penta_level_steps((record & INT32_MAX) >> PENTA_RECORD_SHIFT, state & 1);
    } while (record >= 0);
    return count;
}

static int search(int16_t *levels, int *cost, const int32_t *steps_q8, int count, const PentaTrellis *trellis)
{
    const PentaScan *scan = trellis->scan;
    int32_t records[PENTA_MAX_COEFS][NB_STATES];
    Paths paths = { 0 };

    for (int state = 0; state < NB_STATES; state++)
        paths.cost[state] = PENTA_UNREACHED;
    for (int d = penta_scan_diagonal(scan, count - 1); d >= 0; d--) {
        const PentaDiagonalPrices *prices = &trellis->diagonals[d];
        const int start = scan->starts[d], end = scan->starts[d + 1], top = penta_diagonal_top(scan, d);

        for (int i = FFMIN(end, count) - 1; i >= start; i--)
            advance(&paths, records[i], steps_q8[i], top + i - start, prices->zone,
                    prices->last[i == start     ? 0
                                 : i == end - 1 ? 2
                                                : 1],
                    trellis->weight);
        end_diagonal(&paths, records + start, top, FFMIN(end, count) - start);
    }
    return ff_penta_trellis_trace(levels, cost, paths.cost, records);
}

static int settle(int16_t *levels, int64_t *gain_q8, const PentaScanned *scanned, int count, int weight)
{
    int bits_q8 = 0;

    *gain_q8 = 0;
    for (int i = 0; i < FFALIGN(count, 16); i++) {
        const int steps = i < count ? levels[i] : 0;

        levels[i] = (int16_t)(scanned->coefs[i] < 0 ? -steps : steps);
        if (!steps)
            continue;
        *gain_q8 += (int64_t)steps * (2 * scanned->steps_q8[i] - 256 * steps);
        bits_q8 += PENTA_DOUBLING_BITS_Q8 * av_log2(steps / PENTA_PRICED_LEVELS | 1) -
                   penta_distortion_change(scanned->steps_q8[i], steps, weight);
    }
    return bits_q8;
}

av_cold void ff_penta_trellis_dsp_init(PentaTrellisDSP *dsp)
{
    *dsp = (PentaTrellisDSP){ .extent = extent, .gather = gather, .search = search, .settle = settle };
}
