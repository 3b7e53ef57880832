/*
 * Penta: from input frames to source pictures
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/common/source.h"

typedef struct Import {
    PentaPicture *picture;
    const AVFrame *frame;
    const PentaSequence *seq;
    int nb_bands;
    int is_alpha;
} Import;

/** Where a plane's memory ends, on the right or below. */
static int padded_end(int luma_size, int shift)
{
    return FFMAX((luma_size >> shift) + PENTA_BORDER, penta_ctu_count(luma_size) * PENTA_CTU_SIZE >> shift);
}

static void convert_row(PentaSample *restrict dst, const uint8_t *restrict src, int count, const PentaSequence *seq)
{
    if (seq->source_depth > 8) {
        const uint16_t *wide = (const uint16_t *)src;
        const uint16_t largest = (1 << seq->source_depth) - 1;

        for (int x = 0; x < count; x++)
            dst[x] = FFMIN(wide[x], largest);
    } else {
        const uint16_t scale = 1 << (seq->format.depth - 8);

        for (int x = 0; x < count; x++)
            dst[x] = src[x] * scale;
    }
}

static void widen_opaque(PentaSample *row, int count, const PentaSequence *seq)
{
    const PentaSample greatest = (1 << seq->format.depth) - 1,
                      spare = (1 << (seq->format.depth - seq->source_depth)) - 1;

    for (int x = 0; x < count; x++)
        row[x] = (row[x] | spare) == greatest ? greatest : row[x];
}

static void fill(PentaSample *dst, PentaSample value, int count)
{
    for (int x = 0; x < count; x++)
        dst[x] = value;
}

static void import_band(void *opaque, int band)
{
    const Import *import = opaque;
    const PentaSequence *seq = import->seq;
    const PentaFormat *format = &seq->format;

    for (int p = 0; p < format->nb_planes; p++) {
        const int sx = penta_shift_x(format, p), sy = penta_shift_y(format, p);
        const int width = AV_CEIL_RSHIFT(seq->width, sx), height = AV_CEIL_RSHIFT(seq->height, sy);
        const int from = import->is_alpha ? PENTA_ALPHA_PLANE : p;
        const int right = padded_end(format->width, sx), nb_rows = PENTA_BORDER + padded_end(format->height, sy);
        const int start = nb_rows * band / import->nb_bands, end = nb_rows * (band + 1) / import->nb_bands;

        for (int y = start - PENTA_BORDER; y < end - PENTA_BORDER; y++) {
            const ptrdiff_t src_y = av_clip(y, 0, height - 1);
            PentaSample *row = penta_sample_at(&import->picture->planes[p], 0, y);

            convert_row(row, import->frame->data[from] + src_y * import->frame->linesize[from], width, seq);
            if (import->is_alpha)
                widen_opaque(row, width, seq);
            fill(row - PENTA_BORDER, row[0], PENTA_BORDER);
            fill(row + width, row[width - 1], right - width);
        }
    }
}

void ff_penta_source_import(PentaPicture *picture, const AVFrame *frame, const PentaSequence *seq, PentaTasks *tasks)
{
    Import import = { picture, frame, seq, penta_ctu_count(seq->height) };

    ff_penta_tasks_for(tasks, import.nb_bands, import_band, &import);
}

int ff_penta_source_import_alpha(PentaPicture *picture, const AVFrame *frame, const PentaSequence *seq,
                                 PentaTasks *tasks)
{
    Import import = { picture, frame, seq, penta_ctu_count(seq->height), .is_alpha = 1 };
    const PentaSample greatest = (1 << seq->format.depth) - 1;
    PentaSample shared_bits = greatest;

    ff_penta_tasks_for(tasks, import.nb_bands, import_band, &import);
    for (int y = 0; y < seq->height && shared_bits == greatest; y++) {
        const PentaSample *row = penta_sample_at(&picture->planes[0], 0, y);

        for (int x = 0; x < seq->width; x++)
            shared_bits &= row[x];
    }
    return shared_bits == greatest;
}

int64_t ff_penta_source_error(const PentaPicture *source, const PentaPicture *coded, const PentaSequence *seq,
                              int plane)
{
    const int width = AV_CEIL_RSHIFT(seq->width, penta_shift_x(&seq->format, plane));
    const int height = AV_CEIL_RSHIFT(seq->height, penta_shift_y(&seq->format, plane));
    const int shift = seq->format.depth - seq->source_depth, half = 1 << shift >> 1;
    const int largest = (1 << seq->source_depth) - 1;
    int64_t sum = 0;

    for (int y = 0; y < height; y++) {
        const PentaSample *a = penta_sample_at(&source->planes[plane], 0, y);
        const PentaSample *b = penta_sample_at(&coded->planes[plane], 0, y);

        for (int x = 0; x < width; x++) {
            const int difference = (a[x] >> shift) - FFMIN((b[x] + half) >> shift, largest);
            sum += difference * difference;
        }
    }
    return sum;
}
