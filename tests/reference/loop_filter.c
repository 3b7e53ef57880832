/*
 * Penta, second decoder: loop-filter.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static void add_set(SetList *list, const FilterSet *set)
{
    for (int i = 0; i < list->count; i++)
        if (!memcmp(&list->sets[i], set, sizeof(*set)))
            return;
    if (list->count < 8)
        list->sets[list->count++] = *set;
}

static void inherit(const SpecDecoder *d, int p, SetList *list)
{
    int nb_parents = d->header.keyframe ? 0 : d->header.nb_later > 0 ? 2 : 1;

    list->count = 0;
    for (int i = 0; i < 8; i++) {
        for (int parent = 0; parent < nb_parents; parent++) {
            const SetList *from = &d->refs[parent ? d->header.nb_past : 0]->handed_on[p];

            if (i < from->count)
                add_set(list, &from->sets[i]);
        }
    }
}

static int filter_index(SpecDecoder *d, const int *filter_of, int kind, int nb_filters)
{
    int calmer = kind % 4 > 0 ? filter_of[kind - 1] : -1;
    int weaker = kind >= 4 ? filter_of[kind - 4] : -1;

    if (calmer >= 0 && bin(d, CTX_ALF + 147 + (calmer == weaker)))
        return calmer;
    if (weaker >= 0 && weaker != calmer && bin(d, CTX_ALF + 149))
        return weaker;
    return bin(d, CTX_ALF + 150) ? nb_filters : uniform(d, nb_filters);
}

/** Returns the step. */
static int filter_levels(SpecDecoder *d, int p, int C, int filter_of[20], int levels[20][16])
{
    int nb_filters = 1, step;

    if (p == 0 && bin(d, CTX_ALF + 146)) {
        for (int kind = 1; kind < 20; kind++) {
            filter_of[kind] = filter_index(d, filter_of, kind, nb_filters);
            nb_filters += filter_of[kind] == nb_filters;
        }
    }
    step = unary(d, C + 9, 3, 3);
    for (int f = 0; f < nb_filters; f++) {
        for (int t = 0; t < 16; t++) {
            int n = unary(d, C + 25 + 6 * (t / 2) + step, 6 - step, 8);

            if (n > 0) {
                int m = (1 << (n - 1)) + bits(d, n - 1);

                levels[f][t] = bits(d, 1) ? -m : m;
            }
        }
    }
    return step;
}

static FilterSet recipe(SpecDecoder *d, int p, int C, const SetList *inherited)
{
    int filter_of[20] = { 0 }, levels[20][16] = { 0 };
    int base = unary(d, C + 2, 3, 8);
    int fade = base > 0 ? unary(d, C + 5, 3, 3) : 0;
    int step = base == 0 || bin(d, C + 8) ? filter_levels(d, p, C, filter_of, levels) : 0;
    FilterSet old = base > 0 && base <= inherited->count ? inherited->sets[base - 1] : (FilterSet){ 0 }, set = { 0 };

    for (int kind = 0; kind < (p ? 1 : 20); kind++)
        for (int t = 0; t < 16; t++)
            set.coefs[kind][t] = sat16(old.coefs[kind][t] * (4 - fade) / 4 + shl(levels[filter_of[kind]][t], 7 + step));
    return set;
}

static int choice(SpecDecoder *d, int C, int nb_sets, int left, int above)
{
    if (!bin(d, C + 13 + (left > 0) + (above > 0)))
        return 0;
    for (int s = 1; s < nb_sets; s++) {
        int lean = sign((left == s) + (above == s) - (left > s) - (above > s));

        if (bin(d, C + 16 + 3 * (s - 1) + 1 + lean))
            return s;
    }
    return nb_sets;
}

static int units(int samples)
{
    return (samples + 63) / 64;
}

static void plane_syntax(SpecDecoder *d, int p, const SetList *inherited)
{
    int C = p ? CTX_ALF + 73 : CTX_ALF, columns = units(d->seq.coded_width), rows = units(d->seq.coded_height);
    int nb_sets = d->sets[p].count = unary(d, C, 2, 4), everywhere;
    uint8_t *choices = d->choices[p];

    for (int i = 0; i < nb_sets; i++)
        d->sets[p].sets[i] = recipe(d, p, C, inherited);
    everywhere = nb_sets == 1 && bin(d, C + 12);
    for (int i = 0; i < rows * columns && nb_sets > 0; i++) {
        int left = i % columns ? choices[i - 1] : i ? choices[i - columns] : 1;
        int above = i >= columns ? choices[i - columns] : left;

        choices[i] = everywhere ? 1 : choice(d, C, nb_sets, left, above);
    }
}

void loop_filter_syntax(SpecDecoder *d)
{
    for (int p = 0; p < d->seq.nb_planes; p++) {
        SetList inherited;

        inherit(d, p, &inherited);
        d->sets[p].count = 0;
        if (d->header.alf)
            plane_syntax(d, p, &inherited);
        for (int i = 0; i < d->sets[p].count; i++)
            add_set(&d->picture->handed_on[p], &d->sets[p].sets[i]);
        for (int i = 0; i < inherited.count; i++)
            add_set(&d->picture->handed_on[p], &inherited.sets[i]);
    }
}

