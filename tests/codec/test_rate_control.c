/*
 * Penta: tests of rate control, through libavcodec's public interface
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>
#include <stdio.h>

#include "libavutil/adler32.h"
#include "libavutil/bprint.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define WIDTH  96
#define HEIGHT 64
#define RATE   25
#define MINUTE (60 * RATE)

/** The frames filmed for a shot; a longer one runs back and forth through them. */
#define TAKE 24

enum Content {
    END,
    MOVING,
    STILL,
    NOISE
};

typedef struct Shot {
    enum Content content;
    int length;
} Shot;

static const Shot minute[] = {
    { MOVING, 200 }, { STILL, 250 },  { MOVING, 90 },  { NOISE, 10 }, { MOVING, 400 },
    { STILL, 150 },  { MOVING, 130 }, { MOVING, 270 }, { END },
};
static const Shot ten_seconds[] = { { MOVING, 70 }, { STILL, 50 }, { MOVING, 45 }, { MOVING, 85 }, { END } };
static const Shot bursts[] = {
    { STILL, 30 }, { NOISE, 1 }, { STILL, 9 }, { MOVING, 27 }, { NOISE, 20 }, { MOVING, 20 }, { MOVING, 13 }, { END },
};
static const Shot brief[] = { { MOVING, 30 }, { END } };

typedef struct Setup {
    const Shot *shots;
    const char *stats;
    int is_uneven;                     ///< every third frame lasts three times as long
    const AVRegionOfInterest *regions; ///< two of them
} Setup;

/** Every packet has been decoded, and its picture's checksum verified. */
typedef struct Result {
    int error, count;
    int most_delay; ///< frames sent but not yet decoded
    int sizes[MINUTE];
    int64_t dts[MINUTE];
    double bit_rate, least_qp, most_qp;
    double errors[2]; ///< of the luma's left and right half, squared
    AVAdler digest;
    char stats[1 << 14];
} Result;

static char messages[4096];

static void keep_warnings(void *context, int level, const char *format, va_list arguments)
{
    const size_t length = strlen(messages);

    if (level <= AV_LOG_WARNING)
        vsnprintf(messages + length, sizeof(messages) - length, format, arguments);
}

typedef struct Run {
    const Setup *setup;
    Result *result;
    AVCodecContext *encoder, *decoder;
    AVFrame *frames[MINUTE];
    int nb_frames, nb_decoded;
    AVBPrint stats;
} Run;

static void fill_with_noise(AVFrame *frame, AVLFG *lfg)
{
    ck_assert_int_eq(av_frame_make_writable(frame), 0);
    for (int p = 0; p < 3; p++) {
        for (int i = 0; i < frame->linesize[p] * (HEIGHT >> !!p); i++)
            frame->data[p][i] = i % frame->linesize[p] < WIDTH >> !!p ? av_lfg_get(lfg) >> 24 : 0;
    }
}

static void film_shot(Run *run, const Shot *shot, unsigned seed)
{
    const int length = shot->content == MOVING ? TAKE : 1;
    PentaTestFrames take = { 0 };
    AVLFG lfg;

    av_lfg_init(&lfg, seed);
    penta_test_film(&take, &(PentaTestFootage){ WIDTH, HEIGHT, length, AV_PIX_FMT_YUV420P, seed });
    for (int i = 0; i < shot->length; i++) {
        const int phase = i % (2 * length), number = run->nb_frames++;
        AVFrame *frame = run->frames[number] = av_frame_clone(take.frames[FFMIN(phase, 2 * length - 1 - phase)]);

        if (shot->content == NOISE)
            fill_with_noise(frame, &lfg);
        frame->pts = number ? run->frames[number - 1]->pts + run->frames[number - 1]->duration : 0;
        frame->duration = run->setup->is_uneven && number % 3 == 2 ? 3 : 1;
        if (run->setup->regions) {
            const size_t size = 2 * sizeof(AVRegionOfInterest);

            memcpy(av_frame_new_side_data(frame, AV_FRAME_DATA_REGIONS_OF_INTEREST, size)->data, run->setup->regions,
                   size);
        }
    }
    penta_test_frames_free(&take);
}

