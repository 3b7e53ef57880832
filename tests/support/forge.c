/*
 * Penta: valid streams that no encoder would write
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/adler32.h"
#include "libavutil/lfg.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/alf_syntax.h"
#include "libavcodec/penta/bitstream/alpha_packet.h"
#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/core/decoded.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/core/scan.h"
#include "tests/support/forge.h"

#define NB_VECTOR_TRIES 8

/** One alpha picture in this many is opaque. */
#define OPAQUE_ODDS 4

/** As ff_penta_read_payload(), which would stop at the first value out of range where this takes the nearest. */
static int read_regardless(PentaFrame *frame, PentaContexts contexts, const uint8_t *data, size_t size)
{
    PentaRangeDecoder decoder;
    PentaCoder coder = { .mode = PENTA_CODER_READ, .contexts = &contexts, .decoder = &decoder };
    PentaRowCursor cursor;

    ff_penta_range_decoder_init(&decoder, data, size);
    if (frame->header.alf)
        ff_penta_code_alf(&coder, frame);
    for (int i = 0; i < frame->ctu_rows * frame->ctu_cols; i++) {
        PentaCodeList *list = &frame->rows[i / frame->ctu_cols];

        if (ff_penta_code_list_reserve(list, 1) < 0)
            return AVERROR(ENOMEM);
        ff_penta_code_ctu(&coder, frame, &cursor, i % frame->ctu_cols, i / frame->ctu_cols);
        list->nb_splits = cursor.split;
        list->nb_blocks = cursor.block;
        list->nb_levels = cursor.level;
    }
    return 0;
}

static int read_noise(PentaFrame *frame, const PentaContexts *contexts, const PentaTestOre *ore, AVLFG *lfg)
{
    const size_t size = ore->size + (size_t)frame->seq->format.width * frame->seq->format.height;
    uint8_t *data = av_malloc(size);

    if (!data)
        return AVERROR(ENOMEM);
    for (size_t i = 0; i < size; i++)
        data[i] = i < ore->size ? ore->noise[i] : av_lfg_get(lfg) >> 8;

    const int ret = read_regardless(frame, *contexts, data, size);
    av_free(data);
    return ret;
}

/** Below 1 << bits in size, with small sizes as likely as large ones. */
static int16_t any_scale(AVLFG *lfg, int bits)
{
    const unsigned random = av_lfg_get(lfg);
    const int size = (int)(av_zero_extend(random >> 8, bits) >> (random >> 1 & 127) % bits);

    return (int16_t)(random & 1 ? -size : size);
}

static void mend_copy(PentaBlock *block, const PentaDecoded *decoded, AVLFG *lfg)
{
    for (int i = 0; !ff_penta_can_copy(decoded, block->rect, block->vector); i++) {
        if (i == NB_VECTOR_TRIES) {
            block->mode = PENTA_BLOCK_INTRA;
            block->intra = (PentaIntraSyntax){ 0 };
            return;
        }
        block->vector.x = any_scale(lfg, 8);
        block->vector.y = any_scale(lfg, 8);
    }
}

static int16_t extreme_difference(AVLFG *lfg)
{
    const unsigned choice = av_lfg_get(lfg) >> 8 & 3;

    return (int16_t)(choice == 0 ? INT16_MAX : choice == 1 ? -INT16_MAX : any_scale(lfg, 15));
}

static void exaggerate_vectors(PentaExplicitSyntax *explicit, AVLFG *lfg)
{
    for (int list = 0; list < 2; list++) {
        for (int point = 0; point < PENTA_MAX_CONTROL_POINTS; point++) {
            explicit->mvd[list][point].x = extreme_difference(lfg);
            explicit->mvd[list][point].y = extreme_difference(lfg);
        }
    }
}

/** A level grows by multiples of four, which leave the choice of quantiser for the next ones as it is. */
static void exaggerate_levels(int16_t *levels, int count, AVLFG *lfg)
{
    const int shift = av_lfg_get(lfg) >> 8 & 1 ? 0 : (int)(av_lfg_get(lfg) >> 8) % 12;

    for (int i = 0; i < count; i++) {
        if (levels[i])
            levels[i] += FFSIGN(levels[i]) * ((2 * PENTA_MAX_LEVEL - FFABS(levels[i])) >> shift & ~3);
    }
}

