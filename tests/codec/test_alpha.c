/*
 * Penta: tests of alpha, through libavcodec's public interface
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>
#include <stdio.h>

#include "libavutil/pixdesc.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/core/format.h"
#include "tests/support/expect.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define QUICK  "preset=superfast penta-params=hash=1"
#define STRICT "err_detect=crccheck+explode"

static const PentaTestFootage small = { 56, 40, 20, AV_PIX_FMT_YUVA420P, 3 };

static int top_of(const AVFrame *frame)
{
    return (1 << av_pix_fmt_desc_get(frame->format)->comp[0].depth) - 1;
}

static int alpha_at(const AVFrame *frame, int x, int y)
{
    const uint8_t *row = frame->data[PENTA_ALPHA_PLANE] + y * frame->linesize[PENTA_ALPHA_PLANE];

    return top_of(frame) > 255 ? ((const uint16_t *)row)[x] : row[x];
}

/** For 8 bits. A level below 0 makes a mask of noise. */
static void set_alpha(AVFrame *frame, int level)
{
    AVLFG lfg;

    av_lfg_init(&lfg, (unsigned)frame->pts);
    for (int i = 0; i < frame->linesize[PENTA_ALPHA_PLANE] * frame->height; i++)
        frame->data[PENTA_ALPHA_PLANE][i] = level < 0 ? 255 * (av_lfg_get(&lfg) >> 31) : level;
}

/** Require that clear and opaque samples are exact, and that there are both. Returns the PSNR of alpha. */
static double check_alpha(const PentaTestStream *stream)
{
    int64_t nb_ends[2] = { 0 }, count = 0;
    double error = 0;

    for (int i = 0; i < stream->count; i++) {
        const AVFrame *source = stream->source.frames[i];
        const AVFrame *frame = penta_test_frame_at(&stream->reconstruction, source->pts);
        const int top = top_of(source);

        for (int n = 0; n < source->width * source->height; n++, count++) {
            const int x = n % source->width, y = n / source->width;
            const int level = alpha_at(source, x, y), miss = alpha_at(frame, x, y) - level;

            nb_ends[!!level] += !level || level == top;
            EXPECT(!miss || (level && level != top), "frame %d is off by %d from %d at (%d, %d)", i, miss, level, x, y);
            error += pow((double)miss / top, 2);
        }
    }
    ck_assert(nb_ends[0] && nb_ends[1]);
    return 10 * log10((double)count / error);
}

static void check_decoding(const PentaTestStream *stream, int first, int threads)
{
    PentaTestOutput output;

    penta_test_decode(&output, stream, first, STRICT, threads);
    penta_test_expect_tail(&output, stream, stream->count - first, "alpha");
}

static int total_size(const PentaTestStream *stream)
{
    int size = 0;

    for (int i = 0; i < stream->count; i++)
        size += stream->packets[i]->size;
    return size;
}

START_TEST(every_format_keeps_its_alpha)
{
    const PentaTestFootage footage = { 45, 35, 5, ff_penta_pix_fmts[PENTA_TEST_NB_PIX_FMTS + _i], _i };
    PentaTestStream lossy = { 0 }, lossless = { 0 };

    penta_test_shoot(&lossy, &footage, QUICK " crf=20");
    check_decoding(&lossy, 0, 1);
    ck_assert_double_ge(check_alpha(&lossy), 36);
    penta_test_shoot(&lossless, &footage, QUICK ":lossless=1");
    check_decoding(&lossless, 0, 1);
    ck_assert(isinf(penta_test_psnr(&lossless)));
    penta_test_stream_free(&lossy);
    penta_test_stream_free(&lossless);
}
END_TEST

static const char *const settings[] = {
    "crf=51", "qp=63", "crf=0", "tune=zerolatency refs=3", "g=1", "preset=medium bf=3", "b=30k maxrate=40k bufsize=20k",
};

/* Opaque frames, which are not coded, come in every role: keyframe, anchor and leaf. */
START_TEST(clear_and_opaque_stay_exact_on_any_threads)
{
    PentaTestStream streams[2] = { 0 };

    for (int n = 0; n < 2; n++) {
        char options[128];

        penta_test_film(&streams[n].source, &small);
        for (int i = 0; i < small.length; i++) {
            if (i % 4 == _i % 4 || i == 6)
                set_alpha(streams[n].source.frames[i], i == 6 ? 0 : 255);
        }
        snprintf(options, sizeof(options), QUICK " %s threads=%d", settings[_i], 1 + 3 * n);
        penta_test_encode(&streams[n], options);
        check_decoding(&streams[n], 0, 1 + 3 * n);
    }
    check_alpha(&streams[0]);
    for (int i = 0; i < small.length; i++) {
        ck_assert_int_eq(streams[0].packets[i]->size, streams[1].packets[i]->size);
        ck_assert_mem_eq(streams[0].packets[i]->data, streams[1].packets[i]->data, streams[0].packets[i]->size);
    }
    penta_test_stream_free(&streams[0]);
    penta_test_stream_free(&streams[1]);
}
END_TEST

