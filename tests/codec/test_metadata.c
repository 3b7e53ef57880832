/*
 * Penta: what becomes of the input's side data
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/bitstream/rpu.h"
#include "tests/support/demux.h"
#include "tests/support/side_data.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define LENGTH 12
#define FAST   "preset=ultrafast sc_threshold=0 "

static PentaTestStream stream;
static PentaTestOutput output;

static struct {
    int count;
    char last[256];
} warnings;

static void note_warning(void *context, int level, const char *format, va_list arguments)
{
    if (level > AV_LOG_WARNING)
        return;
    warnings.count++;
    vsnprintf(warnings.last, sizeof(warnings.last), format, arguments);
}

static void set_up(void)
{
    av_log_set_callback(note_warning);
    warnings.count = 0;
}

static void tear_down(void)
{
    penta_test_frames_free(&output.frames);
    penta_test_stream_free(&stream);
}

static AVFrame **film(enum AVPixelFormat format)
{
    penta_test_film(&stream.source, &(PentaTestFootage){ 16, 16, LENGTH, format });
    return stream.source.frames;
}

/** Require no warning, or one that has these words. */
static AVFrame **transcode(const char *options, const char *warning)
{
    penta_test_encode(&stream, options);
    penta_test_decode(&output, &stream, 0, "", 1);
    ck_assert_int_eq(output.frames.count, LENGTH);
    ck_assert_msg(warnings.count == !!warning, "%d warnings; the last: %s", warnings.count, warnings.last);
    ck_assert_msg(!warning || strstr(warnings.last, warning), "the warning is: %s", warnings.last);
    return output.frames.frames;
}

static void expect_none(void)
{
    for (int i = 0; i < LENGTH; i++)
        ck_assert_int_eq(output.frames.frames[i]->nb_side_data, 0);
}

START_TEST(each_frame_gets_its_own_back)
{
    AVFrame **source = film(AV_PIX_FMT_YUV420P10);

    for (int i = 0; i < LENGTH; i++)
        penta_test_add_side_data(source[i], i);
    penta_test_encode(&stream, FAST "udu_sei=1 g=7");
    for (int first = 0; first < LENGTH; first += 7) {
        penta_test_decode(&output, &stream, first, "", 1 + 3 * _i);
        for (int i = first; i < LENGTH; i++)
            penta_test_expect_side_data(output.frames.frames[i - first], i);
        penta_test_expect_tail(&output, &stream, LENGTH - first, "with side data");
    }
    ck_assert_int_eq(warnings.count, 0);
}
END_TEST

static int play(void *decoder, const AVPacket *packet)
{
    penta_test_feed(decoder, packet, &output);
    return output.first_error;
}

START_TEST(the_frozen_stream_keeps_its_meaning)
{
    AVCodecContext *decoder = penta_test_open_decoder(NULL, "", 1);

    ck_assert_int_eq(penta_test_demux("src/tests/codec/../vectors/side-data.mkv", play, decoder), 0);
    play(decoder, NULL);
    ck_assert_int_eq(output.frames.count, 9);
    for (int i = 0; i < output.frames.count; i++)
        penta_test_expect_side_data(output.frames.frames[i], i);
    ck_assert_str_eq(av_dict_get(output.frames.frames[4]->metadata, "timecode", NULL, 0)->value, "10:20:30:04");
    avcodec_free_context(&decoder);
}
END_TEST

#define UUID "0123456789abcdef"

