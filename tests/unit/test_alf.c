/*
 * Penta: tests of the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/lfg.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/alf_syntax.h"
#include "libavcodec/penta/dsp/enc/dsp.h"
#include "libavcodec/penta/enc/filter/alf_search.h"

#include "tests/support/suite.h"

#define QP 30

static const PentaFormat formats[] = {
    { 200, 264, 10, 3, 1, 1 }, { 136, 136, 12, 3, 1, 0 }, { 72, 200, 10, 3, 0, 0 },
    { 128, 256, 12, 1, 0, 0 }, { 8, 8, 10, 3, 1, 1 },
};
/** The formats before this one have enough samples to pay for a filter. */
#define TINY_FORMAT 4

typedef struct Fixture {
    PentaSequence seq;
    PentaDSP dsp;
    PentaFrame frame;
    FFRefStructPool *pool;
    PentaPicture *source, *unfiltered, *ref;
    PentaAlf *alf;
    PentaAlfScratch *scratch;
    AVLFG random;
    int cols, nb_units;
} Fixture;

static void set_up(Fixture *f, const PentaFormat *format)
{
    *f = (Fixture){ .seq = { .format = *format, .tools = 1 << PENTA_TOOL_ALF } };
    f->cols = (format->width + 63) / 64;
    f->nb_units = f->cols * ((format->height + 63) / 64);
    ff_penta_enc_dsp_init(&f->dsp);
    av_lfg_init(&f->random, format->width);
    ck_assert_int_eq(ff_penta_frame_init(&f->frame, &f->seq), 0);
    ck_assert_ptr_nonnull(f->pool = ff_penta_picture_pool_alloc(format, 0));
    ck_assert_ptr_nonnull(f->source = ff_refstruct_pool_get(f->pool));
    ck_assert_ptr_nonnull(f->unfiltered = ff_refstruct_pool_get(f->pool));
    ck_assert_ptr_nonnull(f->ref = ff_refstruct_pool_get(f->pool));
    ck_assert_ptr_nonnull(f->frame.picture = ff_refstruct_pool_get(f->pool));
    ck_assert_ptr_nonnull(f->alf = ff_penta_alf_alloc(&f->seq));
    ck_assert_ptr_nonnull(f->scratch = ff_penta_alf_scratch_alloc());
    f->frame.header.qp = QP;
}

static void tear_down(Fixture *f)
{
    ff_refstruct_unref(&f->source);
    ff_refstruct_unref(&f->unfiltered);
    ff_refstruct_unref(&f->ref);
    ff_refstruct_unref(&f->frame.picture);
    ff_refstruct_pool_uninit(&f->pool);
    ff_penta_frame_uninit(&f->frame);
    ff_penta_alf_free(&f->alf);
    av_free(f->scratch);
}

/** Make the frame a P picture that follows what it was. */
static void advance(Fixture *f)
{
    FFSWAP(PentaPicture *, f->ref, f->frame.picture);
    f->frame.refs[0] = f->ref;
    f->frame.header = (PentaHeader){ .type = PENTA_PICTURE_P, .nb_refs = 1, .nb_past = 1, .qp = QP };
}

static int random_in(Fixture *f, int min, int max)
{
    return min + (int)(av_lfg_get(&f->random) % (unsigned)(max - min + 1));
}

static int sample(const PentaPicture *picture, int plane, int x, int y)
{
    const PentaPlane *from = &picture->planes[plane];

    return *penta_sample_at(from, av_clip(x, 0, from->width - 1), av_clip(y, 0, from->height - 1));
}

#define FOR_EACH_SAMPLE(f, p, x, y)                                  \
    for (int(p) = 0; (p) < (f)->seq.format.nb_planes; (p)++)         \
        for (int(y) = 0; (y) < (f)->source->planes[p].height; (y)++) \
            for (int(x) = 0; (x) < (f)->source->planes[p].width; (x)++)

