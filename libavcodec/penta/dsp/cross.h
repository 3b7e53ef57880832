/*
 * Penta: kernels of cross-component prediction (CCLM, CCCM)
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

/** What a least-squares model weighs at each sample. */
enum PentaCrossFeature {
    PENTA_FEATURE_CONSTANT,
    PENTA_FEATURE_LEVEL,   ///< the source less its mean
    PENTA_FEATURE_KINK,    ///< the magnitude of that, which gives each side of the mean a line of its own
    PENTA_FEATURE_SLOPE_X, ///< the sample to the right less that to the left
    PENTA_FEATURE_SLOPE_Y,
    PENTA_FEATURE_CURVATURE, ///< the mean of the four neighbours less the sample
    PENTA_FEATURE_X,
    PENTA_FEATURE_Y,
    PENTA_NB_FEATURES
};

#define PENTA_FEATURE_DEPTH    10 ///< of the samples that features come from; they and the targets are within +-1023
#define PENTA_CONSTANT_FEATURE 64
#define PENTA_TAP_SHIFT        10

/** Three lines of four by 64 samples. */
#define PENTA_MAX_FEATURE_SAMPLES 768

/** One row for each feature, then one for each of two targets. */
typedef int16_t PentaFeatureRow[PENTA_MAX_FEATURE_SAMPLES + 16];

/** A rectangle to take features from. Its sides are powers of two from 4, and one more sample all round is read. */
typedef struct PentaFeatureArea {
    const PentaSample *source;
    ptrdiff_t stride;
    int w, h;
    int mean;
    int x, y;           ///< the features of that name at the first sample
    int step_x, step_y; ///< and how they grow
} PentaFeatureArea;

typedef struct PentaCrossDSP {
    /** Indexed by the horizontal shift: 0 keeps the columns, 1 takes [1 2 1] / 4 around the even ones. */
    PentaDownFilterFn *down_filter[2];

    /** Map samples through a model. count is a multiple of 16. */
    void (*apply)(PentaSample *dst, const PentaSample *src, int count, const PentaCrossModel *model, int depth);

    /** Filter a block in place with [1 2 1] / 4 in both directions, repeating its edges and rounding once. */
    void (*low_pass)(PentaSample *block, int w, int h);

    /** Put the features of an area, in raster order, into each row from index first on. */
    void (*features)(PentaFeatureRow *rows, int first, const PentaFeatureArea *area);

    /** The dot product of one row with each feature's. count is a multiple of 16, here and below. */
    void (*correlate)(int32_t sums[PENTA_NB_FEATURES], const PentaFeatureRow *rows, const int16_t *row, int count);

    /** dst = clip(base + the features times their taps), with the latter raised to the depth if that is greater. */
    void (*combine)(PentaSample *dst, const PentaFeatureRow *rows, int count, const int16_t taps[PENTA_NB_FEATURES],
                    int base, int depth);
} PentaCrossDSP;

void ff_penta_cross_dsp_init(PentaCrossDSP *dsp);
void ff_penta_cross_dsp_init_avx2(PentaCrossDSP *dsp);
void ff_penta_cross_fit_dsp_init_avx2(PentaCrossDSP *dsp);

static inline int penta_feature_shift(int depth)
{
    return FFMAX(depth - PENTA_FEATURE_DEPTH, 0);
}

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
