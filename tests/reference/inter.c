/*
 * Penta, second decoder: inter.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

/** Values for one piece, [y][x]. */
typedef struct Piece {
    int at[16][16];
} Piece;

static int weigh(int weight, int P0, int P1)
{
    return rshift(P0 * (16 - 4 * weight) + P1 * (16 + 4 * weight), 5);
}

/** The plain prediction of one sample, by a motion taken as not affine. */
static int translate(const SpecDecoder *d, int p, const Motion *m, int X, int Y)
{
    int P[2] = { 0 };

    for (int l = 0; l < 2; l++)
        if (m->ref[l] >= 0)
            P[l] = interpolate(d, p, m->ref[l], m->mv[l], X, Y);
    return is_bi(m) ? weigh(m->weight, P[0], P[1]) : P[m->ref[0] < 0];
}

static void affine_prediction(const SpecDecoder *d, const Block *b, int p, const Motion *m, int l, Samples *P)
{
    Rect r = block_rect(d, b, p);
    int w = b->at.w, h = b->at.h;
    int steepest = max(dist(m->right[l], vec(0, 0)), dist(m->down[l], vec(0, 0)));
    int n = steepest <= 96 && min(w, h) >= 16 ? 16 : 8;
    Samples Q;

    for (int y = 0; y < r.h; y++) {
        for (int x = 0; x < r.w; x++) {
            int square_x = (x << sub_x(d, p)) / n * n, square_y = (y << sub_y(d, p)) / n * n;
            Vector mv = vector_at(m, l, square_x + (n - w) / 2, square_y + (n - h) / 2);

            P->at[y][x] = Q.at[y][x] = interpolate(d, p, m->ref[l], mv, r.x + x, r.y + y);
        }
    }
    for (int y = 0; y < r.h && p == 0; y++) {
        for (int x = 0; x < r.w; x++) {
            Vector s = add(times(m->right[l], 2 * (x % n) + 1 - n), times(m->down[l], 2 * (y % n) + 1 - n));
            Vector shift = vec(clip(rshift(s.x, 8), -31, 31), clip(rshift(s.y, 8), -31, 31));
            int gx = clip((Q.at[y][min(x + 1, w - 1)] >> 6) - (Q.at[y][max(x - 1, 0)] >> 6), -512, 511);
            int gy = clip((Q.at[min(y + 1, h - 1)][x] >> 6) - (Q.at[max(y - 1, 0)][x] >> 6), -512, 511);

            P->at[y][x] = sat16(Q.at[y][x] + shift.x * gx + shift.y * gy);
        }
    }
}

static void plain_prediction(const SpecDecoder *d, const Block *b, int p, const Motion *m, Samples *P)
{
    Rect r = block_rect(d, b, p);

    if (!m->affine) {
        for (int y = 0; y < r.h; y++)
            for (int x = 0; x < r.w; x++)
                P->at[y][x] = translate(d, p, m, r.x + x, r.y + y);
    } else if (!is_bi(m)) {
        affine_prediction(d, b, p, m, m->ref[0] < 0, P);
    } else {
        Samples P1 = { 0 };

        affine_prediction(d, b, p, m, 0, P);
        affine_prediction(d, b, p, m, 1, &P1);
        for (int y = 0; y < r.h; y++)
            for (int x = 0; x < r.w; x++)
                P->at[y][x] = weigh(m->weight, P->at[y][x], P1.at[y][x]);
    }
}

static int bilinear(const SpecDecoder *d, const Motion *m, int l, int X, int Y)
{
    const SpecPlane *R = &d->refs[m->ref[l]]->planes[0];
    Vector f = vec(m->mv[l].x & 15, m->mv[l].y & 15);
    int H[2];

    X += m->mv[l].x >> 4;
    Y += m->mv[l].y >> 4;
    for (int i = 0; i < 2; i++)
        H[i] =
            (extended_sample(R, X, Y + i) * (16 - f.x) + extended_sample(R, X + 1, Y + i) * f.x) >> (d->seq.depth - 6);
    return rshift(H[0] * (16 - f.y) + H[1] * f.y, 4);
}

static int vertex(int before, int after, int mismatch)
{
    int curvature = before + after - 2 * mismatch;

    return curvature == 0 ? 0 : 8 * (before - after) / curvature;
}

