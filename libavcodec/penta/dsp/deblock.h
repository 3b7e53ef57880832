/*
 * Penta: kernels of the deblocking filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DSP_DEBLOCK_H
#define AVCODEC_PENTA_DSP_DEBLOCK_H

#include "libavcodec/penta/core/types.h"

/** How to filter four lines where they cross a block edge. All zero leaves them alone. */
typedef struct PentaEdge {
    uint16_t max_step;  ///< the largest step across the edge that is taken for an artefact; at most 4095
    uint16_t roughness; ///< curvature, summed over two lines, below which a side counts as smooth; at most 8191
    uint16_t reach[2];  ///< most samples that may change before the edge and after it: 1, 3 or 7
} PentaEdge;

typedef struct PentaDeblockDSP {
    /**
     * Filter 16 lines, four for each edge. dst is the first sample after the edge on the first line.
     * Index 0 filters a vertical edge and 1 a horizontal one. Eight samples each side may be read, and rewritten with
     * the values that they had.
     */
    void (*filter[2])(PentaSample *dst, ptrdiff_t stride, const PentaEdge edges[4], int depth);
} PentaDeblockDSP;

void ff_penta_deblock_dsp_init(PentaDeblockDSP *dsp);
void ff_penta_deblock_dsp_init_avx2(PentaDeblockDSP *dsp);

/** The share of the step, in 1/32768, that each sample takes when 1, 2, 3 or 7 on its side change. */
extern const int16_t ff_penta_deblock_shares[4][8];

#endif /* AVCODEC_PENTA_DSP_DEBLOCK_H */
