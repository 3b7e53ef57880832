/*
 * Penta: AVX2 kernels that compare blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/compare.h"
#include "libavcodec/penta/dsp/x86/pixel.h"

static av_always_inline void subtract_block(int w, int16_t *dst, Sources src, int h)
{
    map_block(w, SUBTRACT, (PentaSample *)dst, w, src, h, 0);
}

static void subtract(int16_t *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                     int w, int h)
{
    BY_WIDTH(w, subtract_block, dst, (Sources){ a, b, a_stride, b_stride }, h);
}

static av_always_inline void complement_block(int w, PentaSample *dst, const PentaSample *a, ptrdiff_t a_stride,
                                              const PentaSample *b, int h, int depth)
{
    map_block(w, COMPLEMENT, dst, w, (Sources){ a, b, a_stride, w }, h, depth);
}

static void complement(PentaSample *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h,
                       int depth)
{
    BY_WIDTH(w, complement_block, dst, a, a_stride, b, h, depth);
}

/** A tile of a - b, with the lowest bits of both dropped first. */
static av_always_inline __m256i difference(Sources src, int w, int shift)
{
    const __m256i a = load_tile(src.a, src.a_stride, w), b = load_tile(src.b, src.b_stride, w);

    if (__builtin_constant_p(shift) && !shift)
        return _mm256_sub_epi16(a, b);
    return _mm256_sub_epi16(_mm256_srli_epi16(a, shift), _mm256_srli_epi16(b, shift));
}

/** Absolute or squared differences of four rows, up to 32 wide: eight absolute ones fit 15 bits. */
static av_always_inline __m256i measure_strip(int w, Sources src, int squared)
{
    __m256i sum = _mm256_setzero_si256();

    for (int y = 0; y < 4; y += tile_height(w)) {
        for (int x = 0; x < w; x += 16) {
            const __m256i d = difference(moved(src, x, y), w, 0);
            sum = squared ? _mm256_add_epi32(sum, _mm256_madd_epi16(d, d)) : _mm256_add_epi16(sum, _mm256_abs_epi16(d));
        }
    }
    return squared ? sum : add_pairs(sum);
}

static av_always_inline __m256i measure_rows(int w, Sources src, int squared)
{
    __m256i sum = _mm256_setzero_si256();

    if (__builtin_constant_p(w) && w <= 32)
        return measure_strip(w, src, squared);
    for (; w >= 32; w -= 32, src = moved(src, 32, 0))
        sum = _mm256_add_epi32(sum, measure_strip(32, src, squared));
    for (; w > 0; w -= 4, src = moved(src, 4, 0))
        sum = _mm256_add_epi32(sum, measure_strip(4, src, squared));
    return sum;
}

static av_always_inline __m256i measure_block(int w, Sources src, int h, int squared)
{
    __m256i sum = _mm256_setzero_si256();

    do {
        sum = _mm256_add_epi32(sum, measure_rows(w, src, squared));
        src = moved(src, 0, 4);
    } while (h -= 4);
    return sum;
}

/** Out of line, so that narrow blocks do not pay for its registers. */
static av_noinline uint32_t sad_wide(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                                     int w, int h)
{
    const Sources src = { a, b, a_stride, b_stride };

    return add_across(w == 32 ? measure_block(32, src, h, 0) : measure_block(w, src, h, 0));
}

static uint32_t sad(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h)
{
    if (w > 16 || w == 12)
        return sad_wide(a, a_stride, b, b_stride, w, h);
    return add_across(BY_WIDTH(w > 8 ? 16 : w, measure_block, (Sources){ a, b, a_stride, b_stride }, h, 0));
}

/** The squared differences of this many samples fit the eight unsigned sums of a vector. */
#define SSE_BATCH 2048

static av_always_inline uint64_t add_across_64(__m256i v)
{
    const __m256i pairs =
        _mm256_add_epi64(_mm256_srli_epi64(v, 32), _mm256_blend_epi32(v, _mm256_setzero_si256(), 0xAA));
    const __m128i sum = _mm_add_epi64(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256(pairs, 1));

    return _mm_cvtsi128_si64(_mm_add_epi64(sum, _mm_unpackhi_epi64(sum, sum)));
}

