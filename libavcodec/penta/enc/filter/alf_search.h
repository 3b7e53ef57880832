/*
 * Penta: choosing a picture's adaptive loop filters (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_FILTER_ALF_SEARCH_H
#define AVCODEC_PENTA_ENC_FILTER_ALF_SEARCH_H

#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/enc/common/plan.h"
#include "libavcodec/penta/recon/alf.h"

/** The statistics of one picture in flight. It can be used for one picture after another. */
typedef struct PentaAlfSearch PentaAlfSearch;

/** effort is 0 to 2. */
PentaAlfSearch *ff_penta_alf_search_alloc(const PentaSequence *seq, int effort);
void ff_penta_alf_search_free(PentaAlfSearch **search);

/** Compare a CTU row with plan->source, once it and the next are deblocked. Rows may go at the same time. */
void ff_penta_alf_measure_row(const PentaDSP *dsp, PentaAlfSearch *search, PentaAlfScratch *scratch,
                              const PentaFrame *frame, const PentaPlan *plan, int row);

/**
 * Once every row is measured, set frame->alf and frame->header.alf.
 *
 * @param lambda the price of a bit in squared error at the coded depth
 */
void ff_penta_alf_decide(PentaAlfSearch *search, PentaFrame *frame, double lambda, float time_price);

#endif /* AVCODEC_PENTA_ENC_FILTER_ALF_SEARCH_H */
