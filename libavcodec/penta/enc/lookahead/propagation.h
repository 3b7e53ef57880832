/*
 * Penta: how much each square of each picture matters: MB-tree (CU-tree, TPL) and adaptive quantisation (AQ)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_PROPAGATION_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_PROPAGATION_H

#include "libavcodec/penta/enc/lookahead/preview.h"

/*
 * A picture that is predicted from another inherits the other's error, except at the frequencies where it has to code
 * a residual anyway. So the weight of a square's error is its own plus what its heirs pass back: an heir of weight w
 * passes back 1 / (1 / w + residual energy / threshold), where the threshold is the error that an unreferenced picture
 * leaves uncoded. Error weighs inversely as the square of the step, which turns a weight into a QP.
 */

/**
 * Find a shaped picture's motion, and fill in its squares and statistics.
 *
 * @param refs      the pictures at tier.before and tier.after, or NULL
 * @param threshold from ff_penta_error_threshold()
 */
void ff_penta_measure_preview(const PentaDSP *dsp, const PentaConfig *config, PentaPreview *preview,
                              const PentaPreview *const refs[2], float threshold);

/** The same for an opaque picture, which inherits nothing. */
void ff_penta_measure_opaque(PentaPreview *preview);

/** Whether a picture is so near its references that ff_penta_infer_preview() stands in for measuring it. */
static inline int penta_is_inferred(const PentaConfig *config, const PentaPreview *preview)
{
    return preview->tier.layer > 1 && preview->tier.place - preview->tier.before < config->preset.min_measured;
}

/** Take a picture's motion, residual energy and statistics from the reference in the layer below, which has its own. */
void ff_penta_infer_preview(PentaPreview *preview, const PentaPreview *const refs[2]);

/**
 * How much a picture would cost as an anchor or a deep reference, in arbitrary units.
 *
 * @param fields its motion to each of refs; the second of both may be NULL
 */
float ff_penta_anchor_cost(const PentaDSP *dsp, const PentaPreview *preview, const PentaPreview *const refs[2],
                           const PentaMv *const fields[2], float threshold);

/** Add what a picture passes back to the weights of its references. */
void ff_penta_propagate(const PentaPreview *preview, PentaPreview *const refs[2], float threshold);

/**
 * Nothing inherits from the pictures just before a keyframe, so their quality would sink and then jump back. Where the
 * scene goes on and the aim is to be watched, lend them some of the keyframe's weight.
 */
void ff_penta_bridge_keyframe(const PentaConfig *config, PentaPreview *before, const PentaPreview *keyframe);

/**
 * The squared error a sample, at the coded depth, below which an unreferenced picture codes nothing.
 *
 * @param reach how many pictures can pass weight back to one, from 1 to PENTA_MAX_PYRAMID
 */
float ff_penta_error_threshold(const PentaConfig *config, float rate_factor, float reach);

/** Set a plan's QP offsets from its picture's weights. qp_offsets has room for the map, which is used if need be. */
void ff_penta_plan_qp(PentaPlan *plan, float *qp_offsets, const PentaConfig *config, const PentaPreview *preview,
                      float reach);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_PROPAGATION_H */
