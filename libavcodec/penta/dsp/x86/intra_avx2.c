/*
 * Penta: AVX2 kernels of intra prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/intra.h"
#include "libavcodec/penta/dsp/x86/tile.h"

/** penta_line_share() by scale and distance, with room to read four from the last. */
static const int16_t line_shares[3][PENTA_MAX_TX_SIZE + 4] = {
    { 32, 8, 2 },
    { 32, 16, 8, 4, 2, 1 },
    { 32, 32, 16, 16, 8, 8, 4, 4, 2, 2, 1, 1 },
};

static av_always_inline int line_reach(int scale)
{
    return 3 << scale;
}

/** A tile in which each column holds its entry of a line. */
static av_always_inline __m256i by_column(const void *line, int w)
{
    return w == 4 ? repeat4(line) : w == 8 ? repeat8(line) : load16(line);
}

/** A tile in which each row holds its entry of a line. */
static av_always_inline __m256i by_row(const void *line, int w)
{
    const __m256i bytes =
        _mm256_add_epi16(_mm256_mullo_epi16(tile_rows(w), _mm256_set1_epi16(0x0202)), _mm256_set1_epi16(0x0100));

    return _mm256_shuffle_epi8(repeat4(line), bytes);
}

static av_always_inline __m256i draw_to_lines(int w, __m256i value, __m256i top, __m256i side, int x, int y, int scale)
{
    if (x && y >= line_reach(scale))
        return value;
    const Wide pulls = interleave(_mm256_sub_epi16(side, value), _mm256_sub_epi16(top, value));
    const Wide shares = interleave(by_column(line_shares[scale] + x, w), by_row(line_shares[scale] + y, w));
    return _mm256_add_epi16(value, wide_round(wide_dot(pulls, shares), 6));
}

/** Down a column only two terms change: the side's sample times its weight, and the row times a slope. */
static av_always_inline void planar_block(int w, PentaSample *restrict dst, const PentaSample *top,
                                          const PentaSample *side, int log2w, int log2h)
{
    const int h = 1 << log2h, scale = penta_line_scale(log2w, log2h);
    const __m256i right = _mm256_set1_epi16(top[w]), bottom = _mm256_set1_epi16(side[h]);

    for (int x = 0; x < w; x += 16) {
        const __m256i above = by_column(top + x, w);
        const __m256i to_right = _mm256_slli_epi16(_mm256_add_epi16(tile_columns(w), _mm256_set1_epi16(x + 1)), log2h);
        const Wide fixed =
            wide_add(wide_dot(interleave(right, above), interleave(to_right, _mm256_set1_epi16((h - 1) * w))),
                     wide_constant((side[h] + h) * w));
        const Wide factors =
            interleave(_mm256_sub_epi16(_mm256_set1_epi16(w * h), to_right), _mm256_sub_epi16(bottom, above));
        __m256i rows = _mm256_mullo_epi16(tile_rows(w), _mm256_set1_epi16(w));

        for (int y = 0; y < h; y += tile_height(w)) {
            const __m256i beside = by_row(side + y, w);
            const __m256i value =
                wide_pack(wide_add(fixed, wide_dot(interleave(beside, rows), factors)), log2w + log2h + 1);

            store16(dst + y * w + x, draw_to_lines(w, value, above, beside, x, y, scale));
            rows = _mm256_add_epi16(rows, _mm256_set1_epi16(tile_height(w) * w));
        }
    }
}

static void planar(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h)
{
    BY_WIDTH(1 << log2w, planar_block, dst, top, side, log2w, log2h);
}

static av_always_inline void flat_block(int w, PentaSample *restrict dst, const PentaSample *top,
                                        const PentaSample *side, int h, int scale, int value)
{
    for (int x = 0; x < w; x += 16)
        for (int y = 0; y < h; y += tile_height(w))
            store16(dst + y * w + x, draw_to_lines(w, _mm256_set1_epi16(value), by_column(top + x, w),
                                                   by_row(side + y, w), x, y, scale));
}

static void flat(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h, int value)
{
    BY_WIDTH(1 << log2w, flat_block, dst, top, side, 1 << log2h, penta_line_scale(log2w, log2h), value);
}

static av_always_inline __m256i transpose_4x4(__m256i v)
{
    return pick(_mm256_permutevar8x32_epi32(v, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7)), 0, 2, 4, 6, 1, 3, 5, 7);
}

