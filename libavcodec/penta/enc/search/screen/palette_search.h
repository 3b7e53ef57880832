/*
 * Penta: the choice of a palette block's colours
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_SCREEN_PALETTE_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_SCREEN_PALETTE_SEARCH_H

#include "libavcodec/penta/core/screen.h"
#include "libavcodec/penta/enc/search/trial/rdo.h"

/** Leave a palette block in rdo->trial, whose samples have room. Returns 0 if it has none that costs less than bound.
 */
int ff_penta_try_palette(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaScreenHistory *history, double bound);

#endif /* AVCODEC_PENTA_ENC_SEARCH_SCREEN_PALETTE_SEARCH_H */
