/*
 * Penta: what the tools for screen content remember, and where a block may be copied from
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_SCREEN_H
#define AVCODEC_PENTA_CORE_SCREEN_H

#include "libavcodec/penta/core/decoded.h"

#define PENTA_MAX_RECENT 255

/** Distinct values, the one used last first. */
typedef struct PentaRecent {
    int count;
    uint64_t values[PENTA_MAX_RECENT];
} PentaRecent;

/** The planes whose samples make up one colour. All three do only where they have the same size. */
enum PentaColourKind {
    PENTA_COLOUR_LUMA,
    PENTA_COLOUR_CHROMA,
    PENTA_COLOUR_JOINT,
    PENTA_NB_COLOUR_KINDS
};

enum PentaRecentList {
    PENTA_RECENT_VECTORS = PENTA_NB_COLOUR_KINDS, ///< the lists before it hold the colours of each kind
    PENTA_RECENT_X, ///< on a grid of characters a vector's components recur long before it does
    PENTA_RECENT_Y,
    PENTA_NB_RECENT_LISTS
};

/** Zeroed at the start of each CTU row. */
typedef struct PentaScreenHistory {
    uint64_t backgrounds[PENTA_NB_COLOUR_KINDS];
    PentaRecent lists[PENTA_NB_RECENT_LISTS];
} PentaScreenHistory;

/** The place of a value, or the count if it is missing. */
static inline int penta_recent_rank(const PentaRecent *recent, uint64_t value)
{
    int rank = 0;

    while (rank < recent->count && recent->values[rank] != value)
        rank++;
    return rank;
}

/** Put a value of this rank first. A full list forgets its last. */
static inline void penta_recent_use(PentaRecent *recent, int rank, uint64_t value)
{
    if (rank == recent->count)
        rank = recent->count < PENTA_MAX_RECENT ? recent->count++ : rank - 1;
    memmove(recent->values + 1, recent->values, rank * sizeof(*recent->values));
    recent->values[0] = value;
}

static inline void penta_recent_copy(PentaRecent *dst, const PentaRecent *src)
{
    dst->count = src->count;
    memcpy(dst->values, src->values, src->count * sizeof(*src->values));
}

static inline uint64_t penta_pack_vector(PentaMv vector)
{
    return (uint16_t)vector.x | (uint64_t)(uint16_t)vector.y << 16;
}

static inline PentaMv penta_unpack_vector(uint64_t packed)
{
    return (PentaMv){ (int16_t)packed, (int16_t)(packed >> 16) };
}

/** A colour holds plane p's sample in the 16 bits from 16 * p on. */
static inline int penta_colour_sample(uint64_t colour, int plane)
{
    return (uint16_t)(colour >> 16 * plane);
}

static inline int penta_colour_first_plane(int kind)
{
    return kind == PENTA_COLOUR_CHROMA;
}

static inline int penta_colour_end_plane(int kind)
{
    return kind == PENTA_COLOUR_LUMA ? 1 : PENTA_MAX_PLANES;
}

/** The part of a block that lies in the coded area, in the samples of one plane. */
typedef struct PentaExtent {
    int w, h;
} PentaExtent;

static inline PentaExtent penta_extent(const PentaFormat *format, PentaRect rect, int plane)
{
    return (PentaExtent){ FFMIN(penta_width(rect), format->width - rect.x) >> penta_shift_x(format, plane),
                          FFMIN(penta_height(rect), format->height - rect.y) >> penta_shift_y(format, plane) };
}

/** A bit for each enum PentaColourKind in which a palette block of these planes is coded. */
unsigned ff_penta_colour_kinds(const PentaFormat *format, int tree);

/**
 * Whether all that a vector, in whole samples, fetches for the visible part of a block is decoded. That leaves the
 * block's CTU row and the one above it, which no loop filter has touched yet.
 */
int ff_penta_can_copy(const PentaDecoded *decoded, PentaRect rect, PentaMv vector);

void ff_penta_remember_vector(PentaScreenHistory *history, PentaMv vector);

void ff_penta_screen_history_copy(PentaScreenHistory *dst, const PentaScreenHistory *src);

#endif /* AVCODEC_PENTA_CORE_SCREEN_H */
