/*
 * Penta, second decoder: tree.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

/* Each split is a bit, so that a set of splits is their union. */
enum {
    NONE = 1,
    QUAD = 2,
    BINARY_H = 4,
    BINARY_V = 8,
    TERNARY_H = 16,
    TERNARY_V = 32
};
enum {
    BINARY = BINARY_H | BINARY_V,
    TERNARY = TERNARY_H | TERNARY_V,
    BOTH_H = BINARY_H | TERNARY_H,
    BOTH_V = BINARY_V | TERNARY_V,
};

typedef struct Node {
    Rect rect;
    enum Tree tree;
    int mtt_depth, reversed, small, banned;
} Node;

const Block *block_covering(const SpecDecoder *d, int p, int x, int y)
{
    return d->cover[p > 0][y / 4 * (d->seq.coded_width / 4) + x / 4];
}

const Block *block_at(const SpecDecoder *d, const Place *from, int x, int y)
{
    int rows_up = (from->y0 >> 7) - (y >> 7);

    if (x < 0 || y < 0 || x >= d->seq.coded_width || y >= d->seq.coded_height)
        return NULL;
    if (rows_up > 1 || (rows_up == 1 && x >> 7 > (from->x0 >> 7) + 1))
        return NULL;
    return block_covering(d, from->tree == CHROMA && !from->small, x, y);
}

static Place look_around(const SpecDecoder *d, const Node *n)
{
    Place at = { n->rect.x, n->rect.y, n->rect.w, n->rect.h, .tree = n->tree, .small = n->small };
    const Block *three[3] = { block_at(d, &at, at.x0, at.y0 - 1), block_at(d, &at, at.x0 - 1, at.y0),
                              block_at(d, &at, at.x0 + at.w, at.y0) };

    at.lw = log2i(at.w);
    at.lh = log2i(at.h);
    at.la = at.lw + at.lh;
    at.left_side = three[1] != NULL;
    at.right_side = three[2] != NULL;
    at.mirrored = at.right_side && !at.left_side;
    for (int i = 0; i < 3; i++) {
        const Block *b = three[i];

        if (!b)
            continue;
        at.narrower |= i == 0 && b->at.w < at.w;
        at.shorter |= i > 0 && b->at.h < at.h;
        at.nb_intra = min(at.nb_intra + !is_inter(b), 2);
        at.nb_skip = min(at.nb_skip + b->skip, 2);
        at.nb_multi = min(at.nb_multi + b->multi, 2);
        at.nb_affine = min(at.nb_affine + (b->affine != 0), 2);
        at.nb_explicit = min(at.nb_explicit + (b->mode == MODE_EXPLICIT), 2);
    }
    return at;
}

static int allowed_splits(const SpecDecoder *d, const Node *n, const Place *at)
{
    int least = n->tree == CHROMA ? 3 : 2;
    int deeper = n->mtt_depth < d->header.split_depth;
    int room_x = d->seq.coded_width - at->x0, least_w = max(least, at->lh - 3);
    int room_y = d->seq.coded_height - at->y0, least_h = max(least, at->lw - 3);
    int allowed = NONE;

    if (at->w == 128)
        return d->header.keyframe ? QUAD : NONE | QUAD;
    if (at->lw > least)
        allowed |= QUAD;
    if (at->lh - 1 >= least_h && (deeper || room_y <= at->h / 2))
        allowed |= BINARY_H;
    if (at->lw - 1 >= least_w && (deeper || room_x <= at->w / 2))
        allowed |= BINARY_V;
    if (at->lh - 2 >= least_h && deeper && room_y >= at->h)
        allowed |= TERNARY_H;
    if (at->lw - 2 >= least_w && deeper && room_x >= at->w)
        allowed |= TERNARY_V;
    return allowed & ~n->banned;
}

static int choice(SpecDecoder *d, int allowed, int context, int A, int B)
{
    return allowed & A && allowed & B ? bin(d, context) : (allowed & A) != 0;
}

static int read_split(SpecDecoder *d, const Node *n, const Place *at, int allowed)
{
    int c = n->tree == CHROMA;
    int size = min(at->la, 13) - 5 - (at->la > 11);
    int smaller = at->narrower + at->shorter;
    int shape = (at->lw >= at->lh) + (at->lw > at->lh);
    int ternary = CTX_SPLIT_TERNARY + 2 * (n->mtt_depth > 0);

    if (!choice(d, allowed, CTX_SPLIT + 3 * (8 * c + size) + smaller, ~NONE, NONE))
        return NONE;
    if (choice(d, allowed, CTX_SPLIT_QUAD + 3 * (4 * c + at->lw - 3) + smaller, QUAD, BINARY | TERNARY))
        return QUAD;
    if (choice(d, allowed, CTX_SPLIT_VERTICAL + 3 * shape + 1 + at->narrower - at->shorter, BOTH_V, BOTH_H))
        return choice(d, allowed, ternary + 4 + (at->lw > 4), TERNARY_V, BINARY_V) ? TERNARY_V : BINARY_V;
    return choice(d, allowed, ternary + (at->lh > 4), TERNARY_H, BINARY_H) ? TERNARY_H : BINARY_H;
}

