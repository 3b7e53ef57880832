/*
 * Penta: what command lines written for libx265 and libx264 ask for
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_COMPATIBILITY_H
#define AVCODEC_PENTA_ENC_OPTIONS_COMPATIBILITY_H

#include "libavcodec/avcodec.h"

#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/options/expert.h"

/** If this word of -tune is one for a kind of content or decoder, set its keys unless they are given, and return 1. */
int ff_penta_apply_content_tune(PentaExpert *expert, const char *text, size_t length);

/**
 * Check -profile, -x265-params and -sc_threshold, and turn the last into its key.
 *
 * @return 0, or AVERROR(EINVAL) after naming what is wrong
 */
int ff_penta_apply_foreign_options(PentaExpert *expert, const PentaSequence *seq, AVCodecContext *avctx);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_COMPATIBILITY_H */
