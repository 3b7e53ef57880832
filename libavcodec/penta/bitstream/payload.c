/*
 * Penta: the arithmetic-coded part of a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/alf_syntax.h"
#include "libavcodec/penta/bitstream/block_syntax.h"
#include "libavcodec/penta/bitstream/levels.h"
#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/bitstream/screen_syntax.h"

typedef struct Walk {
    PentaCoder *coder;
    PentaFrame *frame;
    PentaTreeRules rules;
    PentaDecoded decoded[2];
    PentaCodeList *list;
    PentaRowCursor *cursor;
} Walk;

/** A block states its QP unless it touches the same groups as the last one that did. */
static void code_qp(Walk *walk, PentaBlock *block)
{
    PentaRowCursor *cursor = walk->cursor;

    if (walk->frame->header.block_qp && penta_level_count(&block->residual) && block->mode != PENTA_BLOCK_PALETTE) {
        const uint64_t groups = penta_qp_groups(walk->frame->seq, block->rect);

        if (groups != cursor->qp_groups) {
            const int qp = cursor->qp + ff_penta_code_qp_delta(walk->coder, block->qp - cursor->qp);
            cursor->qp = av_clip(qp, PENTA_MIN_QP, PENTA_MAX_QP);
            cursor->qp_groups = groups;
            walk->coder->invalid |= qp != cursor->qp;
        }
    }
    block->qp = (int8_t)cursor->qp;
}

static void code_copy(Walk *walk, PentaBlock *block)
{
    block->vector = ff_penta_code_copy_vector(walk->coder, &walk->cursor->screen, block->vector);
    walk->coder->invalid |= !ff_penta_can_copy(&walk->decoded[0], block->rect, block->vector);
    ff_penta_remember_vector(&walk->cursor->screen, block->vector);
}

/** The levels of a block that has one for each sample. */
static void code_samples(Walk *walk, PentaBlock *block)
{
    const PentaSequence *seq = walk->frame->seq;
    PentaRowCursor *cursor = walk->cursor;
    int16_t *levels[PENTA_MAX_PLANES] = { NULL };

    if (block->mode == PENTA_BLOCK_PALETTE) {
        ff_penta_code_palette(walk->coder, seq, &cursor->screen, block, walk->list->levels + cursor->level);
        cursor->level += penta_level_count(&block->residual);
        return;
    }
    for (int plane = 0; plane < PENTA_MAX_PLANES; plane++) {
        if (!block->residual.count[plane])
            continue;
        block->residual.count[plane] = penta_area(penta_plane_rect(&seq->format, block->rect, plane));
        levels[plane] = walk->list->levels + cursor->level;
        ff_penta_code_lossless(walk->coder, &seq->format, &cursor->lossless, block, levels, plane);
        cursor->level += block->residual.count[plane];
    }
}

static void code_block(Walk *walk, const PentaNode *node, const PentaSurroundings *around)
{
    PentaCoder *coder = walk->coder;
    PentaFrame *frame = walk->frame;
    PentaBlock *block = &walk->list->blocks[walk->cursor->block++];

    if (penta_coder_mode(coder) == PENTA_CODER_READ) {
        memset(block, 0, sizeof(*block));
        block->rect = node->rect;
        block->tree = node->tree;
    }
    ff_penta_code_prediction(coder, frame, node, around, block);
    if (block->mode == PENTA_BLOCK_COPY && block->tree & PENTA_TREE_LUMA)
        code_copy(walk, block);
    ff_penta_code_residual_flags(coder, frame, block);
    code_qp(walk, block);

    const int by_sample = block->mode == PENTA_BLOCK_PALETTE || frame->seq->lossless;
    if (by_sample)
        code_samples(walk, block);
    for (int plane = 0; !by_sample && plane < PENTA_MAX_PLANES; plane++) {
        uint16_t *count = &block->residual.count[plane];
        if (!*count)
            continue;

        const PentaLevelClass class = ff_penta_level_class(frame->seq, block, plane);
        *count = ff_penta_code_level_count(coder, &class, *count);
        if (!plane)
            ff_penta_code_transform(coder, frame, block);
        ff_penta_code_levels(coder, &class, walk->list->levels + walk->cursor->level, *count);
        walk->cursor->level += *count;
    }

    if (penta_coder_mode(coder) == PENTA_CODER_READ)
        ff_penta_frame_mark(frame, block);
    penta_decoded_add(&walk->decoded[penta_tree_index(&frame->header, node->tree)], node->rect);
}

