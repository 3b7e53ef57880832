/*
 * Penta: what is encoded is what is decoded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/avstring.h"
#include "libavutil/cpu.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define NB_RANDOM_CASES      72
#define NB_REPEATED_CASES    9
#define PICK(lfg, array)     (array)[penta_test_pick(lfg, 0, FF_ARRAY_ELEMS(array) - 1)]
#define ONE_IN(lfg, chances) (penta_test_pick(lfg, 1, chances) == 1)

static const int thread_counts[] = { 1, 2, 5 };

static const enum AVPixelFormat pix_fmts[] = {
    AV_PIX_FMT_YUV420P,   AV_PIX_FMT_YUV420P10, AV_PIX_FMT_YUV420P12, AV_PIX_FMT_YUV422P,   AV_PIX_FMT_YUV422P10,
    AV_PIX_FMT_YUV422P12, AV_PIX_FMT_YUV444P,   AV_PIX_FMT_YUV444P10, AV_PIX_FMT_YUV444P12, AV_PIX_FMT_GRAY8,
    AV_PIX_FMT_GRAY10,    AV_PIX_FMT_GRAY12,    AV_PIX_FMT_GBRP,      AV_PIX_FMT_GBRP10,    AV_PIX_FMT_GBRP12,
    AV_PIX_FMT_YUVJ420P,  AV_PIX_FMT_YUVJ422P,  AV_PIX_FMT_YUVJ444P,
};

static const PentaTestFootage small_footage = { 72, 40, 40, AV_PIX_FMT_YUV420P, 1 };

typedef struct Case {
    PentaTestFootage footage;
    char options[384], label[512];
    double min_psnr;
    int keyint;
} Case;

/** Returns how many luma samples the preset may be given. */
static int pick_preset(Case *test, AVLFG *lfg)
{
    static const struct {
        const char *name;
        int budget;
    } presets[] = {
        { "ultrafast", 600000 }, { "superfast", 600000 }, { "veryfast", 500000 }, { "faster", 400000 },
        { "fast", 300000 },      { "medium", 300000 },    { "medium", 300000 },   { "slow", 150000 },
        { "slower", 80000 },     { "veryslow", 50000 },   { "placebo", 30000 },
    };
    const int index = penta_test_pick(lfg, 0, FF_ARRAY_ELEMS(presets) - 1);

    av_strlcatf(test->options, sizeof(test->options), "preset=%s", presets[index].name);
    return presets[index].budget;
}

static void pick_footage(PentaTestFootage *footage, AVLFG *lfg, int budget)
{
    static const int limits[] = { 3, 20, 70, 70, 150, 300 };
    const int width_limit = PICK(lfg, limits), height_limit = ONE_IN(lfg, 3) ? PICK(lfg, limits) : width_limit;

    footage->width = penta_test_pick(lfg, 1 + width_limit / 4, width_limit);
    footage->height = penta_test_pick(lfg, 1 + height_limit / 4, height_limit);
    footage->length = penta_test_pick(lfg, 1, 70);
    footage->length = FFMIN(footage->length, 2 + budget / (FFALIGN(footage->width, 8) * FFALIGN(footage->height, 8)));
    footage->pix_fmt = ONE_IN(lfg, 2) ? pix_fmts[penta_test_pick(lfg, 0, 1)] : PICK(lfg, pix_fmts);
    footage->cut = ONE_IN(lfg, 4) ? penta_test_pick(lfg, 1, footage->length) : 0;
    footage->seed = av_lfg_get(lfg);
    footage->scroll = ONE_IN(lfg, 4) ? penta_test_pick(lfg, 1, 30) : 0;
}

