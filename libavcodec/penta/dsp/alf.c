/*
 * Penta: kernels of the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/alf.h"

#define STRIDE PENTA_ALF_STRIDE

const uint8_t ff_penta_alf_turns[PENTA_ALF_TURNS][PENTA_ALF_TAPS] = {
    { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 },
    { 1, 0, 3, 2, 4, 5, 7, 6, 8, 9, 12, 13, 10, 11, 15, 14 },
    { 0, 1, 2, 3, 5, 4, 6, 7, 9, 8, 11, 10, 13, 12, 14, 15 },
    { 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 13, 12, 11, 10, 15, 14 },
};

const uint16_t ff_penta_alf_activity_limits[PENTA_ALF_ACTIVITIES - 1] = { 64, 192, 512, 1280 };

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

static av_always_inline int pair_term(const int16_t *at, PentaAlfTap tap, int clip)
{
    const int offset = tap.y * STRIDE + tap.x, a = at[offset] - at[0], b = at[-offset] - at[0];

    return tap.clipped ? av_clip(a, -clip, clip) + av_clip(b, -clip, clip) : a + b;
}

static av_always_inline int chroma_term(const PentaAlfInput *in, int x, int y, int t)
{
    if (t < PENTA_ALF_CHROMA_TAPS)
        return pair_term(in->samples + y * STRIDE + x, penta_alf_taps[t], in->clip);

    const PentaAlfTap tap = penta_alf_cross_taps[t - PENTA_ALF_CHROMA_TAPS];
    const int16_t *site = in->luma + (y << in->shift_y) * STRIDE + (x << in->shift_x);
    return site[tap.y * STRIDE + tap.x] - site[0];
}

static av_always_inline int round_shift(int value, int shift)
{
    return (value + (1 << (shift - 1))) >> shift;
}

static av_always_inline PentaSample corrected(int sample, int sum, int depth)
{
    return av_clip_uintp2(round_shift(sample + (int16_t)sum, PENTA_ALF_DEPTH - depth), depth);
}

static void filter_luma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                        const uint8_t *shapes, const int16_t (*coefs_q15)[PENTA_ALF_TAPS])
{
    for (int y = 0; y < height; y++, dst += stride) {
        for (int x = 0; x < width; x++) {
            const int16_t *at = in->samples + y * STRIDE + x;
            const int16_t *coefs = coefs_q15[shapes[(y >> 2) * PENTA_ALF_BLOCKS + (x >> 2)]];
            int sum = 0;

            for (int t = 0; t < PENTA_ALF_TAPS; t++)
                sum += round_shift(pair_term(at, penta_alf_taps[t], in->clip) * coefs[t], 15);
            dst[x] = corrected(*at, sum, in->depth);
        }
    }
}

static void filter_chroma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                          const int16_t *coefs_q15)
{
    for (int y = 0; y < height; y++, dst += stride) {
        for (int x = 0; x < width; x++) {
            int sum = 0;

            for (int t = 0; t < PENTA_ALF_TAPS; t++)
                sum += round_shift(chroma_term(in, x, y, t) * coefs_q15[t], 15);
            dst[x] = corrected(in->samples[y * STRIDE + x], sum, in->depth);
        }
    }
}

static av_always_inline int16_t scale_term(int term)
{
    return round_shift((int16_t)term, PENTA_ALF_DEPTH - PENTA_ALF_TERM_DEPTH);
}

static void store_errors(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride)
{
    for (int y = 0; y < 4; y++) {
        for (int x = 0; x < 16; x++) {
            const int error = (source[y * stride + x] << (PENTA_ALF_DEPTH - in->depth)) - in->samples[y * STRIDE + x];
            terms[x >> 2][PENTA_ALF_TAPS][4 * y + (x & 3)] = scale_term(error);
        }
    }
}

static void terms_luma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride,
                       const uint8_t shapes[4])
{
    for (int b = 0; b < 4; b++) {
        const uint8_t *turn = ff_penta_alf_turns[shapes[b] % PENTA_ALF_TURNS];

        for (int t = 0; t < PENTA_ALF_TAPS; t++) {
            for (int i = 0; i < 16; i++) {
                const int16_t *at = in->samples + (i >> 2) * STRIDE + 4 * b + (i & 3);
                terms[b][turn[t]][i] = scale_term(pair_term(at, penta_alf_taps[t], in->clip));
            }
        }
    }
    store_errors(terms, in, source, stride);
}

static void terms_chroma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride)
{
    for (int b = 0; b < 4; b++)
        for (int t = 0; t < PENTA_ALF_TAPS; t++)
            for (int i = 0; i < 16; i++)
                terms[b][t][i] = scale_term(chroma_term(in, 4 * b + (i & 3), i >> 2, t));
    store_errors(terms, in, source, stride);
}

static void correlate(int32_t sums[PENTA_ALF_SUMS], const PentaAlfTerms *terms, const uint8_t *picks, int count)
{
    for (int i = 0; i <= PENTA_ALF_TAPS; i++) {
        for (int j = 0; j <= FFMIN(i, PENTA_ALF_TAPS - 1); j++) {
            int32_t sum = 0;

            for (int b = 0; b < count; b++)
                for (int k = 0; k < 16; k++)
                    sum += terms[picks[b]][i][k] * terms[picks[b]][j][k];
            *sums++ = sum;
        }
    }
}

av_cold void ff_penta_alf_dsp_init(PentaAlfDSP *dsp)
{
    dsp->load = load;
    dsp->classify = classify;
    dsp->filter_luma = filter_luma;
    dsp->filter_chroma = filter_chroma;
    dsp->terms_luma = terms_luma;
    dsp->terms_chroma = terms_chroma;
    dsp->correlate = correlate;
}