static void mend_row(PentaFrame *frame, int row, int excess, AVLFG *lfg)
{
    const PentaCodeList *list = &frame->rows[row];
    int16_t *levels = list->levels;
    PentaDecoded decoded;
    int col = -1;

    for (PentaBlock *block = list->blocks; block < list->blocks + list->nb_blocks; block++) {
        const int is_excessive = (av_lfg_get(lfg) >> 8 & 255) < excess;

        if (block->rect.x >> PENTA_CTU_LOG2 != col)
            penta_decoded_start(&decoded, &frame->seq->format, ++col, row);
        if (block->mode == PENTA_BLOCK_COPY && block->tree & PENTA_TREE_LUMA)
            mend_copy(block, &decoded, lfg);
        if (is_excessive && block->mode == PENTA_BLOCK_EXPLICIT)
            exaggerate_vectors(&block->explicit, lfg);
        if (is_excessive && block->mode != PENTA_BLOCK_PALETTE && !frame->seq->lossless)
            exaggerate_levels(levels, penta_level_count(&block->residual), lfg);
        levels += penta_level_count(&block->residual);
        if (block->tree & PENTA_TREE_LUMA)
            penta_decoded_add(&decoded, block->rect);
    }
}

static int start_sequence(PentaTestForge *forge, const PentaSequence *seq)
{
    ff_penta_frame_uninit(&forge->frame);
    forge->seq = *seq;
    forge->filled = 0;
    forge->frame.picture = &forge->picture;
    return ff_penta_frame_init(&forge->frame, &forge->seq);
}

static int write_packet(PentaTestForge *forge, AVPacket *dst, PentaExtension alpha)
{
    const PentaPacket packet = { forge->frame.header, .payload = forge->payload.data,
                                 .payload_size = forge->payload.size, .alpha = alpha };
    int ret = av_new_packet(dst, (int)ff_penta_packet_bound(&packet, NULL));

    if (ret >= 0)
        ret = ff_penta_packet_write(NULL, dst->data, &forge->history, &forge->seq, &packet, NULL);
    if (ret < 0)
        return ret;
    av_shrink_packet(dst, ret);
    dst->flags = packet.header.type == PENTA_PICTURE_I ? AV_PKT_FLAG_KEY : 0;
    return 0;
}

static int forge_payload(PentaTestForge *forge, const PentaTestOre *ore)
{
    const PentaHeader *header = &ore->header;
    PentaContexts *contexts = &forge->slots[header->context_slot];
    PentaFrame *frame = &forge->frame;
    const int key = header->type == PENTA_PICTURE_I;
    AVLFG lfg;
    int ret;

    if (!key && forge->filled >> header->context_slot & 1)
        ff_penta_contexts_inherit(contexts);
    else
        ff_penta_contexts_init(contexts, header);
    forge->filled |= (unsigned)!key << header->context_slot;
    frame->header = *header;
    ff_penta_frame_start(frame);

    av_lfg_init(&lfg, av_adler32_update(1, ore->noise, ore->size));
    if ((ret = read_noise(frame, contexts, ore, &lfg)) < 0)
        return ret;
    for (int row = 0; row < frame->ctu_rows; row++)
        mend_row(frame, row, ore->excess, &lfg);
    return ff_penta_write_payload(frame, contexts, &forge->payload);
}

/** Returns the size of the extension, which is 0 for an opaque picture, or an error. The caller frees the bytes. */
static int forge_alpha(PentaTestForge *forge, uint8_t **bytes, PentaTestOre ore)
{
    const PentaSequence seq = ff_penta_alpha_sequence(&forge->seq);
    int ret;

    if (!forge->alpha && !(forge->alpha = av_mallocz(sizeof(*forge->alpha))))
        return AVERROR(ENOMEM);
    if (ore.header.type == PENTA_PICTURE_I && (ret = start_sequence(forge->alpha, &seq)) < 0)
        return ret;
    if (forge->payload.size % OPAQUE_ODDS == 0)
        return 0;
    ore.header.shared_tree = 0;
    ore.header.qp = PENTA_MIN_QP + PENTA_MAX_QP - ore.header.qp;
    if ((ret = forge_payload(forge->alpha, &ore)) < 0)
        return ret;

    const PentaAlphaPacket alpha = { { forge->alpha->frame.header, .payload = forge->alpha->payload.data,
                                       .payload_size = forge->alpha->payload.size } };
    *bytes = av_malloc(ff_penta_alpha_packet_bound(&alpha));
    return *bytes ? ff_penta_alpha_packet_write(NULL, *bytes, &seq, &alpha) : AVERROR(ENOMEM);
}

int penta_test_forge(PentaTestForge *forge, AVPacket *packet, const PentaTestOre *ore)
{
    uint8_t *alpha = NULL;
    int ret = ore->header.type == PENTA_PICTURE_I ? start_sequence(forge, ore->seq) : 0;

    if (ret >= 0)
        ret = forge_payload(forge, ore);
    if (ret >= 0)
        ret = forge->seq.has_alpha ? forge_alpha(forge, &alpha, *ore) : 0;
    if (ret >= 0)
        ret = write_packet(forge, packet, (PentaExtension){ alpha, ret });
    av_free(alpha);
    return ret;
}

void penta_test_forge_uninit(PentaTestForge *forge)
{
    ff_penta_frame_uninit(&forge->frame);
    av_freep(&forge->payload.data);
    if (forge->alpha)
        penta_test_forge_uninit(forge->alpha);
    av_freep(&forge->alpha);
}
