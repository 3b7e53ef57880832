/*
 * Penta: the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_DEBLOCK_H
#define AVCODEC_PENTA_RECON_DEBLOCK_H

#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/dsp/deblock.h"

/** Deblocking a CTU row touches this many luma rows of the one above it. */
#define PENTA_DEBLOCK_OVERLAP 16

/**
 * Deblock one CTU row in place, if the sequence has the tool. Rows go in order, each once the row below it is
 * reconstructed, as intra prediction reads unfiltered samples.
 */
void ff_penta_deblock_row(const PentaDeblockDSP *dsp, PentaFrame *frame, int row);

#endif /* AVCODEC_PENTA_RECON_DEBLOCK_H */