static void pick_settings(Case *test, AVLFG *lfg)
{
    static const char *const tunes[] = { "visual", "psnr", "ssim", "zerolatency" };
    static const char *const switches[] = {
        "multi-hypothesis", "reverse-order", "cross-component", "constrained-intra", "scenecut",       "hash", "alf",
        "deblock",          "screen",        "block-copy",      "palette",           "transform-skip",
    };
    const char *tune = PICK(lfg, tunes), *mode = ONE_IN(lfg, 2) ? "crf" : "qp";
    const int quality = penta_test_pick(lfg, 8, 40);
    char *text = test->options;
    const size_t size = sizeof(test->options);

    /* Well under what the quantiser allows, and well over what an unrelated picture reaches. Text masks more. */
    test->min_psnr = (test->footage.scroll ? 41 : 44) - 0.6 * quality;
    av_strlcatf(text, size, " tune=%s %s=%d", tune, mode, quality);
    test->keyint = INT_MAX;
    if (ONE_IN(lfg, 3)) {
        test->keyint = penta_test_pick(lfg, 1, 40);
        av_strlcatf(text, size, " g=%d", test->keyint);
    }
    if (strcmp(tune, "zerolatency") && ONE_IN(lfg, 2))
        av_strlcatf(text, size, " bf=%d", penta_test_pick(lfg, 0, 31));
    if (ONE_IN(lfg, 2))
        av_strlcatf(text, size, " refs=%d", penta_test_pick(lfg, 1, 4));

    av_strlcatf(text, size, " penta-params=interp=%s", ONE_IN(lfg, 4) ? "default" : "auto");
    if (ONE_IN(lfg, 2))
        av_strlcatf(text, size, ":mv-precision=%d", penta_test_pick(lfg, 0, 7));
    for (int i = 0; i < FF_ARRAY_ELEMS(switches); i++) {
        if (ONE_IN(lfg, 3))
            av_strlcatf(text, size, ":%s=%d", switches[i], penta_test_pick(lfg, 0, 1));
    }
}

static Case pick_case(unsigned seed)
{
    Case test = { 0 };
    AVLFG lfg;

    av_lfg_init(&lfg, seed);
    pick_footage(&test.footage, &lfg, pick_preset(&test, &lfg));
    pick_settings(&test, &lfg);
    snprintf(test.label, sizeof(test.label), "%d frames of %dx%d %s, %s", test.footage.length, test.footage.width,
             test.footage.height, av_get_pix_fmt_name(test.footage.pix_fmt), test.options);
    return test;
}

static void check_packets(const PentaTestStream *stream, const Case *test)
{
    ck_assert_msg(penta_test_next_key(stream, 0) == 0, "%s: no keyframe at the start", test->label);
    for (int i = 0; i < stream->count; i++) {
        const AVPacket *packet = stream->packets[i];

        ck_assert_msg(packet->dts != AV_NOPTS_VALUE && packet->dts <= packet->pts &&
                          (!i || packet->dts > stream->packets[i - 1]->dts),
                      "%s: bad dts in packet %d", test->label, i);
        ck_assert_msg(penta_test_next_key(stream, i + 1) - i <= test->keyint, "%s: too few keyframes", test->label);
    }
}

static void check_round_trip(const PentaTestStream *stream, int threads, const char *label)
{
    PentaTestOutput output;

    penta_test_decode(&output, stream, 0, "err_detect=crccheck+explode", threads);
    penta_test_expect_tail(&output, stream, stream->count, label);
}

START_TEST(random_footage_and_options)
{
    const Case test = pick_case(_i);
    PentaTestStream stream = { 0 };

    penta_test_shoot(&stream, &test.footage, test.options);
    check_packets(&stream, &test);
    check_round_trip(&stream, thread_counts[_i % FF_ARRAY_ELEMS(thread_counts)], test.label);
    ck_assert_msg(penta_test_psnr(&stream) >= test.min_psnr, "%s: %.1f dB", test.label, penta_test_psnr(&stream));
    penta_test_stream_free(&stream);
}
END_TEST

static const int edge_sizes[][2] = { { 1, 1 }, { 1, 131 }, { 131, 1 }, { 2, 2 }, { 128, 128 }, { 129, 257 } };

