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
    float own_weight; ///< how much its error matters in this picture
    float weight;     ///< and with all the pictures that inherit it
    float innovation; ///< the squared error, a sample, that prediction leaves where a reference's quality counts
    float share;      ///< of the later reference in its prediction: 0, 1/2 or 1
} PentaSquare;

/** A RefStruct object. */
typedef struct PentaPreview {
    PentaPicture *scales[PENTA_MAX_SCALES]; ///< the source, then its luma at a half, a quarter and so on
    int nb_scales;
    int cols, rows; ///< of squares
    AVFrame *properties;
    int64_t index;
    int keyframe;
    float change; ///< from the picture before: the cost of predicting from it, over that of intra prediction
    int resumes;  ///< it is unlike the picture before, but like the one before that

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

/** Fill a picture's luma and borders with another's at half the size. */
void ff_penta_halve(PentaPicture *half, const PentaPicture *whole);

/** The entries of scratch that ff_penta_find_motion() needs. */
static inline size_t penta_motion_scratch(int cols, int rows)
{
    return 2 * (size_t)(cols + 1) * (rows + 1);
}

/**
 * Find each square's motion from one picture to another, from the coarsest scale to the finest.
 *
 * @param precise refine the fractions by interpolating
 */
void ff_penta_find_motion(const PentaDSP *dsp, PentaMv *field, PentaMv *scratch, const PentaPreview *from,
                          const PentaPreview *to, int precise);

/** The value of PentaPreview.change. Uses the picture's scratch. */
float ff_penta_measure_change(const PentaDSP *dsp, const PentaPreview *preview, const PentaPreview *previous);

/** Predict a packed block of one plane, given in that plane's samples, from a source picture. */
void ff_penta_preview_predict(const PentaDSP *dsp, PentaSample *dst, const PentaPicture *picture, int plane, int x,
                              int y, int w, int h, PentaMv mv);

/** Improve a luma block's vector by predicting those around it. Returns the squared error that remains. */
uint64_t ff_penta_sharpen_mv(const PentaDSP *dsp, const PentaPicture *from, const PentaPicture *to, int x, int y,
                             int size, PentaMv *mv);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_PREVIEW_H */
