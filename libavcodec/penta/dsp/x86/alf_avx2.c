/*
 * Penta: kernels of the adaptive loop filter, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/x86/alf.h"

static av_always_inline void load_lines(int16_t *dst, const PentaSample *src, ptrdiff_t stride, int width, int height,
                                        int depth)
{
    const __m256i scale = _mm256_set1_epi16(1 << (PENTA_ALF_DEPTH - depth));

    for (int y = 0; y < height; y++, dst += STRIDE, src += stride)
        for (int x = -PENTA_ALF_MARGIN; x < width + PENTA_ALF_MARGIN; x += 16)
            store16(dst + x, _mm256_mullo_epi16(load16(src + x), scale));
}

static void load(int16_t *dst, const PentaSample *src, ptrdiff_t stride, int width, int height, int depth)
{
    if (width == PENTA_ALF_UNIT)
        load_lines(dst, src, stride, PENTA_ALF_UNIT, height, depth);
    else if (width == PENTA_ALF_UNIT / 2)
        load_lines(dst, src, stride, PENTA_ALF_UNIT / 2, height, depth);
    else
        load_lines(dst, src, stride, width, height, depth);
}

/** Even columns from one line, and odd columns from the next. */
static av_always_inline __m256i load_chequered(const int16_t *at)
{
    return _mm256_blend_epi16(load16(at), load16(at + STRIDE), 0xaa);
}

/** The horizontal, vertical, falling and rising curvatures of each column of four lines. */
static av_always_inline void measure_columns(__m256i columns[4], const int16_t *at)
{
    static const int steps[4] = { 1, STRIDE, STRIDE + 1, STRIDE - 1 };
    const int16_t *lower = at + 2 * STRIDE;
    const __m256i a = _mm256_slli_epi16(load_chequered(at), 1), b = _mm256_slli_epi16(load_chequered(lower), 1);

    UNROLL
    for (int d = 0; d < 4; d++) {
        const __m256i around_a = _mm256_add_epi16(load_chequered(at + steps[d]), load_chequered(at - steps[d]));
        const __m256i around_b = _mm256_add_epi16(load_chequered(lower + steps[d]), load_chequered(lower - steps[d]));
        const __m256i sum = _mm256_add_epi16(_mm256_abs_epi16(_mm256_sub_epi16(a, around_a)),
                                             _mm256_abs_epi16(_mm256_sub_epi16(b, around_b)));

        columns[d] = _mm256_srli_epi16(sum, 5);
    }
}

