/*
 * Penta: recording and replaying the times of the encoder's stages
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <errno.h>
#include <stdio.h>

#include "libavutil/avassert.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/packet.h"
#include "libavcodec/penta/enc/schedule/job.h"
#include "scripts/bench/model/machine.h"
#include "scripts/bench/model/stages.h"
#include "scripts/bench/model/wrap.h"

enum Stage {
    START,
    SEARCH,
    DEBLOCK,
    MEASURE,
    DECIDE,
    FILTER,
    WRITE,
    PACKET,
    NB_STAGES
};

static float *times; ///< in seconds, by picture, stage, CTU row and column; the file holds the same
static size_t nb_times;
static int cols, rows, is_replay;

WRAP(ff_penta_enc_job_start);
WRAP(ff_penta_enc_job_search);
WRAP(ff_penta_enc_job_deblock);
WRAP(ff_penta_enc_job_measure);
WRAP(ff_penta_enc_job_decide);
WRAP(ff_penta_enc_job_filter);
WRAP(ff_penta_enc_job_write);
WRAP(ff_penta_packet_write);

int stages_init(int width, int height, int nb_frames, const char *replayed)
{
    cols = penta_ctu_count(width);
    rows = penta_ctu_count(height);
    nb_times = (size_t)nb_frames * NB_STAGES * rows * cols;
    is_replay = !!replayed;
    times = av_calloc(nb_times, sizeof(*times));
    if (!times)
        return AVERROR(ENOMEM);
    if (!replayed)
        return 0;

    FILE *file = fopen(replayed, "rb");
    if (!file)
        return AVERROR(errno);
    const int fits = fread(times, sizeof(*times), nb_times, file) == nb_times && fgetc(file) == EOF;
    fclose(file);
    return fits ? 0 : AVERROR_INVALIDDATA;
}

int stages_save(const char *path)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        return AVERROR(errno);
    const int written = fwrite(times, sizeof(*times), nb_times, file) == nb_times;
    return !fclose(file) && written ? 0 : AVERROR(EIO);
}

static float *time_of(const AVFrame *frame, enum Stage stage, int col, int row)
{
    const size_t index = (((size_t)frame->pts * NB_STAGES + stage) * rows + row) * cols + col;

    av_assert0(index < nb_times);
    return &times[index];
}

#define RUN_OR_REPLAY(time, call)                     \
    do {                                              \
        if (is_replay) {                              \
            machine_spend(*(time));                   \
        } else {                                      \
            const double start = machine_now();       \
            call;                                     \
            *(time) = (float)(machine_now() - start); \
        }                                             \
    } while (0)

int WRAPPED(ff_penta_enc_job_start)(PentaEncJob *job)
{
    int ret = 0;

    RUN_OR_REPLAY(time_of(job->properties, START, 0, 0), ret = REAL(ff_penta_enc_job_start)(job));
    return ret;
}

int WRAPPED(ff_penta_enc_job_search)(PentaEncJob *job, PentaScratch *scratch, int col, int row)
{
    int ret = 0;

    RUN_OR_REPLAY(time_of(job->properties, SEARCH, col, row),
                  ret = REAL(ff_penta_enc_job_search)(job, scratch, col, row));
    return ret;
}

void WRAPPED(ff_penta_enc_job_deblock)(PentaEncJob *job, int row)
{
    RUN_OR_REPLAY(time_of(job->properties, DEBLOCK, 0, row), REAL(ff_penta_enc_job_deblock)(job, row));
}

int WRAPPED(ff_penta_enc_job_measure)(PentaEncJob *job, PentaScratch *scratch, int row)
{
    int ret = 0;

    RUN_OR_REPLAY(time_of(job->properties, MEASURE, 0, row), ret = REAL(ff_penta_enc_job_measure)(job, scratch, row));
    return ret;
}

void WRAPPED(ff_penta_enc_job_decide)(PentaEncJob *job)
{
    RUN_OR_REPLAY(time_of(job->properties, DECIDE, 0, 0), REAL(ff_penta_enc_job_decide)(job));
}

int WRAPPED(ff_penta_enc_job_filter)(PentaEncJob *job, PentaScratch *scratch, int row)
{
    int ret = 0;

    RUN_OR_REPLAY(time_of(job->properties, FILTER, 0, row), ret = REAL(ff_penta_enc_job_filter)(job, scratch, row));
    return ret;
}

int WRAPPED(ff_penta_enc_job_write)(PentaEncJob *job, PentaContexts *contexts, int inherit)
{
    int ret = 0;

    /* The source goes back to its pool now, or the import would have to make more. */
    if (is_replay)
        ff_refstruct_unref(&job->plan);
    RUN_OR_REPLAY(time_of(job->properties, WRITE, 0, 0), ret = REAL(ff_penta_enc_job_write)(job, contexts, inherit));
    return ret;
}

int WRAPPED(ff_penta_packet_write)(void *log, uint8_t *dst, PentaHeaderHistory *history, const PentaSequence *seq,
                                   const PentaPacket *packet, const AVFrame *properties)
{
    int size = 1;

    RUN_OR_REPLAY(time_of(properties, PACKET, 0, 0),
                  size = REAL(ff_penta_packet_write)(log, dst, history, seq, packet, properties));
    return size;
}