static void decode(Run *run, const AVPacket *packet)
{
    PentaTestOutput output = { 0 };

    penta_test_feed(run->decoder, packet, &output);
    ck_assert_int_eq(output.nb_errors, 0);
    for (int i = 0; i < output.frames.count; i++) {
        const AVFrame *frame = output.frames.frames[i], *source = run->frames[run->nb_decoded++];

        ck_assert(frame->pts == source->pts);
        for (int y = 0; y < HEIGHT; y++) {
            for (int x = 0; x < WIDTH; x++) {
                const int miss =
                    frame->data[0][y * frame->linesize[0] + x] - source->data[0][y * source->linesize[0] + x];
                run->result->errors[x >= WIDTH / 2] += miss * miss;
            }
        }
    }
    penta_test_frames_free(&output.frames);
}

/** Collects stats_out when the ffmpeg program does. */
static int drain(Run *run)
{
    Result *result = run->result;
    AVPacket *packet = av_packet_alloc();
    int ret;

    do {
        ret = avcodec_receive_packet(run->encoder, packet);
        if ((ret >= 0 || ret == AVERROR_EOF) && run->encoder->stats_out)
            av_bprintf(&run->stats, "%s", run->encoder->stats_out);
        if (ret < 0)
            break;

        const double qp =
            AV_RL32(av_packet_get_side_data(packet, AV_PKT_DATA_QUALITY_STATS, NULL)) / (double)FF_QP2LAMBDA;
        result->least_qp = FFMIN(result->least_qp, qp);
        result->most_qp = FFMAX(result->most_qp, qp);
        result->digest = av_adler32_update(result->digest, packet->data, packet->size);
        result->dts[result->count] = packet->dts;
        result->sizes[result->count++] = packet->size;
        ck_assert(!(packet->flags & AV_PKT_FLAG_DISPOSABLE));
        decode(run, packet);
    } while (ret >= 0);
    av_packet_free(&packet);
    return ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret;
}

static int open_encoder(Run *run, const char *options)
{
    AVCodecContext *encoder = run->encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("penta"));
    AVDictionary *dict = NULL;

    encoder->width = WIDTH;
    encoder->height = HEIGHT;
    encoder->pix_fmt = AV_PIX_FMT_YUV420P;
    encoder->time_base = (AVRational){ 1, RATE };
    encoder->framerate = (AVRational){ RATE, 1 };
    encoder->flags |= AV_CODEC_FLAG_FRAME_DURATION;
    encoder->stats_in = av_strdup(run->setup->stats);
    ck_assert_int_eq(av_dict_parse_string(&dict, "preset=ultrafast threads=1 penta-params=hash=1", "=", " ", 0), 0);
    ck_assert_int_eq(av_dict_parse_string(&dict, options, "=", " ", 0), 0);

    const int ret = avcodec_open2(encoder, NULL, &dict);
    ck_assert(ret < 0 || !av_dict_count(dict));
    av_dict_free(&dict);
    return ret;
}

