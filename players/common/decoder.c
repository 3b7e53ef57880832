/*
 * Penta: libavcodec's decoder, as a player's plugin uses it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <pthread.h>
#include <string.h>

#include "players/common/decoder.h"

#define MAX_LOG_LINE 512

static void forward_log(void *source, int level, const char *format, va_list arguments)
{
    char line[MAX_LOG_LINE];

    /* Only a codec context tells whose message this is. What others report also fails a call. */
    if (level > AV_LOG_VERBOSE || !source || *(const AVClass **)source != avcodec_get_class())
        return;
    const PlayerHost *host = ((const AVCodecContext *)source)->opaque;
    if (!host)
        return;
    vsnprintf(line, sizeof(line), format, arguments);
    line[strcspn(line, "\n")] = 0;
    host->log(host->opaque, level, line);
}

/* The plugin's copy of libavutil is its own, so this takes nothing from the player's. */
static void capture_log(void)
{
    av_log_set_callback(forward_log);
}

/* Damage can make a header look like a later version's. In a stream that has played so far, that is more likely. */
static enum PlayerStatus status_of(const PlayerDecoder *decoder, int error)
{
    if (error >= 0)
        return PLAYER_OK;
    if (error == AVERROR(ENOMEM))
        return PLAYER_NO_MEMORY;
    return error == AVERROR_PATCHWELCOME && !decoder->context->frame_num ? PLAYER_UNSUPPORTED : PLAYER_DAMAGED;
}

enum PlayerStatus player_decoder_open(PlayerDecoder *decoder, const PlayerHost *host, int threads, int low_delay)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const AVCodec *codec = avcodec_find_decoder(AV_CODEC_ID_PENTA);

    pthread_once(&once, capture_log);
    decoder->host = *host;
    decoder->context = avcodec_alloc_context3(codec);
    decoder->packet = av_packet_alloc();
    decoder->frame = av_frame_alloc();
    if (decoder->context && decoder->packet && decoder->frame) {
        decoder->context->opaque = &decoder->host;
        decoder->context->thread_count = threads;
        decoder->context->thread_type = FF_THREAD_SLICE | (low_delay ? 0 : FF_THREAD_FRAME);
        /* With no stream to look at yet, only memory or threads can be lacking. */
        if (avcodec_open2(decoder->context, codec, NULL) >= 0)
            return PLAYER_OK;
    }
    player_decoder_close(decoder);
    return PLAYER_NO_MEMORY;
}

void player_decoder_close(PlayerDecoder *decoder)
{
    avcodec_free_context(&decoder->context);
    av_packet_free(&decoder->packet);
    av_frame_free(&decoder->frame);
}

/* libavcodec refuses a packet while pictures wait, so all are taken, even past an error or a host that has stopped. */
static enum PlayerStatus send_and_show(PlayerDecoder *decoder, const AVPacket *packet)
{
    enum PlayerStatus worst = status_of(decoder, avcodec_send_packet(decoder->context, packet));
    int stopped = 0;

    while (worst != PLAYER_NO_MEMORY) {
        const int ret = avcodec_receive_frame(decoder->context, decoder->frame);

        if (ret == AVERROR(EAGAIN) || ret == AVERROR_EOF)
            break;
        if (ret >= 0 && !stopped)
            stopped = decoder->host.show(decoder->host.opaque, decoder->frame);
        av_frame_unref(decoder->frame);
        worst = FFMAX(worst, stopped ? PLAYER_STOPPED : status_of(decoder, ret));
    }
    return worst;
}

enum PlayerStatus player_decoder_decode(PlayerDecoder *decoder, const uint8_t *data, size_t size, int64_t stamp,
                                        int hurry)
{
    /* To libavcodec an empty packet is the end of the stream. */
    if (!size)
        return PLAYER_OK;
    /* A copy, as the decoder reads into the padding and its threads outlast this call. */
    if (size > INT_MAX || av_new_packet(decoder->packet, size) < 0)
        return PLAYER_NO_MEMORY;
    memcpy(decoder->packet->data, data, size);
    decoder->packet->pts = stamp;
    decoder->context->skip_frame = hurry ? AVDISCARD_NONREF : AVDISCARD_DEFAULT;

    const enum PlayerStatus status = send_and_show(decoder, decoder->packet);
    av_packet_unref(decoder->packet);
    return status;
}

enum PlayerStatus player_decoder_drain(PlayerDecoder *decoder)
{
    const enum PlayerStatus status = send_and_show(decoder, NULL);

    player_decoder_flush(decoder);
    return status;
}

void player_decoder_flush(PlayerDecoder *decoder)
{
    avcodec_flush_buffers(decoder->context);
}

int player_decoder_delay(const PlayerDecoder *decoder)
{
    const AVCodecContext *context = decoder->context;

    return context->has_b_frames + (context->active_thread_type & FF_THREAD_FRAME ? context->thread_count - 1 : 0);
}

const char *player_status_text(enum PlayerStatus status)
{
    return status == PLAYER_UNSUPPORTED ? "This video needs a newer version of the Penta plugin."
                                        : "There is not enough memory to decode this Penta video.";
}