START_TEST(a_mask_of_noise_is_exact_unless_the_buffer_forbids)
{
    const int rate = 20000, buffer_size = 4000;
    PentaTestStream stream = { 0 };
    double level = buffer_size * 0.75;
    char options[128];

    av_log_set_level(AV_LOG_ERROR);
    penta_test_film(&stream.source, &small);
    for (int i = 0; i < small.length; i++)
        set_alpha(stream.source.frames[i], -1);
    snprintf(options, sizeof(options), QUICK " crf=45 maxrate=%d bufsize=%d", _i * rate, _i * buffer_size);
    penta_test_encode(&stream, options);
    check_decoding(&stream, 0, 1);
    ck_assert(_i || isinf(check_alpha(&stream)));
    for (int i = 0; _i && i < stream.count; i++) {
        const int64_t ticks = i ? stream.packets[i]->dts - stream.packets[i - 1]->dts : 0;

        level = FFMIN(level + rate * (double)ticks / 60, buffer_size) - 8 * stream.packets[i]->size;
        ck_assert_double_ge(level, 0);
    }
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(opaque_frames_cost_only_the_flag)
{
    PentaTestFootage footage = small;
    PentaTestStream with = { 0 }, without = { 0 };

    penta_test_film(&with.source, &footage);
    for (int i = 0; i < footage.length; i++)
        set_alpha(with.source.frames[i], 255);
    penta_test_encode(&with, QUICK);
    footage.pix_fmt = AV_PIX_FMT_YUV420P;
    penta_test_shoot(&without, &footage, QUICK);
    ck_assert_int_le(total_size(&with), total_size(&without) + 2);
    check_decoding(&with, 0, 1);
    penta_test_stream_free(&with);
    penta_test_stream_free(&without);
}
END_TEST

START_TEST(streams_with_and_without_alpha_join_and_start_at_any_keyframe)
{
    static const enum AVPixelFormat formats[] = { AV_PIX_FMT_YUVA420P, AV_PIX_FMT_YUV420P, AV_PIX_FMT_YUVA420P,
                                                  AV_PIX_FMT_GBRAP12 };
    PentaTestStream stream = { 0 };

    for (int i = 0; i < FF_ARRAY_ELEMS(formats); i++)
        penta_test_shoot(&stream, &(PentaTestFootage){ 40, 24 + i / 3, 8, formats[i], i }, QUICK " g=5");
    for (int first = 0; first < stream.count; first = penta_test_next_key(&stream, first + 1))
        check_decoding(&stream, first, 1 + 2 * _i);
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(the_frames_that_are_not_skipped_are_exact)
{
    PentaTestStream stream = { 0 };
    PentaTestOutput output;

    penta_test_shoot(&stream, &small, QUICK " bf=3");
    penta_test_decode(&output, &stream, 0, _i ? STRICT " skip_frame=bidir" : STRICT " skip_frame=noref", 1 + _i);
    ck_assert(!output.nb_errors && output.frames.count > 2 && output.frames.count < stream.count);
    for (int i = 0; i < output.frames.count; i++)
        ck_assert(penta_test_is_exact(&stream, output.frames.frames[i]));
    penta_test_frames_free(&output.frames);
    penta_test_stream_free(&stream);
}
END_TEST

static PentaExtension alpha_of(const PentaTestStream *stream, int index)
{
    PentaHeaderHistory history = { 0 };
    PentaPacket packet = { 0 };

    for (int i = 0; i <= index; i++)
        ck_assert(!ff_penta_packet_read(NULL, &packet, &(PentaMetadata){ 0 }, &history, &(PentaSequence){ 0 },
                                        stream->packets[i]->data, stream->packets[i]->size));
    return packet.alpha;
}

static void check_damaged(const PentaTestStream *stream, int threads)
{
    const int healed = penta_test_next_key(stream, 1);
    PentaTestOutput output;

    penta_test_decode(&output, stream, 0, "err_detect=crccheck", threads);
    EXPECT(output.frames.count == stream->count, "damage to alpha cost %d frames", stream->count - output.frames.count);
    for (int i = 0; i < stream->count; i++) {
        const AVFrame *frame = output.frames.frames[i];

        EXPECT(frame->flags & AV_FRAME_FLAG_CORRUPT ? i < healed : penta_test_is_exact(stream, frame),
               "frame %d is wrongly flagged", i);
    }
    penta_test_frames_free(&output.frames);
}

START_TEST(damage_to_alpha_is_flagged_and_ends_at_a_keyframe)
{
    PentaTestStream stream = { 0 };

    av_log_set_level(AV_LOG_QUIET);
    penta_test_shoot(&stream, &(PentaTestFootage){ 32, 24, 8, AV_PIX_FMT_YUVA420P, 3 }, QUICK " g=6 crf=32");

    const PentaExtension alpha = alpha_of(&stream, _i);
    uint8_t *bytes = stream.packets[_i]->data + (alpha.data - stream.packets[_i]->data);
    ck_assert_uint_gt(alpha.size, 0);
    for (int i = 0; i < alpha.size; i++) {
        bytes[i] ^= 0x11 << i % 4;
        check_damaged(&stream, 1 + i % 2 * 2);
        bytes[i] ^= 0x11 << i % 4;
    }
    penta_test_stream_free(&stream);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("alpha");
    TCase *tests = tcase_create("alpha");

    tcase_set_timeout(tests, 120);
    tcase_add_loop_test(tests, every_format_keeps_its_alpha, 0, PENTA_TEST_NB_ALPHA_FMTS);
    tcase_add_loop_test(tests, clear_and_opaque_stay_exact_on_any_threads, 0, FF_ARRAY_ELEMS(settings));
    tcase_add_loop_test(tests, a_mask_of_noise_is_exact_unless_the_buffer_forbids, 0, 2);
    tcase_add_test(tests, opaque_frames_cost_only_the_flag);
    tcase_add_loop_test(tests, streams_with_and_without_alpha_join_and_start_at_any_keyframe, 0, 2);
    tcase_add_loop_test(tests, the_frames_that_are_not_skipped_are_exact, 0, 2);
    tcase_add_loop_test(tests, damage_to_alpha_is_flagged_and_ends_at_a_keyframe, 0, 4);
    suite_add_tcase(suite, tests);
    return suite;
}
