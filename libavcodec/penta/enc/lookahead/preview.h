/*
 * Penta: a picture in the lookahead
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_PREVIEW_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_PREVIEW_H

#include "libavcodec/penta/dsp/dsp.h"
#include "libavcodec/penta/enc/lookahead/pyramid.h"

#define PENTA_MAX_SCALES 7

/** What the lookahead knows of one square. */
typedef struct PentaSquare {
    float own_weight;      ///< how much its error matters in this picture
    float weight;          ///< and with all the pictures that inherit it
    float residual_energy; ///< a sample, at the frequencies where a reference's quality counts
    float later_share;     ///< of the later reference in its prediction: 0, 1/2 or 1
} PentaSquare;

/** A RefStruct object. */
typedef struct PentaPreview {
    PentaPicture *scales[PENTA_MAX_SCALES]; ///< the source, then its luma at a half, a quarter and so on
    int nb_scales;
    int cols, rows; ///< of squares
    AVFrame *properties;
    int64_t index, pts;
    PentaRateTarget target;
    int keyframe;
    int is_opaque; ///< an alpha picture that will not be coded
    float change;  ///< from the picture before: the cost of predicting from it, over that of intra prediction
    int resumes;   ///< it is unlike the picture before, but like the one before that

    /* Set once its pyramid is shaped. A keyframe is a pyramid of its own. */
    PentaTier tier;
    PentaSquare *squares;
    PentaMv *fields[2]; ///< to the pictures at tier.before and tier.after
    PentaMv *coarse;    ///< scratch for finding them
    int64_t cost;
    float texture, noise;
    int screen;
    int mostly_drawn; ///< more of it is text and graphics than camera footage
} PentaPreview;

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_PREVIEW_H */
