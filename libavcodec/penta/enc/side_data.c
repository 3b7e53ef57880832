/*
 * Penta: which side data of the input is kept
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavcodec/penta/bitstream/metadata.h"
#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/dolby_vision.h"
#include "libavcodec/penta/enc/side_data.h"

/** Frames from one change of lasting metadata to the next that gets a keyframe. Stills may each have their own. */
#define MIN_CHANGE_DISTANCE 8

static int is_first_warning(PentaSideData *state, enum AVFrameSideDataType type)
{
    const uint64_t bit = UINT64_C(1) << FFMIN((unsigned)type, 63);
    const int is_first = !(state->warned & bit);

    state->warned |= bit;
    return is_first;
}

static void warn_of_loss(PentaSideData *state, void *log, enum AVFrameSideDataType type, const char *reason)
{
    const char *name = av_frame_side_data_name(type);

    if (is_first_warning(state, type))
        av_log(log, AV_LOG_WARNING, "Dropping the input's \"%s\": %s\n", name ? name : "unknown side data", reason);
}

/** x264, x265 and FFmpeg's hardware encoders each sign a stream, which says nothing of the footage. */
static int is_signature(const AVFrameSideData *message)
{
    static const char *const starts[] = { "x264 - core", "x265 (build", "Lavc" };

    for (int i = 0; i < FF_ARRAY_ELEMS(starts); i++) {
        const size_t length = strlen(starts[i]);

        if (message->size >= PENTA_UUID_BYTES + length && !memcmp(message->data + PENTA_UUID_BYTES, starts[i], length))
            return 1;
    }
    return 0;
}

static const char *loss_of_user_data(const PentaOptions *options, const AVFrameSideData *message)
{
    if (options->user_data == PENTA_AUTO)
        return is_signature(message) ? NULL : "-udu_sei 1 keeps it";
    return options->user_data && message->size < PENTA_UUID_BYTES ? "it is too short for a UUID" : NULL;
}

/** MPEG-2's decoder gives every frame a rectangle to show, which matters only if it is off centre. */
static int is_panned(const AVFrameSideData *side)
{
    static const AVPanScan centred;

    return side->size >= sizeof(centred) &&
           memcmp(((const AVPanScan *)side->data)->position, centred.position, sizeof(centred.position)) != 0;
}

/** FFmpeg hands the muxer what the encoder was opened with, and the muxer warns if it has no place for that. */
static int reaches_muxer(const AVCodecContext *avctx, const AVFrameSideData *side)
{
    const AVFrameSideData *stated =
        av_frame_side_data_get(avctx->decoded_side_data, avctx->nb_decoded_side_data, side->type);

    return stated && stated->size == side->size && !memcmp(stated->data, side->data, side->size);
}

/** Why the user would miss this side data, or NULL. */
static const char *loss_of(const PentaOptions *options, const AVCodecContext *avctx, const AVFrameSideData *side)
{
    static const char no_place[] = "Penta has no place for it";

    for (int i = 0; i < PENTA_NB_SIDE_KINDS; i++) {
        if (ff_penta_side_kinds[i].type == side->type)
            return NULL;
    }
    switch (side->type) {
    /* These are about one coding of the pictures, or are advice to this one. */
    case AV_FRAME_DATA_MOTION_VECTORS:
    case AV_FRAME_DATA_VIDEO_ENC_PARAMS:
    case AV_FRAME_DATA_VIEW_ID:
    case AV_FRAME_DATA_REGIONS_OF_INTEREST:
    case AV_FRAME_DATA_VIDEO_HINT:
        return NULL;
    case AV_FRAME_DATA_PANSCAN:
        return is_panned(side) ? no_place : NULL;
    case AV_FRAME_DATA_SEI_UNREGISTERED:
        return loss_of_user_data(options, side);
    case AV_FRAME_DATA_DISPLAYMATRIX:
    case AV_FRAME_DATA_SPHERICAL:
    case AV_FRAME_DATA_ICC_PROFILE:
        return reaches_muxer(avctx, side) ? NULL : "a container keeps only what holds for the whole stream";
    default:
        return no_place;
    }
}

static int is_codable(PentaSideData *state, void *log, const PentaSideKind *kind, const AVFrameSideData *side)
{
    uint8_t buffer[PENTA_MAX_VALUE_BYTES];
    PentaExtension extension;

    if (ff_penta_side_write(kind, &extension, buffer, side) >= 0)
        return 1;
    warn_of_loss(state, log, kind->type, "it is malformed");
    return 0;
}

static int are_coded_alike(const PentaSideKind *kind, const AVFrameSideData *a, const AVFrameSideData *b)
{
    uint8_t buffers[2][PENTA_MAX_VALUE_BYTES];
    PentaExtension coded[2];

    ff_penta_side_write(kind, &coded[0], buffers[0], a);
    ff_penta_side_write(kind, &coded[1], buffers[1], b);
    return coded[0].size == coded[1].size && !memcmp(coded[0].data, coded[1].data, coded[0].size);
}

