/*
 * Penta: block copy (IBC) and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_SCREEN_H
#define AVCODEC_PENTA_RECON_SCREEN_H

#include "libavcodec/penta/recon/state.h"

/**
 * Predict one plane of a PENTA_BLOCK_COPY, packed. Chroma between samples is their mean.
 *
 * @param earlier one past the last of the blocks before it. A block of chroma alone follows the vector of each small
 *                luma block there; where that has none, or one that points into the block, it is predicted as intra.
 */
void ff_penta_predict_copy(PentaRecon *recon, PentaSample *dst, const PentaBlock *block, int plane,
                           const PentaBlock *earlier);

/** Record that a copy or palette block has no motion, and no direction for its neighbours to take. */
void ff_penta_store_screen_block(PentaRecon *recon, const PentaBlock *block);

/** Reconstruct a copy or palette block of a code list in the picture. */
void ff_penta_reconstruct_screen_block(PentaRecon *recon, const PentaBlock *block, const int16_t *levels);

#endif /* AVCODEC_PENTA_RECON_SCREEN_H */