/** Rings, whose direction and contrast change across the picture. Chroma is the luma at its position. */
static void draw_source(Fixture *f)
{
    const PentaFormat *format = &f->seq.format;

    FOR_EACH_SAMPLE(f, p, x, y)
    {
        const double wave = sin(hypot(x - 90, y - 100) * 0.7) * exp2(-(y % 70) / 10.0);

        *penta_sample_at(&f->source->planes[p], x, y) =
            p ? sample(f->source, 0, x << format->shift_x, y << format->shift_y)
              : (int)ldexp(0.5 + 0.45 * wave, format->depth) + random_in(f, -2, 2);
    }
}

enum Damage {
    INTACT,
    NOISY,
    BLURRED
};

static void damage(Fixture *f, enum Damage kind)
{
    const int noise = kind == NOISY ? 1 << (f->seq.format.depth - 6) : 0;

    FOR_EACH_SAMPLE(f, p, x, y)
    {
        const int reach = kind == BLURRED;
        const int sum = sample(f->source, p, x - reach, y) + sample(f->source, p, x + reach, y) +
                        sample(f->source, p, x, y - reach) + sample(f->source, p, x, y + reach);
        const int value = (sum + 4 * sample(f->source, p, x, y) + 4) / 8 + random_in(f, -noise, noise);

        *penta_sample_at(&f->unfiltered->planes[p], x, y) = value;
        *penta_sample_at(&f->frame.picture->planes[p], x, y) = value;
    }
}

static double error_of(const Fixture *f, const PentaPicture *picture, int plane)
{
    double sum = 0;

    FOR_EACH_SAMPLE(f, p, x, y)
    sum += p == plane ? pow(sample(picture, p, x, y) - sample(f->source, p, x, y), 2) : 0;
    return sum;
}

static void filter(Fixture *f, int upwards)
{
    const int rows = f->frame.ctu_rows;

    ff_penta_alf_start(f->alf, &f->frame);
    for (int row = 0; row < rows; row++)
        ff_penta_alf_save_row(f->alf, &f->frame, row);
    for (int row = 0; row < rows; row++)
        ff_penta_alf_filter_row(&f->dsp.alf, f->alf, f->scratch, &f->frame, upwards ? rows - 1 - row : row);
}

static void search_and_filter(Fixture *f, int effort, double lambda_at_8_bits)
{
    const PentaPlan plan = { .source = f->source, .layer = f->frame.header.nb_refs * PENTA_MAX_LAYER };
    PentaAlfSearch *search = ff_penta_alf_search_alloc(&f->seq, effort);

    ck_assert_ptr_nonnull(search);
    for (int row = 0; row < f->frame.ctu_rows; row++)
        ff_penta_alf_measure_row(&f->dsp, search, f->scratch, &f->frame, &plan, row);
    ff_penta_alf_decide(search, &f->frame, ldexp(lambda_at_8_bits, 2 * (f->seq.format.depth - 8)), 0);
    ff_penta_alf_search_free(&search);
    filter(f, 0);
}

static void randomise_recipe(Fixture *f, PentaAlfRecipe *recipe, int plane, int max_level)
{
    *recipe = (PentaAlfRecipe){ .base = random_in(f, 0, 1) * random_in(f, 1, PENTA_ALF_MAX_INHERITED) };
    recipe->fade = recipe->base ? random_in(f, 0, 3) : 0;
    if (recipe->base && random_in(f, 0, 1))
        return;
    recipe->step = random_in(f, 0, 3);
    for (int c = 0; c < penta_alf_class_count(plane); c++) {
        recipe->filter_of[c] = random_in(f, 0, 1) ? recipe->nb_filters : random_in(f, 0, recipe->nb_filters);
        recipe->nb_filters = FFMAX(recipe->nb_filters, recipe->filter_of[c] + 1);
    }
    for (int i = 0; i < recipe->nb_filters; i++)
        for (int t = 0; t < PENTA_ALF_TAPS; t++)
            recipe->levels[i][t] = random_in(f, -max_level, max_level) / (1 << random_in(f, 0, av_log2(max_level)));
}

