/*
 * Penta: the deblocking filter in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/*
 * A vector holds one sample of each of eight lines. Two edges fill a vector too, each under its own four lines. The
 * outer four samples of each side are read only once the inner four allow the longest ramp.
 */

_Static_assert(sizeof(PentaEdge) == 4 * sizeof(PentaSample), "an edge must be as wide as its lines");

/** Give all four lines of each edge the value of one of them. */
#define SPREAD(v, line) SHUFFLE(v, v, line, line, line, line, (line) + 4, (line) + 4, (line) + 4, (line) + 4)

enum Field {
    MAX_STEP,
    ROUGHNESS,
    REACH_BEFORE,
    REACH_AFTER
};

typedef struct Side {
    I16x8 samples[8]; ///< from the edge outwards
    I16x8 bend;       ///< of the first three
    I16x8 reach;
    I16x8 three;  ///< a mask of where at least three samples change
    I16x8 length; ///< the row of ff_penta_deblock_shares, negated
} Side;

/** Load the four samples of each side that lie first to first + 3 from the edge. */
INLINE void load_sides(Side sides[2], const PentaSample *dst, ptrdiff_t stride, int vertical, int first)
{
    I16x8 v[8];

    UNROLL
    for (int i = 0; i < 8; i++) {
        const PentaSample *line = dst + i * stride;

        if (vertical)
            v[i] = first ? load_halves(line - 8, line + 4) : load8(line - 4);
        else
            v[i] = load8(dst + (i < 4 ? i - 4 - first : i - 4 + first) * stride);
    }
    if (vertical)
        transpose_8x8(v);
    UNROLL
    for (int i = 0; i < 4; i++) {
        sides[0].samples[first + i] = v[3 - i];
        sides[1].samples[first + i] = v[4 + i];
    }
}

INLINE void store_columns(PentaSample *dst, ptrdiff_t stride, const Side sides[2], int first)
{
    I16x8 v[8];

    UNROLL
    for (int i = 0; i < 4; i++) {
        v[3 - i] = sides[0].samples[first + i];
        v[4 + i] = sides[1].samples[first + i];
    }
    transpose_8x8(v);
    UNROLL
    for (int i = 0; i < 8; i++, dst += stride) {
        if (first)
            store_halves(dst - 8, dst + 4, v[i]);
        else
            store8(dst - 4, v[i]);
    }
}

INLINE I16x8 add_outer_lines(I16x8 v)
{
    return SPREAD(v, 0) + SPREAD(v, 3);
}

INLINE I16x8 bend(const Side *side, int a, int b, int c, int d)
{
    return distance(side->samples[a] - side->samples[b], side->samples[c] - side->samples[d]);
}

/** Each test that passes is a mask of -1. */
INLINE void choose_short_ramp(Side *side, I16x8 reach, I16x8 roughness)
{
    const I16x8 two = (reach > 2) & (side->bend < roughness >> 2);

    side->reach = reach;
    side->three = two & (side->bend + add_outer_lines(bend(side, 0, 1, 2, 3)) < roughness >> 3);
    side->length = two + side->three;
}

INLINE I16x8 may_reach_far(const Side *side)
{
    return side->three & (side->reach > 6);
}

INLINE void choose_long_ramp(Side *side, I16x8 roughness)
{
    side->length +=
        may_reach_far(side) & (add_outer_lines(bend(side, 0, 3, 4, 7) + bend(side, 0, 1, 5, 6)) < roughness >> 3);
}

/** The share of sample i, for each line's length of ramp. */
INLINE I16x8 shares_of(int i, I16x8 length)
{
    const int16_t(*table)[8] = ff_penta_deblock_shares;
    const I16x8 shorter = zip_low16(load4(table[0] + (i & 4)), load4(table[1] + (i & 4)));
    const I16x8 longer = zip_low16(load4(table[2] + (i & 4)), load4(table[3] + (i & 4)));
    const I16x8 two_samples = i & 2 ? zip_high32(shorter, longer) : zip_low32(shorter, longer);

    return look_up(two_samples, length * -0x0202 + splat16(i & 1 ? 0x0908 : 0x0100));
}

/** Change count samples of each side, and store them. */
INLINE void apply_ramps(PentaSample *dst, ptrdiff_t stride, int vertical, Side sides[2], I16x8 max_step, int count,
                        int depth)
{
    const I16x8 *p = sides[0].samples, *q = sides[1].samples, max = largest_sample(depth);
    const I16x8 limit = max_step * (1 - max16(sides[0].length, sides[1].length));
    const I16x8 step = clamp((3 * (q[0] - p[0]) - (q[1] - p[1]) + 1) >> 1, -limit, limit);

    UNROLL
    for (int i = 0; i < count; i++) {
        sides[0].samples[i] = clip_samples(p[i] + multiply_q15(step, shares_of(i, sides[0].length)), max);
        sides[1].samples[i] = clip_samples(q[i] - multiply_q15(step, shares_of(i, sides[1].length)), max);
        if (!vertical) {
            store8(dst - (i + 1) * stride, p[i]);
            store8(dst + i * stride, q[i]);
        }
    }
    if (vertical)
        store_columns(dst, stride, sides, 0);
    if (vertical && count > 4)
        store_columns(dst, stride, sides, 4);
}

INLINE void filter_two_edges(PentaSample *dst, ptrdiff_t stride, int vertical, I16x8 edges, int depth)
{
    const I16x8 roughness = SPREAD(edges, ROUGHNESS);
    Side sides[2];

    load_sides(sides, dst, stride, vertical, 0);
    sides[0].bend = add_outer_lines(bend(&sides[0], 0, 1, 1, 2));
    sides[1].bend = add_outer_lines(bend(&sides[1], 0, 1, 1, 2));

    const I16x8 active = sides[0].bend + sides[1].bend < roughness, max_step = SPREAD(edges, MAX_STEP) & active;
    if (!any(active))
        return;
    choose_short_ramp(&sides[0], SPREAD(edges, REACH_BEFORE), roughness);
    choose_short_ramp(&sides[1], SPREAD(edges, REACH_AFTER), roughness);
    if (any(active & (may_reach_far(&sides[0]) | may_reach_far(&sides[1])))) {
        load_sides(sides, dst, stride, vertical, 4);
        choose_long_ramp(&sides[0], roughness);
        choose_long_ramp(&sides[1], roughness);
        apply_ramps(dst, stride, vertical, sides, max_step, 7, depth);
    } else {
        apply_ramps(dst, stride, vertical, sides, max_step, 3, depth);
    }
}

INLINE void filter_edges(PentaSample *dst, ptrdiff_t stride, int vertical, const PentaEdge edges[4], int depth)
{
    KEEP_ROLLED
    for (int i = 0; i < 4; i += 2, dst += vertical ? 8 * stride : 8)
        if (edges[i].roughness | edges[i + 1].roughness)
            filter_two_edges(dst, stride, vertical, load8(edges + i), depth);
}

static void filter_vertical(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth)
{
    filter_edges(dst, stride, 1, edges, depth);
}

static void filter_horizontal(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth)
{
    filter_edges(dst, stride, 0, edges, depth);
}

av_cold void ff_penta_deblock_init_v128(PentaDeblockDSP *dsp)
{
    dsp->filter[0] = filter_vertical;
    dsp->filter[1] = filter_horizontal;
}
