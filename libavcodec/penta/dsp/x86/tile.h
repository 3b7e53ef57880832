/*
 * Penta: what the AVX2 kernels share
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_TILE_H
#define AVCODEC_PENTA_DSP_X86_TILE_H

#include <immintrin.h>

#include "libavutil/attributes.h"

#include "libavcodec/penta/core/types.h"

/*
 * A tile is the 16 values of a block that one vector holds, in raster order: four rows if the block is 4 wide, two if
 * it is 8 wide, and otherwise a part of one row. Strides count 16-bit values.
 */

/** Call body(width, ...) so that it is compiled apart for each narrow width, and once for the rest. */
#define BY_WIDTH(w, body, ...)          \
    ((w) == 16  ? body(16, __VA_ARGS__) \
     : (w) == 8 ? body(8, __VA_ARGS__)  \
     : (w) == 4 ? body(4, __VA_ARGS__)  \
                : body(known_wide(w), __VA_ARGS__))

/** Tell the compiler that a tile of this block is one row. */
static av_always_inline int known_wide(int w)
{
    if (w <= 8)
        __builtin_unreachable();
    return w;
}

static av_always_inline int tile_width(int w)
{
    return w > 8 ? 16 : w;
}

static av_always_inline int tile_height(int w)
{
    return w > 8 ? 1 : 16 / w;
}

static av_always_inline __m128i load8(const void *src)
{
    return _mm_loadu_si128((const __m128i *)src);
}

static av_always_inline __m256i load16(const void *src)
{
    return _mm256_loadu_si256((const __m256i *)src);
}

static av_always_inline void store8(void *dst, __m128i v)
{
    _mm_storeu_si128((__m128i *)dst, v);
}

static av_always_inline void store16(void *dst, __m256i v)
{
    _mm256_storeu_si256((__m256i *)dst, v);
}

/** Sixteen signed bytes, widened. */
static av_always_inline __m256i load_bytes(const int8_t *src)
{
    return _mm256_cvtepi8_epi16(load8(src));
}

/** Fill a vector with copies of two values; repeat4() and repeat8() do so with four and eight. */
static av_always_inline __m256i repeat2(const void *src)
{
    return _mm256_broadcastd_epi32(_mm_loadu_si32(src));
}

static av_always_inline __m256i repeat4(const void *src)
{
    return _mm256_broadcastq_epi64(_mm_loadl_epi64((const __m128i *)src));
}

static av_always_inline __m256i repeat8(const void *src)
{
    return _mm256_broadcastsi128_si256(load8(src));
}

static av_always_inline __m256i load_lanes(const void *low, const void *high)
{
    return _mm256_inserti128_si256(_mm256_castsi128_si256(load8(low)), load8(high), 1);
}

static av_always_inline void store_lanes(void *low, void *high, __m256i v)
{
    store8(low, _mm256_castsi256_si128(v));
    store8(high, _mm256_extracti128_si256(v, 1));
}

/** Four values from each of four places. Broadcasts and blends leave the shuffle port free. */
static av_always_inline __m256i load_quarters(const void *a, const void *b, const void *c, const void *d)
{
    return _mm256_blend_epi32(_mm256_blend_epi32(repeat4(a), repeat4(b), 0x0C),
                              _mm256_blend_epi32(repeat4(c), repeat4(d), 0xC0), 0xF0);
}

static av_always_inline int is_one_run(ptrdiff_t stride, int w)
{
    return w > 8 || (__builtin_constant_p(stride) && stride == w);
}

static av_always_inline __m256i load_tile(const void *src, ptrdiff_t stride, int w)
{
    const int16_t *row = src;

    if (is_one_run(stride, w))
        return load16(row);
    if (w == 8)
        return load_lanes(row, row + stride);
    return load_quarters(row, row + stride, row + 2 * stride, row + 3 * stride);
}

static av_always_inline void store_two_quarters(int16_t *dst, ptrdiff_t stride, __m128i v)
{
    _mm_storel_epi64((__m128i *)dst, v);
    _mm_storeh_pi((__m64 *)(dst + stride), _mm_castsi128_ps(v));
}

static av_always_inline void store_tile(void *dst, ptrdiff_t stride, int w, __m256i v)
{
    int16_t *row = dst;

    if (is_one_run(stride, w)) {
        store16(row, v);
    } else if (w == 8) {
        store_lanes(row, row + stride, v);
    } else {
        store_two_quarters(row, stride, _mm256_castsi256_si128(v));
        store_two_quarters(row + 2 * stride, stride, _mm256_extracti128_si256(v, 1));
    }
}

/** Within each lane, put value a first, b second and so on. */
static av_always_inline __m256i pick(__m256i v, int a, int b, int c, int d, int e, int f, int g, int h)
{
#define BYTES_OF(i) (short)(0x0202 * (i) + 0x0100)
#define LANE        BYTES_OF(a), BYTES_OF(b), BYTES_OF(c), BYTES_OF(d), BYTES_OF(e), BYTES_OF(f), BYTES_OF(g), BYTES_OF(h)
    return _mm256_shuffle_epi8(v, _mm256_setr_epi16(LANE, LANE));
#undef LANE
#undef BYTES_OF
}

