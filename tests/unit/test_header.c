/*
 * Penta: tests of headers and packets
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define MAX_PACKET 4096

/** Both ends of a stream, and the last packet that passed. */
static struct {
    AVCodecContext *avctx;
    PentaSequence seq, read_seq;
    PentaHeaderHistory written, read;
    PentaPacket packet;
    PentaMetadata metadata;
    uint8_t data[MAX_PACKET + AV_INPUT_BUFFER_PADDING_SIZE];
    AVLFG lfg;
} bench;

static const uint8_t payload[] = { 1, 2, 3, 4, 5, 6, 7 };
static const PentaHeader keyframe = { .type = PENTA_PICTURE_I, .qp = 30, .block_qp = 1, .split_depth = 2 };

static int pick(int min, int max)
{
    return penta_test_pick(&bench.lfg, min, max);
}

static void set_up(void)
{
    memset(&bench, 0, sizeof(bench));
    av_lfg_init(&bench.lfg, 1);
    av_log_set_level(AV_LOG_QUIET);
    bench.avctx = avcodec_alloc_context3(NULL);
    bench.avctx->width = 1920;
    bench.avctx->height = 1080;
    bench.avctx->pix_fmt = AV_PIX_FMT_YUV420P;
    bench.avctx->framerate = (AVRational){ 30000, 1001 };
    bench.avctx->sample_aspect_ratio = (AVRational){ 1, 1 };
    bench.seq = (PentaSequence){ .tools = 0xFFFFF, .nb_merge = 6, .qp_group_log2 = 5, .reorder_depth = 5 };
    ck_assert_int_eq(ff_penta_sequence_from_context(&bench.seq, bench.avctx), 0);
}

static void tear_down(void)
{
    avcodec_free_context(&bench.avctx);
}

static int write_packet(const PentaHeader *header, const AVFrame *properties, int has_checksum)
{
    const PentaPacket packet = { *header, has_checksum, 0xCAFE1234, payload, sizeof(payload) };
    const size_t bound = ff_penta_packet_bound(&packet, properties);

    ck_assert_uint_le(bound, MAX_PACKET);
    const int size = ff_penta_packet_write(bench.avctx, bench.data, &bench.written, &bench.seq, &packet, properties);
    ck_assert_int_le(size, (int)bound);
    return size;
}

static int read_packet(int size)
{
    return ff_penta_packet_read(NULL, &bench.packet, &bench.metadata, &bench.read, &bench.read_seq, bench.data, size);
}

/** Returns how many bytes were not payload. */
static int pass(const PentaHeader *header, const AVFrame *properties, int has_checksum)
{
    const int size = write_packet(header, properties, has_checksum);
    PentaSequence seq;

    ck_assert_int_gt(size, 0);
    for (int change = -3; change <= 3; change++)
        ck_assert(!change || read_packet(size + change) == AVERROR_INVALIDDATA);
    ck_assert_int_eq(read_packet(size), 0);
    ck_assert_mem_eq(&bench.packet.header, header, sizeof(*header));
    ck_assert_mem_eq(&bench.read_seq, &bench.seq, sizeof(seq));
    ck_assert(bench.packet.has_checksum == has_checksum && (!has_checksum || bench.packet.checksum == 0xCAFE1234));
    ck_assert_uint_eq(bench.packet.payload_size, sizeof(payload));
    ck_assert_mem_eq(bench.packet.payload, payload, sizeof(payload));
    ck_assert_int_eq(ff_penta_packet_peek(NULL, &seq, bench.data, size), header->type);
    ck_assert_int_eq(ff_penta_packet_is_key(bench.data, size), header->type == PENTA_PICTURE_I);
    return size - (int)sizeof(payload);
}

static AVRational pick_ratio(void)
{
    const AVRational ratios[] = { { 0, 1 }, { 24000, 1001 }, { 128, 117 }, { INT_MAX, INT_MAX - 1 }, { 1, INT_MAX } };

    return ratios[pick(0, FF_ARRAY_ELEMS(ratios) - 1)];
}

