/*
 * Penta: the adaptive loop filter (ALF, and for chroma CC-ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/recon/alf.h"

#define REACH PENTA_ALF_REACH

/* The limit of a clipped difference, at PENTA_ALF_DEPTH. Ringing grows far more slowly than the quantiser's step. */
#define CLIP_AT_QP_0 48
#define CLIP_PER_QP  6

struct PentaAlf {
    int16_t luma[PENTA_ALF_MAX_SETS][PENTA_ALF_SHAPES][PENTA_ALF_TAPS];
    int16_t chroma[PENTA_MAX_PLANES - 1][PENTA_ALF_MAX_SETS][PENTA_ALF_TAPS];

    /** For each plane and each boundary between CTU rows, REACH lines above it and REACH below, with margins. */
    PentaSample *lines[PENTA_MAX_PLANES];
    ptrdiff_t line_stride;
};

PentaAlf *ff_penta_alf_alloc(const PentaSequence *seq)
{
    const PentaFormat *format = &seq->format;
    PentaAlf *alf = av_mallocz(sizeof(*alf));
    if (!alf)
        return NULL;

    alf->line_stride = FFALIGN(format->width, PENTA_ALF_UNIT) + 2 * PENTA_ALF_MARGIN;
    for (int p = 0; p < format->nb_planes; p++) {
        alf->lines[p] = av_calloc(penta_ctu_count(format->height) * 2 * REACH * alf->line_stride, sizeof(PentaSample));
        if (!alf->lines[p]) {
            ff_penta_alf_free(&alf);
            break;
        }
    }
    return alf;
}

void ff_penta_alf_free(PentaAlf **alf)
{
    for (int p = 0; *alf && p < PENTA_MAX_PLANES; p++)
        av_free((*alf)->lines[p]);
    av_freep(alf);
}

PentaAlfScratch *ff_penta_alf_scratch_alloc(void)
{
    return av_mallocz(sizeof(PentaAlfScratch));
}

void ff_penta_alf_inherit(PentaAlfList *list, const PentaFrame *frame, int plane)
{
    const PentaHeader *header = &frame->header;
    const int nb_parents = !header->nb_refs ? 0 : penta_list_start(header, 1) ? 2 : 1;
    const PentaAlfList *parents[2];

    for (int i = 0; i < nb_parents; i++) {
        const PentaPicture *ref = frame->refs[penta_list_start(header, i)];

        ff_thread_progress_await(&ref->progress, 1);
        parents[i] = &ref->alf.planes[plane];
    }
    list->nb_sets = 0;
    for (int rank = 0; rank < PENTA_ALF_MAX_INHERITED; rank++)
        for (int i = 0; i < nb_parents; i++)
            if (rank < parents[i]->nb_sets)
                ff_penta_alf_add_set(list, &parents[i]->sets[rank], plane);
}

static void keep_set(PentaAlf *alf, const PentaAlfSet *set, int plane, int index)
{
    if (plane) {
        memcpy(alf->chroma[plane - 1][index], set->coefs_q15[0], sizeof(set->coefs_q15[0]));
        return;
    }
    for (int shape = 0; shape < PENTA_ALF_SHAPES; shape++) {
        const int16_t *coefs = set->coefs_q15[shape / PENTA_ALF_TURNS];

        for (int t = 0; t < PENTA_ALF_TAPS; t++)
            alf->luma[index][shape][t] = coefs[ff_penta_alf_turns[shape % PENTA_ALF_TURNS][t]];
    }
}

void ff_penta_alf_start(PentaAlf *alf, PentaFrame *frame)
{
    for (int p = 0; p < frame->seq->format.nb_planes; p++) {
        const PentaAlfPlane *params = &frame->alf.planes[p];
        PentaAlfList inherited, *handed_on = &frame->picture->alf.planes[p];

        handed_on->nb_sets = 0;
        if (!penta_has_tool(frame->seq, PENTA_TOOL_ALF))
            continue;
        ff_penta_alf_inherit(&inherited, frame, p);
        for (int i = 0; frame->header.alf && i < params->nb_sets; i++) {
            PentaAlfSet set;

            ff_penta_alf_build_set(&set, &params->recipes[i], &inherited, p);
            keep_set(alf, &set, p, i);
            ff_penta_alf_add_set(handed_on, &set, p);
        }
        for (int i = 0; i < inherited.nb_sets; i++)
            ff_penta_alf_add_set(handed_on, &inherited.sets[i], p);
    }
}

/** offset counts from the first line below CTU row `row`. */
static PentaSample *saved_line(const PentaAlf *alf, int plane, int row, int offset)
{
    return alf->lines[plane] + (2 * REACH * row + REACH + offset) * alf->line_stride + PENTA_ALF_MARGIN;
}

void ff_penta_alf_save_row(PentaAlf *alf, const PentaFrame *frame, int row)
{
    const PentaFormat *format = &frame->seq->format;

    if (row + 1 >= frame->ctu_rows)
        return;
    for (int p = 0; p < format->nb_planes; p++) {
        const PentaPlane *plane = &frame->picture->planes[p];
        const int boundary = (row + 1) * PENTA_CTU_SIZE >> penta_shift_y(format, p);

        for (int i = -REACH; i < REACH; i++)
            memcpy(saved_line(alf, p, row, i), penta_sample_at(plane, 0, boundary + i),
                   plane->width * sizeof(PentaSample));
    }
}

PentaAlfArea ff_penta_alf_area(const PentaFormat *format, int plane, int unit_x, int unit_y)
{
    const int sx = penta_shift_x(format, plane), sy = penta_shift_y(format, plane);
    const int x = unit_x * PENTA_ALF_UNIT, y = unit_y * PENTA_ALF_UNIT;

    return (PentaAlfArea){ x >> sx, y >> sy, FFMIN(format->width - x, PENTA_ALF_UNIT) >> sx,
                           FFMIN(format->height - y, PENTA_ALF_UNIT) >> sy };
}

