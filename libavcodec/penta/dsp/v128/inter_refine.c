/*
 * Penta: the costs of vector refinement in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

#define RANGE      PENTA_REFINE_RANGE
#define SPAN       PENTA_REFINE_SPAN
#define NB_OFFSETS (SPAN * SPAN)
#define PATCH_ROWS (PENTA_REFINE_SIZE + 2 * RANGE)
/** A row fills a cache line, so that no load at any offset straddles two. The block's own columns start aligned. */
#define PITCH  32
#define ORIGIN (RANGE * PITCH + 8)

typedef struct Patches {
    _Alignas(64) int16_t values[2][PATCH_ROWS * PITCH];
} Patches;

/** Eight columns; or with a gap, four and the four that lie so far to their right. */
INLINE I16x8 load_columns(const PentaSample *src, int gap)
{
    return gap ? load_halves(src, src + gap) : load8(src);
}

/** The weights are scaled as if the depth were the greatest, where their sum fills 16 unsigned bits. */
INLINE I16x8 interpolate_row(const PentaSample *src, int gap, int fraction, int depth)
{
    const int scale = 1 << (PENTA_MAX_DEPTH - depth);
    const U16x8 left = (U16x8)load_columns(src, gap) * (U16x8)splat16((16 - fraction) * scale);
    const U16x8 right = (U16x8)load_columns(src + 1, gap) * (U16x8)splat16(fraction * scale);

    return (I16x8)((left + right) >> (PENTA_MAX_DEPTH - 6));
}

/** dst and src are level with the block's first row. */
INLINE void interpolate_columns(int16_t *dst, const PentaSample *src, ptrdiff_t stride, int gap, PentaMv fraction,
                                int h, int depth)
{
    const I16x8 fraction_q15 = splat16(fraction.y << 11);
    I16x8 above = interpolate_row(src -= RANGE * stride, gap, fraction.x, depth);

    dst -= RANGE * PITCH;
    for (int y = 0; y < h + 2 * RANGE; y += 2) {
        UNROLL
        for (int i = 0; i < 2; i++, dst += PITCH) {
            const I16x8 below = interpolate_row(src += stride, gap, fraction.x, depth);
            const I16x8 v = above + multiply_q15(below - above, fraction_q15);

            if (gap)
                store_halves(dst, dst + gap, v);
            else
                store8(dst, v);
            above = below;
        }
    }
}

/** Add the distances on the even rows of an 8x8 to the sums of one dx, for each dy up to the reach. */
INLINE void add_distances(I16x8 *sums, const int16_t *a, const int16_t *b, int reach)
{
    UNROLL
    for (int y = 0; y < 8; y += 2) {
        UNROLL
        for (int dy = -reach; dy <= reach; dy++)
            sums[reach + dy] += distance(load8(a + (y + dy) * PITCH), load8(b + (y - dy) * PITCH));
    }
}

/** Each lane sums at most 16 distances of 10 bits. */
INLINE void mirrored_distances(I16x8 *sums, const Patches *patches, int dx, int reach, int w, int h)
{
    UNROLL
    for (int i = 0; i <= 2 * reach; i++)
        sums[i] = ZERO16;
    KEEP_ROLLED
    for (int y = 0; y < h; y += 8) {
        KEEP_ROLLED
        for (int x = 0; x < w; x += 8) {
            const int at = ORIGIN + y * PITCH + x;

            add_distances(sums, patches->values[0] + at + dx, patches->values[1] + at - dx, reach);
        }
    }
}

INLINE void find_costs(uint32_t costs[NB_OFFSETS], const Patches *patches, int w, int h)
{
    I32x4 lanes[NB_OFFSETS];

    KEEP_ROLLED
    for (int dx = -RANGE; dx <= RANGE; dx++) {
        I16x8 sums[SPAN];

        mirrored_distances(sums, patches, dx, RANGE, w, h);
        UNROLL
        for (int i = 0; i < SPAN; i++)
            lanes[i * SPAN + RANGE + dx] = add_neighbours16(sums[i]);
    }
    for (int i = 0; i < NB_OFFSETS - 1; i += 4)
        store_words(costs + i, totals(lanes[i], lanes[i + 1], lanes[i + 2], lanes[i + 3]));
    costs[NB_OFFSETS - 1] = total(lanes[NB_OFFSETS - 1]);
}

static int refine_costs(uint32_t costs[NB_OFFSETS], const PentaSample *const src[2], ptrdiff_t stride,
                        const PentaMv fraction[2], int w, int h, unsigned good_enough, int depth)
{
    Patches patches;
    I16x8 centre;

    KEEP_ROLLED
    for (int i = 0; i < 2; i++)
        for (int x = 0; x < w; x += 8)
            interpolate_columns(patches.values[i] + ORIGIN + x, src[i] + x, stride, 0, fraction[i], h, depth);
    mirrored_distances(&centre, &patches, 0, 0, w, h);
    costs[NB_OFFSETS / 2] = total(add_neighbours16(centre));
    if (costs[NB_OFFSETS / 2] < good_enough)
        return 0;

    /* Only the other offsets need the columns either side. */
    KEEP_ROLLED
    for (int i = 0; i < 2; i++)
        interpolate_columns(patches.values[i] + ORIGIN - RANGE, src[i] - RANGE, stride, at_least(8, w), fraction[i], h,
                            depth);
    find_costs(costs, &patches, w, h);
    return 1;
}

av_cold void ff_penta_inter_refine_init_v128(PentaInterDSP *dsp)
{
    dsp->refine_costs = refine_costs;
}