START_TEST(any_sequence_comes_back)
{
    AVCodecContext *avctx = bench.avctx;

    for (int round = 0; round < 2000; round++) {
        PentaSequence *seq = &bench.seq, from_extradata;

        avctx->width = round ? pick(1, PENTA_MAX_DIMENSION) : 1;
        avctx->height = round ? pick(1, PENTA_MAX_DIMENSION) : PENTA_MAX_DIMENSION;
        avctx->pix_fmt = ff_penta_pix_fmts[round % (PENTA_TEST_NB_PIX_FMTS + PENTA_TEST_NB_ALPHA_FMTS + 3)];
        avctx->color_range = pick(0, AVCOL_RANGE_NB - 1);
        avctx->color_primaries = pick(0, AVCOL_PRI_NB - 1);
        avctx->color_trc = pick(0, AVCOL_TRC_NB - 1);
        avctx->colorspace = pick(0, AVCOL_SPC_NB - 1);
        avctx->chroma_sample_location = pick(0, AVCHROMA_LOC_NB - 1);
        avctx->field_order = pick(AV_FIELD_UNKNOWN, AV_FIELD_BT);
        avctx->sample_aspect_ratio = pick_ratio();
        avctx->framerate = pick_ratio();
        seq->lossless = pick(0, 1);
        seq->tools = av_lfg_get(&bench.lfg) & ((UINT64_C(1) << pick(0, PENTA_NB_TOOLS)) - 1);
        seq->tools &= seq->lossless ? ~PENTA_LOSSY_TOOLS : UINT32_MAX;
        seq->nb_merge = pick(2, PENTA_MAX_MERGE);
        seq->chroma_qp_offset = pick(-12, 12);
        seq->qp_group_log2 = pick(4, 7);
        seq->reorder_depth = pick(0, PENTA_MAX_REORDER_DEPTH);
        ck_assert_int_eq(ff_penta_sequence_from_context(seq, avctx), 0);

        pass(&keyframe, NULL, 0);
        ck_assert_int_eq(ff_penta_extradata_write(avctx, seq), 0);
        ck_assert_int_eq(ff_penta_extradata_read(NULL, &from_extradata, avctx->extradata, avctx->extradata_size), 0);
        ck_assert_mem_eq(&from_extradata, seq, sizeof(*seq));
        ck_assert_int_eq(ff_penta_extradata_read(NULL, &from_extradata, avctx->extradata, avctx->extradata_size - 1),
                         AVERROR_INVALIDDATA);
    }
}
END_TEST

/** Read extradata that is given as a string of 0 and 1, with any spaces. */
static int read_bit_string(PentaSequence *seq, const char *text)
{
    int count = 0;

    memset(bench.data, 0, sizeof(bench.data));
    for (; *text; text++) {
        bench.data[count / 8] |= (*text == '1') << (7 - count % 8);
        count += *text != ' ';
    }
    return ff_penta_extradata_read(NULL, seq, bench.data, (count + 7) / 8);
}

/* 16 by 3; then six merge candidates, no chroma offset, QP groups of 32, no reordering; nothing about display. */
#define SIZE_BITS   " 1 00000000001  0 00000000000010 "
#define CODING_BITS " 0100 01100 01 0000  0 00 000 000  0 1  1 000011000 "

START_TEST(a_sequence_written_by_hand_has_room_to_grow)
{
    PentaSequence seq;

    ck_assert_int_eq(read_bit_string(&seq, "0001" SIZE_BITS "001 01 0  0001 0110" CODING_BITS "00100 101"), 0);
    ck_assert(seq.width == 16 && seq.height == 3 && seq.format.height == 8 && seq.tools == 6 && seq.nb_merge == 6);
    ck_assert(seq.frame_rate.num == 24000 && seq.frame_rate.den == 1001 && seq.qp_group_log2 == 5);
    ck_assert_int_eq(ff_penta_sequence_pix_fmt(&seq), AV_PIX_FMT_YUV422P10);

    ck_assert_int_eq(read_bit_string(&seq, "0010"), AVERROR_PATCHWELCOME);
    ck_assert_int_eq(read_bit_string(&seq, "0001" SIZE_BITS "101 01 0  0000" CODING_BITS "1"), AVERROR_PATCHWELCOME);
    ck_assert_int_eq(read_bit_string(&seq, "0001" SIZE_BITS "001 11 0  0000" CODING_BITS "1"), AVERROR_PATCHWELCOME);
    ck_assert_int_eq(read_bit_string(&seq, "0001" SIZE_BITS "001 01 0  1111 0000000000 0000000000 0000000000"
                                           "0000000000 0000000000 0000000001" CODING_BITS "1"),
                     AVERROR_PATCHWELCOME);
    ck_assert_int_eq(read_bit_string(&seq, "0000" SIZE_BITS "001 01 0  0000" CODING_BITS "1"), AVERROR_INVALIDDATA);
    ck_assert_int_eq(read_bit_string(&seq, "0001" SIZE_BITS "001 01 1  0010 00000100" CODING_BITS "1"), 0);
    ck_assert_int_eq(read_bit_string(&seq, "0001" SIZE_BITS "001 01 1  0010 00000001" CODING_BITS "1"),
                     AVERROR_INVALIDDATA);
    ck_assert_int_eq(read_bit_string(&seq,
                                     "0001" SIZE_BITS "001 01 0  0000" CODING_BITS
                                     "0000000000 0000000000 0000000000 0000000000 0000000000 0000000000 0011 1111"),
                     AVERROR_INVALIDDATA);
    ck_assert_int_eq(read_bit_string(&seq, ""), AVERROR_INVALIDDATA);
}
END_TEST

