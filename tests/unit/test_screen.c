/*
 * Penta: block copy, palettes, and what turns them on
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/screen_syntax.h"

#include "tests/support/channel.h"
#include "tests/support/expect.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define NB_VECTORS 2000
#define NB_BLOCKS  40

static const PentaSequence sequences[] = {
    { .source_depth = 8, .format = { 56, 40, 10, 3, 1, 1 } },
    { .source_depth = 10, .format = { 56, 40, 10, 3, 1, 0 } },
    { .source_depth = 12, .format = { 56, 40, 12, 3, 0, 0 } },
    { .source_depth = 8, .format = { 56, 40, 8, 1, 0, 0 } },
};

static int every_sample_is_decoded(const PentaDecoded *decoded, PentaRect rect, PentaMv vector)
{
    for (int y = rect.y; y < FFMIN(rect.y + penta_height(rect), decoded->height); y++)
        for (int x = rect.x; x < FFMIN(rect.x + penta_width(rect), decoded->width); x++)
            if (!penta_is_decoded(decoded, x + vector.x, y + vector.y))
                return 0;
    return 1;
}

static PentaRect pick_rect(AVLFG *lfg, const PentaDecoded *decoded, int min_log2)
{
    PentaRect rect = { .log2w = penta_test_pick(lfg, min_log2, 5), .log2h = penta_test_pick(lfg, min_log2, 5) };

    rect.x = decoded->x + (penta_test_pick(lfg, 0, FFMIN(decoded->width - decoded->x, 128) - 1) & -penta_width(rect));
    rect.y = decoded->y + (penta_test_pick(lfg, 0, FFMIN(decoded->height - decoded->y, 128) - 1) & -penta_height(rect));
    return rect;
}

START_TEST(only_decoded_samples_can_be_copied)
{
    const PentaFormat format = { 440, 328 };
    int nb_allowed = 0;
    PentaDecoded decoded;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    penta_decoded_start(&decoded, &format, _i % 4, _i / 4);
    for (int i = 0; i < 80; i++)
        penta_decoded_add(&decoded, pick_rect(&lfg, &decoded, 2));
    for (int i = 0; i < 10 * NB_VECTORS; i++) {
        const int reach = i % 16 ? 40 << i % 4 : INT16_MAX;
        const PentaRect rect = pick_rect(&lfg, &decoded, 2);
        const int x = penta_test_pick(&lfg, -reach, reach), y = penta_test_pick(&lfg, -reach, reach);
        const int allowed = every_sample_is_decoded(&decoded, rect, penta_mv(x, y));

        EXPECT(ff_penta_can_copy(&decoded, rect, penta_mv(x, y)) == allowed, "%d,%d from %d,%d", x, y, rect.x, rect.y);
        nb_allowed += allowed;
    }
    ck_assert_int_gt(nb_allowed, 100);
}
END_TEST

/** Enough different ones to overflow every list, with repeats and the extremes among them. */
static PentaMv pick_vector(AVLFG *lfg)
{
    static const int reaches[] = { 2, 40, 400, 40000 };
    const int reach = reaches[penta_test_pick(lfg, 0, 3)];
    const int x = penta_test_pick(lfg, -reach, reach), y = penta_test_pick(lfg, -reach, reach);

    return penta_mv(av_clip(x, -32766, 32766), av_clip(y, -32766, 32766));
}

START_TEST(vectors_read_back)
{
    PentaTestChannel channel;

    penta_test_write(&channel, penta_test_contexts());
    for (int reads = 0; reads < 2; reads++) {
        PentaScreenHistory history = { 0 };
        AVLFG lfg;

        av_lfg_init(&lfg, 1);
        for (int i = 0; i < NB_VECTORS; i++) {
            const PentaMv wanted = pick_vector(&lfg);
            const PentaMv coded = ff_penta_code_copy_vector(&channel.coder, &history, reads ? penta_mv(0, 0) : wanted);

            EXPECT(penta_mv_equal(coded, wanted), "vector %d is %d,%d", i, coded.x, coded.y);
            ff_penta_remember_vector(&history, coded);
        }
        ck_assert_int_eq(history.lists[PENTA_RECENT_X].count, PENTA_MAX_RECENT);
        (reads ? penta_test_close : penta_test_read)(&channel);
    }
}
END_TEST

