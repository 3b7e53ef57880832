/*
 * Penta: the time of one decode on a simulated machine
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "libavutil/opt.h"

#include "libavcodec/avcodec.h"
#include "libavformat/avformat.h"

#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/recon/reconstruct.h"
#include "scripts/bench/model/machine.h"
#include "scripts/bench/model/require.h"
#include "scripts/bench/model/wrap.h"

static const char usage[] =
    "Usage: decoding FILE [OPTION VALUE]...\n"
    "Decode a Penta file, and print the simulated seconds from a seek to its last frame and first.\n"
    "The options are the decoder's, such as threads and flags.\n";

/* The decoder really runs. These two publish progress without a lock, so no thread may pass them ahead of its time. */
WRAP(ff_penta_reconstruct_ctu);
WRAP(ff_penta_read_payload);

void WRAPPED(ff_penta_reconstruct_ctu)(PentaRecon *recon, PentaFrame *frame, PentaRowPosition *position, int row)
{
    REAL(ff_penta_reconstruct_ctu)(recon, frame, position, row);
    machine_await_turn();
}

typedef struct Listener {
    void (*row_done)(void *opaque);
    void *opaque;
} Listener;

static void tell_in_turn(void *opaque)
{
    const Listener *listener = opaque;

    machine_await_turn();
    listener->row_done(listener->opaque);
}

int WRAPPED(ff_penta_read_payload)(PentaFrame *frame, PentaContexts *contexts, const uint8_t *data, size_t size,
                                   void (*row_done)(void *opaque), void *opaque)
{
    return REAL(ff_penta_read_payload)(frame, contexts, data, size, tell_in_turn, &(Listener){ row_done, opaque });
}

/** Returns the time of the first frame. */
static double decode(AVCodecContext *decoder, AVFormatContext *input, int stream)
{
    AVPacket *packet = av_packet_alloc();
    AVFrame *frame = av_frame_alloc();
    double first = 0;
    int nb_frames = 0, ret = 0;

    require(packet && frame ? 0 : AVERROR(ENOMEM), "decoding");
    while (ret != AVERROR_EOF) {
        ret = av_read_frame(input, packet);
        require(ret == AVERROR_EOF ? 0 : ret, "reading");
        if (ret < 0 || packet->stream_index == stream)
            require(avcodec_send_packet(decoder, ret < 0 ? NULL : packet), "decoding");
        av_packet_unref(packet);
        while ((ret = avcodec_receive_frame(decoder, frame)) >= 0)
            first = nb_frames++ ? first : machine_now();
        require(ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret, "decoding");
    }
    require(nb_frames ? 0 : AVERROR_EOF, "finding a frame");
    av_packet_free(&packet);
    av_frame_free(&frame);
    return first;
}

int main(int argc, char **argv)
{
    AVFormatContext *input = NULL;

    if (argc % 2) {
        fputs(usage, stderr);
        return 2;
    }
    av_log_set_level(AV_LOG_WARNING);
    require(avformat_open_input(&input, argv[1], NULL, NULL), argv[1]);

    int stream = 0;
    while (stream < input->nb_streams && input->streams[stream]->codecpar->codec_id != AV_CODEC_ID_PENTA)
        stream++;
    require(stream < input->nb_streams ? 0 : AVERROR_STREAM_NOT_FOUND, "looking for Penta video");

    AVCodecContext *decoder = avcodec_alloc_context3(avcodec_find_decoder(AV_CODEC_ID_PENTA));
    require(decoder ? avcodec_parameters_to_context(decoder, input->streams[stream]->codecpar) : AVERROR(ENOMEM),
            "the decoder");
    for (int i = 2; i < argc; i += 2)
        require(av_opt_set(decoder, argv[i], argv[i + 1], AV_OPT_SEARCH_CHILDREN), argv[i]);
    require(avcodec_open2(decoder, NULL, NULL), "opening the decoder");

    /* The first pass fills the decoder's pools, which a long film does once. */
    decode(decoder, input, stream);
    require(avformat_seek_file(input, stream, INT64_MIN, 0, INT64_MAX, 0), "seeking to the start");
    avcodec_flush_buffers(decoder);

    const double start = machine_now(), first = decode(decoder, input, stream);
    printf("%.6f %.6f\n", machine_now() - start, first - start);
    avcodec_free_context(&decoder);
    avformat_close_input(&input);
    return 0;
}
