/*
 * Penta: from a picture's code lists to its samples
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_RECONSTRUCT_H
#define AVCODEC_PENTA_RECON_RECONSTRUCT_H

#include "libavcodec/penta/recon/state.h"

/** How far a CTU row is reconstructed. It starts zeroed, and any thread may carry on from it. */
typedef struct PentaRowPosition {
    int col;
    int block, level; ///< in the row's code list
    PentaHistory history;
} PentaRowPosition;

/**
 * Reconstruct a row's next CTU, before loop filters, waiting on each reference's progress as far as its vectors reach.
 * The row above must be reconstructed to one CTU further right, and its last lines not yet filtered; with screen
 * content, none of its lines.
 */
void ff_penta_reconstruct_ctu(PentaRecon *recon, PentaFrame *frame, PentaRowPosition *position, int row);

#endif /* AVCODEC_PENTA_RECON_RECONSTRUCT_H */
