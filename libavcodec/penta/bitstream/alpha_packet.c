/*
 * Penta: the packet extension that holds an alpha picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "config_components.h"

#include "libavcodec/penta/bitstream/alpha_packet.h"
#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "libavcodec/penta/tools/mv_precision.h"

#define MAX_HEADER_BYTES 16
#define MAX_SNAP_BYTES   ((1 << 28) - 1)

static uint32_t code_checksum(PentaBits *bits, uint32_t checksum)
{
    const uint32_t high = ff_penta_bits_fixed(bits, "alpha checksum", (int)(checksum >> 16), 0, UINT16_MAX);

    return high << 16 | ff_penta_bits_fixed(bits, "alpha checksum", (int)(checksum & UINT16_MAX), 0, UINT16_MAX);
}

/* Nothing is predicted from earlier alpha headers, as any picture may lack one. */
static void code_header(PentaBits *bits, PentaAlphaPacket *alpha, const PentaSequence *seq)
{
    PentaPacket *picture = &alpha->picture;
    PentaHeader *header = &picture->header;

    header->shared_tree = 0;
    header->qp = ff_penta_bits_fixed(bits, "alpha QP", header->qp, PENTA_MIN_QP, PENTA_MAX_QP);
    header->block_qp = ff_penta_bits_flag(bits, header->block_qp);
    header->split_depth = ff_penta_bits_fixed(bits, "alpha split depth", header->split_depth, 0, PENTA_MAX_SPLIT_DEPTH);
    header->screen = ff_penta_bits_flag(bits, header->screen);
    if (header->type != PENTA_PICTURE_I) {
        header->interp_set =
            ff_penta_bits_fixed(bits, "alpha filter set", header->interp_set, 0, PENTA_NB_INTERP_SETS - 1);
        header->mv_precision =
            ff_penta_bits_fixed(bits, "alpha vector precision", header->mv_precision, 0, PENTA_NB_MV_PRECISIONS - 1);
    }
    header->alf = penta_has_tool(seq, PENTA_TOOL_ALF) && ff_penta_bits_flag(bits, header->alf);
    picture->has_checksum = ff_penta_bits_flag(bits, picture->has_checksum);
    if (picture->has_checksum)
        picture->checksum = code_checksum(bits, picture->checksum);
    alpha->snaps_size = ff_penta_bits_golomb(bits, "size of the alpha snaps", (int)FFMIN(alpha->snaps_size, INT_MAX), 0,
                                             MAX_SNAP_BYTES);
    while (ff_penta_bits_count(bits) % 8 && !bits->invalid)
        ff_penta_bits_require(bits, "alpha padding", !ff_penta_bits_flag(bits, 0));
}

#if CONFIG_PENTA_ENCODER
size_t ff_penta_alpha_packet_bound(const PentaAlphaPacket *alpha)
{
    return MAX_HEADER_BYTES + alpha->snaps_size + alpha->picture.payload_size;
}

int ff_penta_alpha_packet_write(void *log, uint8_t *dst, const PentaSequence *seq, const PentaAlphaPacket *alpha)
{
    PentaBits bits = ff_penta_bits_writer(dst, MAX_HEADER_BYTES);
    PentaAlphaPacket copy = *alpha;

    ff_penta_bits_require(&bits, "alpha picture", ff_penta_alpha_packet_bound(alpha) <= INT_MAX);
    code_header(&bits, &copy, seq);
    flush_put_bits(&bits.out);

    const int ret = ff_penta_bits_check(&bits, log), header_bytes = put_bytes_output(&bits.out);
    if (ret < 0)
        return ret;
    if (alpha->snaps_size)
        memcpy(dst + header_bytes, alpha->snaps, alpha->snaps_size);
    memcpy(dst + header_bytes + alpha->snaps_size, alpha->picture.payload, alpha->picture.payload_size);
    return header_bytes + (int)(alpha->snaps_size + alpha->picture.payload_size);
}
#endif

int ff_penta_alpha_packet_read(void *log, PentaAlphaPacket *alpha, const PentaSequence *seq, const PentaHeader *header,
                               PentaExtension extension)
{
    const int size = (int)extension.size;
    PentaBits bits = ff_penta_bits_reader(extension.data, size);

    *alpha = (PentaAlphaPacket){ .picture = { *header, .payload = extension.data } };
    code_header(&bits, alpha, seq);

    const int header_bytes = ff_penta_bits_count(&bits) / 8, rest = size - header_bytes - (int)alpha->snaps_size;
    ff_penta_bits_require(&bits, "size of the alpha snaps", rest > 0);

    const int ret = ff_penta_bits_check(&bits, log);
    if (ret < 0)
        return ret;
    alpha->snaps = extension.data + header_bytes;
    alpha->picture.payload = alpha->snaps + alpha->snaps_size;
    alpha->picture.payload_size = rest;
    return 0;
}
