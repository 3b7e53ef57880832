/*
 * Penta, second decoder: its state, and what each page offers the others
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_REFERENCE_DECODER_H
#define TESTS_REFERENCE_DECODER_H

#include <string.h>

#include "libavutil/avassert.h"
#include "libavutil/error.h"
#include "libavutil/mem.h"

#include "tests/reference/notation.h"
#include "tests/reference/reference.h"
#include "tests/reference/tables.h"

/* clang-format off */
enum Tool {
    MULTI_HYPOTHESIS, REVERSE_ORDER, CROSS_COMPONENT, CONSTRAINED_INTRA, BLOCK_COPY, PALETTE, TRANSFORM_SKIP, DEBLOCK,
    ALF, MERGE_OFFSET, REFINE_MV, OPTICAL_FLOW, BI_WEIGHTS, MIRROR_MV, AFFINE, OVERLAP, ILLUMINATION, MULTI_TRANSFORM,
    PARTIAL_TRANSFORM, SECONDARY_TRANSFORM, DERIVED_INTRA, NB_TOOLS
};
/* clang-format on */
enum Tree {
    LUMA,
    CHROMA,
    BOTH
};
enum Mode {
    MODE_INTRA,
    MODE_COPY,
    MODE_PALETTE,
    MODE_MERGE,
    MODE_EXPLICIT
};
enum Chroma {
    AS_LUMA,
    PLANAR,
    VERTICAL,
    HORIZONTAL,
    DC,
    CROSS_BOTH,
    CROSS_TOP,
    CROSS_SIDE,
    CROSS_CB,
    CROSS_FITTED
};
enum Part {
    WHOLE,
    LEFT,
    RIGHT,
    TOP,
    BOTTOM
};

typedef struct Rect {
    int x, y, w, h;
} Rect;

/** Values for one plane of a block, from its top left. */
typedef struct Samples {
    int at[128][128]; ///< [y][x]
} Samples;

/** Where a node or a block is, and what it sees around it. */
typedef struct Place {
    int x0, y0, w, h, lw, lh, la;
    enum Tree tree;
    int small;
    int left_side, right_side, mirrored;
    int narrower, shorter, nb_intra, nb_skip, nb_multi, nb_affine, nb_explicit;
} Place;

typedef struct Block {
    Place at;
    enum Mode mode;
    int derived, rank, luma_mode, low_pass;
    enum Chroma chroma;
    Vector vector; ///< of a copy block
    int skip, affine, index, has_offset, distance, direction;
    int multi, regions, second, boundary, swap, ramp_width, favour_first;
    int mirror, ref[2], predictor[2], weight, illuminate;
    Vector mvd[2][3];
    enum Part part;
    int coded[3], coupling, transform_skip, secondary, transform, qp;
} Block;

typedef struct Motion {
    int ref[2]; ///< both -1 for "none"
    Vector mv[2];
    int weight, illuminate, affine;
    Vector right[2], down[2];
} Motion;

#define NO_MOTION ((Motion){ .ref = { -1, -1 } })

typedef struct Hypothesis {
    Motion motion;
    Vector offsets[8][8]; ///< what the refinement gave each piece, [y][x]
} Hypothesis;

typedef struct FilterSet {
    int coefs[20][16];
} FilterSet;

typedef struct SetList {
    FilterSet sets[8];
    int count;
} SetList;

typedef struct Picture {
    struct Picture *previous; ///< in the stream, back to the keyframe
    SpecHeader header;
    SpecPlane planes[3];
    Motion *field;
    SetList handed_on[3];
    int waits, wrong_checksum;
    const struct Picture *alpha; ///< or NULL
} Picture;

typedef struct Context {
    int estimate[2], rate[2];
} Context;

typedef struct RecentList {
    int64_t values[255];
    int length;
} RecentList;

typedef struct LosslessFilter {
    int mean_error, weights[3][16];
} LosslessFilter;

/** What each CTU row starts afresh. */
typedef struct Row {
    int running_qp, has_last_groups, last_groups[4];
    RecentList recent[6];
    int64_t background[3];
    LosslessFilter filters[2][3]; ///< [intra][plane]
    Motion history[6], latest_affine;
    int history_length;
} Row;

