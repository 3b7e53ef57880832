/*
 * Penta: what only alpha pictures have: snapping to clear and opaque, and pictures that are not coded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/range_coder.h"
#include "libavcodec/penta/recon/alpha.h"

#define NB_SCORES 11

/** What a tile holds before it is snapped. */
enum Look {
    LOOK_FLAT,  ///< only samples at the ends
    LOOK_FAINT, ///< or within a sixteenth of the range from them
    LOOK_EDGE,
    NB_LOOKS
};

typedef struct Snapper {
    PentaSnapCoder *coder;
    const PentaPlane *plane;
    const PentaSequence *seq;
    const int *pulls;
    int top; ///< the level of opaque

    PentaContext touched[NB_LOOKS][3], crossing[2], far_end[2][5], near_end[NB_SCORES];
    uint8_t above[PENTA_MAX_DIMENSION / PENTA_SNAP_TILE + 1]; ///< from index 1: 0, or 1 if touched, or 2 if crossing
} Snapper;

static void start_contexts(PentaContext *contexts, const uint16_t *estimates, int count)
{
    for (int i = 0; i < count; i++)
        contexts[i] = (PentaContext){ { estimates[i], estimates[i] }, { 3, 6 } };
}

static void start_snapper(Snapper *s)
{
    static const uint16_t touched[NB_LOOKS][3] = { { 32, 256, 512 }, { 12288, 20480, 24576 }, { 8192, 16384, 20480 } };
    static const uint16_t crossing[2] = { 512, 8192 };
    static const uint16_t far_end[2][5] = { { 32, 128, 512, 4096, 16384 }, { 256, 2048, 8192, 16384, 24576 } };
    static const uint16_t near_end[NB_SCORES] = { 32, 32, 160, 896, 4608, 16384, 28160, 31872, 32608, 32736, 32736 };

    for (int i = 0; i < NB_LOOKS; i++)
        start_contexts(s->touched[i], touched[i], 3);
    start_contexts(s->crossing, crossing, 2);
    for (int i = 0; i < 2; i++)
        start_contexts(s->far_end[i], far_end[i], 5);
    start_contexts(s->near_end, near_end, NB_SCORES);
}

static int code_bin(Snapper *s, PentaContext *context, enum PentaSnapBin bin, int x, int y)
{
    const int value = s->coder->code(s->coder, penta_context_chance(context), bin, x, y);

    penta_context_adapt(context, value);
    return value;
}

/** From the end on one side, in levels. Outside the visible area there is no end near. */
static int distance_at(const Snapper *s, int x, int y, int side)
{
    if (x < 0 || y < 0 || x >= s->seq->width || y >= s->seq->height)
        return s->top;

    const int level = penta_alpha_level(s->seq, *penta_sample_at(s->plane, x, y));
    return side ? s->top - level : level;
}

/** Two for each doubling of a distance that is not 0, as it would be at 12 bits. */
static int magnitude(const Snapper *s, int distance)
{
    const unsigned scaled = distance << (PENTA_MAX_DEPTH - s->seq->source_depth);

    return av_log2(scaled * scaled);
}

/** Of the four neighbours that come before a sample in raster order, those that are at one end. */
static int count_ends(const Snapper *s, int x, int y, int side)
{
    return !distance_at(s, x - 1, y, side) + !distance_at(s, x - 1, y - 1, side) + !distance_at(s, x, y - 1, side) +
           !distance_at(s, x + 1, y - 1, side);
}

/** Whether an earlier sample stayed where it was, though it was no further from the end than this distance. */
static int has_stayed(const Snapper *s, int x, int y, int side, int distance)
{
    const int own = distance_at(s, x, y, side);

    return own && own <= distance;
}

/** The nearer a sample and its neighbours are to the end, the likelier it is to snap. */
static int score(const Snapper *s, int x, int y, int side, int distance)
{
    const int votes = count_ends(s, x, y, side) + !distance_at(s, x + 1, y, side) + !distance_at(s, x, y + 1, side) -
                      has_stayed(s, x - 1, y, side, distance) - has_stayed(s, x, y - 1, side, distance);

    return av_clip(s->pulls[side] - magnitude(s, distance) + (votes >> 1) + 1, 0, NB_SCORES - 1);
}

