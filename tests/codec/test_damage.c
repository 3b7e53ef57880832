/*
 * Penta: what the decoder does with damaged streams
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdatomic.h>

#include "libavcodec/penta/bitstream/packet.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define NB_CORRUPTIONS 120

/* Damage can state any size. This keeps the cost of believing it small. */
#define CAREFUL "max_pixels=200000 err_detect=crccheck"

static const int thread_counts[] = { 1, 2, 8 };

/** Two joined encodes of whole pyramids, without and with checksums in the first. */
static PentaTestStream stream, hashed;
static atomic_int nb_messages, nb_upgrade_messages;

static void count_message(void *context, int level, const char *format, va_list arguments)
{
    nb_messages += level <= AV_LOG_WARNING;
    nb_upgrade_messages += strstr(format, "upgrade") != NULL;
}

static void encode_streams(void)
{
    const PentaTestFootage footage = { 48, 136, 17, AV_PIX_FMT_YUV420P, 1 };
    const PentaTestFootage other = { 40, 24, 5, AV_PIX_FMT_YUV422P10, 2, .scroll = 5 };

    penta_test_shoot(&stream, &footage, "bf=7 penta-params=scenecut=0");
    penta_test_shoot(&stream, &other, "bf=3 penta-params=hash=1");
    penta_test_shoot(&hashed, &footage, "bf=7 penta-params=scenecut=0:hash=1");
    penta_test_shoot(&hashed, &other, "bf=3 penta-params=hash=1");
    av_log_set_callback(count_message);
}

static void free_streams(void)
{
    penta_test_stream_free(&stream);
    penta_test_stream_free(&hashed);
}

/** A copy that may be changed, of this size; any further bytes are zero. */
static AVPacket *copy_packet(const AVPacket *packet, int size)
{
    AVPacket *copy = av_packet_alloc();

    ck_assert_int_eq(av_new_packet(copy, size), 0);
    ck_assert_int_eq(av_packet_copy_props(copy, packet), 0);
    memset(copy->data, 0, size);
    memcpy(copy->data, packet->data, FFMIN(size, packet->size));
    return copy;
}

/** Decode with count copies of a packet, which is then freed, in place of the one at index. */
static void decode_with(PentaTestOutput *output, const PentaTestStream *from, int index, AVPacket *packet, int count,
                        const char *options, int threads)
{
    AVCodecContext *decoder = penta_test_open_decoder(from->parameters, options, threads);

    *output = (PentaTestOutput){ 0 };
    nb_messages = 0;
    for (int i = 0; i < from->count; i++) {
        for (int n = 0; n < (i == index ? count : 1); n++)
            penta_test_feed(decoder, i == index ? packet : from->packets[i], output);
    }
    penta_test_feed(decoder, NULL, output);
    avcodec_free_context(&decoder);
    av_packet_free(&packet);
}

static int is_flagged(const AVFrame *frame)
{
    return !!(frame->flags & AV_FRAME_FLAG_CORRUPT);
}

/** Packets before the damaged one, and from the next keyframe on, give exact frames. */
static void check_recovery(const PentaTestOutput *output, const PentaTestStream *from, int index)
{
    const int next_key = penta_test_next_key(from, index + 1);

    for (int i = 0; i < from->count; i++) {
        const AVFrame *frame = penta_test_frame_at(&output->frames, from->packets[i]->pts);

        if (i >= index && i < next_key)
            continue;
        ck_assert_msg(frame && penta_test_is_exact(from, frame), "damage to packet %d reached packet %d", index, i);
        ck_assert_msg(i < index || !is_flagged(frame), "packet %d is flagged after a keyframe", i);
    }
}

/** Returns how many frames were flagged, and frees them all. */
static int check_nothing_is_silently_wrong(PentaTestOutput *output, const PentaTestStream *from, int index)
{
    int nb_flagged = 0;

    for (int i = 0; i < output->frames.count; i++) {
        const AVFrame *frame = output->frames.frames[i];

        nb_flagged += is_flagged(frame);
        ck_assert_msg(is_flagged(frame) || penta_test_is_exact(from, frame),
                      "after damage to packet %d, frame %d is wrong and not flagged", index, i);
    }
    penta_test_frames_free(&output->frames);
    return nb_flagged;
}

