/*
 * Penta, second decoder: intra.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

const int tangent[17] = { 0, 1, 2, 3, 4, 6, 8, 10, 12, 14, 16, 18, 20, 23, 26, 29, 32 };

enum Side {
    TOP_LINE,
    LEFT_LINE,
    RIGHT_LINE
};

/* The text's lines have no end; none is read beyond these. */
#define BEFORE      65
#define LENGTH      256
#define AT(line, i) ((line)->entries[BEFORE + (i)])

typedef struct Line {
    int entries[BEFORE + LENGTH];
    int exists;
} Line;

/** What the formulas of one prediction share. Sizes are in the plane's samples. */
typedef struct Shape {
    const SpecDecoder *d;
    int w, h, lw, lh, may_smooth, scale, dc;
} Shape;

static int turn(int mode, int n)
{
    return 2 + ((mode - 2 + n) & 63);
}

int mirror_mode(int mode)
{
    return mode < 2 ? mode : turn(mode, 2 * (50 - mode));
}

static int usable(const SpecDecoder *d, const Place *at, int x, int y)
{
    const Block *b = block_at(d, at, x, y);

    return b && !(is_inter(b) && tool(d, CONSTRAINED_INTRA));
}

static int available(const SpecDecoder *d, const Place *at, int p, enum Side side, int i)
{
    int x = at->x0 + (4 * i << sub_x(d, p)), y = at->y0 + (4 * i << sub_y(d, p));

    if (side == TOP_LINE)
        return usable(d, at, x, at->y0 - 1) && x - (at->x0 & ~127) < 192;
    if (side == LEFT_LINE)
        return usable(d, at, at->x0 - 1, y) && at->left_side;
    return usable(d, at, at->x0 + at->w, y) && at->right_side;
}

Runs line_runs(const SpecDecoder *d, const Block *b, int p)
{
    Rect r = block_rect(d, b, p);
    int run[3] = { 0 };

    for (int side = 0; side < 3; side++)
        while (run[side] < r.w + r.h && available(d, &b->at, p, side, run[side] / 4))
            run[side] += 4;
    return (Runs){ run[TOP_LINE], run[LEFT_LINE], run[RIGHT_LINE], usable(d, &b->at, b->at.x0 - 1, b->at.y0 - 1) };
}

static void fill(const SpecDecoder *d, const Block *b, int p, enum Side side, int seed, Line *line)
{
    const SpecPlane *S = &d->picture->planes[p];
    Rect r = block_rect(d, b, p);

    line->exists = 0;
    AT(line, -1) = seed;
    for (int n = 0; n < LENGTH; n++) {
        AT(line, n) = AT(line, n - 1);
        if (n >= r.w + r.h || !available(d, &b->at, p, side, n / 4))
            continue;
        line->exists = 1;
        if (side == TOP_LINE)
            AT(line, n) = sample(S, r.x + n, r.y - 1);
        else
            AT(line, n) = sample(S, side == LEFT_LINE ? r.x - 1 : r.x + r.w, r.y + n);
    }
}

static int share(int n, int s)
{
    return 32 >> min((2 * n) >> s, 6);
}

static Line smoothed(const Line *line)
{
    Line out = *line;

    for (int i = 0; i < LENGTH - 1; i++)
        AT(&out, i) = rshift(AT(line, i - 1) + 2 * AT(line, i) + AT(line, i + 1), 2);
    return out;
}

static void planar_or_dc(const Shape *s, const Line *above, const Line *beside, int mode, Samples *view)
{
    int smooth = mode == 0 && s->may_smooth && s->lw + s->lh > 5;
    Line T = smooth ? smoothed(above) : *above, D = smooth ? smoothed(beside) : *beside;

    for (int y = 0; y < s->h; y++) {
        for (int x = 0; x < s->w; x++) {
            int across = (s->w - 1 - x) * AT(&D, y) + (x + 1) * AT(&T, s->w);
            int down = (s->h - 1 - y) * AT(&T, x) + (y + 1) * AT(&D, s->h);
            int v = mode == 0 ? rshift((across << s->lh) + (down << s->lw), s->lw + s->lh + 1) : s->dc;

            view->at[y][x] = v + rshift(share(x, s->scale) * (AT(&D, y) - v) + share(y, s->scale) * (AT(&T, x) - v), 6);
        }
    }
}

