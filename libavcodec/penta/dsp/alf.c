/*
 * Penta: kernels of the adaptive loop filter (ALF, CC-ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/alf_terms.h"

const uint8_t ff_penta_alf_turns[PENTA_ALF_TURNS][PENTA_ALF_TAPS] = {
    { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 },
    { 1, 0, 3, 2, 4, 5, 7, 6, 8, 9, 12, 13, 10, 11, 15, 14 },
    { 0, 1, 2, 3, 5, 4, 6, 7, 9, 8, 11, 10, 13, 12, 14, 15 },
    { 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 13, 12, 11, 10, 15, 14 },
};

const uint16_t ff_penta_alf_activity_limits[PENTA_ALF_ACTIVITIES - 1] = { 300, 900, 2700 };

static void load(int16_t *dst, const PentaSample *src, ptrdiff_t stride, int width, int height, int depth)
{
    for (int y = 0; y < height; y++, dst += STRIDE, src += stride)
        for (int x = -PENTA_ALF_MARGIN; x < width + PENTA_ALF_MARGIN; x++)
            dst[x] = src[x] << (PENTA_ALF_DEPTH - depth);
}

enum Direction {
    HORIZONTAL,
    VERTICAL,
    FALLING,
    RISING,
    NB_DIRECTIONS
};

static int shape_of(const int curvature[NB_DIRECTIONS])
{
    const int h = curvature[HORIZONTAL], v = curvature[VERTICAL], f = curvature[FALLING], r = curvature[RISING];
    const int diagonal = FFMAX(f, r) * FFMIN(h, v) > FFMAX(h, v) * FFMIN(f, r);
    const int high = diagonal ? FFMAX(f, r) : FFMAX(h, v), low = diagonal ? FFMIN(f, r) : FFMIN(h, v);
    const int strength = (high > 2 * low) + (high > 4 * low);
    const int direction = strength ? strength + 2 * diagonal : 0;
    int activity = 0;

    for (int i = 0; i < PENTA_ALF_ACTIVITIES - 1; i++)
        activity += h + v > ff_penta_alf_activity_limits[i];
    return (direction * PENTA_ALF_ACTIVITIES + activity) * PENTA_ALF_TURNS + (v > h) + 2 * (f > r);
}

static av_always_inline int curvature_at(const int16_t *at, int step)
{
    return FFABS(2 * at[0] - at[step] - at[-step]);
}

/** Curvature over the even squares of a chequerboard, in each 4x4 that is centred on the top left of a block. */
static void measure_corners(int corners[PENTA_ALF_BLOCKS + 1][NB_DIRECTIONS], const int16_t *samples)
{
    static const int steps[NB_DIRECTIONS] = { 1, STRIDE, STRIDE + 1, STRIDE - 1 };

    for (int i = 0; i <= PENTA_ALF_BLOCKS; i++) {
        for (int d = 0; d < NB_DIRECTIONS; d++) {
            int sum = 0;

            for (int x = 0; x < 4; x++) {
                const int16_t *at = samples + ((x & 1) - 2) * STRIDE + 4 * i + x - 2;
                sum += (curvature_at(at, steps[d]) + curvature_at(at + 2 * STRIDE, steps[d])) >> 5;
            }
            corners[i][d] = sum;
        }
    }
}

static void classify(uint8_t *shapes, const int16_t *samples, int height)
{
    int corners[2][PENTA_ALF_BLOCKS + 1][NB_DIRECTIONS];

    measure_corners(corners[0], samples);
    for (int row = 1; row <= height / 4; row++) {
        measure_corners(corners[row & 1], samples + 4 * row * STRIDE);
        for (int i = 0; i < PENTA_ALF_BLOCKS; i++) {
            int sums[NB_DIRECTIONS];

            for (int d = 0; d < NB_DIRECTIONS; d++)
                sums[d] = corners[0][i][d] + corners[0][i + 1][d] + corners[1][i][d] + corners[1][i + 1][d];
            *shapes++ = shape_of(sums);
        }
    }
}

/** Filter line y, with coefficients for each tap and column. */
static av_always_inline void filter_line(PentaSample *restrict dst, const PentaAlfInput *in, int y, int width,
                                         const int16_t coefs_q15[TAPS][PENTA_ALF_UNIT], int nb_pairs)
{
    int16_t sums[PENTA_ALF_UNIT] = { 0 }, terms[PENTA_ALF_UNIT];

    for (int t = 0; t < TAPS; t++) {
        line_terms(terms, in, y, width, t, nb_pairs);
        for (int x = 0; x < width; x++)
            sums[x] += round_shift(terms[x] * coefs_q15[t][x], 15);
    }
    for (int x = 0; x < width; x++) {
        const int sample = round_shift(in->samples[y * STRIDE + x] + sums[x], PENTA_ALF_DEPTH - in->depth);

        dst[x] = FFMIN(FFMAX(sample, 0), (1 << in->depth) - 1);
    }
}

static void filter_luma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                        const uint8_t *shapes, const int16_t (*coefs_q15)[TAPS])
{
    int16_t coefs[TAPS][PENTA_ALF_UNIT];

    for (int y = 0; y < height; y += 4, shapes += PENTA_ALF_BLOCKS) {
        for (int b = 0; b < width / 4; b++)
            for (int t = 0; t < TAPS; t++)
                for (int x = 0; x < 4; x++)
                    coefs[t][4 * b + x] = coefs_q15[shapes[b]][t];
        for (int line = y; line < y + 4; line++)
            filter_line(dst + line * stride, in, line, width, coefs, TAPS);
    }
}

static void filter_chroma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                          const int16_t *coefs_q15)
{
    int16_t coefs[TAPS][PENTA_ALF_UNIT];

    for (int t = 0; t < TAPS; t++)
        for (int x = 0; x < width; x++)
            coefs[t][x] = coefs_q15[t];
    for (int y = 0; y < height; y++)
        filter_line(dst + y * stride, in, y, width, coefs, PENTA_ALF_CHROMA_TAPS);
}

av_cold void ff_penta_alf_dsp_init(PentaAlfDSP *dsp)
{
    dsp->load = load;
    dsp->classify = classify;
    dsp->filter_luma = filter_luma;
    dsp->filter_chroma = filter_chroma;
}