static const struct {
    enum AVFrameSideDataType type;
    int size;
    const char *start, *options, *warning;
} dropped[] = {
    { AV_FRAME_DATA_DYNAMIC_HDR_VIVID, 40, "", FAST, "Vivid" },
    { AV_FRAME_DATA_FILM_GRAIN_PARAMS, 40, "", FAST, "Film grain" },
    { AV_FRAME_DATA_DETECTION_BBOXES, 40, "", FAST, "Bounding boxes" },
    { AV_FRAME_DATA_LCEVC, 40, "", FAST, "LCEVC" },
    { AV_FRAME_DATA_ICC_PROFILE, 40, "", FAST, "whole stream" },
    { AV_FRAME_DATA_PANSCAN, sizeof(AVPanScan), UUID, FAST, "AVPanScan" },
    { AV_FRAME_DATA_SEI_UNREGISTERED, 40, UUID "camera", FAST, "-udu_sei 1" },
    { AV_FRAME_DATA_SEI_UNREGISTERED, 15, "", FAST "udu_sei=1", "too short" },
    { AV_FRAME_DATA_AFD, 1, "\x10", FAST, "malformed" },
    { AV_FRAME_DATA_S12M_TIMECODE, 4, "\x01", FAST, "malformed" },
    { AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, 1, "", FAST, "malformed" },
    { AV_FRAME_DATA_DOVI_METADATA, 8, "", FAST, "malformed" },
    { AV_FRAME_DATA_DOVI_RPU_BUFFER, 40, "\x19\x08", FAST, "malformed" },
    /* Nobody misses these. */
    { AV_FRAME_DATA_SEI_UNREGISTERED, 40, UUID "camera", FAST "udu_sei=0" },
    { AV_FRAME_DATA_SEI_UNREGISTERED, 40, UUID "x264 - core 164", FAST },
    { AV_FRAME_DATA_SEI_UNREGISTERED, 40, UUID "x265 (build 199)", FAST },
    { AV_FRAME_DATA_DOVI_RPU_BUFFER, 40, "", FAST "dolbyvision=0" },
    { AV_FRAME_DATA_A53_CC, 3, "", FAST "a53cc=0" },
    { AV_FRAME_DATA_PANSCAN, sizeof(AVPanScan), "", FAST },
    { AV_FRAME_DATA_MOTION_VECTORS, 40, "", FAST },
    { AV_FRAME_DATA_VIDEO_ENC_PARAMS, 40, "", FAST },
    { AV_FRAME_DATA_S12M_TIMECODE, 16, "", FAST },
};

START_TEST(a_loss_gets_one_warning)
{
    AVFrame **source = film(AV_PIX_FMT_YUV420P10);

    for (int i = 1; i < LENGTH; i++)
        memcpy(penta_test_new_side_data(source[i], dropped[_i].type, dropped[_i].size), dropped[_i].start,
               strlen(dropped[_i].start));
    transcode(dropped[_i].options, dropped[_i].warning);
    expect_none();
}
END_TEST

static void add_layer(AVDOVIMetadata *metadata, int slope)
{
    av_dovi_get_header(metadata)->disable_residual_flag = 0;
    av_dovi_get_header(metadata)->el_spatial_resampling_filter_flag = 1;
    av_dovi_get_mapping(metadata)->nlq_method_idc = AV_DOVI_NLQ_LINEAR_DZ;
    av_dovi_get_mapping(metadata)->nlq[1].linear_deadzone_slope = slope;
}

enum Variant {
    PLAIN,
    MINIMAL_LAYER,
    FULL_LAYER,
    NO_BLOCKS,
    TOO_MANY_PIVOTS
};

static const struct {
    enum Variant variant;
    enum AVPixelFormat format;
    const char *options, *warning;
} dolby_cases[] = {
    { PLAIN, AV_PIX_FMT_YUV444P10, FAST "color_trc=arib-std-b67" },
    { PLAIN, AV_PIX_FMT_YUV420P10, FAST "color_trc=bt709 dolbyvision=1" },
    { MINIMAL_LAYER, AV_PIX_FMT_YUV420P10, FAST "color_trc=smpte2084" },
    { NO_BLOCKS, AV_PIX_FMT_YUV420P10, FAST },
    { PLAIN, AV_PIX_FMT_YUV420P10, FAST "color_trc=bt709", "tone mapping" },
    { PLAIN, AV_PIX_FMT_YUV420P, FAST, "pixel format" },
    { PLAIN, AV_PIX_FMT_GBRP10, FAST, "pixel format" },
    { FULL_LAYER, AV_PIX_FMT_YUV420P10, FAST "dolbyvision=1", "enhancement layer" },
    { TOO_MANY_PIVOTS, AV_PIX_FMT_YUV420P10, FAST, "malformed" },
};

