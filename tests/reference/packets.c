/*
 * Penta, second decoder: packets.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

#include "libavutil/crc.h"

void require(BitReader *r, int condition)
{
    if (!condition && !r->error)
        r->error = AVERROR_INVALIDDATA;
}

int64_t read_u(BitReader *r, int n)
{
    int64_t v = 0;

    require(r, r->count + n <= r->size);
    for (int i = 0; i < n && !r->error; i++, r->count++)
        v = 2 * v + (r->data[r->count / 8] >> (7 - r->count % 8) & 1);
    return v;
}

int64_t read_ue(BitReader *r)
{
    int n = 0;

    while (!read_u(r, 1)) {
        require(r, ++n <= 31);
        if (r->error)
            return 0;
    }
    return shl(1, n) - 1 + read_u(r, n);
}

int read_tu(BitReader *r, int most)
{
    int v = 0;

    while (v < most && read_u(r, 1))
        v++;
    return v;
}

static void padding(BitReader *r)
{
    int n = 2 + (-(r->count + 2) & 7);
    int value = read_u(r, n);

    require(r, value == ((r->size - r->count) / 8 & ((1 << n) - 1)));
}

static void extensions(BitReader *r, SpecPacket *packet)
{
    int another;

    do {
        int type, more, size = 0, nb_bytes = 0;

        another = read_u(r, 1);
        type = read_u(r, 7);
        do {
            more = read_u(r, 1);
            size = (size << 7) + read_u(r, 7);
        } while (more && ++nb_bytes < 4);
        require(r, !more && size <= (r->size - r->count) / 8);
        if (r->error)
            return;
        if (type < SPEC_NB_EXTENSIONS)
            packet->extensions[type] = (SpecBytes){ r->data + r->count / 8, size };
        if (type == 16)
            packet->alpha = (SpecBytes){ r->data + r->count / 8, size };
        r->count += 8 * (int64_t)size;
    } while (another);
    require(r, !packet->extensions[SPEC_CHECKSUM].data || packet->extensions[SPEC_CHECKSUM].size >= 4);
}

int spec_read_packet(SpecHistory *history, SpecPacket *packet, const uint8_t *data, int size)
{
    BitReader r = { .data = data, .size = 8 * (int64_t)size };
    SpecHistory next = *history;

    *packet = (SpecPacket){ 0 };
    picture_header(&r, &next, &packet->header);
    packet->header_bits = r.count;
    padding(&r);
    if (packet->header.extended)
        extensions(&r, packet);
    if (r.error)
        return r.error;
    packet->payload = (SpecBytes){ data + r.count / 8, size - r.count / 8 };
    *history = next;
    return 0;
}

uint32_t checksum(const SpecDecoder *d)
{
    const AVCRC *table = av_crc_get_table(AV_CRC_32_IEEE_LE);
    uint32_t crc = UINT32_MAX;

    for (int p = 0; p < d->seq.nb_planes; p++) {
        const SpecPlane *plane = &d->picture->planes[p];

        for (int i = 0; i < plane->width * plane->height; i++) {
            uint8_t bytes[2] = { plane->samples[i] & 255, plane->samples[i] >> 8 };

            crc = av_crc(table, crc, bytes, 2);
        }
    }
    return ~crc;
}
