/*
 * Penta, second decoder: vector-precision.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static Vector expand(Vector d, int from, int to, int factor)
{
    Vector s = abs(d.x) > from ? vec(sign(d.x), 0) : vec(0, sign(d.y));

    return add(times(s, to), times(sub(d, times(s, from)), factor));
}

Vector apply(int mv_precision, Vector predictor, Vector mvd)
{
    static const struct {
        int step, m1, m2;
    } modes[8] = { { 4 }, { 0, 0, 4 }, { 0, 0, 8 }, { 2 }, { 0, 2, 4 }, { 0, 2, 8 }, { 0, 4, 8 }, { 1 } };
    int step = modes[mv_precision].step, m1 = modes[mv_precision].m1, m2 = modes[mv_precision].m2;
    Vector P = roundv(predictor, 1);
    Vector fine = vec(P.x & ~1, P.y & ~1);
    Vector middle = vec((P.x + 1) & ~3, (P.y + 1) & ~3);
    Vector T = add(P, mvd);
    Vector centre = vec((fine.x + middle.x) / 2, (fine.y + middle.y) / 2);
    int radius = (m1 + m2) / 2;
    Vector V;

    if (step)
        V = add(step == 1 ? P : step == 2 ? fine : middle, times(mvd, step));
    else if (dist(T, centre) > radius)
        V = add(middle, expand(sub(T, centre), radius, m2, 4));
    else if (dist(T, fine) > m1)
        V = add(fine, expand(sub(T, fine), m1, m1, 2));
    else
        V = T;
    return sat16v(times(V, 2));
}
