/*
 * Penta: explicit vectors (AMVP): alone, in pairs, weighted (BCW), mirrored (SMVD) and illuminated (LIC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_EXPLICIT_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_EXPLICIT_SEARCH_H

#include "libavcodec/penta/enc/search/inter/state.h"

/** Needs inter->motions and inter->tensor. Fills inter->vectors and inter->best_refs. */
void ff_penta_offer_vectors(PentaInterSearch *inter);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_EXPLICIT_SEARCH_H */
