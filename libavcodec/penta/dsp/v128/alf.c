/*
 * Penta: the adaptive loop filter in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/alf.h"
#include "libavcodec/penta/dsp/v128/parts.h"

static void load(int16_t *dst, const PentaSample *src, ptrdiff_t stride, int width, int height, int depth)
{
    const I16x8 scale = splat16(1 << (PENTA_ALF_DEPTH - depth));

    dst -= PENTA_ALF_MARGIN;
    src -= PENTA_ALF_MARGIN;
    for (int y = 0; y < height; y++, dst += STRIDE, src += stride) {
        for (int x = 0; x < width + 2 * PENTA_ALF_MARGIN; x += 16) {
            store8(dst + x, multiply_wrapping(load8(src + x), scale));
            store8(dst + x + 8, multiply_wrapping(load8(src + x + 8), scale));
        }
    }
}

INLINE I16x8 add_own_terms(I16x8 sum, const int16_t *at, Centre centre, const I16x8 *coefs, int count)
{
    UNROLL
    for (int t = 0; t < count; t++)
        sum = add_wrapping(sum, multiply_q15(pair_term(at, centre, penta_alf_taps[t]), coefs[t]));
    return sum;
}

INLINE I16x8 corrected(I16x8 value, I16x8 sum, int depth)
{
    return clip_samples(multiply_q15(add_saturated(value, sum), rounding_factor(PENTA_ALF_DEPTH - depth)),
                        largest_sample(depth));
}

/** For each tap, the coefficients of two blocks, each repeated for its four columns. */
INLINE void spread_coefs(I16x8 coefs[TAPS], const int16_t *left, const int16_t *right)
{
    UNROLL
    for (int t = 0; t < TAPS; t += 4) {
        const I16x8 a = load8(left + (t & 8)), b = load8(right + (t & 8));
        const I16x8 both = t & 4 ? zip_high16(a, b) : zip_low16(a, b);
        const I16x8 low = zip_low16(both, both), high = zip_high16(both, both);

        coefs[t] = zip_low32(low, low);
        coefs[t + 1] = zip_high32(low, low);
        coefs[t + 2] = zip_low32(high, high);
        coefs[t + 3] = zip_high32(high, high);
    }
}

static void filter_luma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *input, int width, int height,
                        const uint8_t *shapes, const int16_t (*coefs_q15)[TAPS])
{
    const PentaAlfInput in = *input;

    for (int y = 0; y < height; y += 4, shapes += PENTA_ALF_BLOCKS) {
        for (int x = 0; x < width; x += 8) {
            const int16_t *at = in.samples + y * STRIDE + x;
            PentaSample *out = dst + y * stride + x;
            I16x8 coefs[TAPS];

            spread_coefs(coefs, coefs_q15[shapes[x >> 2]], coefs_q15[shapes[(x >> 2) + 1]]);
            KEEP_ROLLED
            for (int line = 0; line < 4; line++, at += STRIDE, out += stride) {
                const Centre centre = load_centre(at, splat16(in.clip));

                store8(out, corrected(centre.value, add_own_terms(ZERO16, at, centre, coefs, TAPS), in.depth));
            }
        }
    }
}

INLINE I16x8 sum_cross_terms(const int16_t *luma, const I16x8 *coefs, int subsampled)
{
    const I16x8 centre = load_colocated(luma, subsampled);
    I16x8 sum = ZERO16;

    UNROLL
    for (int t = 0; t < PENTA_ALF_CROSS_TAPS; t++)
        sum = add_wrapping(sum, multiply_q15(cross_term(luma, centre, penta_alf_cross_taps[t], subsampled), coefs[t]));
    return unmixed(sum, subsampled);
}

INLINE void filter_chroma_rows(PentaSample *dst, ptrdiff_t stride, PentaAlfInput in, int width, int height,
                               const I16x8 coefs[TAPS], int subsampled)
{
    for (int y = 0; y < height; y++, dst += stride) {
        const int16_t *at = in.samples + y * STRIDE, *luma = in.luma + (y << in.shift_y) * STRIDE;

        for (int x = 0; x < width; x += 8, at += 8, luma += 8 << subsampled) {
            const I16x8 sum = sum_cross_terms(luma, coefs + PENTA_ALF_CHROMA_TAPS, subsampled);
            const Centre centre = load_centre(at, splat16(in.clip));

            store8(dst + x,
                   corrected(centre.value, add_own_terms(sum, at, centre, coefs, PENTA_ALF_CHROMA_TAPS), in.depth));
        }
    }
}

static void filter_chroma(PentaSample *dst, ptrdiff_t stride, const PentaAlfInput *in, int width, int height,
                          const int16_t *coefs_q15)
{
    I16x8 coefs[TAPS];

    UNROLL
    for (int t = 0; t < TAPS; t++)
        coefs[t] = splat16(coefs_q15[t]);
    if (in->shift_x)
        filter_chroma_rows(dst, stride, *in, width, height, coefs, 1);
    else
        filter_chroma_rows(dst, stride, *in, width, height, coefs, 0);
}

av_cold void ff_penta_alf_init_v128(PentaAlfDSP *dsp)
{
    dsp->load = load;
    dsp->filter_luma = filter_luma;
    dsp->filter_chroma = filter_chroma;
}
