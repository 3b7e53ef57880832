/*
 * Penta: syntax of the adaptive loop filter
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_ALF_SYNTAX_H
#define AVCODEC_PENTA_BITSTREAM_ALF_SYNTAX_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/core/frame.h"

/** All of frame->alf, which a reader need not have cleared. Whatever is read is safe to use. */
void ff_penta_code_alf(PentaCoder *coder, PentaFrame *frame);

#endif /* AVCODEC_PENTA_BITSTREAM_ALF_SYNTAX_H */
