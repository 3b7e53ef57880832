/*
 * Penta, second decoder: residual-syntax.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

typedef struct Scan {
    int cw, ch, kind; ///< kind is the text's class
    int start[64];
    Vector places[32 * 32];
} Scan;

static void part(SpecDecoder *d, Block *b, int size)
{
    int lw = b->at.lw, lh = b->at.lh;
    int wide = lw - d->seq.shift_x > 2;
    int high = lh - d->seq.shift_y > 2;

    if (is_inter(b) && tool(d, PARTIAL_TRANSFORM) && (wide || high) && bin(d, CTX_PART + size)) {
        int stacked = wide && high ? bin(d, CTX_PART_SIDE + (lw >= lh) + (lw > lh)) : high;

        b->part = LEFT + 2 * stacked + bin(d, CTX_PART_SIDE + 3 + stacked);
    }
}

Rect transform_block(const SpecDecoder *d, const Block *b, int p)
{
    Rect r = block_rect(d, b, p);

    if (b->part == LEFT || b->part == RIGHT)
        r.w /= 2;
    if (b->part == TOP || b->part == BOTTOM)
        r.h /= 2;
    r.x += b->part == RIGHT ? r.w : 0;
    r.y += b->part == BOTTOM ? r.h : 0;
    return r;
}

static void qp_change(SpecDecoder *d, const Place *at)
{
    int g = d->seq.qp_group_log2, delta;
    int groups[4] = { at->x0 >> g, at->y0 >> g, (at->x0 + at->w - 1) >> g, (at->y0 + at->h - 1) >> g };
    Row *row = &d->row;

    if (row->has_last_groups && !memcmp(groups, row->last_groups, sizeof(groups)))
        return;
    row->has_last_groups = 1;
    memcpy(row->last_groups, groups, sizeof(groups));
    delta = unary(d, CTX_QP_DELTA, 4, 8);
    if (delta == 8)
        delta += golomb(d, 1);
    if (delta > 0 && bits(d, 1))
        delta = -delta;
    row->running_qp = valid_within(d, row->running_qp + delta, -12, 63);
}

static void transform_choice(SpecDecoder *d, Block *b, int count)
{
    int intra = b->mode == MODE_INTRA;

    if (intra && tool(d, SECONDARY_TRANSFORM)) {
        int set = (b->at.lw > 2) + (b->at.lh > 2);
        int length = (count > 1) + (count > 6 + 6 * set) + (count > 12 + 20 * set);

        if (bin(d, CTX_SECONDARY + 4 * set + length))
            b->secondary = 1 + unary(d, CTX_SECONDARY_INDEX + 2 * set, 2, 2);
    }
    if (count > 1 && !b->secondary && tool(d, MULTI_TRANSFORM) && b->part == WHOLE && max(b->at.w, b->at.h) <= 32)
        b->transform = unary(d, CTX_TRANSFORM + 4 * intra, 4, 4);
}

static void make_scan(const SpecDecoder *d, const Block *b, int p, Scan *s)
{
    Rect t = transform_block(d, b, p);
    int count = 0;

    s->cw = min(log2i(t.w), 5);
    s->ch = min(log2i(t.h), 5);
    s->kind = p ? 1 : b->transform_skip ? 2 : 0;
    for (int diagonal = 0; diagonal < 64; diagonal++) {
        s->start[diagonal] = count;
        for (int y = 0; y <= diagonal; y++)
            if (diagonal - y < 1 << s->cw && y < 1 << s->ch)
                s->places[count++] = vec(diagonal - y, y);
    }
}

static int level_count(SpecDecoder *d, const Scan *s)
{
    static const int first[] = { 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64 };
    int nb_diagonals = (1 << s->cw) + (1 << s->ch) - 1;
    int set = s->kind == 2 ? 14 : 7 * s->kind + s->cw + s->ch - 4;
    int i = 0, diagonal, n, place;

    while (first[i + 1] < nb_diagonals && bin(d, CTX_LAST_DIAGONAL + 12 * set + i))
        i++;
    diagonal = first[i] + uniform(d, min(first[i + 1], nb_diagonals) - first[i]);

    n = s->start[diagonal + 1] - s->start[diagonal];
    if (n == 1)
        place = 0;
    else if (n > 2 && !bin(d, CTX_LAST_AT_END + 4 * (s->kind == 1) + min(log2i(n - 1) - 1, 3)))
        place = 1 + uniform(d, n - 2);
    else
        place = bin(d, CTX_LAST_END + 1 + sign(s->cw - s->ch)) ? n - 1 : 0;
    return s->start[diagonal] + place + 1;
}

static int magnitude(SpecDecoder *d, const Scan *scan, int diagonal, int is_last, int q, int near)
{
    int n = min(near, 5) + (near >= 7) + (near >= 10) + (near >= 14) + (near >= 20) + (near >= 30) + (near >= 48);
    int s = (scan->cw + scan->ch > 6) + (scan->cw + scan->ch > 8);
    int zone = 15, group = 6, k, prefix = 0;

    if (scan->kind == 0) {
        zone = 4 * s + (diagonal > 0) + (diagonal > 2) + (diagonal > 4 + 2 * s);
        group = zone % 4;
    } else if (scan->kind == 1) {
        zone = 12 + (diagonal > 0) + (diagonal > 2);
        group = 4 + (diagonal > 0);
    }
    if (!is_last && !bin(d, CTX_SIGNIFICANT + 8 * (2 * zone + q) + min(n, 7)))
        return 0;
    if (!bin(d, CTX_ABOVE_1 + 12 * (2 * group + q) + n))
        return 1;
    if (!bin(d, CTX_ABOVE_2 + 12 * group + n))
        return 2;
    if (!bin(d, CTX_ABOVE_3 + 12 * scan->kind + n))
        return 3;
    k = log2i((max(near - 12, 1) / 6) | 1);
    while (prefix < 4 && bits(d, 1))
        prefix++;
    return 4 + (prefix << k) + (prefix < 4 ? bits(d, k) : golomb(d, k + 1));
}

static void levels(SpecDecoder *d, const Scan *s, int count, Samples *level)
{
    static const int next[] = { 0, 2, 4, 6, 5, 7, 1, 3 };
    int M[34][34] = { 0 }, state = 0;

    for (int y = 0; y < 32; y++)
        for (int x = 0; x < 32; x++)
            level->at[y][x] = 0;
    for (int i = count - 1; i >= 0; i--) {
        int x = s->places[i].x, y = s->places[i].y;
        int q = state & 1;
        int near = M[y][x + 1] + M[y][x + 2] + M[y + 1][x] + M[y + 2][x] + M[y + 1][x + 1];
        int m = valid_within(d, magnitude(d, s, x + y, i == count - 1, q, near), 0, 16383);

        M[y][x] = min(m, 255);
        if (m > 0)
            level->at[y][x] = bits(d, 1) ? -(2 * m - q) : 2 * m - q;
        state = next[state] ^ (4 * (m & 1));
    }
}

static void coded_planes(SpecDecoder *d, Block *b, int size)
{
    const Place *at = &b->at;
    int intra = b->mode == MODE_INTRA;

    if (has_plane(b, 1)) {
        b->coded[1] = bin(d, CTX_CODED_CB + 3 * intra + size);
        if (b->coded[1] && intra && tool(d, CROSS_COMPONENT) && !d->seq.lossless)
            b->coupling = unary(d, CTX_COUPLING, 3, 3);
        b->coded[2] = bin(d, CTX_CODED_CR + 2 * intra + b->coded[1] + (b->coupling > 0));
    }
    if (has_plane(b, 0)) {
        if (intra)
            b->coded[0] = bin(d, CTX_CODED_LUMA + 1 + (at->la > 5) + (at->la > 7));
        else
            b->coded[0] = b->coded[1] || b->coded[2] ? bin(d, CTX_CODED_LUMA) : 1;
        if (b->coded[0] && d->header.screen && tool(d, TRANSFORM_SKIP) && b->part == WHOLE && max(at->w, at->h) <= 32)
            b->transform_skip = bin(d, CTX_TRANSFORM_SKIP + intra);
    }
}

void read_residual(SpecDecoder *d, Block *b)
{
    int size = (b->at.la > 7) + (b->at.la > 9);

    if (b->mode == MODE_COPY && !bin(d, CTX_COPY_RESIDUAL + (size > 0)))
        return;
    if (b->mode == MODE_EXPLICIT && !bin(d, CTX_RESIDUAL + size))
        return;
    part(d, b, size);
    coded_planes(d, b, size);
    if (d->header.block_qp && (b->coded[0] || b->coded[1] || b->coded[2]))
        qp_change(d, &b->at);
    for (int p = 0; p < 3; p++) {
        if (b->coded[p] && d->seq.lossless) {
            lossless_plane(d, b, p);
        } else if (b->coded[p]) {
            Scan scan;
            int count;

            make_scan(d, b, p, &scan);
            count = level_count(d, &scan);
            if (p == 0 && !b->transform_skip)
                transform_choice(d, b, count);
            levels(d, &scan, count, &d->levels[p]);
        }
    }
}