/** Returns the mismatch. */
static int refinement(const SpecDecoder *d, const Motion *m, Rect piece, Vector *offset)
{
#define COST(dx, dy) costs[(dy) + 2][(dx) + 2]
    int rough[2][20][20], costs[5][5] = { 0 }, bx = 0, by = 0;

    for (int l = 0; l < 2; l++)
        for (int y = -2; y < piece.h + 2; y++)
            for (int x = -2; x < piece.w + 2; x++)
                rough[l][y + 2][x + 2] = bilinear(d, m, l, piece.x + x, piece.y + y);
    for (int dy = -2; dy <= 2; dy++)
        for (int dx = -2; dx <= 2; dx++)
            for (int y = 0; y < piece.h; y += 2)
                for (int x = 0; x < piece.w; x++)
                    COST(dx, dy) += abs(rough[0][y + dy + 2][x + dx + 2] - rough[1][y - dy + 2][x - dx + 2]);

    *offset = vec(0, 0);
    if (COST(0, 0) < 3 * piece.w * piece.h)
        return COST(0, 0);
    COST(0, 0) -= COST(0, 0) >> 2;
    for (int dy = -2; dy <= 2; dy++) {
        for (int dx = -2; dx <= 2; dx++) {
            if (COST(dx, dy) < COST(bx, by)) {
                bx = dx;
                by = dy;
            }
        }
    }
    *offset = vec(16 * bx, 16 * by);
    if (abs(bx) < 2 && abs(by) < 2) {
        offset->x += vertex(COST(bx - 1, by), COST(bx + 1, by), COST(bx, by));
        offset->y += vertex(COST(bx, by - 1), COST(bx, by + 1), COST(bx, by));
    }
    return COST(bx, by);
#undef COST
}

static Vector gradient(const Piece *A, Rect piece, int x, int y)
{
    int left = max(x - 1, 0), right = min(x + 1, piece.w - 1), up = max(y - 1, 0), down = min(y + 1, piece.h - 1);

    return vec(((A->at[y][right] >> 6) - (A->at[y][left] >> 6)) * (right - left == 1 ? 2 : 1),
               ((A->at[down][x] >> 6) - (A->at[up][x] >> 6)) * (down - up == 1 ? 2 : 1));
}

static int quotient(int n, int d)
{
    return sign(n) * min((abs(n) + (d >> 1)) / d, 31);
}

/** Of the 4 by 4 square at (X, Y) in the piece. */
static Vector square_flow(const Piece *A, const Piece *B, Rect piece, int X, int Y)
{
    int xx = 512, yy = 512, xy = 0, xe = 0, ye = 0, u, v;

    for (int y = max(Y - 2, 0); y < min(Y + 6, piece.h); y++) {
        for (int x = max(X - 2, 0); x < min(X + 6, piece.w); x++) {
            Vector g = add(gradient(A, piece, x, y), gradient(B, piece, x, y));
            int gx = clip(g.x, -256, 255), gy = clip(g.y, -256, 255);
            int e = clip((B->at[y][x] >> 6) - (A->at[y][x] >> 6), -256, 255);

            xx += gx * gx;
            yy += gy * gy;
            xy += gx * gy;
            xe += 64 * gx * e;
            ye += 64 * gy * e;
        }
    }
    u = quotient(xe, xx);
    v = quotient(ye - u * xy, yy);
    return vec(quotient(xe - v * xy, xx), v);
}

static void predict_piece(const SpecDecoder *d, const Motion *m, Rect piece, Vector offset, int corrected, Piece *P)
{
    Vector flows[4][4] = { 0 };
    Piece A, B;

    for (int y = 0; y < piece.h; y++) {
        for (int x = 0; x < piece.w; x++) {
            A.at[y][x] = interpolate(d, 0, m->ref[0], sat16v(add(m->mv[0], offset)), piece.x + x, piece.y + y);
            B.at[y][x] = interpolate(d, 0, m->ref[1], sat16v(sub(m->mv[1], offset)), piece.x + x, piece.y + y);
        }
    }
    for (int y = 0; y < piece.h && corrected; y += 4)
        for (int x = 0; x < piece.w; x += 4)
            flows[y / 4][x / 4] = square_flow(&A, &B, piece, x, y);
    for (int y = 0; y < piece.h; y++) {
        for (int x = 0; x < piece.w; x++) {
            Vector flow = flows[y / 4][x / 4], g = sub(gradient(&A, piece, x, y), gradient(&B, piece, x, y));

            P->at[y][x] = sat16(rshift(A.at[y][x] + B.at[y][x] + flow.x * g.x + flow.y * g.y, 1));
        }
    }
}

