/*
 * Penta: the statistics of the adaptive loop filter in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/enc/v128/parts.h"
#include "libavcodec/penta/dsp/v128/alf.h"

/** Store two lines of one term for two blocks, each under its own index. */
INLINE void store_term(PentaAlfTerms terms[2], int line, I16x8 upper, I16x8 lower, int left_index, int right_index)
{
    const I16x8 factor = rounding_factor(PENTA_ALF_DEPTH - PENTA_ALF_TERM_DEPTH);

    store8(terms[0][left_index] + 4 * line, multiply_q15(zip_low64(upper, lower), factor));
    store8(terms[1][right_index] + 4 * line, multiply_q15(zip_high64(upper, lower), factor));
}

/** For two lines of the two blocks from column x: the first count pair terms, and the errors. */
INLINE void store_own_terms(PentaAlfTerms terms[2], PentaAlfInput in, int x, int line, const PentaSample *source,
                            ptrdiff_t stride, const uint8_t *shapes, int count)
{
    const int16_t *at = in.samples + line * STRIDE + x;
    const Centre upper = load_centre(at, splat16(in.clip)), lower = load_centre(at + STRIDE, splat16(in.clip));
    const I16x8 scale = splat16(1 << (PENTA_ALF_DEPTH - in.depth));
    const uint8_t *left = shapes ? ff_penta_alf_turns[shapes[0] % PENTA_ALF_TURNS] : NULL;
    const uint8_t *right = shapes ? ff_penta_alf_turns[shapes[1] % PENTA_ALF_TURNS] : NULL;

    source += line * stride + x;
    store_term(terms, line, load8(source) * scale - upper.value, load8(source + stride) * scale - lower.value, TAPS,
               TAPS);
    UNROLL
    for (int t = 0; t < count; t++)
        store_term(terms, line, pair_term(at, upper, penta_alf_taps[t]),
                   pair_term(at + STRIDE, lower, penta_alf_taps[t]), left ? left[t] : t, right ? right[t] : t);
}

static void terms_luma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride,
                       const uint8_t shapes[4])
{
    KEEP_ROLLED
    for (int i = 0; i < 4; i++)
        store_own_terms(terms + (i & 2), *in, 4 * (i & 2), 2 * (i & 1), source, stride, &shapes[i & 2], TAPS);
}

INLINE void store_cross_terms(PentaAlfTerms terms[2], int line, const int16_t *luma, ptrdiff_t step, int subsampled)
{
    const I16x8 upper = load_colocated(luma, subsampled), lower = load_colocated(luma + step, subsampled);

    UNROLL
    for (int t = 0; t < PENTA_ALF_CROSS_TAPS; t++)
        store_term(terms, line, unmixed(cross_term(luma, upper, penta_alf_cross_taps[t], subsampled), subsampled),
                   unmixed(cross_term(luma + step, lower, penta_alf_cross_taps[t], subsampled), subsampled),
                   PENTA_ALF_CHROMA_TAPS + t, PENTA_ALF_CHROMA_TAPS + t);
}

static void terms_chroma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride)
{
    const ptrdiff_t step = STRIDE << in->shift_y;

    KEEP_ROLLED
    for (int i = 0; i < 4; i++) {
        const int block = i & 2, x = 4 * block, line = 2 * (i & 1);

        store_own_terms(terms + block, *in, x, line, source, stride, NULL, PENTA_ALF_CHROMA_TAPS);
        if (in->shift_x)
            store_cross_terms(terms + block, line, in->luma + line * step + 2 * x, step, 1);
        else
            store_cross_terms(terms + block, line, in->luma + line * step + x, step, 0);
    }
}

/** Terms i and i + 1, or only the first, times the four from j. */
INLINE void correlate_terms(I32x4 sums[2], const PentaAlfTerms *terms, const uint8_t *picks, int count, int i,
                            int nb_rows, int j)
{
    Wide dots[2][4] = { 0 };

    for (int b = 0; b < count; b++) {
        const I16x8 *rows = (const I16x8 *)terms[picks[b]][i], *columns = (const I16x8 *)terms[picks[b]][j];

        UNROLL
        for (int k = 0; k < 8; k++) {
            UNROLL
            for (int row = 0; row < nb_rows; row++)
                dots[row][k / 2] = add_dot(dots[row][k / 2], rows[2 * row + (k & 1)], columns[k]);
        }
    }
    UNROLL
    for (int row = 0; row < nb_rows; row++)
        sums[row] = dot_totals(dots[row]);
}

static void correlate(int32_t sums[PENTA_ALF_SUMS], const PentaAlfTerms *terms, const uint8_t *picks, int count)
{
    I32x4 fours[2];

    /* What a row writes past the diagonal the next overwrites, so each two are written from right to left. */
    KEEP_ROLLED
    for (int i = 0; i < TAPS; i += 2) {
        int32_t *row = sums + i * (i + 1) / 2;

        KEEP_ROLLED
        for (int j = i & ~3; j >= 0; j -= 4) {
            correlate_terms(fours, terms, picks, count, i, 2, j);
            store_words(row + j, fours[0]);
            store_words(row + i + 1 + j, fours[1]);
        }
    }
    KEEP_ROLLED
    for (int j = 0; j < TAPS; j += 4) {
        correlate_terms(fours, terms, picks, count, TAPS, 1, j);
        store_words(sums + PENTA_ALF_PAIRS + j, fours[0]);
    }
}

av_cold void ff_penta_alf_stats_init_v128(PentaAlfDSP *dsp)
{
    dsp->terms_luma = terms_luma;
    dsp->terms_chroma = terms_chroma;
    dsp->correlate = correlate;
}
