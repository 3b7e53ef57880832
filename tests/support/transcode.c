/*
 * Penta: encoding and decoding through libavcodec's public interface, for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <check.h>
#include <math.h>

#include "libavutil/mem.h"

#include "tests/support/transcode.h"

static void open_codec(AVCodecContext *context, const char *options)
{
    AVDictionary *dict = NULL;

    context->flags |= AV_CODEC_FLAG_COPY_OPAQUE;
    ck_assert_int_ge(av_dict_parse_string(&dict, options, "=", " ", 0), 0);
    ck_assert_msg(avcodec_open2(context, NULL, &dict) == 0, "cannot open with %s", options);
    ck_assert_msg(!av_dict_count(dict), "an option is unknown in %s", options);
    av_dict_free(&dict);
}

static void collect_packets(AVCodecContext *encoder, PentaTestStream *stream, const char *options)
{
    for (;;) {
        AVPacket *packet = av_packet_alloc();
        const int ret = avcodec_receive_packet(encoder, packet);

        if (ret == AVERROR(EAGAIN) || ret == AVERROR_EOF) {
            av_packet_free(&packet);
            return;
        }
        ck_assert_msg(ret == 0, "%s with %s", av_err2str(ret), options);

        AVFrame *frame = av_frame_alloc();
        ck_assert_int_eq(avcodec_receive_frame(encoder, frame), 0);
        frame->pts = packet->pts;
        penta_test_append(&stream->reconstruction, frame);
        stream->packets[stream->count++] = packet;
    }
}

void penta_test_encode(PentaTestStream *stream, const char *options)
{
    AVCodecContext *encoder = avcodec_alloc_context3(avcodec_find_encoder_by_name("penta"));
    const AVFrame *first = stream->source.frames[stream->count];

    av_log_set_level(FFMIN(av_log_get_level(), AV_LOG_WARNING));
    ck_assert_ptr_nonnull(encoder);
    encoder->width = first->width;
    encoder->height = first->height;
    encoder->pix_fmt = first->format;
    encoder->time_base = (AVRational){ 1, 60 };
    encoder->framerate = (AVRational){ 30000, 1001 };
    encoder->flags |= AV_CODEC_FLAG_RECON_FRAME | AV_CODEC_FLAG_FRAME_DURATION;
    open_codec(encoder, options);
    if (!stream->parameters) {
        stream->parameters = avcodec_parameters_alloc();
        ck_assert_int_eq(avcodec_parameters_from_context(stream->parameters, encoder), 0);
    }

    for (int i = stream->count; i <= stream->source.count; i++) {
        const int ret = avcodec_send_frame(encoder, i < stream->source.count ? stream->source.frames[i] : NULL);

        ck_assert_msg(ret == 0, "%s with %s", av_err2str(ret), options);
        collect_packets(encoder, stream, options);
    }
    ck_assert_msg(stream->count == stream->source.count, "%d packets for %d frames with %s", stream->count,
                  stream->source.count, options);
    avcodec_free_context(&encoder);
}

void penta_test_shoot(PentaTestStream *stream, const PentaTestFootage *footage, const char *options)
{
    penta_test_film(&stream->source, footage);
    penta_test_encode(stream, options);
}

void penta_test_stream_free(PentaTestStream *stream)
{
    penta_test_frames_free(&stream->source);
    penta_test_frames_free(&stream->reconstruction);
    while (stream->count)
        av_packet_free(&stream->packets[--stream->count]);
    avcodec_parameters_free(&stream->parameters);
}

double penta_test_psnr(const PentaTestStream *stream)
{
    double error = 0;

    for (int i = 0; i < stream->count; i++) {
        const AVFrame *source = stream->source.frames[i];
        error += penta_test_error(source, penta_test_frame_at(&stream->reconstruction, source->pts));
    }
    return error ? 10 * log10(255.0 * 255 * stream->count / error) : INFINITY;
}

int penta_test_next_key(const PentaTestStream *stream, int index)
{
    while (index < stream->count && !(stream->packets[index]->flags & AV_PKT_FLAG_KEY))
        index++;
    return index;
}

AVCodecContext *penta_test_open_decoder(const AVCodecParameters *parameters, const char *options, int threads)
{
    AVCodecContext *decoder = avcodec_alloc_context3(avcodec_find_decoder_by_name("penta"));

    ck_assert_ptr_nonnull(decoder);
    /* The extradata alone, so that all else is known to come from the stream. */
    if (parameters) {
        decoder->extradata = av_mallocz(parameters->extradata_size + AV_INPUT_BUFFER_PADDING_SIZE);
        decoder->extradata_size = parameters->extradata_size;
        memcpy(decoder->extradata, parameters->extradata, parameters->extradata_size);
    }
    decoder->thread_count = threads;
    open_codec(decoder, options);
    return decoder;
}

static void count_error(PentaTestOutput *output, int error)
{
    if (!output->nb_errors++)
        output->first_error = error;
    ck_assert_int_lt(output->nb_errors, 4 * PENTA_TEST_MAX_FRAMES);
}

void penta_test_feed(AVCodecContext *decoder, const AVPacket *packet, PentaTestOutput *output)
{
    int ret = avcodec_send_packet(decoder, packet);

    ck_assert_int_ne(ret, AVERROR(EAGAIN));
    if (ret < 0)
        count_error(output, ret);
    for (;;) {
        AVFrame *frame = av_frame_alloc();

        ret = avcodec_receive_frame(decoder, frame);
        if (ret >= 0) {
            penta_test_append(&output->frames, frame);
            continue;
        }
        av_frame_free(&frame);
        if (ret == (packet ? AVERROR(EAGAIN) : AVERROR_EOF))
            return;
        count_error(output, ret);
    }
}

void penta_test_decode(PentaTestOutput *output, const PentaTestStream *stream, int first, const char *options,
                       int threads)
{
    AVCodecContext *decoder = penta_test_open_decoder(stream->parameters, options, threads);

    *output = (PentaTestOutput){ 0 };
    for (int i = first; i < stream->count; i++)
        penta_test_feed(decoder, stream->packets[i], output);
    penta_test_feed(decoder, NULL, output);
    avcodec_free_context(&decoder);
}

int penta_test_is_exact(const PentaTestStream *stream, const AVFrame *frame)
{
    return penta_test_error(frame, penta_test_frame_at(&stream->reconstruction, frame->pts)) == 0;
}

void penta_test_expect_tail(PentaTestOutput *output, const PentaTestStream *stream, int count, const char *label)
{
    ck_assert_msg(!output->nb_errors, "%s: %s", label, av_err2str(output->first_error));
    ck_assert_msg(output->frames.count == count, "%s: %d frames for %d", label, output->frames.count, count);
    for (int i = 0; i < count; i++) {
        const AVFrame *frame = output->frames.frames[i], *source = stream->source.frames[stream->count - count + i];

        ck_assert_msg(frame->pts == source->pts && frame->duration == source->duration && frame->opaque == source,
                      "%s: frame %d has the properties of another", label, i);
        ck_assert_msg(!(frame->flags & AV_FRAME_FLAG_CORRUPT), "%s: frame %d is flagged corrupt", label, i);
        ck_assert_msg(penta_test_is_exact(stream, frame), "%s: frame %d differs from the reconstruction", label, i);
    }
    penta_test_frames_free(&output->frames);
}
