/*
 * Penta: syntax of the adaptive loop filter (ALF)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_ALF_SYNTAX_H
#define AVCODEC_PENTA_BITSTREAM_ALF_SYNTAX_H

#include "libavcodec/penta/bitstream/coder.h"
#include "libavcodec/penta/core/frame.h"

/** All of frame->alf, which a reader need not have cleared. Whatever is read is safe to use. */
void ff_penta_code_alf(PentaCoder *coder, PentaFrame *frame);

/* Its parts, which the encoder prices. */
void ff_penta_code_alf_plane(PentaCoder *coder, PentaAlfPlane *params, int plane, int cols, int rows);
void ff_penta_code_alf_recipe(PentaCoder *coder, PentaAlfRecipe *recipe, int plane);
int ff_penta_code_alf_level(PentaCoder *coder, int level, int plane, int tap, int step);

/** The choice of one unit, given those of the units before it. */
int ff_penta_code_alf_choice(PentaCoder *coder, int choice, const PentaAlfPlane *params, int plane, int cols, int unit);

#endif /* AVCODEC_PENTA_BITSTREAM_ALF_SYNTAX_H */
