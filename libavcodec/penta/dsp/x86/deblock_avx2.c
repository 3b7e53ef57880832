/*
 * Penta: AVX2 kernels of the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <assert.h>

#include "libavcodec/penta/dsp/deblock.h"
#include "libavcodec/penta/dsp/x86/tile.h"

/*
 * A vector holds one sample of each of the 16 lines. Four edges fill a vector too, each under its own four lines.
 * span is how many samples are held on each side: 8 if any edge may change seven, otherwise 4.
 */

static_assert(sizeof(PentaEdge) == 4 * sizeof(PentaSample), "an edge must be as wide as its lines");

#define FIELD(edges, name) spread(edges, offsetof(PentaEdge, name) / sizeof(uint16_t))

/** Give all four lines of each edge the value of one of them. */
static av_always_inline __m256i spread(__m256i v, int line)
{
    return pick(v, line, line, line, line, line + 4, line + 4, line + 4, line + 4);
}

static av_always_inline __m256i add_outer_lines(__m256i v)
{
    return _mm256_add_epi16(spread(v, 0), spread(v, 3));
}

/** Sample i of a side is first[i * outward]. */
typedef struct Side {
    __m256i *first;
    int outward;
} Side;

static av_always_inline __m256i bend(Side side, int a, int b, int c, int d)
{
    return distance(_mm256_sub_epi16(side.first[a * side.outward], side.first[b * side.outward]),
                    _mm256_sub_epi16(side.first[c * side.outward], side.first[d * side.outward]));
}

static av_always_inline __m256i both_below(__m256i mask, __m256i v, __m256i limit)
{
    return _mm256_and_si256(mask, _mm256_cmpgt_epi16(limit, v));
}

/** The row of ff_penta_deblock_shares that suits a side. Each test that passes is a mask of -1. */
static av_always_inline __m256i ramp_length(int span, Side side, __m256i near_bend, __m256i reach, __m256i roughness)
{
    const __m256i eighth = _mm256_srli_epi16(roughness, 3);
    const __m256i two =
        both_below(_mm256_cmpgt_epi16(reach, _mm256_set1_epi16(2)), near_bend, _mm256_srli_epi16(roughness, 2));
    const __m256i three = both_below(two, _mm256_add_epi16(near_bend, add_outer_lines(bend(side, 0, 1, 2, 3))), eighth);
    __m256i passed = _mm256_add_epi16(two, three);

    if (span == 8) {
        const __m256i far_bend = add_outer_lines(_mm256_add_epi16(bend(side, 0, 3, 4, 7), bend(side, 0, 1, 5, 6)));
        passed = _mm256_add_epi16(passed, both_below(both_below(three, _mm256_set1_epi16(6), reach), far_bend, eighth));
    }
    return _mm256_abs_epi16(passed);
}

static av_always_inline void move_side(int span, Side side, __m256i length, __m256i step, __m256i max)
{
    const Wide shorter = interleave(repeat8(ff_penta_deblock_shares[0]), repeat8(ff_penta_deblock_shares[1]));
    const Wide longer = interleave(repeat8(ff_penta_deblock_shares[2]), repeat8(ff_penta_deblock_shares[3]));
    /* The table transposed: each holds the four shares of one sample, then those of the next. */
    const __m256i shares[4] = { _mm256_unpacklo_epi32(shorter.low, longer.low),
                                _mm256_unpackhi_epi32(shorter.low, longer.low),
                                _mm256_unpacklo_epi32(shorter.high, longer.high),
                                _mm256_unpackhi_epi32(shorter.high, longer.high) };
    const __m256i offsets = _mm256_mullo_epi16(length, _mm256_set1_epi16(0x0202));

    for (int i = 0; i < span - 1; i++) {
        const __m256i bytes = _mm256_add_epi16(offsets, _mm256_set1_epi16(i & 1 ? 0x0908 : 0x0100));
        const __m256i change = _mm256_mulhrs_epi16(step, _mm256_shuffle_epi8(shares[i / 2], bytes));
        __m256i *sample = side.first + i * side.outward;

        *sample =
            clip_samples(side.outward > 0 ? _mm256_sub_epi16(*sample, change) : _mm256_add_epi16(*sample, change), max);
    }
}

