/*
 * Penta: hash tables for block copy (IBC): where in a source picture the same 4x4 samples occur
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/search/screen/copy_index.h"

#define FLAT (1 << PENTA_COPY_HASH_BITS)

/** Only the highest bits of a sample are hashed, so that most of what was compressed before still matches. */
#define HASHED_BITS 4

static unsigned row_key(const PentaSample *row, int depth)
{
    unsigned key = 0;

    for (int x = 0; x < 4; x++)
        key = key << HASHED_BITS | row[x] >> (depth - HASHED_BITS);
    return key;
}

/** From four row keys. */
static int hash_of(uint64_t key)
{
    if (key == (key & 15) * UINT64_C(0x1111111111111111))
        return FLAT;
    return (int)((key ^ key >> 29) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - PENTA_COPY_HASH_BITS));
}

static void build_table(PentaCopyTable *table, const PentaPlane *plane, int depth)
{
    const int w = FFMIN(plane->width - 3 - table->x, PENTA_CTU_SIZE);
    const int h = FFMIN(plane->height - 3 - table->y, PENTA_CTU_SIZE);
    uint16_t hashes[PENTA_CTU_SIZE][PENTA_CTU_SIZE];
    uint64_t keys[PENTA_CTU_SIZE] = { 0 };

    memset(table->starts, 0, sizeof(table->starts));
    for (int y = -3; y < h; y++) {
        const PentaSample *row = penta_sample_at(plane, table->x, table->y + y + 3);

        for (int x = 0; x < w; x++)
            keys[x] = keys[x] << 4 * HASHED_BITS | row_key(row + x, depth);
        for (int x = 0; y >= 0 && x < w; x++) {
            hashes[y][x] = hash_of(keys[x]);
            if (hashes[y][x] != FLAT)
                table->starts[hashes[y][x]]++;
        }
    }
    for (int hash = 1; hash <= FLAT + 1; hash++)
        table->starts[hash] += table->starts[hash - 1];
    for (int y = h - 1; y >= 0; y--)
        for (int x = w - 1; x >= 0; x--)
            if (hashes[y][x] != FLAT)
                table->places[--table->starts[hashes[y][x]]] = y * PENTA_CTU_SIZE + x;
}

static void add_table(PentaCopyIndex *index, const PentaPicture *source, int64_t picture, int col, int row)
{
    const int x = col * PENTA_CTU_SIZE, y = row * PENTA_CTU_SIZE;

    if (x < 0 || y < 0 || x >= source->format.width)
        return;

    PentaCopyTable *table = &index->tables[row & 1][col % PENTA_COPY_COLUMNS];
    if (table->picture != picture + 1 || table->x != x || table->y != y) {
        table->picture = picture + 1;
        table->x = x;
        table->y = y;
        build_table(table, &source->planes[0], source->format.depth);
    }
    index->window[index->nb_tables++] = table;
}

static void measure_cell(PentaCopyIndex *index, const PentaPicture *source, int cell, int x, int y)
{
    uint64_t key = 0;
    int occurrences = 0;

    for (int i = 0; i < 4; i++)
        key = key << 4 * HASHED_BITS | row_key(penta_sample_at(&source->planes[0], x, y + i), source->format.depth);

    const int hash = hash_of(key);
    for (int i = 0; i < index->nb_tables; i++)
        occurrences += index->window[i]->starts[hash + 1] - index->window[i]->starts[hash];
    index->hashes[cell] = hash;
    index->occurrences[cell] = FFMIN(occurrences, UINT16_MAX);
}

void ff_penta_copy_index_move(PentaCopyIndex *index, const PentaPicture *source, int64_t picture, int col, int row)
{
    const int left = col * PENTA_CTU_SIZE, top = row * PENTA_CTU_SIZE;

    index->nb_tables = 0;
    for (int distance = 0; distance <= PENTA_COPY_REACH; distance++) {
        add_table(index, source, picture, col - distance, row);
        add_table(index, source, picture, col - distance, row - 1);
        if (distance == 1)
            add_table(index, source, picture, col + 1, row - 1);
    }
    for (int y = 0; y < FFMIN(source->format.height - top, PENTA_CTU_SIZE); y += 4)
        for (int x = 0; x < FFMIN(source->format.width - left, PENTA_CTU_SIZE); x += 4)
            measure_cell(index, source, y / 4 * (PENTA_CTU_SIZE / 4) + x / 4, left + x, top + y);
}
