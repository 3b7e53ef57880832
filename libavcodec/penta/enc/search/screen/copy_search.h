/*
 * Penta: the search for a block to copy: intra block copy (IBC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_SCREEN_COPY_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_SCREEN_COPY_SEARCH_H

#include "libavcodec/penta/core/screen.h"
#include "libavcodec/penta/enc/search/screen/copy_index.h"
#include "libavcodec/penta/enc/search/trial/rdo.h"

/**
 * Leave the best copy in rdo->trial, whose samples have room. Returns 0 if nothing can be copied.
 *
 * @param index is moved to the CTU if its window has no tables
 */
int ff_penta_try_copy(PentaRdo *rdo, const PentaCurrentBlock *cur, const PentaScreenHistory *history,
                      PentaCopyIndex *index);

#endif /* AVCODEC_PENTA_ENC_SEARCH_SCREEN_COPY_SEARCH_H */
