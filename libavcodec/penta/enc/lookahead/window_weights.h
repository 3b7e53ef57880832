/*
 * Penta: passing weights back through the pictures to come (MB-tree)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_WEIGHTS_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_WEIGHTS_H

#include "libavcodec/penta/enc/lookahead/window.h"

/** Find the motion of the shaped pictures after the first nb_measured, and weigh all that are not planned yet. */
void ff_penta_weigh_window(PentaLookahead *la, int nb_measured);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_WEIGHTS_H */
