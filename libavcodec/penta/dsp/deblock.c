/*
 * Penta: kernels of the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/deblock.h"

/*
 * Well short of a straight ramp: part of any step is real, and the error of a block is gathered at its very edge.
 * Straight ramps raise the error of a keyframe.
 */
const int16_t ff_penta_deblock_shares[4][8] = {
    { 7000 },
    { 8000, 2000 },
    { 8500, 3400, 900 },
    { 11000, 7300, 4600, 2900, 1700, 900, 300 },
};

/** The samples on one side of an edge: those of the first line at first[i * outward]. */
typedef struct Side {
    PentaSample *first;
    ptrdiff_t outward, along;
} Side;

/** |s[a] - s[b] - s[c] + s[d]| on the first line plus that on the last; zero on a straight ramp. */
static av_always_inline int bend(Side side, int a, int b, int c, int d)
{
    int sum = 0;

    for (int line = 0; line < 4; line += 3) {
        const PentaSample *s = side.first + line * side.along;
        sum += FFABS(s[a * side.outward] - s[b * side.outward] - s[c * side.outward] + s[d * side.outward]);
    }
    return sum;
}

/** The row of ff_penta_deblock_shares that suits a side: the smoother it is, the longer the ramp. */
static av_always_inline int ramp_length(Side side, int near_bend, int reach, int roughness)
{
    if (reach < 3 || near_bend >= roughness >> 2)
        return 0;
    if (near_bend + bend(side, 0, 1, 2, 3) >= roughness >> 3)
        return 1;
    if (reach < 7 || bend(side, 0, 3, 4, 7) + bend(side, 0, 1, 5, 6) >= roughness >> 3)
        return 2;
    return 3;
}

static av_always_inline void filter_edge(PentaSample *dst, ptrdiff_t across, ptrdiff_t along, const PentaEdge *edge,
                                         int max)
{
    const Side sides[2] = { { dst - across, -across, along }, { dst, across, along } };
    const int bends[2] = { bend(sides[0], 0, 1, 1, 2), bend(sides[1], 0, 1, 1, 2) };
    int lengths[2];

    if (bends[0] + bends[1] >= edge->roughness)
        return;
    for (int s = 0; s < 2; s++)
        lengths[s] = ramp_length(sides[s], bends[s], edge->reach[s], edge->roughness);

    /* Between smooth sides a step shows more and is likelier to be an artefact. */
    const int limit = edge->max_step * (1 + FFMIN(lengths[0], lengths[1]));

    for (int line = 0; line < 4; line++) {
        const PentaSample *q = dst + line * along;
        const int step = av_clip((3 * (q[0] - q[-across]) - (q[across] - q[-2 * across]) + 1) >> 1, -limit, limit);

        for (int s = 0; s < 2; s++) {
            const int16_t *share = ff_penta_deblock_shares[lengths[s]];
            for (PentaSample *p = sides[s].first + line * along; *share; share++, p += sides[s].outward) {
                const int change = (step * *share + (1 << 14)) >> 15;
                *p = av_clip(s ? *p - change : *p + change, 0, max);
            }
        }
    }
}

static void filter_vertical(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth)
{
    for (int i = 0; i < 4; i++, dst += 4 * stride)
        if (edges[i].roughness)
            filter_edge(dst, 1, stride, &edges[i], (1 << depth) - 1);
}

static void filter_horizontal(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth)
{
    for (int i = 0; i < 4; i++, dst += 4)
        if (edges[i].roughness)
            filter_edge(dst, stride, 1, &edges[i], (1 << depth) - 1);
}

av_cold void ff_penta_deblock_dsp_init(PentaDeblockDSP *dsp)
{
    *dsp = (PentaDeblockDSP){ .filter = { filter_vertical, filter_horizontal } };
}
