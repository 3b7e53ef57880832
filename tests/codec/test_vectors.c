/*
 * Penta: what the frozen streams reach
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <glob.h>

#include "libavutil/pixdesc.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/bitstream/payload.h"
#include "libavcodec/penta/core/format.h"
#include "tests/support/demux.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "libavcodec/penta/tools/mv_precision.h"

/** From the build folder, by way of its link to this one. */
#define VECTORS "src/tests/codec/../vectors/"

#define NB_PIX_FMTS (PENTA_TEST_NB_PIX_FMTS + PENTA_TEST_NB_ALPHA_FMTS)

#define ALL(count) ((1U << (count)) - 1)

/** Each unsigned has a bit for each value that was seen. */
static struct {
    unsigned bins[PENTA_NB_CONTEXTS];
    unsigned tools_on, tools_off, pix_fmts[2], extensions;
    unsigned types, precisions, filter_sets, split_depths, modes;
} seen;

static struct {
    PentaSequence seq;
    PentaHeaderHistory history;
    PentaFrame frame;
    PentaPicture picture;
    PentaContexts slots[PENTA_NB_CONTEXT_SLOTS];
} reader;

static void note_bin(void *opaque, int context, int bin)
{
    seen.bins[context] |= 1U << bin;
}

static void start_sequence(void)
{
    ff_penta_frame_uninit(&reader.frame);
    reader.frame.picture = &reader.picture;
    ck_assert_int_eq(ff_penta_frame_init(&reader.frame, &reader.seq), 0);
    seen.tools_on |= reader.seq.tools;
    seen.tools_off |= ~reader.seq.tools;
    for (int i = 0; i < NB_PIX_FMTS; i++)
        seen.pix_fmts[reader.seq.lossless] |= (ff_penta_pix_fmts[i] == ff_penta_sequence_pix_fmt(&reader.seq)) << i;
}

static void note_picture(const PentaHeader *header, const PentaMetadata *metadata)
{
    seen.types |= 1U << header->type;
    seen.precisions |= (header->nb_refs > 0) << header->mv_precision;
    seen.filter_sets |= (header->nb_refs > 0) << header->interp_set;
    seen.split_depths |= 1U << header->split_depth;
    for (int type = 0; type < PENTA_NB_EXTENSION_TYPES; type++)
        seen.extensions |= (metadata->extensions[type].size > 0) << type;
    for (const PentaCodeList *row = reader.frame.rows; row < reader.frame.rows + reader.frame.ctu_rows; row++) {
        for (int i = 0; i < row->nb_blocks; i++)
            seen.modes |= 1U << row->blocks[i].mode;
    }
}

static int survey_packet(void *opaque, const AVPacket *data)
{
    const unsigned filled = reader.history.filled;
    PentaMetadata metadata;
    PentaPacket packet;

    ck_assert(!ff_penta_packet_read(NULL, &packet, &metadata, &reader.history, &reader.seq, data->data, data->size));

    PentaContexts *contexts = &reader.slots[packet.header.context_slot];
    if (packet.header.type == PENTA_PICTURE_I)
        start_sequence();
    if (packet.header.type != PENTA_PICTURE_I && filled >> packet.header.context_slot & 1)
        ff_penta_contexts_inherit(contexts);
    else
        ff_penta_contexts_init(contexts, &packet.header);

    PentaContexts replayed = *contexts;
    reader.frame.header = packet.header;
    ff_penta_frame_start(&reader.frame);
    ck_assert_int_eq(ff_penta_read_payload(&reader.frame, contexts, packet.payload, packet.payload_size, NULL, NULL),
                     0);
    ff_penta_replay_payload(&(PentaCoder){ PENTA_CODER_ADAPT, .contexts = &replayed, .observe = note_bin },
                            &reader.frame);
    note_picture(&packet.header, &metadata);
    return 0;
}

static void visit_vectors(PentaTestVisit *visit, void *opaque, int with_forged)
{
    glob_t files;

    ck_assert_int_eq(glob(VECTORS "*.mkv", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        if (with_forged || !strstr(files.gl_pathv[i], "/forged-"))
            ck_assert_msg(penta_test_demux(files.gl_pathv[i], visit, opaque) == 0, "in %s", files.gl_pathv[i]);
    }
    globfree(&files);
}

static void require_both_bins(const char *element, int first, int count)
{
    unsigned bins = 0;

    for (int i = first; i < first + count; i++)
        bins |= seen.bins[i];
    ck_assert_msg(bins == ALL(2), "no stream has a %d in %s", bins & 1, element);
}

/* Leaving out the forged streams shows that the format has no element that the encoder never writes. */
START_TEST(the_encoded_streams_reach_every_element)
{
    visit_vectors(survey_packet, NULL, 0);
    ff_penta_frame_uninit(&reader.frame);
#define REQUIRE(name, count) require_both_bins(#name, PENTA_CTX_##name, count);
    PENTA_CONTEXT_LIST(REQUIRE)
    ck_assert_uint_eq(seen.tools_on & seen.tools_off, ALL(PENTA_NB_TOOLS));
    ck_assert_uint_eq(seen.pix_fmts[0] & seen.pix_fmts[1], ALL(NB_PIX_FMTS));
    ck_assert_uint_eq(seen.extensions, ALL(PENTA_NB_EXTENSION_TYPES));
    ck_assert_uint_eq(seen.types, ALL(PENTA_PICTURE_B + 1));
    ck_assert_uint_eq(seen.precisions, ALL(PENTA_NB_MV_PRECISIONS));
    ck_assert_uint_eq(seen.filter_sets, ALL(PENTA_NB_INTERP_SETS));
    ck_assert_uint_eq(seen.split_depths, ALL(PENTA_MAX_SPLIT_DEPTH + 1));
    ck_assert_uint_eq(seen.modes, ALL(PENTA_BLOCK_PALETTE + 1));
}
END_TEST

static struct {
    AVCodecContext *decoder;
    PentaTestOutput output;
    int nb_waiting;
} player;

static int play_packet(void *opaque, const AVPacket *packet)
{
    penta_test_feed(player.decoder, packet, &player.output);
    player.nb_waiting += !!packet - player.output.frames.count;
    penta_test_frames_free(&player.output.frames);
    return player.output.first_error;
}

START_TEST(all_streams_play_as_one)
{
    player.decoder = penta_test_open_decoder(NULL, "err_detect=crccheck+explode export_side_data=+mvs+venc_params", 1);
    visit_vectors(play_packet, NULL, 1);
    ck_assert_int_eq(play_packet(NULL, NULL), 0);
    ck_assert_int_eq(player.nb_waiting, 0);
    avcodec_free_context(&player.decoder);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("vectors");
    TCase *syntax = tcase_create("syntax"), *decoding = tcase_create("decoding");

    tcase_add_test(syntax, the_encoded_streams_reach_every_element);
    tcase_add_test(decoding, all_streams_play_as_one);
    suite_add_tcase(suite, syntax);
    suite_add_tcase(suite, decoding);
    return suite;
}
