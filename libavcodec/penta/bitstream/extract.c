/*
 * Penta: the configuration record of a stream that came without one
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/extract.h"
#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/bitstream/packet.h"

/** The zeros with which a keyframe starts, before its sequence header. */
#define KEY_BITS 2

/* The bits are copied, not written anew, so that an extension which this version skips is kept. */
int ff_penta_extract_extradata(AVBSFContext *context, AVPacket *packet, uint8_t **data, int *size)
{
    PentaBits bits = ff_penta_bits_reader(packet->data, packet->size);

    if (!ff_penta_packet_is_key(packet->data, packet->size))
        return 0;
    skip_bits(&bits.in, KEY_BITS);
    ff_penta_code_sequence(&bits, &(PentaSequence){ 0 });
    if (ff_penta_bits_check(&bits, context) < 0)
        return 0;

    const int nb_bits = ff_penta_bits_count(&bits) - KEY_BITS, nb_bytes = (nb_bits + 7) / 8;
    uint8_t *record = av_mallocz(nb_bytes + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!record)
        return AVERROR(ENOMEM);
    for (int i = 0; i < nb_bytes; i++)
        record[i] = AV_RB16(packet->data + i) >> (8 - KEY_BITS);
    record[nb_bytes - 1] &= 0xFF << (-nb_bits & 7);
    *data = record;
    *size = nb_bytes;
    return 0;
}
