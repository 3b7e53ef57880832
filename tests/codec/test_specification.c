/*
 * Penta: libavcodec's decoder against the one in tests/reference/, which follows docs/format/
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <glob.h>

#include "libavutil/avstring.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/bitstream/packet.h"

#include "tests/reference/reference.h"
#include "tests/support/demux.h"
#include "tests/support/expect.h"
#include "tests/support/forge.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

/* Each test runs in batches of seeds. */
#define NB_BATCHES           6
#define FORGED_PER_BATCH     40
#define DAMAGED_PER_BATCH    300
#define DISORDERED_PER_BATCH 100
#define HEADERS_PER_BATCH    20
#define CHANGES_PER_HEADER   50

static SpecTables *tables;

/** Both decoders on one stream. */
typedef struct Pair {
    char label[256];
    AVCodecContext *ours;
    SpecDecoder *second;
    AVFrame **frames[2]; ///< from ours, and from the second
    int nb_frames[2], nb_packets;
    int wrong_checksum, gap; ///< as the second found
} Pair;

static void keep(Pair *pair, int which, AVFrame *frame)
{
    EXPECT(frame && av_dynarray_add_nofree(&pair->frames[which], &pair->nb_frames[which], frame) >= 0, "no memory");
}

static void keep_second(void *opaque, const SpecOutput *picture)
{
    Pair *pair = opaque;
    AVFrame *frame = av_frame_alloc();

    keep(pair, 1, frame);
    pair->wrong_checksum |= picture->wrong_checksum;
    pair->gap |= picture->follows_gap;
    frame->format = av_get_pix_fmt(picture->format);
    frame->width = picture->planes[0].width;
    frame->height = picture->planes[0].height;
    EXPECT(av_frame_get_buffer(frame, 0) >= 0, "no memory");
    for (int p = 0; p < picture->nb_planes; p++) {
        const SpecPlane *plane = &picture->planes[p];
        int wide = av_pix_fmt_desc_get(frame->format)->comp[0].depth > 8;

        for (int i = 0; i < plane->width * plane->height; i++) {
            uint8_t *row = frame->data[p] + i / plane->width * frame->linesize[p];

            if (wide)
                AV_WN16(row + i % plane->width * 2, plane->samples[i]);
            else
                row[i % plane->width] = plane->samples[i];
        }
    }
}

static Pair *open_pair(Pair *pair, const char *name, unsigned number)
{
    *pair = (Pair){
        .ours = penta_test_open_decoder(NULL, "err_detect=explode", 1),
        .second = spec_open(tables, keep_second, pair),
    };
    EXPECT(pair->second, "no memory");
    av_strlcatf(pair->label, sizeof(pair->label), "%s %u", name, number);
    return pair;
}

static void close_pair(Pair *pair)
{
    for (int which = 0; which < 2; which++) {
        for (int i = 0; i < pair->nb_frames[which]; i++)
            av_frame_free(&pair->frames[which][i]);
        av_free(pair->frames[which]);
    }
    avcodec_free_context(&pair->ours);
    spec_close(pair->second);
}

/** A NULL packet drains. */
static int feed_ours(Pair *pair, const AVPacket *packet)
{
    AVFrame *frame = av_frame_alloc();
    int ret = frame ? avcodec_send_packet(pair->ours, packet) : AVERROR(ENOMEM);

    while (ret >= 0 && (ret = avcodec_receive_frame(pair->ours, frame)) >= 0)
        keep(pair, 0, av_frame_clone(frame));
    av_frame_free(&frame);
    return ret == AVERROR(EAGAIN) || ret == AVERROR_EOF ? 0 : ret;
}

/** Returns the verdict, which the two must share. A NULL packet drains. */
static int feed(Pair *pair, const AVPacket *packet)
{
    int ours = feed_ours(pair, packet);
    int second = packet ? spec_decode(pair->second, packet->data, packet->size) : spec_drain(pair->second);

    /* err_detect=explode stops at a gap too. */
    if (second == 0 && pair->gap)
        second = AVERROR_INVALIDDATA;
    EXPECT(ours == second, "%s, packet %d: ours says '%s', the text '%s'", pair->label, pair->nb_packets,
           av_err2str(ours), av_err2str(second));
    pair->nb_packets += packet != NULL;
    return ours;
}

