/*
 * Penta: the forward transform in vectors, around the products of dsp/x86/transform.h
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_ENC_X86_FORWARD_H
#define AVCODEC_PENTA_DSP_ENC_X86_FORWARD_H

#include "libavcodec/penta/dsp/x86/transform.h"

static av_always_inline void pair_residual(int w, int16_t *dst, const int16_t *src, int h)
{
    const int step = FFMAX(tile_height(w), 2);

    for (int y = 0; y < h; y += step, src += step * w, dst += step * w)
        for (int x = 0; x < w; x += 16)
            store_paired(dst + 2 * x, w, load16(src + x), load16(src + (w > 8 ? w : 0) + x));
}

/** The sums, then the differences. */
static av_always_inline Wide fold_tile(const int16_t *top, const int16_t *bottom)
{
    const __m256i upper = load16(top), lower = pick(load16(bottom), 1, 0, 3, 2, 5, 4, 7, 6);

    return (Wide){ _mm256_add_epi16(upper, lower), _mm256_sub_epi16(upper, lower) };
}

/**
 * Replace the top half of h paired rows with their sums with their mirror images, and write the differences.
 * A residual of 13 bits can be folded three times.
 */
static av_always_inline void fold_columns(int w, int16_t *paired, int16_t *differences, int h)
{
    const int16_t *bottom = paired + (h - 2) * w;

    for (int y = 0; y < h / 2; y += 2, bottom -= 2 * w) {
        for (int x = 0; x < 2 * w;
             x += 2 * tile_width(w), paired += 2 * tile_width(w), differences += 2 * tile_width(w)) {
            const Wide left = fold_tile(paired, bottom + x);

            if (w == 8) {
                store16(paired, left.low);
                store16(differences, left.high);
            } else {
                const Wide right = fold_tile(paired + 16, bottom + x + 16);

                store_wide(paired, (Wide){ left.low, right.low });
                store_wide(differences, (Wide){ left.high, right.high });
            }
        }
    }
}

static av_always_inline void forward_columns(int w, int16_t *dst, const int16_t *residual, int h, enum PentaBasis basis,
                                             int shift)
{
    DECLARE_ALIGNED(64, int16_t, paired)[PENTA_MAX_TX_AREA];
    DECLARE_ALIGNED(64, int16_t, differences)[PENTA_MAX_TX_AREA / 2];
    Product rest = { dst,    ff_penta_transform_tables[basis].forward_left + table_offset(h),
                     paired, w,
                     h,      FFMIN(h, PENTA_MAX_COEF_SIZE),
                     h,      shift };

    pair_residual(w, paired, residual, h);
    /* The even frequencies are a DCT of half the length. */
    while (w > 4 && is_symmetric(basis, rest.nb_terms)) {
        Product odd;

        fold_columns(w, paired, differences, rest.nb_terms);
        rest.dst_stride *= 2;
        rest.left_stride *= 2;
        rest.nb_rows /= 2;
        rest.nb_terms /= 2;
        odd = rest;
        odd.dst += rest.dst_stride / 2;
        odd.left += rest.left_stride / 2;
        odd.right = differences;
        multiply(w, PLAIN, odd);
    }
    multiply(w, PLAIN, rest);
}

static av_always_inline void fold_rows(int w, int16_t *dst, const int16_t *src, int h)
{
    for (int y = 0; y < h; y += 2, src += 2 * w, dst += 2 * w) {
        for (int x = 0; x < w / 2; x += 8) {
            const __m256i front = load_tile(src + x, w, 8), back = mirror_tile(load_tile(src + w - 8 - x, w, 8), 8);
            const __m256i sums = _mm256_add_epi16(front, back), differences = _mm256_sub_epi16(front, back);

            store_tile(dst + 2 * x, w, 8, _mm256_unpacklo_epi32(sums, differences));
            store_tile(dst + 2 * x + 8, w, 8, _mm256_unpackhi_epi32(sums, differences));
        }
    }
}

static av_always_inline void forward_block(int w, int h, int16_t *coefs, const int16_t *residual,
                                           PentaTransformShape shape, int depth)
{
    DECLARE_ALIGNED(64, int16_t, columns)[PENTA_MAX_COEF_SIZE * PENTA_MAX_TX_SIZE];
    DECLARE_ALIGNED(64, int16_t, folded)[PENTA_MAX_COEF_SIZE * PENTA_MAX_TX_SIZE];
    const int coef_w = w > 16 ? PENTA_MAX_COEF_SIZE : w, coef_h = FFMIN(h, PENTA_MAX_COEF_SIZE);
    Product rows = { coefs,
                     columns,
                     ff_penta_transform_tables[shape.basis_x].forward_right + table_offset(w),
                     coef_w,
                     w,
                     coef_h,
                     w,
                     penta_forward_shift_x(av_log2(w)) };

    forward_columns(w, columns, residual, h, shape.basis_y, penta_forward_shift_y(shape.log2h, depth));
    if (is_symmetric(shape.basis_x, w)) {
        fold_rows(w, folded, columns, coef_h);
        rows.left = folded;
        rows.nb_terms /= 2;
        multiply(coef_w, FOLDED, rows);
    } else {
        multiply(coef_w, PLAIN, rows);
    }
}

static av_always_inline void forward_width(int w, int16_t *coefs, const int16_t *residual, PentaTransformShape shape,
                                           int depth)
{
    if (w <= 8 && shape.log2h == 2)
        forward_block(w, 4, coefs, residual, shape, depth);
    else if (w <= 8 && shape.log2h == 3)
        forward_block(w, 8, coefs, residual, shape, depth);
    else
        forward_block(w, 1 << shape.log2h, coefs, residual, shape, depth);
}

static inline void forward(int16_t *coefs, const int16_t *residual, PentaTransformShape shape, int depth)
{
    BY_WIDTH(1 << shape.log2w, forward_width, coefs, residual, shape, depth);
}

#endif /* AVCODEC_PENTA_DSP_ENC_X86_FORWARD_H */
