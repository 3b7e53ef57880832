/*
 * Penta: the Dolby Vision metadata of input frames
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/bitstream/rpu.h"
#include "libavcodec/penta/enc/dolby_vision.h"

/** The profile of one layer that other players can show, and that of Blu-ray's two layers. */
#define SINGLE_LAYER_PROFILE 8
#define DUAL_LAYER_PROFILE   7

/** FFmpeg's writer has room for no greater number, nor for a greater whole part of a coefficient. */
#define MAX_WRITTEN 0x7FFF

static const char malformed[] = "it is malformed";

typedef struct Rpu {
    uint8_t *data; ///< NULL if there is none
    int size;
} Rpu;

/** A copy to work on. It stays NULL if the side data is too short to be metadata. Returns 0 or AVERROR(ENOMEM). */
static int copy_metadata(AVDOVIMetadata **copy, const AVFrameSideData *side)
{
    const AVDOVIMetadata *metadata = (const AVDOVIMetadata *)side->data;

    if (side->size < sizeof(*metadata) || (unsigned)metadata->num_ext_blocks > AV_DOVI_MAX_EXT_BLOCKS ||
        side->size < metadata->header_offset + sizeof(AVDOVIRpuDataHeader) ||
        side->size < metadata->mapping_offset + sizeof(AVDOVIDataMapping) ||
        side->size < metadata->color_offset + sizeof(AVDOVIColorMetadata) ||
        side->size < metadata->ext_block_offset + metadata->num_ext_blocks * metadata->ext_block_size)
        return 0;
    *copy = av_memdup(metadata, side->size);
    return *copy ? 0 : AVERROR(ENOMEM);
}

/** Profile 7 with a minimal enhancement layer (MEL) adds nothing to the base layer, and so is profile 8 in disguise. */
static int remove_empty_layer(AVDOVIMetadata *metadata)
{
    AVDOVIRpuDataHeader *header = av_dovi_get_header(metadata);
    AVDOVIDataMapping *mapping = av_dovi_get_mapping(metadata);

    if (ff_dovi_guess_profile_hevc(header) != DUAL_LAYER_PROFILE)
        return 0;
    for (int c = 0; c < 3; c++) {
        if (mapping->nlq[c].linear_deadzone_slope || mapping->nlq[c].linear_deadzone_threshold)
            return 0;
    }
    header->disable_residual_flag = 1;
    header->el_spatial_resampling_filter_flag = 0;
    mapping->nlq_method_idc = AV_DOVI_NLQ_NONE;
    return 1;
}

/*
 * An RPU says how to reshape the samples, so a player shows wrong colours if they are no longer those that it was made
 * for. FFmpeg 7.1's filters pass it on even through tone mapping, which is far more common than an SDR base layer.
 */
static const char *misfit(const AVDOVIMetadata *metadata, enum AVPixelFormat format,
                          enum AVColorTransferCharacteristic transfer, int forced)
{
    const AVDOVIRpuDataHeader *header = av_dovi_get_header(metadata);
    const AVPixFmtDescriptor *samples = av_pix_fmt_desc_get(format);

    if (!header->disable_residual_flag)
        return "it needs an enhancement layer, and FFmpeg decodes only the base layer";
    if (samples->comp[0].depth != header->bl_bit_depth || samples->nb_components < 3 ||
        samples->flags & AV_PIX_FMT_FLAG_RGB)
        return "it was made for another pixel format";
    if (!forced && transfer != AVCOL_TRC_UNSPECIFIED && transfer != AVCOL_TRC_SMPTE2084 &&
        transfer != AVCOL_TRC_ARIB_STD_B67)
        return "the pictures are SDR, perhaps by tone mapping; -dolbyvision 1 keeps it";
    return NULL;
}

static int are_writable(const int64_t *coefficients, int count, int fraction_bits)
{
    for (int i = 0; i < count; i++) {
        const int64_t whole = coefficients[i] >> fraction_bits;

        if (whole < -MAX_WRITTEN || whole > MAX_WRITTEN)
            return 0;
    }
    return 1;
}