static void check_reported_and_survived(PentaTestOutput *output, int index)
{
    ck_assert_msg(output->first_error == AVERROR_INVALIDDATA && nb_messages, "packet %d passed in silence", index);
    check_recovery(output, &stream, index);
    check_nothing_is_silently_wrong(output, &stream, index);
}

START_TEST(a_packet_of_the_wrong_length_is_an_error)
{
    for (int index = 0; index < stream.count; index++) {
        const int size = stream.packets[index]->size;
        const int sizes[] = { 1, 2, size / 2, size - 3, size - 1, size + 1 };

        for (int i = 0; i < FF_ARRAY_ELEMS(sizes); i++) {
            PentaTestOutput output;

            /* A header holds as few as two bits of the size. Past those, the payload is only a likely witness. */
            if (sizes[i] < 1 || (sizes[i] > 2 && (size - sizes[i]) % 4 == 0))
                continue;
            decode_with(&output, &stream, index, copy_packet(stream.packets[index], sizes[i]), 1, "",
                        thread_counts[_i]);
            check_reported_and_survived(&output, index);
        }
    }
}
END_TEST

START_TEST(a_lost_packet_is_noticed)
{
    const int last = penta_test_next_key(&stream, 1) - 1;

    /* Nothing follows from the last picture before a keyframe, and losing it is no different from a cut. */
    for (int index = 1; index < last; index++) {
        PentaTestOutput output;

        decode_with(&output, &stream, index, NULL, 0, "", thread_counts[_i]);
        ck_assert_int_eq(output.frames.count, stream.count - 1);
        check_reported_and_survived(&output, index);
    }
}
END_TEST

START_TEST(a_repeated_packet_is_refused)
{
    for (int index = 1; index < penta_test_next_key(&stream, 1); index++) {
        PentaTestOutput output;

        decode_with(&output, &stream, index, av_packet_clone(stream.packets[index]), 2, "", thread_counts[_i]);
        ck_assert_int_eq(output.frames.count, stream.count);
        check_reported_and_survived(&output, index);
    }
}
END_TEST

START_TEST(a_repeated_keyframe_gets_a_warning)
{
    PentaTestOutput output;

    decode_with(&output, &stream, 0, av_packet_clone(stream.packets[0]), 2, "", thread_counts[_i]);
    ck_assert(!output.nb_errors && nb_messages == 1 && output.frames.count == stream.count + 1);
    ck_assert_int_eq(check_nothing_is_silently_wrong(&output, &stream, 0), 0);
}
END_TEST

START_TEST(a_lost_keyframe_is_noticed)
{
    PentaTestStream twice = { 0 };
    PentaTestOutput output;

    penta_test_shoot(&twice, &(PentaTestFootage){ 48, 32, 15, AV_PIX_FMT_YUV420P, 3 }, "g=5 bf=3");
    decode_with(&output, &twice, 5, NULL, 0, "", thread_counts[_i]);
    ck_assert(output.first_error == AVERROR_INVALIDDATA && nb_messages);
    check_recovery(&output, &twice, 5);
    check_nothing_is_silently_wrong(&output, &twice, 5);
    penta_test_stream_free(&twice);
}
END_TEST

START_TEST(a_stream_may_end_anywhere)
{
    for (int length = 1; length < stream.count; length++) {
        AVCodecContext *decoder = penta_test_open_decoder(NULL, "", thread_counts[_i]);
        PentaTestOutput output = { 0 };

        for (int i = 0; i <= length; i++)
            penta_test_feed(decoder, i < length ? stream.packets[i] : NULL, &output);
        ck_assert_int_eq(output.nb_errors, 0);
        ck_assert_int_eq(output.frames.count, length);
        ck_assert_int_eq(check_nothing_is_silently_wrong(&output, &stream, length), 0);
        avcodec_free_context(&decoder);
    }
}
END_TEST

START_TEST(a_start_in_mid_stream_waits_for_a_keyframe)
{
    PentaTestOutput output;

    nb_messages = 0;
    penta_test_decode(&output, &stream, 3, "", thread_counts[_i]);
    penta_test_expect_tail(&output, &stream, stream.count - penta_test_next_key(&stream, 3), "mid-stream");
    ck_assert_int_eq(nb_messages, 1);
}
END_TEST

