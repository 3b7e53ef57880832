/*
 * Penta: what a first pass tells the second
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_RATE_STATS_FILE_H
#define AVCODEC_PENTA_ENC_RATE_STATS_FILE_H

#include <stdio.h>

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/rate/rate_model.h"

/* Text: a line that describes the video, one for each picture in coding order, and one with totals and a checksum. */

typedef struct PentaStatsRecord {
    int64_t index; ///< place in the input
    int kind;
    float qp, qp_offset;
    int bytes;
    int brightness, texture; ///< to know the picture again
} PentaStatsRecord;

typedef struct PentaStats {
    PentaStatsRecord *records; ///< in input order; the caller frees them
    int count;
    double seconds;
} PentaStats;

/** It starts zeroed, and must outlive the use of avctx->stats_out, which points into it. */
typedef struct PentaStatsWriter {
    char text[256];
    int64_t count;
    uint32_t checksum;
    FILE *file;       ///< gets a copy of all the text, unless it is NULL
    const char *path; ///< of the file
} PentaStatsWriter;

/** Fill in what a plan alone tells: all but qp and bytes. */
PentaStatsRecord ff_penta_stats_describe(const PentaPlan *plan, const PentaSequence *seq);

/** Whether two records could be of one picture, allowing for filters that do not repeat exactly. */
int ff_penta_stats_are_alike(const PentaStatsRecord *a, const PentaStatsRecord *b);

/** Also write to this file, unless path is empty. path must outlive the writer. Errors come with a message. */
int ff_penta_stats_open(PentaStatsWriter *writer, AVCodecContext *avctx, const char *path);

void ff_penta_stats_close(PentaStatsWriter *writer);

/** Set avctx->stats_out to go with a packet. */
void ff_penta_stats_write(PentaStatsWriter *writer, AVCodecContext *avctx, const PentaStatsRecord *record);

/** Set avctx->stats_out to go with the end of a stream of this length, and close the file. Errors as above. */
int ff_penta_stats_write_end(PentaStatsWriter *writer, AVCodecContext *avctx, double seconds);

/**
 * Parse the file at path or, if that is empty, avctx->stats_in.
 *
 * @return 0, AVERROR(ENOMEM), or another error after saying what is wrong
 */
int ff_penta_stats_read(PentaStats *stats, AVCodecContext *avctx, const char *path);

#endif /* AVCODEC_PENTA_ENC_RATE_STATS_FILE_H */
