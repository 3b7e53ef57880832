/*
 * Penta: packets and extradata
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_PACKET_H
#define AVCODEC_PENTA_BITSTREAM_PACKET_H

#include "libavutil/frame.h"

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/bitstream/header.h"
#include "libavcodec/penta/bitstream/metadata.h"

/** One picture. In a stream: its header, a sequence header if it is a keyframe, any extensions, and the payload. */
typedef struct PentaPacket {
    PentaHeader header;
    int has_checksum;
    uint32_t checksum;      ///< from ff_penta_picture_checksum()
    const uint8_t *payload; ///< not owned
    size_t payload_size;
    PentaExtension alpha; ///< as ff_penta_alpha_packet_write() makes it
} PentaPacket;

/** Allocate and set avctx->extradata. Returns 0, AVERROR(ENOMEM), or AVERROR(EINVAL) if a field is out of range. */
int ff_penta_extradata_write(AVCodecContext *avctx, const PentaSequence *seq);

/** Returns 0, or after a message AVERROR_INVALIDDATA or AVERROR_PATCHWELCOME. data is padded as FFmpeg pads it. */
int ff_penta_extradata_read(void *log, PentaSequence *seq, const uint8_t *data, int size);

/** The most bytes that ff_penta_packet_write() makes of these. */
size_t ff_penta_packet_bound(const PentaPacket *packet, const AVFrame *properties);

/**
 * Assemble a packet in dst, which holds ff_penta_packet_bound() bytes.
 *
 * @param history    one for the stream, zeroed at first: packets must be written once each, in coding order
 * @param properties the input frame, whose side data travels with the picture, or NULL
 * @return the size, AVERROR(ENOMEM), or another error after a message
 */
int ff_penta_packet_write(void *log, uint8_t *dst, PentaHeaderHistory *history, const PentaSequence *seq,
                          const PentaPacket *packet, const AVFrame *properties);

/**
 * Take a packet apart. packet and metadata point into data afterwards.
 *
 * @param history as in writing; changed only on success
 * @param seq     set by a keyframe, only on success, and never read
 * @return 0, or after a message AVERROR_INVALIDDATA or AVERROR_PATCHWELCOME
 */
int ff_penta_packet_read(void *log, PentaPacket *packet, PentaMetadata *metadata, PentaHeaderHistory *history,
                         PentaSequence *seq, const uint8_t *data, int size);

/** Whether a packet claims to be a keyframe. */
int ff_penta_packet_is_key(const uint8_t *data, int size);

/** The enum PentaPictureType of any packet of a stream, or an error. A keyframe sets seq. */
int ff_penta_packet_peek(void *log, PentaSequence *seq, const uint8_t *data, int size);

#endif /* AVCODEC_PENTA_BITSTREAM_PACKET_H */
