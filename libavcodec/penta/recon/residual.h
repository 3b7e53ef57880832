/*
 * Penta: from levels to a residual
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_RESIDUAL_H
#define AVCODEC_PENTA_RECON_RESIDUAL_H

#include "libavcodec/penta/core/scan.h"
#include "libavcodec/penta/recon/state.h"

/** How one plane of a block is transformed and quantised. */
typedef struct PentaTransformBlock {
    PentaRect area; ///< in the plane's samples, from the block's top left
    PentaTransformShape shape;
    const PentaScan *scan;
    int untransformed; ///< each level stands for one sample
    int step_q12;      ///< the quantiser's step, in the units of the coefficients or the samples
} PentaTransformBlock;

/** sides are those of an intra block that were decoded before it. */
PentaTransformBlock ff_penta_transform_block(const PentaSequence *seq, const PentaBlock *block, int plane, int sides);

/** Add the residual of count levels to a predicted block, whose top left sample is at dst. */
void ff_penta_add_residual(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, const PentaTransformBlock *transform,
                           const int16_t *levels, int count);

#endif /* AVCODEC_PENTA_RECON_RESIDUAL_H */
