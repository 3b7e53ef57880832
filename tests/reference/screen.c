/*
 * Penta, second decoder: screen.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

/* A list holds a colour as 16 bits for each plane, and a vector as VECTOR_BIAS + y above VECTOR_BIAS + x. */
#define VECTOR_BIAS 32768
#define NO_PLACE    (-1)

static int by_class(SpecDecoder *d, int context, int most)
{
    int k = unary(d, context, 8, most);

    return (1 << k) - 1 + bits(d, k);
}

static int recent(SpecDecoder *d, int list)
{
    int n = d->row.recent[list].length;

    if (n == 0 || !bin(d, CTX_RECENT + 9 * list))
        return NO_PLACE;
    return valid_within(d, by_class(d, CTX_RECENT + 9 * list + 1, log2i(n)), 0, n - 1);
}

static void take_out(RecentList *list, int place)
{
    list->length--;
    for (int i = place; i < list->length; i++)
        list->values[i] = list->values[i + 1];
}

static void put_at_front(RecentList *list, int64_t value)
{
    list->length = min(list->length + 1, 255);
    for (int i = list->length - 1; i > 0; i--)
        list->values[i] = list->values[i - 1];
    list->values[0] = value;
}

static void move_to_front(RecentList *list, int64_t value)
{
    for (int i = 0; i < list->length; i++)
        if (list->values[i] == value)
            take_out(list, i);
    put_at_front(list, value);
}

static int copy_component(SpecDecoder *d, int c)
{
    int place = recent(d, 4 + c), m;

    if (place != NO_PLACE)
        return d->row.recent[4 + c].values[place];
    m = by_class(d, CTX_COPY_COMPONENT + 9 * c + 1, 14);
    return m > 0 && bin(d, CTX_COPY_COMPONENT + 9 * c) ? -m : m;
}

void copy_vector(SpecDecoder *d, Block *b)
{
    RecentList *lists = d->row.recent;
    Rect extent = block_extent(d, b, 0);
    int place = recent(d, 3);
    Vector v;

    if (place != NO_PLACE) {
        v = vec((lists[3].values[place] & 0xFFFF) - VECTOR_BIAS, (lists[3].values[place] >> 16) - VECTOR_BIAS);
    } else {
        v.x = copy_component(d, 0);
        v.y = copy_component(d, 1);
    }
    move_to_front(&lists[3], shl(VECTOR_BIAS + v.y, 16) + VECTOR_BIAS + v.x);
    move_to_front(&lists[4], v.x);
    move_to_front(&lists[5], v.y);
    b->vector = v;
    for (int y = 0; y < extent.h; y++)
        for (int x = 0; x < extent.w; x++)
            d->invalid |= !block_at(d, &b->at, extent.x + x + v.x, extent.y + y + v.y);
}

/** Predict the extent of b, into a prediction that starts at origin. */
static void copy_extent(const SpecDecoder *d, const Block *b, int p, Rect origin, Samples *P)
{
    const SpecPlane *S = &d->picture->planes[p];
    Rect extent = block_extent(d, b, p);
    Vector from = add(vec(b->at.x0, b->at.y0), b->vector);
    int sx = sub_x(d, p), dx = from.x & sx;
    int sy = sub_y(d, p), dy = from.y & sy;

    for (int y = 0; y < extent.h; y++) {
        for (int x = 0; x < extent.w; x++) {
            int X = (from.x >> sx) + x, Y = (from.y >> sy) + y;
            int total = sample(S, X, Y) + sample(S, X + dx, Y) + sample(S, X, Y + dy) + sample(S, X + dx, Y + dy);

            P->at[extent.y - origin.y + y][extent.x - origin.x + x] = rshift(total, 2);
        }
    }
}

static int source_intersects(const Block *luma, const Place *at)
{
    int x = luma->at.x0 + luma->vector.x, y = luma->at.y0 + luma->vector.y;

    return x < at->x0 + at->w && at->x0 < x + luma->at.w && y < at->y0 + at->h && at->y0 < y + luma->at.h;
}