static int nb_parts(int split)
{
    return split == QUAD ? 4 : split & TERNARY ? 3 : 2;
}

/** Those that are not dropped, in coding order. */
static int children(const SpecDecoder *d, Rect node, int split, int order, Rect list[4])
{
    /* In quarters of the node */
    static const Rect parts[5][4] = {
        { { 0, 0, 2, 2 }, { 2, 0, 2, 2 }, { 0, 2, 2, 2 }, { 2, 2, 2, 2 } },
        { { 0, 0, 4, 2 }, { 0, 2, 4, 2 } },
        { { 0, 0, 2, 4 }, { 2, 0, 2, 4 } },
        { { 0, 0, 4, 1 }, { 0, 1, 4, 2 }, { 0, 3, 4, 1 } },
        { { 0, 0, 1, 4 }, { 1, 0, 2, 4 }, { 3, 0, 1, 4 } },
    };
    int count = 0;

    for (int i = 0; i < nb_parts(split); i++) {
        Rect q = parts[log2i(split) - 1][i];
        int x = order ? 4 - q.x - q.w : q.x;
        Rect child = { node.x + x * node.w / 4, node.y + q.y * node.h / 4, q.w * node.w / 4, q.h * node.h / 4 };

        if (child.x < d->seq.coded_width && child.y < d->seq.coded_height)
            list[count++] = child;
    }
    return count;
}

/** Whether the last child may not take the split s that all its earlier siblings took. */
static int repeats(int split, int allowed, int s)
{
    return (split & BINARY && s == (BINARY ^ split) && allowed & QUAD) || (split & BOTH_V && s & BOTH_H && allowed & s);
}

static int node(SpecDecoder *d, const Node *n);

static void visit_children(SpecDecoder *d, const Node *n, int allowed, int split, int order)
{
    Rect list[4];
    int count = children(d, n->rect, split, order, list);
    int two_trees = d->header.keyframe && !d->header.shared_tree && n->tree == BOTH;
    int side_of_4 = 0, taken = 0;

    for (int i = 0; i < count; i++)
        side_of_4 |= min(list[i].w, list[i].h) == 4;
    for (int i = 0; i < count; i++) {
        Node child = { list[i], n->tree, n->mtt_depth + (split != QUAD && count > 1), order, n->small };

        if (split != QUAD)
            child.banned |= QUAD;
        if (split & TERNARY && min(list[i].w * 4 / n->rect.w, list[i].h * 4 / n->rect.h) == 2)
            child.banned |= split == TERNARY_H ? BINARY_H : BINARY_V;
        if (i == nb_parts(split) - 1 && av_popcount(taken) == 1 && repeats(split, allowed, taken))
            child.banned |= taken;
        if (two_trees) {
            child.tree = LUMA;
            node(d, &child);
            child.tree = CHROMA;
        } else if (side_of_4) {
            child.tree = LUMA;
            child.small = 1;
        }
        taken |= node(d, &child);
    }
    if (side_of_4 && n->tree == BOTH)
        node(d, &(Node){ n->rect, CHROMA, .small = 1, .banned = ~NONE });
}

static void block(SpecDecoder *d, const Place *at)
{
    Block *b = &d->blocks[d->nb_blocks++];
    Rect extent;

    b->at = *at;
    read_block(d, b);
    if (!d->invalid)
        reconstruct(d, b);
    extent = block_extent(d, b, 0);
    for (int p = 0; p < 2; p++)
        for (int y = extent.y; y < extent.y + extent.h && has_plane(b, p); y += 4)
            for (int x = extent.x; x < extent.x + extent.w; x += 4)
                d->cover[p][y / 4 * (d->seq.coded_width / 4) + x / 4] = b;
}

/** Returns the split that it took. */
static int node(SpecDecoder *d, const Node *n)
{
    Place at = look_around(d, n);
    int allowed = allowed_splits(d, n, &at);
    int split = read_split(d, n, &at, allowed);
    int states_order = tool(d, REVERSE_ORDER) && split & (QUAD | BOTH_V) && min(at.w, at.h) >= 16 &&
                       at.x0 + at.w / 2 < d->seq.coded_width;

    if (split != NONE) {
        int order = states_order ? bin(d, CTX_REVERSE + 4 * n->reversed + at.lw - 4) : n->reversed;

        visit_children(d, n, allowed, split, order);
    } else {
        block(d, &at);
    }
    return split;
}

void coding_tree_unit(SpecDecoder *d, int x0, int y0)
{
    node(d, &(Node){ { x0, y0, 128, 128 }, d->seq.nb_planes == 1 ? LUMA : BOTH });
}
