/*
 * Penta: separable transforms (DCT-II, and DST-VII for MTS)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"
#include "libavutil/thread.h"

#include "libavcodec/penta/dsp/transform.h"
#include "libavcodec/penta/dsp/transform_rows.h"

#define NB_SIZES (PENTA_MAX_TX_LOG2 - 1)

/** 256 sqrt(2) cos(pi i / 128) */
static const int16_t cosines[65] = { 362, 362, 362, 361, 360, 359, 358, 357, 355, 353, 351, 349, 346,
                                     344, 341, 338, 334, 331, 327, 323, 319, 315, 311, 306, 301, 296,
                                     291, 285, 280, 274, 268, 262, 256, 250, 243, 236, 230, 223, 216,
                                     208, 201, 194, 186, 178, 171, 163, 155, 147, 139, 130, 122, 114,
                                     105, 97,  88,  79,  71,  62,  53,  44,  35,  27,  18,  9,   0 };

/** For size N, 256 sqrt(4N / (2N + 1)) sin(pi i / (2N + 1)) */
static const int16_t sines[NB_SIZES - 1][33] = {
    { 0, 117, 219, 296, 336 },
    { 0, 65, 127, 185, 237, 280, 314, 338, 350 },
    { 0, 34, 67, 100, 133, 163, 193, 220, 246, 269, 290, 309, 324, 337, 346, 353, 356 },
    { 0,   17,  35,  52,  69,  86,  103, 119, 135, 151, 167, 182, 197, 211, 225, 238, 251,
      263, 275, 285, 296, 305, 314, 322, 329, 336, 342, 347, 351, 354, 357, 358, 359 },
};

/** Written once, by build_matrices(). */
static int16_t matrices[PENTA_NB_BASES][NB_SIZES][PENTA_MAX_COEF_SIZE * PENTA_MAX_TX_SIZE];

static int dct2_entry(int k, int n, int log2_size)
{
    int angle = (k * (2 * n + 1) << (PENTA_MAX_TX_LOG2 - log2_size)) % 256;

    if (!k)
        return 1 << PENTA_BASIS_BITS;
    angle = FFMIN(angle, 256 - angle);
    return angle > 64 ? -cosines[128 - angle] : cosines[angle];
}

static int dst7_entry(int k, int n, int log2_size)
{
    const int half_turn = (2 << log2_size) + 1, angle = (2 * k + 1) * (n + 1);
    const int within = angle % half_turn;
    const int magnitude = sines[log2_size - 2][FFMIN(within, half_turn - within)];

    return angle / half_turn & 1 ? -magnitude : magnitude;
}

static av_cold void build_matrices(void)
{
    for (int log2_size = 2; log2_size <= PENTA_MAX_TX_LOG2; log2_size++) {
        const int size = 1 << log2_size;

        for (int k = 0; k < FFMIN(size, PENTA_MAX_COEF_SIZE); k++) {
            for (int n = 0; n < size; n++) {
                matrices[PENTA_DCT2][log2_size - 2][k * size + n] = (int16_t)dct2_entry(k, n, log2_size);
                if (log2_size == PENTA_MAX_TX_LOG2)
                    continue;
                const int16_t entry = (int16_t)dst7_entry(k, n, log2_size);
                matrices[PENTA_DST7][log2_size - 2][k * size + n] = entry;
                matrices[PENTA_DST7_FLIPPED][log2_size - 2][k * size + size - 1 - n] = entry;
            }
        }
    }
}

const int16_t *ff_penta_basis(enum PentaBasis basis, int log2_size)
{
    return matrices[basis][log2_size - 2];
}

static void inverse(int16_t *residual, const int16_t *coefs, PentaTransformShape shape, int used_w, int used_h,
                    int depth)
{
    const int w = 1 << shape.log2w, h = 1 << shape.log2h;
    const int16_t *basis_x = ff_penta_basis(shape.basis_x, shape.log2w);
    const int16_t *basis_y = ff_penta_basis(shape.basis_y, shape.log2h);

    for (int y = 0; y < h; y++, residual += w) {
        int16_t row[PENTA_MAX_COEF_SIZE];

        penta_combine_rows(row, coefs, FFMIN(w, PENTA_MAX_COEF_SIZE), used_h, basis_y + y, h, PENTA_INVERSE_SHIFT_Y);
        penta_combine_rows(residual, basis_x, w, used_w, row, 1, penta_inverse_shift_x(depth));
    }
}

av_cold void ff_penta_transform_dsp_init(PentaTransformDSP *dsp)
{
    static AVOnce once = AV_ONCE_INIT;

    ff_thread_once(&once, build_matrices);
    *dsp = (PentaTransformDSP){ .inverse = inverse };
}
