/*
 * Penta: the packet extension that holds an alpha picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_ALPHA_PACKET_H
#define AVCODEC_PENTA_BITSTREAM_ALPHA_PACKET_H

#include "libavcodec/penta/bitstream/packet.h"

/** A grey picture with the order, references and slots of the one whose packet holds it. */
typedef struct PentaAlphaPacket {
    PentaPacket picture;  ///< its checksum is that after snapping
    const uint8_t *snaps; ///< not owned
    size_t snaps_size;
} PentaAlphaPacket;

/** The most bytes that ff_penta_alpha_packet_write() makes of it. */
size_t ff_penta_alpha_packet_bound(const PentaAlphaPacket *alpha);

/** Returns the size, or an error after a message. */
int ff_penta_alpha_packet_write(void *log, uint8_t *dst, const PentaSequence *seq, const PentaAlphaPacket *alpha);

/**
 * Take an extension apart. alpha points into it afterwards.
 *
 * @param header of the packet
 * @return 0, or AVERROR_INVALIDDATA after a message; alpha then has a header that is valid, and no payload
 */
int ff_penta_alpha_packet_read(void *log, PentaAlphaPacket *alpha, const PentaSequence *seq, const PentaHeader *header,
                               PentaExtension extension);

#endif /* AVCODEC_PENTA_BITSTREAM_ALPHA_PACKET_H */
