/*
 * Penta: intra prediction in a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/intmath.h"

#include "libavcodec/penta/recon/intra.h"
#include "libavcodec/penta/recon/motion.h"
#include "libavcodec/penta/tools/cross_regression.h"

/** Derived directions that join the neighbours' modes at the top of the ranking. */
#define NB_RANKED_DIRECTIONS 2

/** The share in 64ths that the luma mode's prediction has when it is blended with a fitted one. */
#define FITTED_BLEND 32

static int is_usable(const PentaRecon *recon, const PentaDecoded *decoded, int constrained, int x, int y)
{
    return penta_is_decoded_near(decoded, x, y) &&
           !(constrained && penta_is_inter(penta_motion_at(recon->frame->picture, x, y)));
}

PentaIntraAvailable ff_penta_intra_available(const PentaRecon *recon, const PentaBlock *block, int plane)
{
    const PentaFrame *frame = recon->frame;
    const PentaDecoded *decoded = &recon->decoded[penta_tree_index(&frame->header, block->tree)];
    const PentaRect rect = block->rect, area = penta_plane_rect(&frame->seq->format, rect, plane);
    const int constrained =
        penta_has_tool(frame->seq, PENTA_TOOL_CONSTRAINED_INTRA) && frame->header.type != PENTA_PICTURE_I;
    const int unit_x = 4 << penta_shift_x(&frame->seq->format, plane),
              unit_y = 4 << penta_shift_y(&frame->seq->format, plane);
    const int nb_units = (penta_width(area) + penta_height(area)) / 4, right = rect.x + penta_width(rect);
    const int sides = penta_decoded_sides(decoded, rect);
    PentaIntraAvailable available = { .corner = is_usable(recon, decoded, constrained, rect.x - 1, rect.y - 1) };

    for (int i = 0; i < nb_units && rect.x + i * unit_x - decoded->x < 3 * PENTA_CTU_SIZE / 2; i++)
        available.top |= (uint64_t)is_usable(recon, decoded, constrained, rect.x + i * unit_x, rect.y - 1) << i;
    for (int i = 0; i < nb_units && sides & PENTA_SIDE_LEFT; i++)
        available.left |= (uint64_t)is_usable(recon, decoded, constrained, rect.x - 1, rect.y + i * unit_y) << i;
    for (int i = 0; i < nb_units && sides & PENTA_SIDE_RIGHT; i++)
        available.right |= (uint64_t)is_usable(recon, decoded, constrained, right, rect.y + i * unit_y) << i;
    return available;
}

void ff_penta_intra_lines(const PentaRecon *recon, PentaIntraReference *reference, PentaRect rect, int plane,
                          const PentaIntraAvailable *available)
{
    const PentaSequence *seq = recon->frame->seq;
    const PentaPlane *samples = &recon->frame->picture->planes[plane];
    const PentaRect area = penta_plane_rect(&seq->format, rect, plane);

    ff_penta_intra_reference(reference, penta_sample_at(samples, area.x, area.y), samples->stride, area.log2w,
                             area.log2h, available, seq->format.depth,
                             !penta_shift_x(&seq->format, plane) && !seq->lossless);
}

PentaDirections ff_penta_luma_directions(const PentaRecon *recon, PentaRect rect, const PentaIntraAvailable *available)
{
    const PentaPlane *luma = &recon->frame->picture->planes[0];

    if (!penta_has_tool(recon->frame->seq, PENTA_TOOL_DERIVED_INTRA))
        return (PentaDirections){ 0 };
    return ff_penta_derive_directions(penta_sample_at(luma, rect.x, rect.y), luma->stride, rect.log2w, rect.log2h,
                                      available);
}

void ff_penta_luma_modes(const PentaRecon *recon, PentaRect rect, const PentaDirections *directions,
                         uint8_t ranked[PENTA_NB_INTRA_MODES], int count)
{
    const PentaFrame *frame = recon->frame;
    const int w = penta_width(rect), h = penta_height(rect);
    const int mirrored = penta_decoded_sides(&recon->decoded[0], rect) == PENTA_SIDE_RIGHT;
    int positions[][2] = { { -1, h - 1 }, { w - 1, -1 }, { w, h - 1 }, { -1, h }, { w, -1 }, { -1, -1 } };
    uint8_t neighbours[FF_ARRAY_ELEMS(positions) + PENTA_MAX_DIRECTIONS];
    int nb_neighbours = 0;

    /* The neighbour along the longer side comes first. */
    for (int c = 0; c < 2 && w > h; c++)
        FFSWAP(int, positions[0][c], positions[1][c]);
    for (size_t i = 0; i < FF_ARRAY_ELEMS(positions); i++) {
        const int x = rect.x + (mirrored ? w - 1 - positions[i][0] : positions[i][0]), y = rect.y + positions[i][1];
        const ptrdiff_t cell = penta_cell_index(frame, x, y);

        if (penta_is_decoded_near(&recon->decoded[0], x, y) && frame->cells[0][cell].flags & PENTA_CELL_INTRA)
            neighbours[nb_neighbours++] = frame->intra_modes[cell];
    }
    for (int i = 0; i < NB_RANKED_DIRECTIONS; i++)
        neighbours[nb_neighbours++] = directions->modes[i];
    ff_penta_rank_intra_modes(ranked, count, neighbours, nb_neighbours);
}