static void pick_references(PentaHeader *header)
{
    const int unit = 1 << pick(0, 3), regular = pick(0, 1);
    int reach = 0;

    header->nb_refs = pick(1, PENTA_MAX_REFS);
    header->nb_past = pick(1, header->nb_refs);
    header->type = header->nb_past == header->nb_refs ? PENTA_PICTURE_P : PENTA_PICTURE_B;
    for (int i = 0; i < header->nb_refs; i++) {
        reach = i == header->nb_past ? 0 : reach;
        reach += !regular ? pick(1, 15) : reach ? unit * pick(1, 2) : unit;
        header->ref_distance[i] = i < header->nb_past ? reach : -reach;
    }
}

START_TEST(any_picture_header_comes_back)
{
    int anchor = 20;

    pass(&keyframe, NULL, 0);
    for (int round = 0; round < 5000; round++) {
        PentaHeader header = { .slot = pick(-1, PENTA_NB_SLOTS - 1), .qp = pick(PENTA_MIN_QP, PENTA_MAX_QP) };

        pick_references(&header);
        anchor += pick(0, 3) ? pick(0, 14) : pick(anchor > 200 ? -128 : 0, 90);
        header.order = anchor + header.ref_distance[0];
        header.context_slot = header.slot < 0 ? PENTA_NONREF_CONTEXT_SLOT : pick(0, PENTA_NB_CONTEXT_SLOTS - 1);
        header.block_qp = pick(0, 1);
        header.split_depth = pick(0, PENTA_MAX_SPLIT_DEPTH);
        header.mv_precision = pick(0, 7);
        header.interp_set = pick(0, PENTA_NB_INTERP_SETS - 1);
        header.screen = pick(0, 1);
        header.alf = pick(0, 1);
        pass(&header, NULL, !pick(0, 3));
    }
}
END_TEST

/** Pass the pictures between two, each with its two nearest ancestors on either side. Returns their header bytes. */
static int pass_pyramid(int low, int high, int below, int above, int layer)
{
    const int order = (low + high) / 2, leaf = high - low == 2;
    PentaHeader header = keyframe;

    header.type = PENTA_PICTURE_B;
    header.order = order;
    header.slot = leaf ? -1 : layer;
    header.context_slot = leaf ? PENTA_NONREF_CONTEXT_SLOT : layer;
    header.qp += 2 * layer;
    header.ref_distance[header.nb_refs++] = order - low;
    if (below >= 0)
        header.ref_distance[header.nb_refs++] = order - below;
    header.nb_past = header.nb_refs;
    header.ref_distance[header.nb_refs++] = order - high;
    if (above >= 0)
        header.ref_distance[header.nb_refs++] = order - above;

    int bytes = pass(&header, NULL, 0);
    if (!leaf) {
        bytes += pass_pyramid(low, order, below, high, layer + 1);
        bytes += pass_pyramid(order, high, low, above, layer + 1);
    }
    return bytes;
}