static int tap4(const SpecDecoder *d, const Line *line, int i, int position, int smooth)
{
    static const int cubic[17][4] = {
        { 0, 64, 0, 0 },    { -1, 64, 1, 0 },   { -2, 63, 3, 0 },   { -3, 63, 4, 0 },   { -4, 62, 6, 0 },
        { -4, 61, 8, -1 },  { -5, 59, 11, -1 }, { -5, 58, 13, -2 }, { -5, 56, 15, -2 }, { -6, 54, 18, -2 },
        { -6, 52, 21, -3 }, { -6, 50, 23, -3 }, { -6, 47, 26, -3 }, { -6, 45, 29, -4 }, { -5, 42, 31, -4 },
        { -5, 39, 34, -4 }, { -5, 37, 37, -5 },
    };
    int f = position & 31, sum = 0;
    int soft[4] = { 16 - f / 2, 32 - f / 2, 16 + f / 2, f / 2 };

    for (int k = 0; k < 4; k++)
        sum += (smooth ? soft[k] : f > 16 ? cubic[32 - f][3 - k] : cubic[f][k]) * AT(line, i + (position >> 5) - 1 + k);
    return clip1(d, rshift(sum, 6));
}

static void continue_past_corner(const SpecDecoder *d, Line *main_line, const Line *side, int rows, int t)
{
    int reach = (rows * t + 31) >> 5;
    int inverse = (16384 + t / 2) / t;

    for (int n = 1; n < reach; n++)
        AT(main_line, -1 - n) = tap4(d, side, 0, rshift(n * inverse, 4) - 32, 0);
    AT(main_line, -1 - reach) = reach > 1 ? AT(side, rows - 1) : AT(side, 0);
}

static int towards_side(const Shape *shape, const Line *side, int rows, int step, int i, int j, int v)
{
    if (step == 0)
        return clip1(shape->d, v + rshift(share(i, shape->scale) * (AT(side, j) - AT(side, -1)), 6));
    if (step > 0) {
        int inverse = (16384 + step / 2) / step;
        int s = min(log2i(rows) + 8 - log2i(3 * inverse - 2), 2);

        if (s >= 0 && i < 3 << s)
            return clip1(shape->d, v + rshift(share(i, s) * (AT(side, j + rshift((i + 1) * inverse, 9)) - v), 6));
    }
    return v;
}

static void orientation(const Shape *s, const Line *T, const Line *D, int mode, Samples *view)
{
    static const int thresholds[] = { 24, 14, 2, 0, 0 };
    int from_top = mode >= 34;
    int steps = from_top ? mode - 50 : 18 - mode;
    int t = tangent[abs(steps)];
    int wide = steps > 0 && (from_top ? t * s->h > 32 * s->w : t * s->w > 32 * s->h - (s->w == s->h));
    int upright = from_top != wide;
    int rows = upright ? s->h : s->w, columns = upright ? s->w : s->h;
    int step = wide ? (1024 + t / 2) / t : steps < 0 ? -t : t;
    int smooth = s->may_smooth && (wide ? 32 - steps : abs(steps)) > thresholds[((s->lw + s->lh) >> 1) - 2];
    Line main_line = upright ? *T : *D;
    const Line *side = upright ? D : T;

    if (steps < 0)
        continue_past_corner(s->d, &main_line, side, rows, t);
    for (int j = 0; j < rows; j++) {
        for (int i = 0; i < columns; i++) {
            int v = tap4(s->d, &main_line, i, (j + 1) * step, smooth);

            view->at[upright ? j : i][upright ? i : j] = towards_side(s, side, rows, step, i, j, v);
        }
    }
}

static int dc_value(const Line *top, const Line *left, const Line *right, int w, int h)
{
    int total = 0, n = w + h * (left->exists + right->exists);

    for (int x = 0; x < w; x++)
        total += AT(top, x);
    for (int y = 0; y < h; y++)
        total += left->exists * AT(left, y) + right->exists * AT(right, y);
    return (total + n / 2) / n;
}

