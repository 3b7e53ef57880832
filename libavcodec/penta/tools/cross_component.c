/*
 * Penta: cross-component prediction from four samples (CCLM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/tools/cross_component.h"

#define NB_POINTS 4

/** A divisor is cut to its leading one and this many further bits, which index the reciprocals. */
#define MANTISSA_BITS    6
#define RECIPROCAL_SHIFT 21

#define RECIPROCAL(m)     (((1 << RECIPROCAL_SHIFT) + (m) / 2) / (m))
#define RECIPROCALS_4(m)  RECIPROCAL(m), RECIPROCAL((m) + 1), RECIPROCAL((m) + 2), RECIPROCAL((m) + 3)
#define RECIPROCALS_16(m) RECIPROCALS_4(m), RECIPROCALS_4((m) + 4), RECIPROCALS_4((m) + 8), RECIPROCALS_4((m) + 12)

static const uint16_t reciprocals[(1 << MANTISSA_BITS) + 1] = {
    RECIPROCALS_16(64), RECIPROCALS_16(80), RECIPROCALS_16(96), RECIPROCALS_16(112), RECIPROCAL(128),
};

typedef struct Point {
    int source, target;
} Point;

/** The down-filtered source at a target position outside the block. */
static int source_at(const PentaCrossBlock *block, int x, int y)
{
    const ptrdiff_t below = block->shift_y * block->source_stride;
    const PentaSample *src = block->source + y * (block->source_stride + below) + x * (1 + block->shift_x);

    if (!block->shift_x)
        return penta_two_taps(src, below);
    /* The left taps leave their line at two places: before the top line, and from the right line under the block. */
    const int repeat = y < 0 ? x == 0 && !block->corner : x > 0 && y >= 1 << block->log2h;
    return penta_six_taps(src, repeat ? 0 : -1, below);
}

/** The middle of the nth of count equal parts of a line. */
static inline int position(int length, int n, int count)
{
    return length * (2 * n + 1) >> (count == NB_POINTS ? 3 : 2);
}

/** @return 0 if there is no neighbour */
static int pick_points(Point points[NB_POINTS], const PentaCrossBlock *block, int lines, const PentaSample *target,
                       ptrdiff_t target_stride)
{
    const int w = 1 << block->log2w, h = 1 << block->log2h, side_x = block->left ? -1 : w;
    int top = block->top, side = block->left ? block->left : block->right;

    if (!top && !side)
        return 0;
    if (lines == PENTA_CROSS_BOTH) {
        top = FFMIN(top, w);
        side = FFMIN(side, h);
    } else if (top && side) {
        top = lines == PENTA_CROSS_TOP ? top : 0;
        side = lines == PENTA_CROSS_SIDE ? side : 0;
    }

    const int nb_top = !top ? 0 : side ? NB_POINTS / 2 : NB_POINTS;
    for (int i = 0; i < NB_POINTS; i++) {
        const int x = i < nb_top ? position(top, i, nb_top) : side_x;
        const int y = i < nb_top ? -1 : position(side, i - nb_top, NB_POINTS - nb_top);

        points[i] = (Point){ source_at(block, x, y), target[y * target_stride + x] };
    }
    return 1;
}

static inline void order(Point *low, Point *high)
{
    if (low->source > high->source)
        FFSWAP(Point, *low, *high);
}

/** rise / run, within one part in 128 and saturated to 16 bits. Both fit 13 bits, and run is positive. */
static int divide_q12(int rise, int run)
{
    const int exponent = av_log2(run);
    const int mantissa = penta_round_shift(run << MANTISSA_BITS, exponent);
    const int product = rise * reciprocals[mantissa - (1 << MANTISSA_BITS)];

    return av_clip_int16(penta_round_shift(product, RECIPROCAL_SHIFT - MANTISSA_BITS - PENTA_CROSS_SHIFT + exponent));
}

PentaCrossModel ff_penta_cross_fit(const PentaCrossBlock *block, int lines, const PentaSample *target,
                                   ptrdiff_t target_stride)
{
    Point p[NB_POINTS];

    if (!pick_points(p, block, lines, target, target_stride))
        return (PentaCrossModel){ .offset_q12 = 1 << (block->depth - 1 + PENTA_CROSS_SHIFT) };

    /* Four comparisons leave the two smaller points first; their order within a pair does not matter. */
    order(&p[0], &p[1]);
    order(&p[2], &p[3]);
    order(&p[0], &p[3]);
    order(&p[1], &p[2]);

    /* The pairs' means are kept as sums, so that they lose nothing to rounding. */
    const Point low = { p[0].source + p[1].source, p[0].target + p[1].target };
    const Point high = { p[2].source + p[3].source, p[2].target + p[3].target };
    const int slope_q12 = high.source > low.source ? divide_q12(high.target - low.target, high.source - low.source) : 0;

    return (PentaCrossModel){
        .slope_q12 = slope_q12,
        .offset_q12 = (((low.target + 1) << PENTA_CROSS_SHIFT) - slope_q12 * low.source) >> 1,
    };
}

void ff_penta_cross_source(const PentaCrossDSP *dsp, PentaSample *dst, const PentaCrossBlock *block)
{
    const int w = 1 << block->log2w, h = 1 << block->log2h;

    dsp->down_filter[block->shift_x](dst, block->source, block->source_stride, w, h, block->shift_y, block->left >= h);
}

void ff_penta_cross_predict(const PentaCrossDSP *dsp, PentaSample *dst, const PentaSample *down_filtered,
                            const PentaCrossBlock *block, PentaCrossModel model, int low_pass)
{
    dsp->apply(dst, down_filtered, 1 << (block->log2w + block->log2h), &model, block->depth);
    if (low_pass)
        dsp->low_pass(dst, 1 << block->log2w, 1 << block->log2h);
}
