/*
 * Penta: the transforms in vectors, around a matrix product that each instruction set supplies
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_TRANSFORM_H
#define AVCODEC_PENTA_DSP_X86_TRANSFORM_H

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/dsp/transform.h"
#include "libavcodec/penta/dsp/x86/tile.h"

/*
 * Every pass is a matrix product. Its left matrix is plain, and two neighbours in a row of it are broadcast at a time.
 * Its right matrix is paired: each two rows are interleaved, 16 columns at a time in the order of a Wide, or in plain
 * order if it is narrower. Down the columns the basis is on the left; along the rows it is on the right.
 *
 * A long DCT is even or odd about its middle, which halves the work. The forward one folds its input. The inverse sums
 * even and odd frequencies apart, and for that always takes each four in the order 0 2 1 3.
 */

#define MIN_SYMMETRIC 16

/** The matrices of all sizes, end to end. The smallest takes the room of two, which aligns the rest. */
#define TABLE_SIZE (2 * 4 * 4 + 8 * 8 + 16 * 16 + 32 * 32 + 32 * 64)

typedef struct Tables {
    DECLARE_ALIGNED(64, int16_t, forward_left)[TABLE_SIZE];
    DECLARE_ALIGNED(64, int16_t, forward_right)[TABLE_SIZE];
    DECLARE_ALIGNED(64, int16_t, inverse_left)[TABLE_SIZE];
    DECLARE_ALIGNED(64, int16_t, inverse_right)[TABLE_SIZE]; ///< of a symmetric basis, the first half of each row
} Tables;

/** Written once, by ff_penta_transform_dsp_init_avx2(). */
extern Tables ff_penta_transform_tables[PENTA_NB_BASES];

static av_always_inline int table_offset(int size)
{
    return (unsigned)(size * size + 2 * 4 * 4) / 3;
}

static av_always_inline int is_symmetric(enum PentaBasis basis, int size)
{
    return size >= MIN_SYMMETRIC && basis == PENTA_DCT2;
}

enum Symmetry {
    PLAIN,
    FOLDED,         ///< the left rows alternate two sums, for even columns, with two differences, for odd ones
    MIRROR_ROWS,    ///< the result has twice the rows of the left matrix
    MIRROR_COLUMNS, ///< the result has twice the columns of the right matrix
};

typedef struct Product {
    int16_t *dst;
    const int16_t *left, *right;
    ptrdiff_t dst_stride, left_stride;
    int nb_rows, nb_terms; ///< of the left matrix; multiples of 4
    int shift;
} Product;

/** What the first or second pair of four terms adds to a tile of a product that is w wide. */
static av_always_inline Wide multiply_pair(int w, enum Symmetry symmetry, const int16_t *left, ptrdiff_t left_stride,
                                           const int16_t *right, int second)
{
    right += second * 2 * w;
    if (w == 4) {
        const __m256i rows = load_tile(left, left_stride, 4);
        const Wide factors = second ? (Wide){ _mm256_shuffle_epi32(rows, 0x55), _mm256_shuffle_epi32(rows, 0xFF) }
                                    : (Wide){ _mm256_shuffle_epi32(rows, 0x00), _mm256_shuffle_epi32(rows, 0xAA) };
        return wide_dot(factors, wide_both(repeat8(right)));
    }
    if (w == 8)
        return wide_dot((Wide){ repeat2(left + 2 * second), repeat2(left + left_stride + 2 * second) },
                        wide_both(load16(right)));
    return wide_dot(wide_both(symmetry == FOLDED ? repeat4(left + 4 * second) : repeat2(left + 2 * second)),
                    (Wide){ load16(right), load16(right + 16) });
}

static av_always_inline __m256i finish_tile(int w, Wide sum, int shift)
{
    return w == 8 ? swap_middle(wide_pack(sum, shift)) : wide_pack(sum, shift);
}

