/*
 * Penta, second decoder: motion.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

#define D(r) (d->header.ref_distance[r])

typedef struct List {
    Motion entries[40];
    int count;
} List;

/** A vector and the picture distance that it spans, which is 0 for "none". */
typedef struct Spanned {
    Vector v;
    int span;
} Spanned;

static Vector scale(Vector v, int to, int from)
{
    av_assert0(from);
    return sat16v(roundv(times(v, clip(to * 256 / from, -8192, 8191)), 8));
}

static Vector limit(Vector g)
{
    return vec(clip(g.x, -1024, 1024), clip(g.y, -1024, 1024));
}

Vector vector_at(const Motion *m, int l, int dx, int dy)
{
    return sat16v(add(m->mv[l], roundv(add(times(m->right[l], dx), times(m->down[l], dy)), 8)));
}

Motion *field_at(const SpecDecoder *d, const Picture *picture, int x, int y)
{
    return &picture->field[y / 8 * (d->seq.coded_width / 8) + x / 8];
}

Motion spatial(const SpecDecoder *d, const Block *b, int x, int y)
{
    x += b->at.x0;
    y += b->at.y0;
    return block_at(d, &b->at, x, y) ? *field_at(d, d->picture, x, y) : NO_MOTION;
}

static void remember(Row *row, const Motion *m)
{
    int place = 0;

    if (m->affine) {
        row->latest_affine = *m;
        return;
    }
    while (place < row->history_length && memcmp(&row->history[place], m, sizeof(*m)))
        place++;
    if (place == row->history_length)
        row->history_length = min(place + 1, 6);
    for (int i = min(place, 5); i > 0; i--)
        row->history[i] = row->history[i - 1];
    row->history[0] = *m;
}

void store_motion(SpecDecoder *d, const Block *b, const Hypothesis hypotheses[2])
{
    Rect extent = block_extent(d, b, 0);

    for (int y = 0; y < extent.h; y += 8) {
        for (int x = 0; x < extent.w; x += 8) {
            const Hypothesis *h = &hypotheses[stores_second(b, x, y)];
            Motion m = h->motion;

            m.mv[0] = sat16v(add(m.mv[0], h->offsets[y / 16][x / 16]));
            m.mv[1] = sat16v(sub(m.mv[1], h->offsets[y / 16][x / 16]));
            for (int l = 0; l < 2 && m.affine; l++)
                m.mv[l] = vector_at(&m, l, x + 4 - b->at.w / 2, y + 4 - b->at.h / 2);
            *field_at(d, d->picture, extent.x + x, extent.y + y) = m;
        }
    }
    if (!b->multi)
        remember(&d->row, &hypotheses[0].motion);
}

static Spanned lookup(const SpecDecoder *d, int col, int X, int Y)
{
    const int *distance = d->refs[col]->header.ref_distance;
    const Motion *m =
        field_at(d, d->refs[col], clip(X, 0, d->seq.coded_width - 1), clip(Y, 0, d->seq.coded_height - 1));
    int l;

    if (is_none(m))
        return (Spanned){ 0 };
    l = is_bi(m) ? (distance[m->ref[0]] < 0) == (D(col) < 0) : m->ref[0] < 0;
    return (Spanned){ m->mv[l], distance[m->ref[l]] };
}

static Spanned collocated(const SpecDecoder *d, const Block *b, int x, int y)
{
    Spanned first = { 0 }, moved;
    int col = -1;
    Vector s;

    for (int l = 0; l < 2; l++) {
        const SpecHeader *h = &d->refs[d->list_start[l]]->header;

        if (!h->keyframe && (col < 0 || h->ref_distance[0] < d->refs[col]->header.ref_distance[0]))
            col = d->list_start[l];
    }
    if (col >= 0)
        first = lookup(d, col, b->at.x0 + x, b->at.y0 + y);
    if (!first.span)
        return first;
    s = scale(first.v, D(col), first.span);
    moved = lookup(d, col, b->at.x0 + x + (s.x >> 4), b->at.y0 + y + clip(s.y >> 4, -64, 64));
    return moved.span ? moved : first;
}

static Motion nearest_lists(const SpecDecoder *d)
{
    return (Motion){ .ref = { d->list_start[0], d->header.nb_later > 0 ? d->list_start[1] : -1 } };
}

static void offer(List *list, Motion m)
{
    if (is_none(&m))
        return;
    for (int i = 0; i < list->count; i++) {
        const Motion *e = &list->entries[i];

        if (e->ref[0] == m.ref[0] && e->ref[1] == m.ref[1] && dist(e->mv[0], m.mv[0]) < 2 &&
            dist(e->mv[1], m.mv[1]) < 2)
            return;
    }
    list->entries[list->count++] = (Motion){ { m.ref[0], m.ref[1] }, { m.mv[0], m.mv[1] }, m.weight, m.illuminate };
}

