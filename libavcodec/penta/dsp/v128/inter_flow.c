/*
 * Penta: optical flow in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/*
 * Gradients are linear, so they are taken of the sum and the difference of the predictions, not of each.
 */

#define MAX_SIZE 16
#define PITCH    MAX_SIZE
#define ORIGIN   PITCH

typedef struct Planes {
    _Alignas(64) int16_t sum[(MAX_SIZE + 2) * PITCH];
    int16_t error[(MAX_SIZE + 2) * PITCH]; ///< the second prediction less the first
} Planes;

enum Product {
    XX,
    YY,
    XY,
    XE,
    YE,
    NB_PRODUCTS
};

/** Sums over some rows, for each two columns. */
typedef struct Band {
    I32x4 halves[2][NB_PRODUCTS];
} Band;

/** Continue the slope at the top and the bottom, which makes the gradient there twice the one-sided difference. */
INLINE void extend_column(int16_t *column, int h)
{
    const int16_t *last = column + (h - 1) * PITCH;

    store8(column - PITCH, 2 * load8(column) - load8(column + PITCH));
    store8(column + h * PITCH, 2 * load8(last) - load8(last - PITCH));
}

INLINE void fill_planes(Planes *planes, const int16_t *a, const int16_t *b, int w, int h)
{
    int16_t *sum = planes->sum + ORIGIN, *error = planes->error + ORIGIN;

    for (int y = 0; y < h; y++) {
        UNROLL
        for (int x = 0; x < w; x += 8, a += 8, b += 8) {
            const I16x8 first = load8(a) >> 6, second = load8(b) >> 6;

            store8(sum + y * PITCH + x, first + second);
            store8(error + y * PITCH + x, second - first);
        }
    }
    UNROLL
    for (int x = 0; x < w; x += 8) {
        extend_column(sum + x, h);
        extend_column(error + x, h);
    }
}

/** Eight columns from x. Past an edge the edge is repeated, and the difference doubled. */
INLINE I16x8 gradient_x(const int16_t *at, int x, int w)
{
    const I16x8 v = load8(at);
    const I16x8 left = x ? load8(at - 1) : SHUFFLE(v, v, 0, 0, 1, 2, 3, 4, 5, 6);
    const I16x8 right = x + 8 < w ? load8(at + 1) : SHUFFLE(v, v, 1, 2, 3, 4, 5, 6, 7, 7);

    return (right - left) * (I16x8){ x ? 1 : 2, 1, 1, 1, 1, 1, 1, x + 8 < w ? 1 : 2 };
}

INLINE I16x8 gradient_y(const int16_t *at)
{
    return load8(at + PITCH) - load8(at - PITCH);
}

INLINE I16x8 clip_term(I16x8 v)
{
    return clamp(v, splat16(-256), splat16(255));
}

INLINE void sum_products(I32x4 sums[NB_PRODUCTS], const Planes *planes, int x, int w, int y, int end)
{
    Wide dots[NB_PRODUCTS] = { 0 };

    do {
        const int at = ORIGIN + y * PITCH + x;
        const I16x8 gx = clip_term(gradient_x(planes->sum + at, x, w)), gy = clip_term(gradient_y(planes->sum + at));
        const I16x8 error = clip_term(load8(planes->error + at));

        dots[XX] = add_dot(dots[XX], gx, gx);
        dots[YY] = add_dot(dots[YY], gy, gy);
        dots[XY] = add_dot(dots[XY], gx, gy);
        dots[XE] = add_dot(dots[XE], gx, error);
        dots[YE] = add_dot(dots[YE], gy, error);
    } while (++y < end);
    UNROLL
    for (int i = 0; i < NB_PRODUCTS; i++)
        sums[i] = dot_lanes(dots[i]);
}

/** From two bands, the sums of a row of four windows. */
INLINE I32x4 sum_windows(const Band bands[2], enum Product product, int w)
{
    const I32x4 first = bands[0].halves[0][product] + bands[1].halves[0][product];
    const I32x4 second = w > 8 ? bands[0].halves[1][product] + bands[1].halves[1][product] : ZERO32;
    const I32x4 left = SHUFFLE(first, second, 0, 2, 4, 6), right = SHUFFLE(first, second, 1, 3, 5, 7);

    return left + right + SHUFFLE(ZERO32, right, 3, 4, 5, 6) + SHUFFLE(left, ZERO32, 1, 2, 3, 4);
}