static void predict_pieces(const SpecDecoder *d, const Place *at, Hypothesis *h, int refine, int flow, Samples *P)
{
    int pw = min(at->w, 16), ph = min(at->h, 16);

    for (int Y = 0; Y < at->h; Y += ph) {
        for (int X = 0; X < at->w; X += pw) {
            Rect piece = { at->x0 + X, at->y0 + Y, pw, ph };
            Vector *offset = &h->offsets[Y / 16][X / 16];
            int corrected = flow;
            Piece values;

            if (refine)
                corrected = refinement(d, &h->motion, piece, offset) >= 2 * pw * ph && flow;
            predict_piece(d, &h->motion, piece, *offset, corrected, &values);
            for (int y = 0; y < ph; y++)
                memcpy(&P->at[Y + y][X], values.at[y], pw * sizeof(int));
        }
    }
}

/** Returns their number. */
static int compared_positions(const Place *at, Rect rect, Rect extent, Vector *positions)
{
    int kx = max(rect.w / 16, 1), ky = max(rect.h / 16, 1), n = 0;

    for (int i = kx / 2; i < extent.w && rect.y > 0; i += kx)
        positions[n++] = vec(i, -1);
    for (int i = ky / 2; i < extent.h && at->left_side; i += ky)
        positions[n++] = vec(-1, i);
    for (int i = ky / 2; i < extent.h && at->right_side; i += ky)
        positions[n++] = vec(extent.w, i);
    return n;
}

static void illumination(const SpecDecoder *d, const Block *b, int p, const Motion *m, Samples *P)
{
    const SpecPlane *S = &d->picture->planes[p];
    Rect rect = block_rect(d, b, p), extent = block_extent(d, b, p);
    Vector positions[3 * 16];
    int64_t n = compared_positions(&b->at, rect, extent, positions);
    int64_t sum_r = 0, sum_d = 0, sum_rr = 0, sum_rd = 0, variance, covariance, damping;
    int gain, offset;

    if (n == 0)
        return;
    for (int i = 0; i < n; i++) {
        int R[2], r, difference;

        for (int l = 0; l < 2; l++) {
            int k = m->ref[l] >= 0 ? l : 1 - l;
            int X = clip(rect.x + roundi(m->mv[k].x, 4 + sub_x(d, p)), -79, S->width + 79 - extent.w);
            int Y = clip(rect.y + roundi(m->mv[k].y, 4 + sub_y(d, p)), -79, S->height + 79 - extent.h);

            R[l] = extended_sample(&d->refs[m->ref[k]]->planes[p], X + positions[i].x, Y + positions[i].y);
        }
        r = rshift(R[0] * (4 - m->weight) + R[1] * (4 + m->weight), 3);
        difference = sample(S, rect.x + positions[i].x, rect.y + positions[i].y) - r;
        sum_r += r;
        sum_d += difference;
        sum_rr += r * r;
        sum_rd += r * difference;
    }
    variance = n * sum_rr - sum_r * sum_r;
    covariance = n * sum_rd - sum_r * sum_d;
    damping = (n * n) << (2 * d->seq.depth - 12);
    gain = clip(covariance * 32768 / (variance + damping), -32767, 32767);
    offset = sat16((sum_d * 32768 - gain * sum_r) / (n << (d->seq.depth + 1)));
    for (int y = 0; y < rect.h; y++)
        for (int x = 0; x < rect.w; x++)
            P->at[y][x] = sat16(P->at[y][x] + sat16(rshift(P->at[y][x] * gain, 15) + offset));
}

static int is_symmetric(const SpecDecoder *d, const Place *at, const Motion *m)
{
    int d0, d1;

    if (!is_bi(m) || m->affine || m->weight || at->w * at->h < 128)
        return 0;
    d0 = d->header.ref_distance[m->ref[0]];
    d1 = d->header.ref_distance[m->ref[1]];
    return 2 * abs(d0 + d1) <= min(abs(d0), abs(d1));
}

