/*
 * Penta: the packets of a file, for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavformat/avformat.h"

#include "tests/support/demux.h"

int penta_test_demux(const char *path, PentaTestVisit *visit, void *opaque)
{
    AVFormatContext *file = NULL;
    AVPacket *packet = av_packet_alloc();
    int ret = packet ? avformat_open_input(&file, path, NULL, NULL) : AVERROR(ENOMEM);

    while (ret >= 0 && (ret = av_read_frame(file, packet)) >= 0) {
        ret = visit(opaque, packet);
        av_packet_unref(packet);
    }
    avformat_close_input(&file);
    av_packet_free(&packet);
    return ret == AVERROR_EOF ? 0 : ret;
}
