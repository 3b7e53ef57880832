/*
 * Penta: the steps of decoding one picture, and which of them can run
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_WAVEFRONT_H
#define AVCODEC_PENTA_DEC_WAVEFRONT_H

#include <stdatomic.h>

#include "libavcodec/penta/dec/job.h"
#include "libavcodec/penta/recon/alf.h"
#include "libavcodec/penta/recon/reconstruct.h"

/*
 * Parsing is one step. Behind it, CTU rows are reconstructed side by side, each two CTUs behind the one above; then
 * they are deblocked in order; then filtered and handed on in any order. Whoever runs which step, the samples are the
 * same.
 *
 * No row is offered to other pictures until the whole payload has parsed, as a picture that fails is concealed whole.
 */

enum PentaStepKind {
    PENTA_STEP_NONE,
    PENTA_STEP_PARSE,
    PENTA_STEP_RECONSTRUCT, ///< as much of a row as the one above allows
    PENTA_STEP_DEBLOCK,
    PENTA_STEP_FINISH,
};

typedef struct PentaStep {
    enum PentaStepKind kind;
    int row;
} PentaStep;

/** One thread's memory, which serves any picture. */
typedef struct PentaStepScratch {
    PentaDSP dsp;
    PentaRecon *recon;
    PentaAlfScratch *alf;
} PentaStepScratch;

typedef struct PentaWavefrontRow {
    PentaRowPosition position;
    atomic_int done;   ///< CTUs reconstructed
    atomic_int wanted; ///< of the row above, for this one to be taken up; INT_MAX while it runs and once it is over
    int is_finished;
} PentaWavefrontRow;

/** It starts zeroed, and serves one picture after another. */
typedef struct PentaWavefront {
    PentaFrame frame;
    PentaAlf *alf;
    PentaWavefrontRow *rows;

    const PentaDecodeJob *job;
    int nb_rows;                  ///< 0 for a picture that is only parsed
    void (*notify)(void *opaque); ///< called from a running step once it has made another one ready
    void *opaque;

    enum {
        PENTA_PARSE_WAITING,
        PENTA_PARSE_RUNNING,
        PENTA_PARSE_SOUND,
        PENTA_PARSE_FAILED
    } parse;
    int parse_error; ///< 0 too if the picture fails only for an earlier one's contexts
    atomic_int nb_parsed;
    int nb_reconstructed, nb_deblocked, nb_finishing, nb_finished; ///< rows from the top, with none left out
    int is_deblocking;
    int nb_running;
} PentaWavefront;

/** Both return 0 or AVERROR(ENOMEM), and need their uninit function either way. seq must outlive the wavefront. */
int ff_penta_step_scratch_init(PentaStepScratch *scratch);
int ff_penta_wavefront_init(PentaWavefront *wave, const PentaSequence *seq);

void ff_penta_step_scratch_uninit(PentaStepScratch *scratch);
void ff_penta_wavefront_uninit(PentaWavefront *wave);

void ff_penta_wavefront_start(PentaWavefront *wave, const PentaDecodeJob *job);

/** Run a step that was taken. It waits for nothing of this picture, but may wait for earlier pictures. */
void ff_penta_wavefront_run(PentaWavefront *wave, PentaStepScratch *scratch, PentaStep step);

/** Once a picture that failed to parse is over, stand in for it with its nearest reference, or with grey. */
void ff_penta_wavefront_conceal(PentaWavefront *wave, const PentaStepScratch *scratch);

/* Only one thread at a time may be in any of the rest. */

/**
 * The most pressing step that is ready.
 *
 * @param has_contexts parsing would not have to wait
 * @param ref_rows     luma rows that every reference has; a row that is sure to wait for more is not ready
 */
PentaStep ff_penta_wavefront_next(const PentaWavefront *wave, int has_contexts, int ref_rows);

void ff_penta_wavefront_take(PentaWavefront *wave, PentaStep step);
void ff_penta_wavefront_complete(PentaWavefront *wave, PentaStep step);

/** Whether no step is running, and none will be ready again. */
int ff_penta_wavefront_is_over(const PentaWavefront *wave);

#endif /* AVCODEC_PENTA_DEC_WAVEFRONT_H */
