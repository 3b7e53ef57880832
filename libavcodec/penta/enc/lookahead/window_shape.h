/*
 * Penta: scene cuts and picture types: where keyframes fall, and how long each B pyramid is
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_SHAPE_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_SHAPE_H

#include "libavcodec/penta/enc/lookahead/window.h"

/** Measure the change in the pictures that are new, and shape every pyramid whose end can be told, but at least one. */
void ff_penta_shape_window(PentaLookahead *la);

/** Give the window of the alpha pictures the shapes that their own pictures have. */
void ff_penta_shape_alpha(const PentaLookahead *la);

/** Whether a cut lies between this place and the one before. */
int ff_penta_is_scene_cut(const PentaLookahead *la, int place);

/** Whether the picture at the first place that is not shaped, or at a later one, is due to be a keyframe. */
int ff_penta_starts_group(const PentaLookahead *la, int place);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_WINDOW_SHAPE_H */
