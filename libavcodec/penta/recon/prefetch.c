/*
 * Penta: fetching motion into the cache before it is needed
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/prefetch.h"

void ff_penta_prefetch_motion(const PentaFrame *frame, const PentaPicture *collocated, int col, int row)
{
    if (col + 1 == frame->ctu_cols)
        return;
    for (int y = row * PENTA_CTU_SIZE; y < (row + 1) * PENTA_CTU_SIZE; y += 8) {
        /* Five motions fit a cache line. */
        for (int x = (col + 1) * PENTA_CTU_SIZE + 8; x < (col + 2) * PENTA_CTU_SIZE; x += 5 * 8) {
            __builtin_prefetch(penta_motion_at(frame->picture, x, y), 1, 2);
            if (collocated)
                __builtin_prefetch(penta_motion_at(collocated, x, y), 0, 2);
        }
    }
}
