/*
 * Penta: AVX2 optical flow (BDOF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/x86/inter.h"
#include "libavcodec/penta/dsp/x86/tile.h"

/*
 * A vector is one row; in a block 8 wide its high lane is zero, and so adds to no window. Gradients are linear, so they
 * are taken of the sum and the difference of the predictions, not of each.
 */

#define MAX_SIZE 16

typedef struct Products {
    __m256i of[NB_PRODUCTS];
} Products;

static av_always_inline __m256i load_row(const int16_t *src, int w)
{
    return w == 16 ? load16(src) : _mm256_zextsi128_si256(load8(src));
}

static av_always_inline __m256i gradient_x(__m256i row, int w)
{
    __m256i beyond, scale;

    /* Each lane of beyond starts with the value after that lane and ends with the one before; an edge repeats. */
    if (w == 16) {
        beyond =
            _mm256_shuffle_epi8(_mm256_permute4x64_epi64(row, 0x72),
                                _mm256_setr_epi16(0x0100, 0, 0, 0, 0, 0, 0, 0x0908, 0x0706, 0, 0, 0, 0, 0, 0, 0x0F0E));
        scale = _mm256_setr_epi16(2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2);
    } else {
        beyond = mirror_tile(row, 8);
        scale = _mm256_setr_epi16(2, 1, 1, 1, 1, 1, 1, 2, 0, 0, 0, 0, 0, 0, 0, 0);
    }
    return _mm256_mullo_epi16(_mm256_sub_epi16(_mm256_alignr_epi8(beyond, row, 2), _mm256_alignr_epi8(row, beyond, 14)),
                              scale);
}

static av_always_inline __m256i gradient_y(const __m256i *row)
{
    return _mm256_sub_epi16(row[1], row[-1]);
}

/** Continue the slope at the top and the bottom, which makes the gradient there twice the one-sided difference. */
static av_always_inline void extend_rows(__m256i *rows, int h)
{
    rows[-1] = _mm256_sub_epi16(_mm256_add_epi16(rows[0], rows[0]), rows[1]);
    rows[h] = _mm256_sub_epi16(_mm256_add_epi16(rows[h - 1], rows[h - 1]), rows[h - 2]);
}

static av_always_inline __m256i clip_term(__m256i v)
{
    return clamp(v, _mm256_set1_epi16(-256), _mm256_set1_epi16(255));
}

/** Sum the products over some rows and each two columns. */
static av_always_inline Products sum_products(const __m256i *sums, const __m256i *errors, int w, int nb_rows)
{
    Products total = { 0 };

    for (int y = 0; y < nb_rows; y++) {
        const __m256i gx = clip_term(gradient_x(sums[y], w)), gy = clip_term(gradient_y(sums + y));
        const __m256i error = clip_term(errors[y]);

        total.of[XX] = _mm256_add_epi32(total.of[XX], _mm256_madd_epi16(gx, gx));
        total.of[YY] = _mm256_add_epi32(total.of[YY], _mm256_madd_epi16(gy, gy));
        total.of[XY] = _mm256_add_epi32(total.of[XY], _mm256_madd_epi16(gx, gy));
        total.of[XE] = _mm256_add_epi32(total.of[XE], _mm256_madd_epi16(gx, error));
        total.of[YE] = _mm256_add_epi32(total.of[YE], _mm256_madd_epi16(gy, error));
    }
    return total;
}

/** From three bands of rows, the sums of two rows of four windows, one row in each lane. */
static av_always_inline __m256i sum_windows(const Products bands[3], enum Product product)
{
    const __m256 upper = _mm256_castsi256_ps(_mm256_add_epi32(bands[0].of[product], bands[1].of[product]));
    const __m256 lower = _mm256_castsi256_ps(_mm256_add_epi32(bands[1].of[product], bands[2].of[product]));
    const __m256i left = swap_middle(_mm256_castps_si256(_mm256_shuffle_ps(upper, lower, 0x88)));
    const __m256i right = swap_middle(_mm256_castps_si256(_mm256_shuffle_ps(upper, lower, 0xDD)));

    return _mm256_add_epi32(_mm256_add_epi32(left, right),
                            _mm256_add_epi32(_mm256_slli_si256(right, 4), _mm256_srli_si256(left, 4)));
}

/**
 * Exact on every processor: the reciprocal is good to 11 bits and the quotient has 5, so the estimate is right or one
 * too large, and integers decide which.
 */
