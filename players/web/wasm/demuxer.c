/*
 * Penta in a browser: libavformat on a file that JavaScript reads
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mem.h"

#include "libavformat/avformat.h"

#include "players/web/wasm/demuxer.h"
#include "players/web/wasm/errors.h"
#include "players/web/wasm/host.h"

#define IO_BUFFER_BYTES (32 * 1024)

struct Demuxer {
    AVFormatContext *format;
    AVPacket *packet;
    int64_t position;
    int video;
};

static int read_bytes(void *opaque, uint8_t *data, int size)
{
    Demuxer *demuxer = opaque;
    const int count = host_read(demuxer->position, data, size);

    if (count <= 0)
        return count ? AVERROR(EIO) : AVERROR_EOF;
    demuxer->position += count;
    return count;
}

static int64_t seek_bytes(void *opaque, int64_t offset, int whence)
{
    Demuxer *demuxer = opaque;

    if (whence == AVSEEK_SIZE && host_size() >= 0)
        return host_size();
    if (whence != SEEK_SET || offset < 0)
        return AVERROR(ENOSYS);
    return demuxer->position = offset;
}

Demuxer *demuxer_alloc(void)
{
    errors_capture();
    return av_mallocz(sizeof(Demuxer));
}

static double seconds(int64_t time, AVRational time_base)
{
    return time == AV_NOPTS_VALUE ? NAN : av_rescale_q(time, time_base, AV_TIME_BASE_Q) / (double)AV_TIME_BASE;
}

static void describe_video(const AVStream *stream)
{
    const AVCodecParameters *par = stream->codecpar;
    const AVPacketSideData *side =
        av_packet_side_data_get(par->coded_side_data, par->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);

    host_number("width", par->width);
    host_number("height", par->height);
    host_number("pixelAspect", stream->sample_aspect_ratio.num > 0 ? av_q2d(stream->sample_aspect_ratio) : 0);
    host_number("range", par->color_range);
    host_number("primaries", par->color_primaries);
    host_number("transfer", par->color_trc);
    host_number("matrix", par->color_space);
    if (side)
        host_bytes("displayMatrix", side->data, side->size);
}

static void describe_track(const AVStream *stream)
{
    const AVCodecParameters *par = stream->codecpar;

    host_record("track");
    host_number("index", stream->index);
    host_text("type", av_get_media_type_string(par->codec_type));
    host_text("codec", avcodec_get_name(par->codec_id));
    host_number("preferred", !!(stream->disposition & AV_DISPOSITION_DEFAULT));
    host_number("start", seconds(stream->start_time, stream->time_base));
    host_number("duration", seconds(stream->duration, stream->time_base));
    if (par->codec_type == AVMEDIA_TYPE_VIDEO) {
        describe_video(stream);
    } else if (par->codec_type == AVMEDIA_TYPE_AUDIO) {
        host_number("sampleRate", par->sample_rate);
        host_number("channels", par->ch_layout.nb_channels);
        host_bytes("extradata", par->extradata, par->extradata_size);
    }
}

static void describe_file(const AVFormatContext *format)
{
    const AVDictionaryEntry *tag = NULL;

    host_record("file");
    host_number("duration", seconds(format->duration, AV_TIME_BASE_Q));
    while ((tag = av_dict_iterate(format->metadata, tag))) {
        host_record("tag");
        host_text("name", tag->key);
        host_text("value", tag->value);
    }
    for (unsigned i = 0; i < format->nb_streams; i++) {
        if (!(format->streams[i]->disposition & AV_DISPOSITION_ATTACHED_PIC))
            describe_track(format->streams[i]);
    }
}

int demuxer_open(Demuxer *demuxer)
{
    uint8_t *buffer = av_malloc(IO_BUFFER_BYTES);

    demuxer->packet = av_packet_alloc();
    demuxer->format = avformat_alloc_context();
    if (!buffer || !demuxer->packet || !demuxer->format)
        return errors_report(AVERROR(ENOMEM));
    demuxer->format->pb = avio_alloc_context(buffer, IO_BUFFER_BYTES, 0, demuxer, read_bytes, NULL, seek_bytes);
    if (!demuxer->format->pb)
        return errors_report(AVERROR(ENOMEM));

    const int ret = avformat_open_input(&demuxer->format, "", NULL, NULL);
    if (ret >= 0)
        describe_file(demuxer->format);
    return errors_report(ret);
}

void demuxer_select(Demuxer *demuxer, int video, int audio)
{
    demuxer->video = video;
    for (int i = 0; i < demuxer->format->nb_streams; i++)
        demuxer->format->streams[i]->discard = i == video || i == audio ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
}

int demuxer_read(Demuxer *demuxer)
{
    AVPacket *packet = demuxer->packet;
    const int ret = av_read_frame(demuxer->format, packet);

    if (ret < 0)
        return errors_report(ret == AVERROR_EOF ? 0 : ret);

    const AVRational time_base = demuxer->format->streams[packet->stream_index]->time_base;
    host_record("packet");
    host_number("track", packet->stream_index);
    host_number("time", seconds(packet->pts, time_base));
    host_number("duration", seconds(packet->duration, time_base));
    host_number("key", !!(packet->flags & AV_PKT_FLAG_KEY));
    host_number("hidden", !!(packet->flags & AV_PKT_FLAG_DISCARD));
    host_bytes("data", packet->data, packet->size);
    av_packet_unref(packet);
    return errors_report(1);
}

int demuxer_seek(Demuxer *demuxer, double time)
{
    AVFormatContext *format = demuxer->format;
    const int64_t target = floor(time / av_q2d(format->streams[demuxer->video]->time_base) + 1e-3);

    /* A request that failed may succeed now. */
    format->pb->error = format->pb->eof_reached = 0;
    int ret = av_seek_frame(format, demuxer->video, target, AVSEEK_FLAG_BACKWARD);
    if (ret < 0)
        ret = av_seek_frame(format, demuxer->video, target, 0);
    return errors_report(ret);
}
