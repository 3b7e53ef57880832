/*
 * Penta, second decoder: cross-component.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

typedef struct Cross {
    const SpecDecoder *d;
    const SpecPlane *source, *target;
    int sx, sy; ///< of the target against the source
    Rect rect, extent;
    Runs runs;
} Cross;

static int column(const Cross *c, int X, int y)
{
    int Y = (c->rect.y + y) * (1 << c->sy);

    return sample(c->source, 2 * c->rect.x + X, Y) + sample(c->source, 2 * c->rect.x + X, Y + c->sy);
}

static int down(const Cross *c, int x, int y, int joined)
{
    if (!c->sx)
        return sample(c->source, c->rect.x + x, c->rect.y + y);
    return rshift(column(c, 2 * x - joined, y) + 2 * column(c, 2 * x, y) + column(c, 2 * x + 1, y), 3);
}

static int G(const Cross *c, int x, int y)
{
    x = min(x, c->extent.w - 1);
    y = min(y, c->extent.h - 1);
    return down(c, x, y, x > 0 || c->runs.left >= c->rect.h);
}

static int target(const Cross *c, int x, int y)
{
    return sample(c->target, c->rect.x + x, c->rect.y + y);
}

/** Returns 0 if there are none. */
static int four_points(const Cross *c, enum Chroma chroma, int s[4], int t[4])
{
    int w = c->rect.w, h = c->rect.h, top = c->runs.top;
    int xs = c->runs.left > 0 ? -1 : w, side = c->runs.left > 0 ? c->runs.left : c->runs.right;

    if (top == 0 && side == 0)
        return 0;
    if (chroma == CROSS_BOTH) {
        top = min(top, w);
        side = min(side, h);
    } else if (top > 0 && side > 0) {
        *(chroma == CROSS_TOP ? &side : &top) = 0;
    }
    for (int i = 0; i < 4; i++) {
        int n = 2 * i + 1, joined;
        Vector at = side == 0  ? vec(top * n >> 3, -1)
                    : top == 0 ? vec(xs, side * n >> 3)
                    : i < 2    ? vec(top * n >> 2, -1)
                               : vec(xs, side * (n - 4) >> 2);

        joined = !(at.x == 0 && at.y == -1 && !c->runs.corner) && !(at.x == w && at.y >= h);
        s[i] = down(c, at.x, at.y, joined);
        t[i] = target(c, at.x, at.y);
    }
    return 1;
}

static void predict_line(const Cross *c, enum Chroma chroma, Samples *P)
{
    static const int pairs[4][2] = { { 0, 1 }, { 2, 3 }, { 0, 3 }, { 1, 2 } };
    int slope = 0, offset = 1 << (c->d->seq.depth + 11), s[4], t[4];

    if (four_points(c, chroma, s, t)) {
        int run, rise;

        for (int i = 0; i < 4; i++) {
            int a = pairs[i][0], b = pairs[i][1];

            if (s[a] > s[b]) {
                FFSWAP(int, s[a], s[b]);
                FFSWAP(int, t[a], t[b]);
            }
        }
        run = s[2] + s[3] - s[0] - s[1];
        rise = t[2] + t[3] - t[0] - t[1];
        if (run > 0) {
            int e = log2i(run);
            int m = rshift(run << 6, e);

            slope = sat16(roundi(rise * (((1 << 21) + m / 2) / m), e + 3));
        }
        offset = (((t[0] + t[1] + 1) << 12) - slope * (s[0] + s[1])) >> 1;
    }
    for (int y = 0; y < c->rect.h; y++)
        for (int x = 0; x < c->rect.w; x++)
            P->at[y][x] = clip1(c->d, (slope * G(c, x, y) + offset) >> 12);
}

static void low_pass(const Samples *in, int w, int h, Samples *out)
{
    for (int y = 0; y < h; y++) {
        for (int x = 0; x < w; x++) {
            int total = 0;

            for (int j = -1; j <= 1; j++)
                for (int i = -1; i <= 1; i++)
                    total += (2 - abs(i)) * (2 - abs(j)) * in->at[clip(y + j, 0, h - 1)][clip(x + i, 0, w - 1)];
            out->at[y][x] = rshift(total, 4);
        }
    }
}

enum {
    TOP_AREA,
    LEFT_AREA,
    RIGHT_AREA,
    BLOCK_AREA
};

typedef struct Canvas {
    Rect areas[4]; ///< one that is not present has no samples
    Samples values;
    int fs, mean;
} Canvas;

#define V(x, y) (canvas->values.at[(y) + 5][(x) + 5])

static int floor2(int n)
{
    return 1 << log2i(n);
}

static int area_source(const Cross *c, int area, int x, int y)
{
    if (area == BLOCK_AREA)
        return G(c, x, y);
    return down(c, x, y, area == TOP_AREA ? x > 0 || c->runs.corner : area == LEFT_AREA ? x > -4 : x > c->rect.w);
}

