/*
 * Penta: kernels of inter prediction: interpolation, blends (BCW, GPM), DMVR and BDOF
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/attributes.h"

#include "libavcodec/penta/dsp/inter.h"

#define MAX_TAPS 12

static void copy_block(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h,
                       const int16_t *taps_x, const int16_t *taps_y, int depth)
{
    for (int y = 0; y < h; y++, dst += dst_stride, src += src_stride)
        for (int x = 0; x < w; x++)
            dst[x] = (int16_t)(src[x] << (PENTA_PRED_DEPTH - depth));
}

/** One pass along step. Samples have at most 12 bits, so they are read as int16_t like the first pass's output. */
static av_always_inline void filter_pass(int16_t *restrict dst, ptrdiff_t dst_stride, const int16_t *restrict src,
                                         ptrdiff_t src_stride, ptrdiff_t step, int w, int h, const int16_t *taps,
                                         int nb_taps, int rounding, int shift)
{
    src -= (nb_taps / 2 - 1) * step;
    for (int y = 0; y < h; y++, dst += dst_stride, src += src_stride) {
        for (int x = 0; x < w; x++) {
            int sum = rounding;
            for (int i = 0; i < nb_taps; i++)
                sum += taps[i] * src[x + i * step];
            dst[x] = (int16_t)FFMAX(FFMIN(sum >> shift, INT16_MAX), INT16_MIN);
        }
    }
}

static av_always_inline void filter_both(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src,
                                         ptrdiff_t src_stride, int w, int h, const int16_t *taps_x,
                                         const int16_t *taps_y, int nb_taps, int depth)
{
    int16_t rows[(64 + MAX_TAPS - 1) * 64];
    const ptrdiff_t above = nb_taps / 2 - 1;

    filter_pass(rows, w, (const int16_t *)src - above * src_stride, src_stride, 1, w, h + nb_taps - 1, taps_x, nb_taps,
                0, depth - 8);
    filter_pass(dst, dst_stride, rows + above * w, w, w, w, h, taps_y, nb_taps, penta_second_pass_rounding(depth), 6);
}

#define INTERPOLATE_FUNCTIONS(n)                                                                                      \
    static void filter_x##n(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w,  \
                            int h, const int16_t *taps_x, const int16_t *taps_y, int depth)                           \
    {                                                                                                                 \
        filter_pass(dst, dst_stride, (const int16_t *)src, src_stride, 1, w, h, taps_x, n, 1 << depth >> 9,           \
                    depth - 8);                                                                                       \
    }                                                                                                                 \
    static void filter_y##n(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w,  \
                            int h, const int16_t *taps_x, const int16_t *taps_y, int depth)                           \
    {                                                                                                                 \
        filter_pass(dst, dst_stride, (const int16_t *)src, src_stride, src_stride, w, h, taps_y, n, 1 << depth >> 9,  \
                    depth - 8);                                                                                       \
    }                                                                                                                 \
    static void filter_xy##n(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w, \
                             int h, const int16_t *taps_x, const int16_t *taps_y, int depth)                          \
    {                                                                                                                 \
        filter_both(dst, dst_stride, src, src_stride, w, h, taps_x, taps_y, n, depth);                                \
    }

INTERPOLATE_FUNCTIONS(4)
INTERPOLATE_FUNCTIONS(8)
INTERPOLATE_FUNCTIONS(12)

static inline int16_t mix(int a, int b, int weight)
{
    return (int16_t)((a * (32 - weight) + b * weight + 16) >> 5);
}

static void blend(int16_t *dst, const int16_t *a, const int16_t *b, int count, int weight)
{
    for (int i = 0; i < count; i++)
        dst[i] = mix(a[i], b[i], weight);
}

static void blend_ramp(int16_t *dst, const int16_t *a, const int16_t *b, int w, int h, const PentaRamp *ramp)
{
    for (int y = 0; y < h; y++, dst += w, a += w, b += w)
        for (int x = 0; x < w; x++)
            dst[x] = mix(a[x], b[x], av_clip((ramp->start + x * ramp->dx + y * ramp->dy) >> ramp->shift, 0, 32));
}

