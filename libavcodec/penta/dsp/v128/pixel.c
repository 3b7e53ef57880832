/*
 * Penta: copying and converting blocks in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

/** Four rows of a strip that is 4, 8 or 16 wide. */
INLINE void copy_strip(int w, PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride)
{
    UNROLL
    for (int y = 0; y < 4; y++, dst += dst_stride, src += src_stride) {
        if (w == 4)
            store4(dst, load4(src));
        UNROLL
        for (int x = 0; x + 8 <= w; x += 8)
            store8(dst + x, load8(src + x));
    }
}

static void copy(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w, int h)
{
    for (; h > 0; h -= 4, dst += 4 * dst_stride, src += 4 * src_stride) {
        int x = 0;

        for (; x + 16 <= w; x += 16)
            copy_strip(16, dst + x, dst_stride, src + x, src_stride);
        if (w & 8)
            copy_strip(8, dst + x, dst_stride, src + x, src_stride);
        if (w & 4)
            copy_strip(4, dst + w - 4, dst_stride, src + w - 4, src_stride);
    }
}

INLINE void add_block(int w, PentaSample *dst, ptrdiff_t stride, const int16_t *residual, int h, int depth)
{
    const I16x8 max = largest_sample(depth);

    for (; h > 0; h -= 4, dst += 4 * stride, residual += 4 * w) {
        for (int x = 0; x < w; x += 8) {
            UNROLL
            for (int y = 0; y < 4; y += tile_height(w)) {
                PentaSample *at = dst + y * stride + x;

                store_tile(at, stride, w,
                           clip_samples(add_saturated(load_tile(at, stride, w), load8(residual + y * w + x)), max));
            }
        }
    }
}

static void add(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *residual, int w, int h, int depth)
{
    BY_WIDTH(w, add_block, dst, dst_stride, residual, h, depth);
}

INLINE void narrow16(uint8_t *dst, const PentaSample *src)
{
    store8(dst, (I16x8)pack_bytes((load8(src) + 2) >> 2, (load8(src + 8) + 2) >> 2));
}

static void narrow(uint8_t *dst, const PentaSample *src, int count)
{
    if (count < 16) {
        PentaSample padded[16] = { 0 };
        uint8_t bytes[16];

        memcpy(padded, src, count * sizeof(*src));
        narrow16(bytes, padded);
        memcpy(dst, bytes, count);
        return;
    }
    for (int x = 0; x < count - 16; x += 16)
        narrow16(dst + x, src + x);
    narrow16(dst + count - 16, src + count - 16);
}

av_cold void ff_penta_pixel_init_v128(PentaPixelDSP *dsp)
{
    dsp->copy = copy;
    dsp->add = add;
    dsp->narrow = narrow;
}