/** Leaves the warnings and errors in messages. */
static Result try_encode(const Setup *setup, const char *options)
{
    Result result = { .least_qp = INFINITY };
    Run run = { setup, &result, .decoder = penta_test_open_decoder(NULL, "err_detect=crccheck+explode", 1) };

    messages[0] = 0;
    av_log_set_callback(keep_warnings);
    av_bprint_init_for_buffer(&run.stats, result.stats, sizeof(result.stats));
    for (int i = 0; setup->shots[i].content; i++)
        film_shot(&run, &setup->shots[i], i + 1);

    result.error = open_encoder(&run, options);
    for (int i = 0; !result.error && i <= run.nb_frames; i++) {
        result.error = avcodec_send_frame(run.encoder, i < run.nb_frames ? run.frames[i] : NULL);
        if (!result.error)
            result.error = drain(&run);
        result.most_delay = FFMAX(result.most_delay, FFMIN(i + 1, run.nb_frames) - run.nb_decoded);
    }
    decode(&run, NULL);
    ck_assert(result.error || run.nb_decoded == run.nb_frames);

    const AVFrame *last = run.nb_frames ? run.frames[run.nb_frames - 1] : NULL;
    for (int i = 0; last && i < result.count; i++)
        result.bit_rate += 8.0 * result.sizes[i] * RATE / (double)(last->pts + last->duration);
    while (run.nb_frames)
        av_frame_free(&run.frames[--run.nb_frames]);
    av_freep(&run.encoder->stats_in);
    avcodec_free_context(&run.encoder);
    avcodec_free_context(&run.decoder);
    return result;
}

static av_printf_format(2, 3) Result encode(const Setup *setup, const char *format, ...)
{
    char options[256];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(options, sizeof(options), format, arguments);
    va_end(arguments);

    const Result result = try_encode(setup, options);
    ck_assert_msg(!result.error, "'%s' fails: %s", options, messages);
    return result;
}

static Result encode_twice(Setup setup, const char *options)
{
    const Result first = encode(&setup, "flags=+pass1 %s", options);

    setup.stats = first.stats;
    return encode(&setup, "flags=+pass2 %s", options);
}

static void expect_rate(const Result *result, double target, double tolerance)
{
    ck_assert_msg(fabs(result->bit_rate / target - 1) <= tolerance, "%.0f b/s for %.0f", result->bit_rate, target);
}

static void expect_message(const char *words)
{
    ck_assert_msg(strstr(messages, words), "no '%s' in: %s", words, messages);
}

/** The least that a decoder's buffer holds, in bits, if it starts as full as FFmpeg's default has it. */
static double lowest_level(const Result *result, double rate, double size)
{
    double level = size * 3 / 4, lowest = level;

    for (int i = 0; i < result->count; i++) {
        if (i)
            level = FFMIN(level + rate * (double)(result->dts[i] - result->dts[i - 1]) / RATE, size);
        level -= 8.0 * result->sizes[i];
        lowest = FFMIN(lowest, level);
    }
    return lowest;
}

START_TEST(one_pass_meets_the_rate_over_a_minute)
{
    static const char *const modes[] = { "", "tune=zerolatency" };
    const Result result = encode(&(Setup){ minute }, "b=25000 %s", modes[_i]);

    expect_rate(&result, 25000, 0.05);
}
END_TEST

START_TEST(one_pass_follows_timestamps)
{
    const Result result = encode(&(Setup){ ten_seconds, .is_uneven = 1 }, "b=15000");

    expect_rate(&result, 15000, 0.1);
}
END_TEST

START_TEST(two_passes_meet_the_rate)
{
    static const char *const modes[] = { "preset=faster", "maxrate=40000 bufsize=40000", "bf=0 g=50" };
    char options[64];

    snprintf(options, sizeof(options), "b=25000 %s", modes[_i]);
    const Result result = encode_twice((Setup){ ten_seconds, .is_uneven = _i == 2 }, options);
    expect_rate(&result, 25000, 0.02);
    ck_assert(_i != 1 || lowest_level(&result, 40000, 40000) >= 0);
}
END_TEST

static double log_error(const Result *result)
{
    return log(result->errors[0] + result->errors[1]);
}

