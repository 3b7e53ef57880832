/*
 * Penta: a lower rate factor buys quality with bits
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define MAX_CRF  51
#define CRF_STEP 3

/** A step makes the quantiser finer by a factor of about 1.4, which should come nowhere near these. */
#define MAX_GROWTH  2.5
#define MAX_GAIN_DB 6.0

static const struct {
    enum AVPixelFormat pix_fmt;
    const char *options;
} setups[] = {
    { AV_PIX_FMT_YUV420P, "preset=medium" },
    { AV_PIX_FMT_YUV420P10, "preset=veryfast tune=psnr" },
    { AV_PIX_FMT_YUV420P, "preset=ultrafast tune=zerolatency" },
};

typedef struct Point {
    int bytes;
    double psnr;
} Point;

static Point measure(int setup, int crf)
{
    PentaTestStream stream = { 0 };
    char options[64];

    snprintf(options, sizeof(options), "%s crf=%d", setups[setup].options, crf);
    penta_test_shoot(&stream, &(PentaTestFootage){ 128, 96, 9, setups[setup].pix_fmt, 1 }, options);

    Point point = { .psnr = penta_test_psnr(&stream) };
    for (int i = 0; i < stream.count; i++)
        point.bytes += stream.packets[i]->size;
    penta_test_stream_free(&stream);
    return point;
}

START_TEST(size_and_psnr_rise_steadily_as_crf_falls)
{
    Point last = measure(_i, MAX_CRF);

    for (int crf = MAX_CRF - CRF_STEP; crf >= 0; crf -= CRF_STEP) {
        const Point next = measure(_i, crf);

        ck_assert_msg(next.bytes > last.bytes && next.bytes < last.bytes * MAX_GROWTH,
                      "%s: from %d to %d bytes at crf %d", setups[_i].options, last.bytes, next.bytes, crf);
        ck_assert_msg(next.psnr > last.psnr && next.psnr < last.psnr + MAX_GAIN_DB,
                      "%s: from %.2f to %.2f dB at crf %d", setups[_i].options, last.psnr, next.psnr, crf);
        last = next;
    }
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("quality");
    TCase *crf = tcase_create("crf");

    tcase_add_loop_test(crf, size_and_psnr_rise_steadily_as_crf_falls, 0, FF_ARRAY_ELEMS(setups));
    suite_add_tcase(suite, crf);
    return suite;
}
