/*
 * Penta: the matrix product of the transforms, in AVX-512
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_PRODUCT_AVX512_H
#define AVCODEC_PENTA_DSP_X86_PRODUCT_AVX512_H

#include "libavcodec/penta/dsp/x86/avx512.h"
#include "libavcodec/penta/dsp/x86/transform.h"

/* A vector holds the 16 sums of one row that are a Wide in AVX2. Narrower products gain nothing from that. */

static av_always_inline void store_wide(int16_t *dst, Wide v)
{
    store32(dst, _mm512_inserti64x4(_mm512_castsi256_si512(v.low), v.high, 1));
}

/** Two rows of 16, side by side. */
static av_always_inline __m512i finish_rows(__m512i upper, __m512i lower, int shift, int reversed)
{
    const Words n = word_numbers(), column = (n & 15) ^ (int16_t)(reversed ? 15 : 0);
    const __m512i counts = _mm512_set1_epi32(shift);

    return pick_words(_mm512_packs_epi32(_mm512_srav_epi32(upper, counts), _mm512_srav_epi32(lower, counts)),
                      (column & 4) * 4 + (column & 11) + (n >> 4) * 4);
}

static av_always_inline void store_rows(int w, enum Symmetry symmetry, const Product *p, int x, int y,
                                        const __m512i even[2], const __m512i odd[2])
{
    const ptrdiff_t stride = p->dst_stride;
    int16_t *row = p->dst + y * stride, *bottom = p->dst + (2 * p->nb_rows - 1 - y) * stride;
    const __m512i mirrored = finish_rows(_mm512_sub_epi32(even[0], odd[0]), _mm512_sub_epi32(even[1], odd[1]), p->shift,
                                         symmetry == MIRROR_COLUMNS);

    store_halves(row + x, row + stride + x,
                 finish_rows(_mm512_add_epi32(even[0], odd[0]), _mm512_add_epi32(even[1], odd[1]), p->shift, 0));
    if (symmetry == MIRROR_ROWS)
        store_halves(bottom + x, bottom - stride + x, mirrored);
    if (symmetry == MIRROR_COLUMNS)
        store_halves(row + 2 * w - 16 - x, row + stride + 2 * w - 16 - x, mirrored);
}

/** Four rows of 16 or 32 columns. Alternate pairs of terms have sums of their own, which also hides the latency. */
static av_always_inline void multiply_block(int w, int nb_vectors, enum Symmetry symmetry, const Product *p, int x,
                                            int y)
{
    const int16_t *left = p->left + y * p->left_stride, *right = p->right + 2 * x;
    __m512i sums[2][2][4];
    int terms = p->nb_terms;

#pragma GCC unroll 8
    for (int i = 0; i < 4 * nb_vectors; i++) {
        sums[i / 4][0][i % 4] = _mm512_set1_epi32(1 << (p->shift - 1));
        sums[i / 4][1][i % 4] = _mm512_setzero_si512();
    }
    do {
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++) {
            const int second = i / 4, row = i % 4;
            const int16_t *at = left + row * p->left_stride;
            const __m512i factors = symmetry == FOLDED ? _mm512_broadcastq_epi64(_mm_loadu_si64(at + 4 * second))
                                                       : _mm512_broadcastd_epi32(_mm_loadu_si32(at + 2 * second));

#pragma GCC unroll 2
            for (int v = 0; v < nb_vectors; v++)
                sums[v][second][row] = add_dot(sums[v][second][row], load32(right + second * 2 * w + 32 * v), factors);
        }
        left += symmetry == FOLDED ? 8 : 4;
        right += 4 * w;
    } while (terms -= 4);
#pragma GCC unroll 4
    for (int i = 0; i < 4 * nb_vectors; i += 2)
        store_rows(w, symmetry, p, x + i / 4 * 16, y + i % 4, sums[i / 4][0] + i % 4, sums[i / 4][1] + i % 4);
}

static av_always_inline void multiply(int w, enum Symmetry symmetry, Product p)
{
    if (w <= 8) {
        multiply_tiles(w, symmetry, p);
    } else if (w == 16) {
        for (int y = 0; y < p.nb_rows; y += 4)
            multiply_block(16, 1, symmetry, &p, 0, y);
    } else {
        for (int x = 0; x < w; x += 32)
            for (int y = 0; y < p.nb_rows; y += 4)
                multiply_block(w, 2, symmetry, &p, x, y);
    }
}

#endif /* AVCODEC_PENTA_DSP_X86_PRODUCT_AVX512_H */