void predict_in_mode(const SpecDecoder *d, const Block *b, int p, int mode, Samples *P)
{
    Rect r = block_rect(d, b, p);
    Shape s = { d, r.w, r.h, log2i(r.w), log2i(r.h), sub_x(d, p) == 0 && !d->seq.lossless };
    int corner = line_runs(d, b, p).corner ? sample(&d->picture->planes[p], r.x - 1, r.y - 1) : 1 << (d->seq.depth - 1);
    Line top, left, right, backwards;
    Samples B;

    fill(d, b, p, TOP_LINE, corner, &top);
    fill(d, b, p, LEFT_LINE, corner, &left);
    fill(d, b, p, RIGHT_LINE, AT(&top, r.w), &right);
    s.scale = (s.lw + s.lh - 2) >> 2;
    s.dc = dc_value(&top, &left, &right, r.w, r.h);

    (mode < 2 ? planar_or_dc : orientation)(&s, &top, &left, mode, P);
    if (!right.exists)
        return;
    for (int i = -1; i < LENGTH; i++)
        AT(&backwards, i) = i <= r.w ? AT(&top, r.w - 1 - i) : AT(&left, i - r.w - 1);
    (mode < 2 ? planar_or_dc : orientation)(&s, &backwards, &right, mirror_mode(mode), &B);
    for (int y = 0; y < r.h; y++) {
        for (int x = 0; x < r.w; x++) {
            int a = P->at[y][x], from_right = B.at[y][r.w - 1 - x];

            P->at[y][x] = left.exists ? a + rshift((from_right - a) * (2 * x + 1), s.lw + 1) : from_right;
        }
    }
}

static void vote(const SpecPlane *luma, int x, int y, int votes[64])
{
    static const int nearest[33] = { 0,  1,  2,  3,  4,  4,  5,  5,  6,  6,  7,  7,  8,  8,  9,  9, 10,
                                     10, 11, 11, 12, 12, 13, 13, 13, 14, 14, 14, 15, 15, 15, 16, 16 };
#define S(dx, dy) sample(luma, x + (dx), y + (dy))
    int gx = S(1, -1) + 2 * S(1, 0) + S(1, 1) - S(-1, -1) - 2 * S(-1, 0) - S(-1, 1);
    int gy = S(-1, 1) + 2 * S(0, 1) + S(1, 1) - S(-1, -1) - 2 * S(0, -1) - S(1, -1);
#undef S
    int larger = max(max(abs(gx), abs(gy)), 1);
    int n = nearest[(32 * min(abs(gx), abs(gy)) + larger / 2) / larger];
    int flat = abs(gy) > abs(gx);

    if (((gx < 0) != (gy < 0)) != flat)
        n = -n;
    votes[(48 - 32 * flat + n) & 63] += abs(gx) + abs(gy);
}

static void derive_directions(const SpecDecoder *d, const Block *b, int direction[3], int strength[3])
{
    const SpecPlane *luma = &d->picture->planes[0];
    const Place *at = &b->at;
    Runs runs = line_runs(d, b, 0);
    int nt = min(runs.top, at->w + 4), nl = min(runs.left, at->h + 4), nr = min(runs.right, at->h + 4);
    int first = runs.corner ? -1 : 1;
    int votes[64] = { 0 };

    for (int x = first; x <= nt - 2 && nt > 0; x++)
        vote(luma, at->x0 + x, at->y0 - 2, votes);
    for (int y = first; y <= nl - 2 && nl > 0; y++)
        vote(luma, at->x0 - 2, at->y0 + y, votes);
    for (int y = 1; y <= nr - 2; y++)
        vote(luma, at->x0 + at->w + 1, at->y0 + y, votes);
    for (int k = 0; k < 3; k++) {
        int best = 0;

        for (int i = 1; i < 64; i++)
            if (votes[i] >= votes[best])
                best = i;
        strength[k] = votes[best];
        direction[k] = strength[k] ? 2 + best : 0;
        votes[best] = 0;
    }
}

