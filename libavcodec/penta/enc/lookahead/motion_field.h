/*
 * Penta: the lookahead's motion search
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_MOTION_FIELD_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_MOTION_FIELD_H

#include "libavcodec/penta/enc/lookahead/preview.h"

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

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_MOTION_FIELD_H */