START_TEST(ordinary_headers_are_small)
{
    const PentaHeader top = { PENTA_PICTURE_P, 32, 7, 0, 1, 1, { 32 }, 31, 1, 2 };

    ck_assert_int_eq(ff_penta_extradata_write(bench.avctx, &bench.seq), 0);
    ck_assert_int_le(bench.avctx->extradata_size, 13);
    ck_assert_int_le(pass(&keyframe, NULL, 0), 16);
    ck_assert_int_le(pass(&top, NULL, 0), 5);
    ck_assert_int_le(pass_pyramid(0, 32, -1, -1, 1), 16 * 3 + 15 * 4 + 2);
}
END_TEST

START_TEST(the_writer_refuses_what_it_cannot_code)
{
    const PentaHeader sound = { PENTA_PICTURE_P, 4, 0, 0, 2, 2, { 1, 3 }, 30 };
    PentaHeader faulty[] = { sound, sound, sound, sound, sound, sound, sound };

    faulty[0].qp = PENTA_MAX_QP + 1;
    faulty[1].ref_distance[1] = 1;
    faulty[2].ref_distance[1] = PENTA_MAX_DISTANCE + 1;
    faulty[3].type = PENTA_PICTURE_B;
    faulty[4].slot = -1;
    faulty[5].order = 300;
    faulty[6].nb_refs = faulty[6].nb_past = 0;
    pass(&keyframe, NULL, 0);
    for (int i = 0; i < FF_ARRAY_ELEMS(faulty); i++)
        ck_assert_int_eq(write_packet(&faulty[i], NULL, 0), AVERROR(EINVAL));
    pass(&sound, NULL, 0);
}
END_TEST

static void add_hdr10_plus(AVFrame *frame)
{
    AVDynamicHDRPlus *hdr10_plus = av_dynamic_hdr_plus_create_side_data(frame);

    hdr10_plus->num_windows = 1;
    hdr10_plus->targeted_system_display_maximum_luminance = (AVRational){ 400, 1 };
    for (int i = 0; i < 3; i++)
        hdr10_plus->params[0].maxscl[i] = (AVRational){ i + 1, 100 };
    hdr10_plus->params[0].average_maxrgb = hdr10_plus->params[0].fraction_bright_pixels = (AVRational){ 0, 1 };
}

static void read_value(PentaSideValue *value, enum PentaExtensionType type)
{
    const PentaSideKind *kind = ff_penta_side_kinds;

    while (kind->extension != type)
        kind++;
    ck_assert_int_eq(ff_penta_side_read(kind, value, &bench.metadata.extensions[type]), 0);
}

START_TEST(metadata_comes_back)
{
    static const int caption_sizes[] = { 3, 128, 600 };
    const PentaExtension *extensions = bench.metadata.extensions;
    AVFrame *frame = av_frame_alloc();
    AVMasteringDisplayMetadata *display = av_mastering_display_metadata_create_side_data(frame);
    AVFrameSideData *captions = av_frame_new_side_data(frame, AV_FRAME_DATA_A53_CC, caption_sizes[_i]);
    PentaSideValue value;

    display->has_primaries = 1;
    display->display_primaries[2][1] = (AVRational){ 6, 100 };
    display->max_luminance = (AVRational){ 1000, 1 };
    *av_content_light_metadata_create_side_data(frame) = (AVContentLightMetadata){ 1000, 400 };
    memset(captions->data, 0xFF, captions->size);
    add_hdr10_plus(frame);
    pass(&keyframe, frame, 1);

    read_value(&value, PENTA_EXTENSION_MASTERING_DISPLAY);
    ck_assert(value.display.has_primaries && !value.display.has_luminance);
    ck_assert(!av_cmp_q(value.display.display_primaries[2][1], display->display_primaries[2][1]));
    ck_assert(!av_cmp_q(value.display.max_luminance, display->max_luminance));
    read_value(&value, PENTA_EXTENSION_LIGHT_LEVEL);
    ck_assert(value.light.MaxCLL == 1000 && value.light.MaxFALL == 400);
    read_value(&value, PENTA_EXTENSION_HDR10_PLUS);
    ck_assert(!av_cmp_q(value.hdr10_plus.params[0].maxscl[2], (AVRational){ 3, 100 }));
    ck_assert_uint_eq(extensions[PENTA_EXTENSION_CAPTIONS].size, captions->size);
    ck_assert_mem_eq(extensions[PENTA_EXTENSION_CAPTIONS].data, captions->data, captions->size);
    av_frame_free(&frame);
}
END_TEST

