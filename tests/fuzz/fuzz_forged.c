/*
 * Penta: fuzzing reconstruction with packets that are made sound first
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avassert.h"
#include "libavutil/cpu.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/header_bits.h"
#include "libavcodec/penta/bitstream/packet.h"
#include "tests/fuzz/input.h"
#include "tests/support/forge.h"

/** In whole CTUs, as a block that overhangs is predicted whole. */
#define MAX_TOTAL_CTUS 48

/** Keep a header that is sound, but for the packet size in it, and take all that follows as noise. */
static int forge_packet(PentaTestForge *forge, AVPacket *dst, const AVPacket *src, int excess, int *nb_ctus)
{
    PentaBits bits = ff_penta_bits_reader(src->data, src->size);
    PentaSequence seq = forge->seq;
    PentaTestOre ore = { &seq, .excess = excess };
    int extended = 0;

    if (!forge->seq.width && !ff_penta_packet_is_key(src->data, src->size))
        return 0;
    ff_penta_code_header(&bits, &ore.header, &extended, &seq, &forge->history);
    if (ff_penta_bits_check(&bits, NULL) < 0)
        return 0;
    *nb_ctus += penta_ctu_count(seq.width) * penta_ctu_count(seq.height);
    if (*nb_ctus > MAX_TOTAL_CTUS)
        return 0;

    const int header_bytes = FFMIN((ff_penta_bits_count(&bits) + 9) / 8, src->size);
    ore.noise = src->data + header_bytes;
    ore.size = src->size - header_bytes;
    av_assert0(penta_test_forge(forge, dst, &ore) == 0);
    return 1;
}

static void forge_packets(PentaFuzzInput *forged, const PentaFuzzInput *input)
{
    PentaTestForge *forge = av_mallocz(sizeof(*forge));
    AVPacket *packet = av_packet_alloc();
    int nb_ctus = 0;

    av_assert0(forge && packet);
    for (int i = 0; i < input->count; i++) {
        if (forge_packet(forge, packet, input->packets[i], input->settings[2], &nb_ctus))
            forged->packets[forged->count++] = av_packet_clone(packet);
        av_packet_unref(packet);
    }
    av_packet_free(&packet);
    penta_test_forge_uninit(forge);
    av_free(forge);
}

/** The digest of the last pass. An earlier one leaves the decoder's memory dirty. */
static uint32_t decode(const PentaFuzzInput *input, int cpu_flags, int threads, int nb_passes)
{
    AVCodecContext *decoder = penta_fuzz_decoder(threads);
    uint32_t digest = 0;

    av_force_cpu_flags(cpu_flags);
    av_assert0(avcodec_open2(decoder, NULL, NULL) == 0);
    while (nb_passes--) {
        digest = 0;
        for (int i = 0; i <= input->count; i++)
            penta_fuzz_decode(decoder, i < input->count ? input->packets[i] : NULL, &digest);
        avcodec_flush_buffers(decoder);
    }
    avcodec_free_context(&decoder);
    av_force_cpu_flags(-1);
    return digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    PentaFuzzInput input, forged = { 0 };

    penta_fuzz_input_init(&input, data, size);
    forge_packets(&forged, &input);

    const int switches = input.settings[0];
    const int withheld = (switches & 1 ? AV_CPU_FLAG_AVX512ICL : 0) | (switches & 4 ? AV_CPU_FLAG_AVX2 : 0);
    const int cpu_flags = av_get_cpu_flags() & ~withheld;
    const int threads = (switches >> 5) == 7 ? 3 : (switches >> 5) == 6 ? PENTA_FUZZ_SLICE_THREADS : 1;
    av_assert0(decode(&forged, 0, 1, 1) == decode(&forged, cpu_flags, threads, switches & 2 ? 2 : 1));

    penta_fuzz_input_uninit(&forged);
    penta_fuzz_input_uninit(&input);
    return 0;
}
