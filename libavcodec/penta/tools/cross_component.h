/*
 * Penta: cross-component prediction from four samples (CCLM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_CROSS_COMPONENT_H
#define AVCODEC_PENTA_TOOLS_CROSS_COMPONENT_H

#include "libavcodec/penta/dsp/cross.h"

/*
 * A target plane is predicted from a source plane that is already reconstructed: chroma from luma, Cr from Cb, or B
 * and R from G.
 */

/** Where the four samples come from. The side is the left one, unless only the right one is available. */
enum PentaCrossLines {
    PENTA_CROSS_BOTH, ///< two above the block and two beside it, within its width and height
    PENTA_CROSS_TOP,  ///< four from the whole top line
    PENTA_CROSS_SIDE, ///< four from the whole side line
};

/**
 * A block and what is available around it; nothing else is read.
 *
 * A line is one target sample thick. In the source plane, the top line is up to two rows, and a side line up to three
 * columns.
 */
typedef struct PentaCrossBlock {
    const PentaSample *source; ///< the source plane at the block's top left, with its neighbours around it
    ptrdiff_t source_stride;
    int shift_x, shift_y; ///< the subsampling from source to target, 0 or 1
    int log2w, log2h;     ///< in target samples, 4 to 64 a side
    int top, left, right; ///< target samples available along each line, from the block's corner: 0, 4, 8 ... w + h
    int corner;           ///< the source is available at (-1, -1), and above it as far as the top line reaches
    int depth;
} PentaCrossBlock;

/**
 * Fit a line to four neighbours. If one of the lines is missing, all four come from the other.
 *
 * target is the target plane at the block's top left, with its neighbours around it.
 */
PentaCrossModel ff_penta_cross_fit(const PentaCrossBlock *block, int lines, const PentaSample *target,
                                   ptrdiff_t target_stride);

/** Down-filter the block's source into a packed buffer, which serves every target plane and model. */
void ff_penta_cross_source(const PentaCrossDSP *dsp, PentaSample *dst, const PentaCrossBlock *block);

/** Predict a packed block from the result of ff_penta_cross_source(), smoothing it if low_pass is set. */
void ff_penta_cross_predict(const PentaCrossDSP *dsp, PentaSample *dst, const PentaSample *down_filtered,
                            const PentaCrossBlock *block, PentaCrossModel model, int low_pass);

#endif /* AVCODEC_PENTA_TOOLS_CROSS_COMPONENT_H */
