/*
 * Penta: presentation and decoding times
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_TIMESTAMPS_H
#define AVCODEC_PENTA_ENC_TIMESTAMPS_H

#include "libavutil/fifo.h"
#include "libavutil/frame.h"

#include "libavcodec/penta/enc/common/config.h"

typedef struct PentaTimestamps {
    AVFifo *queue;    ///< presentation times that have not yet served as decoding times
    int64_t interval; ///< of the stated frame rate, or 0 without one
    int64_t last_pts; ///< AV_NOPTS_VALUE before the first frame
    int64_t last_duration;
    int64_t most_lead; ///< of the nth dts over the nth pts
    int reorder_depth;
    int nb_early;       ///< packets still to be decoded before the first frame is shown
    int64_t early_step; ///< between those packets; 0 until the first
    int warned;
} PentaTimestamps;

/** Set config->delay from a bound in seconds, or 0 for none, and lower the pyramid to what the frame rate leaves. */
void ff_penta_bound_delay(PentaConfig *config, double seconds, AVRational time_base);

/** After a failure the state still needs ff_penta_timestamps_uninit(). */
int ff_penta_timestamps_init(PentaTimestamps *times, const PentaConfig *config, AVRational time_base);

void ff_penta_timestamps_uninit(PentaTimestamps *times);

/** Note the next input frame. A pts that is missing, or no later than the last, is replaced. A frame that is refused
 * leaves no trace. */
int ff_penta_timestamps_add(PentaTimestamps *times, AVFrame *frame, void *log_context);

/** When the frame after the last one is expected. */
int64_t ff_penta_timestamps_end(const PentaTimestamps *times);

/** The dts of the next picture in coding order, which must have been added. It rises and never passes the pts. */
int64_t ff_penta_timestamps_next_dts(PentaTimestamps *times);

#endif /* AVCODEC_PENTA_ENC_TIMESTAMPS_H */