/** In 4x4s: down a column, the samples that the direction meets follow each other on the side line. */
static av_always_inline void blend_side(int w, PentaSample *dst, const PentaSample *side, int h, PentaAngle angle,
                                        __m256i max)
{
    const int reach = FFMIN(w, line_reach(angle.side_scale));

    for (int x = 0; x < reach; x += 4) {
        const __m256i shares_q15 = _mm256_slli_epi16(repeat4(line_shares[angle.side_scale] + x), 9);
        const PentaSample *met[4];

        for (int i = 0; i < 4; i++)
            met[i] = angle.step_q5 ? side + ((FFMIN(x + i + 1, reach) * angle.side_q9 + 256) >> 9) : side;
        for (int y = 0; y < h; y += 4) {
            const __m256i v = load_tile(dst + y * w + x, w, 4);
            const __m256i target = transpose_4x4(load_quarters(met[0] + y, met[1] + y, met[2] + y, met[3] + y));
            const __m256i pull = _mm256_sub_epi16(target, angle.step_q5 ? v : _mm256_set1_epi16(side[-1]));

            store_tile(dst + y * w + x, w, 4,
                       clip_samples(_mm256_add_epi16(v, _mm256_mulhrs_epi16(pull, shares_q15)), max));
        }
    }
}

/** Where the taps of a row start, and their two pairs in every 32 bits. */
typedef struct RowFilter {
    const PentaSample *src;
    __m256i taps01, taps23;
} RowFilter;

static av_always_inline RowFilter row_filter(const PentaSample *main, const int16_t taps[32][4], int position_q5)
{
    return (RowFilter){ main + (position_q5 >> 5) - 1, repeat2(taps[position_q5 & 31]),
                        repeat2(taps[position_q5 & 31] + 2) };
}

static av_always_inline __m256i join_lanes(__m256i low, __m256i high)
{
    return _mm256_blend_epi32(low, high, 0xF0);
}

static av_always_inline __m256i filter_two_rows_of_4(RowFilter a, RowFilter b)
{
    return filter_lanes(load_lanes(a.src, b.src), join_lanes(a.taps01, b.taps01), join_lanes(a.taps23, b.taps23));
}

/** v[i] is the source from its sample i on, whose pairs suit the even columns or the odd ones. */
static av_always_inline __m256i filter_shifted(const __m256i v[4], __m256i taps01, __m256i taps23)
{
    return merge_even_odd(wide_round(
        wide_add(wide_dot((Wide){ v[0], v[1] }, wide_both(taps01)), wide_dot((Wide){ v[2], v[3] }, wide_both(taps23))),
        6));
}

static av_always_inline __m256i angular_tile(int w, const RowFilter rows[4], int x)
{
    __m256i v[4];

    if (w == 4)
        return wide_round((Wide){ filter_two_rows_of_4(rows[0], rows[2]), filter_two_rows_of_4(rows[1], rows[3]) }, 6);
    for (int i = 0; i < 4; i++)
        v[i] = w == 8 ? load_lanes(rows[0].src + i, rows[1].src + i) : load16(rows[0].src + x + i);
    if (w == 8)
        return filter_shifted(v, join_lanes(rows[0].taps01, rows[1].taps01),
                              join_lanes(rows[0].taps23, rows[1].taps23));
    return filter_shifted(v, rows[0].taps01, rows[0].taps23);
}

static av_always_inline void angular_block(int w, PentaSample *dst, const PentaSample *main, const PentaSample *side,
                                           int h, PentaAngle angle, int depth)
{
    const __m256i max = largest_sample(depth);
    PentaSample *out = dst;
    int position_q5 = 0;

    for (int y = 0; y < h; y += tile_height(w)) {
        RowFilter rows[4];

        for (int i = 0; i < tile_height(w); i++) {
            position_q5 += angle.step_q5;
            rows[i] = row_filter(main, ff_penta_intra_taps[angle.smooth], position_q5);
        }
        for (int x = 0; x < w; x += 16, out += 16)
            store16(out, clip_samples(angular_tile(w, rows, x), max));
    }
    if (angle.side_scale >= 0)
        blend_side(w, dst, side, h, angle, max);
}

static void angular(PentaSample *dst, const PentaSample *main, const PentaSample *side, int w, int h,
                    const PentaAngle *angle, int depth)
{
    BY_WIDTH(w, angular_block, dst, main, side, h, *angle, depth);
}