/** Flip a bit, or replace a run of bytes, but none before this one. */
static AVPacket *corrupted(const AVPacket *packet, AVLFG *lfg, int first)
{
    AVPacket *copy = copy_packet(packet, packet->size);
    const int start = penta_test_pick(lfg, FFMIN(first, packet->size - 1), packet->size - 1);
    const int end = penta_test_pick(lfg, 0, 1) ? penta_test_pick(lfg, start, packet->size) : start;

    copy->data[start] ^= 1 << penta_test_pick(lfg, 0, 7);
    for (int i = start + 1; i < end; i++)
        copy->data[i] = av_lfg_get(lfg);
    return copy;
}

START_TEST(corruption_ends_at_the_next_keyframe)
{
    int nb_noticed = 0;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int round = 0; round < NB_CORRUPTIONS; round++) {
        const int index = penta_test_pick(&lfg, 0, stream.count - 1);
        PentaTestOutput output;

        decode_with(&output, &stream, index, corrupted(stream.packets[index], &lfg, 0), 1, CAREFUL, thread_counts[_i]);
        ck_assert(!output.nb_errors || nb_messages);
        check_recovery(&output, &stream, index);
        nb_noticed += output.nb_errors > 0;
        penta_test_frames_free(&output.frames);
    }
    /* Without a checksum, some damage makes another valid stream. */
    ck_assert_int_ge(nb_noticed, NB_CORRUPTIONS / 2);
}
END_TEST

START_TEST(checksums_let_no_wrong_frame_pass)
{
    const int explode = _i % 2, threads = thread_counts[_i / 2];
    int nb_flagged = 0, nb_noticed = 0;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int round = 0; round < NB_CORRUPTIONS / 2; round++) {
        const int index = penta_test_pick(&lfg, 1, penta_test_next_key(&hashed, 1) - 1);
        PentaTestOutput output;

        /* The first two bits say whether there is a checksum at all. */
        decode_with(&output, &hashed, index, corrupted(hashed.packets[index], &lfg, 1), 1,
                    explode ? CAREFUL "+explode" : CAREFUL, threads);
        nb_noticed += output.nb_errors > 0;
        nb_flagged += check_nothing_is_silently_wrong(&output, &hashed, index);
    }
    ck_assert_int_ge(nb_noticed, NB_CORRUPTIONS / 3);
    ck_assert(explode ? !nb_flagged : nb_flagged >= nb_noticed / 2);
}
END_TEST

/** Where the checksum lies in a packet of the hashed stream. */
static ptrdiff_t find_checksum(int index)
{
    PentaHeaderHistory history = { 0 };
    PentaMetadata metadata;
    PentaPacket parsed;
    PentaSequence seq;

    for (int i = 0; i <= index; i++) {
        const AVPacket *packet = hashed.packets[i];
        ck_assert_int_eq(ff_penta_packet_read(NULL, &parsed, &metadata, &history, &seq, packet->data, packet->size), 0);
    }
    return metadata.extensions[PENTA_EXTENSION_CHECKSUM].data - hashed.packets[index]->data;
}

START_TEST(explode_stops_until_a_flush)
{
    for (int index = 1; index < penta_test_next_key(&hashed, 1) - 1; index++) {
        AVCodecContext *decoder = penta_test_open_decoder(NULL, "err_detect=crccheck+explode", thread_counts[_i / 3]);
        AVPacket *damaged = copy_packet(hashed.packets[index], hashed.packets[index]->size + (_i % 3 == 1));
        PentaTestOutput output = { 0 };

        /* A fault that shows last, one that shows in the header, or a loss. */
        damaged->data[find_checksum(index)] ^= 1;
        for (int i = 0; i <= hashed.count; i++) {
            if (i != index || _i % 3 != 2)
                penta_test_feed(decoder, i == index ? damaged : i < hashed.count ? hashed.packets[i] : NULL, &output);
        }
        ck_assert_int_eq(output.first_error, AVERROR_INVALIDDATA);
        for (int i = penta_test_next_key(&hashed, 1); i < hashed.count; i++)
            ck_assert_ptr_null(penta_test_frame_at(&output.frames, hashed.packets[i]->pts));
        ck_assert_int_eq(check_nothing_is_silently_wrong(&output, &hashed, index), 0);

        avcodec_flush_buffers(decoder);
        output = (PentaTestOutput){ 0 };
        for (int i = 0; i <= hashed.count; i++)
            penta_test_feed(decoder, i < hashed.count ? hashed.packets[i] : NULL, &output);
        penta_test_expect_tail(&output, &hashed, hashed.count, "flushed");
        av_packet_free(&damaged);
        avcodec_free_context(&decoder);
    }
}
END_TEST

