/*
 * Penta: AVX-512 interpolation
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/prefetch.h"
#include "libavcodec/penta/dsp/x86/avx512.h"
#include "libavcodec/penta/dsp/x86/inter.h"

/*
 * A vector holds 16 sums: of one row in a strip 16 wide, or of two rows of a block 8 wide. Both passes run in one
 * loop, two rows at a time, and the rows between them stay in registers.
 */

#define MAX_PAIRS 6

typedef struct Filter {
    __m512i pairs[MAX_PAIRS + 1];
    __m512i rounding, shift;
    int nb_pairs; ///< 0 for no filter
} Filter;

static av_always_inline Filter load_filter(const int16_t *taps, int nb_taps, int rounding, int shift)
{
    Filter filter = { .rounding = _mm512_set1_epi32(rounding),
                      .shift = _mm512_set1_epi32(shift),
                      .nb_pairs = nb_taps / 2 };

    for (int i = 0; i < nb_taps / 2; i++)
        filter.pairs[i] = _mm512_broadcastd_epi32(_mm_loadu_si32(taps + 2 * i));
    return filter;
}

/** The high half has its taps one place later, so that the same samples give even columns and odd ones. */
static av_always_inline Filter load_staggered_filter(const int16_t *taps, int nb_taps, int rounding, int shift)
{
    const Words n = word_numbers();
    Filter filter = load_filter(taps, 0, rounding, shift);

    if (!nb_taps)
        return filter;

    const __m512i padded = _mm512_zextsi256_si512(_mm256_maskz_loadu_epi16((1 << nb_taps) - 1, taps));
    filter.nb_pairs = nb_taps / 2 + 1;
#pragma GCC unroll 7
    for (int i = 0; i < filter.nb_pairs; i++)
        filter.pairs[i] = pick_words(padded, (n & 1) - (n >> 4) + (int16_t)(2 * i));
    return filter;
}

/** The even columns of a row of 16, then the odd ones. src is at the first tap. */
static av_always_inline __m512i filter_row(const int16_t *src, const Filter *filter)
{
    __m512i sum = filter->rounding;

#pragma GCC unroll 7
    for (int i = 0; i < filter->nb_pairs; i++, src += 2)
        sum = add_dot(sum, _mm512_broadcast_i64x4(load16(src)), filter->pairs[i]);
    return _mm512_srav_epi32(sum, filter->shift);
}

/** Two rows of 8. Sixteen samples of each serve eight taps. */
static av_always_inline __m512i filter_narrow_rows(const int16_t *src, ptrdiff_t stride, const Filter *filter)
{
    const Words n = word_numbers(), first_pair = (n & 16) + (n >> 1 & 7) + (n & 1);
    __m512i sum = filter->rounding;

#pragma GCC unroll 6
    for (int i = 0; i < filter->nb_pairs; i++) {
        const int16_t *at = i < 4 ? src : src + 8;
        const __m512i pairs = pick_words(load_halves(at, at + stride), first_pair + (int16_t)(i % 4 * 2));

        sum = add_dot(sum, pairs, filter->pairs[i]);
    }
    return _mm512_srav_epi32(sum, filter->shift);
}

/** Put a pair of rows at the end of the window, filter down it, and move it on by two rows. */
static av_always_inline __m512i filter_window(__m512i window[MAX_PAIRS], __m512i newest, const Filter *filter)
{
    __m512i sum = filter->rounding;

    window[filter->nb_pairs - 1] = newest;
#pragma GCC unroll 6
    for (int i = 0; i < filter->nb_pairs; i++) {
        sum = add_dot(sum, window[i], filter->pairs[i]);
        if (i)
            window[i - 1] = window[i];
    }
    return _mm512_srav_epi32(sum, filter->shift);
}

/** Where packing two vectors puts a value of the first (0) or the second (1). */
static av_always_inline Words packed_place(Words value, Words vector)
{
    return (value >> 2) * 8 + vector * 4 + (value & 3);
}

