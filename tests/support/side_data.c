/*
 * Penta: generated side data for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <check.h>

#include "libavutil/ambient_viewing_environment.h"
#include "libavutil/mem.h"
#include "libavutil/stereo3d.h"
#include "libavutil/timecode.h"

#include "tests/support/side_data.h"

#define FRACTION_BITS 23

void *penta_test_new_side_data(AVFrame *frame, enum AVFrameSideDataType type, size_t size)
{
    const AVFrameSideData *side = av_frame_new_side_data(frame, type, size);

    ck_assert_ptr_nonnull(side);
    return memset(side->data, 0, size);
}

void *penta_test_side_data(const AVFrame *frame, enum AVFrameSideDataType type)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, type);

    ck_assert_msg(side, "a frame lacks: %s", av_frame_side_data_name(type));
    return side->data;
}

/** Luma in two polynomial pieces, and chroma by regression on all three planes, as a phone has it. */
static void fill_mapping(AVDOVIDataMapping *mapping, int index)
{
    mapping->curves[0] = (AVDOVIReshapingCurve){
        .num_pivots = 3,
        .pivots = { 0, 512, 1023 },
        .poly_order = { 1, 2 },
        .poly_coef = { { 0, 1 << FRACTION_BITS }, { -5000 - index, 1 << FRACTION_BITS, 70000 } },
    };
    for (int c = 1; c < 3; c++) {
        mapping->curves[c] = (AVDOVIReshapingCurve){
            .num_pivots = 2, .pivots = { 0, 1023 }, .mapping_idc = { AV_DOVI_MAPPING_MMR }, .mmr_order = { 1 }
        };
        mapping->curves[c].mmr_coef[0][0][c] = 1 << FRACTION_BITS;
    }
    mapping->nlq_method_idc = AV_DOVI_NLQ_NONE;
    mapping->num_x_partitions = mapping->num_y_partitions = 1;
}

static void fill_colour(AVDOVIColorMetadata *colour)
{
    for (int i = 0; i < 9; i++) {
        colour->ycc_to_rgb_matrix[i] = av_make_q(1000 * (i - 2), 1 << 13);
        colour->rgb_to_lms_matrix[i] = av_make_q(i % 4 ? 0 : 1 << 14, 1 << 14);
        colour->ycc_to_rgb_offset[i / 3] = av_make_q(1 << (24 + i / 3), 1 << 28);
    }
    colour->signal_eotf = 0xFFFF;
    colour->signal_bit_depth = 12;
    colour->source_max_pq = 3079;
}

AVDOVIMetadata *penta_test_add_dolby_vision(AVFrame *frame, int index)
{
    size_t size;
    AVDOVIMetadata *empty = av_dovi_metadata_alloc(&size);
    AVDOVIMetadata *metadata = memcpy(penta_test_new_side_data(frame, AV_FRAME_DATA_DOVI_METADATA, size), empty, size);
    AVDOVIRpuDataHeader *header = av_dovi_get_header(metadata);

    av_free(empty);
    header->rpu_type = 2;
    header->rpu_format = 18;
    header->vdr_rpu_profile = header->vdr_rpu_normalized_idc = header->disable_residual_flag = 1;
    header->coef_log2_denom = FRACTION_BITS;
    header->bl_bit_depth = header->el_bit_depth = 10;
    header->vdr_bit_depth = 12;
    fill_mapping(av_dovi_get_mapping(metadata), index);
    fill_colour(av_dovi_get_color(metadata));

    metadata->num_ext_blocks = 3;
    av_dovi_get_ext(metadata, 0)->level = 6;
    av_dovi_get_ext(metadata, 0)->l6.max_luminance = 1000;
    av_dovi_get_ext(metadata, 1)->level = 254;
    av_dovi_get_ext(metadata, 1)->l254.dm_version_index = 2;
    av_dovi_get_ext(metadata, 2)->level = 1;
    av_dovi_get_ext(metadata, 2)->l1.max_pq = 2000 + index;
    return metadata;
}

void penta_test_add_side_data(AVFrame *frame, int index)
{
    uint32_t *timecodes = penta_test_new_side_data(frame, AV_FRAME_DATA_S12M_TIMECODE, 4 * sizeof(uint32_t));
    AVStereo3D *stereo = av_stereo3d_create_side_data(frame);

    penta_test_add_dolby_vision(frame, index);
    *av_ambient_viewing_environment_create_side_data(frame) =
        (AVAmbientViewingEnvironment){ { 3140000, 10000 }, { 15635, 50000 }, { 16450, 50000 } };
    timecodes[0] = 1 + index % 3;
    for (unsigned i = 1; i <= timecodes[0]; i++)
        timecodes[i] = av_timecode_get_smpte((AVRational){ 25, 1 }, 0, 10, 20, 29 + (int)i, index % 25);
    if (index % 4 == 0)
        *(int64_t *)penta_test_new_side_data(frame, AV_FRAME_DATA_GOP_TIMECODE, sizeof(int64_t)) = 0x1501000 + index;
    *(uint8_t *)penta_test_new_side_data(frame, AV_FRAME_DATA_AFD, 1) = (8 + index) % 16;
    stereo->type = index % AV_STEREO3D_UNSPEC;
    stereo->view = index % 4;
    stereo->flags = index % 3 ? 0 : AV_STEREO3D_FLAG_INVERT;
    for (size_t i = 0; i < index % 3; i++)
        memset(penta_test_new_side_data(frame, AV_FRAME_DATA_SEI_UNREGISTERED, 16 + 150 * i), index, 16 + 150 * i);
}

static int has_side_data(const AVFrame *frame, const AVFrameSideData *wanted)
{
    for (int i = 0; i < frame->nb_side_data; i++) {
        const AVFrameSideData *side = frame->side_data[i];

        if (side->type == wanted->type && side->size == wanted->size && !memcmp(side->data, wanted->data, side->size))
            return 1;
    }
    return 0;
}

void penta_test_expect_side_data(const AVFrame *frame, int index)
{
    AVFrame *expected = av_frame_alloc();

    penta_test_add_side_data(expected, index);
    for (int i = 0; i < expected->nb_side_data; i++)
        ck_assert_msg(has_side_data(frame, expected->side_data[i]), "frame %d lacks its own: %s", index,
                      av_frame_side_data_name(expected->side_data[i]->type));
    penta_test_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);
    ck_assert_int_eq(frame->nb_side_data, expected->nb_side_data + 1);
    av_frame_free(&expected);
}
