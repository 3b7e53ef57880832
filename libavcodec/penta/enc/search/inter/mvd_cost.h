/*
 * Penta: the bits of a vector difference (MVD), from a table that fills as it is used
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_MVD_COST_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_MVD_COST_H

#include <string.h>

#include "libavcodec/penta/bitstream/block_syntax.h"

typedef struct PentaMvdCosts {
    const PentaCosts *costs;
    uint16_t bits_q8[PENTA_NB_MVD_KINDS][16][16]; ///< by kind and the bit lengths of the components; 0 until needed
} PentaMvdCosts;

/** Forget all prices. costs must stay as they are until the next call. */
static inline void penta_mvd_costs_reset(PentaMvdCosts *table, const PentaCosts *costs)
{
    table->costs = costs;
    memset(table->bits_q8, 0, sizeof(table->bits_q8));
}

static inline int penta_mvd_bits(PentaMvdCosts *table, int kind, PentaMv mvd)
{
    uint16_t *bits_q8 = &table->bits_q8[kind][av_log2(2 * FFABS(mvd.x)) & 15][av_log2(2 * FFABS(mvd.y)) & 15];

    if (!*bits_q8) {
        PentaCoder counter = penta_counter(table->costs);
        ff_penta_code_mvd(&counter, kind, mvd);
        *bits_q8 = counter.bits_q8 + 1;
    }
    return *bits_q8;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_MVD_COST_H */
