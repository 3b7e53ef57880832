/*
 * Penta: the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_ALF_H
#define AVCODEC_PENTA_RECON_ALF_H

#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/dsp/alf.h"

/** The filters and saved lines of one picture in flight. It can be used for one picture after another. */
typedef struct PentaAlf PentaAlf;

/** One thread's scratch memory; release it with av_free(). */
typedef struct PentaAlfScratch PentaAlfScratch;

PentaAlf *ff_penta_alf_alloc(const PentaSequence *seq);
void ff_penta_alf_free(PentaAlf **alf);
PentaAlfScratch *ff_penta_alf_scratch_alloc(const PentaSequence *seq);

/**
 * Build the picture's filters and fill frame->picture->alf; waits for the first row of the nearest references.
 * Every picture needs this, with header.alf or without, once frame->alf is known and before it reports any progress.
 */
void ff_penta_alf_start(PentaAlf *alf, PentaFrame *frame);

/** Keep the lines around the bottom of a CTU row, once it and the next are deblocked and before either is filtered. */
void ff_penta_alf_save_row(PentaAlf *alf, const PentaFrame *frame, int row);

/**
 * Filter one CTU row in place, once it and the row above are saved. Rows may go in any order and at the same time.
 * The side borders of the row may be overwritten, and no other row is touched.
 */
void ff_penta_alf_filter_row(const PentaAlfDSP *dsp, PentaAlf *alf, PentaAlfScratch *scratch, PentaFrame *frame,
                             int row);

#endif /* AVCODEC_PENTA_RECON_ALF_H */
