/*
 * Penta: what command lines written for libx265 and libx264 ask for
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_COMPATIBILITY_H
#define AVCODEC_PENTA_ENC_OPTIONS_COMPATIBILITY_H

#include "libavcodec/penta/enc/options/expert.h"
#include "libavcodec/penta/enc/options/request.h"

/** The name for which a number from 0 to 9 stands in x264 and x265; any other text as it is. */
const char *ff_penta_preset_name(const char *text);

/** If this word of -tune is one for a kind of content or decoder, set its keys unless they are given, and return 1. */
int ff_penta_apply_content_tune(PentaExpert *expert, const char *text, size_t length, void *log_context);

/** Turn the request's switches into the keys that are not given, set its threads, and name what has no effect. */
void ff_penta_apply_foreign_options(PentaExpert *expert, const PentaRequest *request, AVCodecContext *avctx);

/**
 * Check -profile, if it is given. One for intra or still pictures makes every picture a keyframe.
 *
 * @return 0, or AVERROR(EINVAL) after naming what is wrong
 */
int ff_penta_apply_profile(PentaRequest *request, const PentaSequence *seq, AVCodecContext *avctx);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_COMPATIBILITY_H */