static av_noinline uint64_t sse_wide(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                                     int w, int h)
{
    const int rows = SSE_BATCH >> av_ceil_log2(w);
    Sources src = { a, b, a_stride, b_stride };
    uint64_t sum = 0;

    for (;; h -= rows, src = moved(src, 0, rows)) {
        sum += add_across_64(measure_block(w, src, FFMIN(h, rows), 1));
        if (h <= rows)
            return sum;
    }
}

static uint64_t sse(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h)
{
    if (w > 16 || w == 12)
        return sse_wide(a, a_stride, b, b_stride, w, h);
    return add_across_64(BY_WIDTH(w > 8 ? 16 : w, measure_block, (Sources){ a, b, a_stride, b_stride }, h, 1));
}

static av_always_inline void butterfly(__m256i *a, __m256i *b)
{
    const __m256i sum = _mm256_add_epi16(*a, *b);

    *b = _mm256_sub_epi16(*a, *b);
    *a = sum;
}

static av_always_inline void hadamard4(__m256i v[4])
{
    butterfly(&v[0], &v[1]);
    butterfly(&v[2], &v[3]);
    butterfly(&v[0], &v[2]);
    butterfly(&v[1], &v[3]);
}

/**
 * Half the absolute sum of the Hadamard transform along each lane of a and b. Each interleaving brings the next
 * partners face to face. The last stage would overflow, but |a + b| + |a - b| is 2 max(|a|, |b|).
 */
static av_always_inline __m256i hadamard_lanes(__m256i a, __m256i b)
{
    Wide v = interleave(a, b);

    for (int stage = 0; stage < 2; stage++) {
        butterfly(&v.low, &v.high);
        v = interleave(v.low, v.high);
    }
    return add_pairs(_mm256_max_epi16(_mm256_abs_epi16(v.low), _mm256_abs_epi16(v.high)));
}

static av_always_inline __m256i half_satd_16x8(Sources src, int shift)
{
    __m256i rows[8], sum = _mm256_setzero_si256();

    for (int y = 0; y < 8; y++)
        rows[y] = difference(moved(src, 0, y), 16, shift);
    hadamard4(rows);
    hadamard4(rows + 4);
    for (int y = 0; y < 4; y++) {
        butterfly(&rows[y], &rows[y + 4]);
        sum = _mm256_add_epi32(sum, hadamard_lanes(rows[y], rows[y + 4]));
    }
    return sum;
}

static av_always_inline __m256i half_satd_8x8(Sources src, int shift)
{
    __m256i rows[4], sum = _mm256_setzero_si256();

    for (int y = 0; y < 4; y++)
        rows[y] = difference(moved(src, 0, 2 * y), 8, shift);
    hadamard4(rows);
    for (int y = 0; y < 4; y += 2) {
        __m256i even = _mm256_permute2x128_si256(rows[y], rows[y + 1], 0x20);
        __m256i odd = _mm256_permute2x128_si256(rows[y], rows[y + 1], 0x31);

        butterfly(&even, &odd);
        sum = _mm256_add_epi32(sum, hadamard_lanes(even, odd));
    }
    return sum;
}

/** A stage within one vector: partners is v with each pair exchanged, and signs is negative at the second of each. */
static av_always_inline __m256i butterfly_within(__m256i v, __m256i partners, __m256i signs)
{
    return _mm256_add_epi16(_mm256_sign_epi16(v, signs), partners);
}

static av_always_inline __m256i satd_4x4(Sources src, int shift)
{
    const int64_t plus = 0x0001000100010001;
    __m256i v = difference(src, 4, shift);

    v = butterfly_within(v, swap_lanes(v), _mm256_setr_epi64x(plus, plus, -1, -1));
    v = butterfly_within(v, _mm256_shuffle_epi32(v, 0x4E), _mm256_setr_epi64x(plus, -1, plus, -1));
    v = butterfly_within(v, _mm256_shuffle_epi32(v, 0xB1), _mm256_set1_epi64x(plus | -(INT64_C(1) << 32)));
    v = _mm256_abs_epi16(v);
    return _mm256_madd_epi16(_mm256_max_epi16(v, _mm256_srli_epi32(v, 16)), _mm256_set1_epi32(2));
}

