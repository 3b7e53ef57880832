/*
 * Penta: the context trainer's input, through libavformat
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavformat/avformat.h"
#include "libavutil/avstring.h"
#include "libavutil/mem.h"

#include "scripts/train/contexts.h"

static int demux(AVFormatContext *format, AVPacket *packet, PacketSink sink, void *opaque)
{
    int index = -1, ret;

    while ((ret = av_read_frame(format, packet)) >= 0) {
        if (index < 0 && format->streams[packet->stream_index]->codecpar->codec_id == AV_CODEC_ID_PENTA)
            index = packet->stream_index;
        if (packet->stream_index == index)
            ret = sink(opaque, packet->data, packet->size);
        av_packet_unref(packet);
        if (ret < 0)
            return ret;
    }
    return ret == AVERROR_EOF ? 0 : ret;
}

int read_packets(const char *path, PacketSink sink, void *opaque)
{
    char *url = av_asprintf("file:%s", path); /* or a colon in the name would select a protocol */
    AVPacket *packet = av_packet_alloc();
    AVFormatContext *format = NULL;
    int ret = url && packet ? avformat_open_input(&format, url, NULL, NULL) : AVERROR(ENOMEM);

    if (ret >= 0)
        ret = demux(format, packet, sink, opaque);
    avformat_close_input(&format);
    av_packet_free(&packet);
    av_free(url);
    return ret;
}
