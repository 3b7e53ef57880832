/*
 * Penta: cross-component prediction by least squares (CCCM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_CROSS_REGRESSION_H
#define AVCODEC_PENTA_TOOLS_CROSS_REGRESSION_H

#include "libavcodec/penta/tools/cross_component.h"

/**
 * Fit a model of enum PentaCrossFeature to the four lines of target samples along each available side of a block, and
 * predict two packed target planes with it. Unlike the fit to four samples, this reads the source under all four lines.
 *
 * @param down_filtered the block's own source, from ff_penta_cross_source()
 * @param targets       each plane at the block's top left, with its neighbours around it
 */
void ff_penta_cross_regress(const PentaCrossDSP *dsp, PentaSample *const dst[2], const PentaSample *down_filtered,
                            const PentaCrossBlock *block, const PentaSample *const targets[2], ptrdiff_t target_stride);

#endif /* AVCODEC_PENTA_TOOLS_CROSS_REGRESSION_H */
