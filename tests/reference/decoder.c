/*
 * Penta, second decoder: the outline of README.md, and the slots of picture.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

#include "libavutil/intreadwrite.h"

Rect block_rect(const SpecDecoder *d, const Block *b, int p)
{
    int sx = sub_x(d, p), sy = sub_y(d, p);

    return (Rect){ b->at.x0 >> sx, b->at.y0 >> sy, b->at.w >> sx, b->at.h >> sy };
}

Rect block_extent(const SpecDecoder *d, const Block *b, int p)
{
    Rect r = block_rect(d, b, p);

    r.w = min(r.w, d->picture->planes[p].width - r.x);
    r.h = min(r.h, d->picture->planes[p].height - r.y);
    return r;
}

/** r is the plane's residual, and r1 that of plane 1. */
static void add_residual(SpecDecoder *d, const Block *b, int p, const Samples *P, const Samples *r, const Samples *r1)
{
    static const int shares[4] = { 0, -3, -7, 4 };
    SpecPlane *plane = &d->picture->planes[p];
    Rect extent = block_extent(d, b, p), t = transform_block(d, b, p);

    for (int y = extent.y; y < extent.y + extent.h; y++) {
        for (int x = extent.x; x < extent.x + extent.w; x++) {
            int v = P->at[y - extent.y][x - extent.x];

            if (p == 2 && b->coupling)
                v = clip1(d, v + rshift(r1->at[y - t.y][x - t.x] * shares[b->coupling], 3));
            if (b->coded[p] && x >= t.x && x < t.x + t.w && y >= t.y && y < t.y + t.h)
                v = clip1(d, v + r->at[y - t.y][x - t.x]);
            plane->samples[y * plane->width + x] = v;
        }
    }
}

void reconstruct(SpecDecoder *d, Block *b)
{
    Samples P, residuals[3];
    const Samples *r = d->seq.lossless ? d->levels : residuals;
    Hypothesis hypotheses[2];

    if (is_inter(b))
        derive_motion(d, b, hypotheses);
    if (b->mode == MODE_COPY || b->mode == MODE_PALETTE)
        b->luma_mode = 1;
    for (int p = 0; p < d->seq.nb_planes; p++) {
        if (!has_plane(b, p))
            continue;
        if (b->mode == MODE_INTRA)
            predict_intra(d, b, p, &P);
        else if (b->mode == MODE_COPY)
            predict_copy(d, b, p, &P);
        else if (is_inter(b))
            predict_inter(d, b, p, hypotheses, &P);
        if (b->coded[p] && !d->seq.lossless)
            plane_residual(d, b, p, &residuals[p]);
        add_residual(d, b, p, b->mode == MODE_PALETTE ? &d->colours[p] : &P, &r[p], &r[1]);
    }
    if (is_inter(b))
        store_motion(d, b, hypotheses);
}

static void drop_latest_picture(SpecDecoder *d)
{
    Picture *picture = d->picture;

    d->picture = picture->previous;
    for (int p = 0; p < 3; p++)
        av_free(picture->planes[p].samples);
    av_free(picture->field);
    av_free(picture);
}

static int start_sequence(SpecDecoder *d)
{
    int ret = output(d, 0);

    while (d->picture)
        drop_latest_picture(d);
    memset(d->slots, 0, sizeof(d->slots));
    memset(d->context_slot_filled, 0, sizeof(d->context_slot_filled));
    d->nb_shown = 0;
    d->seq = d->history.seq;
    return ret;
}

static int find_references(SpecDecoder *d)
{
    const SpecHeader *h = &d->header;

    /* Alpha pictures have the orders of their own pictures, which were checked. */
    for (const Picture *earlier = d->picture; d->alpha && earlier; earlier = earlier->previous)
        if (h->order == earlier->header.order || (h->order < earlier->header.order && !earlier->waits))
            return AVERROR_INVALIDDATA;
    for (int i = 0; i < h->nb_refs; i++) {
        d->refs[i] = NULL;
        for (int slot = 0; slot < 8; slot++)
            if (d->slots[slot] && d->slots[slot]->header.order == h->order - h->ref_distance[i])
                d->refs[i] = d->slots[slot];
        if (!d->refs[i])
            return AVERROR_INVALIDDATA;
    }
    d->list_start[0] = 0;
    d->list_size[0] = h->nb_past;
    d->list_start[1] = h->nb_later > 0 ? h->nb_past : 0;
    d->list_size[1] = h->nb_later > 0 ? h->nb_later : h->nb_past;
    return 0;
}

static void free_blocks(SpecDecoder *d)
{
    av_freep(&d->blocks);
    av_freep(&d->cover[0]);
    av_freep(&d->cover[1]);
    for (int p = 0; p < 3; p++)
        av_freep(&d->choices[p]);
}

