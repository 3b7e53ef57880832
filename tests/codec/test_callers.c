/*
 * Penta: tests of how programs may drive the encoder: calling patterns, refused frames, changes and delay
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>
#include <stdio.h>

#include "libavutil/adler32.h"
#include "libavutil/opt.h"

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define WIDTH  48
#define HEIGHT 32
#define TAKE   24

/** Times are in milliseconds. */
#define SECOND   1000
#define INTERVAL 40
#define DELAY    (7 * SECOND)

#define MAX_FRAMES PENTA_TEST_MAX_FRAMES

/** The frames that the lookahead and the rate control can hold together. */
#define MAX_HELD 131

typedef struct Run Run;

typedef struct Caller {
    const char *options;
    int length;
    int is_paired; ///< it asks for one packet after each frame, and never for more
    void (*prepare)(Run *run, AVFrame *frame, int number);
    int variant; ///< for prepare()
} Caller;

struct Run {
    const Caller *caller;
    AVCodecContext *encoder, *decoder;
    PentaTestOutput output;
    int nb_accepted, nb_refused, count;
    struct {
        int64_t pts, dts;
        int size, is_key;
    } packets[MAX_FRAMES];
    int most_held;
    int64_t end;        ///< of the last frame whose packets were asked for
    int64_t most_delay; ///< by which that was past the dts of a packet still to come
    AVAdler digest;
};

static int receive(Run *run)
{
    AVPacket *packet = av_packet_alloc();
    const int ret = avcodec_receive_packet(run->encoder, packet);

    if (ret >= 0) {
        ck_assert(packet->dts <= packet->pts && (!run->count || packet->dts > run->packets[run->count - 1].dts));
        run->packets[run->count].pts = packet->pts;
        run->packets[run->count].dts = packet->dts;
        run->packets[run->count].size = packet->size;
        run->packets[run->count++].is_key = !!(packet->flags & AV_PKT_FLAG_KEY);
        run->digest = av_adler32_update(run->digest, packet->data, packet->size) + (AVAdler)packet->dts;
        run->most_delay = FFMAX(run->most_delay, run->end - packet->dts);
        penta_test_feed(run->decoder, packet, &run->output);
    } else {
        ck_assert_msg(ret == AVERROR(EAGAIN) || ret == AVERROR_EOF, "%s", av_err2str(ret));
    }
    av_packet_free(&packet);
    return ret >= 0;
}

static void send(Run *run, const AVFrame *frame)
{
    const int ret = avcodec_send_frame(run->encoder, frame);

    ck_assert_int_ne(ret, AVERROR(EAGAIN));
    ++*(ret < 0 ? &run->nb_refused : &run->nb_accepted);
    while (receive(run) && !run->caller->is_paired)
        ;
    run->most_held = FFMAX(run->most_held, run->nb_accepted - run->count);
    if (ret >= 0)
        run->end = frame->pts + frame->duration;
}

static AVCodecContext *open_encoder(const char *options)
{
    AVCodecContext *encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("penta"));

    encoder->width = WIDTH;
    encoder->height = HEIGHT;
    encoder->pix_fmt = AV_PIX_FMT_YUV420P;
    encoder->time_base = (AVRational){ 1, SECOND };
    encoder->framerate = (AVRational){ SECOND, INTERVAL };
    encoder->flags |= AV_CODEC_FLAG_FRAME_DURATION;
    ck_assert_int_ge(av_set_options_string(encoder, "preset=ultrafast threads=1 penta-params=hash=1", "=", " "), 0);
    ck_assert_int_ge(av_set_options_string(encoder, options, "=", " "), 0);
    ck_assert_int_eq(avcodec_open2(encoder, NULL, NULL), 0);
    return encoder;
}

/** Requires that every frame that was accepted is decoded. The caller frees output.frames. */
static Run drive_and_keep(Caller caller)
{
    Run run = { &caller, open_encoder(caller.options), penta_test_open_decoder(NULL, "err_detect=crccheck", 1) };
    PentaTestFrames take = { 0 };
    int64_t pts = 0;

    av_log_set_level(AV_LOG_QUIET);
    penta_test_film(&take, &(PentaTestFootage){ WIDTH, HEIGHT, TAKE, AV_PIX_FMT_YUV420P });
    for (int i = 0; i < caller.length; i++) {
        AVFrame *frame = av_frame_clone(take.frames[FFMIN(i % (2 * TAKE), 2 * TAKE - 1 - i % (2 * TAKE))]);

        frame->pts = pts;
        frame->duration = INTERVAL;
        if (caller.prepare)
            caller.prepare(&run, frame, i);
        pts += frame->duration;
        send(&run, frame);
        av_frame_free(&frame);
    }
    ck_assert_int_eq(avcodec_send_frame(run.encoder, NULL), 0);
    while (receive(&run))
        ;
    penta_test_feed(run.decoder, NULL, &run.output);
    ck_assert_int_eq(run.output.nb_errors, 0);
    ck_assert_int_eq(run.output.frames.count, run.nb_accepted);

    penta_test_frames_free(&take);
    avcodec_free_context(&run.encoder);
    avcodec_free_context(&run.decoder);
    run.caller = NULL;
    return run;
}