static void expect_same_frame(const char *label, int index, const AVFrame *ours, const AVFrame *second)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(ours->format);
    int size = desc->comp[0].step;

    EXPECT(ours->format == second->format && ours->width == second->width && ours->height == second->height,
           "%s, frame %d: the formats or sizes differ", label, index);
    for (int p = 0; p < desc->nb_components; p++) {
        int width = AV_CEIL_RSHIFT(ours->width, p == 1 || p == 2 ? desc->log2_chroma_w : 0);
        int height = AV_CEIL_RSHIFT(ours->height, p == 1 || p == 2 ? desc->log2_chroma_h : 0);

        for (int y = 0; y < height; y++)
            for (int i = 0; i < width * size; i++)
                EXPECT(ours->data[p][y * ours->linesize[p] + i] == second->data[p][y * second->linesize[p] + i],
                       "%s, frame %d (%s, %dx%d): plane %d differs at (%d, %d)", label, index, desc->name, ours->width,
                       ours->height, p, i / size, y);
    }
}

static void expect_same_output(Pair *pair)
{
    EXPECT(feed(pair, NULL) == 0, "%s: both fail to drain", pair->label);
    EXPECT(pair->nb_frames[0] == pair->nb_packets && pair->nb_frames[1] == pair->nb_packets,
           "%s: %d packets give %d frames, and %d by the text", pair->label, pair->nb_packets, pair->nb_frames[0],
           pair->nb_frames[1]);
    for (int i = 0; i < pair->nb_packets; i++)
        expect_same_frame(pair->label, i, pair->frames[0][i], pair->frames[1][i]);
}

/** Both header parsers on one stream. It starts zeroed. */
typedef struct Parsers {
    PentaHeaderHistory history;
    PentaSequence seq;
    SpecHistory spec_history;
    SpecPacket spec_packet;
} Parsers;

#define SAME(a, b) EXPECT((a) == (b), "%s: %s is %d, and %d by the text", label, #a, (int)(a), (int)(b))

static void expect_same_ratio(const char *label, AVRational ours, SpecRatio second)
{
    SAME(ours.num, second.num);
    if (second.num)
        SAME(ours.den, second.den);
}

static void expect_same_sequence(const char *label, const PentaSequence *ours, const SpecSequence *second)
{
    SAME(ours->width, second->width);
    SAME(ours->height, second->height);
    SAME(ours->source_depth, second->source_depth);
    SAME(ours->nb_planes, second->nb_planes);
    SAME(ours->shift_x, second->shift_x);
    SAME(ours->shift_y, second->shift_y);
    SAME(ours->rgb, second->layout == 4);
    SAME(ours->lossless, second->lossless);
    SAME(ours->tools, second->tools);
    SAME(ours->nb_merge, second->nb_merge);
    SAME(ours->chroma_qp_offset, second->chroma_qp_offset);
    SAME(ours->qp_group_log2, second->qp_group_log2);
    SAME(ours->reorder_depth, second->reorder_depth);
    SAME(ours->range, second->range);
    SAME(ours->primaries, second->primaries);
    SAME(ours->transfer, second->transfer);
    SAME(ours->matrix, second->matrix);
    SAME(ours->chroma_location, second->chroma_location);
    SAME(ours->field_order, second->field_order);
    SAME(ours->has_alpha, second->alpha);
    SAME(ours->premultiplied, second->premultiplied);
    SAME(ours->format.width, second->coded_width);
    SAME(ours->format.height, second->coded_height);
    SAME(ours->format.depth, second->depth);
    expect_same_ratio(label, ours->aspect_ratio, second->aspect_ratio);
    expect_same_ratio(label, ours->frame_rate, second->frame_rate);
}

