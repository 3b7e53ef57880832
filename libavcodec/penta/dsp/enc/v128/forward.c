/*
 * Penta: the forward transforms in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/thread.h"

#include "libavcodec/penta/dsp/enc/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"
#include "libavcodec/penta/dsp/v128/transform.h"

/**
 * For each eight frequencies: samples 0 and 1, 2 and 3 and so on. A symmetric basis has eight even frequencies, then
 * eight odd ones, over half the samples. Written once, by build_tables().
 */
static Pair tables[PENTA_NB_BASES][TABLE_SIZE];

static av_cold void build_size(enum PentaBasis basis, int log2_size)
{
    const int size = 1 << log2_size, step = is_symmetric(basis, size) ? 2 : 1;
    const int16_t *matrix = ff_penta_basis(basis, log2_size);
    Pair *entry = tables[basis] + table_offset(size);

    for (int k = 0; k < FFMIN(size, PENTA_MAX_COEF_SIZE); k += 8) {
        const int first = step == 2 ? (k & 16) + (k >> 3 & 1) : k;

        for (int n = 0; n < size / step; n += 2) {
            int16_t columns[2][8] = { 0 };

            for (int i = 0; i < 2 * FFMIN(size, 8); i++)
                columns[i & 1][i / 2] = matrix[(first + i / 2 * step) * size + n + (i & 1)];
            *entry++ = pair(load8(columns[0]), load8(columns[1]));
        }
    }
}

static av_cold void build_tables(void)
{
    for_each_matrix(build_size);
}

INLINE void sum_samples(Wide sums[4], const Pair *basis, const I16x8 *factors, int nb_pairs)
{
    start_sums(sums);
    add_terms(sums, basis[0], factors[0]);
    add_terms(sums, basis[1], factors[1]);
    for (int i = 2; i < nb_pairs; i += 2) {
        add_terms(sums, basis[i], factors[i]);
        add_terms(sums, basis[i + 1], factors[i + 1]);
    }
}

INLINE void plain_columns(int size, int16_t *dst, const int16_t *src, int stride, enum PentaBasis basis, int shift)
{
    const Pair *entries = tables[basis] + table_offset(size);
    I16x8 factors[PENTA_MAX_COEF_SIZE / 2];

    for (int i = 0; i < size / 2; i++, src += 2 * stride)
        factors[i] = zip_rows(src, src + stride);
    for (int k = 0; k < size; k += 8, entries += size / 2) {
        Wide sums[4];

        sum_samples(sums, entries, factors, size / 2);
        store_sums(dst + k, size, sums, shift);
    }
}

/** Even frequencies see the sum of a sample and its mirror image, and odd ones the difference. */
INLINE void symmetric_columns(int size, int16_t *dst, const int16_t *src, int stride, int shift)
{
    const int nb_coefs = size == 16 ? 16 : PENTA_MAX_COEF_SIZE, nb_pairs = size / 4;
    const int16_t *mirror = src + (size - 1) * stride;
    const Pair *entries = tables[PENTA_DCT2] + table_offset(size);
    I16x8 folded[2][PENTA_MAX_TX_SIZE / 4];

    for (int i = 0; i < nb_pairs; i++, src += 2 * stride, mirror -= 2 * stride) {
        const I16x8 front = zip_rows(src, src + stride), back = zip_rows(mirror, mirror - stride);

        folded[0][i] = front + back;
        folded[1][i] = front - back;
    }
    for (int k = 0; k < nb_coefs; k += 16, entries += 2 * nb_pairs) {
        Wide sums[4];
        I16x8 even[4];

        sum_samples(sums, entries, folded[0], nb_pairs);
        UNROLL
        for (int i = 0; i < 4; i++)
            even[i] = round_pack(sums[i], shift);
        sum_samples(sums, entries + nb_pairs, folded[1], nb_pairs);
        UNROLL
        for (int i = 0; i < 4; i++) {
            const I16x8 odd = round_pack(sums[i], shift);

            store8(dst + i * nb_coefs + k, zip_low16(even[i], odd));
            store8(dst + i * nb_coefs + k + 8, zip_high16(even[i], odd));
        }
    }
}

