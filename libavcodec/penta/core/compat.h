/*
 * Penta: what differs between FFmpeg 7.1 and 9.0
 *
 * The codec uses 7.1's names where a name is all that changed. No other file tests FFmpeg's version.
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_CORE_COMPAT_H
#define AVCODEC_PENTA_CORE_COMPAT_H

#include "libavcodec/version_major.h"

#if LIBAVCODEC_VERSION_MAJOR == 61 /* FFmpeg 7.1 */

#include "libavcodec/packet_internal.h"
#include "libavcodec/refstruct.h"

typedef struct AVCodecParser PentaParser;
#define PENTA_PARSER_FIELDS(id, function) .codec_ids = { id }, .parser_parse = (function)
#define PENTA_PIX_FMTS_FIELD(list)        .p.pix_fmts = (list)

/* 7.1 notes on the codec context that a stream is lossless or has captions; 9.0 has only what the frames say. */
#define PENTA_SET_PROPERTY(avctx, name, on) \
    ((avctx)->properties = ((avctx)->properties & ~FF_CODEC_PROPERTY_##name) | ((on) ? FF_CODEC_PROPERTY_##name : 0))
#define PENTA_FRAME_FLAG_LOSSLESS 0

/* 7.1 cannot say, of a context or a frame, that the colours are multiplied by alpha. */
#define PENTA_IS_PREMULTIPLIED(object)      0
#define PENTA_SET_PREMULTIPLIED(object, on) ((void)0)

#else /* FFmpeg 9.0 */

#include "libavutil/refstruct.h"

#include "libavcodec/parser_internal.h"

typedef FFCodecParser PentaParser;
#define PENTA_PARSER_FIELDS(id, function) PARSER_CODEC_LIST(id), .parse = (function)
#define PENTA_PIX_FMTS_FIELD(list)        CODEC_PIXFMTS_ARRAY(list)

#define PENTA_SET_PROPERTY(avctx, name, on) ((void)0)
#define PENTA_FRAME_FLAG_LOSSLESS           AV_FRAME_FLAG_LOSSLESS

#define PENTA_IS_PREMULTIPLIED(object) ((object)->alpha_mode == AVALPHA_MODE_PREMULTIPLIED)
#define PENTA_SET_PREMULTIPLIED(object, on) \
    ((object)->alpha_mode = (on) ? AVALPHA_MODE_PREMULTIPLIED : AVALPHA_MODE_UNSPECIFIED)

#define ff_side_data_set_encoder_stats            ff_encode_add_stats_side_data

typedef AVRefStructOpaque FFRefStructOpaque;
typedef AVRefStructPool FFRefStructPool;
#define FF_REFSTRUCT_POOL_FLAG_FREE_ON_INIT_ERROR AV_REFSTRUCT_POOL_FLAG_FREE_ON_INIT_ERROR
#define ff_refstruct_alloc_ext                    av_refstruct_alloc_ext
#define ff_refstruct_allocz                       av_refstruct_allocz
#define ff_refstruct_pool_alloc_ext               av_refstruct_pool_alloc_ext
#define ff_refstruct_pool_get                     av_refstruct_pool_get
#define ff_refstruct_pool_uninit                  av_refstruct_pool_uninit
#define ff_refstruct_ref                          av_refstruct_ref
#define ff_refstruct_replace                      av_refstruct_replace
#define ff_refstruct_unref                        av_refstruct_unref

#endif

#endif /* AVCODEC_PENTA_CORE_COMPAT_H */
