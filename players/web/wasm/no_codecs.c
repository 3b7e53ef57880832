/*
 * Penta in a browser: an empty list of codecs
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

/* libavformat looks codecs up. Linked before libavcodec, these keep a second decoder out of the demuxer's download. */

#include "libavcodec/codec.h"

const AVCodec *av_codec_iterate(void **opaque)
{
    return NULL;
}

const AVCodec *avcodec_find_decoder(enum AVCodecID id)
{
    return NULL;
}

const AVCodec *avcodec_find_encoder(enum AVCodecID id)
{
    return NULL;
}