struct SpecDecoder {
    const SpecTables *tables;
    SpecShow *show;
    void *opaque;

    SpecDecoder *alpha; ///< decodes the alpha pictures; NULL in itself
    SpecHistory history;
    SpecSequence seq;
    Picture *picture; ///< the current one; all since the keyframe are kept
    int nb_shown;     ///< since the keyframe
    const Picture *slots[8];
    Context context_slots[8][NB_CONTEXTS];
    int context_slot_filled[8];

    SpecHeader header;
    const Picture *refs[8];
    int list_start[2], list_size[2];
    int invalid; ///< set by whatever finds the payload so; no block is reconstructed after that

    SpecBytes payload;
    int64_t doublings;
    unsigned range, value;
    Context contexts[NB_CONTEXTS];

    Block *blocks;
    int nb_blocks;
    const Block **cover[2]; ///< for each 4 by 4 of luma, the finished block with luma, and that with chroma
    SetList sets[3];        ///< the picture's own
    uint8_t *choices[3];
    Row row;
    Samples levels[3], colours[3]; ///< of the current block
};

static inline int tool(const SpecDecoder *d, enum Tool name)
{
    return d->seq.tools >> name & 1;
}

/** A value out of range makes the payload invalid, and becomes one within it so that parsing can run to its end. */
static inline int valid_within(SpecDecoder *d, int value, int lo, int hi)
{
    d->invalid |= value < lo || value > hi;
    return clip(value, lo, hi);
}

static inline int clip1(const SpecDecoder *d, int64_t a)
{
    return clip(a, 0, (1 << d->seq.depth) - 1);
}

static inline int sub_x(const SpecDecoder *d, int p)
{
    return p ? d->seq.shift_x : 0;
}

static inline int sub_y(const SpecDecoder *d, int p)
{
    return p ? d->seq.shift_y : 0;
}

static inline int is_inter(const Block *b)
{
    return b->mode == MODE_MERGE || b->mode == MODE_EXPLICIT;
}

static inline int has_plane(const Block *b, int p)
{
    return b->at.tree != (p ? LUMA : CHROMA);
}

static inline int is_none(const Motion *m)
{
    return m->ref[0] < 0 && m->ref[1] < 0;
}

static inline int is_bi(const Motion *m)
{
    return m->ref[0] >= 0 && m->ref[1] >= 0;
}

/** What a picture starts filled with. No sample has this value. */
#define UNWRITTEN 0xFFFF

/** The text never reads a sample that is outside the coded area or not yet reconstructed; if it did, this aborts. */
static inline int sample(const SpecPlane *plane, int x, int y)
{
    av_assert0(x >= 0 && x < plane->width && y >= 0 && y < plane->height);
    av_assert0(plane->samples[y * plane->width + x] != UNWRITTEN);
    return plane->samples[y * plane->width + x];
}

static inline int extended_sample(const SpecPlane *plane, int x, int y)
{
    return plane->samples[clip(y, 0, plane->height - 1) * plane->width + clip(x, 0, plane->width - 1)];
}

/* decoder.c; rectangles are in the samples of plane p */
Rect block_rect(const SpecDecoder *d, const Block *b, int p);
Rect block_extent(const SpecDecoder *d, const Block *b, int p);
void reconstruct(SpecDecoder *d, Block *b);

/* headers.c and packets.c */
typedef struct BitReader {
    const uint8_t *data;
    int64_t count, size; ///< in bits
    int error;           ///< the first; all bits are 0 after it
} BitReader;

void require(BitReader *r, int condition);
int64_t read_u(BitReader *r, int n);
int64_t read_ue(BitReader *r);
int read_tu(BitReader *r, int most);
void picture_header(BitReader *r, SpecHistory *history, SpecHeader *h);
void alpha_header(BitReader *r, const SpecSequence *seq, SpecHeader *h);
uint32_t checksum(const SpecDecoder *d);

