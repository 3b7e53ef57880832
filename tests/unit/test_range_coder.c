/*
 * Penta: tests of the arithmetic coder
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/range_coder.h"
#include "tests/support/footage.h"
#include "tests/support/suite.h"

#define MAX_BINS 20000

/* As near to certainty as a context gets. */
#define MIN_CHANCE 16

typedef struct Message {
    unsigned chances[MAX_BINS];
    int bins[MAX_BINS];
    int length;
} Message;

enum Kind {
    LIKELY_BINS,
    ANY_BINS,
    EXTREME_CHANCES,
    ALL_ZEROS,
    ALL_ONES,
    NB_KINDS
};

static void make_message(Message *message, AVLFG *lfg, enum Kind kind, int length)
{
    message->length = length;
    for (int i = 0; i < length; i++) {
        unsigned chance = penta_test_pick(lfg, MIN_CHANCE, 65536 - MIN_CHANCE);

        if (kind == EXTREME_CHANCES)
            chance = chance & 1 ? MIN_CHANCE : 65536 - MIN_CHANCE;
        const unsigned odds = kind == LIKELY_BINS ? chance : kind == ALL_ZEROS ? 0 : kind == ALL_ONES ? 65536 : 32768;
        message->chances[i] = chance;
        message->bins[i] = penta_test_pick(lfg, 0, 65535) < odds;
    }
}

static void encode(PentaRangeEncoder *encoder, const Message *message)
{
    ff_penta_range_encoder_start(encoder);
    for (int i = 0; i < message->length; i++)
        ff_penta_range_encode(encoder, message->chances[i], message->bins[i]);
    ck_assert_int_eq(ff_penta_range_encoder_finish(encoder), 0);
}

/** Returns whether every bin was right. */
static int decode(PentaRangeDecoder *decoder, const Message *message, const uint8_t *data, size_t size)
{
    int same = 1;

    ff_penta_range_decoder_init(decoder, data, size);
    for (int i = 0; i < message->length; i++)
        same &= penta_range_decode(decoder, message->chances[i]) == message->bins[i];
    return same;
}

START_TEST(a_message_comes_back_and_has_one_length)
{
    static Message message;
    PentaRangeEncoder encoder = { 0 };
    PentaRangeDecoder decoder;
    AVLFG lfg;

    av_lfg_init(&lfg, _i);
    for (int length = 0; length <= MAX_BINS; length += 1 + length / 50) {
        make_message(&message, &lfg, _i, length);
        encode(&encoder, &message);
        ck_assert(decode(&decoder, &message, encoder.data, encoder.size));
        ck_assert(ff_penta_range_decoder_finished(&decoder) && !ff_penta_range_decoder_overran(&decoder));

        ck_assert(!decode(&decoder, &message, encoder.data, encoder.size - 1) ||
                  ff_penta_range_decoder_overran(&decoder));

        for (int bit = 0; bit < 8; bit++) {
            encoder.data[encoder.size - 1] ^= 1 << bit;
            ck_assert(!decode(&decoder, &message, encoder.data, encoder.size) ||
                      !ff_penta_range_decoder_finished(&decoder));
            encoder.data[encoder.size - 1] ^= 1 << bit;
        }

        uint8_t *longer = av_mallocz(encoder.size + 1);
        memcpy(longer, encoder.data, encoder.size);
        ck_assert(decode(&decoder, &message, longer, encoder.size + 1) && !ff_penta_range_decoder_finished(&decoder));
        av_free(longer);
    }
    av_free(encoder.data);
}
END_TEST

START_TEST(a_code_above_the_range_never_ends)
{
    const uint8_t data[8] = { 0xFF, 0xFF };

    for (size_t size = 2; size <= sizeof(data); size++) {
        PentaRangeDecoder decoder;

        ff_penta_range_decoder_init(&decoder, data, size);
        while (!ff_penta_range_decoder_overran(&decoder)) {
            ck_assert(!ff_penta_range_decoder_finished(&decoder));
            penta_range_decode(&decoder, 32768);
        }
    }
}
END_TEST

START_TEST(the_code_is_as_long_as_the_information)
{
    static Message message;
    PentaRangeEncoder encoder = { 0 };
    double bits = 0;
    AVLFG lfg;

    av_lfg_init(&lfg, 1);
    make_message(&message, &lfg, LIKELY_BINS, MAX_BINS);
    for (int i = 0; i < message.length; i++)
        bits -= log2((message.bins[i] ? message.chances[i] : 65536 - message.chances[i]) / 65536.0);
    encode(&encoder, &message);
    ck_assert_double_eq_tol((double)encoder.size, bits / 8, 2);
    av_free(encoder.data);
}
END_TEST

START_TEST(a_context_learns_and_never_grows_certain)
{
    PentaContext context = { { PENTA_MIN_ESTIMATE, 32768 - PENTA_MIN_ESTIMATE }, { _i, _i } };
    double sum = 0;
    AVLFG lfg;

    for (int i = 0; i < 4 * MAX_BINS; i++) {
        penta_context_adapt(&context, i / MAX_BINS % 2);
        if (penta_context_chance(&context) < MIN_CHANCE || penta_context_chance(&context) > 65536 - MIN_CHANCE)
            ck_abort_msg("the chance reached %u", penta_context_chance(&context));
    }
    ck_assert_uint_gt(penta_context_chance(&context), 64000);

    av_lfg_init(&lfg, _i);
    for (int i = 0; i < 2 * MAX_BINS; i++) {
        penta_context_adapt(&context, !penta_test_pick(&lfg, 0, 4));
        sum += i >= MAX_BINS ? penta_context_chance(&context) / 65536.0 : 0;
    }
    ck_assert_double_eq_tol(sum / MAX_BINS, 0.2, 0.02);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("range_coder");
    TCase *coder = tcase_create("coder");

    tcase_add_loop_test(coder, a_message_comes_back_and_has_one_length, 0, NB_KINDS);
    tcase_add_test(coder, a_code_above_the_range_never_ends);
    tcase_add_test(coder, the_code_is_as_long_as_the_information);
    tcase_add_loop_test(coder, a_context_learns_and_never_grows_certain, 2, 10);
    suite_add_tcase(suite, coder);
    return suite;
}