START_TEST(an_unknown_extension_is_skipped)
{
    const int size = write_packet(&keyframe, NULL, 1);
    uint8_t *extension = bench.data + size - sizeof(payload) - 6;

    extension[0] = 0x7F;
    ck_assert_int_eq(read_packet(size), 0);
    ck_assert(!bench.packet.has_checksum && bench.packet.payload_size == sizeof(payload));
    extension[1] = 100;
    ck_assert_int_eq(read_packet(size), AVERROR_INVALIDDATA);
}
END_TEST

START_TEST(the_size_of_an_extension_takes_at_most_four_bytes)
{
    const int size = write_packet(&keyframe, NULL, 1);
    uint8_t *extension = bench.data + size - sizeof(payload) - 6;

    memcpy(extension, (const uint8_t[]){ 0x7F, 0x80, 0x80, 0x80, 0x01 }, 5);
    ck_assert_int_eq(read_packet(size), 0);
    ck_assert_uint_eq(bench.packet.payload_size, sizeof(payload));
    memcpy(extension, (const uint8_t[]){ 0x7F, 0x80, 0x80, 0x80, 0x80, 0x00 }, 6);
    ck_assert_int_eq(read_packet(size), AVERROR_INVALIDDATA);
}
END_TEST

START_TEST(noise_is_refused_or_within_limits)
{
    int nb_accepted = 0;

    pass(&keyframe, NULL, 0);
    const PentaHeaderHistory history = bench.read;
    for (int round = 0; round < 100000; round++) {
        const PentaHeader *header = &bench.packet.header;
        const int size = pick(0, 40);

        for (int i = 0; i < size; i++)
            bench.data[i] = av_lfg_get(&bench.lfg);
        bench.read = history;
        if (read_packet(size) < 0)
            continue;
        nb_accepted++;
        ck_assert(header->qp >= PENTA_MIN_QP && header->qp <= PENTA_MAX_QP && header->nb_refs <= PENTA_MAX_REFS);
        ck_assert(header->interp_set < PENTA_NB_INTERP_SETS && (header->order > 0) == (header->nb_refs > 0));
        ck_assert(bench.packet.payload + bench.packet.payload_size == bench.data + size);
        for (int i = 0; i < header->nb_refs; i++) {
            const int reach = i < header->nb_past ? header->ref_distance[i] : -header->ref_distance[i];
            ck_assert(reach > 0 && reach <= PENTA_MAX_DISTANCE);
        }
    }
    ck_assert_int_gt(nb_accepted, 100);
}
END_TEST

START_TEST(the_checksum_is_a_plain_crc32)
{
    FFRefStructPool *pool = ff_penta_picture_pool_alloc(&(PentaFormat){ 136, 8, 10, 3, 1, 1 }, 0);
    PentaPicture *picture = ff_refstruct_pool_get(pool);
    int count = 0;

    for (const PentaPlane *plane = picture->planes; plane < picture->planes + 3; plane++) {
        for (int i = 0; i < plane->width * plane->height; i++)
            *penta_sample_at(plane, i % plane->width, i / plane->width) = count++ % 1024;
    }
    /* From zlib, over the same 1632 little-endian samples. */
    ck_assert_uint_eq(ff_penta_picture_checksum(picture), 0x1E189324);
    ff_refstruct_unref(&picture);
    ff_refstruct_pool_uninit(&pool);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("header");
    TCase *packets = tcase_create("packets");

    tcase_add_checked_fixture(packets, set_up, tear_down);
    tcase_add_test(packets, any_sequence_comes_back);
    tcase_add_test(packets, a_sequence_written_by_hand_has_room_to_grow);
    tcase_add_test(packets, any_picture_header_comes_back);
    tcase_add_test(packets, ordinary_headers_are_small);
    tcase_add_test(packets, the_writer_refuses_what_it_cannot_code);
    tcase_add_loop_test(packets, metadata_comes_back, 0, 3);
    tcase_add_test(packets, an_unknown_extension_is_skipped);
    tcase_add_test(packets, the_size_of_an_extension_takes_at_most_four_bytes);
    tcase_add_test(packets, noise_is_refused_or_within_limits);
    tcase_add_test(packets, the_checksum_is_a_plain_crc32);
    suite_add_tcase(suite, packets);
    return suite;
}