START_TEST(dolby_vision_is_kept_where_it_is_true)
{
    const enum Variant variant = dolby_cases[_i].variant;
    AVFrame **source = film(dolby_cases[_i].format);

    for (int i = 0; i < LENGTH; i++) {
        AVDOVIMetadata *metadata = penta_test_add_dolby_vision(source[i], i);

        if (variant == MINIMAL_LAYER || variant == FULL_LAYER)
            add_layer(metadata, variant == FULL_LAYER ? 2048 : 0);
        if (variant == NO_BLOCKS)
            metadata->num_ext_blocks = 0;
        if (variant == TOO_MANY_PIVOTS)
            av_dovi_get_mapping(metadata)->curves[2].num_pivots = 200;
    }

    AVFrame **decoded = transcode(dolby_cases[_i].options, dolby_cases[_i].warning);
    if (dolby_cases[_i].warning)
        expect_none();
    for (int i = 0; !dolby_cases[_i].warning && i < LENGTH; i++) {
        const AVDOVIMetadata *metadata = penta_test_side_data(decoded[i], AV_FRAME_DATA_DOVI_METADATA);

        ck_assert(av_dovi_get_header(metadata)->disable_residual_flag);
        ck_assert_int_eq(av_dovi_get_mapping(metadata)->curves[0].poly_coef[1][0], -5000 - i);
        ck_assert_int_eq(av_dovi_get_color(metadata)->source_max_pq, 3079);
    }
}
END_TEST

static void add_rpu(AVFrame *frame, DOVIContext *context, const AVDOVIMetadata *metadata, int nb_trailing_zeros)
{
    uint8_t *rpu;
    int size;

    ck_assert_int_eq(ff_dovi_rpu_generate(context, metadata, FF_DOVI_WRAP_NAL | FF_DOVI_COMPRESS_RPU, &rpu, &size), 0);
    memcpy(penta_test_new_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER, size + nb_trailing_zeros), rpu, size);
    av_free(rpu);
}

static const AVFrameSideData *rpu_of(const AVFrame *frame)
{
    return av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);
}

/* A trailing zero marks the input's RPU, as no writer would add one. */
START_TEST(the_inputs_rpu_is_kept_unless_its_metadata_was_edited)
{
    AVFrame **source = film(AV_PIX_FMT_YUV420P10);
    DOVIContext context = { .cfg.dv_profile = 8 };

    for (int i = 0; i < LENGTH; i++) {
        AVDOVIMetadata *metadata = penta_test_add_dolby_vision(source[i], i);

        add_rpu(source[i], &context, metadata, 1);
        if (i % 3 == 1)
            av_dovi_find_level(metadata, 1)->l1.max_pq = 1234;
        if (i % 3 == 2)
            av_frame_remove_side_data(source[i], AV_FRAME_DATA_DOVI_METADATA);
    }
    ff_dovi_ctx_unref(&context);

    AVFrame **decoded = transcode(FAST, NULL);
    for (int i = 0; i < LENGTH; i++) {
        const AVDOVIMetadata *metadata = penta_test_side_data(decoded[i], AV_FRAME_DATA_DOVI_METADATA);
        const AVFrameSideData *in = rpu_of(source[i]), *out = rpu_of(decoded[i]);

        ck_assert_int_eq(av_dovi_find_level(metadata, 1)->l1.max_pq, i % 3 == 1 ? 1234 : 2000 + i);
        ck_assert_int_eq(in->size == out->size && !memcmp(in->data, out->data, in->size), i % 3 != 1);
    }
}
END_TEST

START_TEST(an_rpu_that_refers_to_another_is_written_out)
{
    AVFrame **source = film(AV_PIX_FMT_YUV420P10);
    DOVIContext context = { .cfg = { .dv_profile = 8, .dv_md_compression = AV_DOVI_COMPRESSION_LIMITED } };

    for (int i = 0; i < LENGTH; i++)
        add_rpu(source[i], &context, penta_test_add_dolby_vision(source[i], 0), 0);
    ff_dovi_ctx_unref(&context);
    ck_assert_uint_lt(rpu_of(source[1])->size, rpu_of(source[0])->size);

    /* Parsing the short ones fails, which only a log at the level of debugging shows. */
    AVFrame **decoded = transcode(FAST, NULL);
    for (int i = 0; i < LENGTH; i++) {
        ck_assert_uint_eq(rpu_of(decoded[i])->size, rpu_of(source[0])->size);
        ck_assert_mem_eq(rpu_of(decoded[i])->data, rpu_of(source[0])->data, rpu_of(source[0])->size);
    }
}
END_TEST

/** A digit for each frame: its light level, or 0 for none. */
static const struct {
    const char *stated, *expected, *options, *warning;
    int first_sdr;
} light_cases[] = {
    { "100000000000", "111111111111", FAST "g=5" },
    { "000222222222", "000222222222", FAST },
    { "122222222333", "122222222333", FAST },
    { "123456789123", "122222222222", FAST, "too often" },
    { "111110000000", "111110000000", FAST, .first_sdr = 5 },
};