/** Add up each four columns of a line of 64. */
static av_always_inline __m256i sum_fours(const int16_t *columns)
{
    const __m256i ones = _mm256_set1_epi16(1);
    __m256i pairs[2];

    for (int i = 0; i < 2; i++)
        pairs[i] = _mm256_packs_epi32(_mm256_madd_epi16(load16(columns + 32 * i), ones),
                                      _mm256_madd_epi16(load16(columns + 32 * i + 16), ones));

    const __m256i fours = _mm256_packs_epi32(_mm256_madd_epi16(pairs[0], ones), _mm256_madd_epi16(pairs[1], ones));
    return _mm256_permutevar8x32_epi32(fours, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

/** A mask of a * b > c * d, for factors of 15 bits. */
static av_always_inline __m256i product_exceeds(__m256i a, __m256i b, __m256i c, __m256i d)
{
    const __m256i minus_d = _mm256_sub_epi16(_mm256_setzero_si256(), d);
    const __m256i low = _mm256_madd_epi16(_mm256_unpacklo_epi16(a, c), _mm256_unpacklo_epi16(b, minus_d));
    const __m256i high = _mm256_madd_epi16(_mm256_unpackhi_epi16(a, c), _mm256_unpackhi_epi16(b, minus_d));

    return _mm256_cmpgt_epi16(_mm256_packs_epi32(low, high), _mm256_setzero_si256());
}

static av_always_inline __m256i add_where(__m256i sum, __m256i mask, int value)
{
    return _mm256_add_epi16(sum, _mm256_and_si256(mask, _mm256_set1_epi16(value)));
}

static av_always_inline __m128i shapes_of(__m256i h, __m256i v, __m256i f, __m256i r)
{
    const int direction = PENTA_ALF_ACTIVITIES * PENTA_ALF_TURNS;
    const __m256i straight_high = _mm256_max_epi16(h, v), straight_low = _mm256_min_epi16(h, v);
    const __m256i diagonal_high = _mm256_max_epi16(f, r), diagonal_low = _mm256_min_epi16(f, r);
    const __m256i diagonal = product_exceeds(diagonal_high, straight_low, straight_high, diagonal_low);
    const __m256i high = _mm256_blendv_epi8(straight_high, diagonal_high, diagonal);
    const __m256i low = _mm256_blendv_epi8(straight_low, diagonal_low, diagonal);
    const __m256i doubled = _mm256_adds_epi16(low, low), directed = _mm256_cmpgt_epi16(high, doubled);
    const __m256i activity = _mm256_adds_epi16(h, v);
    __m256i shape = _mm256_setzero_si256();

    shape = add_where(shape, _mm256_cmpgt_epi16(v, h), 1);
    shape = add_where(shape, _mm256_cmpgt_epi16(f, r), 2);
    shape = add_where(shape, directed, direction);
    shape = add_where(shape, _mm256_cmpgt_epi16(high, _mm256_adds_epi16(doubled, doubled)), direction);
    shape = add_where(shape, _mm256_and_si256(directed, diagonal), 2 * direction);
    UNROLL
    for (int i = 0; i < PENTA_ALF_ACTIVITIES - 1; i++)
        shape = add_where(shape, _mm256_cmpgt_epi16(activity, _mm256_set1_epi16(ff_penta_alf_activity_limits[i])),
                          PENTA_ALF_TURNS);
    return _mm_packus_epi16(_mm256_castsi256_si128(shape), _mm256_extracti128_si256(shape, 1));
}

static void classify(uint8_t *shapes, const int16_t *samples, int height)
{
    /* For each row of blocks and each direction, the sums of eight lines in the columns from -2 on. */
    _Alignas(32) int16_t columns[PENTA_ALF_BLOCKS][4][STRIDE];

    for (int x = 0; x < PENTA_ALF_UNIT + 4; x += 16) {
        const int16_t *at = samples - 2 * STRIDE - 2 + x;
        __m256i above[4], below[4];

        measure_columns(above, at);
        for (int row = 0; row < height / 4; row++) {
            measure_columns(below, at += 4 * STRIDE);
            UNROLL
            for (int d = 0; d < 4; d++) {
                store16(columns[row][d] + x, _mm256_add_epi16(above[d], below[d]));
                above[d] = below[d];
            }
        }
    }
    for (int row = 0; row < height / 4; row++, shapes += PENTA_ALF_BLOCKS) {
        __m256i sums[4];

        UNROLL
        for (int d = 0; d < 4; d++) {
            const int16_t *line = columns[row][d], *last = line + PENTA_ALF_UNIT;
            const __m256i fours = sum_fours(line);
            const __m256i beyond = _mm256_set1_epi16(last[0] + last[1] + last[2] + last[3]);
            const __m256i next = _mm256_alignr_epi8(_mm256_permute2x128_si256(fours, beyond, 0x21), fours, 2);

            sums[d] = _mm256_add_epi16(fours, next);
        }
        _mm_storeu_si128((__m128i *)shapes, shapes_of(sums[0], sums[1], sums[2], sums[3]));
    }
}

/** What takes a corrected sample back to the picture's depth. */
typedef struct Output {
    __m256i scale, max;
} Output;

static av_always_inline Output output_for(int depth)
{
    return (Output){ _mm256_set1_epi16(1 << (15 - PENTA_ALF_DEPTH + depth)), _mm256_set1_epi16((1 << depth) - 1) };
}

static av_always_inline void store_corrected(PentaSample *dst, __m256i value, __m256i sum, Output output)
{
    const __m256i scaled = _mm256_mulhrs_epi16(_mm256_adds_epi16(value, sum), output.scale);

    store16(dst, _mm256_min_epi16(_mm256_max_epi16(scaled, _mm256_setzero_si256()), output.max));
}

/** For each tap, the coefficients of four blocks, each repeated for its four columns. */
static av_always_inline void spread_coefs(__m256i coefs[TAPS], const uint8_t shapes[4], const int16_t (*table)[TAPS])
{
    UNROLL
    for (int t = 0; t < TAPS; t += 8) {
        const __m256i a = _mm256_loadu2_m128i((const void *)&table[shapes[2]][t], (const void *)&table[shapes[0]][t]);
        const __m256i b = _mm256_loadu2_m128i((const void *)&table[shapes[3]][t], (const void *)&table[shapes[1]][t]);
        const __m256i mixed[2] = { _mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b) };

        UNROLL
        for (int i = 0; i < 8; i++) {
            const int64_t first = 0x0100010001000100 + (i & 3) * 0x0404040404040404;
            const int64_t second = first + 0x0202020202020202;

            coefs[t + i] = _mm256_shuffle_epi8(mixed[i >> 2], _mm256_setr_epi64x(first, second, first, second));
        }
    }
}

static void filter_luma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                        const uint8_t *shapes, const int16_t (*coefs_q15)[TAPS])
{
    const __m256i clip = _mm256_set1_epi16(in->clip);
    const Output output = output_for(in->depth);
    const int16_t *samples = in->samples;

    for (int y = 0; y < height; y += 4, shapes += PENTA_ALF_BLOCKS) {
        for (int x = 0; x < width; x += 16) {
            __m256i coefs[TAPS];

            spread_coefs(coefs, shapes + x / 4, coefs_q15);
            for (int line = y; line < y + 4; line++) {
                const int16_t *at = samples + line * STRIDE + x;
                const Centre centre = load_centre(at, clip);
                __m256i sum = _mm256_setzero_si256();

                UNROLL
                for (int t = 0; t < TAPS; t++)
                    sum =
                        _mm256_add_epi16(sum, _mm256_mulhrs_epi16(pair_term(at, &centre, penta_alf_taps[t]), coefs[t]));
                store_corrected(dst + line * stride + x, centre.value, sum, output);
            }
        }
    }
}

