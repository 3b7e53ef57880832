/*
 * Penta: AVX2 transforms
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/thread.h"

#include "libavcodec/penta/dsp/x86/product_avx2.h"

Tables ff_penta_transform_tables[PENTA_NB_BASES];

static av_cold int paired_index(int row, int column, int width)
{
    if (width >= 16)
        column = (column & ~12) | (column & 4) << 1 | (column & 8) >> 1;
    return (row & ~1) * width + 2 * column + (row & 1);
}

static av_cold void build_size(enum PentaBasis basis, int log2_size)
{
    const int size = 1 << log2_size, nb_coefs = FFMIN(size, PENTA_MAX_COEF_SIZE), offset = table_offset(size);
    const int nb_columns = is_symmetric(basis, size) ? size / 2 : size;
    const int16_t *entry = ff_penta_basis(basis, log2_size);
    Tables *table = &ff_penta_transform_tables[basis];

    for (int k = 0; k < nb_coefs; k++) {
        const int turn = (k & ~3) | (k & 1) << 1 | (k & 2) >> 1;

        for (int n = 0; n < size; n++, entry++) {
            table->forward_left[offset + k * size + n] = *entry;
            table->forward_right[offset + paired_index(n, k, nb_coefs)] = *entry;
            table->inverse_left[offset + n * nb_coefs + turn] = *entry;
            if (n < nb_columns)
                table->inverse_right[offset + paired_index(turn, n, nb_columns)] = *entry;
        }
    }
}

static av_cold void build_tables(void)
{
    for (int basis = 0; basis < PENTA_NB_BASES; basis++)
        for (int log2_size = 2; log2_size <= PENTA_MAX_TX_LOG2 - (basis != PENTA_DCT2); log2_size++)
            build_size(basis, log2_size);
}

void ff_penta_inverse_avx2(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                           int depth)
{
    inverse(residual, coefs, shape, used_w, used_h, depth);
}

av_cold void ff_penta_transform_dsp_init_avx2(PentaTransformDSP *dsp)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_tables);
    dsp->inverse = ff_penta_inverse_avx2;
}
