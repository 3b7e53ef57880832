/*
 * Penta: packets and extradata
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavutil/mem.h"

#include "libavcodec/bytestream.h"

#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/bitstream/packet.h"

#define MIN_PADDING_BITS 2
#define CHECKSUM_BYTES   4

/* An extension starts with a byte for its type, then its size in groups of seven bits, the highest first. */
#define ANOTHER_FOLLOWS 0x80
#define GROUP_BITS      7
#define MAX_GROUPS      4

#define ALPHA_TYPE 16

#if CONFIG_PENTA_ENCODER
int ff_penta_extradata_write(AVCodecContext *avctx, const PentaSequence *seq)
{
    PentaSequence copy = *seq;

    av_freep(&avctx->extradata);
    avctx->extradata_size = 0;
    avctx->extradata = av_mallocz(PENTA_MAX_HEADER_BYTES + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!avctx->extradata)
        return AVERROR(ENOMEM);

    PentaBits bits = ff_penta_bits_writer(avctx->extradata, PENTA_MAX_HEADER_BYTES);
    ff_penta_code_sequence(&bits, &copy);
    flush_put_bits(&bits.out);
    avctx->extradata_size = put_bytes_output(&bits.out);
    return ff_penta_bits_check(&bits, avctx);
}
#endif

int ff_penta_extradata_read(void *log, PentaSequence *seq, const uint8_t *data, int size)
{
    PentaBits bits = ff_penta_bits_reader(data, size);

    *seq = (PentaSequence){ 0 };
    ff_penta_code_sequence(&bits, seq);
    return ff_penta_bits_check(&bits, log);
}

/** Fill the header's last byte with the low bits of the number of bytes that follow it, so that a cut shows. */
static void code_padding(PentaBits *bits, size_t following)
{
    const int length = MIN_PADDING_BITS + (-(ff_penta_bits_count(bits) + MIN_PADDING_BITS) & 7);
    const int mask = (1 << length) - 1, low_bits = (int)(following & mask);
    const char *name = "packet size";

    ff_penta_bits_require(bits, name, ff_penta_bits_fixed(bits, name, low_bits, 0, mask) == low_bits);
}

#if CONFIG_PENTA_ENCODER
static int count_groups(size_t size)
{
    int count = 1;

    while (size >>= GROUP_BITS)
        count++;
    return count;
}

static size_t framed_size(size_t size)
{
    return 1 + count_groups(size) + size;
}

static size_t extensions_size(const PentaMetadata *metadata, const PentaExtension *alpha)
{
    size_t total = alpha->size ? framed_size(alpha->size) : 0;

    for (int type = 0; type < PENTA_NB_EXTENSION_TYPES; type++)
        total += metadata->extensions[type].size ? framed_size(metadata->extensions[type].size) : 0;
    return total;
}

/** Returns where the next one goes. */
static uint8_t *write_extension(uint8_t *dst, const uint8_t *end, int type, const PentaExtension *extension)
{
    if (!extension->size)
        return dst;

    const int is_last = dst + framed_size(extension->size) == end;
    *dst++ = type | (is_last ? 0 : ANOTHER_FOLLOWS);
    for (int i = count_groups(extension->size) - 1; i >= 0; i--)
        *dst++ = av_zero_extend(extension->size >> GROUP_BITS * i, GROUP_BITS) | (i ? ANOTHER_FOLLOWS : 0);
    bytestream_put_buffer(&dst, extension->data, extension->size);
    return dst;
}

static void write_extensions(uint8_t *dst, const uint8_t *end, const PentaMetadata *metadata,
                             const PentaExtension *alpha)
{
    for (int type = 0; type < PENTA_NB_EXTENSION_TYPES; type++)
        dst = write_extension(dst, end, type, &metadata->extensions[type]);
    write_extension(dst, end, ALPHA_TYPE, alpha);
}
#endif

static int read_extensions(GetByteContext *bytes, PentaMetadata *metadata, PentaExtension *alpha)
{
    unsigned first;

    do {
        unsigned size = 0, part = ANOTHER_FOLLOWS;

        first = bytestream2_get_byte(bytes);
        for (int i = 0; part & ANOTHER_FOLLOWS; i++) {
            if (i == MAX_GROUPS || !bytestream2_get_bytes_left(bytes))
                return AVERROR_INVALIDDATA;
            part = bytestream2_get_byte(bytes);
            size = size << GROUP_BITS | av_zero_extend(part, GROUP_BITS);
        }
        if (size > bytestream2_get_bytes_left(bytes))
            return AVERROR_INVALIDDATA;

        const unsigned type = first & ~ANOTHER_FOLLOWS;
        if (type < PENTA_NB_EXTENSION_TYPES)
            metadata->extensions[type] = (PentaExtension){ bytes->buffer, size };
        else if (type == ALPHA_TYPE)
            *alpha = (PentaExtension){ bytes->buffer, size };
        bytestream2_skip(bytes, size);
    } while (first & ANOTHER_FOLLOWS);
    return 0;
}