static void offer_spatial(const SpecDecoder *d, const Block *b, List *list, int x, int y)
{
    offer(list, spatial(d, b, b->at.mirrored ? b->at.w - 1 - x : x, y));
}

static void offer_temporal(const SpecDecoder *d, const Block *b, List *list)
{
    Spanned c = collocated(d, b, b->at.w / 2, b->at.h / 2);
    Motion m = nearest_lists(d);

    if (!c.span)
        return;
    for (int l = 0; l < 2 && m.ref[l] >= 0; l++)
        m.mv[l] = scale(c.v, D(m.ref[l]), c.span);
    offer(list, m);
}

static void offer_mean(const SpecDecoder *d, List *list)
{
    Motion m = list->entries[0], b = list->entries[1];

    m.illuminate = 0;
    for (int l = 0; l < 2; l++) {
        if (b.ref[l] >= 0 && m.ref[l] < 0) {
            m.ref[l] = b.ref[l];
            m.mv[l] = b.mv[l];
        } else if (b.ref[l] >= 0) {
            m.mv[l] = roundv(add(m.mv[l], scale(b.mv[l], D(m.ref[l]), D(b.ref[l]))), 1);
        }
    }
    offer(list, m);
}

static void offer_from_seeds(const SpecDecoder *d, List *list)
{
    int nb_seeds = min(list->count, 3);

    for (int i = 0; i < nb_seeds && d->header.nb_refs > 1; i++) {
        Motion m = list->entries[i];
        int l = m.ref[0] < 0, r = d->list_start[1 - l];

        if (is_bi(&m))
            continue;
        r += r == m.ref[l] && r + 1 < d->header.nb_refs;
        m.illuminate = 0;
        m.ref[1 - l] = r;
        m.mv[1 - l] = scale(m.mv[l], D(r), D(m.ref[l]));
        offer(list, m);
    }
    for (int i = 0; i < nb_seeds; i++) {
        for (int j = 0; j < nb_seeds; j++) {
            const Motion *a = &list->entries[i], *b = &list->entries[j];

            if (i != j && a->ref[0] >= 0 && b->ref[1] >= 0 && (a->ref[0] != b->ref[1] || dist(a->mv[0], b->mv[1])))
                offer(list, (Motion){ { a->ref[0], b->ref[1] }, { a->mv[0], b->mv[1] } });
        }
    }
}

/** At least the first 12 entries. */
static void merge_list(const SpecDecoder *d, const Block *b, List *list)
{
    int w = b->at.w, h = b->at.h;
    const Vector adjacent[6] = { { w - 1, -1 }, { -1, h - 1 }, { w, h - 1 }, { w, -1 }, { -1, h }, { -1, -1 } };

    list->count = 0;
    for (int i = 0; i < 6 && list->count < 4; i++)
        offer_spatial(d, b, list, adjacent[i].x, adjacent[i].y);
    offer_temporal(d, b, list);
    if (list->count >= 2)
        offer_mean(d, list);
    for (int n = 1; n <= 2; n++) {
        int dx = n * min(w, 32), dy = n * min(h, 32);

        offer_spatial(d, b, list, -1 - dx, h / 2);
        offer_spatial(d, b, list, w / 2, -1 - dy);
        offer_spatial(d, b, list, w + dx, -1 - dy);
        offer_spatial(d, b, list, -1 - dx, -1 - dy);
    }
    for (int i = 0; i < d->row.history_length; i++)
        offer(list, d->row.history[i]);
    offer_from_seeds(d, list);
    offer(list, nearest_lists(d));
    for (int r = 0; r < d->header.nb_refs; r++)
        offer(list, r < d->header.nb_past ? (Motion){ { r, -1 } } : (Motion){ { -1, r } });
    while (list->count < 12)
        list->entries[list->count++] = nearest_lists(d);
}

/** Sums over the points; those with V have one for each component. */
typedef struct Fit {
    Vector anchor;
    int64_t n, X, Y, XX, YY, XY, V[2], XV[2], YV[2];
} Fit;

static void add_point(Fit *f, const Place *at, int x, int y, Vector v)
{
    int X = ((x & ~7) + 4 - at->w / 2) / 4;
    int Y = ((y & ~7) + 4 - at->h / 2) / 4;

    if (f->n == 0)
        f->anchor = v;
    if (dist(v, f->anchor) > 96 + 2 * max(at->w, at->h))
        return;
    f->n++;
    f->X += X;
    f->Y += Y;
    f->XX += X * X;
    f->YY += Y * Y;
    f->XY += X * Y;
    for (int c = 0; c < 2; c++) {
        int V = c ? v.y - f->anchor.y : v.x - f->anchor.x;

        f->V[c] += V;
        f->XV[c] += X * V;
        f->YV[c] += Y * V;
    }
}

