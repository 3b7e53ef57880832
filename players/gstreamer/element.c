/*
 * Penta: the GStreamer element pentadec, and its plugin
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <gst/video/gstvideodecoder.h>

#include "players/common/decoder.h"
#include "players/common/picture.h"
#include "players/gstreamer/caps.h"

/* What matroskademux and qtdemux call a codec that they do not know. */
#define SINK_CAPS "video/x-unknown, codec-id = (string) V_PENTA; video/x-gst-fourcc-PNTA"

/* No picture waits for this many later packets, so one that seems to is lost. */
#define MAX_PENDING_FRAMES 1024
/* Damage is reported to the application this often, and from then on only logged. */
#define MAX_POSTED_WARNINGS 8
/* For the latency of a stream that states no rate. */
#define ASSUMED_FRAME_RATE 25

enum {
    PROPERTY_MAX_THREADS = 1
};

G_DECLARE_FINAL_TYPE(GstPentaDec, gst_penta_dec, GST, PENTA_DEC, GstVideoDecoder)

struct _GstPentaDec { // NOLINT(bugprone-reserved-identifier): GObject's macros choose the name
    GstVideoDecoder parent;
    gint max_threads, warnings; ///< atomic

    /* The rest is guarded by the stream lock. */
    PlayerDecoder decoder;
    GstVideoCodecState *input;
    GstCaps *output_caps;
    GstVideoInfo output_info;
    GstClockTime latency;
    GstFlowReturn flow; ///< of the last picture shown
};

G_DEFINE_TYPE(GstPentaDec, gst_penta_dec, GST_TYPE_VIDEO_DECODER) // NOLINT(performance-no-int-to-ptr)

GST_DEBUG_CATEGORY_STATIC(penta_debug);
#define GST_CAT_DEFAULT penta_debug

static void log_line(void *opaque, int level, const char *line)
{
    GstPentaDec *self = opaque;

    if (level > AV_LOG_WARNING)
        GST_INFO_OBJECT(self, "%s", line);
    else if (level > AV_LOG_ERROR || g_atomic_int_get(&self->warnings) >= MAX_POSTED_WARNINGS)
        GST_WARNING_OBJECT(self, "%s", line);
    else {
        g_atomic_int_inc(&self->warnings);
        GST_ELEMENT_WARNING(self, STREAM, DECODE, ("Penta: %s", line), (NULL));
    }
}

static void update_latency(GstPentaDec *self)
{
    const GstVideoInfo *info = &self->output_info;
    const guint64 seconds = player_decoder_delay(&self->decoder) * GST_SECOND;
    const GstClockTime latency =
        info->fps_n ? gst_util_uint64_scale_int_ceil(seconds, info->fps_d, info->fps_n) : seconds / ASSUMED_FRAME_RATE;

    if (latency != self->latency)
        gst_video_decoder_set_latency(&self->parent, latency, latency);
    self->latency = latency;
}

static GstFlowReturn negotiate(GstPentaDec *self, GstCaps *caps)
{
    const GstVideoInfo *info = &self->output_info;

    if (self->output_caps && gst_caps_is_equal(caps, self->output_caps))
        return GST_FLOW_OK;
    gst_clear_caps(&self->output_caps);
    if (!gst_video_info_from_caps(&self->output_info, caps))
        return GST_FLOW_NOT_NEGOTIATED;

    GstVideoCodecState *state = gst_video_decoder_set_output_state(&self->parent, GST_VIDEO_INFO_FORMAT(info),
                                                                   info->width, info->height, self->input);
    if (!state)
        return GST_FLOW_NOT_NEGOTIATED;
    state->info = *info;
    state->caps = gst_caps_copy(caps);
    gst_video_codec_state_unref(state);
    if (!gst_video_decoder_negotiate(&self->parent))
        return GST_PAD_IS_FLUSHING(self->parent.srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    self->output_caps = gst_caps_ref(caps);
    return GST_FLOW_OK;
}

static void label_buffer(GstBuffer *buffer, const AVFrame *picture)
{
    const AVFrameSideData *captions = av_frame_get_side_data(picture, AV_FRAME_DATA_A53_CC);

    if (picture->flags & AV_FRAME_FLAG_INTERLACED)
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED);
    if (picture->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST)
        GST_BUFFER_FLAG_SET(buffer, GST_VIDEO_BUFFER_FLAG_TFF);
    if (captions)
        gst_buffer_add_video_caption_meta(buffer, GST_VIDEO_CAPTION_TYPE_CEA708_RAW, captions->data, captions->size);
}

