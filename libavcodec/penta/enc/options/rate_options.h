/*
 * Penta: the options of quality, bitrate, buffer and passes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_RATE_OPTIONS_H
#define AVCODEC_PENTA_ENC_OPTIONS_RATE_OPTIONS_H

#include "libavcodec/penta/enc/options/request.h"

/**
 * Set constant_qp, quality, the QP's bounds, the rates and the buffer, with a warning for each option that loses to
 * another. Of the config, this reads only the sequence.
 */
void ff_penta_rate_options_resolve(PentaConfig *config, const PentaRequest *request, void *log_context);

/** Set what is read and written for two passes, and lighten the preset of a first one. The bitrate must be set. */
void ff_penta_pass_options_resolve(PentaConfig *config, const PentaRequest *request, AVCodecContext *avctx);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_RATE_OPTIONS_H */
