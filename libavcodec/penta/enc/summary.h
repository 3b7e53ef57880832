/*
 * Penta: the figures printed at the end of an encode
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_SUMMARY_H
#define AVCODEC_PENTA_ENC_SUMMARY_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/flow.h"

/** It starts zeroed. */
typedef struct PentaSummary {
    struct {
        int64_t nb_pictures, bytes;
        double qp_sum;
    } types[PENTA_PICTURE_B + 1];
    int64_t area, intra_area, skip_area;
    int64_t tiered_area, multi_area, right_area, filtered_area, cross_area;
    double errors[PENTA_MAX_PLANES + 1];
    int64_t alpha_bytes, snap_bytes;
    int64_t first_pts, last_pts, last_duration;
} PentaSummary;

void ff_penta_summary_add(PentaSummary *summary, const PentaCoded *coded, int bytes);

/** Prints nothing if there were no pictures. */
void ff_penta_summary_log(const PentaSummary *summary, AVCodecContext *avctx, const PentaSequence *seq);

#endif /* AVCODEC_PENTA_ENC_SUMMARY_H */
