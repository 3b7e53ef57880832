/*
 * Penta: fetching motion into the cache before it is needed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_PREFETCH_H
#define AVCODEC_PENTA_RECON_PREFETCH_H

#include "libavcodec/penta/recon/inter.h"

/** Ask for the motion that the CTU after this one will write, and read from a reference unless that is NULL. */
void ff_penta_prefetch_motion(const PentaFrame *frame, const PentaPicture *collocated, int col, int row);

#endif /* AVCODEC_PENTA_RECON_PREFETCH_H */