static av_always_inline void store_result(int w, enum Symmetry symmetry, const Product *p, int x, int y, Wide even,
                                          Wide odd)
{
    int16_t *row = p->dst + y * p->dst_stride;
    const Wide difference = { _mm256_sub_epi32(even.low, odd.low), _mm256_sub_epi32(even.high, odd.high) };

    store_tile(row + x, p->dst_stride, w, finish_tile(w, wide_add(even, odd), p->shift));
    if (symmetry == MIRROR_ROWS)
        store_tile(p->dst + (2 * p->nb_rows - 1 - y) * p->dst_stride + x, -p->dst_stride, w,
                   finish_tile(w, difference, p->shift));
    if (symmetry == MIRROR_COLUMNS)
        store_tile(row + 2 * w - tile_width(w) - x, p->dst_stride, w,
                   mirror_tile(finish_tile(w, difference, p->shift), w));
}

static av_always_inline void multiply_tiles(int w, enum Symmetry symmetry, Product p)
{
    const int mirrored = symmetry == MIRROR_ROWS || symmetry == MIRROR_COLUMNS;
    const int rows = tile_height(w), nb_tiles = mirrored && w > 8 ? 2 : 4 / rows;

    for (int x = 0; x < w; x += 16) {
        for (int y = 0; y < p.nb_rows; y += nb_tiles * rows) {
            const int16_t *left = p.left + y * p.left_stride, *right = p.right + 2 * x;
            Wide even[4], odd[4];
            int terms = p.nb_terms;

            for (int i = 0; i < nb_tiles; i++) {
                even[i] = wide_constant(1 << (p.shift - 1));
                odd[i] = wide_constant(0);
            }
#pragma GCC unroll 2
            do {
                for (int second = 0; second < 2; second++) {
                    for (int i = 0; i < nb_tiles; i++) {
                        Wide *sum = mirrored && second ? &odd[i] : &even[i];
                        *sum = wide_accumulate(*sum, multiply_pair(w, symmetry, left + i * rows * p.left_stride,
                                                                   p.left_stride, right, second));
                    }
                }
                left += symmetry == FOLDED ? 8 : 4;
                right += 4 * w;
            } while (terms -= 4);
            for (int i = 0; i < nb_tiles; i++)
                store_result(w, symmetry, &p, x, y + i * rows, even[i], odd[i]);
        }
    }
}

/* The file that includes this one defines these. A product loads a Wide as it was stored, or the load would stall. */
static av_always_inline void store_wide(int16_t *dst, Wide v);
static av_always_inline void multiply(int w, enum Symmetry symmetry, Product p);

/** Pair a tile with the one below it. A narrow tile holds whole pairs of rows, and needs no other. */
static av_always_inline void store_paired(int16_t *dst, int w, __m256i upper, __m256i lower)
{
    if (w == 4) {
        store16(dst, merge_even_odd(upper));
    } else if (w == 8) {
        store16(dst, merge_even_odd(swap_middle(upper)));
    } else {
        store_wide(dst, interleave(upper, lower));
    }
}

/** Pair the first w columns, with both rows and columns in the order 0 2 1 3. */
static av_always_inline void pair_coefs(int w, int16_t *dst, const int16_t *coefs, ptrdiff_t stride, int h)
{
    for (int y = 0; y < h; y += 4, coefs += 4 * stride, dst += 4 * w) {
        if (w == 4) {
            store16(dst, pick(swap_middle(load_tile(coefs, stride, 4)), 0, 4, 2, 6, 1, 5, 3, 7));
            continue;
        }
        for (int odd = 0; odd < 2; odd++) {
            for (int x = 0; x < w; x += 16) {
                const int16_t *src = coefs + odd * stride + x;
                store_paired(dst + 2 * (odd * w + x), w, pick(load_tile(src, 2 * stride, w), 0, 2, 1, 3, 4, 6, 5, 7),
                             pick(load16(w > 8 ? src + 2 * stride : coefs), 0, 2, 1, 3, 4, 6, 5, 7));
            }
        }
    }
}