static Run drive(Caller caller)
{
    Run run = drive_and_keep(caller);

    penta_test_frames_free(&run.output.frames);
    return run;
}

/** One thread and every packet at once, against several and a packet for each frame. */
static Run drive_both_ways(Caller caller)
{
    const Run run = drive(caller);
    char options[128];

    snprintf(options, sizeof(options), "%s threads=3", caller.options);
    caller.options = options;
    caller.is_paired = 1;

    const Run paired = drive(caller);
    ck_assert_int_eq(paired.nb_accepted, run.nb_accepted);
    ck_assert_uint_eq(paired.digest, run.digest);
    ck_assert_int_le(paired.most_held, MAX_HELD);
    return run;
}

static const char *const modes[] = {
    "preset=superfast",
    "preset=superfast b=30000 maxrate=40000 bufsize=40000",
    "tune=zerolatency b=30000",
};

START_TEST(a_packet_for_each_frame_loses_nothing)
{
    ck_assert_int_eq(drive_both_ways((Caller){ modes[_i], 240 }).nb_accepted, 240);
}
END_TEST

enum Fault {
    WRONG_SIZE,
    WRONG_FORMAT,
    WRONG_TIME,
    WRONG_REGION,
    NB_FAULTS
};

static void spoil(Run *run, AVFrame *frame, enum Fault fault)
{
    switch (fault) {
    case WRONG_SIZE:
        frame->width -= 2;
        break;
    case WRONG_FORMAT:
        frame->format = run->encoder->pix_fmt = AV_PIX_FMT_GRAY8;
        break;
    case WRONG_TIME:
        frame->pts = INT64_MAX;
        break;
    default:
        memset(av_frame_new_side_data(frame, AV_FRAME_DATA_REGIONS_OF_INTEREST, 3)->data, 0, 3);
    }
}

static void send_spoilt_copies(Run *run, AVFrame *frame, int number)
{
    for (int fault = 0; number % 35 == 0 && fault < NB_FAULTS; fault++) {
        AVFrame *copy = av_frame_clone(frame);

        copy->color_trc = AVCOL_TRC_SMPTE2084;
        spoil(run, copy, fault);
        send(run, copy);
        run->encoder->pix_fmt = frame->format;
        av_frame_free(&copy);
    }
}

START_TEST(a_refused_frame_leaves_no_trace)
{
    const Run run = drive_both_ways((Caller){ modes[_i], 80, .prepare = send_spoilt_copies });

    ck_assert_int_eq(run.nb_refused, 3L * NB_FAULTS);
    ck_assert_uint_eq(run.digest, drive((Caller){ modes[_i], 80 }).digest);
}
END_TEST

#define CHANGE_AT 110

/** Each ends in bit_rate, or else within max_rate. */
static const struct {
    const char *options, *change;
    int bit_rate, max_rate, buffer_size;
} rate_changes[] = {
    { "tune=zerolatency b=100k maxrate=100k bufsize=50k", "b=20k maxrate=20k bufsize=10k", 20000, 20000, 10000 },
    { "tune=zerolatency b=20k maxrate=20k bufsize=20k", "b=80k maxrate=80k bufsize=80k", 80000 },
    { "b=100k maxrate=100k bufsize=100k", "b=20k maxrate=20k bufsize=20k", 20000, 20000, 20000 },
    { "b=100k maxrate=100k bufsize=100k", "maxrate=20k bufsize=20k", 20000, 20000, 20000 },
    { "b=100k", "b=20k", 20000 },
    { "b=20k", "b=80k", 80000 },
    { "crf=10 maxrate=200k bufsize=200k", "maxrate=20k bufsize=10k", 0, 20000, 10000 },
    { "crf=10", "maxrate=20k bufsize=10k", 0, 20000, 10000 },
    { "b=40k maxrate=40k bufsize=200k", "bufsize=5k", 0, 40000, 5000 },
};

