/*
 * Penta: from a block's syntax to its motion, and from there to the picture's
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_MOTION_H
#define AVCODEC_PENTA_RECON_MOTION_H

#include "libavcodec/penta/recon/inter.h"

/** The one hypothesis of an inter block, or the two of a multi-hypothesis block. */
void ff_penta_resolve_motion(PentaRecon *recon, const PentaBlock *block, PentaHypothesis hypotheses[2]);

/** Record an inter block, whose luma has been predicted, in the picture's motion and in the history. */
void ff_penta_store_motion(PentaRecon *recon, const PentaBlock *block, const PentaHypothesis hypotheses[2]);

/** Record that a block has no motion. */
void ff_penta_store_no_motion(PentaRecon *recon, PentaRect rect);

#endif /* AVCODEC_PENTA_RECON_MOTION_H */