static int is_writable_piece(const AVDOVIReshapingCurve *curve, int i, int fraction_bits)
{
    if (curve->mapping_idc[i] == AV_DOVI_MAPPING_POLYNOMIAL)
        return curve->poly_order[i] >= 1 && curve->poly_order[i] < FF_ARRAY_ELEMS(curve->poly_coef[i]) &&
               are_writable(curve->poly_coef[i], curve->poly_order[i] + 1, fraction_bits);

    int sound = curve->mapping_idc[i] == AV_DOVI_MAPPING_MMR && curve->mmr_order[i] >= 1 &&
                curve->mmr_order[i] <= FF_ARRAY_ELEMS(curve->mmr_coef[i]) &&
                are_writable(&curve->mmr_constant[i], 1, fraction_bits);
    for (int order = 0; sound && order < curve->mmr_order[i]; order++)
        sound = are_writable(curve->mmr_coef[i][order], FF_ARRAY_ELEMS(curve->mmr_coef[i][order]), fraction_bits);
    return sound;
}

static int has_writable_blocks(const AVDOVIMetadata *metadata)
{
    const DOVIExt *room = NULL;
    int nb_static = 0;

    for (int i = 0; i < metadata->num_ext_blocks; i++)
        nb_static += ff_dovi_rpu_extension_is_static(av_dovi_get_ext(metadata, i)->level);
    return nb_static <= FF_ARRAY_ELEMS(room->dm_static) &&
           metadata->num_ext_blocks - nb_static <= FF_ARRAY_ELEMS(room->dm_dynamic);
}

/** FFmpeg's writer trusts its input, though its parser makes anything of a damaged file. */
static int is_writable(const AVDOVIMetadata *metadata)
{
    const AVDOVIRpuDataHeader *header = av_dovi_get_header(metadata);
    const AVDOVIDataMapping *mapping = av_dovi_get_mapping(metadata);
    int sound = header->coef_log2_denom <= 32 &&
                FFMIN3(header->bl_bit_depth, header->el_bit_depth, header->vdr_bit_depth) >= 8 &&
                header->bl_bit_depth <= 16 && mapping->vdr_rpu_id <= DOVI_MAX_DM_ID &&
                mapping->nlq_method_idc == AV_DOVI_NLQ_NONE && mapping->num_x_partitions - 1 < MAX_WRITTEN &&
                mapping->num_y_partitions - 1 < MAX_WRITTEN && has_writable_blocks(metadata);

    for (const AVDOVIReshapingCurve *curve = mapping->curves; sound && curve < mapping->curves + 3; curve++) {
        sound = curve->num_pivots >= 2 && curve->num_pivots <= AV_DOVI_MAX_PIECES + 1;
        for (int i = 0; sound && i < curve->num_pivots - 1; i++)
            sound = curve->pivots[i] <= curve->pivots[i + 1] && is_writable_piece(curve, i, header->coef_log2_denom);
    }
    return sound;
}

/** rpu stays empty if the metadata cannot be written. Returns 0 or AVERROR(ENOMEM). */
static int generate(Rpu *rpu, AVDOVIMetadata *metadata)
{
    DOVIContext context = ff_penta_rpu_context();

    if (!is_writable(metadata))
        return 0;
    /* FFmpeg holds the coefficients in fixed point, whatever they were. */
    av_dovi_get_header(metadata)->coef_data_type = RPU_COEFF_FIXED;
    context.cfg.dv_profile = SINGLE_LAYER_PROFILE;

    const int ret = ff_dovi_rpu_generate(&context, metadata, FF_DOVI_WRAP_NAL, &rpu->data, &rpu->size);
    ff_dovi_ctx_unref(&context);
    return ret == AVERROR(ENOMEM) ? ret : 0;
}

/** metadata stays NULL if the RPU does not stand alone. Returns 0 or AVERROR(ENOMEM). */
static int parse(AVDOVIMetadata **metadata, const uint8_t *rpu, size_t size)
{
    return ff_penta_rpu_parse(metadata, rpu, size) == AVERROR(ENOMEM) ? AVERROR(ENOMEM) : 0;
}

