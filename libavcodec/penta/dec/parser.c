/*
 * Penta: the parser
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/core/compat.h"
#include "libavcodec/penta/core/format.h"

/* Containers delimit the packets, so there is nothing to split. */
static int parse(AVCodecParserContext *parser, AVCodecContext *avctx, const uint8_t **out_data, int *out_size,
                 const uint8_t *data, int size)
{
    PentaSequence seq;

    *out_data = data;
    *out_size = size;
    if (!size)
        return 0;

    const int type = ff_penta_packet_peek(avctx, &seq, data, size);
    parser->key_frame = type == PENTA_PICTURE_I;
    parser->pict_type = type < 0 ? AV_PICTURE_TYPE_NONE : ff_penta_av_picture_type(type);
    parser->picture_structure = AV_PICTURE_STRUCTURE_FRAME;
    if (parser->key_frame) {
        parser->width = parser->coded_width = seq.width;
        parser->height = parser->coded_height = seq.height;
        parser->format = ff_penta_sequence_pix_fmt(&seq);
        parser->field_order = seq.field_order;
        avctx->profile = ff_penta_sequence_profile(&seq);
        /* A demuxer that is given no dts works it out from this. */
        avctx->has_b_frames = FFMAX(avctx->has_b_frames, seq.reorder_depth);
    }
    return size;
}

const PentaParser ff_penta_parser = {
    PENTA_PARSER_FIELDS(AV_CODEC_ID_PENTA, parse),
};
