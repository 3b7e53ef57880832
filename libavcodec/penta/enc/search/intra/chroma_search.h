/*
 * Penta: the choice of an intra block's chroma mode, cross-component ones (CCLM, CCCM) included
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTRA_CHROMA_SEARCH_H
#define AVCODEC_PENTA_ENC_SEARCH_INTRA_CHROMA_SEARCH_H

#include "libavcodec/penta/enc/search/trial/rdo.h"

/** The result's luma, if it has any, is in the picture. Leaves its chroma reconstructed. */
void ff_penta_search_chroma(PentaRdo *rdo, const PentaCurrentBlock *cur, PentaChoice *result);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTRA_CHROMA_SEARCH_H */
