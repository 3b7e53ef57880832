/*
 * Penta: AVX2 kernels of affine motion
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/affine.h"
#include "libavcodec/penta/dsp/x86/tile.h"

static av_always_inline __m256i at_8_bits(__m256i v)
{
    return _mm256_srai_epi16(v, 6);
}

static av_always_inline __m256i slope_times(__m256i before, __m256i after, __m256i shift)
{
    const __m256i slope = clamp(_mm256_sub_epi16(after, before), _mm256_set1_epi16(-512), _mm256_set1_epi16(511));
    return _mm256_mullo_epi16(slope, shift);
}

/** Within PENTA_WARP_LIMIT, the two corrections together fit 16 bits. */
static av_always_inline __m256i correct(__m256i v, __m256i across, __m256i down)
{
    return _mm256_adds_epi16(v, _mm256_add_epi16(across, down));
}

static av_always_inline void warp_narrow(int16_t *dst, const int16_t *src, int h, const int16_t shifts[2][16 * 16])
{
    __m256i above = at_8_bits(repeat8(src));

    for (int y = 0; y < h; y += 2, src += 16, dst += 16) {
        const __m256i v = load16(src), centre = at_8_bits(v);
        const __m256i below = at_8_bits(y + 2 < h ? load16(src + 8) : repeat8(src + 8));
        const int i = (y & 15) * 16;

        store16(dst, correct(v,
                             slope_times(pick(centre, 0, 0, 1, 2, 3, 4, 5, 6), pick(centre, 1, 2, 3, 4, 5, 6, 7, 7),
                                         load_tile(shifts[0] + i, 16, 8)),
                             slope_times(above, below, load_tile(shifts[1] + i, 16, 8))));
        above = below;
    }
}

/** The samples one to the left or right. If at_edge, the one that would lie outside the block is its neighbour's. */
static av_always_inline __m256i beside(const int16_t *src, __m256i v, int step, int at_edge)
{
    const __m256i edge = _mm256_cmpeq_epi16(tile_columns(16), _mm256_set1_epi16(step < 0 ? 0 : 15));
    return at_8_bits(at_edge ? _mm256_blendv_epi8(load16(src + step), v, edge) : load16(src + step));
}

static av_always_inline void warp_strip(int16_t *dst, const int16_t *src, int w, int h,
                                        const int16_t shifts[2][16 * 16], int at_left, int at_right)
{
    __m256i v = load16(src), centre = at_8_bits(v), above = centre;

    for (int y = 0; y < h; y++, src += w, dst += w) {
        const __m256i next = load16(y + 1 < h ? src + w : src), below = at_8_bits(next);
        const int i = (y & 15) * 16;

        store16(dst,
                correct(v, slope_times(beside(src, v, -1, at_left), beside(src, v, 1, at_right), load16(shifts[0] + i)),
                        slope_times(above, below, load16(shifts[1] + i))));
        above = centre;
        centre = below;
        v = next;
    }
}

static void warp(int16_t *dst, const int16_t *src, int w, int h, const int16_t shifts[2][16 * 16])
{
    if (w == 8) {
        warp_narrow(dst, src, h, shifts);
    } else if (w == 16) {
        warp_strip(dst, src, 16, h, shifts, 1, 1);
    } else {
        warp_strip(dst, src, w, h, shifts, 1, 0);
        for (int x = 16; x < w - 16; x += 16)
            warp_strip(dst + x, src + x, w, h, shifts, 0, 0);
        warp_strip(dst + w - 16, src + w - 16, w, h, shifts, 0, 1);
    }
}

av_cold void ff_penta_affine_dsp_init_avx2(PentaAffineDSP *dsp)
{
    dsp->warp = warp;
}
