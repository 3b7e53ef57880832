/*
 * Penta: AVX2 kernels that combine and round predictions
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/prefetch.h"
#include "libavcodec/penta/dsp/x86/inter.h"
#include "libavcodec/penta/dsp/x86/tile.h"

static av_always_inline __m256i mix(__m256i a, __m256i b, __m256i weights)
{
    const Wide shares = interleave(_mm256_sub_epi16(_mm256_set1_epi16(32), weights), weights);

    return wide_round(wide_dot(interleave(a, b), shares), 5);
}

/** The instruction is for unsigned values. */
static av_always_inline __m256i signed_mean(__m256i a, __m256i b)
{
    const __m256i sign = _mm256_set1_epi16(INT16_MIN);

    return _mm256_xor_si256(_mm256_avg_epu16(_mm256_xor_si256(a, sign), _mm256_xor_si256(b, sign)), sign);
}

static void blend(int16_t *dst, const int16_t *a, const int16_t *b, int count, int weight)
{
    if (weight == 16) {
        for (int i = 0; i < count; i += 16)
            store16(dst + i, signed_mean(load16(a + i), load16(b + i)));
    } else {
        for (int i = 0; i < count; i += 16)
            store16(dst + i, mix(load16(a + i), load16(b + i), _mm256_set1_epi16(weight)));
    }
}

static av_always_inline __m256i scaled(__m256i v, int factor)
{
    return _mm256_mullo_epi16(v, _mm256_set1_epi16(factor));
}

/** The ramp's terms may wrap around 16 bits, as their sum does not. */
static av_always_inline void blend_ramp_block(int w, int16_t *dst, const int16_t *a, const int16_t *b, int h,
                                              PentaRamp ramp)
{
    const __m256i right = scaled(_mm256_set1_epi16(16), ramp.dx);
    const __m256i down = scaled(_mm256_set1_epi16(tile_height(w)), ramp.dy);
    __m256i first = _mm256_add_epi16(_mm256_add_epi16(scaled(tile_columns(w), ramp.dx), scaled(tile_rows(w), ramp.dy)),
                                     _mm256_set1_epi16(ramp.start));

    for (; h > 0; h -= tile_height(w), first = _mm256_add_epi16(first, down)) {
        __m256i level = first;

        for (int x = 0; x < w; x += 16, dst += 16, a += 16, b += 16, level = _mm256_add_epi16(level, right)) {
            const __m256i weights = clip_samples(_mm256_srai_epi16(level, ramp.shift), _mm256_set1_epi16(32));
            store16(dst, mix(load16(a), load16(b), weights));
        }
    }
}

static void blend_ramp(int16_t *dst, const int16_t *a, const int16_t *b, int w, int h, const PentaRamp *ramp)
{
    BY_WIDTH(w, blend_ramp_block, dst, a, b, h, *ramp);
}

static av_always_inline void round_tiles(int w, PentaSample *dst, ptrdiff_t stride, const int16_t *src, int h,
                                         int depth)
{
    const __m256i scale_q15 = _mm256_set1_epi16(1 << (15 - PENTA_PRED_DEPTH + depth)), max = largest_sample(depth);

    for (; h > 0; h -= 4, dst += 4 * stride, src += 4 * w) {
        for (int x = 0; x < w; x += 16) {
            for (int y = 0; y < 4; y += tile_height(w)) {
                penta_prefetch_ahead(dst + y * stride + x);
                store_tile(dst + y * stride + x, stride, w,
                           clip_samples(_mm256_mulhrs_epi16(load16(src + y * w + x), scale_q15), max));
            }
        }
    }
}

static void round_block(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *src, int w, int h, int depth)
{
    BY_WIDTH(w, round_tiles, dst, dst_stride, src, h, depth);
}

/** A sum that saturates would be clipped anyway. Adding 1 to it makes one rounding do for two. */
static av_always_inline void average_tiles(int w, PentaSample *dst, ptrdiff_t stride, const int16_t *a,
                                           const int16_t *b, int h, int depth)
{
    const __m256i scale_q15 = _mm256_set1_epi16(1 << (14 - PENTA_PRED_DEPTH + depth)), max = largest_sample(depth);

    for (; h > 0; h -= tile_height(w), dst += tile_height(w) * stride) {
        for (int x = 0; x < w; x += 16, a += 16, b += 16) {
            const __m256i sum = _mm256_adds_epi16(_mm256_adds_epi16(load16(a), load16(b)), _mm256_set1_epi16(1));

            penta_prefetch_ahead(dst + x);
            store_tile(dst + x, stride, w, clip_samples(_mm256_mulhrs_epi16(sum, scale_q15), max));
        }
    }
}

static void average(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h, int depth)
{
    BY_WIDTH(w, average_tiles, dst, dst_stride, a, b, h, depth);
}

static av_always_inline void average_sample_tiles(int w, PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *a,
                                                  const PentaSample *b, ptrdiff_t stride, int h)
{
    const int rows = tile_height(w);

    for (; h > 0; h -= rows, dst += rows * dst_stride, a += rows * stride, b += rows * stride) {
        for (int x = 0; x < w; x += 16) {
            penta_prefetch_ahead(a + x);
            penta_prefetch_ahead(b + x);
            penta_prefetch_ahead(dst + x);
            store_tile(dst + x, dst_stride, w,
                       _mm256_avg_epu16(load_tile(a + x, stride, w), load_tile(b + x, stride, w)));
        }
    }
}

static void average_samples(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *a, const PentaSample *b,
                            ptrdiff_t src_stride, int w, int h)
{
    BY_WIDTH(w, average_sample_tiles, dst, dst_stride, a, b, src_stride, h);
}

av_cold void ff_penta_inter_dsp_init_avx2(PentaInterDSP *dsp)
{
    dsp->blend = blend;
    dsp->blend_ramp = blend_ramp;
    dsp->round = round_block;
    dsp->average = average;
    dsp->average_samples = average_samples;
    ff_penta_inter_filter_init_avx2(dsp);
    ff_penta_inter_refine_init_avx2(dsp);
    ff_penta_inter_flow_init_avx2(dsp);
}