int ff_penta_predict_luma(const PentaRecon *recon, PentaSample *dst, const PentaBlock *block,
                          const PentaIntraAvailable *available)
{
    uint8_t ranked[PENTA_NB_INTRA_MODES];
    PentaIntraReference reference;
    const PentaDirections directions = ff_penta_luma_directions(recon, block->rect, available);

    ff_penta_intra_lines(recon, &reference, block->rect, 0, available);
    if (block->intra.derived) {
        ff_penta_predict_derived(&recon->dsp->intra, dst, &reference, &directions);
        return directions.modes[0];
    }
    ff_penta_luma_modes(recon, block->rect, &directions, ranked, block->intra.rank + 1);
    ff_penta_intra_predict(&recon->dsp->intra, dst, &reference, ranked[block->intra.rank]);
    return ranked[block->intra.rank];
}

void ff_penta_store_intra(PentaRecon *recon, PentaRect rect, int mode)
{
    const PentaFrame *frame = recon->frame;
    uint8_t *row = frame->intra_modes + penta_cell_index(frame, rect.x, rect.y);

    for (int y = 0; y < penta_height(rect); y += 4, row += frame->cell_stride)
        memset(row, mode, penta_width(rect) / 4);
    ff_penta_store_no_motion(recon, rect);
}

int ff_penta_central_mode(const PentaFrame *frame, PentaRect rect)
{
    const int x = FFMIN(rect.x + penta_width(rect) / 2, frame->seq->format.width - 1);
    const int y = FFMIN(rect.y + penta_height(rect) / 2, frame->seq->format.height - 1);

    return frame->intra_modes[penta_cell_index(frame, x, y)];
}

/** A chroma block, for prediction from luma or from the first chroma plane as they are in the picture. */
static PentaCrossBlock cross_block(const PentaFrame *frame, PentaRect rect, int source_plane,
                                   const PentaIntraAvailable *available)
{
    const PentaFormat *format = &frame->seq->format;
    const PentaPlane *source = &frame->picture->planes[source_plane];
    const PentaRect from = penta_plane_rect(format, rect, source_plane), to = penta_plane_rect(format, rect, 1);

    return (PentaCrossBlock){
        .source = penta_sample_at(source, from.x, from.y),
        .source_stride = source->stride,
        .shift_x = from.log2w - to.log2w,
        .shift_y = from.log2h - to.log2h,
        .log2w = to.log2w,
        .log2h = to.log2h,
        .top = 4 * ff_ctzll(~available->top),
        .left = 4 * ff_ctzll(~available->left),
        .right = 4 * ff_ctzll(~available->right),
        .corner = available->corner,
        .depth = format->depth,
    };
}

/** The source of a cross-component block, at the size of its chroma. Past the picture, its edge repeats. */
static void down_filter(const PentaRecon *recon, PentaSample *dst, PentaRect rect, const PentaCrossBlock *cross)
{
    const PentaFormat *format = &recon->frame->seq->format;
    const int w = 1 << cross->log2w, h = 1 << cross->log2h;
    const int inside_w = (format->width - rect.x) >> format->shift_x,
              inside_h = (format->height - rect.y) >> format->shift_y;

    ff_penta_cross_source(&recon->dsp->cross, dst, cross);
    for (int y = 0; y < h && (inside_w < w || inside_h < h); y++, dst += w)
        for (int x = y < inside_h ? inside_w : 0; x < w; x++)
            dst[x] = dst[y < inside_h ? x - 1 : x - w];
}

void ff_penta_chroma_inputs_init(PentaChromaInputs *inputs, const PentaRecon *recon, const PentaBlock *block,
                                 int luma_mode, PentaSample *const fitted[2])
{
    inputs->recon = recon;
    inputs->rect = block->rect;
    inputs->available = ff_penta_intra_available(recon, block, 1);
    inputs->luma_mode = luma_mode;
    inputs->has_luma = inputs->has_fitted = 0;
    for (int i = 0; i < 2; i++) {
        inputs->has_lines[i] = 0;
        inputs->fitted[i] = fitted[i];
    }
}