/** Exact on every processor: the quotient has 5 bits, so the estimate is right or one too large, and integers decide.
 */
INLINE I32x4 flow_quotient(I32x4 numerator, I32x4 denominator)
{
    const I32x4 dividend = abs32(numerator) + (denominator >> 1), negative = numerator >> 31;
    const F32x4 ratio = __builtin_convertvector(dividend, F32x4) / __builtin_convertvector(denominator, F32x4);
    const I32x4 estimate = min32(to_integers(ratio + 0.5f), splat32(PENTA_FLOW_LIMIT));
    const I32x4 magnitude = estimate + (estimate * denominator > dividend);

    return (magnitude ^ negative) - negative;
}

/** The flows of a row of 4x4s, negated: four in x, then four in y. */
INLINE I16x8 solve_flows(const Band bands[2], int w)
{
    const I32x4 xx = sum_windows(bands, XX, w) + PENTA_FLOW_DAMPING,
                yy = sum_windows(bands, YY, w) + PENTA_FLOW_DAMPING;
    const I32x4 xy = sum_windows(bands, XY, w);
    const I32x4 xe = sum_windows(bands, XE, w) * 64, ye = sum_windows(bands, YE, w) * 64;
    const I32x4 y = flow_quotient(ye - flow_quotient(xe, xx) * xy, yy), x = flow_quotient(xe - y * xy, xx);

    return -pack((Wide){ x, y });
}

/** Write four rows. The errors are b - a, so their gradients count against the flow. */
INLINE void apply_flows(int16_t *dst, ptrdiff_t stride, const int16_t *a, const int16_t *b, const int16_t *error,
                        I16x8 against, int w)
{
    const I16x8 xs = zip_low16(against, against), ys = zip_high16(against, against);

    UNROLL
    for (int x = 0; x < w; x += 8) {
        const Pair flow = x ? pair(zip_high32(xs, xs), zip_high32(ys, ys)) : pair(zip_low32(xs, xs), zip_low32(ys, ys));

        KEEP_ROLLED
        for (int y = 0; y < 4; y++) {
            const int16_t *at = error + y * PITCH + x;
            const Wide sum = add_weighted(WIDE_ZERO, pair(load8(a + y * w + x), load8(b + y * w + x)), splat16(1), 0);

            store8(dst + y * stride + x,
                   round_pack(add_products(sum, pair(gradient_x(at, x, w), gradient_y(at)), flow), 1));
        }
    }
}

INLINE void flow_block(int w, int16_t *dst, ptrdiff_t stride, const int16_t *a, const int16_t *b, int h)
{
    Planes planes;
    Band bands[MAX_SIZE / 4 + 1];
    I16x8 flows[MAX_SIZE / 4];

    fill_planes(&planes, a, b, w, h);
    /* Windows overlap by half, so each is two bands of rows, which change in the middle of a 4x4. */
    KEEP_ROLLED
    for (int i = 0; i <= h / 4; i++) {
        UNROLL
        for (int x = 0; x < w; x += 8)
            sum_products(bands[i].halves[x / 8], &planes, x, w, FFMAX(4 * i - 2, 0), FFMIN(4 * i + 2, h));
    }
    KEEP_ROLLED
    for (int i = 0; i < h / 4; i++)
        flows[i] = solve_flows(bands + i, w);
    KEEP_ROLLED
    for (int y = 0; y < h; y += 4)
        apply_flows(dst + y * stride, stride, a + y * w, b + y * w, planes.error + ORIGIN + y * PITCH, flows[y / 4], w);
}

static void optical_flow(int16_t *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h)
{
    if (w == 16)
        flow_block(16, dst, dst_stride, a, b, h);
    else
        flow_block(8, dst, dst_stride, a, b, h);
}

av_cold void ff_penta_inter_flow_init_v128(PentaInterDSP *dsp)
{
    dsp->optical_flow = optical_flow;
}