/** Filter q[-span] to q[span - 1]. Return 0 if no edge is smooth enough. */
static av_always_inline int filter_samples(int span, __m256i *q, __m256i edges, int depth)
{
    const Side before = { q - 1, -1 }, after = { q, 1 };
    const __m256i roughness = FIELD(edges, roughness), one = _mm256_set1_epi16(1);
    const __m256i bend_before = add_outer_lines(bend(before, 0, 1, 1, 2));
    const __m256i bend_after = add_outer_lines(bend(after, 0, 1, 1, 2));
    const __m256i active = _mm256_cmpgt_epi16(roughness, _mm256_add_epi16(bend_before, bend_after));

    if (!_mm256_movemask_epi8(active))
        return 0;

    const __m256i length_before = ramp_length(span, before, bend_before, FIELD(edges, reach[0]), roughness);
    const __m256i length_after = ramp_length(span, after, bend_after, FIELD(edges, reach[1]), roughness);
    const __m256i limit = _mm256_mullo_epi16(_mm256_and_si256(FIELD(edges, max_step), active),
                                             _mm256_add_epi16(_mm256_min_epi16(length_before, length_after), one));
    const __m256i twice = _mm256_sub_epi16(_mm256_mullo_epi16(_mm256_sub_epi16(q[0], q[-1]), _mm256_set1_epi16(3)),
                                           _mm256_sub_epi16(q[1], q[-2]));
    const __m256i step = clamp(_mm256_srai_epi16(_mm256_add_epi16(twice, one), 1),
                               _mm256_sub_epi16(_mm256_setzero_si256(), limit), limit);

    move_side(span, before, length_before, step, largest_sample(depth));
    move_side(span, after, length_after, step, largest_sample(depth));
    return 1;
}

/** Transpose the 8x8 in the low lanes and the one in the high lanes, by three perfect shuffles. */
static av_always_inline void transpose_lanes(__m256i v[8])
{
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
        Wide pairs[4];

        for (int i = 0; i < 4; i++)
            pairs[i] = interleave(v[i], v[i + 4]);
        for (int i = 0; i < 4; i++) {
            v[2 * i] = pairs[i].low;
            v[2 * i + 1] = pairs[i].high;
        }
    }
}

static av_always_inline void filter_columns(int span, PentaSample *dst, ptrdiff_t stride, __m256i edges, int depth)
{
    __m256i v[16];

    dst -= span;
#pragma GCC unroll 2
    for (int x = 0; x < 2 * span; x += 8) {
        for (int y = 0; y < 8; y++)
            v[x + y] = load_tile(dst + y * stride + x, 8 * stride, 8);
        transpose_lanes(v + x);
    }
    if (!filter_samples(span, v + span, edges, depth))
        return;
#pragma GCC unroll 2
    for (int x = 0; x < 2 * span; x += 8) {
        transpose_lanes(v + x);
        for (int y = 0; y < 8; y++)
            store_tile(dst + y * stride + x, 8 * stride, 8, v[x + y]);
    }
}

static av_always_inline void filter_rows(int span, PentaSample *dst, ptrdiff_t stride, __m256i edges, int depth)
{
    __m256i v[16];

    for (int y = -span; y < span; y++)
        v[span + y] = load16(dst + y * stride);
    if (!filter_samples(span, v + span, edges, depth))
        return;
    for (int y = 1 - span; y < span - 1; y++)
        store16(dst + y * stride, v[span + y]);
}

static av_always_inline int reaches_far(__m256i edges)
{
    const __m256i reach = _mm256_max_epi16(FIELD(edges, reach[0]), FIELD(edges, reach[1]));

    return _mm256_movemask_epi8(_mm256_cmpgt_epi16(reach, _mm256_set1_epi16(6)));
}

static void filter_vertical(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth)
{
    if (reaches_far(load16(edges)))
        filter_columns(8, dst, stride, load16(edges), depth);
    else
        filter_columns(4, dst, stride, load16(edges), depth);
}

static void filter_horizontal(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth)
{
    if (reaches_far(load16(edges)))
        filter_rows(8, dst, stride, load16(edges), depth);
    else
        filter_rows(4, dst, stride, load16(edges), depth);
}

av_cold void ff_penta_deblock_dsp_init_avx2(PentaDeblockDSP *dsp)
{
    dsp->filter[0] = filter_vertical;
    dsp->filter[1] = filter_horizontal;
}