static void prepare_luma(PentaChromaInputs *inputs)
{
    if (inputs->has_luma)
        return;
    inputs->from_luma = cross_block(inputs->recon->frame, inputs->rect, 0, &inputs->available);
    down_filter(inputs->recon, inputs->luma, inputs->rect, &inputs->from_luma);
    inputs->has_luma = 1;
}

/** The block's place in one of the picture's chroma planes. */
static const PentaSample *target_samples(const PentaChromaInputs *inputs, int plane)
{
    const PentaFrame *frame = inputs->recon->frame;
    const PentaRect area = penta_plane_rect(&frame->seq->format, inputs->rect, plane);

    return penta_sample_at(&frame->picture->planes[plane], area.x, area.y);
}

static void predict_direction(PentaChromaInputs *inputs, PentaSample *dst, int plane, int mode)
{
    PentaIntraReference *lines = &inputs->lines[plane - 1];

    if (!inputs->has_lines[plane - 1])
        ff_penta_intra_lines(inputs->recon, lines, inputs->rect, plane, &inputs->available);
    inputs->has_lines[plane - 1] = 1;
    ff_penta_intra_predict(&inputs->recon->dsp->intra, dst, lines, mode);
}

/** A linear model (CCLM) of luma. lines is an enum PentaCrossLines. */
static void predict_from_luma(PentaChromaInputs *inputs, PentaSample *dst, int plane, int lines, int low_pass)
{
    const PentaRecon *recon = inputs->recon;

    prepare_luma(inputs);

    const PentaCrossModel model = ff_penta_cross_fit(&inputs->from_luma, lines, target_samples(inputs, plane),
                                                     recon->frame->picture->planes[plane].stride);
    ff_penta_cross_predict(&recon->dsp->cross, dst, inputs->luma, &inputs->from_luma, model, low_pass);
}

/** Cr as a linear model of Cb. Nothing is kept, as a search changes Cb between one call and the next. */
static void predict_from_cb(const PentaChromaInputs *inputs, PentaSample *dst, int low_pass)
{
    const PentaRecon *recon = inputs->recon;
    const PentaCrossBlock cross = cross_block(recon->frame, inputs->rect, 1, &inputs->available);
    const PentaCrossModel model = ff_penta_cross_fit(&cross, PENTA_CROSS_BOTH, target_samples(inputs, 2),
                                                     recon->frame->picture->planes[2].stride);
    LOCAL_ALIGNED_32(PentaSample, cb, [PENTA_CROSS_SOURCE_SIZE]);

    down_filter(recon, cb, inputs->rect, &cross);
    ff_penta_cross_predict(&recon->dsp->cross, dst, cb, &cross, model, low_pass);
}

/** A least-squares model (CCCM) of luma. One fit serves both planes. */
static void predict_fitted(PentaChromaInputs *inputs, PentaSample *dst, int plane, int blend)
{
    const PentaRecon *recon = inputs->recon;
    const int area = penta_area(penta_plane_rect(&recon->frame->seq->format, inputs->rect, plane));

    if (!inputs->has_fitted) {
        const PentaSample *const targets[2] = { target_samples(inputs, 1), target_samples(inputs, 2) };

        prepare_luma(inputs);
        ff_penta_cross_regress(&recon->dsp->cross, inputs->fitted, inputs->luma, &inputs->from_luma, targets,
                               recon->frame->picture->planes[1].stride);
        inputs->has_fitted = 1;
    }
    if (dst != inputs->fitted[plane - 1])
        memcpy(dst, inputs->fitted[plane - 1], area * sizeof(*dst));
    if (blend) {
        LOCAL_ALIGNED_32(PentaSample, directional, [PENTA_MAX_TX_AREA]);

        predict_direction(inputs, directional, plane, inputs->luma_mode);
        recon->dsp->intra.blend(dst, directional, area, FITTED_BLEND);
    }
}

void ff_penta_predict_chroma(PentaChromaInputs *inputs, PentaSample *dst, const PentaIntraSyntax *syntax, int plane)
{
    const int mode = syntax->chroma;

    if (mode == PENTA_CHROMA_CROSS_FITTED)
        predict_fitted(inputs, dst, plane, syntax->blend);
    else if (mode == PENTA_CHROMA_CROSS_CB && plane == 2)
        predict_from_cb(inputs, dst, syntax->low_pass);
    else if (mode == PENTA_CHROMA_CROSS_CB || mode < PENTA_CHROMA_CROSS_BOTH)
        predict_direction(inputs, dst, plane, ff_penta_chroma_direction(mode, inputs->luma_mode));
    else
        predict_from_luma(inputs, dst, plane, mode - PENTA_CHROMA_CROSS_BOTH, syntax->low_pass);
}
