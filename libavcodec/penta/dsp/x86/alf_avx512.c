/*
 * Penta: kernels of the adaptive loop filter, in AVX-512
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/alf.h"
#include "libavcodec/penta/dsp/x86/avx512.h"

#define STRIDE PENTA_ALF_STRIDE
#define TAPS   PENTA_ALF_TAPS
#define UNROLL _Pragma("GCC unroll 32")

/** The first count of 32 columns. */
static av_always_inline __mmask32 columns_within(int count)
{
    return _bzhi_u32(UINT32_MAX, count);
}

/** What the first count pair terms of 32 samples add up to. */
static av_always_inline Words sum_pair_terms(const int16_t *at, Words clip, const __m512i *coefs, int count)
{
    const Words centre = (Words)load32(at), doubled = centre + centre;
    const __m512i low = (__m512i)(centre - clip), high = (__m512i)(centre + clip);
    Words sum = { 0 };

    UNROLL
    for (int t = 0; t < count; t++) {
        const int offset = penta_alf_taps[t].y * STRIDE + penta_alf_taps[t].x;
        __m512i a = load32(at + offset), b = load32(at - offset);

        if (penta_alf_taps[t].clipped) {
            a = _mm512_min_epi16(_mm512_max_epi16(a, low), high);
            b = _mm512_min_epi16(_mm512_max_epi16(b, low), high);
        }
        sum = (Words)_mm512_add_epi16(
            (__m512i)sum, _mm512_mulhrs_epi16(_mm512_add_epi16(_mm512_sub_epi16(a, (__m512i)doubled), b), coefs[t]));
    }
    return sum;
}

static av_always_inline void store_corrected(PentaSample *dst, __mmask32 within, const int16_t *at, Words sum,
                                             int depth)
{
    const __m512i scale = _mm512_set1_epi16((int16_t)(1 << (15 - PENTA_ALF_DEPTH + depth)));
    const __m512i scaled = _mm512_mulhrs_epi16(_mm512_adds_epi16(load32(at), (__m512i)sum), scale);

    _mm512_mask_storeu_epi16(dst, within,
                             _mm512_min_epi16(_mm512_max_epi16(scaled, _mm512_setzero_si512()),
                                              _mm512_set1_epi16((int16_t)((1 << depth) - 1))));
}

/** For each tap, the coefficients of eight blocks, four left and four right, each repeated for its four columns. */
static av_always_inline void spread_coefs(__m512i coefs[TAPS], const uint8_t left[4], const uint8_t right[4],
                                          const int16_t (*table)[TAPS])
{
    __m512i blocks[2][2];

    for (int odd = 0; odd < 2; odd++) {
        const __m512i a = load_halves(table[left[odd]], table[left[odd + 2]]);
        const __m512i b = load_halves(table[right[odd]], table[right[odd + 2]]);

        blocks[0][odd] = _mm512_shuffle_i32x4(a, b, 0x88);
        blocks[1][odd] = _mm512_shuffle_i32x4(a, b, 0xDD);
    }
    UNROLL
    for (int t = 0; t < TAPS; t++) {
        const __m512i *pair = blocks[t >> 3];
        const __m512i mixed = t & 4 ? _mm512_unpackhi_epi16(pair[0], pair[1]) : _mm512_unpacklo_epi16(pair[0], pair[1]);

        coefs[t] =
            _mm512_shuffle_epi8(mixed, (__m512i)(((word_numbers() >> 2 & 1) + (int16_t)(t % 4 * 2)) * 0x0202 + 0x0100));
    }
}

static void filter_luma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                        const uint8_t *shapes, const int16_t (*coefs_q15)[TAPS])
{
    const Words clip = (Words)_mm512_set1_epi16((int16_t)in->clip);
    const int16_t *samples = in->samples;
    const int depth = in->depth;

    for (int y = 0; y < height; y += 4, shapes += PENTA_ALF_BLOCKS) {
        for (int x = 0; x < width; x += 32) {
            __m512i coefs[TAPS];

            spread_coefs(coefs, shapes + x / 4, shapes + FFMIN(x + 16, width - 16) / 4, coefs_q15);
#pragma GCC unroll 1
            for (int line = y; line < y + 4; line++) {
                const int16_t *at = samples + line * STRIDE + x;
                store_corrected(dst + line * stride + x, columns_within(width - x), at,
                                sum_pair_terms(at, clip, coefs, TAPS), depth);
            }
        }
    }
}

/** Subsampled positions come in the order that packing leaves. */
static av_always_inline __m512i load_colocated(const int16_t *luma, int subsampled)
{
    const __m512i even = _mm512_set1_epi32(0xFFFF);

    return subsampled ? _mm512_packus_epi32(load32(luma) & even, load32(luma + 32) & even) : load32(luma);
}

static av_always_inline void filter_chroma_rows(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput in, int width,
                                                int height, const int16_t *coefs_q15, int subsampled)
{
    const Words clip = (Words)_mm512_set1_epi16((int16_t)in.clip);
    __m512i coefs[TAPS];

    for (int t = 0; t < TAPS; t++)
        coefs[t] = _mm512_set1_epi16(coefs_q15[t]);
    for (int y = 0; y < height; y++, dst += stride) {
        for (int x = 0; x < width; x += 32) {
            const int16_t *at = in.samples + y * STRIDE + x;
            const int16_t *luma = in.luma + (y << in.shift_y) * STRIDE + (x << subsampled);
            const __m512i centre = load_colocated(luma, subsampled);
            __m512i sum = _mm512_setzero_si512();

            UNROLL
            for (int t = 0; t < PENTA_ALF_CROSS_TAPS; t++) {
                const PentaAlfTap tap = penta_alf_cross_taps[t];
                const __m512i term =
                    _mm512_sub_epi16(load_colocated(luma + tap.y * STRIDE + tap.x, subsampled), centre);

                sum = _mm512_add_epi16(sum, _mm512_mulhrs_epi16(term, coefs[PENTA_ALF_CHROMA_TAPS + t]));
            }
            if (subsampled)
                sum = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), sum);
            sum = _mm512_add_epi16(sum, (__m512i)sum_pair_terms(at, clip, coefs, PENTA_ALF_CHROMA_TAPS));
            store_corrected(dst + x, columns_within(width - x), at, (Words)sum, in.depth);
        }
    }
}

static void filter_chroma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                          const int16_t *coefs_q15)
{
    if (in->shift_x)
        filter_chroma_rows(dst, stride, *in, width, height, coefs_q15, 1);
    else
        filter_chroma_rows(dst, stride, *in, width, height, coefs_q15, 0);
}

av_cold void ff_penta_alf_dsp_init_avx512(PentaAlfDSP *dsp)
{
    dsp->filter_luma = filter_luma;
    dsp->filter_chroma = filter_chroma;
}