void predict_copy(const SpecDecoder *d, const Block *b, int p, Samples *P)
{
    Rect origin = block_rect(d, b, p), extent = block_extent(d, b, 0);

    if (has_plane(b, 0)) {
        copy_extent(d, b, p, origin, P);
        return;
    }
    predict_in_mode(d, b, p, 1, P);
    for (int y = extent.y; y < extent.y + extent.h; y += 4) {
        for (int x = extent.x; x < extent.x + extent.w; x += 4) {
            const Block *luma = block_covering(d, 0, x, y);

            if (luma->at.x0 == x && luma->at.y0 == y && luma->mode == MODE_COPY && !source_intersects(luma, &b->at))
                copy_extent(d, luma, p, origin, P);
        }
    }
}

static const int first_plane[3] = { 0, 1, 0 }, last_plane[3] = { 0, 2, 2 };

static int64_t colour(SpecDecoder *d, int kind)
{
    RecentList *list = &d->row.recent[kind];
    int place = recent(d, kind);
    int64_t value = 0;

    if (place != NO_PLACE) {
        value = list->values[place];
        take_out(list, place);
    } else {
        for (int p = first_plane[kind]; p <= last_plane[kind]; p++)
            value |= shl(bits(d, d->seq.source_depth) << (d->seq.depth - d->seq.source_depth), 16 * p);
    }
    put_at_front(list, value);
    return value;
}

static int64_t palette_sample(SpecDecoder *d, int kind, const int64_t N[6])
{
    int64_t background = d->row.background[kind];
    int c = kind == 1, pattern = 0;
    int agreement = (N[0] == N[1]) + 2 * (N[3] == N[0]) + 4 * (N[3] == N[1]);

    for (int i = 0; i < 6; i++)
        pattern += (N[i] != background) << i;
    if (!bin(d, CTX_FOREGROUND + 64 * c + pattern))
        return background;
    for (int i = 0; i < 4; i++) {
        int differs = N[i] != background;

        for (int j = 0; j < i; j++)
            differs &= N[i] != N[j];
        if (differs && bin(d, CTX_NEIGHBOUR + 8 * (4 * c + i) + agreement))
            return N[i];
    }
    return colour(d, kind);
}

static void area(SpecDecoder *d, const Block *b, int kind)
{
#define C(x, y) colours[(y) + 2][(x) + 2]
    Rect extent = block_extent(d, b, first_plane[kind]);
    int64_t colours[34][35];
    int c = kind == 1, blank = 2;

    if (bin(d, CTX_NEW_BACKGROUND + kind))
        d->row.background[kind] = colour(d, kind);
    for (int y = -2; y < extent.h; y++)
        for (int x = -2; x <= extent.w; x++)
            C(x, y) = d->row.background[kind];
    for (int y = 0; y < extent.h; y++) {
        blank = bin(d, CTX_BLANK_ROW + 3 * (2 * c + (extent.w > 8)) + blank);
        for (int x = 0; x < extent.w; x++) {
            int64_t N[6] = { C(x - 1, y), C(x, y - 1), C(x + 1, y - 1), C(x - 1, y - 1), C(x - 2, y), C(x, y - 2) };

            if (!blank)
                C(x, y) = palette_sample(d, kind, N);
            for (int p = first_plane[kind]; p <= last_plane[kind]; p++)
                d->colours[p].at[y][x] = C(x, y) >> 16 * p & 0xFFFF;
        }
    }
#undef C
}

void read_palette(SpecDecoder *d, const Block *b)
{
    if (b->at.tree == BOTH && !d->seq.shift_x) {
        area(d, b, 2);
        return;
    }
    for (int kind = 0; kind < 2; kind++)
        if (has_plane(b, kind))
            area(d, b, kind);
}