static int code_node(Walk *walk, const PentaNode *node)
{
    const PentaDecoded *decoded = &walk->decoded[penta_tree_index(&walk->frame->header, node->tree)];
    const PentaSurroundings around = ff_penta_surroundings(walk->frame, decoded, node);
    uint8_t *stored = &walk->list->splits[walk->cursor->split++];
    const int split = ff_penta_code_split(walk->coder, &walk->rules, node, &around,
                                          penta_coder_mode(walk->coder) == PENTA_CODER_READ ? 0 : *stored);
    PentaNode children[PENTA_MAX_CHILDREN];

    *stored = split;
    if (split == PENTA_SPLIT_NONE) {
        code_block(walk, node, &around);
        return split;
    }

    const int count = ff_penta_split_node(&walk->rules, children, node, split);
    int child_splits[PENTA_MAX_CHILDREN];
    for (int i = 0; i < count; i++) {
        ff_penta_ban_repeated_grid(&walk->rules, &children[i], node, split, child_splits, i);
        child_splits[i] = code_node(walk, &children[i]);
    }
    return split;
}

void ff_penta_cursor_reset(PentaRowCursor *cursor, const PentaFrame *frame)
{
    cursor->split = cursor->block = cursor->level = 0;
    cursor->qp = frame->header.qp;
    cursor->qp_groups = UINT64_MAX;
    if (frame->header.screen)
        memset(&cursor->screen, 0, sizeof(cursor->screen));
    if (frame->seq->lossless)
        ff_penta_lossless_start(&cursor->lossless, frame->seq);
}

void ff_penta_code_ctu(PentaCoder *coder, PentaFrame *frame, PentaRowCursor *cursor, int col, int row)
{
    Walk walk = { coder, frame, ff_penta_tree_rules(frame->seq, &frame->header), .list = &frame->rows[row],
                  .cursor = cursor };
    const PentaNode root = ff_penta_root_node(&walk.rules, col, row);

    if (!col)
        ff_penta_cursor_reset(cursor, frame);
    penta_decoded_start(&walk.decoded[0], &frame->seq->format, col, row);
    walk.decoded[1] = walk.decoded[0];
    code_node(&walk, &root);
}

#if PENTA_READER
static int read_row(PentaCoder *coder, PentaFrame *frame, int row)
{
    PentaCodeList *list = &frame->rows[row];
    PentaRowCursor cursor;

    for (int col = 0; col < frame->ctu_cols; col++) {
        const int ret = ff_penta_code_list_reserve(list, 1);
        if (ret < 0)
            return ret;
        ff_penta_code_ctu(coder, frame, &cursor, col, row);
        if (coder->invalid || ff_penta_range_decoder_overran(coder->decoder))
            return AVERROR_INVALIDDATA;
        list->nb_splits = cursor.split;
        list->nb_blocks = cursor.block;
        list->nb_levels = cursor.level;
    }
    return 0;
}

int ff_penta_read_payload(PentaFrame *frame, PentaContexts *contexts, const uint8_t *data, size_t size,
                          void (*row_done)(void *opaque), void *opaque)
{
    PentaRangeDecoder decoder;
    PentaCoder coder = { .mode = PENTA_CODER_READ, .contexts = contexts, .decoder = &decoder };

    ff_penta_range_decoder_init(&decoder, data, size);
    if (frame->header.alf)
        ff_penta_code_alf(&coder, frame);
    for (int row = 0; row < frame->ctu_rows; row++) {
        const int ret = read_row(&coder, frame, row);
        if (ret < 0)
            return ret;
        if (row_done)
            row_done(opaque);
    }
    return ff_penta_range_decoder_finished(&decoder) ? 0 : AVERROR_INVALIDDATA;
}
#else
void ff_penta_replay_payload(PentaCoder *coder, PentaFrame *frame)
{
    PentaRowCursor cursor;

    if (frame->header.alf)
        ff_penta_code_alf(coder, frame);
    for (int row = 0; row < frame->ctu_rows; row++)
        for (int col = 0; col < frame->ctu_cols; col++)
            ff_penta_code_ctu(coder, frame, &cursor, col, row);
}

int ff_penta_write_payload(PentaFrame *frame, PentaContexts *contexts, PentaRangeEncoder *encoder)
{
    PentaCoder coder = { .mode = PENTA_CODER_WRITE, .contexts = contexts, .encoder = encoder };

    ff_penta_range_encoder_start(encoder);
    ff_penta_replay_payload(&coder, frame);
    return ff_penta_range_encoder_finish(encoder);
}
#endif