static void code_sample(Snapper *s, int x, int y, int is_crossing)
{
    PentaSample *sample = penta_sample_at(s->plane, x, y);
    const int side = penta_alpha_side(s->seq, *sample), distance = distance_at(s, x, y, side);
    const int opaque = (1 << s->seq->format.depth) - 1;

    if (is_crossing &&
        code_bin(s, &s->far_end[distance > s->top / 4][count_ends(s, x, y, !side)], PENTA_SNAP_FAR, x, y))
        *sample = side ? 0 : opaque;
    else if (distance && code_bin(s, &s->near_end[score(s, x, y, side, distance)], PENTA_SNAP_NEAR, x, y))
        *sample = side ? opaque : 0;
}

static enum Look look_of(const Snapper *s, int left, int top, int right, int bottom)
{
    int most = 0;

    for (int y = top; y < bottom; y++) {
        const PentaSample *row = penta_sample_at(s->plane, 0, y);

        for (int x = left; x < right; x++) {
            const int level = penta_alpha_level(s->seq, row[x]);

            most = FFMAX(most, FFMIN(level, s->top - level));
        }
    }
    return !most ? LOOK_FLAT : most <= s->top / 16 ? LOOK_FAINT : LOOK_EDGE;
}

static void code_tile(Snapper *s, int left, int top)
{
    const int right = FFMIN(left + PENTA_SNAP_TILE, s->seq->width),
              bottom = FFMIN(top + PENTA_SNAP_TILE, s->seq->height);
    uint8_t *mode = &s->above[1 + left / PENTA_SNAP_TILE];
    const int nb_touched = !!mode[-1] + !!mode[0], follows_crossing = mode[-1] == 2 || mode[0] == 2;
    const enum Look look = look_of(s, left, top, right, bottom);

    *mode = code_bin(s, &s->touched[look][nb_touched], PENTA_SNAP_TOUCHED, left, top);
    if (!*mode)
        return;
    *mode += look == LOOK_FLAT || code_bin(s, &s->crossing[follows_crossing], PENTA_SNAP_CROSSING, left, top);
    for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++)
            code_sample(s, x, y, *mode == 2);
    }
}

void ff_penta_code_snaps(PentaSnapCoder *coder, const PentaPlane *plane, const PentaSequence *seq, const int pulls[2])
{
    Snapper s = { coder, plane, seq, pulls, (1 << seq->source_depth) - 1 };

    start_snapper(&s);
    for (int y = 0; y < seq->height; y += PENTA_SNAP_TILE) {
        for (int x = 0; x < seq->width; x += PENTA_SNAP_TILE)
            code_tile(&s, x, y);
    }
}

typedef struct Reader {
    PentaSnapCoder coder;
    PentaRangeDecoder decoder;
} Reader;

static int read_bin(PentaSnapCoder *coder, unsigned chance, enum PentaSnapBin bin, int x, int y)
{
    return penta_range_decode(&((Reader *)coder)->decoder, chance);
}

int ff_penta_read_snaps(const PentaPlane *plane, const PentaSequence *seq, const uint8_t *data, size_t size)
{
    Reader reader = { { read_bin } };
    int pulls[2];

    ff_penta_range_decoder_init(&reader.decoder, data, size);
    for (int side = 0; side < 2; side++)
        pulls[side] = (int)penta_range_decode_bits(&reader.decoder, PENTA_PULL_BITS);
    ff_penta_code_snaps(&reader.coder, plane, seq, pulls);
    return ff_penta_range_decoder_finished(&reader.decoder) ? 0 : AVERROR_INVALIDDATA;
}

void ff_penta_make_opaque(PentaPicture *picture, const PentaHeader *header)
{
    const PentaPlane *plane = &picture->planes[0];
    const ptrdiff_t nb_motions = picture->motion_stride * penta_ctu_count(plane->height) * (PENTA_CTU_SIZE / 8);
    const PentaSample opaque = (1 << picture->format.depth) - 1;

    for (int y = 0; y < plane->height; y++) {
        PentaSample *row = penta_sample_at(plane, 0, y);

        for (int x = 0; x < plane->width; x++)
            row[x] = opaque;
    }
    for (ptrdiff_t i = 0; i < nb_motions; i++)
        picture->motion[i] = PENTA_NO_MOTION;
    memset(&picture->alf, 0, sizeof(picture->alf));
    picture->order = header->order;
    picture->nb_refs = header->nb_refs;
    memcpy(picture->ref_distance, header->ref_distance, sizeof(picture->ref_distance));
}
