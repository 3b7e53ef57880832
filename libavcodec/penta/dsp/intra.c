/*
 * Penta: kernels of intra prediction, with PDPC
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/intra.h"

/* Cubic convolution with a = -0.6, and linear interpolation of the line after [1 2 1] / 4. */
const int16_t ff_penta_intra_taps[2][32][4] = {
    { { 0, 64, 0, 0 },    { -1, 64, 1, 0 },   { -2, 63, 3, 0 },   { -3, 63, 4, 0 },   { -4, 62, 6, 0 },
      { -4, 61, 8, -1 },  { -5, 59, 11, -1 }, { -5, 58, 13, -2 }, { -5, 56, 15, -2 }, { -6, 54, 18, -2 },
      { -6, 52, 21, -3 }, { -6, 50, 23, -3 }, { -6, 47, 26, -3 }, { -6, 45, 29, -4 }, { -5, 42, 31, -4 },
      { -5, 39, 34, -4 }, { -5, 37, 37, -5 }, { -4, 34, 39, -5 }, { -4, 31, 42, -5 }, { -4, 29, 45, -6 },
      { -3, 26, 47, -6 }, { -3, 23, 50, -6 }, { -3, 21, 52, -6 }, { -2, 18, 54, -6 }, { -2, 15, 56, -5 },
      { -2, 13, 58, -5 }, { -1, 11, 59, -5 }, { -1, 8, 61, -4 },  { 0, 6, 62, -4 },   { 0, 4, 63, -3 },
      { 0, 3, 63, -2 },   { 0, 1, 64, -1 } },
    { { 16, 32, 16, 0 }, { 16, 32, 16, 0 }, { 15, 31, 17, 1 }, { 15, 31, 17, 1 }, { 14, 30, 18, 2 }, { 14, 30, 18, 2 },
      { 13, 29, 19, 3 }, { 13, 29, 19, 3 }, { 12, 28, 20, 4 }, { 12, 28, 20, 4 }, { 11, 27, 21, 5 }, { 11, 27, 21, 5 },
      { 10, 26, 22, 6 }, { 10, 26, 22, 6 }, { 9, 25, 23, 7 },  { 9, 25, 23, 7 },  { 8, 24, 24, 8 },  { 8, 24, 24, 8 },
      { 7, 23, 25, 9 },  { 7, 23, 25, 9 },  { 6, 22, 26, 10 }, { 6, 22, 26, 10 }, { 5, 21, 27, 11 }, { 5, 21, 27, 11 },
      { 4, 20, 28, 12 }, { 4, 20, 28, 12 }, { 3, 19, 29, 13 }, { 3, 19, 29, 13 }, { 2, 18, 30, 14 }, { 2, 18, 30, 14 },
      { 1, 17, 31, 15 }, { 1, 17, 31, 15 } },
};

static inline PentaSample draw_to_lines(int value, int top, int side, int x, int y, int scale)
{
    return value +
           ((penta_line_share(x, scale) * (side - value) + penta_line_share(y, scale) * (top - value) + 32) >> 6);
}

static void planar(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h)
{
    const int w = 1 << log2w, h = 1 << log2h, scale = penta_line_scale(log2w, log2h);

    for (int y = 0; y < h; y++, dst += w) {
        for (int x = 0; x < w; x++) {
            const int across = (w - 1 - x) * side[y] + (x + 1) * top[w];
            const int down = (h - 1 - y) * top[x] + (y + 1) * side[h];
            const int value = ((across << log2h) + (down << log2w) + w * h) >> (log2w + log2h + 1);
            dst[x] = draw_to_lines(value, top[x], side[y], x, y, scale);
        }
    }
}

static void flat(PentaSample *dst, const PentaSample *top, const PentaSample *side, int log2w, int log2h, int value)
{
    const int w = 1 << log2w, h = 1 << log2h, scale = penta_line_scale(log2w, log2h);

    for (int y = 0; y < h; y++, dst += w)
        for (int x = 0; x < w; x++)
            dst[x] = draw_to_lines(value, top[x], side[y], x, y, scale);
}

/** Straight down, the side line lends its change since the corner; otherwise the sample that the direction meets. */
static void blend_side(PentaSample *row, const PentaSample *side, int y, int w, const PentaAngle *angle, int max)
{
    for (int x = 0; x < FFMIN(w, 3 << angle->side_scale); x++) {
        const int pull =
            angle->step_q5 ? side[y + (((x + 1) * angle->side_q9 + 256) >> 9)] - row[x] : side[y] - side[-1];
        row[x] = av_clip(row[x] + ((penta_line_share(x, angle->side_scale) * pull + 32) >> 6), 0, max);
    }
}

static void angular(PentaSample *dst, const PentaSample *main, const PentaSample *side, int w, int h,
                    const PentaAngle *angle, int depth)
{
    const int max = (1 << depth) - 1;

    for (int y = 0; y < h; y++, dst += w) {
        const int position_q5 = (y + 1) * angle->step_q5;
        const int16_t *taps = ff_penta_intra_taps[angle->smooth][position_q5 & 31];
        const PentaSample *src = main + (position_q5 >> 5) - 1;

        for (int x = 0; x < w; x++) {
            const int sum = taps[0] * src[x] + taps[1] * src[x + 1] + taps[2] * src[x + 2] + taps[3] * src[x + 3];
            dst[x] = av_clip((sum + 32) >> 6, 0, max);
        }
        if (angle->side_scale >= 0)
            blend_side(dst, side, y, w, angle, max);
    }
}

static void transpose(PentaSample *dst, const PentaSample *src, int w, int h)
{
    for (int x = 0; x < w; x++, dst += h)
        for (int y = 0; y < h; y++)
            dst[y] = src[y * w + x];
}

static void mirror(PentaSample *dst, const PentaSample *src, int w, int h)
{
    for (int y = 0; y < h; y++, dst += w, src += w)
        for (int x = 0; x < w; x++)
            dst[x] = src[w - 1 - x];
}

static void fade_to_mirror(PentaSample *dst, const PentaSample *src, int log2w, int h)
{
    const int w = 1 << log2w;

    for (int y = 0; y < h; y++, dst += w, src += w)
        for (int x = 0; x < w; x++)
            dst[x] += ((src[w - 1 - x] - dst[x]) * (2 * x + 1) + w) >> (log2w + 1);
}

static void blend(PentaSample *dst, const PentaSample *src, int count, int share)
{
    for (int i = 0; i < count; i++)
        dst[i] += ((src[i] - dst[i]) * share + 32) >> 6;
}

static void smooth_line(PentaSample *dst, const PentaSample *src, int count)
{
    for (int i = 0; i < FFALIGN(count, 16); i++)
        dst[i] = (src[i - 1] + 2 * src[i] + src[i + 1] + 2) >> 2;
}

av_cold void ff_penta_intra_dsp_init(PentaIntraDSP *dsp)
{
    *dsp = (PentaIntraDSP){
        .planar = planar,
        .flat = flat,
        .angular = angular,
        .transpose = transpose,
        .mirror = mirror,
        .fade_to_mirror = fade_to_mirror,
        .blend = blend,
        .smooth_line = smooth_line,
    };
}