static av_always_inline __m256i flow_quotient(__m256i numerator, __m256i denominator)
{
    const __m256i dividend = _mm256_add_epi32(_mm256_abs_epi32(numerator), _mm256_srli_epi32(denominator, 1));
    const __m256 ratio = _mm256_mul_ps(_mm256_cvtepi32_ps(dividend), _mm256_rcp_ps(_mm256_cvtepi32_ps(denominator)));
    const __m256i estimate = _mm256_min_epi32(_mm256_cvttps_epi32(_mm256_add_ps(ratio, _mm256_set1_ps(0.5f))),
                                              _mm256_set1_epi32(PENTA_FLOW_LIMIT));
    const __m256i too_large = _mm256_cmpgt_epi32(_mm256_mullo_epi32(estimate, denominator), dividend);

    return _mm256_sign_epi32(_mm256_add_epi32(estimate, too_large), numerator);
}

/** The flows of two rows of 4x4s, each as x and y in 16 bits. */
static av_always_inline __m256i solve_flows(const Products bands[3])
{
    const __m256i damping = _mm256_set1_epi32(PENTA_FLOW_DAMPING), xy = sum_windows(bands, XY);
    const __m256i xx = _mm256_add_epi32(sum_windows(bands, XX), damping);
    const __m256i yy = _mm256_add_epi32(sum_windows(bands, YY), damping);
    const __m256i xe = _mm256_slli_epi32(sum_windows(bands, XE), 6), ye = _mm256_slli_epi32(sum_windows(bands, YE), 6);
    const __m256i y = flow_quotient(_mm256_sub_epi32(ye, _mm256_mullo_epi32(flow_quotient(xe, xx), xy)), yy);
    const __m256i x = flow_quotient(_mm256_sub_epi32(xe, _mm256_mullo_epi32(y, xy)), xx);

    return _mm256_blend_epi16(x, _mm256_slli_epi32(y, 16), 0xAA);
}

/** Write four rows. The errors are b - a, so their gradients count against the flow. */
static av_always_inline void apply_flows(int16_t *dst, ptrdiff_t stride, const int16_t *a, const int16_t *b,
                                         const __m256i *errors, const int32_t flows[4], int w)
{
    const __m256i against = _mm256_sub_epi16(_mm256_setzero_si256(), repeat8(flows));
    const Wide flow = { _mm256_permutevar8x32_epi32(against, _mm256_setr_epi32(0, 0, 0, 0, 2, 2, 2, 2)),
                        _mm256_permutevar8x32_epi32(against, _mm256_setr_epi32(1, 1, 1, 1, 3, 3, 3, 3)) };

    for (int y = 0; y < 4; y++, dst += stride, a += w, b += w) {
        const Wide change = wide_dot(interleave(gradient_x(errors[y], w), gradient_y(errors + y)), flow);
        const Wide sum = wide_dot(interleave(load_row(a, w), load_row(b, w)), wide_both(_mm256_set1_epi16(1)));
        const __m256i v = wide_round(wide_add(sum, change), 1);

        if (w == 16)
            store16(dst, v);
        else
            store8(dst, _mm256_castsi256_si128(v));
    }
}

static av_always_inline void flow_block(int w, int16_t *dst, ptrdiff_t stride, const int16_t *a, const int16_t *b,
                                        int h)
{
    __m256i padded[2][MAX_SIZE + 2], *const sums = padded[0] + 1, *const errors = padded[1] + 1;
    Products bands[MAX_SIZE / 4 + 1];
    int32_t flows[MAX_SIZE];

    for (int y = 0; y < h; y++) {
        const __m256i first = _mm256_srai_epi16(load_row(a + y * w, w), 6);
        const __m256i second = _mm256_srai_epi16(load_row(b + y * w, w), 6);

        sums[y] = _mm256_add_epi16(first, second);
        errors[y] = _mm256_sub_epi16(second, first);
    }
    extend_rows(sums, h);
    extend_rows(errors, h);

    /* Windows overlap by half, so each is two bands of rows, which change in the middle of a 4x4. */
    bands[0] = sum_products(sums, errors, w, 2);
#pragma GCC unroll 1
    for (int y = 2; y < h - 2; y += 4)
        bands[y / 4 + 1] = sum_products(sums + y, errors + y, w, 4);
    bands[h / 4] = sum_products(sums + h - 2, errors + h - 2, w, 2);

    for (int y = 0; y < h; y += 8)
        store16(flows + y, solve_flows(bands + y / 4));
#pragma GCC unroll 1
    for (int y = 0; y < h; y += 4)
        apply_flows(dst + y * stride, stride, a + y * w, b + y * w, errors + y, flows + y, w);
}

void ff_penta_optical_flow_avx2(int16_t *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h)
{
    if (w == 16)
        flow_block(16, dst, dst_stride, a, b, h);
    else
        flow_block(8, dst, dst_stride, a, b, h);
}

av_cold void ff_penta_inter_flow_init_avx2(PentaInterDSP *dsp)
{
    dsp->optical_flow = ff_penta_optical_flow_avx2;
}
