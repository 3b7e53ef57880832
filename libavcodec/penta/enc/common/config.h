/*
 * Penta: the encoder's settings, checked and complete
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_CONFIG_H
#define AVCODEC_PENTA_ENC_COMMON_CONFIG_H

#include "libavcodec/penta/enc/common/preset.h"

enum PentaTune {
    PENTA_TUNE_VISUAL,
    PENTA_TUNE_PSNR,
    PENTA_TUNE_SSIM
};

/** How much a decoder's time counts in the encoder's choices. */
enum PentaDecodeWeight {
    PENTA_DECODE_IGNORED,
    PENTA_DECODE_LIGHT,
    PENTA_DECODE_HEAVY,
    PENTA_NB_DECODE_WEIGHTS
};

#define PENTA_AUTO        (-1)
#define PENTA_MAX_PYRAMID 32
#define PENTA_MAX_PATH    1024

/** What the caller may change from one frame to the next. The fields mean what those of PentaConfig do. */
typedef struct PentaRateTarget {
    float quality;
    int64_t bit_rate, max_rate, buffer_size;
} PentaRateTarget;

/** In ticks of the time base, and at least 1. */
typedef struct PentaDelay {
    int64_t total;     ///< a packet is due once the input is this far past its dts
    int64_t lookahead; ///< a plan is due once the input is this far past its pts
    int64_t pyramid;   ///< the pictures of one pyramid start less than this apart
} PentaDelay;

/** Constant once the encoder is open. The quality and the rates are the first ones: a plan has those in force. */
typedef struct PentaConfig {
    PentaSequence seq;
    PentaPreset preset;
    enum PentaTune tune;
    int zero_latency; ///< no lookahead and no B pictures: a picture is planned as soon as it arrives

    int constant_qp; ///< -qp: the QP depends on a picture's layer alone
    float quality;   ///< -crf or -qp; under a bitrate, a first guess at the -crf that gives it
    int qp_min, qp_max;
    int64_t bit_rate, max_rate;      ///< bits a second, or 0
    int buffer_size, initial_level;  ///< bits; set with max_rate
    int writes_stats, reads_stats;   ///< -pass 1 and -pass 2; -pass 3 is both
    char stats_path[PENTA_MAX_PATH]; ///< if not empty, the encoder itself keeps the stats in this file

    int keyint_max, keyint_min;
    int pyramid; ///< most pictures from one P picture to the next: -bf plus one
    int nb_refs; ///< most references on each side of a picture
    int scenecut;
    PentaDelay delay;

    int mv_precision; ///< a mode's index or PENTA_AUTO
    int interp_set;   ///< enum PentaInterpSet or PENTA_AUTO
    int temporal_filter;
    int propagation; ///< block QP follows how much a block is referred to
    int screen;      ///< 0, 1 or PENTA_AUTO
    int hash;
    int decode_weight; ///< enum PentaDecodeWeight
    int is_alpha;      ///< these are the settings of the alpha pictures, and seq is their sequence
} PentaConfig;

/** Rates that differ by more than one part in this many are not planned for together. */
#define PENTA_RATE_TOLERANCE_PARTS 8

static inline int penta_is_similar_rate(int64_t a, int64_t b)
{
    return FFMAX(a, b) - FFMIN(a, b) <= FFMIN(a, b) / PENTA_RATE_TOLERANCE_PARTS;
}

static inline int penta_has_similar_rates(const PentaRateTarget *a, const PentaRateTarget *b)
{
    return penta_is_similar_rate(a->bit_rate, b->bit_rate) && penta_is_similar_rate(a->max_rate, b->max_rate) &&
           penta_is_similar_rate(a->buffer_size, b->buffer_size);
}

#endif /* AVCODEC_PENTA_ENC_COMMON_CONFIG_H */
