/*
 * Penta: what a first pass tells the second
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "libavutil/avstring.h"
#include "libavutil/bprint.h"
#include "libavutil/crc.h"
#include "libavutil/file_open.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/rate/stats_file.h"

#define SIGNATURE "penta-stats 1 "
#define END_MARK  "end"

/** QPs are written in hundredths. */
#define QP_UNIT 100

/** Brightness is in 8-bit levels, sampled this far apart; texture is in these steps for each doubling. */
#define SAMPLE_STEP   7
#define TEXTURE_STEPS 8

#define BRIGHTNESS_TOLERANCE 6
#define TEXTURE_TOLERANCE    4

#define MAX_MICROSECONDS (INT64_C(1) << 62)

enum Field {
    INDEX,
    KIND,
    QP,
    QP_OFFSET,
    BYTES,
    BRIGHTNESS,
    TEXTURE,
    NB_FIELDS
};
enum Total {
    COUNT,
    MICROSECONDS,
    CHECKSUM,
    NB_TOTALS
};

static const int64_t field_ranges[NB_FIELDS][2] = {
    [INDEX] = { 0, INT_MAX },
    [KIND] = { 0, PENTA_NB_KINDS - 1 },
    [QP] = { PENTA_MIN_QP * QP_UNIT, PENTA_MAX_QP *QP_UNIT },
    [QP_OFFSET] = { INT16_MIN, INT16_MAX },
    [BYTES] = { 1, INT_MAX },
    [BRIGHTNESS] = { 0, UINT8_MAX },
    [TEXTURE] = { 0, UINT8_MAX },
};

static const int64_t total_ranges[NB_TOTALS][2] = {
    [COUNT] = { 0, INT_MAX },
    [MICROSECONDS] = { 0, MAX_MICROSECONDS },
    [CHECKSUM] = { 0, UINT32_MAX },
};

PentaStatsRecord ff_penta_stats_describe(const PentaPlan *plan, const PentaSequence *seq)
{
    int64_t sum = 0, count = 0;

    for (int y = 0; y < seq->height; y += SAMPLE_STEP) {
        for (int x = 0; x < seq->width; x += SAMPLE_STEP, count++)
            sum += *penta_sample_at(&plan->source->planes[0], x, y);
    }
    return (PentaStatsRecord){
        .index = plan->index,
        .kind = ff_penta_rate_kind(plan),
        .qp_offset = plan->qp_offset,
        .brightness = (int)(sum / FFMAX(count, 1) >> (seq->format.depth - 8)),
        .texture = (int)lrintf(TEXTURE_STEPS * ff_penta_log2f(1 + plan->texture)),
    };
}

int ff_penta_stats_are_alike(const PentaStatsRecord *a, const PentaStatsRecord *b)
{
    return FFABS(a->brightness - b->brightness) <= BRIGHTNESS_TOLERANCE &&
           FFABS(a->texture - b->texture) <= TEXTURE_TOLERANCE;
}

/** Line ends do not count, so that a file survives being carried between systems. */
static uint32_t add_line(uint32_t checksum, const char *line)
{
    return av_crc(av_crc_get_table(AV_CRC_32_IEEE), checksum, (const uint8_t *)line, strcspn(line, "\r\n"));
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\r\n");
    return line + strspn(line, "\r\n");
}

static void describe_video(char *text, size_t size, const AVCodecContext *avctx)
{
    const double rate = avctx->framerate.num > 0 && avctx->framerate.den > 0 ? av_q2d(avctx->framerate) : 0;

    av_strlcatf(text, size, "%dx%d %s at %lld frames in 1000 s", avctx->width, avctx->height,
                av_get_pix_fmt_name(avctx->pix_fmt), llrint(1000 * rate));
}

/** After a call of stdio that has failed. */
static int file_error(AVCodecContext *avctx, const char *action, const char *path)
{
    const int ret = AVERROR(errno ? errno : EIO);

    av_log(avctx, AV_LOG_ERROR, "Cannot %s the stats file '%s': %s\n", action, path, av_err2str(ret));
    return ret;
}

int ff_penta_stats_open(PentaStatsWriter *writer, AVCodecContext *avctx, const char *path)
{
    if (!*path)
        return 0;
    writer->path = path;
    writer->file = avpriv_fopen_utf8(path, "wb");
    return writer->file ? 0 : file_error(avctx, "write", path);
}

void ff_penta_stats_close(PentaStatsWriter *writer)
{
    if (writer->file)
        fclose(writer->file);
    writer->file = NULL;
}

/** Returns where the next line goes. */
static char *start_text(PentaStatsWriter *writer, AVCodecContext *avctx)
{
    avctx->stats_out = writer->text;
    av_strlcpy(writer->text, writer->count ? "" : SIGNATURE, sizeof(writer->text));
    if (!writer->count) {
        describe_video(writer->text, sizeof(writer->text), avctx);
        av_strlcat(writer->text, "\n", sizeof(writer->text));
    }
    return writer->text + strlen(writer->text);
}

void ff_penta_stats_write(PentaStatsWriter *writer, AVCodecContext *avctx, const PentaStatsRecord *record)
{
    const char *line = start_text(writer, avctx);

    av_strlcatf(writer->text, sizeof(writer->text), "%" PRId64 " %d %ld %ld %d %d %d\n", record->index, record->kind,
                lrintf(record->qp * QP_UNIT), lrintf(record->qp_offset * QP_UNIT), record->bytes, record->brightness,
                record->texture);
    writer->checksum = add_line(writer->checksum, line);
    writer->count++;
    /* A failure stays on the stream, where the end finds it. */
    if (writer->file)
        fputs(writer->text, writer->file);
}

