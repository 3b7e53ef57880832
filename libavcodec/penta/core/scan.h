/*
 * Penta: the order of a transform block's levels, and the states of dependent quantisation (TCQ)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_SCAN_H
#define AVCODEC_PENTA_CORE_SCAN_H

#include "libavcodec/penta/core/types.h"

/*
 * Levels are scanned along the anti-diagonals x + y = d from the lowest frequency, each from its top to its bottom, and
 * coded in the reverse of that order. A scan's sides are 4 to PENTA_MAX_COEF_SIZE.
 */

typedef struct PentaScan {
    int log2w, log2h;
    const uint16_t *positions; ///< y * w + x of each level
    const uint16_t *starts;    ///< index of each diagonal's first level, and after them the count of all
} PentaScan;

/** The scan of a transform block, whose sides may be up to 64. */
const PentaScan *ff_penta_scan(int log2w, int log2h);

/** Build the scans. Safe to call again, and from any thread. */
void ff_penta_scan_init(void);

static inline int penta_scan_diagonal(const PentaScan *scan, int index)
{
    const int position = scan->positions[index];
    return (position >> scan->log2w) + (position & ((1 << scan->log2w) - 1));
}

/** The row of a diagonal's first level. */
static inline int penta_diagonal_top(const PentaScan *scan, int diagonal)
{
    return FFMAX(diagonal + 1 - (1 << scan->log2w), 0);
}

/*
 * Dependent quantisation. A machine of eight states runs through the levels in coding order, from state 0, driven by
 * their parities. In an even state a level k stands for 2k steps, and in an odd state for 2k - 1 (0 stays 0).
 */
#define PENTA_NB_QUANT_STATES 8

static inline int penta_next_quant_state(int state, int level)
{
    /* After an even level: 0 2 4 6 5 7 1 3. An odd level inverts bit 2. */
    return (0x31756420 >> 4 * state & 7) ^ (level & 1) << 2;
}

/** Levels are this large at most, so that the steps that they stand for fit 16 bits. */
#define PENTA_MAX_LEVEL 16383

/** A level counts for no more than this among the neighbours of another. */
#define PENTA_MAX_NEIGHBOUR_LEVEL 255

#endif /* AVCODEC_PENTA_CORE_SCAN_H */
