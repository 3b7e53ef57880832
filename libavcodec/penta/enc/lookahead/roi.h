/*
 * Penta: regions of interest (ROI)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_ROI_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_ROI_H

#include "libavcodec/penta/enc/common/plan.h"

/** Returns 0, or AVERROR(EINVAL) after a message if the regions in a frame's side data are malformed. */
int ff_penta_roi_check(const AVFrame *frame, void *log_context);

/**
 * Add the checked regions in a plan's side data to its QP offsets, before anything else uses the plan. A square takes
 * the offset of the first region that touches it.
 *
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_roi_apply(PentaPlan *plan);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_ROI_H */