static void repeat_column(int16_t *column, int height, int direction)
{
    for (int y = -REACH; y < height + REACH; y++)
        for (int x = 1; x <= REACH; x++)
            column[y * PENTA_ALF_STRIDE + x * direction] = column[y * PENTA_ALF_STRIDE];
}

void ff_penta_alf_load(const PentaAlfDSP *dsp, PentaAlfWindows *windows, const PentaAlf *alf, const PentaFrame *frame,
                       int plane, PentaAlfArea area)
{
    const PentaFormat *format = &frame->seq->format;
    const PentaPlane *from = &frame->picture->planes[plane];
    const int row_log2 = PENTA_CTU_LOG2 - penta_shift_y(format, plane), row = area.y >> row_log2;
    const int width = FFALIGN(area.width, 16);
    int16_t *window = windows->planes[plane] + PENTA_ALF_ORIGIN;

    dsp->load(window, penta_sample_at(from, area.x, area.y), from->stride, width, area.height, format->depth);
    for (int side = 0; side < 2; side++) {
        const int start = side ? area.height : -REACH, y = area.y + start;
        const PentaSample *src = penta_sample_at(from, area.x, av_clip(y, 0, from->height - 1));
        ptrdiff_t stride = from->stride;

        if (y < 0 || y >= from->height) {
            stride = 0;
        } else if (alf && y >> row_log2 != row) {
            src = (side ? saved_line(alf, plane, row, 0) : saved_line(alf, plane, row - 1, -REACH)) + area.x;
            stride = alf->line_stride;
        }
        dsp->load(window + start * PENTA_ALF_STRIDE, src, stride, width, REACH, format->depth);
    }
    if (!area.x)
        repeat_column(window, area.height, -1);
    if (area.x + area.width == from->width)
        repeat_column(window + area.width - 1, area.height, 1);
}

PentaAlfInput ff_penta_alf_input(const PentaAlfWindows *windows, const PentaFrame *frame, int plane)
{
    const PentaFormat *format = &frame->seq->format;

    return (PentaAlfInput){
        .samples = windows->planes[plane] + PENTA_ALF_ORIGIN,
        .luma = windows->planes[0] + PENTA_ALF_ORIGIN,
        .shift_x = penta_shift_x(format, plane),
        .shift_y = penta_shift_y(format, plane),
        .clip = CLIP_AT_QP_0 + CLIP_PER_QP * FFMAX(frame->header.qp, 0),
        .depth = format->depth,
    };
}

static int choice_at(const PentaFrame *frame, int plane, int unit_x, int unit_y)
{
    const int cols = penta_alf_unit_count(frame->seq->format.width);

    return penta_alf_choice(&frame->alf.planes[plane], unit_y * cols + unit_x);
}

static void load_unit(const PentaAlfDSP *dsp, PentaAlfWindows *windows, const PentaAlf *alf, const PentaFrame *frame,
                      int unit_x, int unit_y)
{
    const PentaFormat *format = &frame->seq->format;
    int any = 0;

    for (int p = format->nb_planes - 1; p >= 0; p--) {
        const int choice = choice_at(frame, p, unit_x, unit_y);

        any |= choice;
        if (p ? choice : any)
            ff_penta_alf_load(dsp, windows, alf, frame, p, ff_penta_alf_area(format, p, unit_x, unit_y));
    }
}

static void filter_unit(const PentaAlfDSP *dsp, const PentaAlfWindows *windows, const PentaAlf *alf, PentaFrame *frame,
                        int unit_x, int unit_y)
{
    const PentaFormat *format = &frame->seq->format;

    for (int p = 0; p < format->nb_planes; p++) {
        const int choice = choice_at(frame, p, unit_x, unit_y);
        if (!choice)
            continue;

        const PentaPlane *plane = &frame->picture->planes[p];
        const PentaAlfArea area = ff_penta_alf_area(format, p, unit_x, unit_y);
        const PentaAlfInput in = ff_penta_alf_input(windows, frame, p);
        const int width = FFALIGN(area.width, 16);
        PentaSample *dst = penta_sample_at(plane, area.x, area.y);
        uint8_t shapes[PENTA_ALF_BLOCKS * PENTA_ALF_BLOCKS];

        if (p) {
            dsp->filter_chroma(dst, plane->stride, &in, width, area.height, alf->chroma[p - 1][choice - 1]);
        } else {
            dsp->classify(shapes, in.samples, area.height);
            dsp->filter_luma(dst, plane->stride, &in, width, area.height, shapes, alf->luma[choice - 1]);
        }
    }
}

void ff_penta_alf_filter_row(const PentaAlfDSP *dsp, PentaAlf *alf, PentaAlfScratch *scratch, PentaFrame *frame,
                             int row)
{
    const PentaFormat *format = &frame->seq->format;
    const int cols = penta_alf_unit_count(format->width), top = row * PENTA_ALF_UNITS_PER_CTU;
    const int count = FFMIN(penta_alf_unit_count(format->height) - top, PENTA_ALF_UNITS_PER_CTU);

    if (!frame->header.alf)
        return;
    /* Loading runs a column ahead, as a window needs its neighbours unfiltered. */
    for (int x = 0; x <= cols; x++) {
        for (int i = 0; x < cols && i < count; i++)
            load_unit(dsp, &scratch->windows[x & 1][i], alf, frame, x, top + i);
        for (int i = 0; x > 0 && i < count; i++)
            filter_unit(dsp, &scratch->windows[~x & 1][i], alf, frame, x - 1, top + i);
    }
}
