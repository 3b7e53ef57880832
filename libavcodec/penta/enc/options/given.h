/*
 * Penta: the encoder's private options, before they are checked
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_GIVEN_H
#define AVCODEC_PENTA_ENC_OPTIONS_GIVEN_H

#include "libavutil/log.h"

#include "libavcodec/penta/enc/options/relabel.h"

/** The private options as they were given: the start of the codec's priv_data. A negative number was not given. */
typedef struct PentaOptions {
    const AVClass *class;
    char *preset;
    char *tune;
    float crf;
    int qp;
    int fast_first_pass;
    char *params;
    char *profile;
    int captions;
    int user_data;
    int dolby_vision;
    int scene_threshold;
    float max_lag;  ///< in seconds
    int forced_idr; ///< accepted for libx265's sake: every keyframe is closed
    char *tier;     ///< likewise: there are no levels
    char *x265_params;
    char *stats_path;
    PentaRelabel labels; ///< read from x265_params when the options are resolved
} PentaOptions;

#endif /* AVCODEC_PENTA_ENC_OPTIONS_GIVEN_H */