/** Transform the first w columns into a packed matrix. */
static av_always_inline void inverse_columns(int w, int16_t *dst, const int16_t *coefs, ptrdiff_t stride, int h,
                                             int used_h, enum PentaBasis basis)
{
    DECLARE_ALIGNED(64, int16_t, paired)[PENTA_MAX_COEFS];
    Product p = { dst,
                  ff_penta_transform_tables[basis].inverse_left + table_offset(h),
                  paired,
                  w,
                  FFMIN(h, PENTA_MAX_COEF_SIZE),
                  h,
                  used_h,
                  PENTA_INVERSE_SHIFT_Y };

    pair_coefs(w, paired, coefs, stride, used_h);
    if (is_symmetric(basis, h)) {
        p.nb_rows /= 2;
        multiply(w, MIRROR_ROWS, p);
    } else {
        multiply(w, PLAIN, p);
    }
}

static av_always_inline void inverse_rows(int w, int16_t *residual, const int16_t *src, ptrdiff_t stride, int h,
                                          int used_w, enum PentaBasis basis, int depth)
{
    const Product p = { residual,
                        src,
                        ff_penta_transform_tables[basis].inverse_right + table_offset(w),
                        w,
                        stride,
                        h,
                        used_w,
                        penta_inverse_shift_x(depth) };

    if (is_symmetric(basis, w))
        multiply(w > 16 ? known_wide(w / 2) : w / 2, MIRROR_COLUMNS, p);
    else
        multiply(w, PLAIN, p);
}

/** For sides up to 8, with every size known to the compiler. */
static av_always_inline void inverse_small(int w, int h, int used_w, int used_h, int16_t *residual,
                                           const int16_t *coefs, PentaTransformShape shape, int depth)
{
    DECLARE_ALIGNED(64, int16_t, columns)[8 * 8];

    inverse_columns(used_w, columns, coefs, w, h, used_h, shape.basis_y);
    inverse_rows(w, residual, columns, used_w, h, used_w, shape.basis_x, depth);
}

static av_noinline void inverse_any(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w,
                                    int used_h, int depth)
{
    DECLARE_ALIGNED(64, int16_t, columns)[PENTA_MAX_TX_SIZE * PENTA_MAX_COEF_SIZE];
    const int h = 1 << shape.log2h, span = 1 << av_ceil_log2(used_w);

    BY_WIDTH(span, inverse_columns, columns, coefs, 1 << penta_coef_log2(shape.log2w), h, used_h, shape.basis_y);
    BY_WIDTH(1 << shape.log2w, inverse_rows, residual, columns, span, h, used_w, shape.basis_x, depth);
}

/** The first row of the DCT is a power of two throughout. */
static av_always_inline void inverse_constant(int16_t *residual, int coef, int area, int depth)
{
    const int shift_y = PENTA_INVERSE_SHIFT_Y - PENTA_BASIS_BITS,
              shift_x = penta_inverse_shift_x(depth) - PENTA_BASIS_BITS;
    const int column = (coef + (1 << (shift_y - 1))) >> shift_y;
    const __m256i value = _mm256_set1_epi16((column + (1 << (shift_x - 1))) >> shift_x);

    for (int i = 0; i < area; i += 16)
        store16(residual + i, value);
}

static inline void inverse(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                           int depth)
{
    const int log2_area = shape.log2w + shape.log2h;

    if (log2_area == 4)
        inverse_small(4, 4, 4, 4, residual, coefs, shape, depth);
    else if (!used_w || !used_h ||
             ((used_w | used_h) == 1 && shape.basis_x == PENTA_DCT2 && shape.basis_y == PENTA_DCT2))
        inverse_constant(residual, coefs[0], 1 << log2_area, depth);
    else if (shape.log2w > 3 || shape.log2h > 3)
        inverse_any(residual, coefs, shape, FFALIGN(used_w, 4), FFALIGN(used_h, 4), depth);
    else if (shape.log2w == 2)
        inverse_small(4, 8, 4, 8, residual, coefs, shape, depth);
    else if (shape.log2h == 2)
        inverse_small(8, 4, 8, 4, residual, coefs, shape, depth);
    else if (used_w <= 4 && used_h <= 4)
        inverse_small(8, 8, 4, 4, residual, coefs, shape, depth);
    else
        inverse_small(8, 8, 8, 8, residual, coefs, shape, depth);
}

void ff_penta_inverse_avx2(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                           int depth);

#endif /* AVCODEC_PENTA_DSP_X86_TRANSFORM_H */
