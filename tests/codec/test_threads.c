/*
 * Penta: both ends on 2 and 8 threads, for ThreadSanitizer too
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

static const int thread_counts[] = { 2, 8 };

/** Each has several rows and columns of CTUs, or many pictures in flight. */
static const struct {
    PentaTestFootage footage;
    const char *options;
} cases[] = {
    { { 264, 264, 5, AV_PIX_FMT_YUV420P, 1, .spin = 5 }, "preset=fast crf=36 penta-params=hash=1" },
    { { 40, 136, 44, AV_PIX_FMT_YUV420P, 2, .cut = 26 }, "preset=veryfast crf=36 keyint_min=1 flags=+psnr" },
    { { 136, 136, 4, AV_PIX_FMT_YUV444P10, 3, .scroll = 9 }, "preset=superfast tune=zerolatency" },
    /* The cut overflows the buffer, so pictures in flight are taken back. */
    { { 48, 136, 24, AV_PIX_FMT_GRAY8, 4, .cut = 13 }, "preset=ultrafast bf=3 b=30k maxrate=30k bufsize=4k" },
    { { 24, 136, 3, AV_PIX_FMT_GBRP, 5 }, "preset=ultrafast penta-params=lossless=1" },
};

static void shoot(PentaTestStream *stream, int index, int threads)
{
    char options[200];

    snprintf(options, sizeof(options), "%s threads=%d", cases[index].options, threads);
    penta_test_shoot(stream, &cases[index].footage, options);
}

START_TEST(threads_change_no_packet_and_no_frame)
{
    static PentaTestStream streams[FF_ARRAY_ELEMS(thread_counts)];
    static PentaTestOutput output;

    for (int i = 0; i < FF_ARRAY_ELEMS(thread_counts); i++) {
        shoot(&streams[i], _i, thread_counts[i]);
        penta_test_decode(&output, &streams[i], 0, "err_detect=crccheck export_side_data=+mvs", thread_counts[i]);
        penta_test_expect_tail(&output, &streams[i], streams[i].count, cases[_i].options);
    }
    for (int i = 0; i < streams[0].count; i++) {
        ck_assert_int_eq(streams[0].packets[i]->size, streams[1].packets[i]->size);
        ck_assert_mem_eq(streams[0].packets[i]->data, streams[1].packets[i]->data, streams[0].packets[i]->size);
    }
    for (int i = 0; i < FF_ARRAY_ELEMS(thread_counts); i++)
        penta_test_stream_free(&streams[i]);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("threads");
    TCase *both_ends = tcase_create("both ends");

    tcase_add_loop_test(both_ends, threads_change_no_packet_and_no_frame, 0, FF_ARRAY_ELEMS(cases));
    suite_add_tcase(suite, both_ends);
    return suite;
}