/** Exchange the second quarter of a vector with the third. */
static av_always_inline __m256i swap_middle(__m256i v)
{
    return _mm256_permute4x64_epi64(v, 0xD8);
}

static av_always_inline __m256i swap_lanes(__m256i v)
{
    return _mm256_permute4x64_epi64(v, 0x4E);
}

/** Reverse each row of a tile. */
static av_always_inline __m256i mirror_tile(__m256i v, int w)
{
    if (w == 4)
        return pick(v, 3, 2, 1, 0, 7, 6, 5, 4);
    return pick(w == 8 ? v : swap_lanes(v), 7, 6, 5, 4, 3, 2, 1, 0);
}

/** The column of each value within its tile. */
static av_always_inline __m256i tile_columns(int w)
{
    return _mm256_and_si256(_mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                            _mm256_set1_epi16(tile_width(w) - 1));
}

static av_always_inline __m256i tile_rows(int w)
{
    return w > 8 ? _mm256_setzero_si256() : _mm256_srli_epi16(tile_columns(16), w == 8 ? 3 : 2);
}

static av_always_inline __m256i clamp(__m256i v, __m256i min, __m256i max)
{
    return _mm256_min_epi16(_mm256_max_epi16(v, min), max);
}

static av_always_inline __m256i largest_sample(int depth)
{
    return _mm256_set1_epi16((1 << depth) - 1);
}

static av_always_inline __m256i clip_samples(__m256i v, __m256i max)
{
    return clamp(v, _mm256_setzero_si256(), max);
}

static av_always_inline __m256i distance(__m256i a, __m256i b)
{
    return _mm256_abs_epi16(_mm256_sub_epi16(a, b));
}

/** Add signed neighbours into 32 bits. */
static av_always_inline __m256i add_pairs(__m256i v)
{
    return _mm256_madd_epi16(v, _mm256_set1_epi16(1));
}

static av_always_inline uint32_t add_across(__m256i v)
{
    __m128i sum = _mm_add_epi32(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1));

    sum = _mm_add_epi32(sum, _mm_unpackhi_epi64(sum, sum));
    return _mm_cvtsi128_si32(_mm_add_epi32(sum, _mm_srli_epi64(sum, 32)));
}

/** Add the two lanes of each vector, at 32 bits a value: those of a give the first lane, and those of b the second. */
static av_always_inline __m256i add_halves(__m256i a, __m256i b)
{
    return _mm256_add_epi32(_mm256_blend_epi32(a, b, 0xf0), _mm256_permute2x128_si256(a, b, 0x21));
}

/** A tile at 32 bits a value, or at two 16-bit values each: the first half of each lane, and the second. */
typedef struct Wide {
    __m256i low, high;
} Wide;

static av_always_inline Wide interleave(__m256i a, __m256i b)
{
    return (Wide){ _mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b) };
}

static av_always_inline Wide wide_both(__m256i v)
{
    return (Wide){ v, v };
}

static av_always_inline Wide wide_constant(int value)
{
    return wide_both(_mm256_set1_epi32(value));
}

static av_always_inline Wide wide_add(Wide a, Wide b)
{
    return (Wide){ _mm256_add_epi32(a.low, b.low), _mm256_add_epi32(a.high, b.high) };
}

/** wide_add() for a long chain of sums. The compiler may not regroup it, which would spill the terms. */
static av_always_inline Wide wide_accumulate(Wide sum, Wide term)
{
    sum = wide_add(sum, term);
    __asm__("" : "+x"(sum.low), "+x"(sum.high));
    return sum;
}

/** The dot product of each pair in a with its pair in b. */
static av_always_inline Wide wide_dot(Wide a, Wide b)
{
    return (Wide){ _mm256_madd_epi16(a.low, b.low), _mm256_madd_epi16(a.high, b.high) };
}

/** Shift down and saturate to 16 bits. */
static av_always_inline __m256i wide_pack(Wide v, int shift)
{
    if (__builtin_constant_p(shift))
        return _mm256_packs_epi32(_mm256_srai_epi32(v.low, shift), _mm256_srai_epi32(v.high, shift));
    const __m256i counts = _mm256_set1_epi32(shift);
    return _mm256_packs_epi32(_mm256_srav_epi32(v.low, counts), _mm256_srav_epi32(v.high, counts));
}

static av_always_inline __m256i wide_round(Wide v, int shift)
{
    return wide_pack(wide_add(v, wide_constant((1 << shift) >> 1)), shift);
}

/** Put in order a tile that was packed from its even columns and its odd ones. */
static av_always_inline __m256i merge_even_odd(__m256i v)
{
    return pick(v, 0, 4, 1, 5, 2, 6, 3, 7);
}

/** Four taps at the first four positions of each lane. */
static av_always_inline __m256i filter_lanes(__m256i v, __m256i taps01, __m256i taps23)
{
    return _mm256_add_epi32(_mm256_madd_epi16(pick(v, 0, 1, 1, 2, 2, 3, 3, 4), taps01),
                            _mm256_madd_epi16(pick(v, 2, 3, 3, 4, 4, 5, 5, 6), taps23));
}

#endif /* AVCODEC_PENTA_DSP_X86_TILE_H */
