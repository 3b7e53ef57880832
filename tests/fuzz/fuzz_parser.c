/*
 * Penta: fuzzing the parser with any packets
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avassert.h"

#include "libavcodec/penta/core/types.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    AVCodecParserContext *parser = av_parser_init(AV_CODEC_ID_PENTA);
    AVCodecContext *context = penta_fuzz_decoder(1);
    PentaFuzzInput input;
    uint8_t *out;
    int out_size;

    av_assert0(parser);
    penta_fuzz_input_init(&input, data, size);
    parser->flags = input.settings[0] & 1 ? PARSER_FLAG_COMPLETE_FRAMES : 0;
    for (int i = 0; i < input.count; i++) {
        const AVPacket *packet = input.packets[i];
        const int used = av_parser_parse2(parser, context, &out, &out_size, packet->data, packet->size, packet->pts,
                                          packet->pts, -1);

        av_assert0(used == packet->size && out == packet->data && out_size == packet->size);
        av_assert0(parser->key_frame == (parser->pict_type == AV_PICTURE_TYPE_I));
        if (parser->key_frame) {
            av_assert0(FFMIN(parser->width, parser->height) > 0 && parser->format != AV_PIX_FMT_NONE);
            av_assert0(FFMAX(parser->width, parser->height) <= PENTA_MAX_DIMENSION);
        }
    }
    av_parser_parse2(parser, context, &out, &out_size, NULL, 0, AV_NOPTS_VALUE, AV_NOPTS_VALUE, -1);
    av_assert0(!out_size);
    av_parser_close(parser);
    avcodec_free_context(&context);
    penta_fuzz_input_uninit(&input);
    return 0;
}
