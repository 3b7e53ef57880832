/*
 * Penta: kernels that compare blocks: SAD, SSE and SATD
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/enc/compare.h"

static void subtract(int16_t *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride,
                     int w, int h)
{
    for (int y = 0; y < h; y++, dst += w, a += a_stride, b += b_stride)
        for (int x = 0; x < w; x++)
            dst[x] = (int16_t)(a[x] - b[x]);
}

static void complement(PentaSample *dst, const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h,
                       int depth)
{
    const int max = (1 << depth) - 1;

    for (int y = 0; y < h; y++, dst += w, a += a_stride, b += w)
        for (int x = 0; x < w; x++)
            dst[x] = av_clip(2 * a[x] - b[x], 0, max);
}

static uint32_t sad(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h)
{
    uint32_t sum = 0;

    for (int y = 0; y < h; y++, a += a_stride, b += b_stride)
        for (int x = 0; x < w; x++)
            sum += FFABS(a[x] - b[x]);
    return sum;
}

static uint64_t sse(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h)
{
    uint64_t sum = 0;

    for (int y = 0; y < h; y++, a += a_stride, b += b_stride) {
        uint32_t row = 0;
        for (int x = 0; x < w; x++)
            row += (a[x] - b[x]) * (a[x] - b[x]);
        sum += row;
    }
    return sum;
}

static av_always_inline uint32_t hadamard_tile(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b,
                                               ptrdiff_t b_stride, int size, int shift)
{
    int values[64];
    uint32_t sum = 0;

    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x++)
            values[y * size + x] = (a[y * a_stride + x] >> shift) - (b[y * b_stride + x] >> shift);
    for (int span = 1; span < size * size; span *= 2) {
        for (int group = 0; group < size * size; group += 2 * span) {
            for (int i = group; i < group + span; i++) {
                const int first = values[i], second = values[i + span];
                values[i] = first + second;
                values[i + span] = first - second;
            }
        }
    }
    for (int i = 0; i < size * size; i++)
        sum += FFABS(values[i]);
    return sum;
}

static uint32_t satd(const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, ptrdiff_t b_stride, int w, int h,
                     int depth)
{
    const int shift = FFMAX(depth - 10, 0), size = (w | h) & 4 ? 4 : 8;
    uint32_t sum = 0;

    for (int y = 0; y < h; y += size, a += size * a_stride, b += size * b_stride)
        for (int x = 0; x < w; x += size)
            sum += size == 4 ? hadamard_tile(a + x, a_stride, b + x, b_stride, 4, shift)
                             : hadamard_tile(a + x, a_stride, b + x, b_stride, 8, shift);
    return sum / (size / 2) << shift;
}

static void sad_grid(uint32_t cells[64], const PentaSample *a, ptrdiff_t a_stride, const PentaSample *b, int w, int h)
{
    const ptrdiff_t cell_w = w / 8, cell_h = h / 8;

    for (int y = 0; y < 8; y++, a += cell_h * a_stride, b += cell_h * w)
        for (int x = 0; x < 8; x++)
            cells[y * 8 + x] = sad(a + x * cell_w, a_stride, b + x * cell_w, w, w / 8, h / 8);
}

av_cold void ff_penta_compare_dsp_init(PentaPixelDSP *dsp)
{
    dsp->subtract = subtract;
    dsp->complement = complement;
    dsp->sad = sad;
    dsp->sse = sse;
    dsp->satd = satd;
    dsp->sad_grid = sad_grid;
}