#if CONFIG_PENTA_ENCODER
size_t ff_penta_packet_bound(const PentaPacket *packet, const AVFrame *properties)
{
    const size_t framing = (size_t)(PENTA_NB_EXTENSION_TYPES + 1) * (1 + MAX_GROUPS);

    return PENTA_MAX_HEADER_BYTES + framing + CHECKSUM_BYTES + ff_penta_metadata_bound(properties) +
           packet->alpha.size + packet->payload_size;
}

static int assemble(void *log, uint8_t *dst, PentaHeaderHistory *history, const PentaSequence *seq,
                    const PentaPacket *packet, const PentaMetadata *metadata)
{
    const size_t extension_bytes = extensions_size(metadata, &packet->alpha);
    const size_t following = extension_bytes + packet->payload_size;
    PentaBits bits = ff_penta_bits_writer(dst, PENTA_MAX_HEADER_BYTES);
    PentaHeader header = packet->header;
    PentaSequence seq_copy = *seq;
    int extended = extension_bytes > 0;

    ff_penta_bits_require(&bits, "side data", count_groups(extension_bytes) <= MAX_GROUPS);
    ff_penta_bits_require(&bits, "packet size", following <= INT_MAX - PENTA_MAX_HEADER_BYTES);
    ff_penta_code_header(&bits, &header, &extended, &seq_copy, history);
    code_padding(&bits, following);
    flush_put_bits(&bits.out);
    const int ret = ff_penta_bits_check(&bits, log);
    if (ret < 0)
        return ret;

    const int header_bytes = put_bytes_output(&bits.out);
    uint8_t *payload = dst + header_bytes + extension_bytes;
    write_extensions(dst + header_bytes, payload, metadata, &packet->alpha);
    memcpy(payload, packet->payload, packet->payload_size);
    ff_penta_header_history_add(history, seq, &header);
    return header_bytes + (int)following;
}

int ff_penta_packet_write(void *log, uint8_t *dst, PentaHeaderHistory *history, const PentaSequence *seq,
                          const PentaPacket *packet, const AVFrame *properties)
{
    PentaMetadata metadata = { 0 };
    PentaMetadataBuffer buffer;
    uint8_t checksum[CHECKSUM_BYTES];

    int ret = ff_penta_metadata_collect(log, &metadata, &buffer, properties, packet->header.type == PENTA_PICTURE_I);
    if (ret < 0)
        return ret;
    if (packet->has_checksum) {
        AV_WB32(checksum, packet->checksum);
        metadata.extensions[PENTA_EXTENSION_CHECKSUM] = (PentaExtension){ checksum, sizeof(checksum) };
    }
    ret = assemble(log, dst, history, seq, packet, &metadata);
    av_free(buffer.user_data);
    return ret;
}
#endif

int ff_penta_packet_read(void *log, PentaPacket *packet, PentaMetadata *metadata, PentaHeaderHistory *history,
                         PentaSequence *seq, const uint8_t *data, int size)
{
    const PentaExtension *checksum = &metadata->extensions[PENTA_EXTENSION_CHECKSUM];
    PentaBits bits = ff_penta_bits_reader(data, size);
    PentaSequence new_seq = { 0 };
    GetByteContext bytes;
    int extended = 0;

    *packet = (PentaPacket){ 0 };
    *metadata = (PentaMetadata){ 0 };
    ff_penta_code_header(&bits, &packet->header, &extended, &new_seq, history);
    const int header_bytes = (ff_penta_bits_count(&bits) + MIN_PADDING_BITS + 7) / 8;
    code_padding(&bits, size - header_bytes);
    const int ret = ff_penta_bits_check(&bits, log);
    if (ret < 0)
        return ret;

    bytestream2_init(&bytes, data + header_bytes, size - header_bytes);
    if ((extended && read_extensions(&bytes, metadata, &packet->alpha) < 0) ||
        (checksum->data && checksum->size < CHECKSUM_BYTES)) {
        av_log(log, AV_LOG_ERROR, "Damaged header: an extension does not fit its packet\n");
        return AVERROR_INVALIDDATA;
    }
    packet->has_checksum = checksum->size > 0;
    packet->checksum = checksum->size ? AV_RB32(checksum->data) : 0;
    packet->payload = bytes.buffer;
    packet->payload_size = bytestream2_get_bytes_left(&bytes);

    if (packet->header.type == PENTA_PICTURE_I)
        *seq = new_seq;
    ff_penta_header_history_add(history, &new_seq, &packet->header);
    return 0;
}

int ff_penta_packet_is_key(const uint8_t *data, int size)
{
    return size > 0 && !(data[0] & PENTA_INTER_MASK);
}

int ff_penta_packet_peek(void *log, PentaSequence *seq, const uint8_t *data, int size)
{
    PentaBits bits = ff_penta_bits_reader(data, size);
    PentaSequence new_seq = { 0 };
    const enum PentaPictureType type = ff_penta_read_picture_type(&bits, &new_seq);
    const int ret = ff_penta_bits_check(&bits, log);

    if (ret < 0)
        return ret;
    if (type == PENTA_PICTURE_I)
        *seq = new_seq;
    return type;
}