static void round_block(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *src, int w, int h, int depth)
{
    const int shift = PENTA_PRED_DEPTH - depth, max = (1 << depth) - 1;

    for (int y = 0; y < h; y++, dst += dst_stride, src += w)
        for (int x = 0; x < w; x++)
            dst[x] = av_clip((src[x] + (1 << (shift - 1))) >> shift, 0, max);
}

static void average(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h, int depth)
{
    const int shift = PENTA_PRED_DEPTH - depth, max = (1 << depth) - 1;

    /* The halves of both roundings are added at once. */
    for (int y = 0; y < h; y++, dst += dst_stride, a += w, b += w)
        for (int x = 0; x < w; x++)
            dst[x] = av_clip((a[x] + b[x] + 1 + (1 << shift)) >> (shift + 1), 0, max);
}

static void average_samples(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *a, const PentaSample *b,
                            ptrdiff_t src_stride, int w, int h)
{
    for (int y = 0; y < h; y++, dst += dst_stride, a += src_stride, b += src_stride)
        for (int x = 0; x < w; x++)
            dst[x] = (a[x] + b[x] + 1) >> 1;
}

#define PATCH_SIZE (PENTA_REFINE_SIZE + 2 * PENTA_REFINE_RANGE)

/** Bilinear interpolation at 10 bits, with each pass rounded so that it stays within 16. */
static void bilinear_patch(int16_t patch[PATCH_SIZE + 1][PATCH_SIZE], const PentaSample *src, ptrdiff_t stride,
                           PentaMv fraction, int w, int h, int depth)
{
    const int shift = depth - 6;

    src -= PENTA_REFINE_RANGE * stride + PENTA_REFINE_RANGE;
    for (int y = 0; y <= h; y++, src += stride)
        for (int x = 0; x < w; x++)
            patch[y][x] = (int16_t)((src[x] * (16 - fraction.x) + src[x + 1] * fraction.x) >> shift);
    for (int y = 0; y < h; y++)
        for (int x = 0; x < w; x++)
            patch[y][x] = (int16_t)((patch[y][x] * (16 - fraction.y) + patch[y + 1][x] * fraction.y + 8) >> 4);
}

static uint32_t mirrored_sad(int16_t patches[2][PATCH_SIZE + 1][PATCH_SIZE], int dx, int dy, int w, int h)
{
    uint32_t sum = 0;

    for (int y = PENTA_REFINE_RANGE; y < PENTA_REFINE_RANGE + h; y += 2)
        for (int x = PENTA_REFINE_RANGE; x < PENTA_REFINE_RANGE + w; x++)
            sum += FFABS(patches[0][y + dy][x + dx] - patches[1][y - dy][x - dx]);
    return sum;
}

static int refine_costs(uint32_t costs[PENTA_REFINE_SPAN * PENTA_REFINE_SPAN], const PentaSample *const src[2],
                        ptrdiff_t stride, const PentaMv fraction[2], int w, int h, unsigned good_enough, int depth)
{
    int16_t patches[2][PATCH_SIZE + 1][PATCH_SIZE];
    const int centre = PENTA_REFINE_SPAN * PENTA_REFINE_SPAN / 2;

    for (int i = 0; i < 2; i++)
        bilinear_patch(patches[i], src[i], stride, fraction[i], w + 2 * PENTA_REFINE_RANGE, h + 2 * PENTA_REFINE_RANGE,
                       depth);
    costs[centre] = mirrored_sad(patches, 0, 0, w, h);
    if (costs[centre] < good_enough)
        return 0;
    for (int dy = -PENTA_REFINE_RANGE; dy <= PENTA_REFINE_RANGE; dy++)
        for (int dx = -PENTA_REFINE_RANGE; dx <= PENTA_REFINE_RANGE; dx++)
            costs[centre + dy * PENTA_REFINE_SPAN + dx] = mirrored_sad(patches, dx, dy, w, h);
    return 1;
}

/** What the flow needs to know of each sample. All terms are at 8 bits, a scale at which no sum overflows. */
typedef struct FlowTerms {
    int16_t sum_x[16][16], sum_y[16][16];   ///< the two predictions' gradients, added
    int16_t diff_x[16][16], diff_y[16][16]; ///< and subtracted
    int16_t error[16][16];
} FlowTerms;