static void randomise_params(Fixture *f, int max_level)
{
    f->frame.header.alf = 1;
    for (int p = 0; p < f->seq.format.nb_planes; p++) {
        PentaAlfPlane *params = &f->frame.alf.planes[p];

        params->nb_sets = random_in(f, 0, PENTA_ALF_MAX_SETS);
        params->uniform = params->nb_sets == 1 && random_in(f, 0, 1);
        for (int i = 0; i < params->nb_sets; i++)
            randomise_recipe(f, &params->recipes[i], p, max_level);
        for (int unit = 0; unit < f->nb_units; unit++)
            params->choices[unit] = random_in(f, 0, params->nb_sets);
    }
}

/* The format, one sample at a time: with turned positions where the codec has turned coefficients. */

static int scaled(const Fixture *f, int plane, int x, int y)
{
    return sample(f->unfiltered, plane, x, y) << (14 - f->seq.format.depth);
}

static int curvature(const Fixture *f, int left, int top, int dx, int dy)
{
    int sum = 0;

    for (int x = left - 2; x < left + 6; x++) {
        for (int first = top - 2 + (x & 1); first < top + 6; first += 4) {
            int pair = 0;

            for (int y = first; y < first + 4; y += 2)
                pair += abs(2 * scaled(f, 0, x, y) - scaled(f, 0, x - dx, y - dy) - scaled(f, 0, x + dx, y + dy));
            sum += pair / 32;
        }
    }
    return sum;
}

typedef struct Shape {
    int class, swap, mirror;
} Shape;

static Shape shape_at(const Fixture *f, int left, int top)
{
    const double h = curvature(f, left, top, 1, 0), v = curvature(f, left, top, 0, 1);
    const double falling = curvature(f, left, top, 1, 1), rising = curvature(f, left, top, -1, 1);
    const double straight = h == v ? 1 : fmax(h, v) / fmin(h, v);
    const double slanted = falling == rising ? 1 : fmax(falling, rising) / fmin(falling, rising);
    const int diagonal = h + v > 0 && slanted > straight;
    const double ratio = diagonal ? slanted : straight;
    const int direction = ratio <= 2 ? 0 : 1 + (ratio > 4) + 2 * diagonal;

    return (Shape){ 4 * direction + (h + v > 300) + (h + v > 900) + (h + v > 2700), v > h, falling > rising };
}

static int coefficient(const Fixture *f, const PentaAlfRecipe *recipe, int plane, int class, int tap)
{
    const PentaAlfList *inherited = &f->ref->alf.planes[plane];
    int value = recipe->levels[recipe->filter_of[class]][tap] * (128 << recipe->step);

    if (f->frame.header.nb_refs && recipe->base && recipe->base <= inherited->nb_sets)
        value += inherited->sets[recipe->base - 1].coefs_q15[class][tap] * (4 - recipe->fade) / 4;
    return av_clip_int16(value);
}

static int expected_sample(const Fixture *f, int plane, int x, int y)
{
    const PentaFormat *format = &f->seq.format;
    const PentaAlfPlane *params = &f->frame.alf.planes[plane];
    const int luma_x = x << penta_shift_x(format, plane), luma_y = y << penta_shift_y(format, plane);
    const int choice = params->uniform ? 1 : params->choices[luma_y / 64 * f->cols + luma_x / 64];
    if (!choice)
        return sample(f->unfiltered, plane, x, y);

    const Shape shape = plane ? (Shape){ 0 } : shape_at(f, x & ~3, y & ~3);
    const int centre = scaled(f, plane, x, y);
    int sum = 0;

    for (int t = 0; t < 16; t++) {
        const PentaAlfTap tap = plane && t >= 8 ? penta_alf_cross_taps[t - 8] : penta_alf_taps[t];
        const int dx = (shape.swap ? tap.y : tap.x) * (shape.mirror ? -1 : 1), dy = shape.swap ? tap.x : tap.y;
        const int limit = tap.clipped ? 48 + 6 * QP : INT_MAX;
        const int term = plane && t >= 8 ? scaled(f, 0, luma_x + dx, luma_y + dy) - scaled(f, 0, luma_x, luma_y)
                                         : av_clip(scaled(f, plane, x + dx, y + dy) - centre, -limit, limit) +
                                               av_clip(scaled(f, plane, x - dx, y - dy) - centre, -limit, limit);

        sum += (int)floor(term * coefficient(f, &params->recipes[choice - 1], plane, shape.class, t) / 32768.0 + 0.5);
    }
    return av_clip_uintp2((int)floor(ldexp(centre + (int16_t)sum, format->depth - 14) + 0.5), format->depth);
}

