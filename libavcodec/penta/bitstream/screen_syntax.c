/*
 * Penta: the syntax of block copy (IBC) and palette blocks
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/screen_syntax.h"

#define MAX_RANK_CLASS      7
#define MAX_COMPONENT_CLASS 14

/** Columns to the left of a block, and rows above it, that a sample's neighbours may lie in. */
#define MARGIN 2
#define STRIDE (MARGIN + PENTA_MAX_COEF_SIZE + 1)

int ff_penta_code_screen_mode(PentaCoder *coder, const PentaFrame *frame, const PentaNode *node, int mode)
{
    const int log2_area = node->rect.log2w + node->rect.log2h;
    const int context = node->tree == PENTA_TREE_CHROMA ? 3 : (log2_area > 5) + (log2_area > 7);

    if (penta_may_copy(frame, node) && penta_code_bin(coder, PENTA_CTX_COPY + context, mode == PENTA_BLOCK_COPY))
        return PENTA_BLOCK_COPY;
    if (penta_may_use_palette(frame, node->rect) &&
        penta_code_bin(coder, PENTA_CTX_PALETTE + context, mode == PENTA_BLOCK_PALETTE))
        return PENTA_BLOCK_PALETTE;
    return PENTA_BLOCK_INTRA;
}

/** A value from 0 up: the place of the highest bit of its successor, then the bits below that. */
static int code_by_class(PentaCoder *coder, int context, int value, int max_class)
{
    const int class = penta_code_unary(coder, context, PENTA_NB_CLASS_BINS, av_log2(value + 1), max_class);

    return (1 << class) - 1 + (int)ff_penta_code_bits(coder, av_zero_extend(value + 1, class), class);
}

/** Whether a value is in a list, and where. Returns its rank, or the count; sets the value if it is listed. */
static int code_recent(PentaCoder *coder, const PentaRecent *recent, int set, uint64_t *value)
{
    const int context = PENTA_CTX_RECENT + set * (1 + PENTA_NB_CLASS_BINS);
    int rank = penta_coder_mode(coder) == PENTA_CODER_READ ? 0 : penta_recent_rank(recent, *value);

    if (!recent->count || !penta_code_bin(coder, context, rank < recent->count))
        return recent->count;
    rank = code_by_class(coder, context + 1, rank, FFMIN(av_log2(recent->count), MAX_RANK_CLASS));
    if (rank >= recent->count) {
        coder->invalid = 1;
        rank = 0;
    }
    *value = recent->values[rank];
    return rank;
}

static int16_t code_component(PentaCoder *coder, const PentaScreenHistory *history, int list, int value)
{
    const int context = PENTA_CTX_COPY_COMPONENT + (list - PENTA_RECENT_X) * (1 + PENTA_NB_CLASS_BINS);
    const PentaRecent *recent = &history->lists[list];
    uint64_t listed = (uint16_t)value;

    if (code_recent(coder, recent, list, &listed) < recent->count)
        return (int16_t)listed;

    const int magnitude = code_by_class(coder, context + 1, FFABS(value), MAX_COMPONENT_CLASS);
    return (int16_t)(magnitude && penta_code_bin(coder, context, value < 0) ? -magnitude : magnitude);
}

PentaMv ff_penta_code_copy_vector(PentaCoder *coder, const PentaScreenHistory *history, PentaMv vector)
{
    const PentaRecent *recent = &history->lists[PENTA_RECENT_VECTORS];
    uint64_t listed = penta_pack_vector(vector);

    if (code_recent(coder, recent, PENTA_RECENT_VECTORS, &listed) < recent->count)
        return penta_unpack_vector(listed);
    vector.x = code_component(coder, history, PENTA_RECENT_X, vector.x);
    vector.y = code_component(coder, history, PENTA_RECENT_Y, vector.y);
    return vector;
}

typedef struct Palette {
    PentaCoder *coder;
    const PentaSequence *seq;
    PentaRecent *recent;
    int kind, first_plane, end_plane;
    uint64_t background;
} Palette;

static uint64_t code_colour(const Palette *palette, uint64_t colour)
{
    const int depth = palette->seq->source_depth, shift = palette->seq->format.depth - depth;
    const int rank = code_recent(palette->coder, palette->recent, palette->kind, &colour);

    for (int plane = palette->first_plane; rank == palette->recent->count && plane < palette->end_plane; plane++) {
        const uint64_t sample = ff_penta_code_bits(palette->coder, penta_colour_sample(colour, plane) >> shift, depth);
        colour |= sample << shift << 16 * plane;
    }
    penta_recent_use(palette->recent, rank, colour);
    return colour;
}

/** The sample at this place among rows of STRIDE colours. */
static uint64_t code_sample(const Palette *palette, const uint64_t *at, uint64_t colour)
{
    const uint64_t background = palette->background;
    const uint64_t around[4] = { at[-1], at[-STRIDE], at[1 - STRIDE], at[-1 - STRIDE] };
    const int chroma = palette->kind == PENTA_COLOUR_CHROMA;
    int pattern = (at[-2] != background) << 4 | (at[-MARGIN * (ptrdiff_t)STRIDE] != background) << 5;

    for (int i = 0; i < 4; i++)
        pattern |= (around[i] != background) << i;
    if (!penta_code_bin(palette->coder, PENTA_CTX_FOREGROUND + PENTA_NB_PATTERNS * chroma + pattern,
                        colour != background))
        return background;

    const int agreement = (around[0] == around[1]) | (around[3] == around[0]) << 1 | (around[3] == around[1]) << 2;
    for (int i = 0; i < 4; i++) {
        int is_new = pattern >> i & 1;

        for (int j = 0; j < i; j++)
            is_new &= around[j] != around[i];
        if (is_new &&
            penta_code_bin(palette->coder, PENTA_CTX_NEIGHBOUR + (4 * chroma + i) * 8 + agreement, colour == around[i]))
            return around[i];
    }
    return code_colour(palette, colour);
}

