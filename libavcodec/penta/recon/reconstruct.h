/*
 * Penta: from a picture's code lists to its samples
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_RECONSTRUCT_H
#define AVCODEC_PENTA_RECON_RECONSTRUCT_H

#include "libavcodec/penta/recon/state.h"

/**
 * Reconstruct one CTU row, before loop filters, waiting on each reference's progress as far as its vectors reach.
 * The row above must be reconstructed, and its last lines not yet filtered; with screen content, none of its lines.
 */
void ff_penta_reconstruct_row(PentaRecon *recon, PentaFrame *frame, int row);

#endif /* AVCODEC_PENTA_RECON_RECONSTRUCT_H */