static void assert_filtered_as_specified(const Fixture *f)
{
    FOR_EACH_SAMPLE(f, p, x, y)
    if (sample(f->frame.picture, p, x, y) != expected_sample(f, p, x, y))
        ck_abort_msg("plane %d differs at %d,%d", p, x, y);
}

START_TEST(filter_follows_the_format_in_any_row_order)
{
    Fixture f;

    set_up(&f, &formats[_i]);
    draw_source(&f);
    for (int picture = 0; picture < 8; picture++) {
        damage(&f, picture & 2 ? NOISY : INTACT);
        randomise_params(&f, picture < 6 ? 8 : 255);
        filter(&f, picture & 1);
        assert_filtered_as_specified(&f);
        advance(&f);
    }
    tear_down(&f);
}
END_TEST

static void read_params(PentaFrame *frame, const uint8_t *data, size_t size, PentaRangeDecoder *decoder)
{
    PentaContexts contexts;
    PentaCoder reader = { .mode = PENTA_CODER_READ, .contexts = &contexts, .decoder = decoder };

    ff_penta_contexts_init(&contexts, &frame->header);
    ff_penta_range_decoder_init(decoder, data, size);
    ff_penta_code_alf(&reader, frame);
}

START_TEST(syntax_round_trips)
{
    PentaRangeEncoder encoder = { 0 };
    PentaRangeDecoder decoder;
    Fixture f, read;

    set_up(&f, &formats[_i]);
    set_up(&read, &formats[_i]);
    for (int run = 0; run < 50; run++) {
        PentaContexts contexts;
        PentaCoder writer = { .mode = PENTA_CODER_WRITE, .contexts = &contexts, .encoder = &encoder };

        randomise_params(&f, 255);

        const PentaAlfParams written = f.frame.alf;
        ff_penta_contexts_init(&contexts, &f.frame.header);
        ff_penta_range_encoder_start(&encoder);
        ff_penta_code_alf(&writer, &f.frame);
        ck_assert_int_eq(ff_penta_range_encoder_finish(&encoder), 0);
        read_params(&read.frame, encoder.data, encoder.size, &decoder);
        ck_assert(ff_penta_range_decoder_finished(&decoder));
        for (int p = 0; p < f.seq.format.nb_planes; p++) {
            const PentaAlfPlane *a = &written.planes[p], *b = &read.frame.alf.planes[p];

            ck_assert_int_eq(a->nb_sets, b->nb_sets);
            ck_assert(!memcmp(a->recipes, b->recipes, a->nb_sets * sizeof(a->recipes[0])));
            for (int unit = 0; unit < f.nb_units; unit++)
                ck_assert_int_eq(penta_alf_choice(a, unit), penta_alf_choice(b, unit));
        }
    }
    av_free(encoder.data);
    tear_down(&f);
    tear_down(&read);
}
END_TEST

START_TEST(any_bytes_are_valid_parameters)
{
    PentaRangeDecoder decoder;
    uint8_t data[256];
    Fixture f;

    set_up(&f, &formats[TINY_FORMAT]);
    draw_source(&f);
    for (int run = 0; run < 500; run++) {
        for (int i = 0; i < sizeof(data); i++)
            data[i] = random_in(&f, 0, run & 7) ? random_in(&f, 0, 127) : 0;
        f.frame.header.alf = 1;
        read_params(&f.frame, data, sizeof(data), &decoder);
        damage(&f, NOISY);
        filter(&f, 0);
        assert_filtered_as_specified(&f);
        advance(&f);
    }
    tear_down(&f);
}
END_TEST

