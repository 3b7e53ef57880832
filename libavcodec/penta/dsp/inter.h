/*
 * Penta: kernels of inter prediction: interpolation, blends (BCW, GPM), DMVR and BDOF
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_INTER_H
#define AVCODEC_PENTA_DSP_INTER_H

#include "libavcodec/penta/core/types.h"

/*
 * A prediction is int16_t at PENTA_PRED_DEPTH bits, saturated wherever a step could overflow. Where a kernel takes no
 * stride for a buffer, its rows are packed: the stride is the width. No pointer need be aligned. A kernel may read up
 * to 32 bytes past what it needs, and writes nothing outside its block.
 */

enum PentaTapCount {
    PENTA_TAPS_4,
    PENTA_TAPS_8,
    PENTA_TAPS_12,
    PENTA_NB_TAP_COUNTS
};

/**
 * Interpolate a block. With N taps, tap i weighs the sample at i - (N / 2 - 1); the taps sum to 64.
 * w is 4, 8 or a multiple of 16, up to 64; h is a multiple of 2, up to 64.
 */
typedef void PentaInterpolateFn(int16_t *dst, ptrdiff_t dst_stride, const PentaSample *src, ptrdiff_t src_stride, int w,
                                int h, const int16_t *taps_x, const int16_t *taps_y, int depth);

/** The first of two passes rounds down, which costs nothing. The second adds its own half and the mean of that loss. */
static inline int penta_second_pass_rounding(int depth)
{
    return 64 - (32 >> (depth - 8));
}

/** The weight of a second prediction across a block, in 32nds: clip((start + x * dx + y * dy) >> shift, 0, 32). */
typedef struct PentaRamp {
    int start, dx, dy; ///< such that the sum fits 16 bits throughout the block
    int shift;
} PentaRamp;

/** Vector refinement tries whole-sample offsets up to this far, on blocks of 8 or 16 a side. */
#define PENTA_REFINE_RANGE 2
#define PENTA_REFINE_SPAN  (2 * PENTA_REFINE_RANGE + 1)
#define PENTA_REFINE_SIZE  16

typedef struct PentaInterDSP {
    /** Indexed by the tap count, then by whether there is a vertical fraction, then a horizontal one. */
    PentaInterpolateFn *interpolate[PENTA_NB_TAP_COUNTS][2][2];

    /** dst = a * (32 - weight) / 32 + b * weight / 32. count is a multiple of 16; weight is 0 to 32; dst may be a. */
    void (*blend)(int16_t *dst, const int16_t *a, const int16_t *b, int count, int weight);

    /** As blend, with a weight for each sample. w and h are powers of two from 4 to 64. */
    void (*blend_ramp)(int16_t *dst, const int16_t *a, const int16_t *b, int w, int h, const PentaRamp *ramp);

    /** Round a prediction to samples. w and h are powers of two from 4 to 128. */
    void (*round)(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *src, int w, int h, int depth);

    /** blend with a weight of 16, then round, in one pass. w is a power of two from 4 to 128, and h a multiple of 4. */
    void (*average)(PentaSample *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h,
                    int depth);

    /** The same for whole-sample vectors: the rounded mean of two blocks of samples, up to 64 wide. */
    void (*average_samples)(PentaSample *dst, ptrdiff_t dst_stride, const PentaSample *a, const PentaSample *b,
                            ptrdiff_t src_stride, int w, int h);

    /**
     * Measure how two bilinear predictions differ as the first moves by an offset and the second by its opposite.
     *
     * src[i] points to the whole-sample position of prediction i, and fraction[i] holds the sixteenths, 0 to 15.
     * costs gets a SAD at 10 bits over the even rows for each offset, in raster order. If the centre's is below
     * good_enough, only that one is written and the result is 0; otherwise the result is 1.
     */
    int (*refine_costs)(uint32_t costs[PENTA_REFINE_SPAN * PENTA_REFINE_SPAN], const PentaSample *const src[2],
                        ptrdiff_t stride, const PentaMv fraction[2], int w, int h, unsigned good_enough, int depth);

    /**
     * Average two packed predictions, correcting each 4x4 by the optical flow between them. w and h are 8 or 16.
     */
    void (*optical_flow)(int16_t *dst, ptrdiff_t dst_stride, const int16_t *a, const int16_t *b, int w, int h);
} PentaInterDSP;

void ff_penta_inter_dsp_init(PentaInterDSP *dsp);
void ff_penta_inter_dsp_init_avx2(PentaInterDSP *dsp);

/** Optical flow is solved in 32nds of a sample, up to this far. */
#define PENTA_FLOW_LIMIT 31
/** Added to the gradient energy of a window, so that flat areas get no flow. */
#define PENTA_FLOW_DAMPING 512

#endif /* AVCODEC_PENTA_DSP_INTER_H */
