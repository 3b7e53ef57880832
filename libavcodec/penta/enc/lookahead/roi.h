/*
 * Penta: regions of interest (ROI)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_ROI_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_ROI_H

#include "libavcodec/penta/enc/common/plan.h"

/**
 * Add the regions in a plan's side data to its QP offsets, before anything else uses the plan. A square takes the
 * offset of the first region that touches it.
 *
 * @return 0, AVERROR(ENOMEM), or AVERROR(EINVAL) after a message
 */
int ff_penta_roi_apply(PentaPlan *plan, void *log_context);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_ROI_H */
