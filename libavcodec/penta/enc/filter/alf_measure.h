/*
 * Penta: statistics for the adaptive loop filter (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_FILTER_ALF_MEASURE_H
#define AVCODEC_PENTA_ENC_FILTER_ALF_MEASURE_H

#include "libavcodec/penta/enc/common/plan.h"
#include "libavcodec/penta/enc/filter/alf_design.h"
#include "libavcodec/penta/recon/alf.h"

typedef struct PentaAlfUnitStats {
    int sparsity;
    uint32_t present[PENTA_MAX_PLANES]; ///< a bit for each class that has samples; the others' statistics are stale
    PentaAlfStats stats[PENTA_ALF_CLASSES + PENTA_MAX_PLANES - 1];
} PentaAlfUnitStats;

/** Where the classes of a plane start in PentaAlfUnitStats.stats. */
static inline int penta_alf_first_stats(int plane)
{
    return plane ? PENTA_ALF_CLASSES + plane - 1 : 0;
}

/** Measure one in 1 << sparsity of a unit's strips of 16x4 samples, and scale the sums up to match. */
void ff_penta_alf_measure_unit(const PentaAlfDSP *dsp, PentaAlfUnitStats *unit, PentaAlfScratch *scratch,
                               const PentaFrame *frame, const PentaPlan *plan, int unit_x, int unit_y, int sparsity);

#endif /* AVCODEC_PENTA_ENC_FILTER_ALF_MEASURE_H */