static GstFlowReturn fill_frame(GstPentaDec *self, GstVideoCodecFrame *frame, const AVFrame *picture)
{
    PlayerPicture target = { 0 };
    GstCaps *caps = gst_penta_frame_caps(picture, self->decoder.context->framerate, self->input, &target.format);
    GstFlowReturn flow = caps ? negotiate(self, caps) : GST_FLOW_NOT_NEGOTIATED;
    GstVideoFrame mapped;

    gst_clear_caps(&caps);
    if (flow != GST_FLOW_OK || (flow = gst_video_decoder_allocate_output_frame(&self->parent, frame)) != GST_FLOW_OK)
        return flow;
    update_latency(self);
    if (!gst_video_frame_map(&mapped, &self->output_info, frame->output_buffer, GST_MAP_WRITE)) {
        GST_ELEMENT_ERROR(self, RESOURCE, WRITE, ("Cannot write to the buffer for a picture."), (NULL));
        return GST_FLOW_ERROR;
    }
    for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES(&mapped); i++) {
        target.data[i] = GST_VIDEO_FRAME_PLANE_DATA(&mapped, i);
        target.stride[i] = GST_VIDEO_FRAME_PLANE_STRIDE(&mapped, i);
    }
    player_copy_picture(&target, picture);
    gst_video_frame_unmap(&mapped);

    label_buffer(frame->output_buffer, picture);
    if (picture->flags & AV_FRAME_FLAG_CORRUPT)
        GST_VIDEO_CODEC_FRAME_FLAG_SET(frame, GST_VIDEO_CODEC_FRAME_FLAG_CORRUPTED);
    return GST_FLOW_OK;
}

static gint32 packets_between(const GstVideoCodecFrame *first, const GstVideoCodecFrame *second)
{
    return (gint32)(second->system_frame_number - first->system_frame_number);
}

/**
 * The decoder says nothing of a packet that gives no picture, being skipped or damaged. That shows when a later
 * packet's picture comes out first although it is a keyframe or has a later time.
 */
static void drop_overtaken_frames(GstPentaDec *self, const GstVideoCodecFrame *shown, gboolean is_key)
{
    GList *frames = gst_video_decoder_get_frames(&self->parent);

    for (GList *item = frames; item; item = item->next) {
        GstVideoCodecFrame *frame = item->data;

        if (packets_between(frame, shown) > 0 &&
            (is_key || (GST_CLOCK_TIME_IS_VALID(shown->pts) && frame->pts < shown->pts)))
            gst_video_decoder_drop_frame(&self->parent, frame);
        else
            gst_video_codec_frame_unref(frame);
    }
    g_list_free(frames);
}

static void release_lost_frame(GstPentaDec *self, const GstVideoCodecFrame *newest)
{
    GstVideoCodecFrame *oldest = gst_video_decoder_get_oldest_frame(&self->parent);

    if (oldest && packets_between(oldest, newest) > MAX_PENDING_FRAMES)
        gst_video_decoder_release_frame(&self->parent, oldest);
    else if (oldest)
        gst_video_codec_frame_unref(oldest);
}

static int show_picture(void *opaque, const AVFrame *picture)
{
    GstPentaDec *self = opaque;
    GstVideoCodecFrame *frame = gst_video_decoder_get_frame(&self->parent, (int)picture->pts);

    if (!frame)
        return 0;
    drop_overtaken_frames(self, frame, picture->flags & AV_FRAME_FLAG_KEY);
    self->flow = fill_frame(self, frame, picture);
    if (self->flow == GST_FLOW_OK)
        self->flow = gst_video_decoder_finish_frame(&self->parent, frame);
    else
        gst_video_decoder_release_frame(&self->parent, frame);
    return self->flow != GST_FLOW_OK;
}

static GstFlowReturn flow_of(GstPentaDec *self, enum PlayerStatus status)
{
    GstFlowReturn flow = GST_FLOW_OK;

    switch (status) {
    case PLAYER_OK:
        break;
    case PLAYER_DAMAGED:
        /* This ends the stream only if the application has set max-errors. */
        GST_VIDEO_DECODER_ERROR(self, 1, STREAM, DECODE, ("The Penta video is damaged."), (NULL), flow);
        break;
    case PLAYER_STOPPED:
        return self->flow;
    case PLAYER_UNSUPPORTED:
    case PLAYER_NO_MEMORY:
        GST_ELEMENT_ERROR(self, STREAM, DECODE, ("%s", player_status_text(status)), (NULL));
        return GST_FLOW_ERROR;
    }
    return flow;
}

static gboolean source_is_live(GstVideoDecoder *base)
{
    GstQuery *query = gst_query_new_latency();
    gboolean live = FALSE;

    if (gst_pad_peer_query(base->sinkpad, query))
        gst_query_parse_latency(query, &live, NULL, NULL);
    gst_query_unref(query);
    return live;
}

/* Each keyframe describes the stream, so new caps need no new decoder. */
static gboolean set_format(GstVideoDecoder *base, GstVideoCodecState *state)
{
    GstPentaDec *self = GST_PENTA_DEC(base);
    const PlayerHost host = { self, show_picture, log_line };
    enum PlayerStatus status = PLAYER_OK;

    g_clear_pointer(&self->input, gst_video_codec_state_unref);
    self->input = gst_video_codec_state_ref(state);
    if (!self->decoder.context)
        status = player_decoder_open(&self->decoder, &host, g_atomic_int_get(&self->max_threads), source_is_live(base));
    return flow_of(self, status) == GST_FLOW_OK;
}

