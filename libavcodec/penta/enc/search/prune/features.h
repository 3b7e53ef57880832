/*
 * Penta: what the search's predictors know of a node
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_PRUNE_FEATURES_H
#define AVCODEC_PENTA_ENC_SEARCH_PRUNE_FEATURES_H

#include "libavutil/intfloat.h"

#include "libavcodec/penta/enc/search/search.h"

#define PENTA_NB_FEATURES 36

/** Describe a block and the best way found so far to code it. Every feature is of the order of 1. */
void ff_penta_block_features(float features[PENTA_NB_FEATURES], const PentaSearch *search, const PentaSite *site,
                             const PentaChoice *best);

/** About log2(1 + value) / 8, for a value that is not negative. */
static inline float penta_compress(float value)
{
    return (float)(av_float2int(value + 1) - av_float2int(1)) / (8 << 23);
}

#endif /* AVCODEC_PENTA_ENC_SEARCH_PRUNE_FEATURES_H */
