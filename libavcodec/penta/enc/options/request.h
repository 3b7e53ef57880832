/*
 * Penta: what the user has asked for, before conflicts are resolved
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_REQUEST_H
#define AVCODEC_PENTA_ENC_OPTIONS_REQUEST_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/common/config.h"

#define PENTA_MAX_CRF 51

/* libx265 takes more than Penta can use. */
#define PENTA_X265_MAX_QP   69
#define PENTA_X265_MAX_REFS 16

/** Most have both an FFmpeg option and a key of -x265-params. */
enum PentaSettingId {
    /* The rate modes. Among FFmpeg's options, the first that is given wins. */
    PENTA_SETTING_CRF,
    PENTA_SETTING_BIT_RATE, ///< bits a second
    PENTA_SETTING_QP,
    PENTA_SETTING_QSCALE,
    PENTA_NB_RATE_MODES,

    PENTA_SETTING_QP_MIN = PENTA_NB_RATE_MODES,
    PENTA_SETTING_QP_MAX,
    PENTA_SETTING_MAX_RATE,      ///< bits a second
    PENTA_SETTING_BUFFER_SIZE,   ///< bits
    PENTA_SETTING_INITIAL_LEVEL, ///< bits
    PENTA_SETTING_VBV_INIT,      ///< up to 1 a share of the buffer, and above that kilobits
    PENTA_SETTING_PASS,          ///< bit 0 writes stats and bit 1 reads them
    PENTA_SETTING_SLOW_FIRST_PASS,

    PENTA_SETTING_KEYINT, ///< -1 for one keyframe only
    PENTA_SETTING_KEYINT_MIN,
    PENTA_SETTING_B_PICTURES,
    PENTA_SETTING_REFS,
    PENTA_SETTING_LOOKAHEAD,
    PENTA_SETTING_THREADS,

    PENTA_SETTING_LOSSLESS,
    PENTA_SETTING_SCENECUT, ///< a threshold, of which only 0 differs from the others
    PENTA_SETTING_HASH,
    PENTA_SETTING_CONSTRAINED_INTRA,
    PENTA_NB_SETTINGS
};

typedef struct PentaSetting {
    const char *name; ///< the option that gave it, for messages; NULL if none did, and the value is then 0
    double value;
} PentaSetting;

typedef struct PentaRequest {
    PentaSetting settings[PENTA_NB_SETTINGS];
    enum PentaSettingId rate_mode; ///< the one that wins; PENTA_NB_RATE_MODES if none is given
    char stats_path[PENTA_MAX_PATH];
} PentaRequest;

/** Start a request from FFmpeg's options. Returns 0, or AVERROR(EINVAL) after naming one that is out of range. */
int ff_penta_request_from_options(PentaRequest *request, AVCodecContext *avctx);

/** Give a setting, with a warning if that replaces another value. A rate mode wins over those before it. */
void ff_penta_request_set(PentaRequest *request, enum PentaSettingId id, PentaSetting setting, void *log_context);

/** Returns 0, or AVERROR(EINVAL) after a message if the name is too long. */
int ff_penta_request_set_stats_path(PentaRequest *request, const char *path, void *log_context);

/** Returns 0, or AVERROR(EINVAL) after a message. */
int ff_penta_setting_check(PentaSetting setting, double min, double max, void *log_context);

/** The value, or with a warning the nearer bound. */
double ff_penta_setting_clip(PentaSetting setting, double min, double max, void *log_context);

/** Say that one option has no effect because of another. */
void ff_penta_warn_overridden(void *log_context, const char *loser, const char *winner);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_REQUEST_H */