static GstFlowReturn handle_frame(GstVideoDecoder *base, GstVideoCodecFrame *frame)
{
    GstPentaDec *self = GST_PENTA_DEC(base);
    const gboolean is_late = gst_video_decoder_get_max_decode_time(base, frame) < 0;
    enum PlayerStatus status = PLAYER_NO_MEMORY;
    GstMapInfo packet;

    release_lost_frame(self, frame);
    if (gst_buffer_map(frame->input_buffer, &packet, GST_MAP_READ)) {
        status = player_decoder_decode(&self->decoder, packet.data, packet.size, frame->system_frame_number, is_late);
        gst_buffer_unmap(frame->input_buffer, &packet);
    }
    gst_video_codec_frame_unref(frame);
    return flow_of(self, status);
}

static GstFlowReturn drain(GstVideoDecoder *base)
{
    GstPentaDec *self = GST_PENTA_DEC(base);

    return self->decoder.context ? flow_of(self, player_decoder_drain(&self->decoder)) : GST_FLOW_OK;
}

static gboolean flush(GstVideoDecoder *base)
{
    GstPentaDec *self = GST_PENTA_DEC(base);

    if (self->decoder.context)
        player_decoder_flush(&self->decoder);
    return TRUE;
}

static gboolean stop(GstVideoDecoder *base)
{
    GstPentaDec *self = GST_PENTA_DEC(base);

    player_decoder_close(&self->decoder);
    g_clear_pointer(&self->input, gst_video_codec_state_unref);
    gst_clear_caps(&self->output_caps);
    g_atomic_int_set(&self->warnings, 0);
    return TRUE;
}

/* With video meta, a sink may choose its own strides. */
static gboolean decide_allocation(GstVideoDecoder *base, GstQuery *query)
{
    GstBufferPool *pool = NULL;

    if (!GST_VIDEO_DECODER_CLASS(gst_penta_dec_parent_class)->decide_allocation(base, query))
        return FALSE;
    if (!gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL))
        return TRUE;
    gst_query_parse_nth_allocation_pool(query, 0, &pool, NULL, NULL, NULL);

    GstStructure *config = gst_buffer_pool_get_config(pool);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_set_config(pool, config);
    gst_object_unref(pool);
    return TRUE;
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    if (id == PROPERTY_MAX_THREADS)
        g_atomic_int_set(&GST_PENTA_DEC(object)->max_threads, g_value_get_int(value));
    else
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    if (id == PROPERTY_MAX_THREADS)
        g_value_set_int(value, g_atomic_int_get(&GST_PENTA_DEC(object)->max_threads));
    else
        G_OBJECT_WARN_INVALID_PROPERTY_ID(object, id, spec);
}

static void add_pad(GstElementClass *element, const char *name, GstPadDirection direction, GstCaps *caps)
{
    gst_element_class_add_pad_template(element, gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps));
    gst_caps_unref(caps);
}

static void gst_penta_dec_class_init(GstPentaDecClass *class)
{
    GObjectClass *object = G_OBJECT_CLASS(class);
    GstElementClass *element = GST_ELEMENT_CLASS(class);
    GstVideoDecoderClass *decoder = GST_VIDEO_DECODER_CLASS(class);

    object->set_property = set_property;
    object->get_property = get_property;
    g_object_class_install_property(
        object, PROPERTY_MAX_THREADS,
        g_param_spec_int("max-threads", "Threads", "The number of decoding threads, or 0 to suit the machine", 0,
                         PLAYER_MAX_THREADS, 0, G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));

    gst_element_class_set_static_metadata(element, "Penta decoder", "Codec/Decoder/Video", "Decodes Penta video",
                                          "The Penta project");
    add_pad(element, "sink", GST_PAD_SINK, gst_caps_from_string(SINK_CAPS));
    add_pad(element, "src", GST_PAD_SRC, gst_penta_source_caps());

    decoder->set_format = set_format;
    decoder->handle_frame = handle_frame;
    decoder->drain = decoder->finish = drain;
    decoder->flush = flush;
    decoder->stop = stop;
    decoder->decide_allocation = decide_allocation;
}

static void gst_penta_dec_init(GstPentaDec *self)
{
    gst_video_decoder_set_packetized(&self->parent, TRUE);
    gst_video_decoder_set_needs_format(&self->parent, TRUE);
    gst_video_decoder_set_use_default_pad_acceptcaps(&self->parent, TRUE);
    GST_PAD_SET_ACCEPT_TEMPLATE(self->parent.sinkpad);
}

static gboolean register_element(GstPlugin *plugin)
{
    GST_DEBUG_CATEGORY_INIT(penta_debug, "pentadec", 0, "Penta decoder");
    return gst_element_register(plugin, "pentadec", GST_RANK_PRIMARY, gst_penta_dec_get_type());
}

#define PACKAGE "penta"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, penta, "Penta video decoder", register_element, PENTA_VERSION,
                  "LGPL", "Penta", "Unknown package origin")
