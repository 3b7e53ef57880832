/*
 * Penta: which changes of the picture get a keyframe
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define LENGTH      40
#define EVENT       13 ///< the frame at which something happens
#define FADE_LENGTH 12

#define BLACK 16
#define WHITE 235

/** Any frame may be a keyframe, and none has to be. */
#define OPTIONS "preset=veryfast g=1000 keyint_min=1"

static const PentaTestFootage one_scene = { 320, 192, LENGTH, AV_PIX_FMT_GRAY8, 1 };

/** How far a flash takes the picture towards white. */
static const double flashes[] = { 0.5, 0.9, 1 };

static void mix_with_level(AVFrame *frame, int level, double share)
{
    for (int y = 0; y < frame->height; y++) {
        uint8_t *row = frame->data[0] + y * frame->linesize[0];

        for (int x = 0; x < frame->width; x++)
            row[x] = (uint8_t)lrint(row[x] + (level - row[x]) * share);
    }
}

/** Encode and free a stream. After the first keyframe there must be only this one, or none if it is LENGTH. */
static void expect_keyframe(PentaTestStream *stream, int expected)
{
    penta_test_encode(stream, OPTIONS);
    ck_assert_int_eq(penta_test_next_key(stream, 1), expected);
    if (expected < LENGTH) {
        ck_assert_int_eq(stream->packets[expected]->pts, stream->source.frames[expected]->pts);
        ck_assert_int_eq(penta_test_next_key(stream, expected + 1), LENGTH);
    }
    penta_test_stream_free(stream);
}

START_TEST(a_cut_gets_a_keyframe)
{
    PentaTestFootage footage = one_scene;
    PentaTestStream stream = { 0 };

    footage.seed = _i;
    footage.cut = EVENT;
    penta_test_film(&stream.source, &footage);
    expect_keyframe(&stream, EVENT);
}
END_TEST

START_TEST(a_flash_gets_none)
{
    PentaTestStream stream = { 0 };

    penta_test_film(&stream.source, &one_scene);
    mix_with_level(stream.source.frames[EVENT], WHITE, flashes[_i]);
    expect_keyframe(&stream, LENGTH);
}
END_TEST

START_TEST(one_frame_of_another_scene_gets_none)
{
    PentaTestFootage footage = one_scene;
    PentaTestStream stream = { 0 };
    PentaTestFrames other = { 0 };

    footage.seed++;
    footage.length = 1;
    penta_test_film(&other, &footage);
    penta_test_film(&stream.source, &one_scene);
    ck_assert_int_ge(av_frame_copy(stream.source.frames[EVENT], other.frames[0]), 0);
    penta_test_frames_free(&other);
    expect_keyframe(&stream, LENGTH);
}
END_TEST

START_TEST(a_fade_out_and_in_gets_none)
{
    PentaTestStream stream = { 0 };

    penta_test_film(&stream.source, &one_scene);
    for (int i = -FADE_LENGTH; i <= FADE_LENGTH; i++)
        mix_with_level(stream.source.frames[EVENT + i], _i ? WHITE : BLACK, 1 - fabs((double)i / FADE_LENGTH));
    expect_keyframe(&stream, LENGTH);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("scene_cuts");
    TCase *keyframes = tcase_create("keyframes");

    tcase_add_loop_test(keyframes, a_cut_gets_a_keyframe, 1, 4);
    tcase_add_loop_test(keyframes, a_flash_gets_none, 0, FF_ARRAY_ELEMS(flashes));
    tcase_add_test(keyframes, one_frame_of_another_scene_gets_none);
    tcase_add_loop_test(keyframes, a_fade_out_and_in_gets_none, 0, 2);
    suite_add_tcase(suite, keyframes);
    return suite;
}
