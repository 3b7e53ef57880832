/*
 * Penta: the keys of -x265-params
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_OPTIONS_X265_PARAMS_H
#define AVCODEC_PENTA_ENC_OPTIONS_X265_PARAMS_H

#include "libavcodec/penta/enc/options/relabel.h"
#include "libavcodec/penta/enc/options/request.h"

/**
 * Lay "key=value:key=value", which may be NULL, over a request and labels. One warning names the keys that have no
 * meaning here. As in libx265, a value that cannot be read draws a warning, and a number out of range is an error.
 *
 * @return 0, AVERROR(ENOMEM), or AVERROR(EINVAL) after naming what is wrong
 */
int ff_penta_x265_params_parse(PentaRequest *request, PentaRelabel *labels, const char *text, void *log_context);

#endif /* AVCODEC_PENTA_ENC_OPTIONS_X265_PARAMS_H */
