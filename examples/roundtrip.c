/*
 * Encode generated pictures with Penta, decode each packet as it comes, and compare the result with the source.
 *
 *     cc roundtrip.c -o roundtrip $(pkg-config --cflags --libs libavcodec-penta libavutil-penta) -lm
 *     ./roundtrip [CRF]
 *
 * The exit status is 0 if every frame comes back, in order and close to its source.
 */

#include <math.h>
#include <stdio.h>

#include <libavcodec/avcodec.h>
#include <libavutil/opt.h>

#define WIDTH       176
#define HEIGHT      144
#define FRAMES      25
#define FRAME_RATE  25
#define MIN_PSNR_DB 35

typedef struct RoundTrip {
    AVCodecContext *encoder, *decoder;
    AVFrame *source, *decoded;
    AVPacket *packet;
    int frames_decoded;
    int64_t bytes, squared_error, samples;
} RoundTrip;

static int plane_size(int luma_size, int plane)
{
    return plane ? luma_size / 2 : luma_size;
}

/** The source: waves that drift from frame to frame. */
static uint8_t source_sample(int frame, int plane, int x, int y)
{
    return (uint8_t)(128 + 90 * sin((x + 2 * frame) / 7.0 + plane) * cos((y - frame) / 5.0));
}

static int open_encoder(RoundTrip *trip, const char *crf)
{
    const AVCodec *codec = avcodec_find_encoder_by_name("penta");
    AVCodecContext *encoder;
    int ret;

    if (!codec)
        return AVERROR_ENCODER_NOT_FOUND;
    if (!(encoder = trip->encoder = avcodec_alloc_context3(codec)))
        return AVERROR(ENOMEM);

    encoder->width = WIDTH;
    encoder->height = HEIGHT;
    encoder->pix_fmt = AV_PIX_FMT_YUV420P;
    encoder->time_base = (AVRational){ 1, FRAME_RATE };
    encoder->framerate = (AVRational){ FRAME_RATE, 1 };
    if ((ret = av_opt_set(encoder->priv_data, "preset", "veryfast", 0)) < 0 ||
        (ret = av_opt_set(encoder->priv_data, "crf", crf, 0)) < 0)
        return ret;
    return avcodec_open2(encoder, codec, NULL);
}

/** Every keyframe describes the stream, so the decoder needs no parameters. */
static int open_decoder(RoundTrip *trip)
{
    const AVCodec *codec = avcodec_find_decoder_by_name("penta");

    if (!codec)
        return AVERROR_DECODER_NOT_FOUND;
    if (!(trip->decoder = avcodec_alloc_context3(codec)))
        return AVERROR(ENOMEM);
    return avcodec_open2(trip->decoder, codec, NULL);
}

/** The encoder keeps references to earlier frames, so each gets a new buffer. */
static int draw(AVFrame *frame, int number)
{
    int ret;

    av_frame_unref(frame);
    frame->width = WIDTH;
    frame->height = HEIGHT;
    frame->format = AV_PIX_FMT_YUV420P;
    frame->pts = number;
    if ((ret = av_frame_get_buffer(frame, 0)) < 0)
        return ret;

    for (int plane = 0; plane < 3; plane++)
        for (int y = 0; y < plane_size(HEIGHT, plane); y++)
            for (int x = 0; x < plane_size(WIDTH, plane); x++)
                frame->data[plane][y * frame->linesize[plane] + x] = source_sample(number, plane, x, y);
    return 0;
}

static int compare(RoundTrip *trip, const AVFrame *frame)
{
    const int number = trip->frames_decoded++;

    if (frame->pts != number || frame->width != WIDTH || frame->height != HEIGHT ||
        frame->format != AV_PIX_FMT_YUV420P) {
        fprintf(stderr, "Frame %d has the wrong time, size or format\n", number);
        return AVERROR_INVALIDDATA;
    }
    for (int plane = 0; plane < 3; plane++)
        for (int y = 0; y < plane_size(HEIGHT, plane); y++)
            for (int x = 0; x < plane_size(WIDTH, plane); x++) {
                const int error =
                    frame->data[plane][y * frame->linesize[plane] + x] - source_sample(number, plane, x, y);

                trip->squared_error += error * error;
                trip->samples++;
            }
    return 0;
}

/** Decode a packet, or with NULL drain the decoder, and compare the frames that are ready. */
static int decode(RoundTrip *trip, const AVPacket *packet)
{
    int ret = avcodec_send_packet(trip->decoder, packet);

    while (ret >= 0 && (ret = avcodec_receive_frame(trip->decoder, trip->decoded)) >= 0)
        ret = compare(trip, trip->decoded);
    return ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret;
}

/** Encode a frame, or with NULL drain the encoder, and decode the packets that are ready. */
static int encode(RoundTrip *trip, const AVFrame *frame)
{
    int ret = avcodec_send_frame(trip->encoder, frame);

    while (ret >= 0 && (ret = avcodec_receive_packet(trip->encoder, trip->packet)) >= 0) {
        trip->bytes += trip->packet->size;
        ret = decode(trip, trip->packet);
    }
    return ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret;
}

static int run(RoundTrip *trip, const char *crf)
{
    int ret;

    if (!trip->source || !trip->decoded || !trip->packet)
        return AVERROR(ENOMEM);
    if ((ret = open_encoder(trip, crf)) < 0 || (ret = open_decoder(trip)) < 0)
        return ret;
    for (int number = 0; number < FRAMES; number++)
        if ((ret = draw(trip->source, number)) < 0 || (ret = encode(trip, trip->source)) < 0)
            return ret;
    if ((ret = encode(trip, NULL)) < 0)
        return ret;
    return decode(trip, NULL);
}

int main(int argc, char **argv)
{
    RoundTrip trip = { .source = av_frame_alloc(), .decoded = av_frame_alloc(), .packet = av_packet_alloc() };
    const int ret = run(&trip, argc > 1 ? argv[1] : "20");
    int good = 0;

    if (ret < 0) {
        fprintf(stderr, "The round trip failed: %s\n", av_err2str(ret));
    } else {
        const double psnr_db = 10 * log10(255.0 * 255 * (double)trip.samples / (double)trip.squared_error);

        good = trip.frames_decoded == FRAMES && psnr_db >= MIN_PSNR_DB;
        printf("%d of %d frames, %" PRId64 " bytes, PSNR %.1f dB: %s\n", trip.frames_decoded, FRAMES, trip.bytes,
               psnr_db, good ? "good" : "BAD");
    }

    avcodec_free_context(&trip.encoder);
    avcodec_free_context(&trip.decoder);
    av_frame_free(&trip.source);
    av_frame_free(&trip.decoded);
    av_packet_free(&trip.packet);
    return !good;
}
