/*
 * Penta: valid streams that no encoder would write
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_FORGE_H
#define TESTS_SUPPORT_FORGE_H

#include "libavcodec/packet.h"

#include "libavcodec/penta/bitstream/contexts.h"
#include "libavcodec/penta/bitstream/header.h"
#include "libavcodec/penta/core/frame.h"

/*
 * Damage seldom gets past the checks at the end of a payload, so it tests little but those. A forge reads any bytes as
 * a payload, mends what the format forbids, and writes the result as a sound packet, whose picture must be decoded.
 */

/** It starts zeroed. */
typedef struct PentaTestForge {
    PentaSequence seq;
    PentaHeaderHistory history;
    PentaFrame frame;
    PentaPicture picture; ///< without samples
    PentaContexts slots[PENTA_NB_CONTEXT_SLOTS];
    unsigned filled; ///< bit n: slots[n] is set
    PentaRangeEncoder payload;
    struct PentaTestForge *alpha; ///< from the first sequence that has any
} PentaTestForge;

/** What one packet is made from. */
typedef struct PentaTestOre {
    const PentaSequence *seq; ///< only a keyframe needs it
    PentaHeader header;
    const uint8_t *noise; ///< read as the payload; pseudo-random bytes follow
    int size;
    int excess; ///< in this many of 256 blocks, levels and vector differences are made as large as they can be
} PentaTestOre;

/** Fill an empty packet. The first must be a keyframe. Returns 0, AVERROR(ENOMEM), or AVERROR(EINVAL) for a header. */
int penta_test_forge(PentaTestForge *forge, AVPacket *packet, const PentaTestOre *ore);

void penta_test_forge_uninit(PentaTestForge *forge);

#define PENTA_TEST_FORGED_PACKETS 9

/** Seeds whose streams are yuva420p. */
#define PENTA_TEST_ALPHA_SEED(n) (66 + 825 * (n))

/**
 * Allocate the packets of a stream whose size, tools, headers and payloads all follow from the seed.
 * Successive seeds go through the pixel formats, and every fifth round through those with alpha, whose pictures have no
 * snaps. Returns 0 or AVERROR(ENOMEM).
 */
int penta_test_forge_stream(AVPacket *packets[PENTA_TEST_FORGED_PACKETS], unsigned seed, int max_side);

#endif /* TESTS_SUPPORT_FORGE_H */
