/*
 * Penta, second decoder: interpolation.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static int across(const SpecPlane *R, const int *taps, int N, int X, int y)
{
    int sum = 0;

    for (int i = 0; i < N; i++)
        sum += taps[i] * extended_sample(R, X + i - (N / 2 - 1), y);
    return sum;
}

int interpolate(const SpecDecoder *d, int p, int r, Vector mv, int X, int Y)
{
    const SpecPlane *R = &d->refs[r]->planes[p];
    int sx = sub_x(d, p), sy = sub_y(d, p), depth = d->seq.depth;
    const Bank *bank = &d->tables->banks[d->header.interp_set][sx];
    int fx = mv.x & ((16 << sx) - 1);
    int fy = (mv.y & ((16 << sy) - 1)) << (sx - sy);
    int N = bank->N, o = N / 2 - 1, total = 0;

    X += mv.x >> (4 + sx);
    Y += mv.y >> (4 + sy);
    if (fx == 0 && fy == 0)
        return extended_sample(R, X, Y) << (14 - depth);
    if (fy == 0)
        return sat16(rshift(across(R, bank->rows[fx], N, X, Y), depth - 8));
    if (fx == 0) {
        for (int i = 0; i < N; i++)
            total += bank->rows[fy][i] * extended_sample(R, X, Y + i - o);
        return sat16(rshift(total, depth - 8));
    }
    for (int i = 0; i < N; i++)
        total += bank->rows[fy][i] * sat16(across(R, bank->rows[fx], N, X, Y + i - o) >> (depth - 8));
    return sat16((total + 64 - (32 >> (depth - 8))) >> 6);
}