START_TEST(search_undoes_noise_and_blur)
{
    Fixture f;

    set_up(&f, &formats[_i / 3]);
    draw_source(&f);
    for (enum Damage kind = NOISY; kind <= BLURRED; kind++) {
        damage(&f, kind);
        search_and_filter(&f, _i % 3, 5);
        for (int p = 0; p < f.seq.format.nb_planes; p++)
            ck_assert_double_lt(error_of(&f, f.frame.picture, p), error_of(&f, f.unfiltered, p) * 2 / 3);
    }
    tear_down(&f);
}
END_TEST

/** No filter of chroma alone can bring back detail that only luma still has. */
START_TEST(chroma_takes_detail_from_luma)
{
    Fixture f;

    set_up(&f, &formats[2]);
    FOR_EACH_SAMPLE(&f, p, x, y)
    *penta_sample_at(&f.source->planes[p], x, y) = p ? sample(f.source, 0, x, y) : random_in(&f, 400, 600);
    damage(&f, INTACT);
    FOR_EACH_SAMPLE(&f, p, x, y)
    if (p)
        *penta_sample_at(&f.frame.picture->planes[p], x, y) = 500;

    const double before = error_of(&f, f.frame.picture, 1);
    search_and_filter(&f, 1, 5);
    ck_assert_int_eq(f.frame.alf.planes[0].nb_sets, 0);
    ck_assert_double_lt(error_of(&f, f.frame.picture, 1), before / 4);
    tear_down(&f);
}
END_TEST

START_TEST(a_perfect_picture_codes_nothing)
{
    Fixture f;

    set_up(&f, &formats[_i]);
    draw_source(&f);
    damage(&f, INTACT);
    search_and_filter(&f, 2, 0.01);
    ck_assert_int_eq(f.frame.header.alf, 0);
    ck_assert_double_eq(error_of(&f, f.frame.picture, 0), 0);
    tear_down(&f);
}
END_TEST

START_TEST(filters_outlive_a_picture_that_has_none)
{
    Fixture f;

    set_up(&f, &formats[0]);
    draw_source(&f);
    damage(&f, BLURRED);
    search_and_filter(&f, 1, 5);

    const double first_error = error_of(&f, f.frame.picture, 0);
    advance(&f);
    filter(&f, 0);
    advance(&f);
    damage(&f, BLURRED);
    search_and_filter(&f, 1, 500);

    const PentaAlfPlane *luma = &f.frame.alf.planes[0];
    ck_assert_int_gt(luma->nb_sets, 0);
    ck_assert_int_gt(luma->recipes[0].base, 0);
    ck_assert_int_eq(luma->recipes[0].nb_filters, 0);
    ck_assert_double_lt(error_of(&f, f.frame.picture, 0), 2 * first_error);
    tear_down(&f);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("alf");
    TCase *cases = tcase_create("alf");

    tcase_set_timeout(cases, 60);
    tcase_add_loop_test(cases, filter_follows_the_format_in_any_row_order, 0, FF_ARRAY_ELEMS(formats));
    tcase_add_loop_test(cases, syntax_round_trips, 0, FF_ARRAY_ELEMS(formats));
    tcase_add_test(cases, any_bytes_are_valid_parameters);
    tcase_add_loop_test(cases, search_undoes_noise_and_blur, 0, 3 * TINY_FORMAT);
    tcase_add_test(cases, chroma_takes_detail_from_luma);
    tcase_add_loop_test(cases, a_perfect_picture_codes_nothing, 0, FF_ARRAY_ELEMS(formats));
    tcase_add_test(cases, filters_outlive_a_picture_that_has_none);
    suite_add_tcase(suite, cases);
    return suite;
}
