/*
 * Penta: the decoder's buffer (VBV), under -maxrate
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_VBV_H
#define AVCODEC_PENTA_ENC_RATE_VBV_H

#include "libavcodec/penta/enc/rate/rate_model.h"

/**
 * It fills at each picture's max_rate up to that picture's buffer_size, and each packet leaves it at once at its dts.
 * A picture without a max_rate has no limit.
 */
typedef struct PentaVbv {
    double level; ///< in bits, just after the last packet left; infinite if that had no limit
} PentaVbv;

/** The first picture finds config->initial_level in the buffer. */
void ff_penta_vbv_init(PentaVbv *vbv, const PentaConfig *config, const PentaRatePicture *first);

/** Let a picture's buffer_size rise only slowly from the one before, so that filling it starves no picture. */
void ff_penta_vbv_limit_growth(PentaRatePicture *picture, int64_t last_size);

/** The lowest rate factor, from least up, at which the next undecided picture leaves enough for those after it. */
double ff_penta_vbv_factor(const PentaVbv *vbv, const PentaForecast *forecast, double least);

/** The size of a forecast at a rate factor, less what the buffer would not hold. */
double ff_penta_vbv_forecast_bits(const PentaVbv *vbv, const PentaForecast *forecast, double factor);

/** The most that the first picture can take, if the others are to fit at the highest QP. */
double ff_penta_vbv_room(const PentaVbv *vbv, const PentaForecast *forecast);

/** What the next picture finds. */
double ff_penta_vbv_level(const PentaVbv *vbv, const PentaRatePicture *picture);

/** Take the next packet out. Returns the bits that were missing: 0 unless the buffer ran dry. */
double ff_penta_vbv_remove(PentaVbv *vbv, const PentaRatePicture *picture, double bits);

#endif /* AVCODEC_PENTA_ENC_RATE_VBV_H */
