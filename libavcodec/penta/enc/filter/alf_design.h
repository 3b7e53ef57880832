/*
 * Penta: designing adaptive loop filters (ALF) from statistics, as Wiener filters
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_FILTER_ALF_DESIGN_H
#define AVCODEC_PENTA_ENC_FILTER_ALF_DESIGN_H

#include "libavcodec/penta/bitstream/contexts.h"
#include "libavcodec/penta/dsp/alf.h"

/** Weighted sums over some samples, in the order of PentaAlfDSP.correlate. */
typedef struct PentaAlfStats {
    float sums[PENTA_ALF_SUMS];
} PentaAlfStats;

/** A filter, in the form whose products with statistics add up to the squared error that it removes. */
typedef struct PentaAlfForm {
    float factors[PENTA_ALF_SUMS];
} PentaAlfForm;

/** Squared error removed. A filter scaled by s removes s * linear - s * s * quadratic. */
typedef struct PentaAlfGain {
    float linear, quadratic;
} PentaAlfGain;

/** What to design a set for. */
typedef struct PentaAlfProblem {
    PentaAlfStats classes[PENTA_ALF_CLASSES];
    int plane;
    float lambda;
    const PentaCosts *costs;
    float level_bits[PENTA_ALF_STEPS][PENTA_ALF_TAPS][PENTA_ALF_LEVEL_BITS + 1]; ///< by the length of the level
} PentaAlfProblem;

/** Set all but the statistics. costs must outlive the problem. */
void ff_penta_alf_problem_init(PentaAlfProblem *problem, int plane, float lambda, const PentaCosts *costs);

void ff_penta_alf_form_init(PentaAlfForm *form, const int16_t coefs_q15[PENTA_ALF_TAPS]);

PentaAlfGain ff_penta_alf_gain(const PentaAlfStats *stats, const PentaAlfForm *form);

static inline void penta_alf_stats_add(PentaAlfStats *restrict total, const PentaAlfStats *restrict stats)
{
    for (int i = 0; i < PENTA_ALF_SUMS; i++)
        total->sums[i] += stats->sums[i];
}

/** Leave in the statistics only the error that a base does not remove. */
void ff_penta_alf_subtract_base(PentaAlfProblem *problem, const PentaAlfSet *base);

/** Decide which classes share a filter. Returns 0, and leaves the recipe alone, if no filter is likely to pay. */
int ff_penta_alf_group_classes(PentaAlfRecipe *recipe, const PentaAlfProblem *problem);

/** Given which classes share a filter, find the step and the levels; classes may move between the filters. */
void ff_penta_alf_fit(PentaAlfRecipe *recipe, const PentaAlfProblem *problem);

float ff_penta_alf_recipe_bits(PentaAlfRecipe *recipe, const PentaAlfProblem *problem);

#endif /* AVCODEC_PENTA_ENC_FILTER_ALF_DESIGN_H */