static void change_rate(Run *run, AVFrame *frame, int number)
{
    if (number == CHANGE_AT)
        ck_assert_int_ge(av_set_options_string(run->encoder, rate_changes[run->caller->variant].change, "=", " "), 0);
}

static double rate_of(const Run *run, int first, int end)
{
    double bits = 0;

    for (int i = first; i < end; i++)
        bits += 8.0 * run->packets[i].size;
    return bits * SECOND / INTERVAL / (end - first);
}

START_TEST(a_change_of_rate_takes_effect)
{
    const Run run = drive_both_ways((Caller){ rate_changes[_i].options, MAX_FRAMES, 0, change_rate, _i });
    const double wanted = rate_changes[_i].bit_rate, rate = rate_of(&run, CHANGE_AT, MAX_FRAMES);
    const double size = rate_changes[_i].buffer_size;
    double level = size;

    ck_assert_msg(!wanted || fabs(rate / wanted - 1) < 0.15, "%.0f b/s for %.0f", rate, wanted);
    for (int i = CHANGE_AT; size && i < MAX_FRAMES; i++) {
        level = FFMIN(level + (double)rate_changes[_i].max_rate * INTERVAL / SECOND, size) - 8.0 * run.packets[i].size;
        ck_assert_double_ge(level, 0);
    }
}
END_TEST

/** The stream after the change is to be as large as if the encoder had started with it. */
static const char *const quality_changes[][2] = {
    { "crf=15", "crf=40" },
    { "", "crf=12" },
    { "tune=zerolatency crf=40", "crf=20" },
    { "crf=35 maxrate=5M bufsize=5M", "crf=20" },
    { "qp=20", "qp=40" },
    { "crf=15 maxrate=10k bufsize=10k", "maxrate=0 bufsize=0" },
    { "crf=30", "b=500k" },
};

static void change_quality(Run *run, AVFrame *frame, int number)
{
    if (number != CHANGE_AT)
        return;
    frame->pict_type = AV_PICTURE_TYPE_I;
    if (run->caller->variant >= 0)
        ck_assert_int_ge(av_set_options_string(run->encoder, quality_changes[run->caller->variant][1], "=", " "), 0);
}

START_TEST(a_change_of_quality_takes_effect)
{
    const int length = CHANGE_AT + 70, is_ignored = _i == FF_ARRAY_ELEMS(quality_changes) - 1;
    const Run run = drive_both_ways((Caller){ quality_changes[_i][0], length, 0, change_quality, _i });
    char options[128];

    snprintf(options, sizeof(options), "%s %s", quality_changes[_i][0], is_ignored ? "g=250" : quality_changes[_i][1]);
    const Run model = drive((Caller){ options + strspn(options, " "), length, 0, change_quality, -1 });
    ck_assert_double_eq_tol(rate_of(&run, CHANGE_AT, length) / rate_of(&model, CHANGE_AT, length), 1, 0.15);
}
END_TEST

enum Label {
    CONTEXT_ASPECT,
    FRAME_ASPECT,
    CONTEXT_COLOUR,
    FRAME_COLOUR,
    CONTEXT_FIELDS,
    FRAME_FIELDS,
    NB_LABELS
};

#define LABEL_START 13
#define LABEL_END   27

static int is_labelled(int number)
{
    return number >= LABEL_START && number < LABEL_END;
}

static void relabel(Run *run, AVFrame *frame, int number)
{
    const enum Label label = run->caller->variant;
    const int on = is_labelled(number);

    if (label == CONTEXT_ASPECT || label == FRAME_ASPECT)
        *(label == FRAME_ASPECT ? &frame->sample_aspect_ratio : &run->encoder->sample_aspect_ratio) =
            av_make_q(on ? 8 : 6, 6);
    if (label == FRAME_COLOUR) {
        frame->color_trc = on ? AVCOL_TRC_SMPTE2084 : AVCOL_TRC_BT709;
        frame->color_range = on ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
    }
    if (label == CONTEXT_COLOUR)
        run->encoder->colorspace = on ? AVCOL_SPC_BT709 : AVCOL_SPC_SMPTE170M;
    if (label == CONTEXT_FIELDS)
        run->encoder->field_order = on ? AV_FIELD_TT : AV_FIELD_BB;
    if (label == FRAME_FIELDS)
        frame->flags |=
            on ? AV_FRAME_FLAG_INTERLACED | AV_FRAME_FLAG_TOP_FIELD_FIRST : number % 2 * AV_FRAME_FLAG_TOP_FIELD_FIRST;
}

