/*
 * Penta: the inverse transforms in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/thread.h"

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"
#include "libavcodec/penta/dsp/v128/transform.h"

/**
 * For each eight samples, or those of the first half if the basis is symmetric: frequencies 0 and 2, 1 and 3, 4 and 6
 * and so on. Written once, by build_tables().
 */
static Pair tables[PENTA_NB_BASES][TABLE_SIZE];

static av_cold void build_size(enum PentaBasis basis, int log2_size)
{
    const int size = 1 << log2_size;
    const int16_t *matrix = ff_penta_basis(basis, log2_size);
    Pair *entry = tables[basis] + table_offset(size);

    for (int n = 0; n < (is_symmetric(basis, size) ? size / 2 : size); n += 8) {
        for (int i = 0; i < FFMIN(size, PENTA_MAX_COEF_SIZE) / 2; i++) {
            const int16_t *row = matrix + (2 * i - (i & 1)) * size + n;

            *entry++ = pair(load8(row), load8(row + 2 * size));
        }
    }
}

static av_cold void build_tables(void)
{
    for_each_matrix(build_size);
}

/** A pass over nb_columns columns, of which nb_terms rows may be other than zero. Both are multiples of 4. */
typedef struct Pass {
    int16_t *dst;
    const int16_t *src;
    int src_stride, nb_columns, nb_terms;
    enum PentaBasis basis;
    int shift;
} Pass;

/** Add the even frequencies, the odd ones or both, four rows at a time. */
INLINE void add_quad(Wide sums[4], const Pair *basis, const int16_t *src, int stride, int first, int last)
{
    UNROLL
    for (int odd = first; odd <= last; odd++)
        add_terms(sums, basis[odd], zip_rows(src + odd * stride, src + (odd + 2) * stride));
}

INLINE void sum_frequencies(Wide sums[4], const Pair *basis, const int16_t *src, int stride, int nb_terms, int first,
                            int last)
{
    start_sums(sums);
    add_quad(sums, basis, src, stride, first, last);
    while (nb_terms -= 4)
        add_quad(sums, basis += 2, src += 4 * stride, stride, first, last);
}

INLINE void plain_pass(int size, Pass p)
{
    for (int column = 0; column < p.nb_columns; column += 4, p.dst += 4 * size) {
        const Pair *basis = tables[p.basis] + table_offset(size);

        for (int n = 0; n < size; n += 8, basis += size / 2) {
            Wide sums[4];

            sum_frequencies(sums, basis, p.src + column, p.src_stride, p.nb_terms, 0, 1);
            store_sums(p.dst + n, size, sums, p.shift);
        }
    }
}

INLINE void symmetric_pass(int size, Pass p)
{
    for (int column = 0; column < p.nb_columns; column += 4, p.dst += 4 * size) {
        const Pair *basis = tables[PENTA_DCT2] + table_offset(size);

        for (int n = 0; n < size / 2; n += 8, basis += FFMIN(size, PENTA_MAX_COEF_SIZE) / 2) {
            Wide even[4], odd[4];

            sum_frequencies(even, basis, p.src + column, p.src_stride, p.nb_terms, 0, 0);
            sum_frequencies(odd, basis, p.src + column, p.src_stride, p.nb_terms, 1, 1);
            UNROLL
            for (int i = 0; i < 4; i++) {
                const Wide sum = { even[i].low + odd[i].low, even[i].high + odd[i].high };
                const Wide difference = { even[i].low - odd[i].low, even[i].high - odd[i].high };

                store8(p.dst + i * size + n, round_pack(sum, p.shift));
                store8(p.dst + (i + 1) * size - 8 - n, reverse(round_pack(difference, p.shift)));
            }
        }
    }
}

INLINE void run_pass(int size, Pass p)
{
    if (size == 4) {
        p.nb_terms = 4;
        plain_pass(4, p);
    } else if (is_symmetric(p.basis, size)) {
        symmetric_pass(size, p);
    } else {
        plain_pass(at_least(8, size), p);
    }
}

INLINE void inverse_block(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int w, int h, int used_w,
                          int used_h, int depth)
{
    _Alignas(16) int16_t turned[PENTA_MAX_COEF_SIZE * PENTA_MAX_TX_SIZE];

    run_pass(h, (Pass){ turned, coefs, FFMIN(w, PENTA_MAX_COEF_SIZE), used_w, used_h, shape.basis_y,
                        PENTA_INVERSE_SHIFT_Y });
    run_pass(w, (Pass){ residual, turned, h, h, used_w, shape.basis_x, penta_inverse_shift_x(depth) });
}

/** The first row of the DCT is a power of two throughout. */
static void inverse_constant(int16_t *residual, int coef, int area, int depth)
{
    const int shift_y = PENTA_INVERSE_SHIFT_Y - PENTA_BASIS_BITS;
    const int shift_x = penta_inverse_shift_x(depth) - PENTA_BASIS_BITS;
    const I16x8 value = multiply_q15(multiply_q15(splat16(coef), rounding_factor(shift_y)), rounding_factor(shift_x));

    for (int i = 0; i < area; i += 16) {
        store8(residual + i, value);
        store8(residual + i + 8, value);
    }
}

static void inverse(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                    int depth)
{
    const int w = 1 << shape.log2w, h = 1 << shape.log2h;

    if (w * h == 16)
        inverse_block(residual, coefs, shape, 4, 4, 4, 4, depth);
    else if (!used_w || !used_h ||
             ((used_w | used_h) == 1 && shape.basis_x == PENTA_DCT2 && shape.basis_y == PENTA_DCT2))
        inverse_constant(residual, coefs[0], w * h, depth);
    else
        inverse_block(residual, coefs, shape, w, h, FFALIGN(used_w, 4), FFALIGN(used_h, 4), depth);
}

av_cold void ff_penta_transform_init_v128(PentaTransformDSP *dsp)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_tables);
    dsp->inverse = inverse;
}
