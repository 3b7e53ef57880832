/*
 * Penta: sharing out the bits of a second pass
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_RATE_BUDGET_H
#define AVCODEC_PENTA_ENC_RATE_RATE_BUDGET_H

#include "libavcodec/penta/enc/rate/stats_file.h"
#include "libavcodec/penta/enc/rate/vbv.h"

/** It aims at one rate factor for all that is left, which is what -crf would do. It starts zeroed. */
typedef struct PentaBudget {
    AVCodecContext *avctx;
    const PentaConfig *config;
    const PentaRateModel *model;
    PentaStats stats;
    float *least_factors; ///< of each record

    double total, spent; ///< bits
    /** What the first pass expects of the pictures that are not planned yet, at each whole rate factor. */
    double unplanned[PENTA_MAX_FACTOR - PENTA_MIN_FACTOR + 1];
    double recent_bits, recent_expected; ///< this pass, and what the first expected of it

    int64_t nb_planned;
    int nb_unlike; ///< pictures in a row that the first pass did not see
} PentaBudget;

/** Read avctx->stats_in. Even after a failure, which comes with a message, ff_penta_budget_uninit() is needed. */
int ff_penta_budget_init(PentaBudget *budget, AVCodecContext *avctx, const PentaRateModel *model);

void ff_penta_budget_uninit(PentaBudget *budget);

/** Add what the first pass knows to a new picture. Fails, with a message, if the first pass had another input. */
int ff_penta_budget_plan(PentaBudget *budget, PentaRatePicture *picture);

/** The rate factor for the undecided pictures. The forecast holds all planned pictures that are not spent, or none. */
double ff_penta_budget_factor(const PentaBudget *budget, const PentaVbv *vbv, const PentaForecast *forecast);

/** The miss, in bits, that the pictures left can hardly make up for. */
double ff_penta_budget_slack(const PentaBudget *budget);

void ff_penta_budget_spend(PentaBudget *budget, const PentaRatePicture *picture, double bits);

/** At the end of the input: fails, with a message, if the first pass went on for longer. */
int ff_penta_budget_check_end(const PentaBudget *budget);

#endif /* AVCODEC_PENTA_ENC_RATE_RATE_BUDGET_H */