static void expect_same_header(const char *label, const PentaHeader *ours, const SpecHeader *second)
{
    SAME(ours->type, second->keyframe ? PENTA_PICTURE_I : second->nb_later ? PENTA_PICTURE_B : PENTA_PICTURE_P);
    SAME(ours->order, second->order);
    SAME(ours->slot, second->slot);
    SAME(ours->context_slot, second->context_slot);
    SAME(ours->nb_refs, second->nb_refs);
    SAME(ours->nb_past, second->nb_past);
    for (int i = 0; i < second->nb_refs; i++)
        SAME(ours->ref_distance[i], second->ref_distance[i]);
    SAME(ours->qp, second->qp);
    SAME(ours->block_qp, second->block_qp);
    SAME(ours->split_depth, second->split_depth);
    SAME(ours->mv_precision, second->mv_precision);
    SAME(ours->interp_set, second->interp_set);
    SAME(ours->screen, second->screen);
    SAME(ours->shared_tree, second->shared_tree);
    SAME(ours->alf, second->alf);
}

static void expect_same_side_data(const char *label, const PentaExtension *ours, const SpecBytes *second)
{
    PentaExtension list = ours[PENTA_EXTENSION_USER_DATA], message;
    PentaSideValue value;

    for (const PentaSideKind *kind = ff_penta_side_kinds; kind < ff_penta_side_kinds + PENTA_NB_SIDE_KINDS; kind++) {
        const int type = kind->extension;

        SAME(ours[type].data == second[type].data, 1);
        SAME(ours[type].size, second[type].size);
        if (kind->value_size && type != PENTA_EXTENSION_HDR10_PLUS)
            SAME(ff_penta_side_read(kind, &value, &ours[type]) == 0, spec_side_data_is_valid(type, second[type]));
    }
    while (ff_penta_user_data_next(&message, &list) == 0)
        continue;
    SAME(list.size == 0, spec_side_data_is_valid(SPEC_USER_DATA, second[SPEC_USER_DATA]));
}

/** Returns the verdict, which the two must share. data is padded. */
static int parse(Parsers *parsers, const char *label, const uint8_t *data, int size)
{
    SpecPacket *second = &parsers->spec_packet;
    PentaMetadata metadata = { 0 };
    PentaPacket ours = { 0 };
    int verdict = ff_penta_packet_read(NULL, &ours, &metadata, &parsers->history, &parsers->seq, data, size);

    SAME(verdict, spec_read_packet(&parsers->spec_history, second, data, size));
    if (verdict < 0)
        return verdict;
    expect_same_sequence(label, &parsers->seq, &parsers->spec_history.seq);
    expect_same_header(label, &ours.header, &second->header);
    SAME(ours.payload - data, second->payload.data - data);
    SAME(ours.payload_size, second->payload.size);
    expect_same_side_data(label, metadata.extensions, second->extensions);
    SAME(ours.has_checksum, second->extensions[SPEC_CHECKSUM].data != NULL);
    if (ours.has_checksum)
        SAME(ours.checksum, AV_RB32(second->extensions[SPEC_CHECKSUM].data));
    return 0;
}

typedef struct SoundStream {
    Pair pair;
    Parsers parsers;
} SoundStream;

static void expect_same_record(const char *label, const PentaSequence *ours)
{
    AVCodecContext *avctx = avcodec_alloc_context3(NULL);
    SpecSequence second;

    EXPECT(avctx && ff_penta_extradata_write(avctx, ours) == 0, "%s: no configuration record", label);
    EXPECT(spec_read_record(&second, avctx->extradata, avctx->extradata_size) == 0, "%s: bad record", label);
    expect_same_sequence(label, ours, &second);
    avcodec_free_context(&avctx);
}

static int feed_sound(void *opaque, const AVPacket *packet)
{
    SoundStream *s = opaque;

    EXPECT(parse(&s->parsers, s->pair.label, packet->data, packet->size) == 0 && feed(&s->pair, packet) == 0,
           "%s: both refuse a sound packet", s->pair.label);
    if (s->parsers.spec_packet.header.keyframe)
        expect_same_record(s->pair.label, &s->parsers.seq);
    return 0;
}

static void free_packets(AVPacket *packets[PENTA_TEST_FORGED_PACKETS])
{
    for (int i = 0; i < PENTA_TEST_FORGED_PACKETS; i++)
        av_packet_free(&packets[i]);
}

