/*
 * Penta: the search for explicit affine motion
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTER_AFFINE_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTER_AFFINE_SEARCH_H

#include "libavcodec/penta/enc/search/inter/state.h"

/** Starts from inter->vectors, and needs inter->models. */
void ff_penta_offer_affine(PentaInterSearch *inter);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTER_AFFINE_SEARCH_H */