static void paint(const Cross *c, Canvas *canvas)
{
    int w = c->rect.w, h = c->rect.h, total = 0, n = 0;
    int fs = canvas->fs = max(c->d->seq.depth - 10, 0);

    canvas->areas[TOP_AREA] = c->runs.top ? (Rect){ 0, -4, min(floor2(c->runs.top), w), 4 } : (Rect){ 0 };
    canvas->areas[LEFT_AREA] = c->runs.left ? (Rect){ -4, 0, 4, min(floor2(c->runs.left), h) } : (Rect){ 0 };
    canvas->areas[RIGHT_AREA] = c->runs.right ? (Rect){ w, 0, 4, min(floor2(c->runs.right), h) } : (Rect){ 0 };
    canvas->areas[BLOCK_AREA] = (Rect){ 0, 0, w, h };
    for (int area = 0; area < 4; area++) {
        Rect a = canvas->areas[area];

        for (int x = a.x; x < a.x + a.w; x++) {
            V(x, a.y - 1) = area_source(c, area, x, a.y) >> fs;
            V(x, a.y + a.h) = area_source(c, area, x, a.y + a.h - 1) >> fs;
        }
        for (int y = a.y; y < a.y + a.h; y++) {
            V(a.x - 1, y) = area_source(c, area, a.x, y) >> fs;
            V(a.x + a.w, y) = area_source(c, area, a.x + a.w - 1, y) >> fs;
        }
    }
    for (int area = 0; area < 4; area++) {
        Rect a = canvas->areas[area];

        for (int y = a.y; y < a.y + a.h; y++) {
            for (int x = a.x; x < a.x + a.w; x++) {
                int source = area_source(c, area, x, y);

                V(x, y) = source >> fs;
                total += area == BLOCK_AREA ? 0 : source;
                n += area != BLOCK_AREA;
            }
        }
    }
    canvas->mean = n ? (total / n) >> fs : 0;
}

static void features(const Cross *c, const Canvas *canvas, int x, int y, int F[8])
{
    F[0] = 64;
    F[1] = V(x, y) - canvas->mean;
    F[2] = abs(V(x, y) - canvas->mean);
    F[3] = V(x + 1, y) - V(x - 1, y);
    F[4] = V(x, y + 1) - V(x, y - 1);
    F[5] = ((V(x - 1, y) + V(x + 1, y) + V(x, y - 1) + V(x, y + 1)) >> 2) - V(x, y);
    F[6] = x * (64 >> log2i(c->rect.w));
    F[7] = y * (64 >> log2i(c->rect.h));
}

/* The text's rows 8 and 9 do not affect each other, so here row 8 is that of the plane at hand. */
static void solve(int64_t A[9][8], int tap[8])
{
    int64_t factor[9][8];

    for (int k = 0; k < 8; k++) {
        int64_t pivot = FFMAX(A[k][k], 1);

        for (int j = k + 1; j < 9; j++) {
            factor[j][k] = clip(shl(A[j][k], 20) / pivot, -(1 << 28), 1 << 28);
            for (int i = k + 1; i <= min(j, 7); i++)
                A[j][i] = clip(A[j][i] - ((factor[j][k] * A[i][k]) >> 20), INT32_MIN, INT32_MAX);
        }
    }
    for (int k = 7; k >= 0; k--) {
        int64_t rest = 0;

        for (int j = k + 1; j < 8; j++)
            rest += factor[j][k] * tap[j];
        tap[k] = sat16(rshift(shl(factor[8][k], 10) - rest, 20));
    }
}

/** Returns the base. */
static int train(const Cross *c, const Canvas *canvas, int tap[8])
{
    static const int ridge[8] = { 0, 1024, 16384, 16384, 16384, 16384, 32768, 32768 };
    int base = 1 << (c->d->seq.depth - 1), F[9];
    int64_t A[9][8] = { 0 };

    for (int area = RIGHT_AREA; area >= TOP_AREA; area--)
        if (canvas->areas[area].w)
            base = target(c, canvas->areas[area].x, canvas->areas[area].y);
    for (int k = 0; k < 8; k++)
        A[k][k] = ridge[k];
    for (int area = TOP_AREA; area <= RIGHT_AREA; area++) {
        Rect a = canvas->areas[area];

        for (int i = 0; i < a.w * a.h; i++) {
            int x = a.x + i % a.w, y = a.y + i / a.w;

            features(c, canvas, x, y, F);
            F[8] = (target(c, x, y) >> canvas->fs) - (base >> canvas->fs);
            for (int j = 0; j < 9; j++)
                for (int k = 0; k <= min(j, 7); k++)
                    A[j][k] += F[j] * F[k];
        }
    }
    solve(A, tap);
    return base;
}

static void least_squares(const Cross *c, Samples *P)
{
    Canvas canvas;
    int base, tap[8], F[8];

    paint(c, &canvas);
    base = train(c, &canvas, tap);
    for (int y = 0; y < c->rect.h; y++) {
        for (int x = 0; x < c->rect.w; x++) {
            int64_t sum = 0;

            features(c, &canvas, x, y, F);
            for (int k = 0; k < 8; k++)
                sum += F[k] * tap[k];
            P->at[y][x] = clip1(c->d, base + rshift(sum, 10 - canvas.fs));
        }
    }
}

void predict_cross(const SpecDecoder *d, const Block *b, int p, Samples *P)
{
    int source = b->chroma == CROSS_CB;
    Cross c = {
        .d = d,
        .source = &d->picture->planes[source],
        .target = &d->picture->planes[p],
        .sx = sub_x(d, p) - sub_x(d, source),
        .sy = sub_y(d, p) - sub_y(d, source),
        .rect = block_rect(d, b, p),
        .extent = block_extent(d, b, p),
        .runs = line_runs(d, b, p),
    };
    Samples Q;

    if (b->chroma == CROSS_CB && p == 1) {
        predict_in_mode(d, b, p, central(d, b), P);
    } else if (b->chroma != CROSS_FITTED) {
        predict_line(&c, b->chroma == CROSS_CB ? CROSS_BOTH : b->chroma, b->low_pass ? &Q : P);
        if (b->low_pass)
            low_pass(&Q, c.rect.w, c.rect.h, P);
    } else {
        least_squares(&c, P);
        if (!b->low_pass)
            return;
        predict_in_mode(d, b, p, central(d, b), &Q);
        for (int y = 0; y < c.rect.h; y++)
            for (int x = 0; x < c.rect.w; x++)
                P->at[y][x] = rshift(P->at[y][x] + Q.at[y][x], 1);
    }
}