/* Such small pictures scatter about their curve, so both sides are averaged over several rates. */
START_TEST(two_passes_cost_little_more_than_crf)
{
    const Shot shots[] = { { MOVING, 70 }, { MOVING, 50 }, { MOVING, 45 }, { MOVING, 85 }, { END } };
    const Setup setup = { shots };
    const Result first = encode(&setup, "crf=28 flags=+pass1");
    double rates[3], errors[3], extra_rate = 0, extra_error = 0;

    for (int i = 0; i < 3; i++) {
        const Result constant = encode(&setup, "crf=%d", 24 + 3 * i);
        const Result second = encode(&(Setup){ shots, first.stats }, "b=%.0f flags=+pass2", constant.bit_rate);

        rates[i] = log(constant.bit_rate);
        errors[i] = log_error(&constant);
        extra_rate += (log(second.bit_rate) - rates[i]) / 3;
        extra_error += (log_error(&second) - errors[i]) / 3;
    }
    ck_assert_double_le(exp(extra_rate - extra_error * (rates[2] - rates[0]) / (errors[2] - errors[0])), 1.03);
}
END_TEST

START_TEST(two_passes_take_any_number_of_frames)
{
    static const int lengths[] = { 0, 1, 2, 3, 33, 34, 65 };
    const Shot shots[] = { { MOVING, lengths[_i] }, { END } };
    const Result result = encode_twice((Setup){ shots }, "b=80000");

    ck_assert_int_eq(result.count, lengths[_i]);
    if (result.count)
        expect_rate(&result, 80000, 0.05);
}
END_TEST

START_TEST(a_first_pass_is_fast_unless_told_otherwise)
{
    const Setup setup = { brief };
    const AVAdler plain = encode(&setup, "preset=fast crf=30").digest;

    ck_assert(encode(&setup, "preset=fast crf=30 flags=+pass1").digest != plain);
    ck_assert(encode(&setup, "preset=fast crf=30 flags=+pass1 fastfirstpass=0").digest == plain);
}
END_TEST

START_TEST(a_middle_pass_reads_and_writes)
{
    const Result first = encode(&(Setup){ brief }, "crf=40 flags=+pass1");
    const Result second = encode(&(Setup){ brief, first.stats }, "b=60000 flags=+pass1+pass2");
    const Result third = encode(&(Setup){ brief, second.stats }, "b=60000 flags=+pass2");

    expect_rate(&third, 60000, 0.02);
}
END_TEST

static void expect_refusal(const Shot *shots, const char *stats, const char *options, const char *words)
{
    ck_assert_int_lt(try_encode(&(Setup){ shots, stats }, options).error, 0);
    expect_message(words);
}

START_TEST(a_broken_stats_file_is_refused)
{
    const char *options = "b=40000 flags=+pass2";
    const Shot shots[] = { { STILL, 3 }, { END } };
    Result first = encode(&(Setup){ shots }, "b=40000 flags=+pass1");
    char *digit = strchr(strchr(first.stats, '\n') + 1, '\n') - 1;

    expect_refusal(shots, NULL, options, "missing");
    expect_refusal(shots, "", options, "empty");
    expect_refusal(shots, "#options: 96x64 fps=25/1\n", options, "not written by");
    *digit ^= 1;
    expect_refusal(shots, first.stats, options, "damaged");
    *digit ^= 1;
    for (char *end = first.stats + strlen(first.stats) - 1; end > first.stats + strlen("penta-stats 1 "); end--) {
        *end = 0;
        expect_refusal(shots, first.stats, options, "cut short");
    }
}
END_TEST

START_TEST(stats_of_another_input_are_refused)
{
    const Result first = encode(&(Setup){ brief }, "b=40000 flags=+pass1");
    const char *options = "b=40000 flags=+pass2";

    expect_refusal(brief, first.stats, "b=40000 flags=+pass2 video_size=64x64", "96x64");
    expect_refusal(brief, first.stats, "b=40000 flags=+pass2 pixel_format=yuv420p10le", "yuv420p10le");
    expect_refusal((const Shot[]){ { MOVING, 31 }, { END } }, first.stats, options, "more than its 30 frames");
    expect_refusal((const Shot[]){ { MOVING, 29 }, { END } }, first.stats, options, "ends after 29 frames");
    expect_refusal((const Shot[]){ { NOISE, 30 }, { END } }, first.stats, options, "other pictures");
}
END_TEST