START_TEST(a_rank_past_the_list_is_invalid)
{
    PentaScreenHistory history = { 0 };
    PentaTestChannel channel;

    for (int i = 0; i < 7; i++)
        ff_penta_remember_vector(&history, penta_mv(-8, i));
    penta_test_write(&channel, penta_test_contexts());
    ff_penta_code_copy_vector(&channel.coder, &history, penta_mv(-8, 0));
    penta_test_read(&channel);
    history.lists[PENTA_RECENT_VECTORS].count = 5;
    ff_penta_code_copy_vector(&channel.coder, &history, penta_mv(0, 0));
    ck_assert(channel.coder.invalid);
    av_free(channel.encoder.data);
}
END_TEST

/** From one colour to noise. What overhangs the picture is marked with -1. */
static PentaBlock pick_palette(AVLFG *lfg, const PentaSequence *seq, int16_t *levels)
{
    const PentaFormat *format = &seq->format;
    const int tree = format->nb_planes > 1 ? penta_test_pick(lfg, PENTA_TREE_LUMA, PENTA_TREE_BOTH) : PENTA_TREE_LUMA;
    const int nb_shades = 1 << penta_test_pick(lfg, 0, 8), max = (1 << seq->source_depth) - 1;
    const PentaDecoded place = { .width = format->width, .height = format->height };
    const PentaBlock block = { pick_rect(lfg, &place, tree == PENTA_TREE_LUMA ? 2 : 3), tree, PENTA_BLOCK_PALETTE };

    for (int plane = penta_first_plane(tree); plane < penta_end_plane(tree); plane++) {
        const PentaRect area = penta_plane_rect(format, block.rect, plane);
        const PentaExtent extent = penta_extent(format, block.rect, plane);

        for (int i = 0; i < penta_area(area); i++) {
            const int shade = max - penta_test_pick(lfg, 0, 1) * penta_test_pick(lfg, 0, nb_shades - 1);
            const int visible = i % penta_width(area) < extent.w && i / penta_width(area) < extent.h;

            *levels++ = (int16_t)(visible ? shade << (format->depth - seq->source_depth) : -1);
        }
    }
    return block;
}

START_TEST(palettes_read_back)
{
    const PentaSequence *seq = &sequences[_i];
    PentaTestChannel channel;

    penta_test_write(&channel, penta_test_contexts());
    for (int reads = 0; reads < 2; reads++) {
        PentaScreenHistory history = { 0 };
        AVLFG lfg;

        av_lfg_init(&lfg, _i);
        for (int n = 0; n < NB_BLOCKS; n++) {
            int16_t wanted[PENTA_MAX_PLANES * PENTA_MAX_COEFS], read[PENTA_MAX_PLANES * PENTA_MAX_COEFS] = { 0 };
            PentaBlock block = pick_palette(&lfg, seq, wanted);

            ff_penta_code_palette(&channel.coder, seq, &history, &block, reads ? read : wanted);
            EXPECT(penta_level_count(&block.residual) >= 16, "block %d has no samples", n);
            for (int i = 0; reads && i < penta_level_count(&block.residual); i++)
                EXPECT(wanted[i] < 0 || read[i] == wanted[i], "sample %d of block %d is %d", i, n, read[i]);
        }
        (reads ? penta_test_close : penta_test_read)(&channel);
    }
}
END_TEST

START_TEST(any_bits_give_samples_in_range)
{
    const PentaSequence *seq = &sequences[_i];
    PentaContexts contexts = penta_test_contexts();
    PentaScreenHistory history = { 0 };
    PentaRangeDecoder decoder;
    PentaCoder coder = { .mode = PENTA_CODER_READ, .contexts = &contexts, .decoder = &decoder };
    uint8_t noise[4096];
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int i = 0; i < sizeof(noise); i++)
        noise[i] = av_lfg_get(&lfg);
    ff_penta_range_decoder_init(&decoder, noise, sizeof(noise));
    for (int n = 0; n < NB_BLOCKS; n++) {
        int16_t levels[PENTA_MAX_PLANES * PENTA_MAX_COEFS];
        PentaBlock block = pick_palette(&lfg, seq, levels);

        ff_penta_code_palette(&coder, seq, &history, &block, levels);
        for (int i = 0; i < penta_level_count(&block.residual); i++)
            EXPECT(!(levels[i] >> seq->format.depth), "sample %d of block %d is %d", i, n, levels[i]);
    }
}
END_TEST

