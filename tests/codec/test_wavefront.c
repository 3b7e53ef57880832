/*
 * Penta: tests of the threads within a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

/** Wide enough for rows to run side by side. The loop filter and block copy each make the filters lag further. */
static const struct {
    PentaTestFootage footage;
    const char *options;
} cases[] = {
    { { 520, 392, 4, AV_PIX_FMT_YUV420P, 1, .spin = 5 }, "preset=superfast crf=34" },
    { { 520, 392, 4, AV_PIX_FMT_YUV420P, 2 }, "preset=ultrafast crf=34 tune=zerolatency" },
    { { 400, 264, 2, AV_PIX_FMT_GRAY8, 3, .scroll = 9 }, "preset=ultrafast crf=34 penta-params=screen=1" },
};

static const struct {
    const char *options;
    int threads;
} ways[] = { { "flags=+low_delay", 2 }, { "thread_type=slice", 8 }, { "", 2 }, { "", 5 } };

static PentaTestStream stream;

static void expect_same_output(const PentaTestOutput *a, const PentaTestOutput *b, int way)
{
    ck_assert_int_eq(a->nb_errors, b->nb_errors);
    ck_assert_int_eq(a->frames.count, b->frames.count);
    for (int i = 0; i < a->frames.count; i++) {
        ck_assert_int_eq(a->frames.frames[i]->flags, b->frames.frames[i]->flags);
        ck_assert_msg(penta_test_error(a->frames.frames[i], b->frames.frames[i]) == 0, "frame %d differs in way %d", i,
                      way);
    }
}

/** With its last bytes wrong, a payload's first rows parse, and are under way when the fault shows. */
static void invert_end(AVPacket *packet)
{
    ck_assert_int_eq(av_packet_make_writable(packet), 0);
    for (int i = packet->size - 1 - packet->size / 8; i < packet->size; i++)
        packet->data[i] ^= 0xFF;
}

/** Returns whether the damage was noticed. */
static int expect_same_concealment(AVPacket *packet)
{
    PentaTestOutput alone, shared;

    invert_end(packet);
    penta_test_decode(&alone, &stream, 0, "", 1);
    ck_assert_int_eq(alone.frames.count, stream.count);
    for (int way = 0; way < FF_ARRAY_ELEMS(ways); way++) {
        penta_test_decode(&shared, &stream, 0, ways[way].options, ways[way].threads);
        expect_same_output(&alone, &shared, way);
        penta_test_frames_free(&shared.frames);
    }
    penta_test_frames_free(&alone.frames);
    invert_end(packet);
    return alone.nb_errors > 0;
}

START_TEST(threads_change_no_frame_whether_sound_or_damaged)
{
    PentaTestOutput output;
    int nb_damaged = 0;

    penta_test_shoot(&stream, &cases[_i].footage, cases[_i].options);
    for (int way = 0; way < FF_ARRAY_ELEMS(ways); way++) {
        penta_test_decode(&output, &stream, 0, ways[way].options, ways[way].threads);
        penta_test_expect_tail(&output, &stream, stream.count, ways[way].options);
    }
    for (int i = 0; i < 2; i++)
        nb_damaged += expect_same_concealment(stream.packets[i]);
    ck_assert_int_gt(nb_damaged, 0);
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(low_delay_takes_slice_threads)
{
    AVCodecContext *decoder = penta_test_open_decoder(NULL, "flags=+low_delay", 2);

    ck_assert_int_eq(decoder->active_thread_type, FF_THREAD_SLICE);
    avcodec_free_context(&decoder);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("wavefront");
    TCase *decoding = tcase_create("decoding");

    tcase_add_loop_test(decoding, threads_change_no_frame_whether_sound_or_damaged, 0, FF_ARRAY_ELEMS(cases));
    tcase_add_test(decoding, low_delay_takes_slice_threads);
    suite_add_tcase(suite, decoding);
    return suite;
}
