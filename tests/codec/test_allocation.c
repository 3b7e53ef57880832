/*
 * Penta: any allocation may fail
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "libavutil/adler32.h"
#include "libavutil/avstring.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "tests/support/expect.h"
#include "tests/support/side_data.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

/* The Makefile has the linker send FFmpeg's calls of these functions here. */
#define WRAPPED(name) __wrap_##name
#define REAL(name)    __real_##name
#define WRAP(name)    __typeof__(name) WRAPPED(name), REAL(name)

WRAP(posix_memalign);
WRAP(malloc);
WRAP(realloc);
WRAP(free);
WRAP(pthread_create);

/** Requests are counted from 1 once a codec is being opened; those from first_refused to last_refused fail. */
static atomic_int is_armed, nb_requests, first_refused, last_refused, nb_blocks;

static int is_refused(void)
{
    if (!is_armed)
        return 0;

    const int request = ++nb_requests;

    return request >= first_refused && request <= last_refused;
}

int WRAPPED(posix_memalign)(void **block, size_t alignment, size_t size)
{
    const int ret = is_refused() ? ENOMEM : REAL(posix_memalign)(block, alignment, size);

    nb_blocks += !ret;
    return ret;
}

void *WRAPPED(realloc)(void *block, size_t size)
{
    const int is_new = !block;
    void *moved = is_refused() ? NULL : REAL(realloc)(block, size);

    nb_blocks += moved && is_new;
    return moved;
}

/* A compiler may turn a call of realloc() into this. */
void *WRAPPED(malloc)(size_t size)
{
    return WRAPPED(realloc)(NULL, size);
}

void WRAPPED(free)(void *block)
{
    nb_blocks -= !!block;
    REAL(free)(block);
}

int WRAPPED(pthread_create)(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *opaque)
{
    return is_refused() ? ENOMEM : REAL(pthread_create)(thread, attributes, run, opaque);
}

typedef struct Outcome {
    int nb_errors, nb_enomem;
    AVAdler digest; ///< of all output
    char stats[1024];
} Outcome;

typedef struct Trial {
    PentaTestStream stream;
    const char *options;
    int threads;
    char *first_pass;
} Trial;

/** Returns whether a call that had nothing to wait for succeeded. */
static int note(Outcome *outcome, int ret)
{
    outcome->nb_errors += ret < 0;
    outcome->nb_enomem += ret == AVERROR(ENOMEM);
    return ret >= 0;
}

static int is_pause(int ret)
{
    return ret == AVERROR(EAGAIN) || ret == AVERROR_EOF;
}

static int open_codec(AVCodecContext *context, const Trial *trial)
{
    AVDictionary *options = NULL;
    int ret = av_dict_parse_string(&options, trial->options, "=", " ", 0);

    if (ret >= 0)
        ret = av_opt_set_dict2(context, &options, AV_OPT_SEARCH_CHILDREN);
    av_dict_free(&options);
    context->thread_count = trial->threads;
    is_armed = 1;
    return ret < 0 ? ret : avcodec_open2(context, NULL, NULL);
}

static void digest_frame(Outcome *outcome, const AVFrame *frame)
{
    for (int y = 0; y < frame->height; y++)
        outcome->digest = av_adler32_update(outcome->digest, frame->data[0] + y * frame->linesize[0], frame->width);
    outcome->digest += frame->nb_side_data;
}

static void keep_stats(Outcome *outcome, const AVCodecContext *encoder)
{
    if (encoder->stats_out)
        av_strlcat(outcome->stats, encoder->stats_out, sizeof(outcome->stats));
}

/** An encoder is finished after an error. */
static void encode(Outcome *outcome, Trial *trial, AVCodecContext *encoder, AVPacket *packet)
{
    const PentaTestFrames *source = &trial->stream.source;

    encoder->width = source->frames[0]->width;
    encoder->height = source->frames[0]->height;
    encoder->pix_fmt = source->frames[0]->format;
    encoder->time_base = (AVRational){ 1, 60 };
    encoder->stats_in = trial->first_pass;
    if (!note(outcome, open_codec(encoder, trial)))
        return;
    for (int i = 0; i <= source->count; i++) {
        int ret = avcodec_send_frame(encoder, i < source->count ? source->frames[i] : NULL);

        while (ret >= 0 && (ret = avcodec_receive_packet(encoder, packet)) >= 0) {
            outcome->digest = av_adler32_update(outcome->digest, packet->data, packet->size);
            av_packet_unref(packet);
            keep_stats(outcome, encoder);
        }
        if (!is_pause(ret) && !note(outcome, ret))
            return;
    }
    keep_stats(outcome, encoder);
}

static void run_encoder(Outcome *outcome, Trial *trial)
{
    AVCodecContext *encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("penta"));
    AVPacket *packet = av_packet_alloc();

    encode(outcome, trial, encoder, packet);
    av_packet_free(&packet);
    avcodec_free_context(&encoder);
}

/** A decoder is asked to carry on. */
static void decode(Outcome *outcome, const PentaTestStream *stream, AVCodecContext *decoder, AVFrame *frame)
{
    for (int i = 0; i <= stream->count; i++) {
        int ret = avcodec_send_packet(decoder, i < stream->count ? stream->packets[i] : NULL);

        note(outcome, ret);
        for (int tries = 0; tries < 2 * stream->count && !is_pause(ret = avcodec_receive_frame(decoder, frame));
             tries++) {
            if (note(outcome, ret))
                digest_frame(outcome, frame);
        }
    }
}

