/*
 * Penta: the statistics from which adaptive loop filters are designed, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/alf_stats.h"
#include "libavcodec/penta/dsp/x86/alf.h"

static av_always_inline __m256i scale_term(__m256i term)
{
    return _mm256_mulhrs_epi16(term, _mm256_set1_epi16(1 << (15 - PENTA_ALF_DEPTH + PENTA_ALF_TERM_DEPTH)));
}

/** Rearrange four lines of one term as four blocks, and store each block's under its own index. */
static av_always_inline void store_term(PentaAlfTerms terms[4], const __m256i lines[4], const uint8_t *const turns[4],
                                        int tap)
{
    const __m256i a = scale_term(lines[0]), b = scale_term(lines[1]), c = scale_term(lines[2]),
                  d = scale_term(lines[3]);
    const __m256i upper[2] = { _mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b) };
    const __m256i lower[2] = { _mm256_unpacklo_epi64(c, d), _mm256_unpackhi_epi64(c, d) };

    UNROLL
    for (int i = 0; i < 2; i++) {
        store16(terms[i][turns ? turns[i][tap] : tap], _mm256_permute2x128_si256(upper[i], lower[i], 0x20));
        store16(terms[i + 2][turns ? turns[i + 2][tap] : tap], _mm256_permute2x128_si256(upper[i], lower[i], 0x31));
    }
}

/** Store the first count pair terms, and the errors. */
static av_always_inline void store_own_terms(PentaAlfTerms terms[4], const PentaAlfInput in, const PentaSample *source,
                                             ptrdiff_t stride, const uint8_t *const turns[4], int count)
{
    const __m256i scale = _mm256_set1_epi16(1 << (PENTA_ALF_DEPTH - in.depth));
    Centre centres[4];
    __m256i lines[4];

    UNROLL
    for (int y = 0; y < 4; y++) {
        centres[y] = load_centre(in.samples + y * STRIDE, _mm256_set1_epi16(in.clip));
        lines[y] = _mm256_sub_epi16(_mm256_mullo_epi16(load16(source + y * stride), scale), centres[y].value);
    }
    store_term(terms, lines, NULL, TAPS);
    UNROLL
    for (int t = 0; t < count; t++) {
        UNROLL
        for (int y = 0; y < 4; y++)
            lines[y] = pair_term(in.samples + y * STRIDE, &centres[y], penta_alf_taps[t]);
        store_term(terms, lines, turns, t);
    }
}

static void terms_luma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride,
                       const uint8_t shapes[4])
{
    const uint8_t *turns[4];

    for (int b = 0; b < 4; b++)
        turns[b] = ff_penta_alf_turns[shapes[b] % PENTA_ALF_TURNS];
    store_own_terms(terms, *in, source, stride, turns, TAPS);
}

static av_always_inline void store_cross_terms(PentaAlfTerms terms[4], const int16_t *luma, ptrdiff_t luma_stride,
                                               int subsampled)
{
    __m256i centres[4], lines[4];

    for (int y = 0; y < 4; y++)
        centres[y] = load_colocated(luma + y * luma_stride, subsampled);
    UNROLL
    for (int t = 0; t < PENTA_ALF_CROSS_TAPS; t++) {
        UNROLL
        for (int y = 0; y < 4; y++)
            lines[y] = in_order(cross_term(luma + y * luma_stride, centres[y], penta_alf_cross_taps[t], subsampled),
                                subsampled);
        store_term(terms, lines, NULL, PENTA_ALF_CHROMA_TAPS + t);
    }
}

static void terms_chroma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride)
{
    store_own_terms(terms, *in, source, stride, NULL, PENTA_ALF_CHROMA_TAPS);
    if (in->shift_x)
        store_cross_terms(terms, in->luma, STRIDE << in->shift_y, 1);
    else
        store_cross_terms(terms, in->luma, STRIDE << in->shift_y, 0);
}

/** The total of each of eight vectors. */
static av_always_inline __m256i totals_of(const __m256i lanes[8])
{
    __m256i pairs[4], fours[2];

    UNROLL
    for (int i = 0; i < 4; i++)
        pairs[i] = _mm256_add_epi32(_mm256_unpacklo_epi32(lanes[2 * i], lanes[2 * i + 1]),
                                    _mm256_unpackhi_epi32(lanes[2 * i], lanes[2 * i + 1]));
    UNROLL
    for (int i = 0; i < 2; i++)
        fours[i] = _mm256_add_epi32(_mm256_unpacklo_epi64(pairs[2 * i], pairs[2 * i + 1]),
                                    _mm256_unpackhi_epi64(pairs[2 * i], pairs[2 * i + 1]));
    return _mm256_add_epi32(_mm256_blend_epi32(fours[0], fours[1], 0xf0),
                            _mm256_permute2x128_si256(fours[0], fours[1], 0x21));
}

static void correlate(int32_t sums[PENTA_ALF_SUMS], const PentaAlfTerms *terms, const uint8_t *picks, int count)
{
    int i = 0, j = 0;

    /* Eight sums at a time; once unrolled, every i and j is a constant. */
    UNROLL
    for (int first = 0; first < PENTA_ALF_SUMS; first += 8) {
        __m256i lanes[8];
        int is[8], js[8];

        UNROLL
        for (int k = 0; k < 8; k++) {
            lanes[k] = _mm256_setzero_si256();
            is[k] = i;
            js[k] = j;
            if (j++ == i) {
                i++;
                j = 0;
            }
        }
        for (int b = 0; b < count; b++) {
            const __m256i *block = (const __m256i *)terms[picks[b]];

            UNROLL
            for (int k = 0; k < 8; k++)
                lanes[k] = _mm256_add_epi32(lanes[k], _mm256_madd_epi16(block[is[k]], block[js[k]]));
        }
        store16(sums + first, totals_of(lanes));
    }
}

av_cold void ff_penta_alf_stats_dsp_init_avx2(PentaAlfDSP *dsp)
{
    dsp->terms_luma = terms_luma;
    dsp->terms_chroma = terms_chroma;
    dsp->correlate = correlate;
}
