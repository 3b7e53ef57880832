/*
 * Penta: parameters of the adaptive loop filter (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_ALF_PARAMS_H
#define AVCODEC_PENTA_CORE_ALF_PARAMS_H

#include "libavcodec/penta/core/types.h"

/** Each square of this many luma samples chooses a set of filters for each plane. */
#define PENTA_ALF_UNIT_LOG2 6
#define PENTA_ALF_UNIT      (1 << PENTA_ALF_UNIT_LOG2)

#define PENTA_ALF_TAPS 16

/** The class of a 4x4 of luma is its direction times PENTA_ALF_ACTIVITIES, plus its activity. Chroma has one class. */
#define PENTA_ALF_ACTIVITIES 4
#define PENTA_ALF_DIRECTIONS 5
#define PENTA_ALF_CLASSES    (PENTA_ALF_DIRECTIONS * PENTA_ALF_ACTIVITIES)

/** For each plane: the most sets that a picture uses, and the most that it inherits or hands on. */
#define PENTA_ALF_MAX_SETS      4
#define PENTA_ALF_MAX_INHERITED 8

#define PENTA_ALF_FADES            4
#define PENTA_ALF_STEPS            4
#define PENTA_ALF_FINEST_STEP_LOG2 7
#define PENTA_ALF_LEVEL_BITS       8

/** A filter for each class. */
typedef struct PentaAlfSet {
    int16_t coefs_q15[PENTA_ALF_CLASSES][PENTA_ALF_TAPS];
} PentaAlfSet;

/** Distinct sets for one plane, the likeliest to be of use first. */
typedef struct PentaAlfList {
    int nb_sets;
    PentaAlfSet sets[PENTA_ALF_MAX_INHERITED];
} PentaAlfList;

typedef struct PentaAlfSets {
    PentaAlfList planes[PENTA_MAX_PLANES];
} PentaAlfSets;

/** How a set is coded: an inherited set, new filters, or the sum of both. */
typedef struct PentaAlfRecipe {
    uint8_t base; ///< 0, or 1 + the index of an inherited set; one that does not exist is all zeros
    uint8_t fade; ///< the base loses this many parts in PENTA_ALF_FADES
    uint8_t step; ///< a level is 1 << (PENTA_ALF_FINEST_STEP_LOG2 + step) in Q15
    uint8_t nb_filters;
    uint8_t filter_of[PENTA_ALF_CLASSES];              ///< filters are numbered in the order of their first classes
    int16_t levels[PENTA_ALF_CLASSES][PENTA_ALF_TAPS]; ///< by filter; at most PENTA_ALF_LEVEL_BITS and a sign
} PentaAlfRecipe;

/** What a picture codes for one plane. */
typedef struct PentaAlfPlane {
    int nb_sets;
    PentaAlfRecipe recipes[PENTA_ALF_MAX_SETS];
    int uniform;      ///< there is one set, and every unit chooses it
    uint8_t *choices; ///< of each unit, in raster order: 0 for none, or 1 + the index of a set; see penta_alf_choice()
} PentaAlfPlane;

typedef struct PentaAlfParams {
    PentaAlfPlane planes[PENTA_MAX_PLANES];
} PentaAlfParams;

static inline int penta_alf_choice(const PentaAlfPlane *params, int unit)
{
    return params->nb_sets && !params->uniform ? params->choices[unit] : params->nb_sets;
}

static inline int penta_alf_unit_count(int samples)
{
    return (samples + PENTA_ALF_UNIT - 1) >> PENTA_ALF_UNIT_LOG2;
}

static inline int penta_alf_class_count(int plane)
{
    return plane ? 1 : PENTA_ALF_CLASSES;
}

/** Allocate the choices of zeroed parameters, for a picture of this many luma samples. Returns 0 or AVERROR(ENOMEM). */
int ff_penta_alf_params_init(PentaAlfParams *params, int width, int height);

void ff_penta_alf_params_uninit(PentaAlfParams *params);

/** Follow a recipe. Classes that the plane does not have are zeroed. */
void ff_penta_alf_build_set(PentaAlfSet *set, const PentaAlfRecipe *recipe, const PentaAlfList *inherited, int plane);

/** Append a set, unless the list is full or has it already. */
void ff_penta_alf_add_set(PentaAlfList *list, const PentaAlfSet *set, int plane);

#endif /* AVCODEC_PENTA_CORE_ALF_PARAMS_H */
