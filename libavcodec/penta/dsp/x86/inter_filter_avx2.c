/*
 * Penta: AVX2 interpolation
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/prefetch.h"
#include "libavcodec/penta/dsp/x86/inter.h"
#include "libavcodec/penta/dsp/x86/tile.h"

/*
 * A vector holds 16 samples of one row, or for a narrow block one row in each lane; at a width of 4, the second half of
 * each lane is idle.
 */

#define MAX_TAPS 12
#define MAX_SIZE 64

typedef struct Filter {
    __m256i pairs[MAX_TAPS / 2];
    int nb_taps; ///< 0 for no filter
    int rounding, shift;
} Filter;

static av_always_inline Filter load_filter(const int16_t *taps, int nb_taps, int rounding, int shift)
{
    Filter filter = { .nb_taps = nb_taps, .rounding = rounding, .shift = shift };

    for (int i = 0; i < nb_taps / 2; i++)
        filter.pairs[i] = repeat2(taps + 2 * i);
    return filter;
}

static av_always_inline __m256i load_rows(const int16_t *src, ptrdiff_t stride, int w)
{
    return load_tile(src, stride, FFMAX(w, 8));
}

static av_always_inline void store_rows(int16_t *dst, ptrdiff_t stride, int w, __m256i v)
{
    if (w == 4) {
        _mm_storel_epi64((__m128i *)dst, _mm256_castsi256_si128(v));
        _mm_storel_epi64((__m128i *)(dst + stride), _mm256_extracti128_si256(v, 1));
    } else {
        store_tile(dst, stride, w, v);
    }
}

/**
 * Filter along the rows. Neighbours in memory are already the pairs that even columns need, and one sample later those
 * of odd columns; so unless w is 4, each lane of the result holds its even columns, then its odd ones.
 */
static av_always_inline __m256i filter_rows(const int16_t *src, ptrdiff_t stride, int w, const Filter *filter)
{
    Wide sum = wide_constant(filter->rounding);

    if (!filter->nb_taps)
        return load_rows(src, stride, w);
    src -= filter->nb_taps / 2 - 1;
    if (w == 4) {
        for (int i = 0; i < filter->nb_taps / 2; i += 2)
            sum = wide_add(sum, wide_both(filter_lanes(load_rows(src + 2 * i, stride, w), filter->pairs[i],
                                                       filter->pairs[i + 1])));
    } else {
        for (int i = 0; i < filter->nb_taps / 2; i++) {
            const Wide pairs = { load_rows(src + 2 * i, stride, w), load_rows(src + 2 * i + 1, stride, w) };
            sum = wide_accumulate(sum, wide_dot(pairs, wide_both(filter->pairs[i])));
        }
    }
    return wide_pack(sum, filter->shift);
}

static av_always_inline __m256i in_order(__m256i v, int w, int was_filtered)
{
    return was_filtered && w > 4 ? merge_even_odd(v) : v;
}

/** Put two interleaved rows at the end of the window, filter down it, and move it on by those two rows. */
static av_always_inline __m256i filter_window(Wide window[MAX_TAPS / 2], Wide newest, int w, const Filter *filter)
{
    const int last = filter->nb_taps / 2 - 1;
    Wide sum = wide_add(wide_constant(filter->rounding), wide_dot(newest, wide_both(filter->pairs[last])));

    window[last] = newest;
    for (int i = 0; i < last; i++) {
        sum = wide_accumulate(sum, wide_dot(window[i], wide_both(filter->pairs[i])));
        window[i] = window[i + 1];
    }
    return wide_pack(w == 4 ? wide_both(sum.low) : sum, filter->shift);
}

/** With row 0 in the high lane of previous, give rows 0 and 1 interleaved in the low lane, and 1 and 2 in the high. */
static av_always_inline Wide next_narrow_pairs(__m256i *previous, const int16_t *row1, ptrdiff_t stride, int w,
                                               const Filter *across)
{
    const __m256i next = filter_rows(row1, stride, w, across);
    const __m256i above = _mm256_permute2x128_si256(*previous, next, 0x21);

    *previous = next;
    return interleave(above, next);
}

static av_always_inline void filter_narrow(int w, int16_t *dst, ptrdiff_t dst_stride, const int16_t *src,
                                           ptrdiff_t src_stride, int h, const Filter *across, const Filter *down)
{
    Wide window[MAX_TAPS / 2];
    __m256i previous = filter_rows(src, 0, w, across);

    src += src_stride;
#pragma GCC unroll 5
    for (int i = 0; i < down->nb_taps / 2 - 1; i++, src += 2 * src_stride)
        window[i] = next_narrow_pairs(&previous, src, src_stride, w, across);
    do {
        const __m256i v = filter_window(window, next_narrow_pairs(&previous, src, src_stride, w, across), w, down);

        penta_prefetch_two_ahead(src, src_stride);
        store_rows(dst, dst_stride, w, in_order(v, w, across->nb_taps));
        src += 2 * src_stride;
        dst += 2 * dst_stride;
    } while (h -= 2);
}

