/*
 * Penta: the structure tensor of an area of the source
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_TRIAL_TENSOR_H
#define AVCODEC_PENTA_ENC_SEARCH_TRIAL_TENSOR_H

#include "libavcodec/penta/dsp/enc/gradient.h"

/** Sums of the products of the source's gradients over a rectangle of the CTU. */
typedef struct PentaTensor {
    float xx, xy, yy;
} PentaTensor;

/** The index of the 4x4 cell at a rectangle's top left, among those of its CTU. */
static inline int penta_first_cell(PentaRect rect)
{
    return rect.y % PENTA_CTU_SIZE / 4 * PENTA_CTU_CELLS + rect.x % PENTA_CTU_SIZE / 4;
}

PentaTensor ff_penta_tensor(const PentaGradients *gradients, PentaRect rect);

#endif /* AVCODEC_PENTA_ENC_SEARCH_TRIAL_TENSOR_H */