/** The difference across a sample; at the block's edge, twice the difference to its one neighbour. */
static inline int gradient(const int16_t *p, ptrdiff_t step, int position, int size)
{
    if (position == 0)
        return 2 * ((p[step] >> 6) - (p[0] >> 6));
    if (position == size - 1)
        return 2 * ((p[0] >> 6) - (p[-step] >> 6));
    return (p[step] >> 6) - (p[-step] >> 6);
}

static void find_flow_terms(FlowTerms *terms, const int16_t *a, const int16_t *b, int w, int h)
{
    for (int y = 0; y < h; y++) {
        for (int x = 0; x < w; x++, a++, b++) {
            const int ax = gradient(a, 1, x, w), ay = gradient(a, w, y, h);
            const int bx = gradient(b, 1, x, w), by = gradient(b, w, y, h);

            terms->sum_x[y][x] = (int16_t)av_clip_intp2(ax + bx, 8);
            terms->sum_y[y][x] = (int16_t)av_clip_intp2(ay + by, 8);
            terms->diff_x[y][x] = (int16_t)(ax - bx);
            terms->diff_y[y][x] = (int16_t)(ay - by);
            terms->error[y][x] = (int16_t)av_clip_intp2((*b >> 6) - (*a >> 6), 8);
        }
    }
}

static inline int flow_quotient(int numerator, int denominator)
{
    const int magnitude = FFMIN((FFABS(numerator) + (denominator >> 1)) / denominator, PENTA_FLOW_LIMIT);
    return numerator < 0 ? -magnitude : magnitude;
}

/**
 * Least squares over the 8x8 window around one 4x4, cut at the block's edge, by three Gauss-Seidel steps.
 * The first prediction moves by the flow and the second against it.
 */
static PentaMv solve_flow(const FlowTerms *terms, int x0, int y0, int w, int h)
{
    int xx = PENTA_FLOW_DAMPING, yy = PENTA_FLOW_DAMPING, xy = 0, xe = 0, ye = 0;

    for (int y = FFMAX(y0 - 2, 0); y < FFMIN(y0 + 6, h); y++) {
        for (int x = FFMAX(x0 - 2, 0); x < FFMIN(x0 + 6, w); x++) {
            const int gx = terms->sum_x[y][x], gy = terms->sum_y[y][x], error = terms->error[y][x];
            xx += gx * gx;
            yy += gy * gy;
            xy += gx * gy;
            xe += gx * error;
            ye += gy * error;
        }
    }
    const int first_x = flow_quotient(xe * 64, xx);
    const int flow_y = flow_quotient(ye * 64 - first_x * xy, yy);
    return penta_mv(flow_quotient(xe * 64 - flow_y * xy, xx), flow_y);
}

static void optical_flow(int16_t *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h)
{
    FlowTerms terms;

    find_flow_terms(&terms, a, b, w, h);
    for (int y0 = 0; y0 < h; y0 += 4) {
        for (int x0 = 0; x0 < w; x0 += 4) {
            const PentaMv flow = solve_flow(&terms, x0, y0, w, h);

            for (int y = y0; y < y0 + 4; y++) {
                for (int x = x0; x < x0 + 4; x++) {
                    const int change = flow.x * terms.diff_x[y][x] + flow.y * terms.diff_y[y][x];
                    dst[y * dst_stride + x] = av_clip_int16((a[y * w + x] + b[y * w + x] + change + 1) >> 1);
                }
            }
        }
    }
}

av_cold void ff_penta_inter_dsp_init(PentaInterDSP *dsp)
{
    *dsp = (PentaInterDSP){
        .interpolate = {
            [PENTA_TAPS_4] = { { copy_block, filter_x4 }, { filter_y4, filter_xy4 } },
            [PENTA_TAPS_8] = { { copy_block, filter_x8 }, { filter_y8, filter_xy8 } },
            [PENTA_TAPS_12] = { { copy_block, filter_x12 }, { filter_y12, filter_xy12 } },
        },
        .blend = blend,
        .blend_ramp = blend_ramp,
        .round = round_block,
        .average = average,
        .average_samples = average_samples,
        .refine_costs = refine_costs,
        .optical_flow = optical_flow,
    };
}
