/*
 * Penta: moving pictures through the lookahead, the rate control and the pipeline
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_FLOW_H
#define AVCODEC_PENTA_ENC_FLOW_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/common/input.h"
#include "libavcodec/penta/enc/common/tasks.h"
#include "libavcodec/penta/enc/schedule/job.h"
#include "libavcodec/penta/enc/timestamps.h"

/**
 * Inputs wait in a queue until the lookahead asks for them, so one can be added at any time, and no decision depends on
 * when it was. The queue is empty whenever no picture is to be had: a caller that takes one picture for each input, if
 * there is one, never leaves more inside than the stages can hold.
 */
typedef struct PentaFlow PentaFlow;

/** A picture that is ready for its packet. */
typedef struct PentaCoded {
    const PentaEncJob *picture;
    const PentaEncJob *alpha; ///< NULL in a sequence without
} PentaCoded;

/** All arguments must outlive the result, which needs freeing even after a failure. */
int ff_penta_flow_alloc(PentaFlow **flow, AVCodecContext *avctx, const PentaConfig *config, const PentaDSP *dsp,
                        PentaTasks *tasks, PentaTimestamps *timestamps);

/** The tasks must be freed first, as they may be at work on a picture. */
void ff_penta_flow_free(PentaFlow **flow);

/** Queue an input that the timestamps have noted, taking new references, or with NULL say that there are no more. */
int ff_penta_flow_add(PentaFlow *flow, const PentaInput *input);

/** Look at the next picture in coding order. Returns 0, AVERROR(EAGAIN), AVERROR_EOF, or an error that is final. */
int ff_penta_flow_peek(PentaFlow *flow, PentaCoded *coded);

/** Whether that picture's packet may have this size. If not, the picture is gone, and will come again. */
int ff_penta_flow_accepts(PentaFlow *flow, int bytes);

/** Drop the picture that was accepted. */
void ff_penta_flow_pop(PentaFlow *flow);

#endif /* AVCODEC_PENTA_ENC_FLOW_H */
