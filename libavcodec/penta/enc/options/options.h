/*
 * Penta: from FFmpeg's options to the encoder's settings
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_OPTIONS_H
#define AVCODEC_PENTA_ENC_OPTIONS_OPTIONS_H

#include "libavcodec/avcodec.h"
#include "libavcodec/codec_internal.h"

#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/options/given.h"

extern const AVClass ff_penta_options_class;

/** Generic options start out as not given, so that a conflict can be told from a default. */
extern const FFCodecDefault ff_penta_options_defaults[];

/**
 * Check the context's generic and private options, resolve their conflicts as libx265 does, with a warning for each,
 * and put the labels of -x265-params on the context.
 *
 * @return 0, AVERROR(ENOMEM), or AVERROR(EINVAL) after naming what is wrong
 */
int ff_penta_options_resolve(PentaConfig *config, AVCodecContext *avctx);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_OPTIONS_H */
