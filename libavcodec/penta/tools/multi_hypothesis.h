/*
 * Penta: merge lists, and blocks that combine two of their candidates (MHP; in two regions, GPM)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_TOOLS_MULTI_HYPOTHESIS_H
#define AVCODEC_PENTA_TOOLS_MULTI_HYPOTHESIS_H

#include "libavcodec/penta/core/block.h"
#include "libavcodec/penta/dsp/inter.h"

/** Where a merge list comes from. */
typedef struct PentaMergeSources {
    /** The motion at a luma position, or NULL if that is not decoded. */
    const PentaMotion *(*spatial)(void *opaque, int x, int y);
    /** The motion that an earlier picture suggests for a block; not inter if there is none. */
    PentaMotion (*temporal)(void *opaque, PentaRect rect);
    void *opaque;

    const PentaMotion *history; ///< of recent blocks, the latest last
    int nb_history;
    int sides;                 ///< enum PentaSide
    const PentaHeader *header; ///< for its references
} PentaMergeSources;

/**
 * The first count candidates of a block: adjacent neighbours, the temporal one, the mean of the first two, neighbours
 * further off, history, scaled and then combined bi-predictive ones, and zero vectors. All differ, unless the zero
 * vectors run out. None is affine.
 */
void ff_penta_merge_list(PentaMotion *list, int count, const PentaMergeSources *sources, PentaRect rect);

/** The second candidate of a block that names none. */
static inline int penta_implied_second(int first)
{
    return first + 1;
}

#define PENTA_NB_BOUNDARY_ANGLES  12
#define PENTA_NB_BOUNDARY_OFFSETS 5
#define PENTA_NB_BOUNDARIES       (PENTA_NB_BOUNDARY_ANGLES * PENTA_NB_BOUNDARY_OFFSETS)
#define PENTA_NB_RAMP_WIDTHS      3

/**
 * How two predictions are combined. From PENTA_SHAPE_REGIONS on come two shapes for each boundary: the second candidate
 * takes the side that its normal points to, and then the other.
 */
enum PentaShape {
    PENTA_SHAPE_EQUAL,
    PENTA_SHAPE_FAVOUR_FIRST,
    PENTA_SHAPE_REGIONS,
    PENTA_NB_SHAPES = PENTA_SHAPE_REGIONS + 2 * PENTA_NB_BOUNDARIES
};

/** Multi-hypothesis blocks are at most this large. */
#define PENTA_MAX_MULTI_LOG2 6

/**
 * The second candidate's weight across one plane of a block with two regions. Boundaries are fixed in a unit square and
 * stretch with the block; the ramp's width is measured in luma samples.
 *
 * @param log2w, log2h of the block in luma, 3 to PENTA_MAX_MULTI_LOG2
 */
PentaRamp ff_penta_region_ramp(int shape, int ramp_width, int log2w, int log2h, int shift_x, int shift_y);

/** Combine the packed predictions of one plane, at their own precision. dst may be first. */
void ff_penta_combine_hypotheses(const PentaInterDSP *dsp, int16_t *dst, const int16_t *first, const int16_t *second,
                                 int shape, int ramp_width, int log2w, int log2h, int shift_x, int shift_y);

/** Whether the second candidate weighs more at a position of the plane that the ramp was made for. */
static inline int penta_second_dominates(const PentaRamp *ramp, int x, int y)
{
    return (ramp->start + x * ramp->dx + y * ramp->dy) >> ramp->shift > 16;
}

#endif /* AVCODEC_PENTA_TOOLS_MULTI_HYPOTHESIS_H */