static int allocate_picture(SpecDecoder *d, Picture *picture)
{
    int nb_squares = d->seq.coded_width / 8 * (d->seq.coded_height / 8);

    /* An 8 by 8 square holds at most four blocks of luma and one of chroma. */
    d->blocks = av_calloc(5 * nb_squares, sizeof(Block));
    d->nb_blocks = 0;
    d->cover[0] = av_calloc(4 * nb_squares, sizeof(Block *));
    d->cover[1] = av_calloc(4 * nb_squares, sizeof(Block *));
    picture->field = av_calloc(nb_squares, sizeof(Motion));
    if (!d->blocks || !d->cover[0] || !d->cover[1] || !picture->field)
        return AVERROR(ENOMEM);
    for (int i = 0; i < nb_squares; i++)
        picture->field[i] = NO_MOTION;
    for (int p = 0; p < d->seq.nb_planes; p++) {
        SpecPlane *plane = &picture->planes[p];

        plane->width = d->seq.coded_width >> sub_x(d, p);
        plane->height = d->seq.coded_height >> sub_y(d, p);
        plane->samples = av_malloc_array(plane->width * plane->height, sizeof(*plane->samples));
        d->choices[p] = av_mallocz(nb_squares);
        if (!plane->samples || !d->choices[p])
            return AVERROR(ENOMEM);
        for (int i = 0; i < plane->width * plane->height; i++)
            plane->samples[i] = UNWRITTEN;
    }
    return 0;
}

static int decode_payload(SpecDecoder *d, SpecBytes payload)
{
    start_payload(d, payload);
    if (d->invalid)
        return AVERROR_INVALIDDATA;
    loop_filter_syntax(d);
    for (int y0 = 0; y0 < d->seq.coded_height; y0 += 128) {
        d->row = (Row){ .running_qp = d->header.qp };
        reset_lossless(d);
        for (int x0 = 0; x0 < d->seq.coded_width; x0 += 128)
            coding_tree_unit(d, x0, y0);
    }
    end_payload(d);
    if (d->invalid)
        return AVERROR_INVALIDDATA;
    if (tool(d, DEBLOCK))
        deblock(d);
    return d->header.alf ? loop_filter(d) : 0;
}

static void fill_opaque(SpecDecoder *d)
{
    SpecPlane *plane = &d->picture->planes[0];

    for (int i = 0; i < plane->width * plane->height; i++)
        plane->samples[i] = (1 << d->seq.depth) - 1;
}

/** A payload without data makes an opaque picture. */
static int decode_picture(SpecDecoder *d, SpecBytes payload)
{
    Picture *picture = av_mallocz(sizeof(*picture));
    int ret;

    if (!picture)
        return AVERROR(ENOMEM);
    picture->previous = d->picture;
    picture->header = d->header;
    d->picture = picture;
    ret = allocate_picture(d, picture);
    if (ret >= 0 && payload.data)
        ret = decode_payload(d, payload);
    else if (ret >= 0)
        fill_opaque(d);
    free_blocks(d);
    if (ret < 0)
        drop_latest_picture(d);
    return ret;
}

static void take_slots(SpecDecoder *d, int has_payload)
{
    const SpecHeader *h = &d->header;

    if (h->slot != SPEC_NO_SLOT)
        d->slots[h->slot] = d->picture;
    if (!h->keyframe && has_payload) {
        memcpy(d->context_slots[h->context_slot], d->contexts, sizeof(d->contexts));
        d->context_slot_filled[h->context_slot] = 1;
    }
}

/** a is the decoder of the alpha pictures. */
static int decode_alpha(SpecDecoder *a, const SpecPacket *packet)
{
    AlphaParts parts = { 0 };
    int ret;

    a->header = packet->header;
    ret = a->header.keyframe ? start_sequence(a) : find_references(a);
    if (ret >= 0 && packet->alpha.size)
        ret = read_alpha_parts(a, &parts, packet->alpha);
    if (ret >= 0)
        ret = decode_picture(a, parts.payload);
    if (ret >= 0 && parts.snaps.size)
        ret = snap(a, parts.snaps);
    if (ret < 0)
        return ret;
    a->picture->wrong_checksum = parts.has_checksum && parts.checksum != checksum(a);
    take_slots(a, parts.payload.data != NULL);
    return 0;
}

int spec_decode(SpecDecoder *d, const uint8_t *data, int size)
{
    const SpecHeader *h = &d->header;
    SpecPacket packet;
    int ret = spec_read_packet(&d->history, &packet, data, size);

    if (ret < 0)
        return ret;
    d->header = packet.header;
    ret = h->keyframe ? start_sequence(d) : find_references(d);
    d->alpha->history.seq = alpha_sequence(d->seq);
    if (ret >= 0 && d->seq.alpha)
        ret = decode_alpha(d->alpha, &packet);
    if (ret >= 0)
        ret = decode_picture(d, packet.payload);
    if (ret < 0)
        return ret;

    const uint8_t *stated = packet.extensions[SPEC_CHECKSUM].data;
    d->picture->wrong_checksum = stated && AV_RB32(stated) != checksum(d);
    d->picture->waits = 1;
    d->picture->alpha = d->seq.alpha ? d->alpha->picture : NULL;
    take_slots(d, 1);
    return output(d, d->seq.reorder_depth);
}

int spec_drain(SpecDecoder *d)
{
    return output(d, 0);
}

SpecDecoder *spec_open(const SpecTables *tables, SpecShow *show, void *opaque)
{
    SpecDecoder *d = av_calloc(2, sizeof(*d));

    if (d) {
        d->alpha = d + 1;
        d->tables = d->alpha->tables = tables;
        d->show = show;
        d->opaque = opaque;
    }
    return d;
}

void spec_close(SpecDecoder *d)
{
    while (d->picture)
        drop_latest_picture(d);
    while (d->alpha->picture)
        drop_latest_picture(d->alpha);
    av_free(d);
}