START_TEST(frozen_streams_decode_alike)
{
    glob_t files;

    ck_assert_int_eq(glob("src/tests/codec/../vectors/*.mkv", 0, NULL, &files), 0);
    for (int i = _i; i < files.gl_pathc; i += NB_BATCHES) {
        SoundStream s = { 0 };

        open_pair(&s.pair, files.gl_pathv[i], i);
        ck_assert_int_eq(penta_test_demux(files.gl_pathv[i], feed_sound, &s), 0);
        ck_assert_int_gt(s.pair.nb_packets, 0);
        expect_same_output(&s.pair);
        EXPECT(!s.pair.wrong_checksum, "%s: a checksum is wrong", s.pair.label);
        close_pair(&s.pair);
    }
    globfree(&files);
}
END_TEST

START_TEST(forged_streams_decode_alike)
{
    for (unsigned seed = _i * FORGED_PER_BATCH; seed < (_i + 1) * FORGED_PER_BATCH; seed++) {
        AVPacket *packets[PENTA_TEST_FORGED_PACKETS];
        SoundStream s = { 0 };

        /* A few are large enough for three rows and columns of CTUs. */
        ck_assert_int_eq(penta_test_forge_stream(packets, seed, seed % 7 ? 100 : 400), 0);
        open_pair(&s.pair, "forged stream", seed);
        for (int i = 0; i < PENTA_TEST_FORGED_PACKETS; i++)
            feed_sound(&s, packets[i]);
        expect_same_output(&s.pair);
        close_pair(&s.pair);
        free_packets(packets);
    }
}
END_TEST

static void flip_bit(uint8_t *data, int64_t bit)
{
    data[bit / 8] ^= 0x80 >> bit % 8;
}

static int bit_at(const uint8_t *data, int64_t bit)
{
    return data[bit / 8] >> (7 - bit % 8) & 1;
}

/** Make the padding after a header of count bits match the packet's size. */
static void mend_padding(uint8_t *data, int size, int count)
{
    int end = (count + 2 + 7) & ~7;

    for (int bit = count; bit < end && end <= 8 * size; bit++)
        if (bit_at(data, bit) != ((size - end / 8) >> (end - 1 - bit) & 1))
            flip_bit(data, bit);
}

/** Flip bits, overwrite a run of them with zeros or noise, or cut. Returns the new size. */
static int change_header(AVLFG *lfg, uint8_t *data, int size, int nb_bits)
{
    int kind = penta_test_pick(lfg, 0, 7), first = penta_test_pick(lfg, 0, nb_bits - 1);
    int last = first + penta_test_pick(lfg, 0, kind == 1 ? 40 : 400);

    if (kind == 0)
        return first / 8 + 1;
    if (kind > 3) {
        flip_bit(data, first);
        if (kind == 4)
            flip_bit(data, penta_test_pick(lfg, 0, nb_bits - 1));
        return size;
    }
    for (int bit = first; bit <= last && bit < 8 * size; bit++)
        if (kind == 1 ? bit_at(data, bit) : av_lfg_get(lfg) & 1)
            flip_bit(data, bit);
    return size;
}

/** A changed header has another length, so its padding is sought. Returns whether any was accepted. */
static int parse_changed(const Parsers *before, const char *label, const AVPacket *packet, int header_bits, AVLFG *lfg)
{
    uint8_t data[600 + AV_INPUT_BUFFER_PADDING_SIZE] = { 0 };
    int size = penta_test_pick(lfg, 200, 596), accepted = 0;

    /* Small bytes make extensions that fit. */
    for (int i = 0; i < size; i++)
        data[i] = 8 * i < header_bits ? packet->data[i] : av_lfg_get(lfg) & (av_lfg_get(lfg) & 1 ? 0x8F : 0x07);
    size = change_header(lfg, data, size, header_bits);
    memset(data + size, 0, sizeof(data) - size);
    for (int tries = 0; tries < 256 && size > 0 && !accepted; tries++, size--) {
        Parsers parsers = *before;

        data[size] = 0;
        accepted = parse(&parsers, label, data, size) == 0;
    }
    return accepted;
}