static int S(const SpecDecoder *d, int p, int x, int y)
{
    return extended_sample(&d->picture->planes[p], x, y) << (14 - d->seq.depth);
}

static int curve(const SpecDecoder *d, int x, int y, int dx, int dy)
{
    return abs(2 * S(d, 0, x, y) - S(d, 0, x + dx, y + dy) - S(d, 0, x - dx, y - dy));
}

static int curvature(const SpecDecoder *d, int X, int Y, int dx, int dy)
{
    int total = 0;

    for (int i = -2; i <= 5; i++) {
        for (int j = -2; j <= 2; j += 4) {
            int x = X + i, y = Y + j + (i & 1);

            total += (curve(d, x, y, dx, dy) + curve(d, x, y + 2, dx, dy)) >> 5;
        }
    }
    return total;
}

static void luma_coefficients(const SpecDecoder *d, const FilterSet *set, int X, int Y, int coefficient[16])
{
    static const int turns[4][16] = {
        { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 },
        { 1, 0, 3, 2, 4, 5, 7, 6, 8, 9, 12, 13, 10, 11, 15, 14 },
        { 0, 1, 2, 3, 5, 4, 6, 7, 9, 8, 11, 10, 13, 12, 14, 15 },
        { 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 13, 12, 11, 10, 15, 14 },
    };
    int H = curvature(d, X, Y, 1, 0), V = curvature(d, X, Y, 0, 1);
    int F = curvature(d, X, Y, 1, 1), R = curvature(d, X, Y, -1, 1);
    int diagonal = max(F, R) * min(H, V) > max(H, V) * min(F, R);
    int high = diagonal ? max(F, R) : max(H, V);
    int low = diagonal ? min(F, R) : min(H, V);
    int strength = (high > 2 * low) + (high > 4 * low);
    int direction = strength > 0 ? strength + 2 * diagonal : 0;
    int kind = 4 * direction + (H + V > 300) + (H + V > 900) + (H + V > 2700);
    int turn = (V > H) + 2 * (F > R);

    for (int t = 0; t < 16; t++)
        coefficient[t] = set->coefs[kind][turns[turn][t]];
}

static int term(const SpecDecoder *d, int p, int t, int x, int y)
{
    static const int dx[16] = { 1, 0, 1, 0, 1, -1, 2, 0, 1, -1, 2, -2, 1, -1, 3, 0 };
    static const int dy[16] = { 0, 1, 0, 1, 1, 1, 0, 2, 1, 1, 1, 1, 2, 2, 0, 3 };
    static const int luma_dx[8] = { 0, 0, -1, 1, -3, 3, -3, 3 };
    static const int luma_dy[8] = { 1, -1, 1, 0, 3, 3, -2, -2 };
    int c = t == 2 || t == 3 || t == 8 || t == 9 ? 48 + 6 * max(d->header.qp, 0) : INT32_MAX;

    if (p > 0 && t >= 8) {
        x <<= sub_x(d, p);
        y <<= sub_y(d, p);
        return S(d, 0, x + luma_dx[t - 8], y + luma_dy[t - 8]) - S(d, 0, x, y);
    }
    return clip(S(d, p, x + dx[t], y + dy[t]) - S(d, p, x, y), -c, c) +
           clip(S(d, p, x - dx[t], y - dy[t]) - S(d, p, x, y), -c, c);
}

static void filter_square(const SpecDecoder *d, int p, int X, int Y, uint16_t *out)
{
    int chosen = d->choices[p][(Y << sub_y(d, p)) / 64 * units(d->seq.coded_width) + (X << sub_x(d, p)) / 64];
    int coefficient[16];

    if (!chosen)
        return;
    if (p == 0)
        luma_coefficients(d, &d->sets[0].sets[chosen - 1], X, Y, coefficient);
    else
        memcpy(coefficient, d->sets[p].sets[chosen - 1].coefs[0], sizeof(coefficient));
    for (int y = Y; y < Y + 4; y++) {
        for (int x = X; x < X + 4; x++) {
            int total = 0;

            for (int t = 0; t < 16; t++)
                total += rshift(term(d, p, t, x, y) * coefficient[t], 15);
            total = ((total + 32768) & 65535) - 32768;
            out[y * d->picture->planes[p].width + x] = clip1(d, rshift(S(d, p, x, y) + total, 14 - d->seq.depth));
        }
    }
}

int loop_filter(SpecDecoder *d)
{
    /* Luma goes last, since chroma reads it unfiltered. */
    for (int p = d->seq.nb_planes - 1; p >= 0; p--) {
        SpecPlane *plane = &d->picture->planes[p];
        uint16_t *out = av_memdup(plane->samples, sizeof(*out) * plane->width * plane->height);

        if (!out)
            return AVERROR(ENOMEM);
        for (int Y = 0; Y < plane->height; Y += 4)
            for (int X = 0; X < plane->width; X += 4)
                filter_square(d, p, X, Y, out);
        av_free(plane->samples);
        plane->samples = out;
    }
    return 0;
}
