/*
 * Penta: rate control: the quantiser of each picture, when sizes matter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_RATE_CONTROL_H
#define AVCODEC_PENTA_ENC_RATE_RATE_CONTROL_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/rate/rate_model.h"

/**
 * A queue between the lookahead and the pipeline. Plans go in until it is full or is hurried; only then may a size be
 * reported. So every QP follows from the same plans and sizes, however fast pictures are coded.
 */
typedef struct PentaRateControl PentaRateControl;

/** Without these, and until a plan has a max_rate, a picture's QP is the quality plus its plan's offset, and no queue
 * is needed. */
static inline int penta_needs_rate_control(const PentaConfig *config)
{
    return config->bit_rate || config->max_rate || config->writes_stats;
}

/** avctx and config must outlive the result, which needs freeing even after a failure. Errors come with a message. */
int ff_penta_rate_control_alloc(PentaRateControl **control, AVCodecContext *avctx, const PentaConfig *config);

void ff_penta_rate_control_free(PentaRateControl **control);

/** How far above their target's quality the next plans are likely to be coded. */
float ff_penta_rate_control_shift(const PentaRateControl *control);

int ff_penta_rate_control_wants_plan(const PentaRateControl *control);

/** Queue a plan, taking a new reference, or with NULL say that there are no more. Errors come with a message. */
int ff_penta_rate_control_add(PentaRateControl *control, PentaPlan *plan, int64_t dts);

/** INT64_MAX if the queue is empty. */
int64_t ff_penta_rate_control_oldest_dts(const PentaRateControl *control);

/** Decide the oldest picture without the plans that are still wanted. Each size that is reported ends the hurry. */
void ff_penta_rate_control_hurry(PentaRateControl *control);

/** The next picture to code, valid until the next call, or NULL if it has to wait for plans or sizes. */
const PentaRatePicture *ff_penta_rate_control_next(PentaRateControl *control);

/**
 * Judge the packet of the oldest picture, when no plan is wanted or in a hurry. One that is accepted sets
 * avctx->stats_out.
 *
 * @return 1 if it is accepted; 0 if all pictures that were handed out must be dropped, and then
 *         ff_penta_rate_control_restart() called
 */
int ff_penta_rate_control_report(PentaRateControl *control, int bytes);

/** Hand out the dropped pictures again, with new QPs. Nothing may be using their plans. */
void ff_penta_rate_control_restart(PentaRateControl *control);

/** After the last packet: complete the stats file, and check that of the first pass. Errors come with a message. */
int ff_penta_rate_control_finish(PentaRateControl *control);

#endif /* AVCODEC_PENTA_ENC_RATE_RATE_CONTROL_H */
