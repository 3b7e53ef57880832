/*
 * Penta, second decoder: transforms.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

typedef int Basis(int N, int k, int n);

static int dct(int N, int k, int n)
{
    static const int cosines[65] = {
        362, 362, 362, 361, 360, 359, 358, 357, 355, 353, 351, 349, 346, 344, 341, 338, 334, 331, 327, 323, 319, 315,
        311, 306, 301, 296, 291, 285, 280, 274, 268, 262, 256, 250, 243, 236, 230, 223, 216, 208, 201, 194, 186, 178,
        171, 163, 155, 147, 139, 130, 122, 114, 105, 97,  88,  79,  71,  62,  53,  44,  35,  27,  18,  9,   0,
    };
    int a = (k * (2 * n + 1) * (64 / N)) % 256;

    if (k == 0)
        return 256;
    a = min(a, 256 - a);
    return a > 64 ? -cosines[128 - a] : cosines[a];
}

static int dst(int N, int k, int n)
{
    static const int sines[4][33] = {
        { 0, 117, 219, 296, 336 },
        { 0, 65, 127, 185, 237, 280, 314, 338, 350 },
        { 0, 34, 67, 100, 133, 163, 193, 220, 246, 269, 290, 309, 324, 337, 346, 353, 356 },
        { 0,   17,  35,  52,  69,  86,  103, 119, 135, 151, 167, 182, 197, 211, 225, 238, 251,
          263, 275, 285, 296, 305, 314, 322, 329, 336, 342, 347, 351, 354, 357, 358, 359 },
    };
    int a = (2 * k + 1) * (n + 1);
    int b = a % (2 * N + 1);
    int m = sines[log2i(N) - 2][min(b, 2 * N + 1 - b)];

    return (a / (2 * N + 1)) & 1 ? -m : m;
}

static int flipped(int N, int k, int n)
{
    return dst(N, k, N - 1 - n);
}

typedef struct Bases {
    Basis *x, *y;
} Bases;

static Bases choose_bases(const Block *b, int p, Rect t)
{
    static const Bases by_part[] = {
        [LEFT] = { flipped, dst }, [RIGHT] = { dst, dst }, [TOP] = { dst, flipped }, [BOTTOM] = { dst, dst }
    };
    static const Bases by_transform[] = {
        { dct, dct }, { dst, dst }, { flipped, dst }, { dst, flipped }, { flipped, flipped }
    };
    const Place *at = &b->at;
    int transform = b->transform;

    if (p > 0 || b->secondary)
        return (Bases){ dct, dct };
    if (b->mode == MODE_INTRA) {
        int short_x = at->w <= 16 && at->left_side != at->right_side;
        int short_y = at->h <= 16;

        if (transform == 4)
            return (Bases){ at->mirrored ? dst : flipped, flipped };
        return (Bases){ short_x == (transform == 1 || transform == 2) ? dct
                        : at->mirrored                                ? flipped
                                                                      : dst,
                        short_y == (transform == 1 || transform == 3) ? dct : dst };
    }
    if (b->part != WHOLE)
        return max(t.w, t.h) == 64 ? (Bases){ dct, dct } : by_part[b->part];
    return by_transform[transform];
}

static void scaling(const SpecDecoder *d, const Block *b, int p, Rect t, Samples *c)
{
    static const int steps[] = { 4096, 4598, 5161, 5793, 6502, 7298 };
    int q = clip(b->qp + (p ? d->seq.chroma_qp_offset : 0), -12, 63);
    int sixths = !p && b->transform_skip ? q - 10 + 6 * (d->seq.depth - 8) : q + 32 - 3 * (log2i(t.w) + log2i(t.h));
    int octaves = (sixths + 60) / 6 - 10;
    int64_t step = steps[(sixths + 60) % 6];

    step = octaves < 0 ? step >> -octaves : step << octaves;
    for (int y = 0; y < min(t.h, 32); y++)
        for (int x = 0; x < min(t.w, 32); x++)
            c->at[y][x] = sat16(roundi(d->levels[p].at[y][x] * step, 12));
}

static int secondary_class(const Block *b, int size, int *transposed)
{
    int mode = b->at.mirrored ? mirror_mode(b->luma_mode) : b->luma_mode;
    int vertical = mode >= 34;
    int steps = vertical ? mode - 50 : 18 - mode;
    int slope;

    *transposed = b->at.w > b->at.h;
    if (mode < 2)
        return 0;
    slope = 8 * tangent[abs(steps)];
    slope = vertical ? (slope << b->at.lh) >> b->at.lw : (slope << b->at.lw) >> b->at.lh;
    if (slope > 256 - (mode == 2)) {
        slope = 65536 / slope;
        vertical = !vertical;
    }
    if (size == 32) {
        int lean = sign(steps) * ((slope > 44) + (slope > 168));

        return vertical == *transposed ? 3 - lean : 7 + lean;
    }
    *transposed = vertical;
    return 5 + sign(steps) * ((slope > 20) + (slope > 72) + (slope > 136) + (slope > 208));
}

static void list_positions(const Place *at, int size, int by_x, Vector *list)
{
    for (int diagonal = 0; diagonal < 15; diagonal++) {
        for (int i = 0; i <= diagonal; i++) {
            int x = by_x ? i : diagonal - i, y = diagonal - x;

            if (x < min(at->w, 8) && y < min(at->h, 8) &&
                (size < 48 || x + y <= 8 || (x + y == 9 && min(x, y) >= 3) || (x == 5 && y == 5)))
                *list++ = vec(x, y);
        }
    }
}

static void secondary_transform(const SpecDecoder *d, const Block *b, Samples *c)
{
    int size = b->at.la == 4 ? 16 : min(b->at.w, b->at.h) == 4 ? 32 : 48;
    int transposed, v[48];
    const int *matrix = d->tables->secondary[size / 16 - 1][secondary_class(b, size, &transposed)][b->secondary - 1];
    Vector from[48], to[48];

    list_positions(&b->at, size, 0, from);
    list_positions(&b->at, size, transposed, to);
    for (int i = 0; i < size; i++) {
        int sum = 0;

        for (int k = 0; k < size; k++)
            sum += matrix[k * size + i] * c->at[from[k].y][from[k].x];
        v[i] = sat16(rshift(sum, 7));
        if (b->at.mirrored)
            v[i] = max(v[i], -32767) * (to[i].x & 1 ? -1 : 1);
    }
    for (int i = 0; i < size; i++)
        c->at[to[i].y][to[i].x] = v[i];
}

/** Transform the first count columns, each to N samples, and leave them as rows. */
static void transform_columns(const Samples *in, Samples *out, Basis *basis, int N, int count, int shift)
{
    for (int n = 0; n < N; n++) {
        int B[32];

        for (int k = 0; k < min(N, 32); k++)
            B[k] = basis(N, k, n);
        for (int column = 0; column < count; column++) {
            int sum = 0;

            for (int k = 0; k < min(N, 32); k++)
                sum += in->at[k][column] * B[k];
            out->at[column][n] = sat16(rshift(sum, shift));
        }
    }
}

void plane_residual(const SpecDecoder *d, const Block *b, int p, Samples *r)
{
    Rect rect = transform_block(d, b, p);
    Bases bases = choose_bases(b, p, rect);
    Samples t;

    scaling(d, b, p, rect, r);
    if (p == 0 && b->transform_skip)
        return;
    if (p == 0 && b->secondary)
        secondary_transform(d, b, r);
    transform_columns(r, &t, bases.y, rect.h, min(rect.w, 32), 9);
    transform_columns(&t, r, bases.x, rect.w, rect.h, 22 - d->seq.depth);
}
