/*
 * Penta: kernels of the secondary transform, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/secondary.h"
#include "libavcodec/penta/dsp/x86/tile.h"

static av_always_inline __m256i load_entries(const int8_t *entries)
{
    return _mm256_cvtepi8_epi16(load8(entries));
}

static av_always_inline __m256i row_products(const int8_t *row, const int16_t *src, int size)
{
    __m256i sum = _mm256_setzero_si256();

    for (int i = 0; i < size; i += 16)
        sum = _mm256_add_epi32(sum, _mm256_madd_epi16(load_entries(row + i), load16(src + i)));
    return sum;
}

/** Each half holds a part of each of four rows' sums. */
static av_always_inline __m256i four_rows(const int8_t *rows, const int16_t *src, ptrdiff_t size)
{
    return _mm256_hadd_epi32(
        _mm256_hadd_epi32(row_products(rows, src, (int)size), row_products(rows + size, src, (int)size)),
        _mm256_hadd_epi32(row_products(rows + 2 * size, src, (int)size),
                          row_products(rows + 3 * size, src, (int)size)));
}

static av_always_inline void forward_sized(int16_t *restrict dst, const int16_t *src, const int8_t *matrix,
                                           ptrdiff_t size)
{
    for (int k = 0; k < size; k += 8, matrix += 8 * size) {
        const __m256i low = four_rows(matrix, src, size), high = four_rows(matrix + 4 * size, src, size);
        const __m256i sums = add_halves(low, high);
        const __m256i rounded = _mm256_srai_epi32(
            _mm256_add_epi32(sums, _mm256_set1_epi32(1 << (PENTA_SECONDARY_BITS - 1))), PENTA_SECONDARY_BITS);

        store8(dst + k, _mm_packs_epi32(_mm256_castsi256_si128(rounded), _mm256_extracti128_si256(rounded, 1)));
    }
}

static void forward(int16_t *dst, const int16_t *src, const int8_t *matrix, int size)
{
    if (size == 16)
        forward_sized(dst, src, matrix, 16);
    else if (size == 32)
        forward_sized(dst, src, matrix, 32);
    else
        forward_sized(dst, src, matrix, PENTA_MAX_SECONDARY_SIZE);
}

static void inverse(int16_t *dst, const int16_t *src, const int8_t *matrix, int size, int used)
{
    for (int i = 0; i < size; i += 16) {
        Wide sum = wide_constant(0);

        for (ptrdiff_t k = 0; k < used; k += 2) {
            const int8_t *entries = matrix + k * size + i;
            const Wide rows = interleave(load_entries(entries), load_entries(entries + size));

            sum = wide_add(sum, wide_dot(rows, wide_both(repeat2(src + k))));
        }
        store16(dst + i, wide_round(sum, PENTA_SECONDARY_BITS));
    }
}

static uint32_t sparsity(const int16_t *coefs, const uint32_t *weights, int count, float scale)
{
    const __m256 one = _mm256_set1_ps(1), factor = _mm256_set1_ps(scale);
    __m256i sum = _mm256_setzero_si256();

    for (int i = 0; i < count; i += 8) {
        const __m256i coef = _mm256_cvtepu16_epi32(load8(coefs + i)), weight = load16(weights + i);
        const __m256 energy = _mm256_mul_ps(_mm256_cvtepi32_ps(_mm256_madd_epi16(coef, coef)), factor);
        const __m256 value = _mm256_add_ps(_mm256_mul_ps(energy, _mm256_castsi256_ps(weight)), one);
        const __m256i log =
            _mm256_srli_epi32(_mm256_sub_epi32(_mm256_castps_si256(value), _mm256_castps_si256(one)), 15);

        sum = _mm256_add_epi32(sum, _mm256_madd_epi16(log, weight));
    }
    return add_across(sum);
}

av_cold void ff_penta_secondary_dsp_init_avx2(PentaSecondaryDSP *dsp)
{
    *dsp = (PentaSecondaryDSP){ .forward = forward, .inverse = inverse, .sparsity = sparsity };
}
