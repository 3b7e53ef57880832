/*
 * Penta: AVX2 kernels that let the encoder solve for motion
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/gradient.h"
#include "libavcodec/penta/dsp/x86/tile.h"

/** The squared errors of so many samples fit 31 bits. */
#define BAND_AREA 1024

/** The taps fit 16 bits at any depth, and give at most 448, so nothing needs clipping. */
static av_always_inline __m256i derivative(const PentaSample *p, ptrdiff_t step, __m256i scale)
{
    const __m256i inner = _mm256_sub_epi16(load16(p + step), load16(p - step));
    const __m256i outer = _mm256_sub_epi16(load16(p + 2 * step), load16(p - 2 * step));

    return _mm256_mulhrs_epi16(_mm256_sub_epi16(_mm256_mullo_epi16(inner, _mm256_set1_epi16(6)), outer), scale);
}

static av_always_inline __m256i add_products(__m256i sum, __m256i a, __m256i b)
{
    return _mm256_add_epi32(sum, _mm256_madd_epi16(a, b));
}

/** From the sums over pairs of 16 columns to those over fours: a's in the low lane, and b's in the high. */
static av_always_inline __m256i add_fours(__m256i a, __m256i b)
{
    return swap_middle(_mm256_hadd_epi32(a, b));
}

/** Four cells side by side. */
static av_always_inline void measure_cells(PentaGradients *gradients, const PentaSample *src, ptrdiff_t stride, int x,
                                           int y, __m256i scale)
{
    const int cell = y / 4 * PENTA_CTU_CELLS + x / 4;
    __m256i xx = _mm256_setzero_si256(), xy = xx, yy = xx;

    for (int row = y; row < y + 4; row++) {
        const __m256i gx = derivative(src + row * stride + x, 1, scale);
        const __m256i gy = derivative(src + row * stride + x, stride, scale);

        store16(gradients->x + row * PENTA_CTU_SIZE + x, gx);
        store16(gradients->y + row * PENTA_CTU_SIZE + x, gy);
        xx = add_products(xx, gx, gx);
        xy = add_products(xy, gx, gy);
        yy = add_products(yy, gy, gy);
    }
    store_lanes(gradients->xx + cell, gradients->xy + cell, add_fours(xx, xy));
    store8(gradients->yy + cell, _mm256_castsi256_si128(add_fours(yy, yy)));
}

static void measure(PentaGradients *gradients, const PentaSample *src, ptrdiff_t stride, int w, int h, int depth)
{
    const __m256i scale = _mm256_set1_epi16(1 << (21 - depth));
    const __m256i half_scale = _mm256_blend_epi32(scale, _mm256_setzero_si256(), 0xF0);

    if (w * h < PENTA_CTU_AREA)
        memset(gradients, 0, sizeof(*gradients));
    for (int y = 0; y < h; y += 4)
        for (int x = 0; x < w; x += 16)
            measure_cells(gradients, src, stride, x, y, x + 8 < w ? scale : half_scale);
}

typedef struct Sums {
    __m256i with_x, with_y, squares;
} Sums;

/** Sum over each pair of a tile's columns, in nb_columns from x and nb_rows from y. */
static av_always_inline Sums correlate_area(const PentaErrorBlock *block, int w, int x, int y, int nb_columns,
                                            int nb_rows)
{
    const __m128i shift = _mm_cvtsi32_si128(block->shift);
    const PentaSample *target = block->target + y * block->stride + x, *pred = block->pred + y * w + x;
    const int16_t *gx = block->gx + y * PENTA_CTU_SIZE + x, *gy = block->gy + y * PENTA_CTU_SIZE + x;
    const int step = tile_height(w);
    Sums sums = { 0 };

    do {
        for (int i = 0; i < nb_columns; i += 16) {
            const __m256i difference = _mm256_sub_epi16(load_tile(target + i, block->stride, w), load16(pred + i));
            const __m256i error = _mm256_sra_epi16(difference, shift);

            sums.with_x = add_products(sums.with_x, error, load_tile(gx + i, PENTA_CTU_SIZE, w));
            sums.with_y = add_products(sums.with_y, error, load_tile(gy + i, PENTA_CTU_SIZE, w));
            sums.squares = add_products(sums.squares, error, error);
        }
        target += step * block->stride;
        pred += step * w;
        gx += step * PENTA_CTU_SIZE;
        gy += step * PENTA_CTU_SIZE;
    } while (nb_rows -= step);
    return sums;
}

/** Call body(width, ...) so that it is compiled apart for each width from 16. */
#define BY_WIDE_WIDTH(w, body, ...)      \
    ((w) == 16   ? body(16, __VA_ARGS__) \
     : (w) == 32 ? body(32, __VA_ARGS__) \
     : (w) == 64 ? body(64, __VA_ARGS__) \
                 : body(128, __VA_ARGS__))

static av_always_inline void correlate_bands(int w, int64_t sums[3], const PentaErrorBlock *block)
{
    __m256i total = _mm256_setzero_si256();

    for (int y = 0; y < block->h; y += BAND_AREA / w) {
        const Sums band = correlate_area(block, w, 0, y, w, FFMIN(block->h - y, BAND_AREA / w));
        const __m256i halves = _mm256_hadd_epi32(_mm256_hadd_epi32(band.with_x, band.with_y),
                                                 _mm256_hadd_epi32(band.squares, band.squares));
        const __m128i whole = _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1));

        total = _mm256_add_epi64(total, _mm256_cvtepi32_epi64(whole));
    }
    store8(sums, _mm256_castsi256_si128(total));
    sums[2] = _mm256_extract_epi64(total, 2);
}

static void correlate(int64_t sums[3], const PentaErrorBlock *block)
{
    if (block->w == 8)
        correlate_bands(8, sums, block);
    else
        BY_WIDE_WIDTH(block->w, correlate_bands, sums, block);
}

static av_always_inline void correlate_cell_rows(int w, int32_t sums[2][16], const PentaErrorBlock *block)
{
    const int h = block->h / 4;

    for (int row = 0; row < 4; row++) {
        __m256i quarters[PENTA_CTU_SIZE / 16];

        for (int i = 0; i < w / 16; i++) {
            const Sums strip = correlate_area(block, w, 16 * i, row * h, 16, h);
            quarters[i] = add_fours(strip.with_x, strip.with_y);
        }
        /* Two neighbouring strips, each in quarters, make one of twice the width. */
        for (int nb_strips = w / 32; nb_strips; nb_strips /= 2)
            for (int i = 0; i < nb_strips; i++)
                quarters[i] = _mm256_hadd_epi32(quarters[2 * i], quarters[2 * i + 1]);
        store_lanes(sums[0] + 4 * row, sums[1] + 4 * row, quarters[0]);
    }
}

static void correlate_cells(int32_t sums[2][16], const PentaErrorBlock *block)
{
    BY_WIDE_WIDTH(block->w, correlate_cell_rows, sums, block);
}

av_cold void ff_penta_gradient_dsp_init_avx2(PentaGradientDSP *dsp)
{
    dsp->measure = measure;
    dsp->correlate = correlate;
    dsp->correlate_cells = correlate_cells;
}
