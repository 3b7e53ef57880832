/*
 * Penta: AVX2 kernels that copy and convert blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/pixel.h"
#include "libavcodec/penta/dsp/x86/pixel.h"

static void copy(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h)
{
    BY_WIDTH(w, map_block, COPY, dst, dst_stride, (Sources){ src, src, src_stride, src_stride }, h, 0);
}

static av_always_inline void add_block(int w, PentaSample *dst, ptrdiff_t stride, const int16_t *residual, int h,
                                       int depth)
{
    map_block(w, ADD, dst, stride, (Sources){ dst, (const PentaSample *)residual, stride, w }, h, depth);
}

static void add(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *residual, int w, int h, int depth)
{
    BY_WIDTH(w, add_block, dst, dst_stride, residual, h, depth);
}

static av_always_inline void narrow32(uint8_t *dst, const PentaSample *src)
{
    const __m256i quarter = _mm256_set1_epi16(1 << 13);

    store16(dst, swap_middle(_mm256_packus_epi16(_mm256_mulhrs_epi16(load16(src), quarter),
                                                 _mm256_mulhrs_epi16(load16(src + 16), quarter))));
}

static void narrow(uint8_t *dst, const PentaSample *src, int count)
{
    if (count < 32) {
        PentaSample padded[32] = { 0 };
        uint8_t bytes[32];

        memcpy(padded, src, count * sizeof(*src));
        narrow32(bytes, padded);
        memcpy(dst, bytes, count);
        return;
    }
    for (int x = 0; x < count - 32; x += 32)
        narrow32(dst + x, src + x);
    narrow32(dst + count - 32, src + count - 32);
}

av_cold void ff_penta_pixel_dsp_init_avx2(PentaPixelDSP *dsp)
{
    dsp->copy = copy;
    dsp->add = add;
    dsp->narrow = narrow;
}
