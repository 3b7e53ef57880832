/*
 * Penta: the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_DEBLOCK_H
#define AVCODEC_PENTA_RECON_DEBLOCK_H

#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/dsp/deblock.h"

/** The last luma rows of a CTU row are deblocked with the next, whose intra prediction reads them unfiltered. */
#define PENTA_DEBLOCK_DELAY 32

/** So many luma rows at the end of a CTU row can still change when the next is deblocked. */
#define PENTA_DEBLOCK_MARGIN (PENTA_DEBLOCK_DELAY + 16)

/** Deblock one reconstructed CTU row in place, if the sequence has the tool. Rows go in order; with screen content,
 * each only once the next is reconstructed. */
void ff_penta_deblock_row(const PentaDeblockDSP *dsp, PentaFrame *frame, int row);

#endif /* AVCODEC_PENTA_RECON_DEBLOCK_H */
