/*
 * Penta: which samples around a block are already decoded
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_DECODED_H
#define AVCODEC_PENTA_CORE_DECODED_H

#include "libavcodec/penta/core/params.h"

/**
 * The decoded 4x4 cells in and around one CTU. With a reversible coding order that does not follow from position.
 * Cells outside the coded area are never decoded.
 */
typedef struct PentaDecoded {
    int x, y;          ///< of the CTU
    int width, height; ///< of the coded area
    uint64_t inside;   ///< the bits of a row that lie in the coded area
    /** Bit 1 + n of rows[1 + m] is the cell in column n and row m of the CTU. Rows below the CTU stay empty. */
    uint64_t rows[1 + 2 * PENTA_CTU_SIZE / 4];
} PentaDecoded;

/** Start a CTU: those to its left are decoded, and in the row above those up to one further right. */
static inline void penta_decoded_start(PentaDecoded *decoded, const PentaFormat *format, int col, int row)
{
    decoded->x = col * PENTA_CTU_SIZE;
    decoded->y = row * PENTA_CTU_SIZE;
    decoded->width = format->width;
    decoded->height = format->height;
    decoded->inside =
        ((UINT64_C(2) << FFMIN((format->width - decoded->x) / 4, 62)) - 1) & (col ? UINT64_MAX : UINT64_MAX - 1);

    memset(decoded->rows, 0, sizeof(decoded->rows));
    decoded->rows[0] = row ? decoded->inside : 0;
    for (int i = 0; col && i < FFMIN(format->height - decoded->y, PENTA_CTU_SIZE) / 4; i++)
        decoded->rows[1 + i] = 1;
}

static inline uint64_t penta_decoded_span(const PentaDecoded *decoded, PentaRect rect)
{
    return ((UINT64_C(1) << penta_width(rect) / 4) - 1) << (1 + (rect.x - decoded->x) / 4) & decoded->inside;
}

static inline void penta_decoded_add(PentaDecoded *decoded, PentaRect rect)
{
    const uint64_t span = penta_decoded_span(decoded, rect);
    uint64_t *rows = decoded->rows + 1 + (rect.y - decoded->y) / 4;

    for (int i = FFMIN(penta_height(rect), decoded->height - rect.y) / 4 - 1; i >= 0; i--)
        rows[i] |= span;
}

static inline void penta_decoded_remove(PentaDecoded *decoded, PentaRect rect)
{
    const uint64_t span = penta_decoded_span(decoded, rect);
    uint64_t *rows = decoded->rows + 1 + (rect.y - decoded->y) / 4;

    for (int i = penta_height(rect) / 4 - 1; i >= 0; i--)
        rows[i] &= ~span;
}

/** For a position at most 4 samples left of the CTU or above it, and less than 248 from its corner. */
static inline int penta_is_decoded_near(const PentaDecoded *decoded, int x, int y)
{
    return (int)(decoded->rows[1 + ((y - decoded->y) >> 2)] >> (1 + ((x - decoded->x) >> 2)) & 1);
}

/** For any position. Only the CTU row above counts, and only as far as a wavefront has finished it. */
static inline int penta_is_decoded(const PentaDecoded *decoded, int x, int y)
{
    if (x < 0 || y < 0 || x >= decoded->width || y >= decoded->height || y >= decoded->y + PENTA_CTU_SIZE)
        return 0;
    if (y < decoded->y)
        return y >= decoded->y - PENTA_CTU_SIZE && x < decoded->x + 2 * PENTA_CTU_SIZE;
    return x < decoded->x || (x < decoded->x + PENTA_CTU_SIZE && penta_is_decoded_near(decoded, x, y));
}

/** enum PentaSide */
static inline int penta_decoded_sides(const PentaDecoded *decoded, PentaRect rect)
{
    return penta_is_decoded_near(decoded, rect.x - 1, rect.y) * PENTA_SIDE_LEFT |
           penta_is_decoded_near(decoded, rect.x + penta_width(rect), rect.y) * PENTA_SIDE_RIGHT;
}

#endif /* AVCODEC_PENTA_CORE_DECODED_H */
