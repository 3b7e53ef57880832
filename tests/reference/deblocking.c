/*
 * Penta, second decoder: deblocking.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

typedef struct Area {
    const Block *block;
    int with_residual; ///< tells the halves of a block apart
    int sharp, intra, coded, reach;
} Area;

/** One side of a segment: sample i of a line is at first[line * along + i * away]. */
typedef struct Side {
    uint16_t *first;
    int along, away;
} Side;

static Area area_at(const SpecDecoder *d, int p, int x, int y, int vertical)
{
    const Block *b = block_covering(d, p, x << sub_x(d, p), y << sub_y(d, p));
    const SpecPlane *plane = &d->picture->planes[p];
    Rect t = transform_block(d, b, p), whole = block_rect(d, b, p);
    int size = vertical ? t.w : t.h;
    int start = vertical ? whole.x + (x - whole.x) / size * size : whole.y + (y - whole.y) / size * size;
    int room = (vertical ? plane->width : plane->height) - start;
    Area a = { b, x >= t.x && x < t.x + t.w && y >= t.y && y < t.y + t.h };

    a.sharp = b->mode == MODE_COPY || b->mode == MODE_PALETTE || b->transform_skip;
    a.intra = b->mode == MODE_INTRA;
    a.coded = b->coded[p] && a.with_residual;
    a.reach = size == 4 ? 1 : size == 8 || room == 4 ? 3 : 7;
    return a;
}

static int lists_match(const Motion *a, int l, const Motion *b, int k)
{
    return a->ref[l] == b->ref[k] && dist(a->mv[l], b->mv[k]) < 8;
}

static int motion_differs(const Motion *a, const Motion *b)
{
    return !(lists_match(a, 0, b, 0) && lists_match(a, 1, b, 1)) &&
           !(lists_match(a, 0, b, 1) && lists_match(a, 1, b, 0));
}

static int bend(const Side *s, int a, int b, int c, int d)
{
    int total = 0;

    for (int line = 0; line < 4; line += 3) {
        const uint16_t *v = s->first + line * s->along;

        total += abs(v[a * s->away] - v[b * s->away] - v[c * s->away] + v[d * s->away]);
    }
    return total;
}

static int choose_ramp(const Side *s, int reach, int roughness)
{
    int near = bend(s, 0, 1, 1, 2);

    if (reach < 3 || near >= roughness >> 2)
        return 0;
    if (near + bend(s, 0, 1, 2, 3) >= roughness >> 3)
        return 1;
    if (reach < 7 || bend(s, 0, 3, 4, 7) + bend(s, 0, 1, 5, 6) >= roughness >> 3)
        return 2;
    return 3;
}

static void filter_segment(const SpecDecoder *d, int chroma, const Area *P, const Area *Q, Side p_side, Side q_side)
{
    static const int steps[6] = { 64, 72, 81, 91, 102, 114 };
    static const int shares[4][8] = {
        { 7000 }, { 8000, 2000 }, { 8500, 3400, 900 }, { 11000, 7300, 4600, 2900, 1700, 900, 300 }
    };
    int mean = ((P->block->qp + Q->block->qp + 1) >> 1) + (chroma ? d->seq.chroma_qp_offset : 0);
    int s = max(mean + 2 * (P->intra || Q->intra), 0);
    int max_step = min((7 * steps[s % 6] << (s / 6 + d->seq.depth - 8)) >> 12, 1023);
    int roughness = shl(max(mean - 10, 2 * mean - 38), d->seq.depth - 8);
    int p_ramp, q_ramp, limit;

    if (max_step == 0 || bend(&p_side, 0, 1, 1, 2) + bend(&q_side, 0, 1, 1, 2) >= roughness)
        return;
    p_ramp = choose_ramp(&p_side, P->reach, roughness);
    q_ramp = choose_ramp(&q_side, Q->reach, roughness);
    limit = max_step * (1 + min(p_ramp, q_ramp));
    for (int line = 0; line < 4; line++) {
        uint16_t *p = p_side.first + line * p_side.along, *q = q_side.first + line * q_side.along;
        int step = clip(rshift(3 * (q[0] - p[0]) - (q[q_side.away] - p[p_side.away]), 1), -limit, limit);

        for (int i = 0; shares[p_ramp][i]; i++)
            p[i * p_side.away] = clip1(d, p[i * p_side.away] + rshift(step * shares[p_ramp][i], 15));
        for (int i = 0; shares[q_ramp][i]; i++)
            q[i * q_side.away] = clip1(d, q[i * q_side.away] - rshift(step * shares[q_ramp][i], 15));
    }
}

/** (x, y) is the first sample on the side of Q. */
static void segment(const SpecDecoder *d, int p, int x, int y, int vertical)
{
    const SpecPlane *plane = &d->picture->planes[p];
    int px = x - vertical, py = y - !vertical;
    int along = vertical ? plane->width : 1, away = vertical ? 1 : plane->width;
    uint16_t *first = &plane->samples[y * plane->width + x];
    Area P = area_at(d, p, px, py, vertical), Q = area_at(d, p, x, y, vertical);

    if ((P.block == Q.block && P.with_residual == Q.with_residual) || P.sharp || Q.sharp)
        return;
    if (P.intra || Q.intra || P.coded || Q.coded ||
        (p == 0 && motion_differs(field_at(d, d->picture, px, py), field_at(d, d->picture, x, y))))
        filter_segment(d, p > 0, &P, &Q, (Side){ first - away, along, -away }, (Side){ first, along, away });
}

void deblock(SpecDecoder *d)
{
    for (int p = 0; p < d->seq.nb_planes; p++)
        for (int vertical = 1; vertical >= 0; vertical--)
            for (int y = vertical ? 0 : 4; y < d->picture->planes[p].height; y += 4)
                for (int x = vertical ? 4 : 0; x < d->picture->planes[p].width; x += 4)
                    segment(d, p, x, y, vertical);
}