START_TEST(changed_headers_parse_alike)
{
    int nb_accepted = 0, nb_changes = 0;

    for (unsigned seed = _i * HEADERS_PER_BATCH; seed < (_i + 1) * HEADERS_PER_BATCH; seed++) {
        AVPacket *packets[PENTA_TEST_FORGED_PACKETS];
        Parsers parsers = { 0 };
        AVLFG lfg;

        av_lfg_init(&lfg, seed);
        ck_assert_int_eq(penta_test_forge_stream(packets, seed, 24), 0);
        for (int i = 0; i < PENTA_TEST_FORGED_PACKETS; i++) {
            const Parsers before = parsers;
            char label[64];

            snprintf(label, sizeof(label), "headers %u, packet %d", seed, i);
            ck_assert_int_eq(parse(&parsers, label, packets[i]->data, packets[i]->size), 0);
            for (int n = 0; n < CHANGES_PER_HEADER; n++, nb_changes++)
                nb_accepted +=
                    parse_changed(i ? &before : &parsers, label, packets[i], parsers.spec_packet.header_bits, &lfg);
        }
        free_packets(packets);
    }
    ck_assert_int_gt(nb_accepted, nb_changes / 10);
    ck_assert_int_lt(nb_accepted, nb_changes - nb_changes / 10);
}
END_TEST

static void show_nothing(void *opaque, const SpecOutput *picture)
{
}

static void resize(AVPacket *packet, int size, int header_bits)
{
    int old_size = packet->size;

    if (size > old_size) {
        EXPECT(av_grow_packet(packet, size - old_size) == 0, "no memory");
        memset(packet->data + old_size, 0, size - old_size);
    }
    av_shrink_packet(packet, size);
    mend_padding(packet->data, size, header_bits);
}

/**
 * Give the last packet the one ending that its bins allow. Damage then gets past the checks of the ending, and meets
 * the rules on values.
 */
static void mend_ending(AVPacket *const *packets, int last, int header_bits, int offset)
{
    SpecDecoder *d = spec_open(tables, show_nothing, NULL);
    AVPacket *packet = packets[last];
    SpecEnding ending;
    int64_t final;
    int rest = 0, carry;

    EXPECT(d, "no memory");
    for (int i = 0; i <= last; i++)
        spec_decode(d, packets[i]->data, packets[i]->size);
    ending = spec_ending(d);
    spec_close(d);

    /* Less value, the bits that were read are the bottom of the final interval. That is rounded up to 15 zeros. */
    final = 8 * offset + ending.doublings;
    resize(packet, final / 8 + 3, header_bits);
    for (int64_t bit = final + 1; bit <= final + 15; bit++) {
        rest = 2 * rest + bit_at(packet->data, bit);
        if (bit_at(packet->data, bit))
            flip_bit(packet->data, bit);
    }
    carry = (rest - ending.value + 32767) >> 15;
    for (int64_t bit = final; carry && bit >= 8 * offset; bit--) {
        flip_bit(packet->data, bit);
        if (bit_at(packet->data, bit) == (carry > 0))
            break;
    }
    resize(packet, final / 8 + 1, header_bits);
}

static void damage_payload(AVPacket *const *packets, int last, AVLFG *lfg)
{
    AVPacket *packet = packets[last];
    SpecHistory history = { 0 };
    SpecPacket parts;
    int offset, kind = penta_test_pick(lfg, 0, 7);

    for (int i = 0; i <= last; i++)
        EXPECT(spec_read_packet(&history, &parts, packets[i]->data, packets[i]->size) == 0, "a forged header is bad");
    offset = parts.payload.data - packet->data;
    if (kind == 0) {
        resize(packet, FFMAX(packet->size + penta_test_pick(lfg, -2, 2), offset), parts.header_bits);
    } else if (kind == 1) {
        flip_bit(packet->data, FFMAX(8 * packet->size - penta_test_pick(lfg, 1, 12), 8 * offset));
    } else {
        flip_bit(packet->data, penta_test_pick(lfg, 8 * offset, 8 * packet->size - 1));
        mend_ending(packets, last, parts.header_bits, offset);
    }
}

