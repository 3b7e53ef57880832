/*
 * Penta: fetching samples into the cache before they are needed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_PREFETCH_H
#define AVCODEC_PENTA_RECON_PREFETCH_H

#include "libavcodec/penta/recon/inter.h"

/**
 * Ask for what a block one CTU to the right would write, and read if it moved alike. A CTU spans too many rows for the
 * processor to see that coming. Call it once for each block; it changes nothing but the time taken.
 */
void ff_penta_prefetch_block(const PentaFrame *frame, PentaRect rect, int plane, const PentaMotion *motion);

#endif /* AVCODEC_PENTA_RECON_PREFETCH_H */
