/*
 * Penta: generated video for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_FOOTAGE_H
#define TESTS_SUPPORT_FOOTAGE_H

#include "libavutil/frame.h"
#include "libavutil/lfg.h"

#define PENTA_TEST_MAX_FRAMES 320

/** The first entries of ff_penta_pix_fmts, and those with alpha that follow them. The rest are the yuvj twins. */
#define PENTA_TEST_NB_PIX_FMTS   15
#define PENTA_TEST_NB_ALPHA_FMTS 11

/** It owns its frames, and starts zeroed. */
typedef struct PentaTestFrames {
    AVFrame *frames[PENTA_TEST_MAX_FRAMES];
    int count;
} PentaTestFrames;

typedef struct PentaTestFootage {
    int width, height, length;
    enum AVPixelFormat pix_fmt;
    unsigned seed;
    int cut;    ///< the first frame of a second scene, or 0
    int scroll; ///< if not 0, the scene is a page of text that moves up by this many rows a frame
    int spin;   ///< thousandths of a radian by which the background turns each frame
    int fade;   ///< thousandths of its contrast that the scene loses each frame
} PentaTestFootage;

/** A number from min to max, both included. */
int penta_test_pick(AVLFG *lfg, int min, int max);

/**
 * Append a textured background that pans and zooms, behind a striped object that moves against it. Alpha is a soft
 * matte of the object, or the text. Timestamps start below zero and rise unevenly; each frame's opaque is a pointer to
 * itself.
 */
void penta_test_film(PentaTestFrames *frames, const PentaTestFootage *footage);

/** Takes ownership. */
void penta_test_append(PentaTestFrames *frames, AVFrame *frame);

void penta_test_frames_free(PentaTestFrames *frames);

/** The frame with this pts, or NULL. */
const AVFrame *penta_test_frame_at(const PentaTestFrames *frames, int64_t pts);

/** Mean squared difference over all planes, in 8-bit levels. The test fails if the frames differ in shape. */
double penta_test_error(const AVFrame *a, const AVFrame *b);

#endif /* TESTS_SUPPORT_FOOTAGE_H */
