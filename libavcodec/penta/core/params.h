/*
 * Penta: what the sequence and picture headers hold
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_PARAMS_H
#define AVCODEC_PENTA_CORE_PARAMS_H

#include "libavutil/pixfmt.h"
#include "libavutil/rational.h"

#include "libavcodec/penta/core/types.h"

#define PENTA_FORMAT_VERSION 1

/** Bit positions in PentaSequence.tools. */
enum PentaTool {
    PENTA_TOOL_MULTI_HYPOTHESIS,
    PENTA_TOOL_REVERSE_ORDER,
    PENTA_TOOL_CROSS_COMPONENT,
    PENTA_TOOL_CONSTRAINED_INTRA,
    PENTA_TOOL_BLOCK_COPY, ///< this and the next two only in pictures with screen content
    PENTA_TOOL_PALETTE,
    PENTA_TOOL_TRANSFORM_SKIP,
    PENTA_TOOL_DEBLOCK,
    PENTA_TOOL_ALF,
    PENTA_TOOL_MERGE_OFFSET,
    PENTA_TOOL_REFINE_MV,
    PENTA_TOOL_OPTICAL_FLOW,
    PENTA_TOOL_BI_WEIGHTS,
    PENTA_TOOL_MIRROR_MV,
    PENTA_TOOL_AFFINE,
    PENTA_TOOL_OVERLAP,
    PENTA_TOOL_ILLUMINATION,
    PENTA_TOOL_MULTI_TRANSFORM,
    PENTA_TOOL_PARTIAL_TRANSFORM,
    PENTA_TOOL_SECONDARY_TRANSFORM,
    PENTA_TOOL_DERIVED_INTRA,
    PENTA_NB_TOOLS
};

#define PENTA_TOOL_BIT(name) (1u << PENTA_TOOL_##name)

/** What a lossless sequence cannot have. */
#define PENTA_LOSSY_TOOLS                                                             \
    (PENTA_TOOL_BIT(DEBLOCK) | PENTA_TOOL_BIT(ALF) | PENTA_TOOL_BIT(TRANSFORM_SKIP) | \
     PENTA_TOOL_BIT(MULTI_TRANSFORM) | PENTA_TOOL_BIT(PARTIAL_TRANSFORM) | PENTA_TOOL_BIT(SECONDARY_TRANSFORM))

#define PENTA_MAX_MERGE       12
#define PENTA_MAX_SPLIT_DEPTH 3

/** The shape of a picture in memory. */
typedef struct PentaFormat {
    int width, height; ///< of the coded area: the visible size rounded up to a multiple of 8
    int depth;         ///< at which samples are coded
    int nb_planes;     ///< 1 or 3
    int shift_x, shift_y;
} PentaFormat;

typedef struct PentaSequence {
    int width, height; ///< visible
    int source_depth;  ///< 8, 10 or 12
    int nb_planes;
    int shift_x, shift_y;
    int rgb; ///< the planes are G, B and R
    int lossless;
    uint32_t tools;
    int nb_merge;         ///< length of a merge list, 2 to PENTA_MAX_MERGE
    int chroma_qp_offset; ///< -12 to 12
    int qp_group_log2;    ///< blocks within one square of this size share a QP; 4 to 7
    int reorder_depth;    ///< most pictures that precede any picture in coding order and follow it on display

    enum AVColorRange range;
    enum AVColorPrimaries primaries;
    enum AVColorTransferCharacteristic transfer;
    enum AVColorSpace matrix;
    enum AVChromaLocation chroma_location;
    int field_order; ///< enum AVFieldOrder
    AVRational aspect_ratio;
    AVRational frame_rate;

    int has_alpha;     ///< each packet may hold a second, grey picture
    int premultiplied; ///< the colours are already multiplied by alpha
    int has_look;      ///< pictures may have film grain and dither; never if lossless

    PentaFormat format; ///< derived from the above
} PentaSequence;

enum PentaPictureType {
    PENTA_PICTURE_I, ///< a keyframe: nothing after it refers to anything before it
    PENTA_PICTURE_P, ///< all references are earlier on display
    PENTA_PICTURE_B,
};

typedef struct PentaHeader {
    enum PentaPictureType type;
    int order;        ///< place on display, counted from the last keyframe
    int slot;         ///< the reference slot that this picture takes over, or -1; a keyframe takes 0
    int context_slot; ///< contexts start from this slot, if a picture since the keyframe filled it, and end in it

    /** References: nb_past earlier pictures, at least one, then the later ones; on each side the nearest first. */
    int nb_refs, nb_past;
    int ref_distance[PENTA_MAX_REFS]; ///< this picture's order less the reference's; within +-PENTA_MAX_DISTANCE

    int qp;
    int block_qp;     ///< blocks may depart from qp
    int split_depth;  ///< most binary and ternary splits below a quad split, 0 to PENTA_MAX_SPLIT_DEPTH
    int mv_precision; ///< index of the precision mode; inter pictures only
    int interp_set;   ///< enum PentaInterpSet; inter pictures only
    int screen;       ///< the tools for screen content are on
    int shared_tree;  ///< a keyframe's chroma has no tree of its own
    int alf;          ///< the payload starts with adaptive loop filter parameters
} PentaHeader;

#define PENTA_MAX_DISTANCE 127

static inline int penta_has_tool(const PentaSequence *seq, enum PentaTool tool)
{
    return (int)(seq->tools >> tool & 1);
}

static inline int penta_shift_x(const PentaFormat *format, int plane)
{
    return plane ? format->shift_x : 0;
}

static inline int penta_shift_y(const PentaFormat *format, int plane)
{
    return plane ? format->shift_y : 0;
}

/** A luma rectangle in the samples of one plane. */
static inline PentaRect penta_plane_rect(const PentaFormat *format, PentaRect rect, int plane)
{
    const int sx = penta_shift_x(format, plane), sy = penta_shift_y(format, plane);
    return (PentaRect){ rect.x >> sx, rect.y >> sy, rect.log2w - sx, rect.log2h - sy };
}

/**
 * A block's first vector picks from list 0, the earlier references, and its second from list 1, the later ones.
 * Where a picture has no later ones, both lists hold the earlier ones.
 */
static inline int penta_list_start(const PentaHeader *header, int list)
{
    return list && header->nb_past < header->nb_refs ? header->nb_past : 0;
}

static inline int penta_list_size(const PentaHeader *header, int list)
{
    return penta_list_start(header, list) ? header->nb_refs - header->nb_past : header->nb_past;
}

#endif /* AVCODEC_PENTA_CORE_PARAMS_H */
