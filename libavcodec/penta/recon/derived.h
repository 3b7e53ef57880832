/*
 * Penta: intra directions derived from the decoded neighbours (DIMD)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_DERIVED_H
#define AVCODEC_PENTA_RECON_DERIVED_H

#include "libavcodec/penta/tools/intra_reference.h"

/*
 * Edges that run through the samples around a block usually run on through it. The gradients there vote for their
 * orientations, and the winners' predictions are blended with the planar one.
 */

#define PENTA_MAX_DIRECTIONS 3

/** The strongest first. Planar stands in for any that no gradient voted for. */
typedef struct PentaDirections {
    uint8_t modes[PENTA_MAX_DIRECTIONS];
    int votes[PENTA_MAX_DIRECTIONS];
} PentaDirections;

/** The orientation, counted from PENTA_INTRA_RISING, of an edge with this gradient. Each part fits 24 bits. */
int ff_penta_edge_orientation(int gx, int gy);

/** The orientations with the most votes, each below 1 << 24. */
PentaDirections ff_penta_strongest_directions(const int votes[PENTA_NB_ORIENTATIONS]);

/**
 * Count the votes of the three lines of samples along each available side.
 *
 * @param block the block's top left sample in its plane
 */
PentaDirections ff_penta_derive_directions(const PentaSample *block, ptrdiff_t stride, int log2w, int log2h,
                                           const PentaIntraAvailable *available);

/** Predict a packed block as a blend of the directions, each by its votes, and planar. */
void ff_penta_predict_derived(const PentaIntraDSP *dsp, PentaSample *dst, PentaIntraReference *reference,
                              const PentaDirections *directions);

#endif /* AVCODEC_PENTA_RECON_DERIVED_H */
