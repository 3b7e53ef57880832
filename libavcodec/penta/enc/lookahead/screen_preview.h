/*
 * Penta: how the lookahead recognises screen content and follows its scrolling
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_LOOKAHEAD_SCREEN_PREVIEW_H
#define AVCODEC_PENTA_ENC_LOOKAHEAD_SCREEN_PREVIEW_H

#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/lookahead/preview.h"

/**
 * In screen content, give each square that is an exact vertical or horizontal shift of a reference that vector, however
 * long.
 *
 * @param refs the pictures that preview->fields, which are filled already, point to; NULL where there is none
 */
void ff_penta_follow_scrolling(const PentaDSP *dsp, PentaPreview *preview, const PentaPreview *const refs[2]);

/** Set preview->screen, by detection unless the configuration decides, and mostly_drawn; then follow scrolling. */
void ff_penta_preview_screen(const PentaDSP *dsp, const PentaConfig *config, PentaPreview *preview,
                             const PentaPreview *const refs[2]);

#endif /* AVCODEC_PENTA_ENC_LOOKAHEAD_SCREEN_PREVIEW_H */
