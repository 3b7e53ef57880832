/*
 * Penta: motion estimation: the search for one vector
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_VECTOR_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_VECTOR_SEARCH_H

#include "libavcodec/penta/enc/search/inter/target.h"

typedef struct PentaVectorSearch {
    PentaInterSearch *inter;
    PentaTarget target;
    int list, ref;
    PentaMv predictors[PENTA_NB_PREDICTORS];
} PentaVectorSearch;

/** A search against the block itself. */
PentaVectorSearch ff_penta_vector_search(PentaInterSearch *inter, int list, int ref);

/** The best whole-sample position, or a predictor or neighbour's vector that rounds to it. */
PentaMv ff_penta_search_whole_samples(const PentaVectorSearch *vs);

/** The cheapest syntax for the vector nearest to mv that can be coded. Sets all but estimate and pred. */
PentaVector ff_penta_nearest_vector(const PentaVectorSearch *vs, PentaMv mv);

/** Improve on a vector within about a sample. The result's prediction is held in the arena. */
PentaVector ff_penta_refine_vector(const PentaVectorSearch *vs, PentaMv start);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_VECTOR_SEARCH_H */
