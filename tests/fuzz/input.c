/*
 * Penta: what a fuzzer's bytes stand for
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>
#include <string.h>

#include "libavutil/adler32.h"
#include "libavutil/avassert.h"
#include "libavutil/imgutils.h"
#include "libavutil/pixdesc.h"

#include "tests/fuzz/input.h"

/** A decoder that reports more errors than this without being fed is stuck. */
#define MAX_ERRORS 100

static void format_message(void *context, int level, const char *format, va_list arguments)
{
    char line[256];

    if (level <= AV_LOG_WARNING)
        vsnprintf(line, sizeof(line), format, arguments);
}

static const uint8_t *find_separator(const uint8_t *data, const uint8_t *end)
{
    for (; end - data >= PENTA_FUZZ_SEPARATOR_SIZE; data++) {
        if (*data == *PENTA_FUZZ_SEPARATOR && !memcmp(data, PENTA_FUZZ_SEPARATOR, PENTA_FUZZ_SEPARATOR_SIZE))
            return data;
    }
    return end;
}

void penta_fuzz_input_init(PentaFuzzInput *input, const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size;

    av_log_set_callback(format_message);
    *input = (PentaFuzzInput){ 0 };
    memcpy(input->settings, data, FFMIN(size, sizeof(input->settings)));
    for (data = find_separator(data, end); data < end && input->count < PENTA_FUZZ_MAX_PACKETS;) {
        const uint8_t *start = data + PENTA_FUZZ_SEPARATOR_SIZE;

        data = find_separator(start, end);
        if (data == start)
            continue;

        AVPacket *packet = av_packet_alloc();
        av_assert0(packet && av_new_packet(packet, (int)(data - start)) == 0);
        memcpy(packet->data, start, packet->size);
        packet->pts = input->count;
        input->packets[input->count++] = packet;
    }
}

void penta_fuzz_input_uninit(PentaFuzzInput *input)
{
    while (input->count)
        av_packet_free(&input->packets[--input->count]);
}

AVCodecContext *penta_fuzz_decoder(int threads)
{
    AVCodecContext *decoder = avcodec_alloc_context3(avcodec_find_decoder_by_name("penta"));

    av_assert0(decoder);
    decoder->thread_count = threads;
    decoder->thread_type = threads == PENTA_FUZZ_SLICE_THREADS ? FF_THREAD_SLICE : FF_THREAD_FRAME;
    return decoder;
}

static void digest_frame(uint32_t *digest, const AVFrame *frame)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);

    for (int p = 0; p < desc->nb_components; p++) {
        const int bytes = av_image_get_linesize(frame->format, frame->width, p);

        for (int y = 0; y < AV_CEIL_RSHIFT(frame->height, p == 1 || p == 2 ? desc->log2_chroma_h : 0); y++)
            *digest = av_adler32_update(*digest, frame->data[p] + y * frame->linesize[p], bytes);
    }
    *digest += frame->flags;
}

int penta_fuzz_decode(AVCodecContext *decoder, const AVPacket *packet, uint32_t *digest)
{
    AVFrame *frame = av_frame_alloc();
    int nb_frames = 0, nb_errors = 0, ret = avcodec_send_packet(decoder, packet);

    av_assert0(frame && ret != AVERROR(EAGAIN));
    while ((ret = avcodec_receive_frame(decoder, frame)) != (packet ? AVERROR(EAGAIN) : AVERROR_EOF)) {
        av_assert0(ret != AVERROR_BUG && nb_errors < MAX_ERRORS);
        if (ret >= 0)
            digest_frame(digest, frame);
        nb_frames += ret >= 0;
        nb_errors += ret < 0;
    }
    av_frame_free(&frame);
    return nb_frames;
}
