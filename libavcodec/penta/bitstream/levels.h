/*
 * Penta: the syntax of a transform block's levels
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_LEVELS_H
#define AVCODEC_PENTA_BITSTREAM_LEVELS_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/core/block.h"
#include "libavcodec/penta/core/scan.h"

enum PentaPlaneClass {
    PENTA_CLASS_LUMA,
    PENTA_CLASS_CHROMA,
    PENTA_CLASS_UNTRANSFORMED
};

/** What selects the contexts of a transform block. */
typedef struct PentaLevelClass {
    const PentaScan *scan;
    int plane_class; ///< enum PentaPlaneClass
} PentaLevelClass;

/** Levels up to this are coded with contexts alone; the rest of a larger one follows with even chances. */
#define PENTA_LAST_CONTEXT_LEVEL 4

PentaLevelClass ff_penta_level_class(const PentaSequence *seq, const PentaBlock *block, int plane);

/** The diagonal of the last level. */
int ff_penta_code_last_diagonal(PentaCoder *coder, const PentaLevelClass *class, int diagonal);

/** The last level's place along its diagonal. */
int ff_penta_code_last_place(PentaCoder *coder, const PentaLevelClass *class, int length, int place);

/** The count of levels, at least 1, by way of the two above. */
int ff_penta_code_level_count(PentaCoder *coder, const PentaLevelClass *class, int count);

/** count levels in scan order, as signed multiples of the step. The last is not zero. */
void ff_penta_code_levels(PentaCoder *coder, const PentaLevelClass *class, int16_t *levels, int count);

/** The zone, below PENTA_NB_ZONES, that a diagonal lies in. */
int ff_penta_level_zone(const PentaLevelClass *class, int diagonal);

/** What a magnitude costs, with its sign, after neighbours whose magnitudes add up to neighbour_sum. */
unsigned ff_penta_level_bits_q8(const PentaCosts *costs, int zone, int quantiser, int neighbour_sum, int magnitude,
                                int is_last);

#endif /* AVCODEC_PENTA_BITSTREAM_LEVELS_H */
