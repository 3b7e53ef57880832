/*
 * Penta, second decoder: block-syntax.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static void luma_mode(SpecDecoder *d, Block *b)
{
    if (tool(d, DERIVED_INTRA) && bin(d, CTX_INTRA_DERIVED + (b->at.la > 5) + (b->at.la > 7)))
        b->derived = 1;
    else if (bin(d, CTX_INTRA_LIKELY))
        b->rank = unary(d, CTX_INTRA_RANK, 5, 5);
    else if (bin(d, CTX_INTRA_LISTED))
        b->rank = 6 + uniform(d, 16);
    else
        b->rank = 22 + uniform(d, 44);
}

static void chroma_mode(SpecDecoder *d, Block *b)
{
    if (bin(d, CTX_CHROMA_AS_LUMA)) {
        b->chroma = AS_LUMA;
    } else if (tool(d, CROSS_COMPONENT) && bin(d, CTX_CHROMA_CROSS)) {
        int fitted = bin(d, CTX_CHROMA_MODEL + 3 + (b->at.la > 7) + (b->at.la > 9));

        b->chroma = fitted ? CROSS_FITTED : CROSS_BOTH + unary(d, CTX_CHROMA_MODEL, 3, 3);
        b->low_pass = bin(d, CTX_CHROMA_LOW_PASS + fitted);
    } else {
        b->chroma = PLANAR + unary(d, CTX_CHROMA_FIXED, 3, 3);
    }
}

static void motionless(SpecDecoder *d, Block *b)
{
    const Place *at = &b->at;
    int c = at->tree == CHROMA ? 3 : (at->la > 5) + (at->la > 7);
    int may_copy = d->header.screen && tool(d, BLOCK_COPY) && (at->tree != CHROMA || at->small) &&
                   (d->header.keyframe || !tool(d, CONSTRAINED_INTRA));

    if (may_copy && bin(d, CTX_COPY + c)) {
        b->mode = MODE_COPY;
        if (has_plane(b, 0))
            copy_vector(d, b);
    } else if (d->header.screen && tool(d, PALETTE) && max(at->w, at->h) <= 32 && bin(d, CTX_PALETTE + c)) {
        b->mode = MODE_PALETTE;
    } else {
        b->mode = MODE_INTRA;
        if (has_plane(b, 0))
            luma_mode(d, b);
        if (has_plane(b, 1))
            chroma_mode(d, b);
    }
}

static void merge(SpecDecoder *d, Block *b)
{
    const Place *at = &b->at;
    int nb_merge = d->seq.nb_merge;

    b->mode = MODE_MERGE;
    if (tool(d, AFFINE) && at->la >= 7 && bin(d, CTX_MERGE_AFFINE + 3 * b->skip + at->nb_affine)) {
        b->affine = 1;
        b->index = unary(d, CTX_AFFINE_INDEX, 3, 4);
    } else if (tool(d, MULTI_HYPOTHESIS) && at->w <= 64 && bin(d, CTX_MULTI + 2 * b->skip + (at->nb_multi > 0))) {
        b->multi = 1;
        b->regions = bin(d, CTX_MULTI_REGIONS);
        b->index = unary(d, CTX_MULTI_FIRST, 5, nb_merge - 2);
        b->second = b->index + 1 + unary(d, CTX_MULTI_SECOND + 4 * b->regions, 4, nb_merge - 2 - b->index);
        if (b->regions) {
            b->boundary = uniform(d, 60);
            b->swap = bin(d, CTX_MULTI_SWAP);
            b->ramp_width = unary(d, CTX_MULTI_RAMP, 2, 2);
        } else {
            b->favour_first = bin(d, CTX_MULTI_WEIGHT);
        }
    } else if (tool(d, MERGE_OFFSET) && bin(d, CTX_OFFSET + b->skip)) {
        b->has_offset = 1;
        b->index = bin(d, CTX_OFFSET_BASE);
        b->distance = unary(d, CTX_OFFSET_DISTANCE, 5, 5);
        b->direction = bits(d, 2);
    } else {
        b->index = unary(d, CTX_MERGE_INDEX + 5 * b->skip, 5, nb_merge - 1);
    }
}

static int component(SpecDecoder *d, int context)
{
    int n = unary(d, context, 6, 14);
    int magnitude = (1 << n) + bits(d, n);

    return bits(d, 1) ? -magnitude : magnitude;
}

static Vector difference(SpecDecoder *d, int kind)
{
    int has_x = bin(d, CTX_MVD_ZERO + 3 * kind);
    int has_y = bin(d, CTX_MVD_ZERO + 3 * kind + 1 + has_x);
    int x = has_x ? component(d, CTX_MVD_CLASS + 12 * kind) : 0;
    int y = has_y ? component(d, CTX_MVD_CLASS + 12 * kind + 6 * (abs(x) > 3)) : 0;

    return vec(x, y);
}

static void explicit_block(SpecDecoder *d, Block *b)
{
    static const int weights[] = { 0, -1, 1, -2, 2 };
    const Place *at = &b->at;
    int b_picture = d->header.nb_later > 0;
    int bi, only = 0;

    b->mode = MODE_EXPLICIT;
    if (tool(d, AFFINE) && min(at->w, at->h) >= 16 && bin(d, CTX_AFFINE + at->nb_affine))
        b->affine = 2 + bin(d, CTX_AFFINE_POINTS);
    bi = bin(d, CTX_BI + min((at->la - 5) / 2, 3));
    if (bi && !b->affine && tool(d, MIRROR_MV) && b_picture)
        b->mirror = bin(d, CTX_MIRROR);
    if (!bi && b_picture)
        only = bin(d, CTX_LIST);
    for (int l = 0; l < 2; l++) {
        if (bi || l == only)
            b->ref[l] = d->list_start[l] + unary(d, CTX_REF + 3 * l, 3, b->mirror ? 0 : d->list_size[l] - 1);
        else
            b->ref[l] = -1;
    }
    for (int l = 0; l < 2; l++) {
        if (b->ref[l] < 0)
            continue;
        b->predictor[l] = bin(d, CTX_PREDICTOR + (b->affine > 0));
        if (l == 0 || !b->mirror)
            b->mvd[l][0] = difference(d, b->affine ? 1 : 0);
        for (int point = 1; point < b->affine; point++)
            b->mvd[l][point] = difference(d, 2);
    }
    if (bi && tool(d, BI_WEIGHTS) && at->la >= 8)
        b->weight = weights[unary(d, CTX_WEIGHT, 3, 4)];
    if (!b->affine && tool(d, ILLUMINATION))
        b->illuminate = bin(d, CTX_ILLUMINATE + bi);
}

void read_block(SpecDecoder *d, Block *b)
{
    const Place *at = &b->at;
    int may_have_residual = max(at->w, at->h) <= (d->seq.lossless ? 32 : 64);

    if (d->header.keyframe || at->small) {
        motionless(d, b);
    } else if (bin(d, CTX_SKIP + 3 * ((at->la > 7) + (at->la > 10)) + at->nb_skip)) {
        b->skip = 1;
        merge(d, b);
    } else if (at->w <= 64 && bin(d, CTX_INTRA + at->nb_intra)) {
        motionless(d, b);
    } else if (may_have_residual && bin(d, CTX_MERGE + at->nb_explicit)) {
        merge(d, b);
    } else {
        explicit_block(d, b);
    }
    if (b->mode == MODE_PALETTE)
        read_palette(d, b);
    else if (!b->skip && may_have_residual)
        read_residual(d, b);
    b->qp = d->row.running_qp;
}
