/*
 * Penta: the adaptive loop filter (ALF, and for chroma CC-ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_RECON_ALF_H
#define AVCODEC_PENTA_RECON_ALF_H

#include "libavutil/mem_internal.h"

#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/dsp/alf.h"

/** The filters and saved lines of one picture in flight. It can be used for one picture after another. */
typedef struct PentaAlf PentaAlf;

typedef struct PentaAlfWindows {
    DECLARE_ALIGNED(32, int16_t, planes)[PENTA_MAX_PLANES][PENTA_ALF_WINDOW_SIZE];
} PentaAlfWindows;

#define PENTA_ALF_UNITS_PER_CTU (PENTA_CTU_SIZE / PENTA_ALF_UNIT)

/** One thread's scratch memory; release it with av_free(). */
typedef struct PentaAlfScratch {
    PentaAlfWindows windows[2][PENTA_ALF_UNITS_PER_CTU]; ///< two columns of the units in a CTU row
    DECLARE_ALIGNED(32, PentaAlfTerms, terms)[PENTA_ALF_BLOCKS * PENTA_ALF_BLOCKS]; ///< for the encoder
} PentaAlfScratch;

/** The part of one plane of a unit that is inside the coded area, in that plane's samples. */
typedef struct PentaAlfArea {
    int x, y, width, height;
} PentaAlfArea;

PentaAlf *ff_penta_alf_alloc(const PentaSequence *seq);
void ff_penta_alf_free(PentaAlf **alf);
PentaAlfScratch *ff_penta_alf_scratch_alloc(void);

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

/* What the encoder's search shares with the filter. */

/** The sets that a recipe's base counts in; waits for the first row of the nearest references. */
void ff_penta_alf_inherit(PentaAlfList *list, const PentaFrame *frame, int plane);

PentaAlfArea ff_penta_alf_area(const PentaFormat *format, int plane, int unit_x, int unit_y);

/** Fill one plane's window. Lines beyond the CTU row come from those that alf saved; without it, from the picture. */
void ff_penta_alf_load(const PentaAlfDSP *dsp, PentaAlfWindows *windows, const PentaAlf *alf, const PentaFrame *frame,
                       int plane, PentaAlfArea area);

PentaAlfInput ff_penta_alf_input(const PentaAlfWindows *windows, const PentaFrame *frame, int plane);

#endif /* AVCODEC_PENTA_RECON_ALF_H */
