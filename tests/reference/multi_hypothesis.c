/*
 * Penta, second decoder: multi-hypothesis.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static int ramp(const Block *b, int ramp_width, int sx, int sy, int x, int y)
{
    static const Vector normals[12] = { { 4, 0 }, { 4, 1 },  { 4, 2 },  { 4, 4 },  { 2, 4 },  { 1, 4 },
                                        { 0, 4 }, { -1, 4 }, { -2, 4 }, { -4, 4 }, { -4, 2 }, { -4, 1 } };
    static const int offsets[5] = { -38, -18, 0, 18, 38 }, shifts[3] = { 3, 1, 5 };
    int w = b->at.w, h = b->at.h;
    int s = b->swap ? -1 : 1;
    int nx = normals[b->boundary / 5].x * h;
    int ny = normals[b->boundary / 5].y * w;
    int length = max(abs(nx), ny) + 3 * min(abs(nx), ny) / 8;
    int dx = s * 64 * nx / length;
    int dy = s * 64 * ny / length;
    int offset = s * offsets[b->boundary % 5] * (abs(dx) * w + abs(dy) * h) / 128;
    int shift = shifts[ramp_width] + (min(w, h) >= 32);
    int start = (dx * ((1 << sx) - w) + dy * ((1 << sy) - h)) / 2 - offset + (33 << shift) / 2;

    return (start + (x << sx) * dx + (y << sy) * dy) >> shift;
}

void combine_hypotheses(const SpecDecoder *d, const Block *b, int p, Samples *A, const Samples *B)
{
    Rect r = block_rect(d, b, p);

    for (int y = 0; y < r.h; y++) {
        for (int x = 0; x < r.w; x++) {
            int k = b->favour_first ? 10 : 16;

            if (b->regions)
                k = clip(ramp(b, b->ramp_width, sub_x(d, p), sub_y(d, p), x, y), 0, 32);
            A->at[y][x] = rshift(A->at[y][x] * (32 - k) + B->at[y][x] * k, 5);
        }
    }
}

int stores_second(const Block *b, int x, int y)
{
    return b->regions && ramp(b, 0, 0, 0, x + 4, y + 4) > 16;
}
