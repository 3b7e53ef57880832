/*
 * Penta, second decoder: lossless.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

typedef struct PlaneState {
    Rect extent;
    int context, limit, mean, outside;
    Samples E;
} PlaneState;

void reset_lossless(SpecDecoder *d)
{
    LosslessFilter start = { 2 << d->seq.depth, { { 104000, 26000, 0 }, { 104000, -26000, 0 }, { 56000, 0, -30000 } } };

    for (int row = 0; row < 3; row++)
        start.weights[row][8] = d->seq.layout == 4 ? 56000 : 0;
    for (int i = 0; i < 6; i++)
        d->row.filters[i / 3][i % 3] = start;
}

static int within(const Samples *values, Rect extent, int x, int y, int outside)
{
    return x >= 0 && y >= 0 && x < extent.w && y < extent.h ? values->at[y][x] : outside;
}

static int read_error(SpecDecoder *d, PlaneState *s, int x, int y)
{
#define E(x, y) within(&s->E, s->extent, x, y, s->outside)
    int activity = 2 * (E(x - 1, y) + E(x, y - 1)) + E(x - 1, y - 1) + E(x + 1, y - 1) + E(x - 2, y) + E(x, y - 2) +
                   (s->mean >> 6) + 2;
#undef E
    int octave = log2i(activity);
    int half = (activity >> (octave - 1)) & 1;
    int kind = min(2 * (octave - 1), 10) + half;
    int k = max(octave - 3, 0);
    int prefix = unary(d, s->context + 5 * kind, 5, 12);
    int folded = (prefix << k) + (prefix < 12 ? bits(d, k) : golomb(d, k + 3));

    s->E.at[y][x] = min((folded + 1) >> 1, 2 * s->limit);
    s->mean += (256 * s->E.at[y][x] - s->mean) >> 4;
    return folded & 1 ? (folded + 1) >> 1 : -(folded >> 1);
}

static void inputs(const SpecDecoder *d, const Block *b, int p, Rect extent, int x, int y, int in[16])
{
#define L(x, y) within(&d->levels[p], extent, x, y, 0)
#define K(x, y) within(&d->levels[other], extent, x, y, 0)
    int m = (L(x - 1, y) + L(x, y - 1)) / 2;

    in[0] = m;
    in[1] = L(x - 1, y) - L(x, y - 1);
    in[2] = L(x - 1, y - 1) - m;
    in[3] = L(x + 1, y - 1) - L(x, y - 1);
    in[4] = L(x - 2, y) - L(x - 1, y);
    in[5] = L(x, y - 2) - L(x, y - 1);
    in[6] = L(x - 2, y - 1) - L(x - 1, y - 1);
    in[7] = L(x - 1, y - 2) - L(x - 1, y - 1);
    for (int other = p - 1; other >= 0; other--) {
        int *four = in + 4 + 4 * (p - other);

        if (!b->coded[other] || sub_x(d, other) != sub_x(d, p) || sub_y(d, other) != sub_y(d, p))
            continue;
        m = (K(x - 1, y) + K(x, y - 1)) / 2;
        four[0] = K(x, y) - m;
        four[1] = K(x - 1, y) - K(x, y - 1);
        four[2] = K(x - 1, y - 1) - m;
        four[3] = K(x + 1, y - 1) - K(x, y - 1);
    }
#undef L
#undef K
}

static int predicted_level(int W[16], const int in[16], int error, int limit)
{
    int sum = 0, energy = 32, fine, whole, level, gain;

    for (int i = 0; i < 16; i++) {
        sum += (W[i] >> 4) * in[i];
        energy += in[i] * in[i];
    }
    fine = clip(sum >> 8, -16 * limit, 16 * limit);
    whole = rshift(fine, 4);
    level = fine < 16 * whole ? whole - error : whole + error;
    gain = clip(shl(16 * level - fine, 18) / energy, -131072, 131072);
    for (int i = 0; i < 16; i++)
        W[i] = clip(W[i] + rshift(gain * in[i], 12), -131072, 131071);
    return level;
}

void lossless_plane(SpecDecoder *d, const Block *b, int p)
{
    LosslessFilter *filter = &d->row.filters[b->mode == MODE_INTRA][p];
    int sparse = bin(d, CTX_SPARSE + (p > 0));
    PlaneState s;

    s.extent = block_extent(d, b, p);
    s.context = CTX_ERROR + 60 * (sparse ? 2 : p > 0);
    s.limit = (1 << d->seq.depth) - 1;
    s.mean = sparse ? 0 : filter->mean_error;
    s.outside = rshift(s.mean, 8);
    for (int y = 0; y < s.extent.h; y++) {
        for (int x = 0; x < s.extent.w; x++) {
            int level = read_error(d, &s, x, y), in[16] = { 0 };

            if (!sparse) {
                inputs(d, b, p, s.extent, x, y, in);
                level = predicted_level(filter->weights[y == 0 ? 0 : x == 0 ? 1 : 2], in, level, s.limit);
            }
            d->levels[p].at[y][x] = valid_within(d, level, -s.limit, s.limit);
        }
    }
    if (!sparse)
        filter->mean_error = s.mean;
}