static void run_decoder(Outcome *outcome, Trial *trial)
{
    AVCodecContext *decoder = avcodec_alloc_context3(avcodec_find_decoder_by_name("penta"));
    AVFrame *frame = av_frame_alloc();

    if (note(outcome, avcodec_parameters_to_context(decoder, trial->stream.parameters)) &&
        note(outcome, open_codec(decoder, trial)))
        decode(outcome, &trial->stream, decoder, frame);
    av_frame_free(&frame);
    avcodec_free_context(&decoder);
}

typedef void Run(Outcome *outcome, Trial *trial);

static Outcome run_refusing(Run *run, Trial *trial, int first, int last)
{
    Outcome outcome = { 0 };

    is_armed = nb_requests = nb_blocks = 0;
    first_refused = first;
    last_refused = last;
    run(&outcome, trial);
    last_refused = 0;
    EXPECT(!nb_blocks, "%d blocks leaked after refusing requests %d to %d", nb_blocks, first, last);
    return outcome;
}

/** Refuse each request alone, and each with all that follow it. */
static void refuse_each_request(Run *run, Trial *trial)
{
    const Outcome sound = run_refusing(run, trial, 0, 0);
    const int count = nb_requests;
    int nb_reported = 0;

    ck_assert_int_eq(sound.nb_errors, 0);
    for (int i = 0; i < 2 * count; i++) {
        const int first = 1 + i / 2, last = i % 2 ? INT_MAX : first;
        const Outcome outcome = run_refusing(run, trial, first, last);

        /* Threads change the number of requests, and FFmpeg does without some of its own. */
        EXPECT(outcome.nb_enomem || (!outcome.nb_errors && outcome.digest == sound.digest),
               "refusing requests %d to %d gave %d errors and no ENOMEM", first, last, outcome.nb_errors);
        nb_reported += outcome.nb_enomem > 0;
    }
    ck_assert_int_gt(nb_reported, count);
}

static void add_side_data(const PentaTestFrames *frames)
{
    for (int i = 0; i < frames->count; i++) {
        AVFrame *frame = frames->frames[i];
        AVFrameSideData *captions = av_frame_new_side_data(frame, AV_FRAME_DATA_A53_CC, 3);
        AVFrameSideData *region =
            av_frame_new_side_data(frame, AV_FRAME_DATA_REGIONS_OF_INTEREST, sizeof(AVRegionOfInterest));

        memset(captions->data, i, captions->size);
        *(AVRegionOfInterest *)region->data =
            (AVRegionOfInterest){ sizeof(AVRegionOfInterest), 0, 8, 0, 8, { -1, 10 } };
        av_content_light_metadata_create_side_data(frame)->MaxCLL = 1000;
        if (i == 1)
            penta_test_add_side_data(frame, i);
    }
}

static const struct {
    const char *options;
    int threads, scroll, has_alpha;
} encodes[] = {
    { "flags=+psnr+recon_frame g=4", 1 },
    { "preset=superfast udu_sei=1", 3 },
    { "preset=ultrafast b=8k maxrate=8k bufsize=2k", 2 },
    { "preset=ultrafast b=30k flags=+pass1", 1 },
    { "preset=ultrafast b=30k flags=+pass2", 1 },
    { "preset=ultrafast penta-params=screen=1 tune=zerolatency", 1, 3 },
    { "preset=ultrafast flags=+recon_frame b=20k", 2, .has_alpha = 1 },
};

START_TEST(the_encoder_reports_it_and_leaks_nothing)
{
    const enum AVPixelFormat pix_fmt = encodes[_i].has_alpha ? AV_PIX_FMT_YUVA420P10 : AV_PIX_FMT_YUV420P10;
    const PentaTestFootage footage = { 16, 16, 5, pix_fmt, 1, .scroll = encodes[_i].scroll };
    Trial trial = { .options = encodes[_i].options, .threads = encodes[_i].threads };
    Outcome first_pass = { 0 };

    penta_test_film(&trial.stream.source, &footage);
    add_side_data(&trial.stream.source);
    if (strstr(trial.options, "pass2")) {
        trial.options = encodes[_i - 1].options;
        run_encoder(&first_pass, &trial);
        trial.options = encodes[_i].options;
        trial.first_pass = first_pass.stats;
    }
    refuse_each_request(run_encoder, &trial);
    penta_test_stream_free(&trial.stream);
}
END_TEST

START_TEST(the_decoder_reports_it_and_leaks_nothing)
{
    Trial trial = { .options = "export_side_data=+mvs+venc_params", .threads = 1 + 2 * _i };

    penta_test_film(&trial.stream.source, &(PentaTestFootage){ 32, 24, 5, AV_PIX_FMT_YUV420P10, 1 });
    add_side_data(&trial.stream.source);
    penta_test_encode(&trial.stream, "udu_sei=1");
    penta_test_shoot(&trial.stream, &(PentaTestFootage){ 16, 8, 2, AV_PIX_FMT_GBRAP, 2 }, "");
    refuse_each_request(run_decoder, &trial);
    penta_test_stream_free(&trial.stream);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("allocation");
    TCase *refusals = tcase_create("refusals");

    av_log_set_level(AV_LOG_QUIET);
    tcase_add_loop_test(refusals, the_encoder_reports_it_and_leaks_nothing, 0, FF_ARRAY_ELEMS(encodes));
    tcase_add_loop_test(refusals, the_decoder_reports_it_and_leaks_nothing, 0, 2);
    suite_add_tcase(suite, refusals);
    return suite;
}