typedef struct ModeList {
    int modes[66], count;
} ModeList;

static void add_mode(ModeList *list, int mode)
{
    for (int i = 0; i < list->count; i++)
        if (list->modes[i] == mode)
            return;
    list->modes[list->count++] = mode;
}

static int ranked_mode(const SpecDecoder *d, const Block *b, const int direction[3])
{
    static const int defaults[] = { 1, 50, 18, 46, 54, 14, 22, 42, 58, 10, 26, 38, 62, 6, 30, 34, 2, 48, 52, 16, 20 };
    const Place *at = &b->at;
    int w = at->w, h = at->h, seeds[2], nb_seeds = 0;
    Vector around[6] = { { -1, h - 1 }, { w - 1, -1 }, { w, h - 1 }, { -1, h }, { w, -1 }, { -1, -1 } };
    ModeList list = { { 0 }, 1 };

    if (w > h)
        FFSWAP(Vector, around[0], around[1]);
    for (int i = 0; i < 6; i++) {
        int x = at->mirrored ? w - 1 - around[i].x : around[i].x;
        const Block *other = block_at(d, at, at->x0 + x, at->y0 + around[i].y);

        if (other && !is_inter(other))
            add_mode(&list, other->luma_mode);
    }
    add_mode(&list, direction[0]);
    add_mode(&list, direction[1]);
    for (int i = 0; i < list.count && nb_seeds < 2; i++)
        if (list.modes[i] >= 2)
            seeds[nb_seeds++] = list.modes[i];
    for (int n = 1; n <= 3; n++) {
        for (int i = 0; i < nb_seeds; i++) {
            add_mode(&list, turn(seeds[i], -n));
            add_mode(&list, turn(seeds[i], n));
        }
        add_mode(&list, 1);
    }
    for (int i = 0; i < FF_ARRAY_ELEMS(defaults) && list.count < 22; i++)
        add_mode(&list, defaults[i]);
    for (int mode = 0; mode < 66; mode++)
        add_mode(&list, mode);
    return list.modes[b->rank];
}

static void predict_luma(const SpecDecoder *d, Block *b, Samples *P)
{
    int direction[3] = { 0 }, strength[3] = { 0 }, total;
    Samples other;

    if (tool(d, DERIVED_INTRA))
        derive_directions(d, b, direction, strength);
    b->luma_mode = b->derived ? direction[0] : ranked_mode(d, b, direction);
    predict_in_mode(d, b, 0, b->derived ? 0 : b->luma_mode, P);
    total = (strength[0] + strength[1] + strength[2]) / 3 + 1;
    for (int k = 0; k < 3 && b->derived; k++) {
        if (4 * strength[k] <= strength[0])
            continue;
        total += strength[k];
        predict_in_mode(d, b, 0, direction[k], &other);
        for (int y = 0; y < b->at.h; y++)
            for (int x = 0; x < b->at.w; x++)
                P->at[y][x] += rshift((other.at[y][x] - P->at[y][x]) * (64 * strength[k] / total), 6);
    }
}

int central(const SpecDecoder *d, const Block *b)
{
    int x = min(b->at.x0 + b->at.w / 2, d->seq.coded_width - 1);
    int y = min(b->at.y0 + b->at.h / 2, d->seq.coded_height - 1);

    return (has_plane(b, 0) ? b : block_covering(d, 0, x, y))->luma_mode;
}

void predict_intra(const SpecDecoder *d, Block *b, int p, Samples *P)
{
    static const int fixed[] = { [PLANAR] = 0, [VERTICAL] = 50, [HORIZONTAL] = 18, [DC] = 1 };

    if (p == 0)
        predict_luma(d, b, P);
    else if (b->chroma == AS_LUMA)
        predict_in_mode(d, b, p, central(d, b), P);
    else if (b->chroma <= DC)
        predict_in_mode(d, b, p, fixed[b->chroma] == central(d, b) ? 2 : fixed[b->chroma], P);
    else
        predict_cross(d, b, p, P);
}