/* entropy.c */
void start_payload(SpecDecoder *d, SpecBytes payload);
void start_range_decoder(SpecDecoder *d, SpecBytes bytes);
int bin_in(SpecDecoder *d, Context *c);
void end_payload(SpecDecoder *d);
int bin(SpecDecoder *d, int context);
int bits(SpecDecoder *d, int n);
int unary(SpecDecoder *d, int context, int n, int most);
int uniform(SpecDecoder *d, int count);
int golomb(SpecDecoder *d, int k);

/* tree.c; positions are in luma samples, from the picture's top left */
void coding_tree_unit(SpecDecoder *d, int x0, int y0);
const Block *block_covering(const SpecDecoder *d, int p, int x, int y);
/** The block at a position, or NULL if that is not decoded. */
const Block *block_at(const SpecDecoder *d, const Place *from, int x, int y);

/* block_syntax.c and residual_syntax.c */
void read_block(SpecDecoder *d, Block *b);
void read_residual(SpecDecoder *d, Block *b);
Rect transform_block(const SpecDecoder *d, const Block *b, int p);

/* transforms.c and lossless.c */
void plane_residual(const SpecDecoder *d, const Block *b, int p, Samples *r);
void reset_lossless(SpecDecoder *d);
void lossless_plane(SpecDecoder *d, const Block *b, int p);

/* intra.c and cross_component.c */
typedef struct Runs {
    int top, left, right, corner;
} Runs;

extern const int tangent[17];
int mirror_mode(int mode);
Runs line_runs(const SpecDecoder *d, const Block *b, int p);
int central(const SpecDecoder *d, const Block *b);
void predict_in_mode(const SpecDecoder *d, const Block *b, int p, int mode, Samples *P);
/** For plane 0, this also sets the luma mode. */
void predict_intra(const SpecDecoder *d, Block *b, int p, Samples *P);
void predict_cross(const SpecDecoder *d, const Block *b, int p, Samples *P);

/* screen.c */
void copy_vector(SpecDecoder *d, Block *b);
void predict_copy(const SpecDecoder *d, const Block *b, int p, Samples *P);
void read_palette(SpecDecoder *d, const Block *b);

/* motion.c and vector_precision.c */
Vector vector_at(const Motion *m, int l, int dx, int dy);
Motion *field_at(const SpecDecoder *d, const Picture *picture, int x, int y);
Motion spatial(const SpecDecoder *d, const Block *b, int x, int y);
void derive_motion(const SpecDecoder *d, const Block *b, Hypothesis hypotheses[2]);
void store_motion(SpecDecoder *d, const Block *b, const Hypothesis hypotheses[2]);
Vector apply(int mv_precision, Vector predictor, Vector mvd);

/* interpolation.c, inter.c and multi_hypothesis.c */
int interpolate(const SpecDecoder *d, int p, int r, Vector mv, int X, int Y);
/** For plane 0, this also sets the hypotheses' offsets. */
void predict_inter(const SpecDecoder *d, const Block *b, int p, Hypothesis hypotheses[2], Samples *P);
void combine_hypotheses(const SpecDecoder *d, const Block *b, int p, Samples *A, const Samples *B);
int stores_second(const Block *b, int x, int y);

/* deblocking.c and loop_filter.c */
void deblock(SpecDecoder *d);
/** Also makes the lists that the picture hands on, so it is called with or without alf. */
void loop_filter_syntax(SpecDecoder *d);
int loop_filter(SpecDecoder *d);

/* alpha.c */
typedef struct AlphaParts {
    int has_checksum;
    uint32_t checksum;
    SpecBytes snaps, payload;
} AlphaParts;

SpecSequence alpha_sequence(SpecSequence seq);
/** Also completes d->header, which holds the packet's own. */
int read_alpha_parts(SpecDecoder *d, AlphaParts *parts, SpecBytes extension);
int snap(SpecDecoder *d, SpecBytes snaps);

/* output.c: show the first picture on display for as long as more than this many wait */
int output(SpecDecoder *d, int most_waiting);

#endif /* TESTS_REFERENCE_DECODER_H */