static av_always_inline void filter_chroma_rows(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput in, int width,
                                                int height, const int16_t *coefs_q15, int subsampled)
{
    const __m256i clip = _mm256_set1_epi16(in.clip);
    const Output output = output_for(in.depth);
    __m256i coefs[TAPS];

    for (int t = 0; t < TAPS; t++)
        coefs[t] = _mm256_set1_epi16(coefs_q15[t]);
    for (int y = 0; y < height; y++, dst += stride) {
        for (int x = 0; x < width; x += 16) {
            const int16_t *at = in.samples + y * STRIDE + x;
            const int16_t *luma = in.luma + (y << in.shift_y) * STRIDE + (x << subsampled);
            const __m256i colocated = load_colocated(luma, subsampled);
            __m256i sum = _mm256_setzero_si256();

            UNROLL
            for (int t = 0; t < PENTA_ALF_CROSS_TAPS; t++) {
                const __m256i term = cross_term(luma, colocated, penta_alf_cross_taps[t], subsampled);
                sum = _mm256_add_epi16(sum, _mm256_mulhrs_epi16(term, coefs[PENTA_ALF_CHROMA_TAPS + t]));
            }
            sum = in_order(sum, subsampled);

            const Centre centre = load_centre(at, clip);
            UNROLL
            for (int t = 0; t < PENTA_ALF_CHROMA_TAPS; t++)
                sum = _mm256_add_epi16(sum, _mm256_mulhrs_epi16(pair_term(at, &centre, penta_alf_taps[t]), coefs[t]));
            store_corrected(dst + x, centre.value, sum, output);
        }
    }
}

static void filter_chroma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                          const int16_t *coefs_q15)
{
    if (in->shift_x)
        filter_chroma_rows(dst, stride, *in, width, height, coefs_q15, 1);
    else
        filter_chroma_rows(dst, stride, *in, width, height, coefs_q15, 0);
}

av_cold void ff_penta_alf_dsp_init_avx2(PentaAlfDSP *dsp)
{
    dsp->load = load;
    dsp->classify = classify;
    dsp->filter_luma = filter_luma;
    dsp->filter_chroma = filter_chroma;
}
