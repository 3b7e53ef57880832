/*
 * Penta: how much of a picture each tool coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_STATISTICS_H
#define AVCODEC_PENTA_ENC_SEARCH_STATISTICS_H

#include "libavcodec/penta/core/frame.h"

/** What a finished picture tells the pictures that refer to it. */
typedef struct PentaPictureStats {
    int64_t area; ///< visible luma samples; the other areas are parts of it
    int64_t intra_area, skip_area;
    int64_t tiered_area;   ///< explicit vectors coded under a tiered precision mode
    int64_t multi_area;    ///< multi-hypothesis skip and merge
    int64_t right_area;    ///< blocks coded after their right-hand neighbour
    int64_t filtered_area; ///< predicted from a fractional position, through the interpolation filters
    int64_t cross_area;    ///< chroma predicted across components
    double mean_qp;        ///< weighted by area

    int64_t explicit_area;
    int64_t mvd_sum_q3;   ///< |mvd x| + |mvd y| times area, over the blocks with explicit vectors
    int mvd_histogram[4]; ///< vectors whose difference is within 1/4, 1/2 and 1 sample, and beyond
} PentaPictureStats;

/** Count the blocks of a finished CTU. mean_qp gathers QP times area, and is left for the caller to divide. */
void ff_penta_stats_count_ctu(PentaPictureStats *stats, const PentaFrame *frame, const PentaCodeList *ctu, int col,
                              int row);

void ff_penta_stats_add(PentaPictureStats *sum, const PentaPictureStats *stats);

#endif /* AVCODEC_PENTA_ENC_SEARCH_STATISTICS_H */
