/*
 * Penta: kernels of cross-component prediction
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_CROSS_H
#define AVCODEC_PENTA_DSP_CROSS_H

#include "libavcodec/penta/core/types.h"

/*
 * Every kernel writes a packed block whose sides are powers of two from 4 to 64. No pointer need be aligned, and no
 * kernel reads a sample that it does not need.
 */

#define PENTA_CROSS_SHIFT 12

/** The line from a source sample to its prediction: clip((slope_q12 * source + offset_q12) >> 12). */
typedef struct PentaCrossModel {
    int slope_q12;  ///< fits 16 bits
    int offset_q12; ///< holds the rounding as well; fits 29 bits
} PentaCrossModel;

/**
 * Down-filter a source block to w by h. With shift_y, each row is the mean of two.
 * Without has_left, a tap that falls left of the block repeats its first column.
 */
typedef void PentaDownFilterFn(PentaSample *dst, const PentaSample *src, ptrdiff_t stride, int w, int h, int shift_y,
                               int has_left);

typedef struct PentaCrossDSP {
    /** Indexed by the horizontal shift: 0 keeps the columns, 1 takes [1 2 1] / 4 around the even ones. */
    PentaDownFilterFn *down_filter[2];

    /** Map samples through a model. count is a multiple of 16. */
    void (*apply)(PentaSample *dst, const PentaSample *src, int count, const PentaCrossModel *model, int depth);

    /** Filter a block in place with [1 2 1] / 4 in both directions, repeating its edges and rounding once. */
    void (*low_pass)(PentaSample *block, int w, int h);
} PentaCrossDSP;

void ff_penta_cross_dsp_init(PentaCrossDSP *dsp);
void ff_penta_cross_dsp_init_avx2(PentaCrossDSP *dsp);

/** [1 2 1; 1 2 1] / 8 around src, with the left taps at the offset before and the second row at the offset below. */
static inline int penta_six_taps(const PentaSample *src, ptrdiff_t before, ptrdiff_t below)
{
    return (src[before] + 2 * src[0] + src[1] + src[below + before] + 2 * src[below] + src[below + 1] + 4) >> 3;
}

static inline int penta_two_taps(const PentaSample *src, ptrdiff_t below)
{
    return (src[0] + src[below] + 1) >> 1;
}

#endif /* AVCODEC_PENTA_DSP_CROSS_H */