static int hold(PentaSideData *state, const AVFrameSideData *side)
{
    return av_frame_side_data_clone(&state->lasting, &state->nb_lasting, side, AV_FRAME_SIDE_DATA_FLAG_UNIQUE);
}

/**
 * Some decoders state a value only on their own keyframes, so it holds until the pictures turn to or from HDR.
 *
 * @return 1 if the value changes with this frame, 0 if not, or an error
 */
static int follow_lasting(PentaSideData *state, const PentaSideKind *kind, AVFrame *frame)
{
    const AVFrameSideData *stated = av_frame_get_side_data(frame, kind->type);
    const AVFrameSideData *held = av_frame_side_data_get(state->lasting, state->nb_lasting, kind->type);

    if (stated) {
        if (held && are_coded_alike(kind, stated, held))
            return 0;
        const int ret = hold(state, stated);
        return ret < 0 ? ret : 1;
    }
    if (held && state->nb_frames && frame->color_trc != state->transfer) {
        av_frame_side_data_remove(&state->lasting, &state->nb_lasting, kind->type);
        return 1;
    }
    return held ? av_frame_side_data_clone(&frame->side_data, &frame->nb_side_data, held, 0) : 0;
}

static int prepare_lasting(PentaSideData *state, void *log, AVFrame *frame)
{
    const int may_be_key = state->nb_frames >= state->next_change;

    for (const PentaSideKind *kind = ff_penta_side_kinds; kind < ff_penta_side_kinds + PENTA_NB_LASTING_KINDS; kind++) {
        const int ret = follow_lasting(state, kind, frame);

        if (ret < 0)
            return ret;
        if (!ret || !state->nb_frames)
            continue;
        state->next_change = state->nb_frames + MIN_CHANGE_DISTANCE;
        if (may_be_key)
            frame->pict_type = AV_PICTURE_TYPE_I;
        else if (frame->pict_type != AV_PICTURE_TYPE_I && is_first_warning(state, kind->type))
            av_log(log, AV_LOG_WARNING, "The input's \"%s\" changes too often; only keyframes keep theirs\n",
                   av_frame_side_data_name(kind->type));
    }
    state->transfer = frame->color_trc;
    state->nb_frames++;
    return 0;
}

static int prepare_dolby_vision(PentaSideData *state, AVCodecContext *avctx, AVFrame *frame)
{
    const char *loss;

    if (!state->options->dolby_vision) {
        av_frame_remove_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER);
        av_frame_remove_side_data(frame, AV_FRAME_DATA_DOVI_METADATA);
    }

    const int ret = ff_penta_dolby_vision_prepare(avctx, frame, state->options->dolby_vision > 0, &loss);
    if (ret >= 0 && loss)
        warn_of_loss(state, avctx, AV_FRAME_DATA_DOVI_METADATA, loss);
    else if (ret >= 0 && state->options->dolby_vision > 0 &&
             !av_frame_get_side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER) &&
             is_first_warning(state, AV_FRAME_DATA_DOVI_METADATA))
        av_log(avctx, AV_LOG_WARNING, "-dolbyvision is on, but a frame has no Dolby Vision metadata\n");
    return ret;
}

int ff_penta_side_data_prepare(PentaSideData *state, AVCodecContext *avctx, AVFrame *frame)
{
    const PentaOptions *options = state->options;
    const int ret = prepare_dolby_vision(state, avctx, frame);

    if (ret < 0)
        return ret;
    for (int i = 0; i < frame->nb_side_data; i++) {
        const char *loss = loss_of(options, avctx, frame->side_data[i]);

        if (loss)
            warn_of_loss(state, avctx, frame->side_data[i]->type, loss);
    }
    if (!options->captions)
        av_frame_remove_side_data(frame, AV_FRAME_DATA_A53_CC);
    if (options->user_data <= 0)
        av_frame_remove_side_data(frame, AV_FRAME_DATA_SEI_UNREGISTERED);
    for (const PentaSideKind *kind = ff_penta_side_kinds; kind < ff_penta_side_kinds + PENTA_NB_SIDE_KINDS; kind++) {
        const AVFrameSideData *side = av_frame_get_side_data(frame, kind->type);

        if (side && !is_codable(state, avctx, kind, side))
            av_frame_remove_side_data(frame, kind->type);
    }
    return prepare_lasting(state, avctx, frame);
}

av_cold int ff_penta_side_data_init(PentaSideData *state, AVCodecContext *avctx, const PentaOptions *options)
{
    state->options = options;
    for (const PentaSideKind *kind = ff_penta_side_kinds; kind < ff_penta_side_kinds + PENTA_NB_LASTING_KINDS; kind++) {
        const AVFrameSideData *side =
            av_frame_side_data_get(avctx->decoded_side_data, avctx->nb_decoded_side_data, kind->type);
        const int ret = side && is_codable(state, avctx, kind, side) ? hold(state, side) : 0;

        if (ret < 0)
            return ret;
    }
    return options->dolby_vision ? ff_penta_dolby_vision_configure(avctx, options->dolby_vision > 0) : 0;
}

av_cold void ff_penta_side_data_uninit(PentaSideData *state)
{
    av_frame_side_data_free(&state->lasting, &state->nb_lasting);
}
