/*
 * Penta: how many bits a picture will take
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_RATE_MODEL_H
#define AVCODEC_PENTA_ENC_RATE_RATE_MODEL_H

#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/common/plan.h"

/** Keyframes, then each layer of a pyramid. */
#define PENTA_NB_KINDS (PENTA_MAX_LAYER + 2)

/** Rate factors between these reach both ends of the QP range from any picture's offset. */
#define PENTA_MIN_FACTOR (PENTA_MIN_QP - 12)
#define PENTA_MAX_FACTOR (PENTA_MAX_QP + 24)

/** The rise of the rate factor that halves a stream. */
#define PENTA_FACTOR_PER_HALVING 6.0

/**
 * Beyond an overhead, a picture takes log2(1 + load) bits a sample. The load is its complexity times its kind's scale,
 * and falls exponentially with the QP. So sizes fall steeply where most blocks are skipped, and slowly in noise.
 */
typedef struct PentaRateModel {
    const PentaConfig *config;
    double area;
    double scales[PENTA_NB_KINDS + 1];   ///< the last is for noise of any kind
    double evidence[PENTA_NB_KINDS + 1]; ///< the bits that each scale was learnt from, the older ones discounted
} PentaRateModel;

/** A picture that waits for its QP or for its size. */
typedef struct PentaRatePicture {
    PentaPlan *plan; ///< NULL for one that is only expected
    int64_t dts;
    double seconds;         ///< since the picture before it is decoded
    PentaRateTarget target; ///< with only as much of a buffer that has grown as there was time to fill
    int kind;
    float qp_offset;
    double complexity;
    double noise;            ///< from ff_penta_rate_noise()
    double intra_complexity; ///< as a keyframe
    float reference_qp;      ///< below this it also pays for what its references lack
    int is_measured;         ///< the complexity comes from coding this very picture, and needs no scale
    float least_qp;          ///< below this it has proved too large
    int nb_tries;
    float too_fine, too_coarse; ///< the nearest QPs that were tried and then left, upwards and downwards

    /* Once it is decided. */
    double factor; ///< before the decoder's buffer had its say
    float qp;
} PentaRatePicture;

/** The pictures whose sizes are not known yet, in coding order. */
typedef struct PentaForecast {
    const PentaRateModel *model;
    const PentaRatePicture *pictures;
    int count;
    int nb_decided; ///< fewer than count
    int is_final;   ///< the stream ends with them
} PentaForecast;

void ff_penta_rate_model_init(PentaRateModel *model, const PentaConfig *config);

int ff_penta_rate_kind(const PentaPlan *plan);

/** Doublings by which a plan's cost passes what camera footage has: 0 unless the picture is mostly noise. */
double ff_penta_rate_noise(const PentaRateModel *model, double cost);

/** The complexity that a plan's cost suggests. */
double ff_penta_rate_guess(const PentaRateModel *model, int kind, double cost);

/** The complexity of a picture that took these bits at this QP. */
double ff_penta_rate_complexity(const PentaRateModel *model, int kind, double bits, double qp);

/** The inverse of ff_penta_rate_complexity(). */
double ff_penta_rate_bits(const PentaRateModel *model, int kind, double complexity, double qp);

double ff_penta_rate_predict(const PentaRateModel *model, const PentaRatePicture *picture, double qp);

/** Learn from the size of a decided picture. */
void ff_penta_rate_learn(PentaRateModel *model, const PentaRatePicture *picture, double bits);

/** Make a picture's predictions agree with its size, for another try. */
void ff_penta_rate_measure(const PentaRateModel *model, PentaRatePicture *picture, double bits);

/** The size of one picture, if those that are not decided take this rate factor. */
double ff_penta_forecast_bits(const PentaForecast *forecast, int index, double factor);

/** The lowest rate factor, from least to PENTA_MAX_FACTOR, that fits. Any higher one must fit too. */
double ff_penta_lowest_factor(int (*fits)(const void *opaque, double factor), const void *opaque, double least);

static inline float penta_clip_qp(const PentaConfig *config, double qp)
{
    return av_clipf((float)qp, (float)config->qp_min, (float)config->qp_max);
}

#endif /* AVCODEC_PENTA_ENC_RATE_RATE_MODEL_H */