START_TEST(damaged_payloads_fare_alike)
{
    int nb_accepted = 0;

    for (unsigned seed = _i * DAMAGED_PER_BATCH; seed < (_i + 1) * DAMAGED_PER_BATCH; seed++) {
        AVPacket *packets[PENTA_TEST_FORGED_PACKETS];
        int last = seed % 4;
        AVLFG lfg;
        Pair pair;

        av_lfg_init(&lfg, seed);
        ck_assert_int_eq(penta_test_forge_stream(packets, seed, 40), 0);
        damage_payload(packets, last, &lfg);
        open_pair(&pair, "damaged stream", seed);
        for (int i = 0; i < last; i++)
            ck_assert_int_eq(feed(&pair, packets[i]), 0);
        if (feed(&pair, packets[last]) == 0) {
            expect_same_output(&pair);
            nb_accepted++;
        }
        close_pair(&pair);
        free_packets(packets);
    }
    ck_assert_int_gt(nb_accepted, DAMAGED_PER_BATCH / 10);
    ck_assert_int_lt(nb_accepted, DAMAGED_PER_BATCH - DAMAGED_PER_BATCH / 10);
}
END_TEST

/**
 * Drop, repeat or bring forward one packet, and return how many the stream then has. The first stays, since ours skips
 * to a keyframe without an error, as seeking needs.
 */
static int disorder(int *places, AVLFG *lfg)
{
    int kind = penta_test_pick(lfg, 0, 2), count = 0;
    int first = penta_test_pick(lfg, 1, PENTA_TEST_FORGED_PACKETS - 2);
    int later = penta_test_pick(lfg, first + 1, PENTA_TEST_FORGED_PACKETS - 1);

    for (int i = 0; i < PENTA_TEST_FORGED_PACKETS; i++) {
        if (kind == 1 && i == later)
            places[count++] = first;
        if (kind == 2 && i == first)
            places[count++] = later;
        if (!(kind == 0 && i == first) && !(kind == 2 && i == later))
            places[count++] = i;
    }
    return count;
}

START_TEST(disordered_streams_fare_alike)
{
    int nb_refused = 0;

    for (unsigned seed = _i * DISORDERED_PER_BATCH; seed < (_i + 1) * DISORDERED_PER_BATCH; seed++) {
        AVPacket *packets[PENTA_TEST_FORGED_PACKETS];
        int places[PENTA_TEST_FORGED_PACKETS + 1], count, ret = 0;
        AVLFG lfg;
        Pair pair;

        av_lfg_init(&lfg, seed);
        ck_assert_int_eq(penta_test_forge_stream(packets, seed, 16), 0);
        count = disorder(places, &lfg);
        open_pair(&pair, "disordered stream", seed);
        for (int i = 0; i < count && ret == 0; i++)
            ret = feed(&pair, packets[places[i]]);
        nb_refused += ret < 0 || feed(&pair, NULL) < 0;
        close_pair(&pair);
        free_packets(packets);
    }
    ck_assert_int_gt(nb_refused, DISORDERED_PER_BATCH / 2);
}
END_TEST

static void set_up(void)
{
    av_log_set_level(AV_LOG_QUIET);
    tables = spec_read_tables("src/libavcodec/penta");
    ck_assert_msg(tables, "cannot read the tables; run this from the build folder");
}

static void tear_down(void)
{
    av_freep(&tables);
}

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("specification");
    TCase *tcase = tcase_create("second decoder");

    tcase_set_timeout(tcase, 300);
    tcase_add_checked_fixture(tcase, set_up, tear_down);
    tcase_add_loop_test(tcase, frozen_streams_decode_alike, 0, NB_BATCHES);
    tcase_add_loop_test(tcase, forged_streams_decode_alike, 0, NB_BATCHES);
    tcase_add_loop_test(tcase, changed_headers_parse_alike, 0, NB_BATCHES);
    tcase_add_loop_test(tcase, damaged_payloads_fare_alike, 0, NB_BATCHES);
    tcase_add_loop_test(tcase, disordered_streams_fare_alike, 0, NB_BATCHES);
    suite_add_tcase(suite, tcase);
    return suite;
}
