/*
 * Penta: following a change of brightness (local illumination compensation, LIC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_ILLUMINATION_H
#define AVCODEC_PENTA_RECON_ILLUMINATION_H

#include "libavcodec/penta/recon/state.h"

/**
 * Scale and offset one plane of a prediction as the decoded samples around the block are scaled and offset from those
 * around where its vectors point.
 */
void ff_penta_illuminate(PentaRecon *recon, int16_t *pred, PentaRect rect, int plane, const PentaMotion *motion);

#endif /* AVCODEC_PENTA_RECON_ILLUMINATION_H */
