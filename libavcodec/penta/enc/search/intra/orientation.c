/*
 * Penta: the directions of the edges in a block of the source, found as DIMD finds those around it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavcodec/penta/enc/search/intra/orientation.h"
#include "libavcodec/penta/enc/search/trial/tensor.h"

/** The gradient that a cell's structure tensor stands for votes as one sample's would. */
static PentaCellEdge measure_cell(const PentaGradients *gradients, int cell)
{
    const float excess = (float)(gradients->xx[cell] - gradients->yy[cell]), cross = 2 * (float)gradients->xy[cell];
    const float contrast = sqrtf(excess * excess + cross * cross);
    const int major = (int)((contrast + fabsf(excess)) / 4), minor = (int)(cross / 4);
    const int orientation =
        excess > 0 ? ff_penta_edge_orientation(major, minor) : ff_penta_edge_orientation(minor, major);

    return (PentaCellEdge){ orientation, 1 + (int)sqrtf(contrast) };
}

PentaDirections ff_penta_source_directions(PentaEdgeMap *edges, const PentaGradients *gradients, PentaRect rect)
{
    const int first = penta_first_cell(rect);
    int votes[PENTA_NB_ORIENTATIONS] = { 0 };

    for (int y = 0; y < penta_height(rect) / 4; y++) {
        for (int i = first + y * PENTA_CTU_CELLS, end = i + penta_width(rect) / 4; i < end; i++) {
            PentaCellEdge *edge = &edges->cells[i];

            if (!edge->votes)
                *edge = measure_cell(gradients, i);
            /* Only even orientations stand, or close ones would split the vote and fill the list. */
            votes[edge->orientation & ~1] += edge->votes;
            votes[(edge->orientation + 1) & (PENTA_NB_ORIENTATIONS - 2)] += edge->votes;
        }
    }
    return ff_penta_strongest_directions(votes);
}
