/*
 * Penta: the quantiser of each picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_CONTROL_H
#define AVCODEC_PENTA_ENC_RATE_CONTROL_H

#include "libavcodec/penta/enc/config.h"
#include "libavcodec/penta/enc/plan.h"

typedef struct PentaRateControl {
    const PentaConfig *config;
    float rate_factor; ///< the -crf that is in force
} PentaRateControl;

void ff_penta_rate_control_init(PentaRateControl *control, const PentaConfig *config);

/** The QP of the next picture in coding order. */
float ff_penta_rate_control_qp(const PentaRateControl *control, const PentaPlan *plan);

#endif /* AVCODEC_PENTA_ENC_RATE_CONTROL_H */
