/*
 * Penta, second decoder: output.md, and the output order of picture.md
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

static int show(const SpecDecoder *d, const Picture *picture)
{
    static const char *const formats[5][3] = {
        { "yuv420p", "yuv420p10", "yuv420p12" }, { "yuv422p", "yuv422p10", "yuv422p12" },
        { "yuv444p", "yuv444p10", "yuv444p12" }, { "gray", "gray10", "gray12" },
        { "gbrp", "gbrp10", "gbrp12" },
    };
    static const char *const alpha_formats[5][3] = {
        { "yuva420p", "yuva420p10" },
        { "yuva422p", "yuva422p10", "yuva422p12" },
        { "yuva444p", "yuva444p10", "yuva444p12" },
        { 0 },
        { "gbrap", "gbrap10", "gbrap12" },
    };
    const SpecSequence *seq = &d->seq;
    uint16_t *samples = av_malloc_array(4 * sizeof(*samples), seq->width * seq->height), *next = samples;
    SpecOutput out = {
        .format = (seq->alpha ? alpha_formats : formats)[seq->layout][(seq->source_depth - 8) / 2],
        .nb_planes = seq->nb_planes + seq->alpha,
        .wrong_checksum = picture->wrong_checksum || (seq->alpha && picture->alpha->wrong_checksum),
        .follows_gap = picture->header.slot == SPEC_NO_SLOT && picture->header.order > d->nb_shown,
    };

    if (!samples)
        return AVERROR(ENOMEM);
    for (int p = 0; p < out.nb_planes; p++) {
        const SpecPlane *plane = p < 3 ? &picture->planes[p] : &picture->alpha->planes[0];
        int sx = sub_x(d, p % 3), sy = sub_y(d, p % 3);

        out.planes[p] = (SpecPlane){ (seq->width + sx) >> sx, (seq->height + sy) >> sy, next };
        for (int y = 0; y < out.planes[p].height; y++) {
            for (int x = 0; x < out.planes[p].width; x++) {
                int v = sample(plane, x, y);

                *next++ = seq->source_depth == seq->depth ? v : min((v + 2) >> 2, 255);
            }
        }
    }
    d->show(d->opaque, &out);
    av_free(samples);
    return 0;
}

int output(SpecDecoder *d, int most_waiting)
{
    for (;;) {
        Picture *first = NULL;
        int count = 0, ret;

        for (Picture *picture = d->picture; picture; picture = picture->previous) {
            count += picture->waits;
            if (picture->waits && (!first || picture->header.order < first->header.order))
                first = picture;
        }
        if (!first || count <= most_waiting)
            return 0;
        first->waits = 0;
        ret = show(d, first);
        if (ret < 0)
            return ret;
        d->nb_shown++;
    }
}
