/*
 * Penta: the time of one encode on a simulated machine
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libavutil/imgutils.h"
#include "libavutil/opt.h"
#include "libavutil/parseutils.h"

#include "libavcodec/avcodec.h"

#include "scripts/bench/model/machine.h"
#include "scripts/bench/model/require.h"
#include "scripts/bench/model/stages.h"

#define MAX_FRAMES 10000
#define FORMAT     AV_PIX_FMT_YUV420P

static const char usage[] = "Usage: schedule record|replay TIMES WIDTHxHEIGHT FRAMES [OPTION VALUE]... <CLIP\n"
                            "Encode raw yuv420p, played forwards and backwards until there are enough frames, and\n"
                            "print the simulated seconds. The options are the encoder's, such as threads and preset.\n";

typedef struct Clip {
    AVFrame *frames[MAX_FRAMES];
    int count;
} Clip;

static void read_clip(Clip *clip, int width, int height, int limit)
{
    const int size = av_image_get_buffer_size(FORMAT, width, height, 1);

    require(size, "the size");
    while (clip->count < limit) {
        AVFrame *frame = av_frame_alloc();

        require(frame && (frame->buf[0] = av_buffer_alloc(size)) ? 0 : AVERROR(ENOMEM), "the clip");
        if (fread(frame->buf[0]->data, size, 1, stdin) != 1) {
            av_frame_free(&frame);
            break;
        }
        frame->width = width;
        frame->height = height;
        frame->format = FORMAT;
        av_image_fill_arrays(frame->data, frame->linesize, frame->buf[0]->data, FORMAT, width, height, 1);
        clip->frames[clip->count++] = frame;
    }
    require(clip->count ? 0 : AVERROR_EOF, "the clip");
}

static AVFrame *frame_at(const Clip *clip, int number)
{
    const int period = FFMAX(2 * clip->count - 2, 1), phase = number % period;
    AVFrame *frame = clip->frames[FFMIN(phase, period - phase)];

    frame->pts = number;
    return frame;
}

static void encode(AVCodecContext *encoder, const Clip *clip, int nb_frames)
{
    AVPacket *packet = av_packet_alloc();
    int nb_packets = 0, ret;

    require(packet ? avcodec_open2(encoder, NULL, NULL) : AVERROR(ENOMEM), "opening the encoder");
    for (int number = 0; number <= nb_frames; number++) {
        require(avcodec_send_frame(encoder, number < nb_frames ? frame_at(clip, number) : NULL), "encoding");
        while ((ret = avcodec_receive_packet(encoder, packet)) >= 0)
            nb_packets++;
        require(ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret, "encoding");
    }
    require(nb_packets == nb_frames ? 0 : AVERROR_BUG, "counting the packets");
    av_packet_free(&packet);
}

int main(int argc, char **argv)
{
    static Clip clip;
    int width, height;

    if (argc < 5 || argc % 2 == 0 || (strcmp(argv[1], "record") && strcmp(argv[1], "replay"))) {
        fputs(usage, stderr);
        return 2;
    }
    const int is_replay = !strcmp(argv[1], "replay"), nb_frames = atoi(argv[4]);

    av_log_set_level(AV_LOG_WARNING);
    require(av_parse_video_size(&width, &height, argv[3]), "the size");
    require(nb_frames > 0 && nb_frames <= MAX_FRAMES ? 0 : AVERROR(ERANGE), "the number of frames");
    require(stages_init(width, height, nb_frames, is_replay ? argv[2] : NULL), argv[2]);
    read_clip(&clip, width, height, nb_frames);

    AVCodecContext *encoder = avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_PENTA));
    require(encoder ? 0 : AVERROR(ENOMEM), "the encoder");
    encoder->width = width;
    encoder->height = height;
    encoder->pix_fmt = FORMAT;
    encoder->framerate = (AVRational){ 30, 1 };
    encoder->time_base = av_inv_q(encoder->framerate);
    for (int i = 5; i < argc; i += 2)
        require(av_opt_set(encoder, argv[i], argv[i + 1], AV_OPT_SEARCH_CHILDREN), argv[i]);

    const double start = machine_now();
    encode(encoder, &clip, nb_frames);
    avcodec_free_context(&encoder);
    printf("%.6f\n", machine_now() - start);

    if (!is_replay)
        require(stages_save(argv[2]), argv[2]);
    return 0;
}
