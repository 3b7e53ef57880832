/*
 * Penta: deciding how to code one picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SEARCH_ANALYSIS_H
#define AVCODEC_PENTA_ENC_SEARCH_ANALYSIS_H

#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/common/plan.h"
#include "libavcodec/penta/enc/search/statistics.h"

/** The state that the CTUs of one picture share. It can be used for one picture after another. */
typedef struct PentaAnalysis PentaAnalysis;

/** One thread's scratch memory. */
typedef struct PentaSearch PentaSearch;

/** config and dsp must outlive the results. */
PentaAnalysis *ff_penta_analysis_alloc(const PentaConfig *config, const PentaDSP *dsp);
void ff_penta_analysis_free(PentaAnalysis **analysis);
PentaSearch *ff_penta_search_alloc(const PentaConfig *config, const PentaDSP *dsp);
void ff_penta_search_free(PentaSearch **search);

/**
 * Complete frame->header, all but its alf field, and start the frame.
 *
 * @param frame     its picture and refs are set, and the references finished
 * @param qp        of the picture, with the plan's qp_offset added
 * @param ref_stats of each reference
 */
void ff_penta_analysis_start(PentaAnalysis *analysis, PentaFrame *frame, const PentaPlan *plan, float qp,
                             const PentaPictureStats *const ref_stats[PENTA_MAX_REFS]);

/**
 * Decide one CTU, reconstruct it and add it to its row's code list. The CTU to the left and the one above and to the
 * right (above, in the last column) must be done. Any thread's search gives the same result.
 *
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_search_ctu(PentaSearch *search, PentaAnalysis *analysis, int col, int row);

/** The price of a bit in squared error at the coded depth, for the picture as a whole. */
double ff_penta_analysis_lambda(const PentaAnalysis *analysis);

/** The bits that a nanosecond of a decoder's time counts as. */
float ff_penta_analysis_time_price(const PentaAnalysis *analysis);

/** Once every CTU is done. */
void ff_penta_analysis_stats(const PentaAnalysis *analysis, PentaPictureStats *stats);

#endif /* AVCODEC_PENTA_ENC_SEARCH_ANALYSIS_H */
