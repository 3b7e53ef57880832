/*
 * Penta: from levels to a residual, with a choice of transforms (MTS) or in half a block (SBT)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_RESIDUAL_H
#define AVCODEC_PENTA_RECON_RESIDUAL_H

#include "libavcodec/penta/core/scan.h"
#include "libavcodec/penta/recon/secondary.h"
#include "libavcodec/penta/recon/state.h"

/** How one plane of a block is transformed and quantised. */
typedef struct PentaTransformBlock {
    PentaRect area; ///< in the plane's samples, from the block's top left
    PentaTransformShape shape;
    const PentaScan *scan;
    int untransformed;        ///< each level stands for one sample
    int step_q12;             ///< the quantiser's step, in the units of the coefficients or the samples
    int rotation;             ///< as PentaResidual.secondary
    PentaSecondary secondary; ///< valid if there is a rotation
} PentaTransformBlock;

/** The primary transform of an intra block's luma, for an enum PentaTransformChoice short of skipping. */
PentaTransformShape ff_penta_intra_shape(int log2w, int log2h, int choice, int sides);

/** sides, those that were decoded before it, and luma_mode matter only for the luma of an intra block. */
PentaTransformBlock ff_penta_transform_block(const PentaSequence *seq, const PentaBlock *block, int plane, int sides,
                                             int luma_mode);

/** Add the residual of count levels to a predicted block, whose top left sample is at dst. */
void ff_penta_add_residual(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, const PentaTransformBlock *transform,
                           const int16_t *levels, int count);

/** Add a part of the residual that ff_penta_add_residual() made last to a packed block of the same size. */
void ff_penta_couple_residual(PentaRecon *recon, PentaSample *dst, PentaRect area, int coupling);

#endif /* AVCODEC_PENTA_RECON_RESIDUAL_H */
