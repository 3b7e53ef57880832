/*
 * Penta: AVX-512 optical flow (BDOF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/x86/avx512.h"
#include "libavcodec/penta/dsp/x86/inter.h"

/* A vector is two rows of a block 16 wide. The steps are those of the AVX2 kernel, with all 16 flows solved at once. */

#define MAX_VECTORS 8

static av_always_inline __m512i gradient_x(__m512i rows)
{
    const Words n = word_numbers(), after = n + 1 + ((n & 15) == 15), before = n - 1 - ((n & 15) == 0);
    const __m512i difference = _mm512_sub_epi16(pick_words(rows, after), pick_words(rows, before));

    return _mm512_mask_add_epi16(difference, 0x80018001, difference, difference);
}

/** The rows on either side of the gap above vector i. Beyond the block's edge, the slope continues. */
static av_always_inline __m512i rows_around(const __m512i *rows, int i, int count)
{
    if (i > 0 && i < count)
        return _mm512_alignr_epi64(rows[i], rows[i - 1], 4);

    const __m512i edge = rows[i ? count - 1 : 0], swapped = _mm512_alignr_epi64(edge, edge, 4);
    return _mm512_mask_sub_epi16(swapped, i ? 0xFFFF0000 : 0xFFFF, _mm512_add_epi16(edge, edge), swapped);
}

static av_always_inline __m512i gradient_y(const __m512i *rows, int i, int count)
{
    return _mm512_sub_epi16(rows_around(rows, i + 1, count), rows_around(rows, i, count));
}

static av_always_inline __m512i clip_term(__m512i v)
{
    return _mm512_min_epi16(_mm512_max_epi16(v, _mm512_set1_epi16(-256)), _mm512_set1_epi16(255));
}

/** The sums of two rows of windows over each two columns, from three bands. */
static av_always_inline __m512i sum_window_rows(const __m512i bands[3])
{
    const __m512i upper = _mm512_add_epi32(bands[0], bands[1]), lower = _mm512_add_epi32(bands[1], bands[2]);

    return _mm512_add_epi32(_mm512_mask_blend_epi64(0xF0, upper, lower), _mm512_alignr_epi64(lower, upper, 4));
}

static av_always_inline Dwords sum_windows(const __m512i *bands, int h)
{
    const __m512i upper = sum_window_rows(bands), lower = h == 16 ? sum_window_rows(bands + 2) : upper;
    const __m512i left = _mm512_permutex2var_epi32(upper, (__m512i)(2 * dword_numbers()), lower);
    const __m512i right = _mm512_permutex2var_epi32(upper, (__m512i)(2 * dword_numbers() + 1), lower);

    return (Dwords)left + (Dwords)right + (Dwords)_mm512_bslli_epi128(right, 4) + (Dwords)_mm512_bsrli_epi128(left, 4);
}

/** The estimate is right or one too large, and integers decide which. */
static av_always_inline Dwords flow_quotient(Dwords numerator, Dwords denominator)
{
    const __m512i dividend = _mm512_add_epi32(_mm512_abs_epi32((__m512i)numerator), (__m512i)(denominator >> 1));
    const __m512 reciprocal = _mm512_rcp14_ps(_mm512_cvtepi32_ps((__m512i)denominator));
    const __m512 ratio = _mm512_fmadd_ps(_mm512_cvtepi32_ps(dividend), reciprocal, _mm512_set1_ps(0.5f));
    const __m512i estimate = _mm512_min_epi32(_mm512_cvttps_epi32(ratio), _mm512_set1_epi32(PENTA_FLOW_LIMIT));
    const Dwords magnitude = (Dwords)estimate + (((Dwords)dividend - (Dwords)estimate * denominator) >> 31);

    return (magnitude ^ numerator >> 31) - (numerator >> 31);
}

/** The opposite of each 4x4's flow, as x and y in 16 bits. */
static av_always_inline __m512i solve_flows(const __m512i *sums, const __m512i *errors, int h)
{
    __m512i bands[NB_PRODUCTS][MAX_VECTORS / 2 + 1];

#pragma GCC unroll 8
    for (int i = 0; i < h / 2; i++) {
        const __m512i gx = clip_term(gradient_x(sums[i])), gy = clip_term(gradient_y(sums, i, h / 2));
        const __m512i error = clip_term(errors[i]);
        const __m512i factors[NB_PRODUCTS][2] = { { gx, gx }, { gy, gy }, { gx, gy }, { gx, error }, { gy, error } };

#pragma GCC unroll 5
        for (int p = 0; p < NB_PRODUCTS; p++) {
            __m512i *band = &bands[p][(i + 1) / 2];
            *band = i && i % 2 == 0 ? add_dot(*band, factors[p][0], factors[p][1])
                                    : _mm512_madd_epi16(factors[p][0], factors[p][1]);
        }
    }

    const Dwords xx = sum_windows(bands[XX], h) + PENTA_FLOW_DAMPING,
                 yy = sum_windows(bands[YY], h) + PENTA_FLOW_DAMPING;
    const Dwords xy = sum_windows(bands[XY], h), xe = sum_windows(bands[XE], h) * 64,
                 ye = sum_windows(bands[YE], h) * 64;
    const Dwords y = flow_quotient(ye - flow_quotient(xe, xx) * xy, yy), x = flow_quotient(xe - y * xy, xx);

    return (__m512i) - (Words)((x & 0xFFFF) | y * 0x10000);
}

static av_always_inline void flow_block(int16_t *dst, ptrdiff_t stride, const int16_t *a, const int16_t *b, int h)
{
    const __m512i ones = _mm512_set1_epi16(1), half = _mm512_set1_epi32(1);
    __m512i sums[MAX_VECTORS], errors[MAX_VECTORS];

#pragma GCC unroll 8
    for (int i = 0; i < h / 2; i++) {
        const __m512i first = _mm512_srai_epi16(load32(a + 32 * i), 6),
                      second = _mm512_srai_epi16(load32(b + 32 * i), 6);

        sums[i] = _mm512_add_epi16(first, second);
        errors[i] = _mm512_sub_epi16(second, first);
    }

    const __m512i flows = solve_flows(sums, errors, h);
#pragma GCC unroll 8
    for (int i = 0; i < h / 2; i++, dst += 2 * stride, a += 32, b += 32) {
        const Dwords block = (dword_numbers() >> 1 & 2) + i / 2 * 4;
        const __m512i gx = gradient_x(errors[i]), gy = gradient_y(errors, i, h / 2);
        __m512i low = add_dot(half, _mm512_unpacklo_epi16(load32(a), load32(b)), ones);
        __m512i high = add_dot(half, _mm512_unpackhi_epi16(load32(a), load32(b)), ones);

        low = add_dot(low, _mm512_unpacklo_epi16(gx, gy), _mm512_permutexvar_epi32((__m512i)block, flows));
        high = add_dot(high, _mm512_unpackhi_epi16(gx, gy), _mm512_permutexvar_epi32((__m512i)(block + 1), flows));
        store_halves(dst, dst + stride, _mm512_packs_epi32(_mm512_srai_epi32(low, 1), _mm512_srai_epi32(high, 1)));
    }
}

static void optical_flow(int16_t *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h)
{
    if (w == 8)
        ff_penta_optical_flow_avx2(dst, dst_stride, a, b, w, h);
    else if (h == 8)
        flow_block(dst, dst_stride, a, b, 8);
    else
        flow_block(dst, dst_stride, a, b, 16);
}

av_cold void ff_penta_inter_flow_init_avx512(PentaInterDSP *dsp)
{
    dsp->optical_flow = optical_flow;
}
