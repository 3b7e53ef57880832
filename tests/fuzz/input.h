/*
 * Penta: what a fuzzer's bytes stand for
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_FUZZ_INPUT_H
#define TESTS_FUZZ_INPUT_H

#include <stddef.h>
#include <stdint.h>

#include "libavcodec/avcodec.h"

/*
 * An input is a few bytes of settings, then packets, each after a separator. Unlike lengths, separators stay true when
 * a mutation inserts or removes bytes.
 */
#define PENTA_FUZZ_SEPARATOR      "\x01|P|"
#define PENTA_FUZZ_SEPARATOR_SIZE 4
#define PENTA_FUZZ_SETTINGS_SIZE  3
#define PENTA_FUZZ_MAX_PACKETS    40

typedef struct PentaFuzzInput {
    uint8_t settings[PENTA_FUZZ_SETTINGS_SIZE];
    AVPacket *packets[PENTA_FUZZ_MAX_PACKETS]; ///< none is empty; the pts is the index
    int count;
} PentaFuzzInput;

/** Each target defines this for libFuzzer. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/** Also sends log messages nowhere, by way of their formatting. */
void penta_fuzz_input_init(PentaFuzzInput *input, const uint8_t *data, size_t size);

void penta_fuzz_input_uninit(PentaFuzzInput *input);

/** So many threads are slice threads; any other number are frame threads. */
#define PENTA_FUZZ_SLICE_THREADS 4

/** A decoder that is not open yet. */
AVCodecContext *penta_fuzz_decoder(int threads);

/**
 * Send a packet, or NULL to drain, and add all that comes out, errors included, to a digest.
 *
 * @return how many frames came out
 */
int penta_fuzz_decode(AVCodecContext *decoder, const AVPacket *packet, uint32_t *digest);

#endif /* TESTS_FUZZ_INPUT_H */
