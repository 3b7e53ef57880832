/*
 * Penta: making the fuzzers' first inputs from streams
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>
#include <stdlib.h>

#include "libavutil/avstring.h"
#include "libavutil/error.h"

#include "tests/fuzz/input.h"
#include "tests/support/demux.h"

/** One input for each keyframe, with the pictures after it. Short inputs run faster. */
typedef struct Seeds {
    const char *folder, *name;
    int max_bytes;
    FILE *file;
    int count, nb_bytes;
} Seeds;

static int close_seed(Seeds *seeds)
{
    const int failed = seeds->file && (ferror(seeds->file) | fclose(seeds->file));

    seeds->file = NULL;
    return failed ? AVERROR(EIO) : 0;
}

static int start_seed(Seeds *seeds)
{
    static const uint8_t settings[PENTA_FUZZ_SETTINGS_SIZE] = { 0x0D };
    char path[4096];

    snprintf(path, sizeof(path), "%s/%s-%d", seeds->folder, seeds->name, seeds->count++);
    seeds->file = fopen(path, "wb");
    if (!seeds->file)
        return AVERROR(errno);
    seeds->nb_bytes = (int)fwrite(settings, 1, sizeof(settings), seeds->file);
    return 0;
}

static int add_packet(void *opaque, const AVPacket *packet)
{
    Seeds *seeds = opaque;
    int ret;

    if ((!seeds->file || packet->flags & AV_PKT_FLAG_KEY) &&
        ((ret = close_seed(seeds)) < 0 || (ret = start_seed(seeds)) < 0))
        return ret;
    if (seeds->nb_bytes < seeds->max_bytes) {
        fwrite(PENTA_FUZZ_SEPARATOR, 1, PENTA_FUZZ_SEPARATOR_SIZE, seeds->file);
        fwrite(packet->data, 1, packet->size, seeds->file);
        seeds->nb_bytes += PENTA_FUZZ_SEPARATOR_SIZE + packet->size;
    }
    return 0;
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        fprintf(stderr, "Usage: seeds FOLDER BYTES STREAM...\n");
        return EXIT_FAILURE;
    }
    for (int i = 3; i < argc; i++) {
        Seeds seeds = { argv[1], av_basename(argv[i]), atoi(argv[2]) };
        const int ret = penta_test_demux(argv[i], add_packet, &seeds), closed = close_seed(&seeds);

        if (ret < 0 || closed < 0) {
            fprintf(stderr, "error: no seeds from %s: %s\n", argv[i], av_err2str(ret < 0 ? ret : closed));
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
