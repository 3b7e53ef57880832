/*
 * Penta: making the frozen streams that do not exist yet
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <unistd.h>

#include "libavformat/avformat.h"
#include "libavutil/hdr_dynamic_metadata.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/core/format.h"
#include "tests/support/forge.h"
#include "tests/support/side_data.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

/* A suite, so that it can use the tests' footage and checks. It writes NAME.mkv into the current folder. */

#define MAX_SHOTS 8

#define OPAQUE_INTERVAL 9

/** Streams for each pixel format that are forged, and their longest side. */
#define NB_FORGERIES 4
#define FORGED_SIDE  150

typedef struct Shot {
    PentaTestFootage footage;
    const char *options;
} Shot;

/** Encodes joined end to end. */
typedef struct Vector {
    const char *name;
    Shot shots[MAX_SHOTS];
    void (*amend)(AVFrame *frame, int index);
    int is_grown; ///< with additions that a later version might make, and this one skips
} Vector;

// clang-format off
#define FILM(width, height, length, seed, ...) { width, height, length, AV_PIX_FMT_YUV420P, seed, __VA_ARGS__ }
#define MATTE(width, height, length, format, ...) { width, height, length, AV_PIX_FMT_##format, 60, __VA_ARGS__ }
#define PRECISION(n) { FILM(96, 64, 5, 20 + (n), .spin = 3), "preset=slow penta-params=mv-precision=" #n }
#define INTERP(set)  { FILM(96, 64, 5, 30, .spin = 3), "preset=slow penta-params=interp=" #set }
// clang-format on

static void add_hdr_and_captions(AVFrame *frame, int index);

/** For 8 bits. */
static void make_some_opaque(AVFrame *frame, int index)
{
    if (index % OPAQUE_INTERVAL == OPAQUE_INTERVAL - 1)
        memset(frame->data[PENTA_ALPHA_PLANE], 255, (size_t)frame->linesize[PENTA_ALPHA_PLANE] * frame->height);
}

static const Vector vectors[] = {
    { "all-tools",
      { { FILM(272, 144, 33, 1, .spin = 4, .fade = 12), "preset=placebo crf=22 refs=4" },
        { FILM(272, 144, 9, 2, .spin = -12, .fade = 60), "preset=placebo crf=34" } } },
    { "few-tools",
      { { FILM(264, 136, 9, 3), "preset=ultrafast" },
        { FILM(264, 136, 9, 4), "preset=ultrafast penta-params=deblock=0:cross-component=0" } } },
    { "large-blocks", { { FILM(640, 392, 9, 5, .spin = 1), "preset=slow crf=36 tune=psnr" } } },
    { "precisions",
      { PRECISION(0), PRECISION(1), PRECISION(2), PRECISION(3), PRECISION(4), PRECISION(5), PRECISION(6),
        PRECISION(7) } },
    { "filter-sets", { INTERP(default), INTERP(sharp), INTERP(smooth) } },
    { "structures",
      { { FILM(64, 48, 12, 6), "tune=zerolatency refs=4" },
        { FILM(64, 48, 24, 7), "bf=10 refs=4" },
        { FILM(64, 48, 8, 8), "bf=2 refs=1" },
        { FILM(64, 48, 3, 9), "g=1" },
        { FILM(64, 48, 12, 10, .cut = 6), "penta-params=scenecut=0:constrained-intra=1" } } },
    { "long", { { FILM(16, 16, 300, 11), "g=1000 crf=36 penta-params=scenecut=0" } } },
    { "quantisers",
      { { FILM(72, 40, 3, 12), "crf=0" }, { FILM(72, 40, 3, 12), "qp=0" }, { FILM(72, 40, 5, 12), "qp=63" } } },
    { "screen",
      { { FILM(280, 152, 9, 13, .scroll = 13), "preset=slower crf=20" },
        { FILM(280, 152, 3, 14, .scroll = 40), "preset=slower crf=30 penta-params=block-copy=0:palette=0" },
        { FILM(280, 152, 3, 15), "preset=slower penta-params=screen=1" } } },
    { "size-1x1", { { FILM(1, 1, 5, 16), "" } } },
    { "size-16384x2", { { FILM(16384, 2, 3, 17), "crf=38" } } },
    { "size-3x16384", { { FILM(3, 16384, 3, 18), "crf=38" } } },
    { "metadata",
      { { { 64, 48, 5, AV_PIX_FMT_YUV420P10, 19 },
          "color_primaries=bt2020 color_trc=smpte2084 colorspace=bt2020nc color_range=tv aspect=4/3 field_order=tt "
          "chroma_sample_location=topleft penta-params=hash=1" } },
      .amend = add_hdr_and_captions },
    { "side-data",
      { { { 64, 48, 9, AV_PIX_FMT_YUV420P10, 19 },
          "color_primaries=bt2020 color_trc=arib-std-b67 colorspace=bt2020nc color_range=tv g=6 udu_sei=1" } },
      .amend = penta_test_add_side_data },
    { "alpha",
      { { MATTE(150, 140, 17, YUVA420P, .spin = 4), "preset=slow crf=24 refs=3 penta-params=hash=1" },
        { MATTE(67, 45, 9, YUVA420P, .scroll = 5), "preset=slower crf=44 penta-params=screen=0" },
        { MATTE(67, 45, 5, YUVA420P, .scroll = 5), "preset=slower penta-params=screen=1" },
        { MATTE(67, 45, 9, YUVA420P), "preset=ultrafast tune=zerolatency qp=45" },
        { MATTE(67, 45, 5, YUVA420P), "penta-params=lossless=1" } },
      .amend = make_some_opaque },
    { "skipped-extensions", { { FILM(64, 48, 5, 19), "penta-params=hash=1" } }, .is_grown = 1 },
};

