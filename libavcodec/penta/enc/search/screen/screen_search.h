/*
 * Penta: the search for block copy and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_SCREEN_SCREEN_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_SCREEN_SCREEN_SEARCH_H

#include "libavcodec/penta/bitstream/screen_syntax.h"
#include "libavcodec/penta/enc/search/screen/copy_index.h"
#include "libavcodec/penta/enc/search/search.h"

/** What one thread needs to search pictures with screen content. */
struct PentaScreenSearch {
    PentaScreenHistory history; ///< as the syntax has it after the blocks on the stack
    PentaScreenHistory saved[PENTA_MAX_TREE_DEPTH][PENTA_NB_SCREEN_SAVES];
    PentaCopyIndex index; ///< has no tables in its window until a block of the CTU asks
};

/** Each leaves its best in search->trial, whose samples have room, and returns 0 if it has none. */
int ff_penta_try_copy(PentaSearch *search, const PentaSite *site);
int ff_penta_try_palette(PentaSearch *search, const PentaSite *site, double bound);

#endif /* AVCODEC_PENTA_ENC_SEARCH_SCREEN_SCREEN_SEARCH_H */
