/*
 * Penta: following a change of brightness (local illumination compensation, LIC)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/recon/illumination.h"

/** Samples that are taken along one side, at most. */
#define MAX_SAMPLES_LOG2 4

/** The gain is drawn towards 1 as if each sample had this much more variance, at 10 bits. */
#define GAIN_DAMPING 256

/** The format keeps the compared block within this of the coded area. Its lines lie one sample further out. */
#define REACH 79
_Static_assert(REACH < PENTA_BORDER, "the lines must lie in the border");

/** Of the references' samples r and the differences d of the picture's from them. */
typedef struct Sums {
    int n, r, d;
    int64_t rr, rd;
} Sums;

typedef struct Comparison {
    const PentaSample *picture, *refs[2];
    int weight; ///< of the second reference, in eighths
} Comparison;

static void add_line(Sums *sums, const Comparison *c, ptrdiff_t start, ptrdiff_t step, int length, int log2_side)
{
    const int skip = 1 << FFMAX(log2_side - MAX_SAMPLES_LOG2, 0);

    for (int i = skip / 2; i < length; i += skip) {
        const ptrdiff_t at = start + i * step;
        const int r = (c->refs[0][at] * (8 - c->weight) + c->refs[1][at] * c->weight + 4) >> 3, d = c->picture[at] - r;

        sums->n++;
        sums->r += r;
        sums->d += d;
        sums->rr += (int64_t)r * r;
        sums->rd += (int64_t)r * d;
    }
}

void ff_penta_illuminate(PentaRecon *recon, int16_t *pred, PentaRect rect, int plane, const PentaMotion *motion)
{
    const PentaFrame *frame = recon->frame;
    const PentaFormat *format = &frame->seq->format;
    const PentaPlane *own = &frame->picture->planes[plane];
    const PentaRect area = penta_plane_rect(format, rect, plane);
    const int shift_x = penta_shift_x(format, plane), shift_y = penta_shift_y(format, plane);
    const int w = FFMIN(penta_width(area), own->width - area.x), h = FFMIN(penta_height(area), own->height - area.y);
    const int sides = penta_decoded_sides(&recon->decoded[0], rect);
    Comparison c = { penta_sample_at(own, area.x, area.y), .weight = 4 + motion->weight };
    Sums sums = { 0 };

    for (int i = 0; i < 2; i++) {
        const int list = motion->ref[i] < 0 ? !i : i;
        const int x =
            av_clip(area.x + penta_round_shift(motion->mv[list].x, 4 + shift_x), -REACH, own->width + REACH - w);
        const int y =
            av_clip(area.y + penta_round_shift(motion->mv[list].y, 4 + shift_y), -REACH, own->height + REACH - h);

        penta_await_rows(recon, motion->ref[list], (y + h) * (1 << shift_y));
        c.refs[i] = penta_sample_at(&frame->refs[motion->ref[list]]->planes[plane], x, y);
    }
    if (rect.y)
        add_line(&sums, &c, -own->stride, 1, w, area.log2w);
    if (sides & PENTA_SIDE_LEFT)
        add_line(&sums, &c, -1, own->stride, h, area.log2h);
    if (sides & PENTA_SIDE_RIGHT)
        add_line(&sums, &c, w, own->stride, h, area.log2h);
    if (!sums.n)
        return;

    const int64_t n = sums.n, variance = n * sums.rr - (int64_t)sums.r * sums.r;
    const int64_t covariance = n * sums.rd - (int64_t)sums.r * sums.d;
    const int64_t damping = n * n * GAIN_DAMPING << 2 * format->depth >> 20;
    const int gain_q15 = (int)av_clip64(covariance * 32768 / (variance + damping), -INT16_MAX, INT16_MAX);
    const int64_t offset =
        ((int64_t)sums.d * 32768 - (int64_t)gain_q15 * sums.r) / (n << (15 - PENTA_PRED_DEPTH + format->depth));

    recon->dsp->adjust.illuminate(pred, penta_area(area), gain_q15, (int)av_clip64(offset, INT16_MIN, INT16_MAX));
}
