/*
 * Penta: the sequence header
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/header.h"
#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/core/format.h"

#define MAX_TOOL_NIBBLES   15
#define MAX_EXTENSION_BITS 0xFFFF

static_assert(PENTA_NB_TOOLS <= 8 * sizeof(((PentaSequence *)0)->tools), "every tool needs a bit");

static int code_dimension(PentaBits *bits, const char *name, int size)
{
    if (ff_penta_bits_flag(bits, size % 8 == 0))
        return 8 * ff_penta_bits_fixed(bits, name, size / 8, 1, PENTA_MAX_DIMENSION / 8);
    return ff_penta_bits_fixed(bits, name, size, 1, PENTA_MAX_DIMENSION);
}

static void code_samples(PentaBits *bits, PentaSequence *seq)
{
    static const struct {
        uint8_t nb_planes, shift_x, shift_y, rgb;
    } layouts[] = { { 3, 1, 1, 0 }, { 3, 1, 0, 0 }, { 3, 0, 0, 0 }, { 1, 0, 0, 0 }, { 3, 0, 0, 1 } };
    const int nb_layouts = FF_ARRAY_ELEMS(layouts);
    int index = 0;

    while (index < nb_layouts && (layouts[index].nb_planes != seq->nb_planes || layouts[index].rgb != seq->rgb ||
                                  layouts[index].shift_x != seq->shift_x || layouts[index].shift_y != seq->shift_y))
        index++;
    index = ff_penta_bits_fixed(bits, "plane layout", index, 0, 7);
    ff_penta_bits_understand(bits, "plane layout", index < nb_layouts);
    if (index < nb_layouts) {
        seq->nb_planes = layouts[index].nb_planes;
        seq->shift_x = layouts[index].shift_x;
        seq->shift_y = layouts[index].shift_y;
        seq->rgb = layouts[index].rgb;
    }

    seq->source_depth = 2 * ff_penta_bits_fixed(bits, "bit depth", seq->source_depth / 2, 4, 7);
    ff_penta_bits_understand(bits, "bit depth", seq->source_depth <= PENTA_MAX_DEPTH);
    seq->lossless = ff_penta_bits_flag(bits, seq->lossless);
}

/* Flags past the stated count are zero, so a stream means the same after tools are added. */
static void code_tools(PentaBits *bits, PentaSequence *seq)
{
    const uint64_t wanted = seq->tools;
    uint64_t tools = 0;
    int nibbles = 0;

    while (nibbles < MAX_TOOL_NIBBLES && wanted >> 4 * nibbles)
        nibbles++;
    nibbles = ff_penta_bits_fixed(bits, "tool count", nibbles, 0, MAX_TOOL_NIBBLES);
    for (int tool = 0; tool < 4 * nibbles; tool++)
        tools |= (uint64_t)ff_penta_bits_flag(bits, (int)(wanted >> tool & 1)) << tool;
    ff_penta_bits_understand(bits, "coding tools", !(tools >> PENTA_NB_TOOLS));
    ff_penta_bits_require(bits, "coding tools", !seq->lossless || !(tools & PENTA_LOSSY_TOOLS));
    seq->tools = tools;

    seq->nb_merge = ff_penta_bits_fixed(bits, "merge list length", seq->nb_merge, 2, PENTA_MAX_MERGE);
    seq->chroma_qp_offset = ff_penta_bits_fixed(bits, "chroma QP offset", seq->chroma_qp_offset, -12, 12);
    seq->qp_group_log2 = ff_penta_bits_fixed(bits, "QP group size", seq->qp_group_log2, 4, PENTA_CTU_LOG2);
    seq->reorder_depth = ff_penta_bits_fixed(bits, "reorder depth", seq->reorder_depth, 0, PENTA_MAX_REORDER_DEPTH);
}