static av_always_inline void transpose_8x8(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *src,
                                           ptrdiff_t src_stride)
{
    const Wide upper = interleave(load_tile(src, 4 * src_stride, 8), load_tile(src + src_stride, 4 * src_stride, 8));
    const Wide lower = interleave(load_tile(src + 2 * src_stride, 4 * src_stride, 8),
                                  load_tile(src + 3 * src_stride, 4 * src_stride, 8));

    store_tile(dst, dst_stride, 8, swap_middle(_mm256_unpacklo_epi32(upper.low, lower.low)));
    store_tile(dst + 2 * dst_stride, dst_stride, 8, swap_middle(_mm256_unpackhi_epi32(upper.low, lower.low)));
    store_tile(dst + 4 * dst_stride, dst_stride, 8, swap_middle(_mm256_unpacklo_epi32(upper.high, lower.high)));
    store_tile(dst + 6 * dst_stride, dst_stride, 8, swap_middle(_mm256_unpackhi_epi32(upper.high, lower.high)));
}

/** The height comes first, as it is the width of dst. */
static av_always_inline void transpose_block(int h, PentaSample *dst, const PentaSample *src, int w)
{
    if (h == 4) {
        for (int x = 0; x < w; x += 4)
            store16(dst + 4 * x, transpose_4x4(load_tile(src + x, w, 4)));
    } else if (w == 4) {
        for (int y = 0; y < h; y += 4)
            store_tile(dst + y, h, 4, transpose_4x4(load16(src + 4 * y)));
    } else {
        for (int x = 0; x < w; x += 8)
            for (int y = 0; y < h; y += 8)
                transpose_8x8(dst + x * h + y, h, src + y * w + x, w);
    }
}

static void transpose(PentaSample *dst, const PentaSample *src, int w, int h)
{
    BY_WIDTH(h, transpose_block, dst, src, w);
}

static av_always_inline __m256i load_mirrored(const PentaSample *row, int x, int w)
{
    return mirror_tile(load16(row + w - tile_width(w) - x), w);
}

static av_always_inline void mirror_block(int w, PentaSample *dst, const PentaSample *src, int h)
{
    for (int row = 0; row < w * h; row += tile_height(w) * w)
        for (int x = 0; x < w; x += 16)
            store16(dst + row + x, load_mirrored(src + row, x, w));
}

static void mirror(PentaSample *dst, const PentaSample *src, int w, int h)
{
    BY_WIDTH(w, mirror_block, dst, src, h);
}

static av_always_inline void fade_block(int w, PentaSample *dst, const PentaSample *src, int log2w, int h)
{
    for (int x = 0; x < w; x += 16) {
        const __m256i centres = _mm256_add_epi16(_mm256_slli_epi16(tile_columns(w), 1), _mm256_set1_epi16(2 * x + 1));
        const __m256i shares_q15 = _mm256_slli_epi16(centres, 14 - log2w);

        for (int row = 0; row < w * h; row += tile_height(w) * w) {
            const __m256i v = load16(dst + row + x), pull = _mm256_sub_epi16(load_mirrored(src + row, x, w), v);
            store16(dst + row + x, _mm256_add_epi16(v, _mm256_mulhrs_epi16(pull, shares_q15)));
        }
    }
}

static void fade_to_mirror(PentaSample *dst, const PentaSample *src, int log2w, int h)
{
    BY_WIDTH(1 << log2w, fade_block, dst, src, log2w, h);
}

static void blend(PentaSample *dst, const PentaSample *src, int count, int share)
{
    const __m256i share_q15 = _mm256_set1_epi16(share << 9);

    for (int i = 0; i < count; i += 16) {
        const __m256i from = load16(dst + i);
        store16(dst + i,
                _mm256_add_epi16(from, _mm256_mulhrs_epi16(_mm256_sub_epi16(load16(src + i), from), share_q15)));
    }
}

static void smooth_line(PentaSample *dst, const PentaSample *src, int count)
{
    for (int i = 0; i < count; i += 16) {
        const __m256i outer = _mm256_srli_epi16(_mm256_add_epi16(load16(src + i - 1), load16(src + i + 1)), 1);
        store16(dst + i, _mm256_avg_epu16(outer, load16(src + i)));
    }
}

av_cold void ff_penta_intra_dsp_init_avx2(PentaIntraDSP *dsp)
{
    dsp->planar = planar;
    dsp->flat = flat;
    dsp->angular = angular;
    dsp->transpose = transpose;
    dsp->mirror = mirror;
    dsp->fade_to_mirror = fade_to_mirror;
    dsp->blend = blend;
    dsp->smooth_line = smooth_line;
}
