/*
 * Penta: the decoder module for VLC
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "players/vlc/plugin.h"

#include <vlc_codec.h>
#include <vlc_dialog.h>

#include "players/common/decoder.h"
#include "players/common/picture.h"
#include "players/vlc/format.h"

/* Each thread delays the pictures by a frame, which VLC's input buffer must cover. */
#define MAX_AUTOMATIC_THREADS 8
/* Pictures that may wait for display. They bridge the slow ones at the base of a B pyramid. */
#define SPARE_PICTURES 8

#define CC_TRIPLET_BYTES  3
#define CC_VALID          4
#define CC_TYPE_MASK      3
#define CC_TYPE_FIRST_708 2

struct decoder_sys_t {
    PlayerDecoder decoder;
    bool may_hurry, is_late;
};

static void log_line(void *opaque, int level, const char *line)
{
    const int priority = level <= AV_LOG_ERROR ? VLC_MSG_ERR : level <= AV_LOG_WARNING ? VLC_MSG_WARN : VLC_MSG_DBG;

    msg_Generic((decoder_t *)opaque, priority, "%s", line);
}

static void queue_captions(decoder_t *dec, const AVFrame *frame)
{
    const AVFrameSideData *side = av_frame_get_side_data(frame, AV_FRAME_DATA_A53_CC);
    decoder_cc_desc_t channels = { .i_reorder_depth = -1 };
    block_t *block = side ? block_Alloc(side->size) : NULL;

    if (!block)
        return;
    for (size_t i = 0; i + CC_TRIPLET_BYTES <= side->size; i += CC_TRIPLET_BYTES) {
        const int type = side->data[i] & CC_TYPE_MASK;

        if (!(side->data[i] & CC_VALID))
            continue;
        /* Each field of CEA-608 has two channels. Of CEA-708, the primary service is offered. */
        if (type < CC_TYPE_FIRST_708)
            channels.i_608_channels |= 3 << 2 * type;
        else
            channels.i_708_channels = 1;
    }
    memcpy(block->p_buffer, side->data, side->size);
    block->i_pts = block->i_dts = frame->pts;
    decoder_QueueCc(dec, block, &channels);
}

static bool is_overdue(decoder_t *dec, mtime_t time)
{
    const mtime_t due = decoder_GetDisplayDate(dec, time);

    return due > VLC_TS_INVALID && due < mdate();
}

/* VLC has no buffer to give while it seeks or closes. The picture is then not wanted, and decoding goes on. */
static int show_picture(void *opaque, const AVFrame *frame)
{
    decoder_t *dec = opaque;
    decoder_sys_t *sys = dec->p_sys;
    PlayerPicture target = {
        .format = penta_vlc_describe(&dec->fmt_out.video, frame, sys->decoder.context->framerate, &dec->fmt_in.video),
    };

    if (target.format == AV_PIX_FMT_NONE) {
        msg_Err(dec, "VLC has no chroma for this pixel format");
        return 1;
    }
    if (frame->pts == AV_NOPTS_VALUE)
        return 0;
    dec->fmt_out.i_codec = dec->fmt_out.video.i_chroma;
    picture_t *picture = decoder_UpdateVideoFormat(dec) ? NULL : decoder_NewPicture(dec);
    if (!picture)
        return 0;

    for (int i = 0; i < picture->i_planes && i < ARRAY_SIZE(target.data); i++) {
        target.data[i] = picture->p[i].p_pixels;
        target.stride[i] = picture->p[i].i_pitch;
    }
    player_copy_picture(&target, frame);
    picture->date = frame->pts;
    picture->b_progressive = !(frame->flags & AV_FRAME_FLAG_INTERLACED);
    picture->b_top_field_first = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
    picture->i_nb_fields = 2;
    sys->is_late = sys->may_hurry && dec->b_frame_drop_allowed && is_overdue(dec, frame->pts);
    queue_captions(dec, frame);
    decoder_QueueVideo(dec, picture);
    return 0;
}

static enum PlayerStatus decode_block(decoder_sys_t *sys, block_t *block)
{
    /* The MP4 demuxer gives no pts where pictures are not reordered. */
    const mtime_t time = block->i_pts > VLC_TS_INVALID ? block->i_pts : block->i_dts;
    /* After a seek, VLC by itself would show reordered pictures from before the target. */
    const bool is_wanted = !(block->i_flags & BLOCK_FLAG_PREROLL);
    const enum PlayerStatus status = player_decoder_decode(
        &sys->decoder, block->p_buffer, block->i_buffer, is_wanted ? time : AV_NOPTS_VALUE, sys->is_late || !is_wanted);

    block_Release(block);
    return status;
}

static int decode(decoder_t *dec, block_t *block)
{
    const enum PlayerStatus status =
        block ? decode_block(dec->p_sys, block) : player_decoder_drain(&dec->p_sys->decoder);

    if (status > PLAYER_STOPPED)
        vlc_dialog_display_error(dec, "Cannot decode the video", "%s", player_status_text(status));
    return status > PLAYER_DAMAGED ? VLCDEC_ECRITICAL : VLCDEC_SUCCESS;
}

static void flush(decoder_t *dec)
{
    player_decoder_flush(&dec->p_sys->decoder);
    dec->p_sys->is_late = false;
}

static int count_threads(decoder_t *dec)
{
    const int64_t asked = var_InheritInteger(dec, PENTA_THREADS_OPTION);
    const int cores = vlc_GetCPUCount();

    if (asked > 0)
        return FFMIN(asked, PLAYER_MAX_THREADS);
    return cores > 1 ? FFMIN(cores + 1, MAX_AUTOMATIC_THREADS) : 1;
}

int penta_vlc_open_decoder(vlc_object_t *object)
{
    decoder_t *dec = (decoder_t *)object;
    const PlayerHost host = { dec, show_picture, log_line };

    /* The libavformat demuxer, which reads NUT, passes on only the original tag. */
    if (dec->fmt_in.i_codec != PENTA_FOURCC && dec->fmt_in.i_original_fourcc != PENTA_FOURCC)
        return VLC_EGENERIC;

    decoder_sys_t *sys = calloc(1, sizeof(*sys));
    if (!sys || player_decoder_open(&sys->decoder, &host, count_threads(dec), false) != PLAYER_OK) {
        free(sys);
        return VLC_ENOMEM;
    }
    sys->may_hurry = var_InheritBool(dec, "drop-late-frames");
    dec->p_sys = sys;
    dec->pf_decode = decode;
    dec->pf_flush = flush;
    dec->i_extra_picture_buffers = SPARE_PICTURES;
    return VLC_SUCCESS;
}

void penta_vlc_close_decoder(vlc_object_t *object)
{
    decoder_sys_t *sys = ((decoder_t *)object)->p_sys;

    player_decoder_close(&sys->decoder);
    free(sys);
}