static uint64_t colour_at(const Palette *palette, const PentaPaletteArea *area, int index)
{
    uint64_t colour = 0;

    for (int plane = palette->first_plane; plane < palette->end_plane; plane++)
        colour |= (uint64_t)(uint16_t)area->samples[plane][index] << 16 * plane;
    return colour;
}

/** The last background if it fills a quarter of the block; otherwise the winner of a majority vote. */
static uint64_t choose_background(const uint64_t *colours, PentaExtent extent, uint64_t last)
{
    uint64_t leader = 0;
    int lead = 0, nb_last = 0, nb_leader = 0;

    for (int y = 0; y < extent.h; y++) {
        for (int x = 0; x < extent.w; x++) {
            const uint64_t colour = colours[y * STRIDE + x];

            leader = lead ? leader : colour;
            lead += colour == leader ? 1 : -1;
            nb_last += colour == last;
        }
    }
    if (4 * nb_last >= extent.w * extent.h)
        return last;
    for (int y = 0; y < extent.h; y++)
        for (int x = 0; x < extent.w; x++)
            nb_leader += colours[y * STRIDE + x] == leader;
    return nb_leader > 2 * nb_last ? leader : last;
}

static int is_blank(const uint64_t *row, int count, uint64_t background)
{
    for (int x = 0; x < count; x++)
        if (row[x] != background)
            return 0;
    return 1;
}

static void code_rows(const Palette *palette, uint64_t *colours, PentaExtent extent)
{
    const int reads = penta_coder_mode(palette->coder) == PENTA_CODER_READ,
              chroma = palette->kind == PENTA_COLOUR_CHROMA;
    const int context = PENTA_CTX_BLANK_ROW + 3 * (2 * chroma + (extent.w > 8));
    int above = 2;

    for (int y = -MARGIN; y < extent.h; y++) {
        uint64_t *row = colours + y * (ptrdiff_t)STRIDE;
        int blank = 1;

        if (y >= 0)
            above = blank =
                penta_code_bin(palette->coder, context + above, !reads && is_blank(row, extent.w, palette->background));
        row[-2] = row[-1] = row[extent.w] = palette->background;
        for (int x = 0; x < extent.w; x++)
            row[x] = blank ? palette->background : code_sample(palette, row + x, reads ? 0 : row[x]);
    }
}

void ff_penta_code_palette_area(PentaCoder *coder, const PentaSequence *seq, PentaRecent *recent, uint64_t *background,
                                const PentaPaletteArea *area)
{
    Palette palette = {
        coder, seq, recent, area->kind, penta_colour_first_plane(area->kind), penta_colour_end_plane(area->kind)
    };
    const PentaRect rect = penta_plane_rect(&seq->format, area->rect, palette.first_plane);
    const PentaExtent extent = penta_extent(&seq->format, area->rect, palette.first_plane);
    const int reads = penta_coder_mode(coder) == PENTA_CODER_READ, w = penta_width(rect);
    uint64_t storage[(MARGIN + PENTA_MAX_COEF_SIZE) * STRIDE], *colours = &storage[MARGIN * STRIDE + MARGIN];

    for (int y = 0; !reads && y < extent.h; y++)
        for (int x = 0; x < extent.w; x++)
            colours[y * STRIDE + x] = colour_at(&palette, area, y * w + x);

    const uint64_t wanted = reads ? 0 : choose_background(colours, extent, *background);
    if (penta_code_bin(coder, PENTA_CTX_NEW_BACKGROUND + area->kind, wanted != *background))
        *background = code_colour(&palette, wanted);
    palette.background = *background;
    code_rows(&palette, colours, extent);

    for (int plane = palette.first_plane; reads && plane < palette.end_plane; plane++)
        for (int y = 0; y < penta_height(rect); y++)
            for (int x = 0; x < w; x++)
                area->samples[plane][y * w + x] = (int16_t)penta_colour_sample(
                    x < extent.w && y < extent.h ? colours[y * STRIDE + x] : *background, plane);
}

void ff_penta_code_palette(PentaCoder *coder, const PentaSequence *seq, PentaScreenHistory *history, PentaBlock *block,
                           int16_t *levels)
{
    const unsigned kinds = ff_penta_colour_kinds(&seq->format, block->tree);
    PentaPaletteArea area = { .rect = block->rect, .samples = { levels, levels, levels } };

    for (int plane = penta_first_plane(block->tree); plane < penta_end_plane(block->tree); plane++) {
        block->residual.count[plane] = penta_area(penta_plane_rect(&seq->format, block->rect, plane));
        area.samples[plane] = levels;
        levels += block->residual.count[plane];
    }
    for (; area.kind < PENTA_NB_COLOUR_KINDS; area.kind++)
        if (kinds >> area.kind & 1)
            ff_penta_code_palette_area(coder, seq, &history->lists[area.kind], &history->backgrounds[area.kind], &area);
}
