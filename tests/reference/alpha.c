/*
 * Penta, second decoder: alpha.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

SpecSequence alpha_sequence(SpecSequence seq)
{
    seq.layout = 3;
    seq.nb_planes = 1;
    seq.shift_x = seq.shift_y = seq.alpha = 0;
    return seq;
}

int read_alpha_parts(SpecDecoder *d, AlphaParts *parts, SpecBytes extension)
{
    BitReader r = { .data = extension.data, .size = 8 * (int64_t)extension.size };
    int64_t snap_bytes;

    alpha_header(&r, &d->seq, &d->header);
    parts->has_checksum = read_u(&r, 1);
    if (parts->has_checksum)
        parts->checksum = read_u(&r, 32);
    snap_bytes = read_ue(&r);
    require(&r, read_u(&r, -r.count & 7) == 0);
    require(&r, r.count / 8 + snap_bytes < extension.size);
    if (r.error)
        return r.error;
    parts->snaps = (SpecBytes){ extension.data + r.count / 8, snap_bytes };
    parts->payload = (SpecBytes){ parts->snaps.data + snap_bytes, extension.size - r.count / 8 - snap_bytes };
    return 0;
}

typedef struct Snaps {
    SpecDecoder *d;
    int top, pull[2];
    Context touched[9], crossing[2], far[10], near[11];
    int modes[1024]; ///< of the latest tile in each column
} Snaps;

static void start_group(Context *group, const int *estimates, int count)
{
    for (int i = 0; i < count; i++)
        group[i] = (Context){ { estimates[i], estimates[i] }, { 3, 6 } };
}

static int level(const Snaps *s, int x, int y)
{
    int v = sample(&s->d->picture->planes[0], x, y);

    return s->d->seq.depth == s->d->seq.source_depth ? v : min((v + 2) >> 2, 255);
}

static int distance(const Snaps *s, int x, int y, int side)
{
    if (x < 0 || y < 0 || x >= s->d->seq.width || y >= s->d->seq.height)
        return s->top;
    return side ? s->top - level(s, x, y) : level(s, x, y);
}

static int ends_before(const Snaps *s, int x, int y, int side)
{
    int count = distance(s, x - 1, y, side) == 0;

    for (int dx = -1; dx <= 1; dx++)
        count += distance(s, x + dx, y - 1, side) == 0;
    return count;
}

static void set_end(const Snaps *s, int x, int y, int side)
{
    SpecPlane *plane = &s->d->picture->planes[0];

    plane->samples[y * plane->width + x] = side ? (1 << s->d->seq.depth) - 1 : 0;
}

static void snap_sample(Snaps *s, int x, int y, int mode)
{
    int side = 2 * level(s, x, y) > s->top;
    int dist = distance(s, x, y, side);

    if (mode == 2 && bin_in(s->d, &s->far[5 * (dist > s->top / 4) + ends_before(s, x, y, 1 - side)])) {
        set_end(s, x, y, 1 - side);
    } else if (dist > 0) {
        int left = distance(s, x - 1, y, side), up = distance(s, x, y - 1, side);
        int votes = ends_before(s, x, y, side) + (distance(s, x + 1, y, side) == 0) +
                    (distance(s, x, y + 1, side) == 0) - (left > 0 && left <= dist) - (up > 0 && up <= dist);
        int scaled = dist << (12 - s->d->seq.source_depth);

        if (bin_in(s->d, &s->near[clip(s->pull[side] - log2i(scaled * scaled) + (votes >> 1) + 1, 0, 10)]))
            set_end(s, x, y, side);
    }
}

static void snap_tile(Snaps *s, int col, int row)
{
    int x1 = min(16 * col + 16, s->d->seq.width), y1 = min(16 * row + 16, s->d->seq.height);
    int left = col ? s->modes[col - 1] : 0, above = s->modes[col], most = 0, look, mode;

    for (int y = 16 * row; y < y1; y++)
        for (int x = 16 * col; x < x1; x++)
            most = max(most, min(distance(s, x, y, 0), distance(s, x, y, 1)));
    look = (most > 0) + (most > s->top / 16);
    if (!bin_in(s->d, &s->touched[3 * look + (left > 0) + (above > 0)]))
        mode = 0;
    else
        mode = look == 0 || bin_in(s->d, &s->crossing[left == 2 || above == 2]) ? 2 : 1;
    s->modes[col] = mode;
    for (int y = 16 * row; mode > 0 && y < y1; y++)
        for (int x = 16 * col; x < x1; x++)
            snap_sample(s, x, y, mode);
}

int snap(SpecDecoder *d, SpecBytes snaps)
{
    Snaps s = { .d = d, .top = (1 << d->seq.source_depth) - 1 };

    start_group(s.touched, (const int[]){ 32, 256, 512, 12288, 20480, 24576, 8192, 16384, 20480 }, 9);
    start_group(s.crossing, (const int[]){ 512, 8192 }, 2);
    start_group(s.far, (const int[]){ 32, 128, 512, 4096, 16384, 256, 2048, 8192, 16384, 24576 }, 10);
    start_group(s.near, (const int[]){ 32, 32, 160, 896, 4608, 16384, 28160, 31872, 32608, 32736, 32736 }, 11);
    start_range_decoder(d, snaps);
    if (d->invalid)
        return AVERROR_INVALIDDATA;
    s.pull[0] = bits(d, 5);
    s.pull[1] = bits(d, 5);
    for (int row = 0; 16 * row < d->seq.height; row++)
        for (int col = 0; 16 * col < d->seq.width; col++)
            snap_tile(&s, col, row);
    end_payload(d);
    return d->invalid ? AVERROR_INVALIDDATA : 0;
}
