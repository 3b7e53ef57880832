/*
 * Penta: the residual of a lossless block
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/lossless_syntax.h"
#include "libavcodec/penta/core/screen.h"

#include "tests/support/channel.h"
#include "tests/support/expect.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define NB_BLOCKS 24

static const PentaSequence sequences[] = {
    { .format = { 56, 48, 8, 3, 1, 1 } },
    { .format = { 56, 48, 10, 3, 1, 0 } },
    { .format = { 56, 48, 12, 3, 0, 0 }, .rgb = 1 },
    { .format = { 56, 48, 12, 1, 0, 0 } },
};

enum Texture {
    TEXTURE_NOISE,
    TEXTURE_EXTREMES,
    TEXTURE_SPARSE,
    TEXTURE_RAMP,
    TEXTURE_SHARED_NOISE, ///< the same in every plane
    NB_TEXTURES
};

static int level_of(AVLFG *lfg, int texture, int limit, int x, int y)
{
    switch (texture) {
    case TEXTURE_EXTREMES:
        return penta_test_pick(lfg, 0, 1) ? limit : -limit;
    case TEXTURE_SPARSE:
        return penta_test_pick(lfg, 0, 20) ? 0 : limit;
    case TEXTURE_RAMP:
        return (x + 2 * y) * (limit / 128);
    default:
        return penta_test_pick(lfg, -limit, limit);
    }
}

static void fill(int16_t *levels, const PentaFormat *format, PentaRect rect, int plane, int texture, int seed)
{
    const PentaRect area = penta_plane_rect(format, rect, plane);
    const PentaExtent extent = penta_extent(format, rect, plane);
    AVLFG lfg;

    av_lfg_init(&lfg, 3 * seed + (texture == TEXTURE_SHARED_NOISE ? 0 : plane));
    for (int y = 0; y < penta_height(area); y++)
        for (int x = 0; x < penta_width(area); x++)
            *levels++ =
                (int16_t)(x < extent.w && y < extent.h ? level_of(&lfg, texture, (1 << format->depth) - 1, x, y) : 0);
}

/** Blocks of every size, some overhanging. A reader must get what a writer was given. */
static void code_blocks(PentaCoder *coder, const PentaSequence *seq, int texture)
{
    const int reads = coder->mode == PENTA_CODER_READ;
    PentaLosslessState state;

    ff_penta_lossless_start(&state, seq);
    for (int n = 0; n < NB_BLOCKS; n++) {
        const PentaBlock block = { { n % 2 * 32, n / 12 * 32, 3 + n % 3, 3 + n / 3 % 3 },
                                   .mode = n % 4 ? PENTA_BLOCK_INTRA : PENTA_BLOCK_MERGE };
        int16_t wanted[PENTA_MAX_PLANES][PENTA_MAX_COEFS], read[PENTA_MAX_PLANES][PENTA_MAX_COEFS];
        int16_t *levels[PENTA_MAX_PLANES] = { NULL };

        for (int plane = n == 5; plane < seq->format.nb_planes; plane++) {
            const size_t bytes = penta_area(penta_plane_rect(&seq->format, block.rect, plane)) * sizeof(int16_t);

            fill(wanted[plane], &seq->format, block.rect, plane, texture, n);
            memset(read[plane], 1, bytes);
            levels[plane] = reads ? read[plane] : wanted[plane];
            ff_penta_code_lossless(coder, &seq->format, &state, &block, levels, plane);
            EXPECT(!reads || !memcmp(read[plane], wanted[plane], bytes), "plane %d of block %d differs", plane, n);
        }
    }
}

static int send_blocks(const PentaSequence *seq, int texture)
{
    PentaTestChannel channel;

    penta_test_write(&channel, penta_test_contexts());
    code_blocks(&channel.coder, seq, texture);
    penta_test_read(&channel);
    code_blocks(&channel.coder, seq, texture);

    const int size = (int)channel.encoder.size;
    penta_test_close(&channel);
    return size;
}

START_TEST(levels_read_back)
{
    send_blocks(&sequences[_i / NB_TEXTURES], _i % NB_TEXTURES);
}
END_TEST

START_TEST(what_neighbours_and_planes_share_is_not_sent)
{
    const int noise = send_blocks(&sequences[2], TEXTURE_NOISE);

    ck_assert_int_lt(2 * send_blocks(&sequences[2], TEXTURE_RAMP), noise);
    ck_assert_int_lt(10 * send_blocks(&sequences[2], TEXTURE_SHARED_NOISE), 9 * noise);
}
END_TEST

START_TEST(a_level_beyond_the_depth_is_invalid)
{
    const PentaBlock block = { { 0, 0, 2, 2 } };
    const PentaSequence *deep = &sequences[3], *shallow = &sequences[0];
    int16_t levels[16] = { 4000 };
    PentaLosslessState state;
    PentaTestChannel channel;

    ff_penta_lossless_start(&state, deep);
    penta_test_write(&channel, penta_test_contexts());
    ff_penta_code_lossless(&channel.coder, &deep->format, &state, &block, (int16_t *[3]){ levels }, 0);
    penta_test_read(&channel);
    ff_penta_code_lossless(&channel.coder, &shallow->format, &state, &block, (int16_t *[3]){ levels }, 0);
    ck_assert(channel.coder.invalid);
    ck_assert_int_eq(levels[0], 255);
    av_free(channel.encoder.data);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("lossless");
    TCase *syntax = tcase_create("syntax");

    tcase_add_loop_test(syntax, levels_read_back, 0, FF_ARRAY_ELEMS(sequences) * NB_TEXTURES);
    tcase_add_test(syntax, what_neighbours_and_planes_share_is_not_sent);
    tcase_add_test(syntax, a_level_beyond_the_depth_is_invalid);
    suite_add_tcase(suite, syntax);
    return suite;
}
