/*
 * Penta: the best few of many modes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_SHORTLIST_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_SHORTLIST_H

#include "libavutil/macros.h"

#define PENTA_MAX_SHORTLIST 8

/** The modes with the lowest estimates, in order. */
typedef struct PentaShortlist {
    int count, capacity;
    int modes[PENTA_MAX_SHORTLIST + 1];
    float estimates[PENTA_MAX_SHORTLIST + 1];
} PentaShortlist;

static inline void penta_shortlist_add(PentaShortlist *list, int mode, float estimate)
{
    int i = list->count;

    for (; i > 0 && estimate < list->estimates[i - 1]; i--) {
        list->modes[i] = list->modes[i - 1];
        list->estimates[i] = list->estimates[i - 1];
    }
    list->modes[i] = mode;
    list->estimates[i] = estimate;
    list->count = FFMIN(list->count + 1, list->capacity);
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_SHORTLIST_H */
