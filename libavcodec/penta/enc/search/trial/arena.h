/*
 * Penta: working blocks that are freed in the reverse order of their use
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_ARENA_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_ARENA_H

#include "libavutil/avassert.h"

#include "libavcodec/penta/core/types.h"

/**
 * Working blocks of the largest size that fit the arena. A whole CTU at 4:4:4 takes the most: 3 for each merge
 * candidate, 2 for each reference, 6 for each round of bi-prediction, 1 for each inter coding, and 12 more.
 */
#define PENTA_ARENA_SAMPLES ((size_t)128 * PENTA_CTU_AREA)

/** Samples left free on either side of each block. */
#define PENTA_ARENA_GAP 32

/** Blocks are handed out in order, and packed closely so that a small block's buffers stay in the cache. */
typedef struct PentaArena {
    int16_t *samples;
    size_t used;
} PentaArena;

/** Room for a packed block, which is the caller's until used is wound back. */
static inline void *penta_arena_take(PentaArena *arena, int area)
{
    int16_t *block = arena->samples + arena->used;

    arena->used += area + PENTA_ARENA_GAP;
    av_assert1(arena->used <= PENTA_ARENA_SAMPLES);
    return block;
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_ARENA_H */
