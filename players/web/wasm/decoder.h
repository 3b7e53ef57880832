/*
 * Penta in a browser: the decoder's exports
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef PENTA_WEB_DECODER_H
#define PENTA_WEB_DECODER_H

#include <stdint.h>

/* A decoder lives as long as its worker. Times are in seconds. Failures return an AVERROR and send an "error" record.
 */
typedef struct Decoder Decoder;

/** The colours are the container's, and hold where the stream states none. Returns NULL on failure. */
Decoder *decoder_open(int threads, int range, int primaries, int transfer, int matrix);

/** Room for the next packet, or NULL. */
uint8_t *decoder_packet(Decoder *decoder, int size);

/** Decode that packet, or drain if there is none. With skip, a picture that no other needs is left out. */
int decoder_send(Decoder *decoder, double time, int skip);

/** Send a "picture" record and return 1, or return 0 if a packet is needed or all is drained. */
int decoder_receive(Decoder *decoder);

/** The last picture received as pack_planes() lays it out, or NULL. Valid until the next call. */
uint8_t *decoder_planes(Decoder *decoder, int depth);

/** The same, as pack_rgba() lays it out. */
uint8_t *decoder_rgba(Decoder *decoder, int matrix, int full_range);

void decoder_flush(Decoder *decoder);

#endif /* PENTA_WEB_DECODER_H */
