/*
 * Penta: refining the two vectors of a luma block (DMVR), and correcting their mean by optical flow (BDOF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_REFINE_H
#define AVCODEC_PENTA_RECON_REFINE_H

#include "libavcodec/penta/recon/fetch.h"

/**
 * Predict bi-predicted luma square by square.
 *
 * @param offsets if not NULL, the vectors are refined. It gets what was added to each square's first vector and taken
 *                from its second, in raster order.
 * @param flow    optical flow corrects the squares whose predictions differ
 */
void ff_penta_predict_squares(PentaRecon *recon, PentaDestination to, PentaRect rect, const PentaMotion *motion,
                              PentaMv *offsets, int flow);

#endif /* AVCODEC_PENTA_RECON_REFINE_H */
