/*
 * Penta: presentation and decoding times
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_TIMESTAMPS_H
#define AVCODEC_PENTA_ENC_TIMESTAMPS_H

#include "libavutil/fifo.h"
#include "libavutil/frame.h"

typedef struct PentaTimestamps {
    AVFifo *queue;    ///< presentation times that have not yet served as decoding times
    int64_t interval; ///< of the stated frame rate, or 0 without one
    int64_t last_pts; ///< AV_NOPTS_VALUE before the first frame
    int64_t last_duration;
    int nb_early;       ///< packets still to be decoded before the first frame is shown
    int64_t early_step; ///< between those packets; 0 until the first
    int warned;
} PentaTimestamps;

/** After a failure the state still needs ff_penta_timestamps_uninit(). */
int ff_penta_timestamps_init(PentaTimestamps *times, int reorder_depth, AVRational time_base, AVRational frame_rate);

void ff_penta_timestamps_uninit(PentaTimestamps *times);

/** Note the next input frame. A pts that is missing, or no later than the last, is replaced. */
int ff_penta_timestamps_add(PentaTimestamps *times, AVFrame *frame, void *log_context);

/** The dts of the next picture in coding order, which must have been added. It rises and never passes the pts. */
int64_t ff_penta_timestamps_next_dts(PentaTimestamps *times);

#endif /* AVCODEC_PENTA_ENC_TIMESTAMPS_H */