START_TEST(a_frame_added_by_a_muxer_is_only_a_warning)
{
    const Result first = encode(&(Setup){ (const Shot[]){ { STILL, 100 }, { END } } }, "b=9000 flags=+pass1");

    encode(&(Setup){ (const Shot[]){ { STILL, 101 }, { END } }, first.stats }, "b=9000 flags=+pass2");
    expect_message("101 frames and not 100");
}
END_TEST

static const struct {
    const char *options;
    int rate, size, is_uneven;
} buffers[] = {
    { "crf=18", 40000, 40000 },
    { "crf=18", 40000, 8000 },
    { "crf=18 g=10", 30000, 15000, 1 },
    { "b=30000", 30000, 30000 },
    { "b=20000 bf=3", 40000, 20000 },
    { "crf=18 tune=zerolatency", 50000, 4000 },
    { "b=40000 tune=zerolatency", 40000, 20000 },
};

START_TEST(the_buffer_never_runs_dry)
{
    const int rate = buffers[_i].rate, size = buffers[_i].size;
    const Result result = encode(&(Setup){ bursts, .is_uneven = buffers[_i].is_uneven }, "maxrate=%d bufsize=%d %s",
                                 rate, size, buffers[_i].options);

    ck_assert_double_ge(lowest_level(&result, rate, size), 0);
    ck_assert_str_eq(messages, "");
    /* Coding everything at the highest QP would keep the buffer filled too. */
    ck_assert_double_gt(result.bit_rate, rate / 4.0);
    if (strstr(buffers[_i].options, "zerolatency"))
        ck_assert_int_eq(result.most_delay, 0);
}
END_TEST

START_TEST(a_limit_that_is_never_reached_changes_nothing)
{
    const Setup setup = { bursts };

    ck_assert(encode(&setup, "crf=30.5 maxrate=50M bufsize=50M").digest == encode(&setup, "crf=30.5").digest);
}
END_TEST

START_TEST(a_rate_that_cannot_be_held_gives_a_warning)
{
    const Result capped = encode(&(Setup){ bursts }, "crf=20 maxrate=20000 bufsize=20000 qmax=35");

    ck_assert_double_lt(lowest_level(&capped, 20000, 20000), 0);
    ck_assert_double_eq(capped.most_qp, 35);
    expect_message("-maxrate cannot be held even at QP 35");

    encode(&(Setup){ brief }, "b=2000 qmax=30");
    expect_message("-b:v cannot be held even at QP 30");
}
END_TEST

START_TEST(zerolatency_gives_a_frame_for_each_frame)
{
    ck_assert_int_eq(encode(&(Setup){ brief }, "tune=zerolatency threads=4").most_delay, 0);
    ck_assert_int_eq(encode(&(Setup){ brief }, "tune=zerolatency threads=4 b=30000").most_delay, 0);
    ck_assert_int_eq(encode_twice((Setup){ brief }, "tune=zerolatency threads=4 b=30000").most_delay, 0);
}
END_TEST

START_TEST(threads_change_no_byte)
{
    static const char *const modes[] = { "b=30000", "crf=18 maxrate=40000 bufsize=12000", "b=30000 flags=+pass2" };
    const Result first = _i == 2 ? encode(&(Setup){ bursts }, "b=30000 flags=+pass1 threads=3") : (Result){ 0 };
    const Setup setup = { bursts, first.stats };
    const AVAdler alone = encode(&setup, "%s", modes[_i]).digest;

    ck_assert(encode(&setup, "%s threads=2", modes[_i]).digest == alone);
    ck_assert(encode(&setup, "%s threads=9", modes[_i]).digest == alone);
}
END_TEST

START_TEST(qp_limits_hold)
{
    static const char *const modes[] = { "crf=5", "crf=50", "b=1000", "b=5M", "crf=20 maxrate=9000 bufsize=9000" };
    const Result result = encode(&(Setup){ brief }, "qmin=24 qmax=33 %s", modes[_i]);

    ck_assert_double_ge(result.least_qp, 24);
    ck_assert_double_le(result.most_qp, 33);
}
END_TEST