/** A numerator of 0 means unknown. The rates of NTSC have a short form. */
static AVRational code_ratio(PentaBits *bits, const char *name, AVRational ratio)
{
    if (ff_penta_bits_flag(bits, ratio.den == 1001 && ratio.num > 0 && ratio.num % 1000 == 0))
        return (AVRational){ 1000 * ff_penta_bits_golomb(bits, name, ratio.num / 1000, 1, INT_MAX / 1000), 1001 };
    ratio.num = ff_penta_bits_golomb(bits, name, ratio.num, 0, INT_MAX);
    ratio.den = ratio.num ? ff_penta_bits_golomb(bits, name, ratio.den, 1, INT_MAX) : 1;
    return ratio;
}

/* Primaries, transfer and matrix are the code points of ITU-T H.273, as FFmpeg's are. */
static void code_display(PentaBits *bits, PentaSequence *seq)
{
    const int described = seq->primaries != AVCOL_PRI_UNSPECIFIED || seq->transfer != AVCOL_TRC_UNSPECIFIED ||
                          seq->matrix != AVCOL_SPC_UNSPECIFIED;

    if (ff_penta_bits_flag(bits, described)) {
        seq->primaries = ff_penta_bits_golomb(bits, "colour primaries", seq->primaries, 0, 255);
        seq->transfer = ff_penta_bits_golomb(bits, "transfer function", seq->transfer, 0, 255);
        seq->matrix = ff_penta_bits_golomb(bits, "colour matrix", seq->matrix, 0, 255);
    } else {
        seq->primaries = AVCOL_PRI_UNSPECIFIED;
        seq->transfer = AVCOL_TRC_UNSPECIFIED;
        seq->matrix = AVCOL_SPC_UNSPECIFIED;
    }
    seq->range = ff_penta_bits_fixed(bits, "colour range", seq->range, 0, AVCOL_RANGE_JPEG);
    seq->chroma_location = ff_penta_bits_fixed(bits, "chroma location", seq->chroma_location, 0, AVCHROMA_LOC_BOTTOM);
    seq->field_order = ff_penta_bits_fixed(bits, "field order", seq->field_order, 0, AV_FIELD_BT);
    seq->aspect_ratio = code_ratio(bits, "aspect ratio", seq->aspect_ratio);
    seq->frame_rate = code_ratio(bits, "frame rate", seq->frame_rate);
}

/** Places in the extension. The first four mean nothing, as a frozen stream has noise there. */
enum ExtensionBit {
    EXTENSION_ALPHA = 4,
    EXTENSION_PREMULTIPLIED,
    NB_EXTENSION_BITS
};

/* Bits past the stated length are zero, and those that this version does not know are skipped. */
static void code_extension(PentaBits *bits, PentaSequence *seq)
{
    const unsigned wanted = seq->has_alpha << EXTENSION_ALPHA | seq->premultiplied << EXTENSION_PREMULTIPLIED;
    const int length =
        ff_penta_bits_golomb(bits, "extension length", wanted ? av_log2(wanted) + 1 : 0, 0, MAX_EXTENSION_BITS);
    unsigned flags = 0;

    for (int i = 0; i < length; i++) {
        if (i < NB_EXTENSION_BITS)
            flags |= (unsigned)ff_penta_bits_flag(bits, (int)(wanted >> i & 1)) << i;
        else
            ff_penta_bits_flag(bits, 0);
    }
    seq->has_alpha = (int)(flags >> EXTENSION_ALPHA & 1);
    if (ff_penta_sequence_pix_fmt(seq) == AV_PIX_FMT_NONE)
        seq->has_alpha = 0;
    seq->premultiplied = seq->has_alpha && flags >> EXTENSION_PREMULTIPLIED & 1;
}

void ff_penta_code_sequence(PentaBits *bits, PentaSequence *seq)
{
    const int version = ff_penta_bits_fixed(bits, "format version", PENTA_FORMAT_VERSION, 0, 15);

    ff_penta_bits_require(bits, "format version", version > 0);
    ff_penta_bits_understand(bits, "format version", version <= PENTA_FORMAT_VERSION);
    seq->width = code_dimension(bits, "width", seq->width);
    seq->height = code_dimension(bits, "height", seq->height);
    code_samples(bits, seq);
    code_tools(bits, seq);
    code_display(bits, seq);
    code_extension(bits, seq);
    ff_penta_sequence_derive(seq);
}
