/*
 * Penta: inter prediction, with unequal weights (BCW) and affine warping (PROF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_INTER_H
#define AVCODEC_PENTA_RECON_INTER_H

#include "libavcodec/penta/recon/state.h"
#include "libavcodec/penta/tools/interp_filter.h"

#define PENTA_MAX_REFINED (PENTA_CTU_AREA / (PENTA_REFINE_SIZE * PENTA_REFINE_SIZE))

/** One prediction of a block, from one vector or two. */
typedef struct PentaHypothesis {
    PentaModel model;
    int refine; ///< the vectors are refined square by square
    /** If so, what predicting luma found: added to each square's first vector and taken from its second. */
    PentaMv offsets[PENTA_MAX_REFINED];
} PentaHypothesis;

/** merged says that the motion is a merge candidate as it stands, and so open to refinement. */
void ff_penta_hypothesis_init(PentaHypothesis *hypothesis, const PentaFrame *frame, PentaRect rect,
                              const PentaModel *model, int merged);

/** Predict one plane, packed, at PENTA_PRED_DEPTH bits. Predicting luma finds the refinements. */
void ff_penta_predict_hypothesis(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane,
                                 PentaHypothesis *hypothesis);

/** One plane from one of a model's vectors, with no refinement. */
void ff_penta_predict_list(PentaRecon *recon, int16_t *dst, PentaRect rect, int plane, const PentaModel *model,
                           int list);

/** The samples that rounding ff_penta_predict_hypothesis() would give, in fewer passes. */
void ff_penta_render_hypothesis(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, PentaRect rect, int plane,
                                PentaHypothesis *hypothesis);

/** The same from all of a model's vectors, with no refinement, flow or illumination. */
void ff_penta_render_model(PentaRecon *recon, PentaSample *dst, ptrdiff_t stride, PentaRect rect, int plane,
                           const PentaModel *model);

/** Whether optical flow corrects the mean of a motion's two predictions. */
int ff_penta_uses_optical_flow(const PentaFrame *frame, PentaRect rect, const PentaMotion *motion);

#endif /* AVCODEC_PENTA_RECON_INTER_H */
