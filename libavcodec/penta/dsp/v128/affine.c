/*
 * Penta: affine motion in 128-bit vectors
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/dsp/v128/parts.h"
#include "libavcodec/penta/dsp/v128/tile.h"

INLINE I16x8 slope_times(I16x8 before, I16x8 after, const int16_t *shifts)
{
    return clamp(after - before, splat16(-512), splat16(511)) * load8(shifts);
}

/** Eight columns, whose shifts are those from column x of the tile. Within the limit, both corrections fit 16 bits. */
INLINE void warp_strip(int16_t *dst, const int16_t *src, int w, int h, const int16_t shifts[2][16 * 16], int x,
                       int at_left, int at_right)
{
    I16x8 v = load8(src), centre = v >> 6, above = centre;

    for (int y = 0; y < h; y++, src += w, dst += w) {
        const I16x8 next = load8(y + 1 < h ? src + w : src), below = next >> 6;
        const I16x8 left = at_left ? SHUFFLE(centre, centre, 0, 0, 1, 2, 3, 4, 5, 6) : load8(src - 1) >> 6;
        const I16x8 right = at_right ? SHUFFLE(centre, centre, 1, 2, 3, 4, 5, 6, 7, 7) : load8(src + 1) >> 6;
        const int i = (y & 15) * 16 + x;

        store8(dst,
               add_saturated(v, slope_times(left, right, shifts[0] + i) + slope_times(above, below, shifts[1] + i)));
        above = centre;
        centre = below;
        v = next;
    }
}

static void warp(int16_t *dst, const int16_t *src, int w, int h, const int16_t shifts[2][16 * 16])
{
    if (w == 8) {
        warp_strip(dst, src, 8, h, shifts, 0, 1, 1);
        return;
    }
    warp_strip(dst, src, w, h, shifts, 0, 1, 0);
    for (int x = 8; x < w - 8; x += 8)
        warp_strip(dst + x, src + x, w, h, shifts, x & 8, 0, 0);
    warp_strip(dst + w - 8, src + w - 8, w, h, shifts, 8, 0, 1);
}

av_cold void ff_penta_affine_init_v128(PentaAffineDSP *dsp)
{
    dsp->warp = warp;
}