static av_always_inline uint32_t satd_block(Sources src, int w, int h, int shift)
{
    __m256i sum = _mm256_setzero_si256();

    if ((w | h) & 4) {
        for (; h > 0; h -= 4, src = moved(src, 0, 4))
            for (int x = 0; x < w; x += 4)
                sum = _mm256_add_epi32(sum, satd_4x4(moved(src, x, 0), shift));
    } else {
        for (; h > 0; h -= 8, src = moved(src, 0, 8)) {
            Sources at = src;
            for (int x = w; x >= 16; x -= 16, at = moved(at, 16, 0))
                sum = _mm256_add_epi32(sum, half_satd_16x8(at, shift));
            if (w & 8)
                sum = _mm256_add_epi32(sum, half_satd_8x8(at, shift));
        }
    }
    return add_across(sum) >> 1 << shift;
}

static av_noinline uint32_t satd_deep(const Sources *src, int w, int h, int shift)
{
    return satd_block(*src, w, h, shift);
}

static av_noinline uint32_t satd_any(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                                     int w, int h)
{
    return satd_block((Sources){ a, b, a_stride, b_stride }, w, h, 0);
}

uint32_t ff_penta_satd_avx2(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w,
                            int h, int depth)
{
    const Sources src = { a, b, a_stride, b_stride };

    if (depth > 10)
        return satd_deep(&(Sources){ a, b, a_stride, b_stride }, w, h, depth - 10);
    if (w == 8 && h == 8)
        return satd_block(src, 8, 8, 0);
    if (w == 4 && h == 4)
        return satd_block(src, 4, 4, 0);
    return satd_any(a, a_stride, b, b_stride, w, h);
}

/** The eight cells of a row, from the sums of its columns. */
static av_always_inline __m256i gather_cells(int w, const __m256i columns[4])
{
    if (w == 8)
        return _mm256_cvtepu16_epi32(_mm256_castsi256_si128(columns[0]));
    if (w == 16)
        return add_pairs(columns[0]);
    const __m256i left = _mm256_hadd_epi32(add_pairs(columns[0]), add_pairs(columns[1]));
    if (w == 32)
        return swap_middle(left);
    const __m256i right = _mm256_hadd_epi32(add_pairs(columns[2]), add_pairs(columns[3]));
    return _mm256_permutevar8x32_epi32(_mm256_hadd_epi32(left, right), _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

static av_always_inline void sad_cells(int w, uint32_t *cells, const PentaSample *a, ptrdiff_t a_stride,
                                       const PentaSample *b, int h)
{
    for (int row = 0; row < 8; row++, cells += 8) {
        __m256i columns[4] = { 0 };

        for (int y = 0; y < h; y += 8, a += a_stride, b += w)
            for (int x = 0; x < w; x += 16)
                columns[x / 16] = _mm256_add_epi16(columns[x / 16], w == 8 ? distance(repeat8(a), repeat8(b))
                                                                           : distance(load16(a + x), load16(b + x)));
        store16(cells, gather_cells(w, columns));
    }
}

static void sad_grid(uint32_t cells[64], const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h)
{
    if (w == 8)
        sad_cells(8, cells, a, a_stride, b, h);
    else if (w == 16)
        sad_cells(16, cells, a, a_stride, b, h);
    else if (w == 32)
        sad_cells(32, cells, a, a_stride, b, h);
    else
        sad_cells(64, cells, a, a_stride, b, h);
}

av_cold void ff_penta_compare_dsp_init_avx2(PentaPixelDSP *dsp)
{
    dsp->subtract = subtract;
    dsp->complement = complement;
    dsp->sad = sad;
    dsp->sse = sse;
    dsp->satd = ff_penta_satd_avx2;
    dsp->sad_grid = sad_grid;
}
