/*
 * Penta: generated video for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <check.h>
#include <math.h>

#include "libavutil/common.h"
#include "libavutil/pixdesc.h"

#include "tests/support/footage.h"

#define FIRST_PTS (-7)

#define GLYPH_WIDTH  7
#define GLYPH_HEIGHT 11
#define NB_GLYPHS    6

typedef struct Scene {
    unsigned seed;
    int scroll;
    double pan_x, pan_y, zoom, spin, fade; ///< for each frame
    double object_x, object_y, object_dx, object_dy, radius;
} Scene;

int penta_test_pick(AVLFG *lfg, int min, int max)
{
    return min + (int)(av_lfg_get(lfg) % (max - min + 1));
}

static Scene make_scene(const PentaTestFootage *footage, unsigned seed)
{
    Scene scene = { .seed = seed, .scroll = footage->scroll, .radius = FFMIN(footage->width, footage->height) / 4.0 };
    AVLFG lfg;

    av_lfg_init(&lfg, seed);
    scene.pan_x = penta_test_pick(&lfg, -40, 40) / 16.0;
    scene.pan_y = penta_test_pick(&lfg, -24, 24) / 16.0;
    scene.zoom = penta_test_pick(&lfg, -2, 2) / 500.0;
    scene.spin = footage->spin / 1000.0;
    scene.fade = footage->fade / 1000.0;
    scene.object_x = penta_test_pick(&lfg, 0, footage->width);
    scene.object_y = penta_test_pick(&lfg, 0, footage->height);
    scene.object_dx = penta_test_pick(&lfg, -20, 20) / 8.0;
    scene.object_dy = penta_test_pick(&lfg, -20, 20) / 8.0;
    return scene;
}

/** From -1 to 1, and unrelated from one point to the next. */
static double lattice(unsigned seed, int x, int y)
{
    unsigned mix = seed * 7919U + (unsigned)x * 1299709U + (unsigned)y * 15485863U;

    for (int i = 0; i < 3; i++)
        mix = (mix ^ mix >> 15) * 2654435761U;
    return (mix >> 16) / 32767.5 - 1;
}

static double smooth_noise(unsigned seed, double x, double y)
{
    const int left = (int)floor(x), top = (int)floor(y);
    const double fx = x - left, fy = y - top;

    return (1 - fy) * ((1 - fx) * lattice(seed, left, top) + fx * lattice(seed, left + 1, top)) +
           fy * ((1 - fx) * lattice(seed, left, top + 1) + fx * lattice(seed, left + 1, top + 1));
}

/** In 8-bit levels, which it overshoots in places. The planes share their shapes, as in real footage. */
static double shade(const Scene *scene, int plane, int x, int y, int time)
{
    static const double contrast[] = { 1, 0.5, -0.4 };
    const double dx = x - scene->object_x - time * scene->object_dx, dy = y - scene->object_y - time * scene->object_dy;
    const double scale = 1 + time * scene->zoom;
    const double u = x * scale + time * (scene->pan_x - y * scene->spin);
    const double v = y * scale + time * (scene->pan_y + x * scene->spin);
    const double shape = dx * dx + dy * dy < scene->radius * scene->radius
                             ? 140 * sin((dx + 2 * dy) / 5)
                             : 90 * smooth_noise(scene->seed, u / 23, v / 23) + 30 * smooth_noise(1, u / 4, v / 4);

    return 128 + contrast[plane] * (1 - time * scene->fade) * shape +
           15 * smooth_noise(scene->seed + 1 + plane, u / 40, v / 40) + lattice(time + plane, x, y);
}

/** In 8-bit levels: a few glyphs with grey fringes, on lines of different colours. */
static double text_shade(const Scene *scene, int plane, int x, int y, int time)
{
    const int row = y + time * scene->scroll, line = row / GLYPH_HEIGHT;
    const int u = x % GLYPH_WIDTH, v = row % GLYPH_HEIGHT;
    const int glyph = (int)((lattice(scene->seed, x / GLYPH_WIDTH, line) + 1) / 2 * NB_GLYPHS);
    const double stroke = glyph && u > 1 && v > 1 ? lattice(glyph, u, v) : -1;
    const double ink = stroke > 0.3 ? 1 : stroke > 0.1 ? 0.5 : 0;

    return plane ? 128 + ink * 40 * ((line + plane) % 3 - 1) : 235 - 200 * ink;
}