static int is_wanted(char path[64], const char *prefix, const char *name)
{
    snprintf(path, 64, "%s%s.mkv", prefix, name);
    return access(path, F_OK) != 0;
}

/** A frame lasts for the given number of ticks of 20 ms, and timestamps are moved to start at zero. */
static void write_file(const char *path, const AVCodecParameters *parameters, AVPacket **packets, int count)
{
    const int64_t start = packets[0]->pts;
    AVFormatContext *file = NULL;

    ck_assert_int_ge(avformat_alloc_output_context2(&file, NULL, "matroska", path), 0);
    file->flags |= AVFMT_FLAG_BITEXACT;

    AVStream *stream = avformat_new_stream(file, NULL);
    ck_assert_int_ge(avcodec_parameters_copy(stream->codecpar, parameters), 0);
    ck_assert_int_ge(avio_open(&file->pb, path, AVIO_FLAG_WRITE), 0);
    ck_assert_int_ge(avformat_write_header(file, NULL), 0);
    for (int i = 0; i < count; i++) {
        /* Matroska does not store a dts, and those of joined encodes overlap. */
        packets[i]->pts -= start;
        packets[i]->dts = i - count;
        av_packet_rescale_ts(packets[i], (AVRational){ 1, 50 }, stream->time_base);
        ck_assert_int_ge(av_write_frame(file, packets[i]), 0);
    }
    ck_assert_int_eq(av_write_trailer(file), 0);
    ck_assert_int_eq(avio_closep(&file->pb), 0);
    avformat_free_context(file);
}