/** src is packed, with size rows. */
INLINE void sized_pass(int size, int16_t *dst, const int16_t *src, int nb_columns, enum PentaBasis basis, int shift)
{
    for (int x = 0; x < nb_columns; x += 4, dst += 4 * FFMIN(size, PENTA_MAX_COEF_SIZE)) {
        if (is_symmetric(basis, size))
            symmetric_columns(size, dst, src + x, nb_columns, shift);
        else
            plain_columns(size, dst, src + x, nb_columns, basis, shift);
    }
}

static av_noinline void long_pass(int size, int16_t *dst, const int16_t *src, int nb_columns, enum PentaBasis basis,
                                  int shift)
{
    if (size == 16)
        sized_pass(16, dst, src, nb_columns, basis, shift);
    else
        sized_pass(at_least(32, size), dst, src, nb_columns, basis, shift);
}

INLINE void run_pass(int size, int16_t *dst, const int16_t *src, int nb_columns, enum PentaBasis basis, int shift)
{
    if (size == 4)
        sized_pass(4, dst, src, nb_columns, basis, shift);
    else if (size == 8)
        sized_pass(8, dst, src, nb_columns, basis, shift);
    else
        long_pass(size, dst, src, nb_columns, basis, shift);
}

static void forward(int16_t *coefs, const int16_t *residual, PentaTransformShape shape, int depth)
{
    const int w = 1 << shape.log2w, h = 1 << shape.log2h;
    _Alignas(16) int16_t turned[PENTA_MAX_TX_SIZE * PENTA_MAX_COEF_SIZE];

    run_pass(h, turned, residual, w, shape.basis_y, penta_forward_shift_y(shape.log2h, depth));
    run_pass(w, coefs, turned, FFMIN(h, PENTA_MAX_COEF_SIZE), shape.basis_x, penta_forward_shift_x(shape.log2w));
}

INLINE I32x4 four_rows(const int8_t *rows, const int16_t *src, int size)
{
    Wide dots[4];

    start_sums(dots);
    UNROLL
    for (int i = 0; i < size; i += 8) {
        UNROLL
        for (int k = 0; k < 4; k++)
            dots[k] = add_dot(dots[k], load_signed_bytes(rows + k * size + i), load8(src + i));
    }
    return dot_totals(dots);
}

INLINE void secondary_of_size(int size, int16_t *restrict dst, const int16_t *src, const int8_t *matrix)
{
    KEEP_ROLLED
    for (int k = 0; k < size; k += 4, matrix += 4 * size) {
        const I32x4 sums = four_rows(matrix, src, size);

        store4(dst + k, round_pack((Wide){ sums, sums }, PENTA_SECONDARY_BITS));
    }
}

static void forward_secondary(int16_t *dst, const int16_t *src, const int8_t *matrix, int size)
{
    if (size == 16)
        secondary_of_size(16, dst, src, matrix);
    else if (size == 32)
        secondary_of_size(32, dst, src, matrix);
    else
        secondary_of_size(PENTA_MAX_SECONDARY_SIZE, dst, src, matrix);
}

/** The logarithms fit 15 bits, so the high half of each weight meets a zero. */
INLINE Wide add_logarithms(Wide sum, I32x4 squares, I16x8 weights, float scale)
{
    const F32x4 one = { 1, 1, 1, 1 }, value = __builtin_convertvector(squares, F32x4) * scale * (F32x4)weights + one;

    return add_dot(sum, (I16x8)(((I32x4)value - (I32x4)one) >> 15), weights);
}

static uint32_t sparsity(const int16_t *coefs, const uint32_t *weights, int count, float scale)
{
    Wide sum = WIDE_ZERO;

    for (int i = 0; i < count; i += 8) {
        const Wide squares = multiply_wide(load8(coefs + i), load8(coefs + i));

        sum = add_logarithms(sum, squares.low, load8(weights + i), scale);
        sum = add_logarithms(sum, squares.high, load8(weights + i + 4), scale);
    }
    return total(dot_lanes(sum));
}

av_cold void ff_penta_forward_init_v128(PentaTransformDSP *transform, PentaSecondaryDSP *secondary)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_tables);
    transform->forward = forward;
    secondary->forward = forward_secondary;
    secondary->sparsity = sparsity;
}