/** In 8-bit levels, which it overshoots on both sides. */
static double matte(const Scene *scene, int x, int y, int time)
{
    const double dx = x - scene->object_x - time * scene->object_dx, dy = y - scene->object_y - time * scene->object_dy;

    if (scene->scroll)
        return 2 * (235 - text_shade(scene, 0, x, y, time));
    return 45 * (1.5 * scene->radius - hypot(dx, dy)) + 150 * smooth_noise(scene->seed, dx / 5, dy / 5);
}

static int is_chroma(int plane)
{
    return plane == 1 || plane == 2;
}

static int plane_size(int size, int shift, int plane)
{
    return is_chroma(plane) ? AV_CEIL_RSHIFT(size, shift) : size;
}

static void paint(AVFrame *frame, const Scene *scene, int time)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    const int depth = desc->comp[0].depth;

    for (int p = 0; p < desc->nb_components; p++) {
        const int sx = is_chroma(p) ? desc->log2_chroma_w : 0, sy = is_chroma(p) ? desc->log2_chroma_h : 0;

        for (int y = 0; y < plane_size(frame->height, sy, p); y++) {
            uint8_t *row = frame->data[p] + y * frame->linesize[p];

            for (int x = 0; x < plane_size(frame->width, sx, p); x++) {
                const double level = p == 3 ? matte(scene, x, y, time)
                                            : (scene->scroll ? text_shade : shade)(scene, p, x << sx, y << sy, time);
                const int sample = av_clip((int)lrint(level * (1 << (depth - 8))), 0, (1 << depth) - 1);

                if (depth > 8)
                    ((uint16_t *)row)[x] = sample;
                else
                    row[x] = sample;
            }
        }
    }
}

void penta_test_film(PentaTestFrames *frames, const PentaTestFootage *footage)
{
    const Scene scenes[] = { make_scene(footage, footage->seed), make_scene(footage, ~footage->seed) };

    for (int i = 0; i < footage->length; i++) {
        const AVFrame *last = frames->count ? frames->frames[frames->count - 1] : NULL;
        AVFrame *frame = av_frame_alloc();

        ck_assert_ptr_nonnull(frame);
        frame->width = footage->width;
        frame->height = footage->height;
        frame->format = footage->pix_fmt;
        frame->pts = last ? last->pts + last->duration : FIRST_PTS;
        frame->duration = 1 + i % 3;
        frame->opaque = frame;
        ck_assert_int_eq(av_frame_get_buffer(frame, 0), 0);
        paint(frame, &scenes[footage->cut && i >= footage->cut], i);
        penta_test_append(frames, frame);
    }
}

void penta_test_append(PentaTestFrames *frames, AVFrame *frame)
{
    ck_assert_int_lt(frames->count, PENTA_TEST_MAX_FRAMES);
    frames->frames[frames->count++] = frame;
}

void penta_test_frames_free(PentaTestFrames *frames)
{
    while (frames->count)
        av_frame_free(&frames->frames[--frames->count]);
}

const AVFrame *penta_test_frame_at(const PentaTestFrames *frames, int64_t pts)
{
    for (int i = 0; i < frames->count; i++) {
        if (frames->frames[i]->pts == pts)
            return frames->frames[i];
    }
    return NULL;
}

static int sample_at(const AVFrame *frame, int depth, int plane, int x, int y)
{
    const uint8_t *row = frame->data[plane] + y * frame->linesize[plane];

    return depth > 8 ? ((const uint16_t *)row)[x] : row[x];
}

double penta_test_error(const AVFrame *a, const AVFrame *b)
{
    ck_assert_msg(a && b, "a frame is missing");

    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(a->format), *other = av_pix_fmt_desc_get(b->format);
    const int depth = desc->comp[0].depth;
    int64_t sum = 0, count = 0;

    ck_assert_msg(a->width == b->width && a->height == b->height && depth == other->comp[0].depth &&
                      desc->flags == other->flags && desc->nb_components == other->nb_components &&
                      desc->log2_chroma_w == other->log2_chroma_w && desc->log2_chroma_h == other->log2_chroma_h,
                  "%dx%d %s is not %dx%d %s", a->width, a->height, desc->name, b->width, b->height, other->name);
    for (int p = 0; p < desc->nb_components; p++) {
        for (int y = 0; y < plane_size(a->height, desc->log2_chroma_h, p); y++) {
            for (int x = 0; x < plane_size(a->width, desc->log2_chroma_w, p); x++, count++) {
                const int64_t difference = sample_at(a, depth, p, x, y) - sample_at(b, depth, p, x, y);
                sum += difference * difference;
            }
        }
    }
    return (double)sum / (double)count / (1 << 2 * (depth - 8));
}
