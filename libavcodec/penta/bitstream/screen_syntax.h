/*
 * Penta: the syntax of block copy (IBC) and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_SCREEN_SYNTAX_H
#define AVCODEC_PENTA_BITSTREAM_SCREEN_SYNTAX_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/core/frame.h"
#include "libavcodec/penta/core/screen.h"
#include "libavcodec/penta/tools/coding_order.h"

/** Chroma alone has no vector: it follows those of the small luma blocks before it. */
static inline int penta_may_copy(const PentaFrame *frame, const PentaNode *node)
{
    return frame->header.screen && penta_has_tool(frame->seq, PENTA_TOOL_BLOCK_COPY) &&
           (node->tree & PENTA_TREE_LUMA || node->small) &&
           (frame->header.type == PENTA_PICTURE_I || !penta_has_tool(frame->seq, PENTA_TOOL_CONSTRAINED_INTRA));
}

static inline int penta_may_use_palette(const PentaFrame *frame, PentaRect rect)
{
    return frame->header.screen && penta_has_tool(frame->seq, PENTA_TOOL_PALETTE) &&
           FFMAX(rect.log2w, rect.log2h) <= PENTA_MAX_COEF_LOG2;
}

/** The mode of a block without motion: PENTA_BLOCK_INTRA, PENTA_BLOCK_COPY or PENTA_BLOCK_PALETTE. */
int ff_penta_code_screen_mode(PentaCoder *coder, const PentaFrame *frame, const PentaNode *node, int mode);

/** The caller checks that a vector that was read can be copied from, and remembers it. */
PentaMv ff_penta_code_copy_vector(PentaCoder *coder, const PentaScreenHistory *history, PentaMv vector);

/** The planes of one enum PentaColourKind in a palette block. */
typedef struct PentaPaletteArea {
    int kind;
    PentaRect rect;                     ///< in luma
    int16_t *samples[PENTA_MAX_PLANES]; ///< packed, at the coded depth, and with no bits below the source's depth
} PentaPaletteArea;

/**
 * Each sample is the block's background, the colour of a neighbour, a recent colour or a new one, so a palette is
 * never sent and has no limit. What overhangs the picture is not coded: a reader makes it the background.
 *
 * @param recent     the colours of this kind, updated
 * @param background that of the last block of this kind, updated
 */
void ff_penta_code_palette_area(PentaCoder *coder, const PentaSequence *seq, PentaRecent *recent, uint64_t *background,
                                const PentaPaletteArea *area);

/** All of a palette block. Its levels are its samples, and a reader sets their counts. */
void ff_penta_code_palette(PentaCoder *coder, const PentaSequence *seq, PentaScreenHistory *history, PentaBlock *block,
                           int16_t *levels);

#endif /* AVCODEC_PENTA_BITSTREAM_SCREEN_SYNTAX_H */