/** Every other row of 16 columns. Both parities at once would need more registers than there are. */
static av_always_inline void filter_alternate_rows(int16_t *dst, ptrdiff_t dst_stride, const int16_t *src,
                                                   ptrdiff_t src_stride, int h, const Filter *down, int was_filtered)
{
    Wide window[MAX_TAPS / 2];

    for (int i = 0; i < down->nb_taps / 2 - 1; i++, src += 2 * src_stride)
        window[i] = interleave(load16(src), load16(src + src_stride));
    do {
        const __m256i v = filter_window(window, interleave(load16(src), load16(src + src_stride)), 16, down);

        if (!was_filtered)
            penta_prefetch_ahead(src);
        store16(dst, in_order(v, 16, was_filtered));
        src += 2 * src_stride;
        dst += 2 * dst_stride;
    } while (h -= 2);
}

static av_always_inline void filter_wide(int w, int16_t *dst, ptrdiff_t dst_stride, const int16_t *src,
                                         ptrdiff_t src_stride, int h, const Filter *across, const Filter *down)
{
    DECLARE_ALIGNED(32, int16_t, rows)[(MAX_SIZE + MAX_TAPS - 1) * MAX_SIZE];

    if (across->nb_taps) {
        int16_t *out = rows;

        for (int y = 0; y < h + down->nb_taps - 1; y++, src += src_stride) {
            for (int x = 0; x < w; x += 16, out += 16) {
                penta_prefetch_ahead(src + x);
                store16(out, filter_rows(src + x, 0, 16, across));
            }
        }
        src = rows;
        src_stride = w;
    }
    for (int x = 0; x < w; x += 16)
#pragma GCC unroll 1
        for (int y = 0; y < 2; y++)
            filter_alternate_rows(dst + y * dst_stride + x, dst_stride, src + y * src_stride + x, src_stride, h, down,
                                  across->nb_taps);
}

static av_always_inline void filter_block(int w, int16_t *dst, ptrdiff_t dst_stride, const PentaSample *samples,
                                          ptrdiff_t src_stride, int h, const int16_t *taps_x, int nb_taps_x,
                                          const int16_t *taps_y, int nb_taps_y, int depth)
{
    const int shift = depth - 8, half = (1 << shift) >> 1;
    const Filter across = load_filter(taps_x, nb_taps_x, nb_taps_y ? 0 : half, shift);
    const Filter down = nb_taps_x ? load_filter(taps_y, nb_taps_y, penta_second_pass_rounding(depth), 6)
                                  : load_filter(taps_y, nb_taps_y, half, shift);
    const __m256i scale = _mm256_set1_epi16(1 << (PENTA_PRED_DEPTH - depth));
    const int16_t *src = (const int16_t *)samples;
    const int step = w > 8 ? 1 : 2;

    if (nb_taps_y) {
        src -= (nb_taps_y / 2 - 1) * src_stride;
        if (w > 8)
            filter_wide(w, dst, dst_stride, src, src_stride, h, &across, &down);
        else
            filter_narrow(w, dst, dst_stride, src, src_stride, h, &across, &down);
        return;
    }
    for (; h > 0; h -= step, dst += step * dst_stride, src += step * src_stride) {
        for (int x = 0; x < w; x += 16) {
            const __m256i v = filter_rows(src + x, src_stride, w, &across);
            penta_prefetch_ahead(src + x);
            store_rows(dst + x, dst_stride, w, nb_taps_x ? in_order(v, w, 1) : _mm256_mullo_epi16(v, scale));
        }
    }
}

#define INTERPOLATE(nb_taps_x, nb_taps_y)                                                                            \
    static void filter_##nb_taps_x##x##nb_taps_y(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src,         \
                                                 ptrdiff_t src_stride, int w, int h, const int16_t *taps_x,          \
                                                 const int16_t *taps_y, int depth)                                   \
    {                                                                                                                \
        BY_WIDTH(w, filter_block, dst, dst_stride, src, src_stride, h, taps_x, nb_taps_x, taps_y, nb_taps_y, depth); \
    }

INTERPOLATE(0, 0)
INTERPOLATE(4, 0)
INTERPOLATE(0, 4)
INTERPOLATE(4, 4)
INTERPOLATE(8, 0)
INTERPOLATE(0, 8)
INTERPOLATE(8, 8)
INTERPOLATE(12, 0)
INTERPOLATE(0, 12)
INTERPOLATE(12, 12)

PentaInterpolateFn *const ff_penta_interpolate_avx2[PENTA_NB_TAP_COUNTS][2][2] = {
    [PENTA_TAPS_4] = { { filter_0x0, filter_4x0 }, { filter_0x4, filter_4x4 } },
    [PENTA_TAPS_8] = { { filter_0x0, filter_8x0 }, { filter_0x8, filter_8x8 } },
    [PENTA_TAPS_12] = { { filter_0x0, filter_12x0 }, { filter_0x12, filter_12x12 } },
};

av_cold void ff_penta_inter_filter_init_avx2(PentaInterDSP *dsp)
{
    memcpy(dsp->interpolate, ff_penta_interpolate_avx2, sizeof(dsp->interpolate));
}