START_TEST(qscale_is_crf)
{
    const Setup setup = { brief };

    ck_assert(encode(&setup, "flags=+qscale global_quality=%d", 21 * FF_QP2LAMBDA).digest ==
              encode(&setup, "crf=21").digest);
}
END_TEST

START_TEST(the_first_region_of_interest_wins)
{
    static const char *const modes[] = { "crf=32", "qp=34", "b=20000", "crf=32 tune=zerolatency,psnr" };
    const AVRegionOfInterest regions[] = {
        { sizeof(*regions), INT_MIN, INT_MAX, -5, WIDTH / 2, { -1, 4 } },
        { sizeof(*regions), 0, HEIGHT, 0, INT_MAX, { 1, 8 } },
    };
    const Result plain = encode(&(Setup){ brief }, "%s", modes[_i]);
    const Result aimed = encode(&(Setup){ brief, .regions = regions }, "%s", modes[_i]);

    ck_assert_double_lt(aimed.errors[0], plain.errors[0]);
    ck_assert_double_gt(aimed.errors[1], plain.errors[1]);
    ck_assert_double_lt(aimed.errors[0] / aimed.errors[1], plain.errors[0] / plain.errors[1] / 2);
}
END_TEST

START_TEST(extreme_regions_decode_and_bad_ones_are_refused)
{
    AVRegionOfInterest regions[] = {
        { sizeof(*regions), 0, HEIGHT / 2, 0, WIDTH / 3, { -9, 1 } },
        { sizeof(*regions), 0, HEIGHT, 0, WIDTH, { 1, 1 } },
    };
    const Setup setup = { brief, .regions = regions };

    encode(&setup, "crf=28");
    ck_assert_double_eq(encode(&setup, "penta-params=lossless=1").errors[1], 0);
    regions[1].qoffset.den = 0;
    ck_assert_int_lt(try_encode(&setup, "").error, 0);
    expect_message("qoffset");
    regions[0].self_size = 0;
    ck_assert_int_lt(try_encode(&setup, "").error, 0);
    expect_message("self_size");
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("rate_control");
    TCase *rate = tcase_create("rate");

    tcase_add_loop_test(rate, one_pass_meets_the_rate_over_a_minute, 0, 2);
    tcase_add_test(rate, one_pass_follows_timestamps);
    tcase_add_loop_test(rate, two_passes_meet_the_rate, 0, 3);
    tcase_add_test(rate, two_passes_cost_little_more_than_crf);
    tcase_add_loop_test(rate, two_passes_take_any_number_of_frames, 0, 7);
    tcase_add_test(rate, a_first_pass_is_fast_unless_told_otherwise);
    tcase_add_test(rate, a_middle_pass_reads_and_writes);
    tcase_add_test(rate, a_broken_stats_file_is_refused);
    tcase_add_test(rate, stats_of_another_input_are_refused);
    tcase_add_test(rate, a_frame_added_by_a_muxer_is_only_a_warning);
    tcase_add_loop_test(rate, the_buffer_never_runs_dry, 0, FF_ARRAY_ELEMS(buffers));
    tcase_add_test(rate, a_limit_that_is_never_reached_changes_nothing);
    tcase_add_test(rate, a_rate_that_cannot_be_held_gives_a_warning);
    tcase_add_test(rate, zerolatency_gives_a_frame_for_each_frame);
    tcase_add_loop_test(rate, threads_change_no_byte, 0, 3);
    tcase_add_loop_test(rate, qp_limits_hold, 0, 5);
    tcase_add_test(rate, qscale_is_crf);
    tcase_add_loop_test(rate, the_first_region_of_interest_wins, 0, 4);
    tcase_add_test(rate, extreme_regions_decode_and_bad_ones_are_refused);
    suite_add_tcase(suite, rate);
    return suite;
}