static void add_hdr_and_captions(AVFrame *frame, int index)
{
    AVMasteringDisplayMetadata *display = av_mastering_display_metadata_create_side_data(frame);
    AVDynamicHDRPlus *hdr10_plus = av_dynamic_hdr_plus_create_side_data(frame);
    AVFrameSideData *captions = av_frame_new_side_data(frame, AV_FRAME_DATA_A53_CC, index ? 3 : 150);
    AVFrameSideData *region =
        av_frame_new_side_data(frame, AV_FRAME_DATA_REGIONS_OF_INTEREST, sizeof(AVRegionOfInterest));

    *display = (AVMasteringDisplayMetadata){ .white_point = { { 3127, 10000 }, { 329, 1000 } },
                                             .min_luminance = { 1, 200 },
                                             .max_luminance = { 1000, 1 },
                                             .has_primaries = 1,
                                             .has_luminance = 1 };
    for (int i = 0; i < 6; i++)
        display->display_primaries[i / 2][i % 2] = (AVRational){ i + 1, 10 };
    *av_content_light_metadata_create_side_data(frame) = (AVContentLightMetadata){ 1000, 400 };
    hdr10_plus->num_windows = 1;
    hdr10_plus->targeted_system_display_maximum_luminance = (AVRational){ 400, 1 };
    for (int i = 0; i < 3; i++)
        hdr10_plus->params[0].maxscl[i] = (AVRational){ index + i, 100 };
    hdr10_plus->params[0].average_maxrgb = hdr10_plus->params[0].fraction_bright_pixels = (AVRational){ 0, 1 };
    for (size_t i = 0; i < captions->size; i++)
        captions->data[i] = i % 3 ? 0x80 : 0xFC;
    *(AVRegionOfInterest *)region->data = (AVRegionOfInterest){ sizeof(AVRegionOfInterest), 0, 32, 0, 32, { -1, 3 } };
}

/** Put four bits in the extension that ends a keyframe's sequence header. With their count, that is one more byte. */
static void extend_sequence(AVPacket *keyframe)
{
    AVPacket *copy = av_packet_alloc();
    PentaBits in = ff_penta_bits_reader(keyframe->data, keyframe->size);

    ff_penta_read_picture_type(&in, &(PentaSequence){ 0 });
    const int length_bit = ff_penta_bits_count(&in) - 2;
    ck_assert(av_new_packet(copy, keyframe->size + 1) == 0 && av_packet_copy_props(copy, keyframe) == 0);

    PentaBits out = ff_penta_bits_writer(copy->data, copy->size);
    in = ff_penta_bits_reader(keyframe->data, keyframe->size);
    for (int i = 0; i < 8 * keyframe->size; i++) {
        if (i == length_bit)
            put_bits(&out.out, 8, 0x2D);
        ff_penta_bits_flag(&out, ff_penta_bits_flag(&in, 0));
    }
    flush_put_bits(&out.out);
    av_packet_unref(keyframe);
    av_packet_move_ref(keyframe, copy);
    av_packet_free(&copy);
}

/** Each checksum becomes an extension of the last type, which stays unassigned. */
static void grow(PentaTestStream *stream)
{
    PentaHeaderHistory history = { 0 };

    extend_sequence(stream->packets[0]);
    for (int i = 0; i < stream->count; i++) {
        AVPacket *data = stream->packets[i];
        PentaMetadata metadata;
        PentaPacket packet;

        ck_assert(
            !ff_penta_packet_read(NULL, &packet, &metadata, &history, &(PentaSequence){ 0 }, data->data, data->size));
        data->data[metadata.extensions[PENTA_EXTENSION_CHECKSUM].data - data->data - 2] = 127;
    }
}

static void make_vector(const Vector *vector)
{
    static PentaTestStream stream;
    static PentaTestOutput output;
    char path[64];

    if (!is_wanted(path, "", vector->name))
        return;
    for (const Shot *shot = vector->shots; shot < vector->shots + MAX_SHOTS && shot->options; shot++) {
        penta_test_film(&stream.source, &shot->footage);
        for (int i = stream.count; vector->amend && i < stream.source.count; i++)
            vector->amend(stream.source.frames[i], i);
        penta_test_encode(&stream, shot->options);
    }
    if (vector->is_grown)
        grow(&stream);
    penta_test_decode(&output, &stream, 0, "", 1);
    penta_test_expect_tail(&output, &stream, stream.count, vector->name);
    write_file(path, stream.parameters, stream.packets, stream.count);
    penta_test_stream_free(&stream);
}