START_TEST(lasting_metadata_follows_the_input)
{
    AVFrame **source = film(AV_PIX_FMT_YUV420P10);
    char levels[LENGTH + 1] = "";

    for (int i = 0; i < LENGTH; i++) {
        if (light_cases[_i].stated[i] != '0')
            av_content_light_metadata_create_side_data(source[i])->MaxCLL = light_cases[_i].stated[i];
        if (light_cases[_i].first_sdr)
            source[i]->color_trc = i < light_cases[_i].first_sdr ? AVCOL_TRC_SMPTE2084 : AVCOL_TRC_BT709;
    }

    AVFrame **decoded = transcode(light_cases[_i].options, light_cases[_i].warning);
    for (int i = 0; i < LENGTH; i++) {
        const AVFrameSideData *side = av_frame_get_side_data(decoded[i], AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);

        levels[i] = (char)(side ? ((const AVContentLightMetadata *)side->data)->MaxCLL : '0');
    }
    ck_assert_str_eq(levels, light_cases[_i].expected);
}
END_TEST

/** A byte of the first keyframe's extension, and a value that it cannot have. */
static const struct {
    enum PentaExtensionType extension;
    enum AVFrameSideDataType type;
    int offset, value;
} damage[] = {
    { PENTA_EXTENSION_AMBIENT, AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT, 6, 0xFF },
    { PENTA_EXTENSION_DOLBY_VISION, AV_FRAME_DATA_DOVI_METADATA, 60, 0x55 },
    { PENTA_EXTENSION_TIMECODES, AV_FRAME_DATA_S12M_TIMECODE, 0, 3 },
    { PENTA_EXTENSION_GOP_TIMECODE, AV_FRAME_DATA_GOP_TIMECODE, 0, 2 },
    { PENTA_EXTENSION_ACTIVE_FORMAT, AV_FRAME_DATA_AFD, 0, 16 },
    { PENTA_EXTENSION_STEREO, AV_FRAME_DATA_STEREO3D, 0, 8 },
    { PENTA_EXTENSION_USER_DATA, AV_FRAME_DATA_SEI_UNREGISTERED, 3, 17 },
};

START_TEST(a_damaged_extension_spoils_only_itself)
{
    PentaMetadata metadata;

    penta_test_add_side_data(film(AV_PIX_FMT_YUV420P10)[0], 4);
    penta_test_encode(&stream, FAST "udu_sei=1");

    const AVPacket *key = stream.packets[0];
    ck_assert_int_eq(ff_penta_packet_read(NULL, &(PentaPacket){ 0 }, &metadata, &(PentaHeaderHistory){ 0 },
                                          &(PentaSequence){ 0 }, key->data, key->size),
                     0);
    key->data[metadata.extensions[damage[_i].extension].data - key->data + damage[_i].offset] = damage[_i].value;
    penta_test_decode(&output, &stream, 0, "", 1);
    ck_assert_int_eq(warnings.count, 1);
    ck_assert_ptr_null(av_frame_get_side_data(output.frames.frames[0], damage[_i].type));
    ck_assert_int_ge(output.frames.frames[0]->nb_side_data, stream.source.frames[0]->nb_side_data - 1);
    penta_test_expect_tail(&output, &stream, LENGTH, "with a damaged extension");
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("metadata");
    TCase *tests = tcase_create("metadata");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, each_frame_gets_its_own_back, 0, 2);
    tcase_add_test(tests, the_frozen_stream_keeps_its_meaning);
    tcase_add_loop_test(tests, a_loss_gets_one_warning, 0, FF_ARRAY_ELEMS(dropped));
    tcase_add_loop_test(tests, dolby_vision_is_kept_where_it_is_true, 0, FF_ARRAY_ELEMS(dolby_cases));
    tcase_add_test(tests, the_inputs_rpu_is_kept_unless_its_metadata_was_edited);
    tcase_add_test(tests, an_rpu_that_refers_to_another_is_written_out);
    tcase_add_loop_test(tests, lasting_metadata_follows_the_input, 0, FF_ARRAY_ELEMS(light_cases));
    tcase_add_loop_test(tests, a_damaged_extension_spoils_only_itself, 0, FF_ARRAY_ELEMS(damage));
    suite_add_tcase(suite, tests);
    return suite;
}
