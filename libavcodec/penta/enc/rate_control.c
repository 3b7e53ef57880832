/*
 * Penta: the quantiser of each picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/rate_control.h"

void ff_penta_rate_control_init(PentaRateControl *control, const PentaConfig *config)
{
    *control = (PentaRateControl){ .config = config, .rate_factor = config->quality };
}

float ff_penta_rate_control_qp(const PentaRateControl *control, const PentaPlan *plan)
{
    const PentaConfig *config = control->config;

    return av_clipf(control->rate_factor + plan->qp_offset, (float)config->qp_min, (float)config->qp_max);
}
