/*
 * Penta: an operation on each sample of a block, in AVX2
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_X86_PIXEL_H
#define AVCODEC_PENTA_DSP_X86_PIXEL_H

#include "libavcodec/penta/dsp/prefetch.h"
#include "libavcodec/penta/dsp/x86/tile.h"

enum Operation {
    COPY,
    SUBTRACT,
    ADD,
    COMPLEMENT
};

static av_always_inline __m256i operate(enum Operation operation, __m256i a, __m256i b, int depth)
{
    switch (operation) {
    case SUBTRACT:
        return _mm256_sub_epi16(a, b);
    case ADD:
        return clip_samples(_mm256_adds_epi16(a, b), largest_sample(depth));
    case COMPLEMENT:
        return _mm256_min_epi16(_mm256_subs_epu16(_mm256_add_epi16(a, a), b), largest_sample(depth));
    default:
        return a;
    }
}

/** Two blocks that are read side by side. */
typedef struct Sources {
    const PentaSample *a, *b;
    ptrdiff_t a_stride, b_stride;
} Sources;

static av_always_inline Sources moved(Sources src, int x, int y)
{
    return (Sources){ src.a + y * src.a_stride + x, src.b + y * src.b_stride + x, src.a_stride, src.b_stride };
}

/** Four rows, one tile wide. */
static av_always_inline void map_strip(int w, enum Operation operation, PentaSample *dst, ptrdiff_t dst_stride,
                                       Sources src, int depth)
{
    for (int y = 0; y < 4; y += tile_height(w)) {
        const Sources at = moved(src, 0, y);
        if (operation == COPY && w == 16) {
            penta_prefetch_ahead(at.a);
            penta_prefetch_ahead(dst + y * dst_stride);
        }
        store_tile(dst + y * dst_stride, dst_stride, w,
                   operate(operation, load_tile(at.a, at.a_stride, w), load_tile(at.b, at.b_stride, w), depth));
    }
}

static av_always_inline void map_block(int w, enum Operation operation, PentaSample *dst, ptrdiff_t dst_stride,
                                       Sources src, int h, int depth)
{
    for (; h > 0; h -= 4, dst += 4 * dst_stride, src = moved(src, 0, 4)) {
        int x = 0;
        for (; x + tile_width(w) <= w; x += tile_width(w))
            map_strip(tile_width(w), operation, dst + x, dst_stride, moved(src, x, 0), depth);
        for (; (operation == COPY || operation == COMPLEMENT) && x < w; x += 4)
            map_strip(4, operation, dst + x, dst_stride, moved(src, x, 0), depth);
    }
}

#endif /* AVCODEC_PENTA_DSP_X86_PIXEL_H */
