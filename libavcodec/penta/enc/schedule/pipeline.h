/*
 * Penta: scheduling the stages of many pictures: frame threads and wavefronts (WPP)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SCHEDULE_PIPELINE_H
#define AVCODEC_PENTA_ENC_SCHEDULE_PIPELINE_H

#include "libavcodec/penta/enc/common/tasks.h"
#include "libavcodec/penta/enc/schedule/job.h"

/** A queue of pictures in coding order. All its functions are for the owner of the tasks. */
typedef struct PentaPipeline PentaPipeline;

/** settings and tasks must outlive the result; nb_threads is that of the tasks. */
PentaPipeline *ff_penta_pipeline_alloc(const PentaEncJobSettings *settings, PentaTasks *tasks, int nb_threads);

/** Prepare a pipeline that is empty for ff_penta_pipeline_rewind(). It then keeps replaced references for longer. */
void ff_penta_pipeline_allow_rewind(PentaPipeline *pipeline);

/** The tasks must be freed first, as they may be at work on a picture. */
void ff_penta_pipeline_free(PentaPipeline **pipeline);

int ff_penta_pipeline_is_empty(const PentaPipeline *pipeline);
int ff_penta_pipeline_is_full(const PentaPipeline *pipeline);

/** Of a pipeline that is not empty. */
int64_t ff_penta_pipeline_oldest_dts(const PentaPipeline *pipeline);

/** Add a picture to a pipeline that is not full. A new reference to the plan is taken. */
int ff_penta_pipeline_submit(PentaPipeline *pipeline, PentaPlan *plan, float qp, int64_t dts);

/**
 * Look at the oldest picture of a pipeline that is not empty.
 *
 * @param wait help with the work until it is written
 * @return 0 if it is written, AVERROR(EAGAIN) if not, or the error that has stopped the pipeline for good
 */
int ff_penta_pipeline_peek(PentaPipeline *pipeline, const PentaEncJob **job, int wait);

/** Drop the picture that ff_penta_pipeline_peek() gave. */
void ff_penta_pipeline_pop(PentaPipeline *pipeline);

/** Drop every picture of a pipeline that is not empty, as if none of them had been submitted. */
void ff_penta_pipeline_rewind(PentaPipeline *pipeline);

#endif /* AVCODEC_PENTA_ENC_SCHEDULE_PIPELINE_H */
