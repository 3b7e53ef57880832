/*
 * Penta: the levels of a lossless block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/search.h"

void ff_penta_keep_residual(PentaSearch *search, const PentaSite *site, PentaChoice *choice, int plane,
                            const int16_t *residual)
{
    const int area = penta_area(site->area[plane]);
    PentaCoder counter = penta_counter(&search->costs);
    int16_t *levels[PENTA_MAX_PLANES];
    int any = 0;

    for (int i = 0; i < area; i++)
        any |= choice->levels[plane][i] = residual[i];
    choice->block.residual.count[plane] = any ? area : 0;
    for (int i = 0; i < PENTA_MAX_PLANES; i++)
        levels[i] = choice->block.residual.count[i] ? choice->levels[i] : NULL;
    if (any)
        ff_penta_code_lossless(&counter, &search->frame->seq->format, search->lossless, &choice->block, levels, plane);
    choice->level_bits_q8[plane] = (int)counter.bits_q8;
    choice->error[plane] = 0;
}
