/*
 * Penta: how much of a picture each tool coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_STATISTICS_H
#define AVCODEC_PENTA_ENC_SEARCH_STATISTICS_H

#include "libavcodec/penta/enc/search/analysis.h"

/** Count the blocks of a finished CTU. mean_qp gathers QP times area, and is left for the caller to divide. */
void ff_penta_stats_count_ctu(PentaPictureStats *stats, const PentaFrame *frame, const PentaCodeList *ctu, int col,
                              int row);

void ff_penta_stats_add(PentaPictureStats *sum, const PentaPictureStats *stats);

#endif /* AVCODEC_PENTA_ENC_SEARCH_STATISTICS_H */
