/*
 * Penta in a browser: libavcodec's Penta decoder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/avcodec.h"

#include "players/web/wasm/decoder.h"
#include "players/web/wasm/errors.h"
#include "players/web/wasm/host.h"
#include "players/web/wasm/pack.h"

/* A few bytes can describe a picture far beyond the 2 GB that the module may have. */
#define MAX_PIXELS (8192 * 4352)

struct Decoder {
    AVCodecContext *context;
    AVPacket *packet;
    AVFrame *frame;
    PackBuffer packed;
};

static int open_codec(Decoder *decoder, int threads, int range, int primaries, int transfer, int matrix)
{
    const AVCodec *codec = avcodec_find_decoder(AV_CODEC_ID_PENTA);
    AVCodecContext *context = decoder->context = avcodec_alloc_context3(codec);

    decoder->packet = av_packet_alloc();
    decoder->frame = av_frame_alloc();
    if (!context || !decoder->packet || !decoder->frame)
        return AVERROR(ENOMEM);
    context->thread_count = threads;
    context->max_pixels = MAX_PIXELS;
    context->pkt_timebase = AV_TIME_BASE_Q;
    context->color_range = range;
    context->color_primaries = primaries;
    context->color_trc = transfer;
    context->colorspace = matrix;
    return avcodec_open2(context, codec, NULL);
}

Decoder *decoder_open(int threads, int range, int primaries, int transfer, int matrix)
{
    Decoder *decoder = av_mallocz(sizeof(*decoder));

    errors_capture();
    const int ret = decoder ? open_codec(decoder, threads, range, primaries, transfer, matrix) : AVERROR(ENOMEM);
    return errors_report(ret) < 0 ? NULL : decoder;
}

uint8_t *decoder_packet(Decoder *decoder, int size)
{
    return av_new_packet(decoder->packet, size) < 0 ? NULL : decoder->packet->data;
}

int decoder_send(Decoder *decoder, double time, int skip)
{
    AVPacket *packet = decoder->packet;

    packet->pts = llrint(time * AV_TIME_BASE);
    decoder->context->skip_frame = skip ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;
    const int ret = avcodec_send_packet(decoder->context, packet->size ? packet : NULL);
    av_packet_unref(packet);
    return errors_report(ret);
}

int decoder_receive(Decoder *decoder)
{
    AVFrame *frame = decoder->frame;
    const int ret = avcodec_receive_frame(decoder->context, frame);

    if (ret < 0)
        return errors_report(ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret);

    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    host_record("picture");
    host_number("time", frame->pts / (double)AV_TIME_BASE);
    host_number("width", frame->width);
    host_number("height", frame->height);
    host_number("pixelAspect", av_q2d(frame->sample_aspect_ratio));
    host_number("depth", desc->comp[0].depth);
    host_number("components", desc->nb_components);
    host_number("rgb", !!(desc->flags & AV_PIX_FMT_FLAG_RGB));
    host_number("shiftX", desc->log2_chroma_w);
    host_number("shiftY", desc->log2_chroma_h);
    host_number("range", frame->color_range);
    host_number("primaries", frame->color_primaries);
    host_number("transfer", frame->color_trc);
    host_number("matrix", frame->colorspace);
    return errors_report(1);
}

uint8_t *decoder_planes(Decoder *decoder, int depth)
{
    return pack_planes(&decoder->packed, decoder->frame, depth);
}

uint8_t *decoder_rgba(Decoder *decoder, int matrix, int full_range)
{
    return pack_rgba(&decoder->packed, decoder->frame, matrix, full_range);
}

void decoder_flush(Decoder *decoder)
{
    avcodec_flush_buffers(decoder->context);
}