START_TEST(an_empty_checksum_is_damage)
{
    AVPacket *packet = copy_packet(hashed.packets[0], hashed.packets[0]->size);
    PentaHeaderHistory history = { 0 };
    PentaMetadata metadata;
    PentaPacket parsed;
    PentaSequence seq;

    /* An extension's size stands just before its data. */
    packet->data[find_checksum(0) - 1] = 0;
    ck_assert_int_eq(ff_penta_packet_read(NULL, &parsed, &metadata, &history, &seq, packet->data, packet->size),
                     AVERROR_INVALIDDATA);
    av_packet_free(&packet);
}
END_TEST

START_TEST(a_later_version_asks_for_an_upgrade)
{
    AVPacket *packet = copy_packet(stream.packets[0], stream.packets[0]->size);
    PentaTestOutput output;

    packet->data[0] |= 0x20; /* the version's highest bit, after the two that mark a keyframe */
    nb_upgrade_messages = 0;
    decode_with(&output, &stream, 0, packet, 1, "", thread_counts[_i]);
    ck_assert_int_eq(output.first_error, AVERROR_PATCHWELCOME);
    ck_assert_int_eq(nb_upgrade_messages, 1);
    check_recovery(&output, &stream, 0);
    ck_assert_int_eq(check_nothing_is_silently_wrong(&output, &stream, 0), 0);
}
END_TEST

START_TEST(max_pixels_refuses_only_what_is_larger)
{
    AVCodecContext *decoder = penta_test_open_decoder(NULL, "max_pixels=4000", thread_counts[_i]);
    PentaTestOutput output = { 0 };

    for (int i = 0; i <= stream.count; i++)
        penta_test_feed(decoder, i < stream.count ? stream.packets[i] : NULL, &output);
    ck_assert_int_eq(output.nb_errors, 1);
    output.nb_errors = 0;
    penta_test_expect_tail(&output, &stream, stream.count - penta_test_next_key(&stream, 1), "max_pixels");
    avcodec_free_context(&decoder);
}
END_TEST

Suite *penta_test_suite(void)
{
    const int nb_thread_counts = FF_ARRAY_ELEMS(thread_counts);
    Suite *suite = suite_create("damage");
    TCase *packets = tcase_create("packets");

    tcase_add_unchecked_fixture(packets, encode_streams, free_streams);
    tcase_add_loop_test(packets, a_packet_of_the_wrong_length_is_an_error, 0, nb_thread_counts);
    tcase_add_loop_test(packets, a_lost_packet_is_noticed, 0, nb_thread_counts);
    tcase_add_loop_test(packets, a_repeated_packet_is_refused, 0, nb_thread_counts);
    tcase_add_loop_test(packets, a_repeated_keyframe_gets_a_warning, 0, nb_thread_counts);
    tcase_add_loop_test(packets, a_lost_keyframe_is_noticed, 0, nb_thread_counts);
    tcase_add_loop_test(packets, a_stream_may_end_anywhere, 0, nb_thread_counts);
    tcase_add_loop_test(packets, a_start_in_mid_stream_waits_for_a_keyframe, 0, nb_thread_counts);
    tcase_add_loop_test(packets, corruption_ends_at_the_next_keyframe, 0, nb_thread_counts);
    tcase_add_loop_test(packets, checksums_let_no_wrong_frame_pass, 0, 2 * nb_thread_counts);
    tcase_add_loop_test(packets, explode_stops_until_a_flush, 0, 3 * nb_thread_counts);
    tcase_add_test(packets, an_empty_checksum_is_damage);
    tcase_add_loop_test(packets, a_later_version_asks_for_an_upgrade, 0, nb_thread_counts);
    tcase_add_loop_test(packets, max_pixels_refuses_only_what_is_larger, 0, nb_thread_counts);
    suite_add_tcase(suite, packets);
    return suite;
}
