/*
 * Penta: an average bitrate (ABR) in one pass
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_RATE_AVERAGE_H
#define AVCODEC_PENTA_ENC_RATE_RATE_AVERAGE_H

#include "libavcodec/penta/enc/rate/vbv.h"

typedef struct PentaAverage {
    const PentaConfig *config;
    int64_t bit_rate;     ///< of the last picture
    double seconds, debt; ///< the stream so far, and its bits beyond the target

    /* The same with the past fading. */
    double recent_seconds;
    double recent_complexity; ///< its bits at rate factor 0
} PentaAverage;

/** The rate factor for the undecided pictures. */
double ff_penta_average_factor(const PentaAverage *average, const PentaVbv *vbv, const PentaForecast *forecast);

/** The miss, in bits, that changes the rate factor markedly at this bitrate. */
double ff_penta_average_slack(const PentaAverage *average, int64_t bit_rate);

void ff_penta_average_add(PentaAverage *average, const PentaRatePicture *picture, double bits);

#endif /* AVCODEC_PENTA_ENC_RATE_RATE_AVERAGE_H */
