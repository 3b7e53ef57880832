/*
 * Penta: AVX2 forward transforms, and the choice among them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/forward.h"
#include "libavcodec/penta/dsp/enc/x86/forward.h"
#include "libavcodec/penta/dsp/x86/product_avx2.h"

static av_always_inline __m256i row_products(const int8_t *row, const int16_t *src, int size)
{
    __m256i sum = _mm256_setzero_si256();

    for (int i = 0; i < size; i += 16)
        sum = _mm256_add_epi32(sum, _mm256_madd_epi16(load_bytes(row + i), load16(src + i)));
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

static av_always_inline void rotate_sized(int16_t *restrict dst, const int16_t *src, const int8_t *matrix,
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

static void rotate(int16_t *dst, const int16_t *src, const int8_t *matrix, int size)
{
    if (size == 16)
        rotate_sized(dst, src, matrix, 16);
    else if (size == 32)
        rotate_sized(dst, src, matrix, 32);
    else
        rotate_sized(dst, src, matrix, PENTA_MAX_SECONDARY_SIZE);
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

av_cold void ff_penta_forward_dsp_init_avx2(PentaTransformDSP *transform, PentaSecondaryDSP *secondary)
{
    transform->forward = forward;
    secondary->forward = rotate;
    secondary->sparsity = sparsity;
}