static int shows_label(const AVFrame *frame, enum Label label)
{
    switch (label) {
    case CONTEXT_ASPECT:
    case FRAME_ASPECT:
        return frame->sample_aspect_ratio.num == 4 && frame->sample_aspect_ratio.den == 3;
    case CONTEXT_COLOUR:
        return frame->colorspace == AVCOL_SPC_BT709;
    case FRAME_COLOUR:
        return frame->color_trc == AVCOL_TRC_SMPTE2084 && frame->color_range == AVCOL_RANGE_JPEG;
    default:
        return !!(frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST);
    }
}

START_TEST(a_change_of_labels_starts_a_keyframe)
{
    Run run = drive_and_keep((Caller){ modes[_i % 2], 40, _i % 2, relabel, _i });

    for (int i = 0; i < run.count; i++) {
        ck_assert_int_eq(run.packets[i].is_key, !i || i == LABEL_START || i == LABEL_END);
        ck_assert_msg(shows_label(run.output.frames.frames[i], _i) == is_labelled(i), "frame %d", i);
    }
    penta_test_frames_free(&run.output.frames);
}
END_TEST

static int count_keyframes(const Run *run)
{
    int count = 0;

    for (int i = 0; i < run->count; i++)
        count += run->packets[i].is_key;
    return count;
}

START_TEST(an_aspect_ratio_that_overrides_the_frames_stays)
{
    Run run = drive_and_keep((Caller){ "aspect=2/1", 40, 0, relabel, FRAME_ASPECT });

    ck_assert_int_eq(count_keyframes(&run), 1);
    ck_assert_int_eq(run.output.frames.frames[LABEL_START]->sample_aspect_ratio.num, 2);
    penta_test_frames_free(&run.output.frames);
}
END_TEST

static void flicker(Run *run, AVFrame *frame, int number)
{
    frame->flags |= number % 2 * AV_FRAME_FLAG_INTERLACED;
}

START_TEST(a_flickering_field_order_takes_few_keyframes)
{
    const Run run = drive((Caller){ "", 150, 0, flicker });

    ck_assert_int_le(count_keyframes(&run), 10);
}
END_TEST

/** Durations at the start, in the middle and at the end. */
static const int paces[][3] = {
    { 1000, 1000, 1000 }, { 333, 333, 333 }, { 40, 1000, 40 }, { 2500, 40, 30000 }, { 100, 100, 100 },
};

static void pace(Run *run, AVFrame *frame, int number)
{
    frame->duration = paces[run->caller->variant][3 * number / run->caller->length];
}

START_TEST(the_delay_is_bounded_in_seconds)
{
    static const char *const options[] = { "preset=superfast threads=8",
                                           "preset=superfast b=8k maxrate=9k bufsize=40k" };
    const Run run = drive_both_ways((Caller){ options[_i % 2], 120, 0, pace, _i / 2 });

    ck_assert_int_lt(run.most_delay, DELAY);
}
END_TEST

START_TEST(slow_frames_meet_their_rate)
{
    const int rate = 2000;
    char options[64];

    snprintf(options, sizeof(options), "preset=superfast b=%d", rate);
    const Run run = drive((Caller){ options, 120, 0, pace, _i });
    ck_assert_double_eq_tol(rate_of(&run, 0, run.count) * INTERVAL / paces[_i][0] / rate, 1, 0.05);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("callers");
    TCase *tests = tcase_create("callers");

    tcase_set_timeout(tests, 120);
    tcase_add_loop_test(tests, a_packet_for_each_frame_loses_nothing, 0, FF_ARRAY_ELEMS(modes));
    tcase_add_loop_test(tests, a_refused_frame_leaves_no_trace, 0, FF_ARRAY_ELEMS(modes));
    tcase_add_loop_test(tests, a_change_of_rate_takes_effect, 0, FF_ARRAY_ELEMS(rate_changes));
    tcase_add_loop_test(tests, a_change_of_quality_takes_effect, 0, FF_ARRAY_ELEMS(quality_changes));
    tcase_add_loop_test(tests, a_change_of_labels_starts_a_keyframe, 0, NB_LABELS);
    tcase_add_test(tests, an_aspect_ratio_that_overrides_the_frames_stays);
    tcase_add_test(tests, a_flickering_field_order_takes_few_keyframes);
    tcase_add_loop_test(tests, the_delay_is_bounded_in_seconds, 0, 2 * FF_ARRAY_ELEMS(paces));
    tcase_add_loop_test(tests, slow_frames_meet_their_rate, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}
