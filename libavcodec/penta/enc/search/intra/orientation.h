/*
 * Penta: the directions of the edges in a block of the source, found as DIMD finds those around it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_INTRA_ORIENTATION_H
#define AVCODEC_PENTA_ENC_SEARCH_INTRA_ORIENTATION_H

#include "libavcodec/penta/dsp/enc/gradient.h"
#include "libavcodec/penta/recon/derived.h"

/** The main edge in a 4x4 cell of the source. */
typedef struct PentaCellEdge {
    uint16_t orientation;
    uint16_t votes; ///< 0 until the cell is measured
} PentaCellEdge;

/** The cells of one CTU, measured as they are first needed. It is zeroed for each CTU. */
typedef struct PentaEdgeMap {
    PentaCellEdge cells[PENTA_CTU_CELLS * PENTA_CTU_CELLS];
} PentaEdgeMap;

/** The strongest directions in the source under a rectangle of the CTU. */
PentaDirections ff_penta_source_directions(PentaEdgeMap *edges, const PentaGradients *gradients, PentaRect rect);

#endif /* AVCODEC_PENTA_ENC_SEARCH_INTRA_ORIENTATION_H */
