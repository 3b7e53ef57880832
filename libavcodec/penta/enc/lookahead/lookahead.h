/*
 * Penta: analysis of the pictures to come
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_LOOKAHEAD_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_LOOKAHEAD_H

#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/enc/common/input.h"
#include "libavcodec/penta/enc/common/plan.h"
#include "libavcodec/penta/enc/common/tasks.h"

typedef struct PentaLookahead PentaLookahead;

/**
 * All pointers must outlive the result.
 *
 * @param alpha         the settings of the alpha pictures, or NULL
 * @param keep_original fill PentaPlan.original
 */
PentaLookahead *ff_penta_lookahead_alloc(const PentaConfig *config, const PentaConfig *alpha, const PentaDSP *dsp,
                                         PentaTasks *tasks, int keep_original);

void ff_penta_lookahead_free(PentaLookahead **lookahead);

/**
 * Add the next picture, or with NULL say that there are no more. Call it only after ff_penta_lookahead_pop() has
 * returned AVERROR(EAGAIN). New references to the pictures are taken, and the properties are copied.
 */
int ff_penta_lookahead_push(PentaLookahead *lookahead, const PentaInput *input);

/**
 * Take the next plan in coding order.
 *
 * @param shift of the rate factor from the target's quality; it tells how much of a picture the next ones inherit
 * @return 0, AVERROR(EAGAIN) if more input is needed, AVERROR_EOF after the last, or AVERROR(ENOMEM)
 */
int ff_penta_lookahead_pop(PentaLookahead *lookahead, PentaPlan **plan, float shift);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_LOOKAHEAD_H */