/** Set the vector and the gradients of list l. */
static void solve_fit(const Fit *f, Motion *m, int l)
{
    int64_t n = f->n;
    int64_t xx = n * f->XX - f->X * f->X + n * n;
    int64_t yy = n * f->YY - f->Y * f->Y + n * n;
    int64_t xy = n * f->XY - f->X * f->Y;
    int right[2], down[2], centre[2];

    for (int c = 0; c < 2; c++) {
        int64_t xv = n * f->XV[c] - f->X * f->V[c];
        int64_t yv = n * f->YV[c] - f->Y * f->V[c];

        right[c] = clip(64 * (xv * yy - yv * xy) / (xx * yy - xy * xy), -1024, 1024);
        down[c] = clip(64 * (yv * xx - xv * xy) / (xx * yy - xy * xy), -1024, 1024);
        centre[c] = roundi((64 * f->V[c] - right[c] * f->X - down[c] * f->Y) / n, 6);
    }
    m->mv[l] = sat16v(add(f->anchor, vec(centre[0], centre[1])));
    m->right[l] = vec(right[0], right[1]);
    m->down[l] = vec(down[0], down[1]);
}

/** Set the vector and the gradients of list l of out from those of list k of m. */
static void scale_list(Motion *out, int l, const Motion *m, int k, int to, int from)
{
    out->mv[l] = scale(m->mv[k], to, from);
    out->right[l] = limit(scale(m->right[k], to, from));
    out->down[l] = limit(scale(m->down[k], to, from));
}

/** The result is in list l. */
static Motion stretch(const SpecDecoder *d, const Motion *m, int l, int r)
{
    int k = m->ref[l] >= 0 ? l : 1 - l;
    Motion out = NO_MOTION;

    scale_list(&out, l, m, k, D(r), D(m->ref[k]));
    return out;
}

static void append_affine(List *list, Motion m)
{
    m.affine = 1;
    m.illuminate = 0;
    list->entries[list->count++] = m;
}

static void offer_affine(List *list, Motion m)
{
    for (int i = 0; i < list->count; i++) {
        const Motion *e = &list->entries[i];
        int repeats = 1;

        for (int l = 0; l < 2; l++)
            repeats &= e->ref[l] == m.ref[l] && dist(e->mv[l], m.mv[l]) <= 1 && dist(e->right[l], m.right[l]) <= 4 &&
                       dist(e->down[l], m.down[l]) <= 4;
        if (repeats)
            return;
    }
    append_affine(list, m);
}

static void offer_inherited(const SpecDecoder *d, const Block *b, List *list)
{
    int w = b->at.w, h = b->at.h;
    const Vector places[11] = { { -1, h - 1 }, { w - 1, -1 },     { w, h - 1 },     { w, -1 },
                                { -1, h },     { -1, -1 },        { -1, 0 },        { 0, -1 },
                                { w, 0 },      { -1 - w, h / 2 }, { w / 2, -1 - h } };

    for (int i = 0; i < 11 && list->count < 2; i++) {
        int x = places[i].x, y = places[i].y;
        Motion m = spatial(d, b, x, y);

        if (!m.affine)
            continue;
        for (int l = 0; l < 2; l++)
            m.mv[l] = vector_at(&m, l, w / 2 - (x & ~7) - 4, h / 2 - (y & ~7) - 4);
        offer_affine(list, m);
    }
}

static void offer_temporal_fit(const SpecDecoder *d, const Block *b, List *list)
{
    Motion m = nearest_lists(d), fitted;
    Fit fit = { 0 };
    int span0 = 0;

    for (int i = 4; i <= 12; i++) {
        int x = (i % 3) * (b->at.w + 8) / 2 - 4, y = (i / 3 % 3) * (b->at.h + 8) / 2 - 4;
        Spanned c = collocated(d, b, x, y);

        if (!span0)
            span0 = c.span;
        if (c.span)
            add_point(&fit, &b->at, x, y, scale(c.v, span0, c.span));
    }
    if (!fit.n)
        return;
    solve_fit(&fit, &fitted, 0);
    for (int l = 0; l < 2 && m.ref[l] >= 0; l++)
        scale_list(&m, l, &fitted, 0, D(m.ref[l]), span0);
    offer_affine(list, m);
}

