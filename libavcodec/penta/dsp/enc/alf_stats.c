/*
 * Penta: the statistics from which adaptive loop filters are designed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/alf_terms.h"
#include "libavcodec/penta/dsp/enc/alf_stats.h"

static av_always_inline void store_terms(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source,
                                         ptrdiff_t stride, const uint8_t shapes[4], int nb_pairs)
{
    for (int y = 0; y < 4; y++) {
        int16_t lines[TAPS + 1][16];

        for (int t = 0; t < TAPS; t++)
            line_terms(lines[t], in, y, 16, t, nb_pairs);
        for (int x = 0; x < 16; x++)
            lines[TAPS][x] = (source[y * stride + x] << (PENTA_ALF_DEPTH - in->depth)) - in->samples[y * STRIDE + x];
        for (int t = 0; t <= TAPS; t++) {
            for (int x = 0; x < 16; x++)
                lines[t][x] = round_shift(lines[t][x], PENTA_ALF_DEPTH - PENTA_ALF_TERM_DEPTH);
            for (int b = 0; b < 4; b++) {
                const int index = t < TAPS ? ff_penta_alf_turns[shapes[b] % PENTA_ALF_TURNS][t] : t;

                memcpy(&terms[b][index][4 * y], &lines[t][4 * b], 4 * sizeof(int16_t));
            }
        }
    }
}

static void terms_luma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride,
                       const uint8_t shapes[4])
{
    store_terms(terms, in, source, stride, shapes, TAPS);
}

static void terms_chroma(PentaAlfTerms terms[4], const PentaAlfInput *in, const PentaSample *source, ptrdiff_t stride)
{
    store_terms(terms, in, source, stride, (const uint8_t[4]){ 0 }, PENTA_ALF_CHROMA_TAPS);
}

static void correlate(int32_t sums[PENTA_ALF_SUMS], const PentaAlfTerms *terms, const uint8_t *picks, int count)
{
    int16_t runs[TAPS + 1][PENTA_ALF_MAX_BATCH * 16];

    for (int b = 0; b < count; b++)
        for (int t = 0; t <= TAPS; t++)
            memcpy(&runs[t][16 * b], terms[picks[b]][t], sizeof(terms[0][0]));
    for (int i = 0; i <= TAPS; i++) {
        for (int j = 0; j <= FFMIN(i, TAPS - 1); j++) {
            int32_t sum = 0;

            for (int k = 0; k < 16 * count; k++)
                sum += runs[i][k] * runs[j][k];
            *sums++ = sum;
        }
    }
}

av_cold void ff_penta_alf_stats_dsp_init(PentaAlfDSP *dsp)
{
    dsp->terms_luma = terms_luma;
    dsp->terms_chroma = terms_chroma;
    dsp->correlate = correlate;
}
