/*
 * Penta: exporting a picture's vectors, blocks and QPs
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_DEC_INSPECTION_H
#define AVCODEC_PENTA_DEC_INSPECTION_H

#include "libavutil/frame.h"

#include "libavcodec/penta/core/frame.h"

/**
 * Attach side data about a reconstructed picture. Blocks are those of luma, cut to the visible area.
 *
 * @param wanted AVCodecContext.export_side_data
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_export_inspection(AVFrame *dst, const PentaFrame *frame, int wanted);

#endif /* AVCODEC_PENTA_DEC_INSPECTION_H */
