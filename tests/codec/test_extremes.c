/*
 * Penta: the encoder on samples at and beyond the ends of their range
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/pixdesc.h"

#include "tests/support/suite.h"
#include "tests/support/transcode.h"

enum Pattern {
    NOISE,   ///< over all 16 bits
    CHECKS,  ///< the least and the greatest, sample by sample
    STRIPES, ///< the same, in bands that move
    FLASHES, ///< the same, frame by frame
    NB_PATTERNS
};

static const struct {
    enum AVPixelFormat pix_fmt;
    const char *options;
} settings[] = {
    { AV_PIX_FMT_YUV420P10, "preset=slower crf=0" },
    { AV_PIX_FMT_YUV444P12, "preset=medium qp=0 penta-params=screen=1" },
    { AV_PIX_FMT_YUV422P12, "preset=slow qp=63" },
    { AV_PIX_FMT_GRAY12, "preset=medium b=100k maxrate=100k bufsize=100k" },
    { AV_PIX_FMT_GBRP12, "penta-params=lossless=1" },
};

static void paint(AVFrame *frame, enum Pattern pattern, int time, uint16_t ceiling)
{
    const AVPixFmtDescriptor *desc = av_pix_fmt_desc_get(frame->format);
    AVLFG lfg;

    av_lfg_init(&lfg, time);
    for (int p = 0; p < desc->nb_components; p++) {
        for (int y = 0; y < frame->height >> (p ? desc->log2_chroma_h : 0); y++) {
            uint16_t *row = (uint16_t *)(frame->data[p] + y * frame->linesize[p]);

            for (int x = 0; x < frame->width >> (p ? desc->log2_chroma_w : 0); x++) {
                const int phase = pattern == CHECKS ? x + y : pattern == STRIPES ? (x + y / 2 + 3 * time) / 8 : 0;
                const unsigned noise = av_lfg_get(&lfg);
                const uint16_t sample = pattern == NOISE ? (uint16_t)noise >> (noise >> 29) : -((phase + time + p) & 1);

                row[x] = FFMIN(sample, ceiling);
            }
        }
    }
}

static void shoot(PentaTestStream *stream, int index, uint16_t ceiling)
{
    const enum AVPixelFormat pix_fmt = settings[index / NB_PATTERNS].pix_fmt;

    penta_test_film(&stream->source, &(PentaTestFootage){ 72, 40, 3, pix_fmt });
    for (int i = 0; i < stream->source.count; i++)
        paint(stream->source.frames[i], index % NB_PATTERNS, i, ceiling);
    penta_test_encode(stream, settings[index / NB_PATTERNS].options);
}

START_TEST(samples_above_the_depth_count_as_the_greatest)
{
    static PentaTestStream excessive, clipped;
    static PentaTestOutput output;

    shoot(&excessive, _i, UINT16_MAX);
    shoot(&clipped, _i, (1 << av_pix_fmt_desc_get(settings[_i / NB_PATTERNS].pix_fmt)->comp[0].depth) - 1);
    for (int i = 0; i < clipped.count; i++) {
        ck_assert_int_eq(excessive.packets[i]->size, clipped.packets[i]->size);
        ck_assert_mem_eq(excessive.packets[i]->data, clipped.packets[i]->data, clipped.packets[i]->size);
    }
    penta_test_decode(&output, &excessive, 0, "", 1);
    penta_test_expect_tail(&output, &excessive, excessive.count, settings[_i / NB_PATTERNS].options);
    penta_test_stream_free(&excessive);
    penta_test_stream_free(&clipped);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("extremes");
    TCase *samples = tcase_create("samples");

    tcase_add_loop_test(samples, samples_above_the_depth_count_as_the_greatest, 0,
                        NB_PATTERNS * FF_ARRAY_ELEMS(settings));
    suite_add_tcase(suite, samples);
    return suite;
}
