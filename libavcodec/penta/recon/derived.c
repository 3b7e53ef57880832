/*
 * Penta: intra directions derived from the decoded neighbours (DIMD)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/intmath.h"
#include "libavutil/mem_internal.h"

#include "libavcodec/penta/recon/derived.h"

/** Planar gets the directions' votes divided by this. */
#define PLANAR_DIVISOR 3

/** How far the votes come from beyond the block's width and height. */
#define OVERSHOOT 4

int ff_penta_edge_orientation(int gx, int gy)
{
    /* By the tangent in 32nds, rounded: the nearest entry of ff_penta_tangents_q5. */
    static const uint8_t nearest[33] = { 0,  1,  2,  3,  4,  4,  5,  5,  6,  6,  7,  7,  8,  8,  9,  9, 10,
                                         10, 11, 11, 12, 12, 13, 13, 13, 14, 14, 14, 15, 15, 15, 16, 16 };
    const unsigned ax = FFABS(gx), ay = FFABS(gy), larger = FFMAX(FFMAX(ax, ay), 1);
    const int steps = nearest[(32 * FFMIN(ax, ay) + larger / 2) / larger];
    const int horizontal = ay > ax, negative = ((gx ^ gy) < 0) ^ horizontal;

    return (PENTA_INTRA_VERTICAL - PENTA_INTRA_RISING - 32 * horizontal + (steps ^ -negative) + negative) &
           (PENTA_NB_ORIENTATIONS - 1);
}

PentaDirections ff_penta_strongest_directions(const int votes[PENTA_NB_ORIENTATIONS])
{
    PentaDirections directions;
    int ceiling = INT_MAX;

    for (int n = 0; n < PENTA_MAX_DIRECTIONS; n++) {
        int best = 0;

        for (int i = 0; i < PENTA_NB_ORIENTATIONS; i++) {
            const int key = votes[i] * PENTA_NB_ORIENTATIONS + i;
            best = FFMAX(best, key & -(key < ceiling));
        }
        directions.votes[n] = best / PENTA_NB_ORIENTATIONS;
        directions.modes[n] =
            directions.votes[n] ? PENTA_INTRA_RISING + best % PENTA_NB_ORIENTATIONS : PENTA_INTRA_PLANAR;
        ceiling = best;
    }
    return directions;
}

/** Sobel gradients at all but the ends of the middle one of three lines. */
static av_always_inline void vote_along(int *votes, const PentaSample *middle, ptrdiff_t along, ptrdiff_t across,
                                        int length, int is_top)
{
    int sums[2] = { 0 }, rises[2] = { 0 };

    for (int i = 0; i < length; i++, middle += along) {
        const int sum = middle[-across] + 2 * middle[0] + middle[across], rise = middle[across] - middle[-across];
        const int lengthwise = sum - sums[0], crosswise = rises[0] + 2 * rises[1] + rise;

        if (i >= 2)
            votes[is_top ? ff_penta_edge_orientation(lengthwise, crosswise)
                         : ff_penta_edge_orientation(crosswise, lengthwise)] += FFABS(lengthwise) + FFABS(crosswise);
        sums[0] = sums[1];
        sums[1] = sum;
        rises[0] = rises[1];
        rises[1] = rise;
    }
}

static int usable_length(uint64_t available, int log2_side)
{
    return FFMIN(4 * ff_ctzll(~available), (1 << log2_side) + OVERSHOOT);
}

PentaDirections ff_penta_derive_directions(const PentaSample *block, ptrdiff_t stride, int log2w, int log2h,
                                           const PentaIntraAvailable *available)
{
    const int top = usable_length(available->top, log2w), left = usable_length(available->left, log2h);
    const int right = usable_length(available->right, log2h);
    const int before = available->corner && top ? 2 : 0, above = available->corner && left ? 2 : 0;
    int votes[PENTA_NB_ORIENTATIONS] = { 0 };

    vote_along(votes, block - 2 * stride - before, 1, stride, before + top, 1);
    vote_along(votes, block - 2 - above * stride, stride, 1, above + left, 0);
    vote_along(votes, block + (1 << log2w) + 1, stride, 1, right, 0);
    return ff_penta_strongest_directions(votes);
}

void ff_penta_predict_derived(const PentaIntraDSP *dsp, PentaSample *dst, PentaIntraReference *reference,
                              const PentaDirections *directions)
{
    LOCAL_ALIGNED_32(PentaSample, directional, [PENTA_MAX_TX_AREA]);
    int total = 0;

    for (int i = 0; i < PENTA_MAX_DIRECTIONS; i++)
        total += directions->votes[i];
    total = total / PLANAR_DIVISOR + 1;
    ff_penta_intra_predict(dsp, dst, reference, PENTA_INTRA_PLANAR);
    for (int i = 0; i < PENTA_MAX_DIRECTIONS && 4 * directions->votes[i] > directions->votes[0]; i++) {
        total += directions->votes[i];
        ff_penta_intra_predict(dsp, directional, reference, directions->modes[i]);
        dsp->blend(dst, directional, 1 << (reference->log2w + reference->log2h), 64 * directions->votes[i] / total);
    }
}
