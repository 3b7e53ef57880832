/*
 * Penta: libavcodec's decoder, as a player's plugin uses it
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_PLAYERS_COMMON_DECODER_H
#define PENTA_PLAYERS_COMMON_DECODER_H

#include "libavcodec/avcodec.h"

#define PLAYER_MAX_THREADS 64

/** How a decoder reaches the plugin that owns it. */
typedef struct PlayerHost {
    void *opaque;
    /** Take a picture, in display order; it is valid during the call. A result other than 0 ends the decoding call. */
    int (*show)(void *opaque, const AVFrame *frame);
    /** Take one line, without its line break, at an AV_LOG_ level. Any of the decoder's threads may call this. */
    void (*log)(void *opaque, int level, const char *line);
} PlayerHost;

typedef struct PlayerDecoder {
    PlayerHost host;
    AVCodecContext *context;
    AVPacket *packet;
    AVFrame *frame;
} PlayerDecoder;

/** From better to worse. The decoder has logged the cause of the last three. */
enum PlayerStatus {
    PLAYER_OK,
    PLAYER_DAMAGED,     ///< what could be shown has been, and decoding may go on
    PLAYER_STOPPED,     ///< by PlayerHost.show()
    PLAYER_UNSUPPORTED, ///< a later version of the format
    PLAYER_NO_MEMORY,
};

/**
 * Open a zeroed decoder, which must then stay at its address. It needs no configuration record.
 *
 * @param threads    0 for as many as suit the machine
 * @param low_delay  never hold a picture back for the sake of threads
 */
enum PlayerStatus player_decoder_open(PlayerDecoder *decoder, const PlayerHost *host, int threads, int low_delay);

/** Also takes a decoder that is zeroed or closed. */
void player_decoder_close(PlayerDecoder *decoder);

/**
 * Decode a packet, and show the pictures that are then due.
 *
 * @param stamp  comes back as the pts of this packet's picture
 * @param hurry  leave the picture out, unless others depend on it
 */
enum PlayerStatus player_decoder_decode(PlayerDecoder *decoder, const uint8_t *data, size_t size, int64_t stamp,
                                        int hurry);

/** Show every picture that is held back, then flush. */
enum PlayerStatus player_decoder_drain(PlayerDecoder *decoder);

/** Forget every picture. Decoding starts again at the next keyframe. */
void player_decoder_flush(PlayerDecoder *decoder);

/** How many further packets a picture of the current stream may wait for. */
int player_decoder_delay(const PlayerDecoder *decoder);

/** A sentence for the user about PLAYER_UNSUPPORTED or PLAYER_NO_MEMORY. */
const char *player_status_text(enum PlayerStatus status);

#endif /* PENTA_PLAYERS_COMMON_DECODER_H */
