/*
 * Penta: the decoder's buffer (VBV), under -maxrate
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_VBV_H
#define AVCODEC_PENTA_ENC_RATE_VBV_H

#include "libavcodec/penta/enc/rate/rate_model.h"

/** It fills at a constant rate until it is full, and each packet leaves it at once at its dts. All in bits. */
typedef struct PentaVbv {
    double size, rate;
    double level; ///< just after the last packet left
} PentaVbv;

/** The first picture finds config->initial_level in the buffer, given that its seconds are first_seconds. */
void ff_penta_vbv_init(PentaVbv *vbv, const PentaConfig *config, double first_seconds);

/** The lowest rate factor, from least up, at which the next undecided picture leaves enough for those after it. */
double ff_penta_vbv_factor(const PentaVbv *vbv, const PentaForecast *forecast, double least);

/** The size of a forecast at a rate factor, less what the buffer would not hold. A buffer of size 0 sets no limit. */
double ff_penta_vbv_forecast_bits(const PentaVbv *vbv, const PentaForecast *forecast, double factor);

/** The most that the first picture can take, if the others are to fit at the highest QP. */
double ff_penta_vbv_room(const PentaVbv *vbv, const PentaForecast *forecast);

/** Take the next packet out. Returns the bits that were missing: 0 unless the buffer ran dry. */
double ff_penta_vbv_remove(PentaVbv *vbv, double seconds, double bits);

#endif /* AVCODEC_PENTA_ENC_RATE_VBV_H */
