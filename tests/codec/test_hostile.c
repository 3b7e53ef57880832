/*
 * Penta: a stream of extremes decodes alike everywhere
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/cpu.h"

#include "tests/support/forge.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

/** Each pixel format with each degree of excess, twice. */
#define NB_STREAMS 120

/** The pictures of one pass leave the decoder's memory dirty for the next. */
static void decode(PentaTestOutput *output, AVPacket *const *packets, int cpu_flags, int threads, int nb_passes)
{
    av_force_cpu_flags(cpu_flags);

    AVCodecContext *decoder = penta_test_open_decoder(NULL, "", threads);
    for (int pass = 0; pass < nb_passes; pass++) {
        penta_test_frames_free(&output->frames);
        for (int i = 0; i <= PENTA_TEST_FORGED_PACKETS; i++)
            penta_test_feed(decoder, i < PENTA_TEST_FORGED_PACKETS ? packets[i] : NULL, output);
        avcodec_flush_buffers(decoder);
    }
    avcodec_free_context(&decoder);
    av_force_cpu_flags(-1);
    ck_assert_int_eq(output->nb_errors, 0);
    ck_assert_int_eq(output->frames.count, PENTA_TEST_FORGED_PACKETS);
}

START_TEST(kernels_threads_and_stale_memory_change_no_sample)
{
    const int all = av_get_cpu_flags();
    const struct {
        int cpu_flags, threads, nb_passes;
    } ways[] = {
        { all, 1, 2 }, { all & ~AV_CPU_FLAG_AVX512ICL, 2, 1 }, { all & ~AV_CPU_FLAG_AVX2, 1, 1 }, { all, 8, 1 }
    };
    AVPacket *packets[PENTA_TEST_FORGED_PACKETS];
    PentaTestOutput plain = { 0 };

    ck_assert_int_eq(penta_test_forge_stream(packets, _i, _i < NB_STREAMS / 2 ? 100 : 300), 0);
    decode(&plain, packets, 0, 1, 1);
    for (int way = 0; way < FF_ARRAY_ELEMS(ways); way++) {
        PentaTestOutput other = { 0 };

        decode(&other, packets, ways[way].cpu_flags, ways[way].threads, ways[way].nb_passes);
        for (int i = 0; i < plain.frames.count; i++)
            ck_assert_msg(penta_test_error(plain.frames.frames[i], other.frames.frames[i]) == 0,
                          "frame %d differs when decoded in way %d", i, way);
        penta_test_frames_free(&other.frames);
    }
    penta_test_frames_free(&plain.frames);
    for (int i = 0; i < PENTA_TEST_FORGED_PACKETS; i++)
        av_packet_free(&packets[i]);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("hostile");
    TCase *streams = tcase_create("streams");

    tcase_add_loop_test(streams, kernels_threads_and_stale_memory_change_no_sample, 0, NB_STREAMS);
    suite_add_tcase(suite, streams);
    return suite;
}
