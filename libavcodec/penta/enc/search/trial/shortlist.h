/*
 * Penta: the best few of many candidates
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_SHORTLIST_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_SHORTLIST_H

#include "libavutil/macros.h"

#define PENTA_MAX_SHORTLIST 16

/** The items with the lowest estimates, in order. What an item's number stands for is up to the user. */
typedef struct PentaShortlist {
    int count, capacity;
    int items[PENTA_MAX_SHORTLIST + 1];
    float estimates[PENTA_MAX_SHORTLIST + 1];
} PentaShortlist;

/** Insert an item among count others that are in order of rising keys, after any with the same key. */
static inline void penta_insert_sorted(int *items, float *keys, int count, int item, float key)
{
    int i = count;

    for (; i > 0 && key < keys[i - 1]; i--) {
        items[i] = items[i - 1];
        keys[i] = keys[i - 1];
    }
    items[i] = item;
    keys[i] = key;
}

/** The item that a full list drops is left at items[count]. */
static inline void penta_shortlist_add(PentaShortlist *list, int item, float estimate)
{
    penta_insert_sorted(list->items, list->estimates, list->count, item, estimate);
    list->count = FFMIN(list->count + 1, list->capacity);
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_SHORTLIST_H */
