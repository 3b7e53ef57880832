/*
 * Penta: encoding and decoding through libavcodec's public interface, for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_TRANSCODE_H
#define TESTS_SUPPORT_TRANSCODE_H

#include "libavcodec/avcodec.h"
#include "libavcodec/codec_par.h"

#include "tests/support/footage.h"

/* Options are written "key=value key=value". Any failure that is not returned fails the test. */

/** Footage and all that an encoder made of it. It starts zeroed. */
typedef struct PentaTestStream {
    PentaTestFrames source;
    AVPacket *packets[PENTA_TEST_MAX_FRAMES];
    PentaTestFrames reconstruction; ///< one for each packet
    int count;
    AVCodecParameters *parameters; ///< of the first encode
} PentaTestStream;

/** Starts zeroed. */
typedef struct PentaTestOutput {
    PentaTestFrames frames;
    int nb_errors, first_error;
} PentaTestOutput;

/** Encode the source frames that have no packets yet, with an encoder of their own. */
void penta_test_encode(PentaTestStream *stream, const char *options);

/** Add footage to the source, and encode it. */
void penta_test_shoot(PentaTestStream *stream, const PentaTestFootage *footage, const char *options);

void penta_test_stream_free(PentaTestStream *stream);

/** Of the reconstruction against the source, over all frames and planes. */
double penta_test_psnr(const PentaTestStream *stream);

/** The first keyframe at or after this packet, or the count. */
int penta_test_next_key(const PentaTestStream *stream, int index);

/** parameters may be NULL, for a decoder without extradata. */
AVCodecContext *penta_test_open_decoder(const AVCodecParameters *parameters, const char *options, int threads);

/** Send a packet, or NULL to drain, and collect what comes out. */
void penta_test_feed(AVCodecContext *decoder, const AVPacket *packet, PentaTestOutput *output);

/** Open a decoder, and pass it the packets from this one on. */
void penta_test_decode(PentaTestOutput *output, const PentaTestStream *stream, int first, const char *options,
                       int threads);

/** Whether a frame equals the encoder's reconstruction of the same pts. */
int penta_test_is_exact(const PentaTestStream *stream, const AVFrame *frame);

/** Require no error, and the last count frames of the source, in order and exact. Frees the frames. */
void penta_test_expect_tail(PentaTestOutput *output, const PentaTestStream *stream, int count, const char *label);

#endif /* TESTS_SUPPORT_TRANSCODE_H */