static void offer_spatial_fit(const SpecDecoder *d, const Block *b, List *list)
{
    int w = b->at.w, h = b->at.h, step_x = max(w / 4, 8), step_y = max(h / 4, 8), count = 0;
    Motion result = NO_MOTION;
    Vector places[16];

    for (int x = w - step_x / 2; x > -step_x; x -= step_x)
        places[count++] = vec(x, -1);
    places[count++] = vec(w + step_x / 2, -1);
    for (int y = step_y / 2; y < h + step_y; y += step_y) {
        places[count++] = vec(-1, y);
        places[count++] = vec(w, y);
    }
    for (int l = 0; l < 2; l++) {
        Fit fit = { 0 };

        for (int i = 0; i < count; i++) {
            Motion m = spatial(d, b, places[i].x, places[i].y);

            if (m.ref[l] < 0)
                continue;
            if (result.ref[l] < 0)
                result.ref[l] = m.ref[l];
            add_point(&fit, &b->at, places[i].x, places[i].y, scale(m.mv[l], D(result.ref[l]), D(m.ref[l])));
        }
        if (fit.n)
            solve_fit(&fit, &result, l);
    }
    if (!is_none(&result))
        offer_affine(list, result);
}

/** The first 5 entries. */
static void affine_list(const SpecDecoder *d, const Block *b, const List *merge, List *list)
{
    list->count = 0;
    offer_inherited(d, b, list);
    offer_temporal_fit(d, b, list);
    offer_spatial_fit(d, b, list);
    for (int i = 0; list->count < 5; i++) {
        Motion m = merge->entries[i];

        for (int l = 0; l < 2; l++) {
            if (m.ref[l] >= 0 && d->row.latest_affine.affine) {
                Motion latest = stretch(d, &d->row.latest_affine, l, m.ref[l]);

                m.right[l] = latest.right[l];
                m.down[l] = latest.down[l];
            }
        }
        append_affine(list, m);
    }
}

static void add_offset(const SpecDecoder *d, const Block *b, Motion *m)
{
    int length = 4 << b->distance, far = 0;
    const Vector steps[4] = { { length, 0 }, { -length, 0 }, { 0, length }, { 0, -length } };

    for (int l = 0; l < 2; l++)
        if (m->ref[l] >= 0 && abs(D(m->ref[l])) > abs(far))
            far = D(m->ref[l]);
    for (int l = 0; l < 2; l++)
        if (m->ref[l] >= 0)
            m->mv[l] = sat16v(add(m->mv[l], scale(steps[b->direction], D(m->ref[l]), far)));
}

static Vector predictor(const SpecDecoder *d, const Block *b, const List *merge, int l)
{
    Vector found[5] = { 0 };
    int count = 0, ref = b->ref[l];

    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < 4; i++) {
            const Motion *m = &merge->entries[i];
            int k = m->ref[l] != ref && (m->ref[1 - l] == ref || m->ref[l] < 0) ? 1 - l : l;
            Vector v = scale(m->mv[k], D(ref), D(m->ref[k]));

            if ((m->ref[k] != ref) == pass && (count == 0 || dist(v, found[0]) > 2))
                found[count++] = v;
        }
    }
    return found[b->predictor[l]];
}

static void explicit_affine(const SpecDecoder *d, const Block *b, const List *list, int l, Motion *m)
{
    Motion P = stretch(d, &list->entries[b->predictor[l]], l, b->ref[l]);
    Vector across, downwards;

    if (b->affine == 2) {
        across = times(b->mvd[l][1], 1 << (10 - max(b->at.lw, b->at.lh)));
        downwards = vec(-across.y, across.x);
    } else {
        across = times(b->mvd[l][1], 1 << (10 - b->at.lw));
        downwards = times(b->mvd[l][2], 1 << (10 - b->at.lh));
    }
    m->mv[l] = apply(d->header.mv_precision, P.mv[l], b->mvd[l][0]);
    m->right[l] = limit(add(P.right[l], across));
    m->down[l] = limit(add(P.down[l], downwards));
}

static Motion explicit_motion(const SpecDecoder *d, const Block *b, const List *list)
{
    Motion m = { { b->ref[0], b->ref[1] }, .weight = b->weight, .illuminate = b->illuminate, .affine = b->affine > 0 };

    for (int l = 0; l < 2; l++) {
        if (b->ref[l] < 0)
            continue;
        if (b->affine)
            explicit_affine(d, b, list, l, &m);
        else if (l == 1 && b->mirror)
            m.mv[1] = sat16v(sub(add(predictor(d, b, list, 1), predictor(d, b, list, 0)), m.mv[0]));
        else
            m.mv[l] = apply(d->header.mv_precision, predictor(d, b, list, l), b->mvd[l][0]);
    }
    return m;
}

void derive_motion(const SpecDecoder *d, const Block *b, Hypothesis hypotheses[2])
{
    List merge, affine;
    const List *list = b->affine ? &affine : &merge;

    merge_list(d, b, &merge);
    if (b->affine)
        affine_list(d, b, &merge, &affine);
    hypotheses[0] = (Hypothesis){ b->mode == MODE_EXPLICIT ? explicit_motion(d, b, list) : list->entries[b->index] };
    hypotheses[1] = (Hypothesis){ b->multi ? merge.entries[b->second] : NO_MOTION };
    if (b->has_offset)
        add_offset(d, b, &hypotheses[0].motion);
}