static av_always_inline void store_rows(int16_t *dst, ptrdiff_t stride, __m512i upper, __m512i lower, int staggered)
{
    const Words n = word_numbers(), column = staggered ? (n >> 1 & 7) + (n & 1) * 8 : n & 15;

    store_halves(dst, dst + stride, pick_words(_mm512_packs_epi32(upper, lower), packed_place(column, n >> 4)));
}

/** Two rows of 16, interleaved. */
static av_always_inline __m512i next_rows(const int16_t *src, ptrdiff_t stride, const Filter *across)
{
    const Words n = word_numbers();

    if (!across->nb_pairs)
        return pick_words(load_halves(src, src + stride), (n >> 1) + (n & 1) * 16);
    return _mm512_shuffle_epi8(_mm512_packs_epi32(filter_row(src, across), filter_row(src + stride, across)),
                               (__m512i)(((n >> 1 & 3) + (n & 1) * 4) * 0x0202 + 0x0100));
}

static av_always_inline void filter_strip(int16_t *dst, ptrdiff_t dst_stride, const int16_t *src, ptrdiff_t src_stride,
                                          int h, const Filter *across, const Filter *down)
{
    __m512i even[MAX_PAIRS], odd[MAX_PAIRS], previous = next_rows(src, 0, across);

    src += src_stride;
#pragma GCC unroll 5
    for (int i = 0; i < down->nb_pairs - 1; i++, src += 2 * src_stride) {
        odd[i] = next_rows(src, src_stride, across);
        even[i] = _mm512_shrdi_epi32(previous, odd[i], 16);
        previous = odd[i];
    }
    do {
        const __m512i rows = next_rows(src, src_stride, across);
        const __m512i upper = filter_window(even, _mm512_shrdi_epi32(previous, rows, 16), down);

        penta_prefetch_two_ahead(src, src_stride);
        store_rows(dst, dst_stride, upper, filter_window(odd, rows, down), across->nb_pairs);
        previous = rows;
        src += 2 * src_stride;
        dst += 2 * dst_stride;
    } while (h -= 2);
}

static av_always_inline __m512i narrow_rows(const int16_t *src, ptrdiff_t stride, const Filter *across)
{
    return across->nb_pairs ? filter_narrow_rows(src, stride, across)
                            : _mm512_cvtepi16_epi32(load_lanes(src, src + stride));
}

/** With row 0 in the high half of previous, give rows 0 and 1 interleaved in the low half, and 1 and 2 in the high. */
static av_always_inline __m512i next_narrow_pairs(__m512i *previous, const int16_t *row1, ptrdiff_t stride,
                                                  const Filter *across)
{
    const Words n = word_numbers(), place = 8 + (n >> 1) + (n & 1) * 8;
    const __m512i next = narrow_rows(row1, stride, across), packed = _mm512_packs_epi32(*previous, next);

    *previous = next;
    return pick_words(packed, packed_place(place & 15, place >> 4));
}

static av_always_inline void filter_narrow(int16_t *dst, ptrdiff_t dst_stride, const int16_t *src, ptrdiff_t src_stride,
                                           int h, const Filter *across, const Filter *down)
{
    __m512i window[MAX_PAIRS], previous = narrow_rows(src, 0, across);

    src += src_stride;
#pragma GCC unroll 5
    for (int i = 0; i < down->nb_pairs - 1; i++, src += 2 * src_stride)
        window[i] = next_narrow_pairs(&previous, src, src_stride, across);
    do {
        const __m512i sums = filter_window(window, next_narrow_pairs(&previous, src, src_stride, across), down);

        penta_prefetch_two_ahead(src, src_stride);
        store_lanes(dst, dst + dst_stride, _mm512_cvtsepi32_epi16(sums));
        src += 2 * src_stride;
        dst += 2 * dst_stride;
    } while (h -= 2);
}