START_TEST(make_listed)
{
    make_vector(&vectors[_i]);
}
END_TEST

START_TEST(make_pixel_format)
{
    const enum AVPixelFormat pix_fmt = ff_penta_pix_fmts[_i];
    const int width = 67 + 5 * _i, height = 75 - 3 * _i;

    make_vector(
        &(Vector){ av_get_pix_fmt_name(pix_fmt),
                   { { { width, height, 9, pix_fmt, 40 + _i, .spin = 6, .fade = 20 }, "preset=veryslow crf=24" },
                     { { width, height, 3, pix_fmt, 40 + _i, .scroll = 5 }, "preset=slower penta-params=screen=1" },
                     { { width, height, 2, pix_fmt, 40 + _i }, "penta-params=lossless=1" },
                     { { width, height, 2, pix_fmt, 40 + _i, .scroll = 30 }, "penta-params=lossless=1:screen=1" } } });
}
END_TEST

START_TEST(make_alpha_format)
{
    const enum AVPixelFormat pix_fmt = ff_penta_pix_fmts[PENTA_TEST_NB_PIX_FMTS + _i];
    const int width = 41 + 3 * _i, height = 47 - 2 * _i;

    make_vector(&(Vector){ av_get_pix_fmt_name(pix_fmt),
                           { { { width, height, 5, pix_fmt, 70 + _i }, "preset=slow crf=30" },
                             { { width, height, 1, pix_fmt, 70 + _i }, "penta-params=lossless=1" } } });
}
END_TEST

/* The keyframes alone describe these streams, whose size changes at each. */
START_TEST(make_forged)
{
    AVPacket *packets[NB_FORGERIES * PENTA_TEST_FORGED_PACKETS];
    AVCodecParameters *parameters = avcodec_parameters_alloc();
    AVCodecContext *decoder = penta_test_open_decoder(NULL, "", 1);
    const int is_alpha = _i == PENTA_TEST_NB_PIX_FMTS;
    static PentaTestOutput output;
    char path[64];

    for (int i = 0; i < NB_FORGERIES; i++)
        ck_assert_int_eq(penta_test_forge_stream(&packets[i * PENTA_TEST_FORGED_PACKETS],
                                                 is_alpha ? PENTA_TEST_ALPHA_SEED(i) : _i + PENTA_TEST_NB_PIX_FMTS * i,
                                                 FORGED_SIDE),
                         0);
    for (int i = 0; i < FF_ARRAY_ELEMS(packets); i++)
        packets[i]->pts += i - i % PENTA_TEST_FORGED_PACKETS;
    penta_test_feed(decoder, packets[0], &output);
    ck_assert_int_ge(avcodec_parameters_from_context(parameters, decoder), 0);
    if (is_wanted(path, "forged-", av_get_pix_fmt_name(ff_penta_pix_fmts[_i])))
        write_file(path, parameters, packets, FF_ARRAY_ELEMS(packets));
    for (int i = 0; i < FF_ARRAY_ELEMS(packets); i++)
        av_packet_free(&packets[i]);
    penta_test_frames_free(&output.frames);
    avcodec_parameters_free(&parameters);
    avcodec_free_context(&decoder);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("generate");
    TCase *files = tcase_create("files");

    tcase_add_loop_test(files, make_listed, 0, FF_ARRAY_ELEMS(vectors));
    tcase_add_loop_test(files, make_pixel_format, 0, PENTA_TEST_NB_PIX_FMTS);
    tcase_add_loop_test(files, make_alpha_format, 0, PENTA_TEST_NB_ALPHA_FMTS);
    tcase_add_loop_test(files, make_forged, 0, PENTA_TEST_NB_PIX_FMTS + 1);
    suite_add_tcase(suite, files);
    return suite;
}
