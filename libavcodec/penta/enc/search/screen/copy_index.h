/*
 * Penta: hash tables for block copy (IBC): where in a source picture the same 4x4 samples occur
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_SCREEN_COPY_INDEX_H
#define AVCODEC_PENTA_ENC_SEARCH_SCREEN_COPY_INDEX_H

#include "libavcodec/penta/core/picture.h"

/** How many CTUs to the left are searched. */
#define PENTA_COPY_REACH 6

#define PENTA_COPY_HASH_BITS 13
#define PENTA_COPY_COLUMNS   (PENTA_COPY_REACH + 2)
#define PENTA_COPY_WINDOW    (2 * PENTA_COPY_REACH + 3)

/** The places in one CTU at which a 4x4 that is not flat starts, sorted by its hash and then in raster order. */
typedef struct PentaCopyTable {
    int64_t picture; ///< one more than its place in the input, or 0
    int x, y;
    uint16_t starts[(1 << PENTA_COPY_HASH_BITS) + 2]; ///< of each hash's run of places
    uint16_t places[PENTA_CTU_AREA];                  ///< y * PENTA_CTU_SIZE + x
} PentaCopyTable;

/** One thread's tables. They depend on the source alone, so it does not matter which thread built what. */
typedef struct PentaCopyIndex {
    PentaCopyTable tables[2][PENTA_COPY_COLUMNS];
    const PentaCopyTable *window[PENTA_COPY_WINDOW]; ///< the CTUs that the current one may copy from, nearest first
    int nb_tables;                                   ///< in the window
    uint16_t hashes[PENTA_CTU_AREA / 16];            ///< of each cell of the current CTU
    uint16_t occurrences[PENTA_CTU_AREA / 16];       ///< of that hash in the window; 0 for a flat cell
} PentaCopyIndex;

/** Set the window around a CTU of the picture at this place in the input. The index starts zeroed. */
void ff_penta_copy_index_move(PentaCopyIndex *index, const PentaPicture *source, int64_t picture, int col, int row);

#endif /* AVCODEC_PENTA_ENC_SEARCH_SCREEN_COPY_INDEX_H */