static av_always_inline void filter_block(int w, int16_t *dst, ptrdiff_t dst_stride, const PentaSample *samples,
                                          ptrdiff_t src_stride, int h, const int16_t *taps_x, int nb_taps_x,
                                          const int16_t *taps_y, int nb_taps_y, int depth)
{
    const int shift = depth - 8, half = (1 << shift) >> 1, rounding = nb_taps_y ? 0 : half;
    const Filter across = w == 8 ? load_filter(taps_x, nb_taps_x, rounding, shift)
                                 : load_staggered_filter(taps_x, nb_taps_x, rounding, shift);
    const Filter down = nb_taps_x ? load_filter(taps_y, nb_taps_y, penta_second_pass_rounding(depth), 6)
                                  : load_filter(taps_y, nb_taps_y, half, shift);
    const int16_t *src =
        (const int16_t *)samples - FFMAX(nb_taps_y / 2 - 1, 0) * src_stride - FFMAX(nb_taps_x / 2 - 1, 0);

    if (nb_taps_y && w == 8) {
        filter_narrow(dst, dst_stride, src, src_stride, h, &across, &down);
    } else if (nb_taps_y) {
        for (int x = 0; x < w; x += 16)
            filter_strip(dst + x, dst_stride, src + x, src_stride, h, &across, &down);
    } else if (w == 8) {
        for (; h > 0; h -= 2, dst += 2 * dst_stride, src += 2 * src_stride)
            store_lanes(dst, dst + dst_stride, _mm512_cvtsepi32_epi16(filter_narrow_rows(src, src_stride, &across)));
    } else {
        for (; h > 0; h -= 2, dst += 2 * dst_stride, src += 2 * src_stride) {
            for (int x = 0; x < w; x += 16) {
                penta_prefetch_two_ahead(src + x, src_stride);
                store_rows(dst + x, dst_stride, filter_row(src + x, &across), filter_row(src + src_stride + x, &across),
                           1);
            }
        }
    }
}

#define INTERPOLATE(nb_taps_x, nb_taps_y)                                                                      \
    static void filter_##nb_taps_x##x##nb_taps_y(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src,   \
                                                 ptrdiff_t src_stride, int w, int h, const int16_t *taps_x,    \
                                                 const int16_t *taps_y, int depth)                             \
    {                                                                                                          \
        if (w > 8)                                                                                             \
            filter_block(w, dst, dst_stride, src, src_stride, h, taps_x, nb_taps_x, taps_y, nb_taps_y, depth); \
        else if (w == 8)                                                                                       \
            filter_block(8, dst, dst_stride, src, src_stride, h, taps_x, nb_taps_x, taps_y, nb_taps_y, depth); \
        else                                                                                                   \
            ff_penta_interpolate_avx2[((nb_taps_x) | (nb_taps_y)) / 4 - 1][(nb_taps_y) > 0][(nb_taps_x) > 0](  \
                dst, dst_stride, src, src_stride, w, h, taps_x, taps_y, depth);                                \
    }

#define INTERPOLATE_ALL(n) INTERPOLATE(n, 0) INTERPOLATE(0, n) INTERPOLATE(n, n)

INTERPOLATE_ALL(4)
INTERPOLATE_ALL(8)
INTERPOLATE_ALL(12)

static av_cold void set_filters(PentaInterpolateFn *table[2][2], PentaInterpolateFn *x, PentaInterpolateFn *y,
                                PentaInterpolateFn *xy)
{
    table[0][1] = x;
    table[1][0] = y;
    table[1][1] = xy;
}

av_cold void ff_penta_inter_filter_init_avx512(PentaInterDSP *dsp)
{
    set_filters(dsp->interpolate[PENTA_TAPS_4], filter_4x0, filter_0x4, filter_4x4);
    set_filters(dsp->interpolate[PENTA_TAPS_8], filter_8x0, filter_0x8, filter_8x8);
    set_filters(dsp->interpolate[PENTA_TAPS_12], filter_12x0, filter_0x12, filter_12x12);
}
