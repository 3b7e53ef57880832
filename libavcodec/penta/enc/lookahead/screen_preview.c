/*
 * Penta: how the lookahead recognises screen content and follows its scrolling
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/enc/common/plan.h"
#include "libavcodec/penta/enc/lookahead/screen_preview.h"

#define SIZE PENTA_PLAN_SIZE

/** A stroke departs from a level run of samples by this much, at 8 bits, within two samples. */
#define STROKE_CONTRAST 96

/** Every other row of a square is looked at. It is drawn if strokes start in this many, and end in as many. */
#define MIN_STROKE_ROWS 2

/** Otherwise it is filmed, unless this many of those samples equal the next. */
#define MIN_LEVEL_SAMPLES (3 * SIZE * SIZE / 8)

/** A picture has screen content if one square in this many is drawn. */
#define DRAWN_SQUARE_PARTS 100

#define MAX_SCROLL 1024

enum Look {
    LOOK_PLAIN,
    LOOK_DRAWN,
    LOOK_FILMED,
    NB_LOOKS
};

/** Clipped highlights and black bars are level too, but they do not both start and end within a few samples. */
static enum Look look_of(const PentaSample *row, ptrdiff_t stride, int contrast)
{
    int nb_starts = 0, nb_ends = 0, nb_level = 0;

    for (int y = 0; y < SIZE; y += 2, row += 2 * stride) {
        int starts = 0, ends = 0;

        for (int x = 0; x < SIZE; x++) {
            const int level = row[x] == row[x + 1];

            starts |= level & (abs(row[x + 3] - row[x]) >= contrast);
            ends |= level & (abs(row[x - 2] - row[x]) >= contrast);
            nb_level += level;
        }
        nb_starts += starts;
        nb_ends += ends;
    }
    if (FFMIN(nb_starts, nb_ends) >= MIN_STROKE_ROWS)
        return LOOK_DRAWN;
    return nb_level < MIN_LEVEL_SAMPLES ? LOOK_FILMED : LOOK_PLAIN;
}

static void detect(PentaPreview *preview)
{
    const PentaPlane *plane = &preview->scales[0]->planes[0];
    const int contrast = STROKE_CONTRAST << (preview->scales[0]->format.depth - 8);
    int counts[NB_LOOKS] = { 0 };

    for (int row = 0; row < preview->rows; row++)
        for (int col = 0; col < preview->cols; col++)
            counts[look_of(penta_sample_at(plane, col * SIZE, row * SIZE), plane->stride, contrast)]++;
    preview->screen = counts[LOOK_DRAWN] * DRAWN_SQUARE_PARTS >= preview->cols * preview->rows;
    preview->mostly_drawn = counts[LOOK_DRAWN] > counts[LOOK_FILMED];
}

typedef struct Square {
    const PentaDSP *dsp;
    const PentaPlane *ref;
    const PentaSample *samples;
    int x, y;
    ptrdiff_t busiest; ///< the offset of the row that changes most, which rules out nearly every place on its own
} Square;

/** Returns 0 if the square is the same all along its rows, and so matches anywhere. */
static int find_busiest_row(Square *square)
{
    int most = 0;

    for (int y = 0; y < SIZE; y++) {
        const PentaSample *row = square->samples + y * square->ref->stride;
        int changes = 0;

        for (int x = 1; x < SIZE; x++)
            changes += row[x] != row[x - 1];
        if (changes > most) {
            most = changes;
            square->busiest = y * square->ref->stride;
        }
    }
    return most;
}

static inline int matches(const Square *square, int dx, int dy)
{
    const PentaPlane *ref = square->ref;

    if ((unsigned)(square->x + dx) >= ref->width || (unsigned)(square->y + dy) >= ref->height)
        return 0;

    const PentaSample *there = penta_sample_at(ref, square->x + dx, square->y + dy);
    return !memcmp(there + square->busiest, square->samples + square->busiest, SIZE * sizeof(*there)) &&
           !square->dsp->pixel.sad(square->samples, ref->stride, there, ref->stride, SIZE, SIZE);
}

/** Tries the shift that it is given first, and replaces it only by one that matches. */
static int find_shift(const Square *square, PentaMv *shift)
{
    const int reach = FFMIN(FFMAX(square->ref->width, square->ref->height), MAX_SCROLL);

    if (matches(square, shift->x, shift->y))
        return 1;
    for (int vertical = 1; vertical >= 0; vertical--) {
        for (int i = 1; i < 2 * reach; i++) {
            const int distance = i & 1 ? (i + 1) / 2 : -i / 2;

            if (matches(square, distance * !vertical, distance * vertical)) {
                *shift = penta_mv(distance * !vertical, distance * vertical);
                return 1;
            }
        }
    }
    return 0;
}

static void follow_scrolling(const PentaDSP *dsp, PentaMv *field, const PentaPreview *from, const PentaPreview *to)
{
    PentaMv shift = { 0, 0 };

    for (int i = 0; i < from->cols * from->rows; i++) {
        const int x = i % from->cols * SIZE, y = i / from->cols * SIZE;
        Square square = { dsp, &to->scales[0]->planes[0], penta_sample_at(&from->scales[0]->planes[0], x, y), x, y };

        if (!find_busiest_row(&square))
            continue;
        if (!matches(&square, shift.x, shift.y) && matches(&square, 0, 0))
            field[i] = penta_mv(0, 0);
        else if (find_shift(&square, &shift))
            field[i] = penta_mv(16 * shift.x, 16 * shift.y);
    }
}

void ff_penta_follow_scrolling(const PentaDSP *dsp, PentaPreview *preview, const PentaPreview *const refs[2])
{
    for (int side = 0; preview->screen && side < 2 && refs[side]; side++)
        follow_scrolling(dsp, preview->fields[side], preview, refs[side]);
}

void ff_penta_preview_screen(const PentaDSP *dsp, const PentaConfig *config, PentaPreview *preview,
                             const PentaPreview *const refs[2])
{
    preview->screen = preview->mostly_drawn = 0;
    if (config->screen)
        detect(preview);
    preview->screen |= config->screen == 1;
    ff_penta_follow_scrolling(dsp, preview, refs);
}
