/*
 * Penta: the search for screen content: intra block copy (IBC) and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_SCREEN_SCREEN_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_SCREEN_SCREEN_SEARCH_H

#include "libavcodec/penta/core/screen.h"
#include "libavcodec/penta/enc/search/screen/copy_index.h"
#include "libavcodec/penta/enc/search/trial/rdo.h"

/** The screen tools' history is put aside as a node found it, and as its best split left it. */
enum PentaScreenSave {
    PENTA_SCREEN_AT_START,
    PENTA_SCREEN_AT_BEST,
    PENTA_NB_SCREEN_SAVES
};

/** What one thread needs to search pictures with screen content. It starts zeroed. */
typedef struct PentaScreenSearch {
    PentaScreenHistory history; ///< as the syntax has it after the blocks on the stack
    PentaScreenHistory saved[PENTA_MAX_TREE_DEPTH][PENTA_NB_SCREEN_SAVES];
    PentaCopyIndex index; ///< has no tables in its window until a block of the CTU asks
} PentaScreenSearch;

void ff_penta_screen_start_ctu(PentaScreenSearch *screen, const PentaScreenHistory *history);

/** Replace best if a copy or a palette costs less. */
void ff_penta_search_screen(PentaScreenSearch *screen, PentaRdo *rdo, PentaCurrentBlock *cur, PentaChoice *best);

/** Add to the history the copy or palette block that was just put on the stack. */
void ff_penta_screen_commit(PentaScreenSearch *screen, const PentaCtuContext *ctu, PentaCodeList *stack);

/** Put aside, or bring back, the history. save is an enum PentaScreenSave. */
void ff_penta_screen_exchange(PentaScreenSearch *screen, int level, int save, int restore);

#endif /* AVCODEC_PENTA_ENC_SEARCH_SCREEN_SCREEN_SEARCH_H */