static void one_hypothesis(const SpecDecoder *d, const Block *b, int p, Hypothesis *h, Samples *P)
{
    int symmetric = is_symmetric(d, &b->at, &h->motion);
    int refine = symmetric && tool(d, REFINE_MV) && b->mode == MODE_MERGE && !b->has_offset;
    int flow = symmetric && tool(d, OPTICAL_FLOW);

    if (p == 0 && (refine || flow))
        predict_pieces(d, &b->at, h, refine, flow, P);
    else
        plain_prediction(d, b, p, &h->motion, P);
    if (h->motion.illuminate)
        illumination(d, b, p, &h->motion, P);
}

static int alike(const Motion *a, const Motion *b)
{
    return a->ref[0] == b->ref[0] && a->ref[1] == b->ref[1] && dist(a->mv[0], b->mv[0]) < 4 &&
           dist(a->mv[1], b->mv[1]) < 4;
}

static Motion neighbour(const SpecDecoder *d, const Block *b, enum Part edge, int i)
{
    return edge == TOP ? spatial(d, b, i, -1) : spatial(d, b, edge == LEFT ? -1 : b->at.w, i);
}

static void strip(const SpecDecoder *d, const Block *b, int p, enum Part edge, Motion own, int i, int run, Samples *P)
{
    static const int shares[4][16] = {
        { 3937, 437 },
        { 5359, 2734, 984, 109 },
        { 6152, 4621, 3308, 2214, 1339, 683, 246, 27 },
        { 6569, 5749, 4983, 4272, 3616, 3014, 2467, 1975, 1538, 1155, 827, 553, 334, 170, 61, 6 },
    };
    int w = b->at.w, h = b->at.h, sx = sub_x(d, p), sy = sub_y(d, p);
    int deep = clip((edge == TOP ? h : w) / 4, 4, 16);
    Rect s = edge == TOP ? (Rect){ i, 0, run, deep } : (Rect){ edge == LEFT ? 0 : w - deep, i, deep, run };
    Rect block = block_rect(d, b, p);
    Motion m = neighbour(d, b, edge, i);

    for (int l = 0; l < 2 && own.affine; l++)
        own.mv[l] = vector_at(&own, l, s.x - w / 2, s.y - h / 2);
    if (alike(&own, &m))
        return;
    deep >>= edge == TOP ? sy : sx;
    for (int y = s.y >> sy; y < (s.y + s.h) >> sy; y++) {
        for (int x = s.x >> sx; x < (s.x + s.w) >> sx; x++) {
            int N = clip1(d, rshift(translate(d, p, &m, block.x + x, block.y + y), 14 - d->seq.depth));
            int j = edge == TOP ? y : edge == LEFT ? x : block.w - 1 - x;

            P->at[y][x] += rshift((N - P->at[y][x]) * shares[log2i(deep) - 1][j], 15);
        }
    }
}

static void overlap_edge(const SpecDecoder *d, const Block *b, int p, enum Part edge, const Motion *own, Samples *P)
{
    int length = edge == TOP ? b->at.w : b->at.h;

    for (int i = 0, run; i < length; i += run) {
        Motion m = neighbour(d, b, edge, i);
        int longest = min(i == 0 ? length : i & -i, 64);

        run = 8;
        if (is_none(&m))
            continue;
        for (; run < longest; run += 8) {
            Motion next = neighbour(d, b, edge, i + run);

            if (!alike(&next, &m))
                break;
        }
        run = 1 << log2i(run);
        strip(d, b, p, edge, *own, i, run, P);
    }
}

void predict_inter(const SpecDecoder *d, const Block *b, int p, Hypothesis hypotheses[2], Samples *P)
{
    Rect r = block_rect(d, b, p);

    one_hypothesis(d, b, p, &hypotheses[0], P);
    if (b->multi) {
        Samples B;

        one_hypothesis(d, b, p, &hypotheses[1], &B);
        combine_hypotheses(d, b, p, P, &B);
    }
    for (int y = 0; y < r.h; y++)
        for (int x = 0; x < r.w; x++)
            P->at[y][x] = clip1(d, rshift(P->at[y][x], 14 - d->seq.depth));
    if (!tool(d, OVERLAP))
        return;
    overlap_edge(d, b, p, TOP, &hypotheses[0].motion, P);
    if (b->at.left_side)
        overlap_edge(d, b, p, LEFT, &hypotheses[0].motion, P);
    if (b->at.right_side)
        overlap_edge(d, b, p, RIGHT, &hypotheses[0].motion, P);
}
