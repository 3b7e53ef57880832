/*
 * Penta: the side data of decoded frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/hdr_dynamic_metadata.h"
#include "libavutil/mastering_display_metadata.h"
#include "libavutil/motion_vector.h"
#include "libavutil/video_enc_params.h"

#include "tests/support/side_data.h"
#include "tests/support/suite.h"
#include "tests/support/transcode.h"

#define WIDTH  141
#define HEIGHT 75
#define LENGTH 9

/** Where a frame's content lay one frame earlier, in samples. */
#define PAN_X 2
#define PAN_Y 1

static const int thread_counts[] = { 1, 4 };

/** Replace every frame's luma with a window that slides over the first frame of larger footage. */
static void film_pan(PentaTestFrames *frames)
{
    PentaTestFrames scene = { 0 };

    penta_test_film(&scene, &(PentaTestFootage){ 2 * WIDTH, 2 * HEIGHT, 1, AV_PIX_FMT_GRAY8 });
    penta_test_film(frames, &(PentaTestFootage){ WIDTH, HEIGHT, LENGTH, AV_PIX_FMT_GRAY8 });
    for (int i = 0; i < LENGTH; i++) {
        const AVFrame *src = scene.frames[0];
        AVFrame *dst = frames->frames[i];

        for (ptrdiff_t y = 0; y < HEIGHT; y++)
            memcpy(dst->data[0] + y * dst->linesize[0],
                   src->data[0] + (y + (ptrdiff_t)i * PAN_Y) * src->linesize[0] + (ptrdiff_t)i * PAN_X, WIDTH);
    }
    penta_test_frames_free(&scene);
}

START_TEST(vectors_follow_a_pan)
{
    PentaTestStream stream = { 0 };
    PentaTestOutput output;
    int area = 0, right_area = 0, nb_later = 0;

    film_pan(&stream.source);
    penta_test_encode(&stream, "preset=ultrafast qp=20 bf=3 sc_threshold=0");
    penta_test_decode(&output, &stream, 0, "export_side_data=mvs", thread_counts[_i]);
    ck_assert_ptr_null(av_frame_get_side_data(output.frames.frames[0], AV_FRAME_DATA_MOTION_VECTORS));
    for (int i = 1; i < LENGTH; i++) {
        const AVFrameSideData *side = av_frame_get_side_data(output.frames.frames[i], AV_FRAME_DATA_MOTION_VECTORS);

        ck_assert_ptr_nonnull(side);
        ck_assert_ptr_null(av_frame_get_side_data(output.frames.frames[i], AV_FRAME_DATA_VIDEO_ENC_PARAMS));
        for (size_t n = 0; n < side->size / sizeof(AVMotionVector); n++) {
            const AVMotionVector *mv = (const AVMotionVector *)side->data + n;
            const int error =
                abs(mv->src_x - mv->dst_x + mv->source * PAN_X) + abs(mv->src_y - mv->dst_y + mv->source * PAN_Y);

            ck_assert(mv->dst_x < WIDTH && mv->dst_y < HEIGHT && i + mv->source >= 0 && i + mv->source < LENGTH);
            ck_assert_int_eq(mv->src_x, mv->dst_x + mv->motion_x / mv->motion_scale);
            area += mv->w * mv->h;
            right_area += error <= 1 ? mv->w * mv->h : 0;
            nb_later += mv->source > 0;
        }
    }
    ck_assert_int_gt(nb_later, 0);
    ck_assert_int_gt(right_area, area * 3 / 4);
    penta_test_expect_tail(&output, &stream, LENGTH, "with vectors");
    penta_test_stream_free(&stream);
}
END_TEST

START_TEST(blocks_cover_each_sample_once)
{
    PentaTestStream stream = { 0 };
    PentaTestOutput output;

    penta_test_shoot(&stream, &(PentaTestFootage){ WIDTH, HEIGHT, LENGTH, AV_PIX_FMT_YUV420P },
                     "preset=veryfast qmin=31 qmax=31");
    penta_test_decode(&output, &stream, 0, "export_side_data=venc_params", thread_counts[_i]);
    for (int i = 0; i < LENGTH; i++) {
        AVVideoEncParams *params = penta_test_side_data(output.frames.frames[i], AV_FRAME_DATA_VIDEO_ENC_PARAMS);
        uint8_t covered[HEIGHT][WIDTH] = { 0 };
        int area = 0;

        for (unsigned n = 0; n < params->nb_blocks; n++) {
            const AVVideoBlockParams *block = av_video_enc_params_block(params, n);

            ck_assert(block->src_x + block->w <= WIDTH && block->src_y + block->h <= HEIGHT);
            ck_assert_int_eq(params->qp + block->delta_qp, 31);
            for (int y = 0; y < block->h; y++)
                memset(&covered[block->src_y + y][block->src_x], 1, block->w);
            area += block->w * block->h;
        }
        ck_assert_int_eq(area, (intmax_t)WIDTH * HEIGHT);
        ck_assert_ptr_null(memchr(covered, 0, sizeof(covered)));
    }
    penta_test_expect_tail(&output, &stream, LENGTH, "with blocks");
    penta_test_stream_free(&stream);
}
END_TEST

static void add_hdr(AVFrame *frame, int index)
{
    AVMasteringDisplayMetadata *display = av_mastering_display_metadata_create_side_data(frame);
    AVDynamicHDRPlus *dynamic = av_dynamic_hdr_plus_create_side_data(frame);

    display->has_luminance = 1;
    display->max_luminance = (AVRational){ 1000, 1 };
    dynamic->num_windows = 1;
    dynamic->targeted_system_display_maximum_luminance = (AVRational){ 400, 1 };
    for (int i = 0; i < 3; i++)
        dynamic->params[0].maxscl[i] = (AVRational){ index, 100 };
    dynamic->params[0].average_maxrgb = dynamic->params[0].fraction_bright_pixels = (AVRational){ 0, 1 };
}

START_TEST(hdr_metadata_stays_with_its_frame)
{
    PentaTestStream stream = { 0 };
    PentaTestOutput output;

    penta_test_film(&stream.source, &(PentaTestFootage){ 32, 24, LENGTH, AV_PIX_FMT_YUV420P10 });
    for (int i = 0; i < LENGTH; i++)
        add_hdr(stream.source.frames[i], i);
    penta_test_encode(&stream, "preset=ultrafast");
    penta_test_decode(&output, &stream, 0, "", thread_counts[_i]);
    for (int i = 0; i < LENGTH; i++) {
        const AVFrame *frame = output.frames.frames[i];
        const AVMasteringDisplayMetadata *display =
            penta_test_side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
        const AVDynamicHDRPlus *dynamic = penta_test_side_data(frame, AV_FRAME_DATA_DYNAMIC_HDR_PLUS);

        ck_assert(!av_cmp_q(display->max_luminance, (AVRational){ 1000, 1 }));
        ck_assert(!av_cmp_q(dynamic->params[0].maxscl[1], (AVRational){ i, 100 }));
    }
    penta_test_expect_tail(&output, &stream, LENGTH, "HDR");
    penta_test_stream_free(&stream);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("side_data");
    TCase *tests = tcase_create("side_data");

    tcase_add_loop_test(tests, vectors_follow_a_pan, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(tests, blocks_cover_each_sample_once, 0, FF_ARRAY_ELEMS(thread_counts));
    tcase_add_loop_test(tests, hdr_metadata_stays_with_its_frame, 0, FF_ARRAY_ELEMS(thread_counts));
    suite_add_tcase(suite, tests);
    return suite;
}