typedef struct Outcome {
    int bytes, last_bytes;
    double error;
} Outcome;

/** Requires the stream to decode to the encoder's reconstruction. */
static Outcome transcode(const PentaTestFootage *footage, const char *params)
{
    PentaTestStream stream = { 0 };
    PentaTestOutput output;
    Outcome outcome = { 0 };
    char options[128];

    snprintf(options, sizeof(options), "preset=veryfast tune=psnr penta-params=scenecut=0:%s", params);
    penta_test_shoot(&stream, footage, options);
    for (int i = 0; i < stream.count; i++) {
        const AVFrame *source = stream.source.frames[i];

        outcome.bytes += outcome.last_bytes = stream.packets[i]->size;
        outcome.error += penta_test_error(source, penta_test_frame_at(&stream.reconstruction, source->pts));
    }
    penta_test_decode(&output, &stream, 0, "err_detect=explode", 2);
    penta_test_expect_tail(&output, &stream, stream.count, params);
    penta_test_stream_free(&stream);
    return outcome;
}

START_TEST(text_is_detected_and_camera_footage_is_not)
{
    const PentaTestFootage text = { 150, 90, 2, AV_PIX_FMT_YUV420P, 1, .scroll = 4 };
    const PentaTestFootage camera = { 150, 90, 2, AV_PIX_FMT_YUV420P, 1 };

    ck_assert_int_eq(transcode(&text, "screen=auto").bytes, transcode(&text, "screen=1").bytes);
    ck_assert_int_lt(2 * transcode(&text, "screen=auto").bytes, transcode(&text, "screen=0").bytes);
    ck_assert_double_eq(transcode(&camera, "screen=auto").error, transcode(&camera, "screen=0").error);
}
END_TEST

START_TEST(each_tool_pays_on_text)
{
    static const char *const alone[] = { "palette=0:transform-skip=0", "block-copy=0:transform-skip=0",
                                         "block-copy=0:palette=0" };
    const PentaTestFootage text = { 150, 140, 1, AV_PIX_FMT_GBRP, 2, .scroll = 1 };
    const Outcome without = transcode(&text, "block-copy=0:palette=0:transform-skip=0");
    const Outcome with = transcode(&text, alone[_i]);

    ck_assert_msg(10 * with.bytes < 9 * without.bytes && with.error < 1.5 * without.error,
                  "%s: %d bytes and error %.2f against %d and %.2f", alone[_i], with.bytes, with.error, without.bytes,
                  without.error);
}
END_TEST

/* A quarter of the second picture is new. Without block copy, only the true vector makes the rest cheap. */
START_TEST(a_long_scroll_is_followed)
{
    const PentaTestFootage text = { 96, 384, 2, AV_PIX_FMT_GRAY8, 3, .scroll = 97 };
    const Outcome outcome = transcode(&text, "lossless=1:block-copy=0");

    ck_assert_double_eq(outcome.error, 0);
    ck_assert_int_lt(5 * outcome.last_bytes, 2 * (outcome.bytes - outcome.last_bytes));
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("screen");
    TCase *syntax = tcase_create("syntax"), *streams = tcase_create("streams");

    tcase_add_loop_test(syntax, only_decoded_samples_can_be_copied, 0, 12);
    tcase_add_test(syntax, vectors_read_back);
    tcase_add_test(syntax, a_rank_past_the_list_is_invalid);
    tcase_add_loop_test(syntax, palettes_read_back, 0, FF_ARRAY_ELEMS(sequences));
    tcase_add_loop_test(syntax, any_bits_give_samples_in_range, 0, FF_ARRAY_ELEMS(sequences));
    tcase_add_test(streams, text_is_detected_and_camera_footage_is_not);
    tcase_add_loop_test(streams, each_tool_pays_on_text, 0, 3);
    tcase_add_test(streams, a_long_scroll_is_followed);
    suite_add_tcase(suite, syntax);
    suite_add_tcase(suite, streams);
    return suite;
}
