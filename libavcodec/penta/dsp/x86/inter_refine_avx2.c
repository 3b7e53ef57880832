/*
 * Penta: AVX2 costs of vector refinement (DMVR)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/x86/inter.h"
#include "libavcodec/penta/dsp/x86/tile.h"

#define RANGE      PENTA_REFINE_RANGE
#define NB_OFFSETS (PENTA_REFINE_SPAN * PENTA_REFINE_SPAN)
#define PATCH_ROWS (PENTA_REFINE_SIZE + 2 * RANGE)
/** A row fills a cache line, so that no load at any offset straddles two. */
#define PITCH 32

typedef struct Patches {
    DECLARE_ALIGNED(64, int16_t, rows)[2][PATCH_ROWS][PITCH];
} Patches;

static av_always_inline __m256i per_lane(int low, int high)
{
    return _mm256_set_m128i(_mm_set1_epi16(high), _mm_set1_epi16(low));
}

/** The weighted sum fills 16 unsigned bits. */
static av_always_inline __m256i lerp_row(const PentaSample *const src[2], ptrdiff_t offset, int joined,
                                         __m256i fraction, int depth)
{
    const PentaSample *low = src[0] + offset, *high = src[1] + offset;
    const __m256i left = joined ? load16(low) : load_lanes(low, high);
    const __m256i right = joined ? load16(low + 1) : load_lanes(low + 1, high + 1);
    const __m256i sum = _mm256_add_epi16(_mm256_mullo_epi16(left, _mm256_sub_epi16(_mm256_set1_epi16(16), fraction)),
                                         _mm256_mullo_epi16(right, fraction));

    return _mm256_mulhi_epu16(sum, _mm256_set1_epi16(1 << (16 - (depth - 6))));
}

/** Eight columns from each of two sources; joined says that the second's lie right after the first's. */
static av_always_inline void interpolate_columns(int16_t *const dst[2], const PentaSample *const src[2],
                                                 ptrdiff_t stride, int joined, PentaMv low, PentaMv high, int h,
                                                 int depth)
{
    const __m256i fraction_x = per_lane(low.x, high.x), fraction_y_q15 = per_lane(low.y << 11, high.y << 11);
    __m256i above = lerp_row(src, 0, joined, fraction_x, depth);

#pragma GCC unroll 4
    for (int y = 0; y < h; y++) {
        const __m256i below = lerp_row(src, (y + 1) * stride, joined, fraction_x, depth);
        const __m256i v = _mm256_add_epi16(above, _mm256_mulhrs_epi16(_mm256_sub_epi16(below, above), fraction_y_q15));

        if (joined)
            store16(dst[0] + y * PITCH, v);
        else
            store_lanes(dst[0] + y * PITCH, dst[1] + y * PITCH, v);
        above = below;
    }
}

static av_always_inline void fill_patches(int w, Patches *patches, const PentaSample *const src[2], ptrdiff_t stride,
                                          const PentaMv fraction[2], int h, int depth)
{
    const PentaSample *const corners[2] = { src[0] - RANGE * stride - RANGE, src[1] - RANGE * stride - RANGE };

    for (int i = 0; i < 2; i++)
        interpolate_columns((int16_t *[]){ patches->rows[i][0], patches->rows[i][0] + 8 },
                            (const PentaSample *[]){ corners[i], corners[i] + 8 }, stride, 1, fraction[i], fraction[i],
                            h + 2 * RANGE, depth);
    if (w == 16)
        interpolate_columns((int16_t *[]){ patches->rows[0][0] + 16, patches->rows[1][0] + 16 },
                            (const PentaSample *[]){ corners[0] + 16, corners[1] + 16 }, stride, 0, fraction[0],
                            fraction[1], h + 2 * RANGE, depth);
}

/** At most eight differences of 10 bits in each value. */
static av_always_inline __m256i mirrored_distances(int w, const Patches *patches, int dx, int dy, int h)
{
    __m256i sum = _mm256_setzero_si256();

    for (int y = RANGE; y < RANGE + h; y += 2 * tile_height(w))
        sum = _mm256_add_epi16(sum, distance(load_tile(&patches->rows[0][y + dy][RANGE + dx], 2 * PITCH, w),
                                             load_tile(&patches->rows[1][y - dy][RANGE - dx], 2 * PITCH, w)));
    return sum;
}

/** The totals of eight vectors, whose lanes each sum to 16 unsigned bits at most. */
static av_always_inline __m256i add_across_eight(const __m256i v[8])
{
    const __m256i sums =
        _mm256_hadd_epi16(_mm256_hadd_epi16(_mm256_hadd_epi16(v[0], v[1]), _mm256_hadd_epi16(v[2], v[3])),
                          _mm256_hadd_epi16(_mm256_hadd_epi16(v[4], v[5]), _mm256_hadd_epi16(v[6], v[7])));

    return _mm256_add_epi32(_mm256_cvtepu16_epi32(_mm256_castsi256_si128(sums)),
                            _mm256_cvtepu16_epi32(_mm256_extracti128_si256(sums, 1)));
}

static av_always_inline int find_costs(int w, int h, uint32_t *costs, const Patches *patches, unsigned good_enough)
{
    __m256i sums[NB_OFFSETS];

    costs[NB_OFFSETS / 2] = add_across(add_pairs(mirrored_distances(w, patches, 0, 0, h)));
    if (costs[NB_OFFSETS / 2] < good_enough)
        return 0;
#pragma GCC unroll 1
    for (int dx = -RANGE; dx <= RANGE; dx++)
        for (int dy = -RANGE; dy <= RANGE; dy++)
            sums[NB_OFFSETS / 2 + dy * PENTA_REFINE_SPAN + dx] = mirrored_distances(w, patches, dx, dy, h);
    for (int i = 0; i < NB_OFFSETS - 1; i += 8)
        store16(costs + i, add_across_eight(sums + i));
    costs[NB_OFFSETS - 1] = add_across(add_pairs(sums[NB_OFFSETS - 1]));
    return 1;
}

static int refine_costs(uint32_t costs[NB_OFFSETS], const PentaSample *const src[2], ptrdiff_t stride,
                        const PentaMv fraction[2], int w, int h, unsigned good_enough, int depth)
{
    Patches patches;

    fill_patches(w, &patches, src, stride, fraction, h, depth);
    if (w == 8)
        return find_costs(8, h, costs, &patches, good_enough);
    return h == 8 ? find_costs(16, 8, costs, &patches, good_enough) : find_costs(16, 16, costs, &patches, good_enough);
}

av_cold void ff_penta_inter_refine_init_avx2(PentaInterDSP *dsp)
{
    dsp->refine_costs = refine_costs;
}