START_TEST(sizes_at_the_edges)
{
    const PentaTestFootage footage = { edge_sizes[_i][0], edge_sizes[_i][1], 4, AV_PIX_FMT_YUV420P, _i };
    PentaTestStream stream = { 0 };

    penta_test_shoot(&stream, &footage, "crf=20");
    check_round_trip(&stream, 2, "edge size");
    ck_assert_double_ge(penta_test_psnr(&stream), 32);
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(every_pixel_format)
{
    const PentaTestFootage footage = { 45, 35, 5, pix_fmts[_i / 2], _i / 2, .scroll = _i % 2 * 3 };
    PentaTestStream lossy = { 0 }, lossless = { 0 };

    penta_test_shoot(&lossy, &footage, "crf=20 penta-params=hash=1");
    check_round_trip(&lossy, 1, "lossy");
    ck_assert_double_ge(penta_test_psnr(&lossy), 32);
    penta_test_shoot(&lossless, &footage, "penta-params=lossless=1");
    check_round_trip(&lossless, 1, "lossless");
    ck_assert_msg(isinf(penta_test_psnr(&lossless)), "lossless %s is not", av_get_pix_fmt_name(footage.pix_fmt));
    penta_test_stream_free(&lossy);
    penta_test_stream_free(&lossless);
}
END_TEST

static void check_same_bytes(const PentaTestStream *first, const Case *test, int threads)
{
    PentaTestStream again = { 0 };
    char options[sizeof(test->options) + 16];

    snprintf(options, sizeof(options), "%s threads=%d", test->options, threads);
    penta_test_shoot(&again, &test->footage, options);
    for (int i = 0; i < first->count; i++) {
        const AVPacket *a = first->packets[i], *b = again.packets[i];
        ck_assert_msg(a->size == b->size && !memcmp(a->data, b->data, a->size) && a->pts == b->pts && a->dts == b->dts,
                      "%s: packet %d differs at %d threads and CPU flags %x", test->label, i, threads,
                      av_get_cpu_flags());
    }
    check_round_trip(first, threads, test->label);
    penta_test_stream_free(&again);
}

START_TEST(threads_and_cpu_flags_change_nothing)
{
    const Case several_ctus = { { 264, 264, 6, AV_PIX_FMT_YUV420P }, "preset=medium", "several CTUs" };
    const Case text = { { 392, 264, 3, AV_PIX_FMT_YUV420P, .scroll = 100 }, "preset=veryfast", "text" };
    const Case test = _i > 1 ? pick_case(NB_RANDOM_CASES + _i) : _i ? text : several_ctus;
    PentaTestStream stream = { 0 };
    char options[sizeof(test.options) + 16];

    snprintf(options, sizeof(options), "%s threads=1", test.options);
    penta_test_shoot(&stream, &test.footage, options);
    check_round_trip(&stream, 1, test.label);
    check_same_bytes(&stream, &test, 2);
    av_force_cpu_flags(av_get_cpu_flags() & ~AV_CPU_FLAG_AVX2);
    check_same_bytes(&stream, &test, 5);
    av_force_cpu_flags(0);
    check_same_bytes(&stream, &test, 2);
    av_force_cpu_flags(-1);
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(joined_streams_lose_no_frame)
{
    PentaTestStream stream = { 0 };

    penta_test_shoot(&stream, &small_footage, "preset=veryfast");
    penta_test_shoot(&stream, &(PentaTestFootage){ 33, 150, 7, AV_PIX_FMT_YUV444P10, 2 }, "tune=zerolatency");
    penta_test_shoot(&stream, &(PentaTestFootage){ 20, 20, 1, AV_PIX_FMT_GRAY8, 3 }, "bf=7");
    penta_test_shoot(&stream, &(PentaTestFootage){ 20, 20, 12, AV_PIX_FMT_GRAY8, 4 }, "bf=3");
    check_round_trip(&stream, thread_counts[_i], "joined");
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(seeking_gives_the_same_frames)
{
    PentaTestStream stream = { 0 };

    penta_test_shoot(&stream, &small_footage, "preset=veryfast g=12");
    AVCodecContext *decoder = penta_test_open_decoder(NULL, "", thread_counts[_i]);
    for (int target = 0; target < stream.count; target += 5) {
        PentaTestOutput output = { 0 };

        for (int i = 0; i < target / 2; i++)
            penta_test_feed(decoder, stream.packets[i], &output);
        penta_test_frames_free(&output.frames);
        avcodec_flush_buffers(decoder);

        av_log_set_level(AV_LOG_ERROR);
        for (int i = target; i < stream.count; i++)
            penta_test_feed(decoder, stream.packets[i], &output);
        penta_test_feed(decoder, NULL, &output);
        penta_test_expect_tail(&output, &stream, stream.count - penta_test_next_key(&stream, target), "seek");
        avcodec_flush_buffers(decoder);
    }
    avcodec_free_context(&decoder);
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(skipping_leaves_the_rest_exact)
{
    static const char *const levels[] = { "skip_frame=noref", "skip_frame=bidir", "skip_frame=nokey",
                                          "skip_frame=all" };
    PentaTestStream stream = { 0 };
    int expected[FF_ARRAY_ELEMS(levels)] = { 0 };
    PentaHeaderHistory history = { 0 };
    PentaSequence seq;

    penta_test_shoot(&stream, &small_footage, "preset=veryfast g=18 bf=7");
    for (int i = 0; i < stream.count; i++) {
        const AVPacket *coded = stream.packets[i];
        PentaMetadata metadata;
        PentaPacket packet;

        ck_assert_int_eq(ff_penta_packet_read(NULL, &packet, &metadata, &history, &seq, coded->data, coded->size), 0);
        const int flags = coded->flags, referenced = packet.header.slot >= 0;
        expected[0] += referenced;
        expected[1] += referenced && stream.reconstruction.frames[i]->pict_type != AV_PICTURE_TYPE_B;
        expected[2] += !!(flags & AV_PKT_FLAG_KEY);
    }
    ck_assert_int_lt(expected[0], stream.count);
    for (int level = 0; level < FF_ARRAY_ELEMS(levels); level++) {
        PentaTestOutput output;

        penta_test_decode(&output, &stream, 0, levels[level], thread_counts[_i]);
        ck_assert_int_eq(output.nb_errors, 0);
        ck_assert_int_eq(output.frames.count, expected[level]);
        for (int i = 0; i < output.frames.count; i++)
            ck_assert(penta_test_is_exact(&stream, output.frames.frames[i]));
        penta_test_frames_free(&output.frames);
    }

    /* A player that has caught up stops skipping, and cannot wait for a keyframe. */
    AVCodecContext *decoder = penta_test_open_decoder(NULL, levels[0], thread_counts[_i]);
    PentaTestOutput output = { 0 };
    for (int i = 0; i <= stream.count; i++) {
        decoder->skip_frame = i < 8 ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;
        penta_test_feed(decoder, i < stream.count ? stream.packets[i] : NULL, &output);
    }
    for (int i = 8; i < stream.count; i++)
        ck_assert_double_eq(penta_test_error(stream.reconstruction.frames[i],
                                             penta_test_frame_at(&output.frames, stream.packets[i]->pts)),
                            0);
    penta_test_frames_free(&output.frames);
    avcodec_free_context(&decoder);
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(parser_and_decoder_name_each_picture)
{
    AVCodecParserContext *parser = av_parser_init(AV_CODEC_ID_PENTA);
    AVCodecContext *context = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_PENTA));
    PentaTestStream stream = { 0 };
    PentaTestOutput output;
    unsigned types = 0;

    penta_test_shoot(&stream, &(PentaTestFootage){ 21, 18, 20, AV_PIX_FMT_YUV422P10 }, "g=12 bf=3");
    penta_test_decode(&output, &stream, 0, "", 1);
    for (int i = 0; i < stream.count; i++) {
        const AVPacket *packet = stream.packets[i];
        const AVFrame *frame = penta_test_frame_at(&output.frames, packet->pts);
        const enum AVPictureType type = stream.reconstruction.frames[i]->pict_type;
        const int key = !!(packet->flags & AV_PKT_FLAG_KEY);
        uint8_t *data;
        int size;

        ck_assert_int_eq(av_parser_parse2(parser, context, &data, &size, packet->data, packet->size, 0, 0, 0),
                         packet->size);
        ck_assert(data == packet->data && size == packet->size);
        ck_assert(parser->key_frame == key && parser->pict_type == type);
        ck_assert(parser->width == 21 && parser->height == 18 && parser->format == AV_PIX_FMT_YUV422P10);
        ck_assert(frame && !!(frame->flags & AV_FRAME_FLAG_KEY) == key && frame->pict_type == type);
        types |= 1U << type;
    }
    ck_assert_int_eq(av_popcount(types), 3);
    penta_test_frames_free(&output.frames);
    penta_test_stream_free(&stream);
    avcodec_free_context(&context);
    av_parser_close(parser);
}
END_TEST

static void check_description(const AVFrame *frame, int index)
{
    const AVFrameSideData *light = av_frame_get_side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
    const AVFrameSideData *captions = av_frame_get_side_data(frame, AV_FRAME_DATA_A53_CC);

    ck_assert(frame->format == AV_PIX_FMT_YUV420P && frame->color_range == AVCOL_RANGE_JPEG);
    ck_assert(frame->color_primaries == AVCOL_PRI_BT2020 && frame->color_trc == AVCOL_TRC_SMPTE2084);
    ck_assert(frame->colorspace == AVCOL_SPC_BT2020_NCL && frame->chroma_location == AVCHROMA_LOC_TOPLEFT);
    ck_assert(frame->sample_aspect_ratio.num == 4 && frame->sample_aspect_ratio.den == 3);
    ck_assert(frame->flags & AV_FRAME_FLAG_INTERLACED && frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST);
    ck_assert(light && ((const AVContentLightMetadata *)light->data)->MaxCLL == 1000);
    ck_assert(index % 2 ? captions && captions->size == 3 && captions->data[1] == index : !captions);
}

START_TEST(descriptions_travel_with_their_frames)
{
    PentaTestStream stream = { 0 };
    PentaTestOutput output;

    penta_test_film(&stream.source, &(PentaTestFootage){ 32, 24, 10, AV_PIX_FMT_YUVJ420P });
    for (int i = 0; i < stream.source.count; i++) {
        av_content_light_metadata_create_side_data(stream.source.frames[i])->MaxCLL = 1000;
        if (i % 2)
            memset(av_frame_new_side_data(stream.source.frames[i], AV_FRAME_DATA_A53_CC, 3)->data, i, 3);
    }
    penta_test_encode(&stream, "color_primaries=bt2020 color_trc=smpte2084 colorspace=bt2020nc "
                               "chroma_sample_location=topleft aspect=4/3 field_order=tt");
    penta_test_decode(&output, &stream, 0, "", thread_counts[_i]);
    for (int i = 0; i < output.frames.count; i++)
        check_description(output.frames.frames[i], i);
    penta_test_expect_tail(&output, &stream, stream.count, "described");

    AVCodecContext *decoder = penta_test_open_decoder(stream.parameters, "", thread_counts[_i]);
    ck_assert(decoder->width == 32 && decoder->height == 24 && decoder->pix_fmt == AV_PIX_FMT_YUV420P);
    ck_assert(decoder->framerate.num == 30000 && decoder->framerate.den == 1001);
    ck_assert_int_eq(decoder->has_b_frames, stream.parameters->video_delay);
    ck_assert_str_eq(av_get_profile_name(decoder->codec, decoder->profile), "Main");
    avcodec_free_context(&decoder);
    penta_test_stream_free(&stream);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("roundtrip");
    TCase *samples = tcase_create("samples"), *repeatable = tcase_create("repeatable"), *use = tcase_create("use");

    tcase_add_loop_test(samples, random_footage_and_options, 0, NB_RANDOM_CASES);
    tcase_add_loop_test(samples, sizes_at_the_edges, 0, FF_ARRAY_ELEMS(edge_sizes));
    tcase_add_loop_test(samples, every_pixel_format, 0, 2 * FF_ARRAY_ELEMS(pix_fmts));
    tcase_add_loop_test(repeatable, threads_and_cpu_flags_change_nothing, 0, NB_REPEATED_CASES);
    tcase_add_loop_test(use, joined_streams_lose_no_frame, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(use, seeking_gives_the_same_frames, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(use, skipping_leaves_the_rest_exact, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(use, descriptions_travel_with_their_frames, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_test(use, parser_and_decoder_name_each_picture);
    suite_add_tcase(suite, samples);
    suite_add_tcase(suite, repeatable);
    suite_add_tcase(suite, use);
    return suite;
}
