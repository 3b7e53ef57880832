/*
 * Penta: the packets of a file, for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_DEMUX_H
#define TESTS_SUPPORT_DEMUX_H

#include "libavcodec/packet.h"

/** Returns an error to stop. */
typedef int PentaTestVisit(void *opaque, const AVPacket *packet);

/** Visit each packet of a file that holds only a Penta stream. Returns 0 or the first error. */
int penta_test_demux(const char *path, PentaTestVisit *visit, void *opaque);

#endif /* TESTS_SUPPORT_DEMUX_H */