int ff_penta_stats_write_end(PentaStatsWriter *writer, AVCodecContext *avctx, double seconds)
{
    start_text(writer, avctx);
    av_strlcatf(writer->text, sizeof(writer->text), END_MARK " %" PRId64 " %lld %" PRIu32 "\n", writer->count,
                llrint(FFMIN(seconds * AV_TIME_BASE, (double)MAX_MICROSECONDS)), writer->checksum);
    if (!writer->file)
        return 0;

    const int has_failed = fputs(writer->text, writer->file) < 0 || fflush(writer->file) || ferror(writer->file);
    const int ret = has_failed ? file_error(avctx, "write", writer->path) : 0;
    ff_penta_stats_close(writer);
    return ret;
}

/** Whether a whole line is this many numbers, each in its range. */
static int parse_numbers(int64_t *values, const int64_t ranges[][2], int count, const char *line)
{
    const char *line_end = line + strcspn(line, "\r\n");

    for (int i = 0; i < count; i++) {
        char *end;

        values[i] = strtoll(line, &end, 10);
        if (end == line || values[i] < ranges[i][0] || values[i] > ranges[i][1])
            return 0;
        line = end;
    }
    return line == line_end && *line_end;
}

static int refuse(AVCodecContext *avctx, const char *fault)
{
    av_log(avctx, AV_LOG_ERROR, "The stats file for -pass 2 %s; run -pass 1 to its end with the same -passlogfile\n",
           fault);
    return AVERROR_INVALIDDATA;
}

static int check_video(AVCodecContext *avctx, const char *line)
{
    const int length = (int)FFMIN(strcspn(line, "\r\n"), 100);
    char video[128] = "";

    describe_video(video, sizeof(video), avctx);
    if (length == strlen(video) && !strncmp(line, video, length))
        return 0;
    av_log(avctx, AV_LOG_ERROR, "The stats file does not match the input: it is for %.*s, not %s\n", length, line,
           video);
    return AVERROR(EINVAL);
}

/** The records start zeroed. */
static int parse_records(PentaStats *stats, AVCodecContext *avctx, const char *line)
{
    for (int i = 0; i < stats->count; i++, line = next_line(line)) {
        int64_t values[NB_FIELDS];

        if (!parse_numbers(values, field_ranges, NB_FIELDS, line) || values[INDEX] >= stats->count ||
            stats->records[values[INDEX]].bytes)
            return refuse(avctx, "is damaged");
        stats->records[values[INDEX]] = (PentaStatsRecord){
            .index = values[INDEX],
            .kind = (int)values[KIND],
            .qp = (float)values[QP] / QP_UNIT,
            .qp_offset = (float)values[QP_OFFSET] / QP_UNIT,
            .bytes = (int)values[BYTES],
            .brightness = (int)values[BRIGHTNESS],
            .texture = (int)values[TEXTURE],
        };
    }
    return 0;
}

static int parse_stats(PentaStats *stats, AVCodecContext *avctx, const char *text)
{
    const char *video, *line;
    int64_t totals[NB_TOTALS], count = 0;
    uint32_t checksum = 0;

    if (!text || !*text)
        return refuse(avctx, "is missing or empty");
    if (!av_strstart(text, SIGNATURE, &video))
        return refuse(avctx, "was not written by this version of Penta");

    for (line = next_line(video); *line && !av_strstart(line, END_MARK, NULL); line = next_line(line), count++)
        checksum = add_line(checksum, line);
    if (!*line || !parse_numbers(totals, total_ranges, NB_TOTALS, line + strlen(END_MARK)))
        return refuse(avctx, "is cut short");
    if (totals[COUNT] != count || totals[CHECKSUM] != checksum || *next_line(line))
        return refuse(avctx, "is damaged");
    if (check_video(avctx, video))
        return AVERROR(EINVAL);

    stats->count = (int)count;
    stats->seconds = (double)totals[MICROSECONDS] / AV_TIME_BASE;
    stats->records = av_calloc(count + 1, sizeof(*stats->records));
    return stats->records ? parse_records(stats, avctx, next_line(video)) : AVERROR(ENOMEM);
}

static int read_file(AVBPrint *text, AVCodecContext *avctx, const char *path)
{
    FILE *file = avpriv_fopen_utf8(path, "rb");
    char block[4096];
    size_t size;

    if (!file)
        return file_error(avctx, "read", path);
    /* The first block shows a file of another kind, which may have no end. */
    do {
        size = fread(block, 1, sizeof(block), file);
        av_bprint_append_data(text, block, (unsigned)size);
    } while (size == sizeof(block) && av_bprint_is_complete(text) && av_strstart(text->str, SIGNATURE, NULL));

    const int ret = ferror(file) ? file_error(avctx, "read", path) : av_bprint_is_complete(text) ? 0 : AVERROR(ENOMEM);
    fclose(file);
    return ret;
}

int ff_penta_stats_read(PentaStats *stats, AVCodecContext *avctx, const char *path)
{
    AVBPrint text;

    *stats = (PentaStats){ 0 };
    if (!*path)
        return parse_stats(stats, avctx, avctx->stats_in);

    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    int ret = read_file(&text, avctx, path);
    if (ret >= 0)
        ret = parse_stats(stats, avctx, text.str);
    av_bprint_finalize(&text, NULL);
    return ret;
}