static int attach_rpu(AVFrame *frame, const Rpu *rpu, const char **loss)
{
    AVDOVIMetadata *read_back = NULL;
    const int ret = rpu->data ? parse(&read_back, rpu->data, rpu->size) : 0;

    if (!read_back) {
        *loss = malformed;
        return ret;
    }
    av_free(read_back);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);

    const AVFrameSideData *side = av_frame_new_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER, rpu->size);
    if (!side)
        return AVERROR(ENOMEM);
    memcpy(side->data, rpu->data, rpu->size);
    return 0;
}

/*
 * The frame's own RPU is best, as it may hold what FFmpeg does not parse. But the parsed metadata rules, as for other
 * encoders: a caller may have edited it. The two agree if they are written alike.
 */
static int choose_rpu(AVFrame *frame, AVDOVIMetadata *wanted, AVDOVIMetadata *own, const char **loss)
{
    Rpu written = { 0 }, own_written = { 0 };
    int ret = generate(&written, wanted);

    if (ret >= 0 && own)
        ret = generate(&own_written, own);

    const int agree = own && written.size == own_written.size &&
                      (!written.data || !own_written.data || !memcmp(written.data, own_written.data, written.size));
    if (ret >= 0 && !agree)
        ret = attach_rpu(frame, &written, loss);
    av_free(written.data);
    av_free(own_written.data);
    return ret;
}

int ff_penta_dolby_vision_prepare(const AVCodecContext *avctx, AVFrame *frame, int forced, const char **loss)
{
    const AVFrameSideData *rpu = av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);
    const AVFrameSideData *parsed = av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_METADATA);
    const enum AVColorTransferCharacteristic transfer =
        frame->color_trc == AVCOL_TRC_UNSPECIFIED ? avctx->color_trc : frame->color_trc;
    AVDOVIMetadata *own = NULL, *given = NULL;

    *loss = NULL;
    if (!rpu && !parsed)
        return 0;
    int ret = rpu ? parse(&own, rpu->data, rpu->size) : 0;
    if (ret >= 0 && parsed)
        ret = copy_metadata(&given, parsed);

    AVDOVIMetadata *wanted = given ? given : own;
    if (ret >= 0) {
        const int is_changed = wanted && remove_empty_layer(wanted);

        *loss = wanted ? misfit(wanted, frame->format, transfer, forced) : malformed;
        if (!*loss)
            ret = choose_rpu(frame, wanted, is_changed ? NULL : own, loss);
    }
    if (*loss)
        av_frame_remove_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);
    av_frame_remove_side_data(frame, AV_FRAME_DATA_DOVI_METADATA);
    av_free(own);
    av_free(given);
    return ret;
}

/** FFmpeg works the record out from the context's labels and its decoded_side_data. */
static int add_record(AVCodecContext *avctx, const AVDOVIMetadata *metadata, size_t size)
{
    DOVIContext context = { .logctx = avctx, .enable = FF_DOVI_AUTOMATIC };
    const AVFrameSideData *side =
        av_frame_side_data_new(&avctx->decoded_side_data, &avctx->nb_decoded_side_data, AV_FRAME_DATA_DOVI_METADATA,
                               size, AV_FRAME_SIDE_DATA_FLAG_UNIQUE);

    if (!side)
        return AVERROR(ENOMEM);
    memcpy(side->data, metadata, size);
    return ff_dovi_configure(&context, avctx);
}

av_cold int ff_penta_dolby_vision_configure(AVCodecContext *avctx, int forced)
{
    const AVFrameSideData *side =
        av_frame_side_data_get(avctx->decoded_side_data, avctx->nb_decoded_side_data, AV_FRAME_DATA_DOVI_METADATA);
    AVDOVIMetadata *metadata = NULL;
    int ret = side ? copy_metadata(&metadata, side) : 0;

    if (!metadata)
        return ret;
    remove_empty_layer(metadata);
    if (!misfit(metadata, avctx->pix_fmt, avctx->color_trc, forced))
        ret = add_record(avctx, metadata, side->size);
    av_free(metadata);
    return ret;
}
