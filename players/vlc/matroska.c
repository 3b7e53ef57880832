/*
 * Penta: naming the codec for VLC's Matroska demuxer
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

/*
 * That demuxer delivers the packets of a track whose CodecID it does not know, but calls the codec "undf". So this
 * module loads it in its own place, with chapters, subtitles and seeking intact, and corrects the name on the way out.
 */

#include "players/vlc/plugin.h"

#include <vlc_demux.h>
#include <vlc_modules.h>

#define EBML_ID                "\x1A\x45\xDF\xA3"
#define CLUSTER_ID             "\x1F\x43\xB6\x75"
#define PENTA_CODEC_ID_ELEMENT "\x86\x87V_PENTA"

#define FIRST_PEEK_BYTES 1024
#define MAX_PEEK_BYTES   (4 << 20)

typedef struct Relay {
    es_out_t entrance; ///< first, so that its address is the relay's
    es_out_t *exit;
    module_t *demuxer;
} Relay;

static es_out_t *exit_of(es_out_t *entrance)
{
    return ((Relay *)entrance)->exit;
}

static es_out_id_t *add_track(es_out_t *out, const es_format_t *format)
{
    es_format_t named = *format;

    if (format->i_cat == VIDEO_ES && format->i_codec == VLC_CODEC_UNKNOWN)
        named.i_codec = PENTA_FOURCC;
    return es_out_Add(exit_of(out), &named);
}

static int send_block(es_out_t *out, es_out_id_t *track, block_t *block)
{
    return es_out_Send(exit_of(out), track, block);
}

static void delete_track(es_out_t *out, es_out_id_t *track)
{
    es_out_Del(exit_of(out), track);
}

static int control(es_out_t *out, int query, va_list arguments)
{
    return es_out_vaControl(exit_of(out), query, arguments);
}

static bool contains(const uint8_t *data, size_t size, const char *bytes)
{
    return memmem(data, size, bytes, strlen(bytes));
}

/* Tracks are described before the first cluster. Looking no further than needed spares a live stream the wait. */
static bool has_penta_track(stream_t *stream)
{
    const ssize_t id_size = strlen(EBML_ID);
    const uint8_t *head;

    if (vlc_stream_Peek(stream, &head, id_size) < id_size || memcmp(head, EBML_ID, id_size))
        return false;
    for (ssize_t wanted = FIRST_PEEK_BYTES; wanted <= MAX_PEEK_BYTES; wanted *= 2) {
        const ssize_t size = vlc_stream_Peek(stream, &head, wanted);

        if (size > 0 && contains(head, size, PENTA_CODEC_ID_ELEMENT))
            return true;
        if (size < wanted || contains(head, size, CLUSTER_ID))
            break;
    }
    return false;
}

static void remove_relay(demux_t *demux)
{
    Relay *relay = (Relay *)demux->out;

    demux->out = relay->exit;
    free(relay);
}

int penta_vlc_open_matroska(vlc_object_t *object)
{
    demux_t *demux = (demux_t *)object;

    /* The search for "mkv" below finds this module again. */
    if (!demux->out || demux->out->pf_add == add_track || !has_penta_track(demux->s))
        return VLC_EGENERIC;

    Relay *relay = malloc(sizeof(*relay));
    if (!relay)
        return VLC_ENOMEM;
    *relay = (Relay){
        .entrance = { .pf_add = add_track, .pf_send = send_block, .pf_del = delete_track, .pf_control = control },
        .exit = demux->out,
    };
    demux->out = &relay->entrance;
    relay->demuxer = module_need(demux, "demux", "mkv", true);
    if (relay->demuxer)
        return VLC_SUCCESS;
    remove_relay(demux);
    return VLC_EGENERIC;
}

void penta_vlc_close_matroska(vlc_object_t *object)
{
    demux_t *demux = (demux_t *)object;

    module_unneed(demux, ((Relay *)demux->out)->demuxer);
    remove_relay(demux);
}
