/*
 * Penta: an input frame that has been accepted
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_COMMON_INPUT_H
#define AVCODEC_PENTA_ENC_COMMON_INPUT_H

#include "libavutil/frame.h"

#include "libavcodec/penta/core/picture.h"
#include "libavcodec/penta/enc/common/config.h"

typedef struct PentaInput {
    PentaPicture *source; ///< the samples, with borders filled
    PentaPicture *alpha;  ///< the same of its alpha, or NULL in a sequence without
    int is_opaque;
    AVFrame *properties; ///< its pts is later than the last one's; pict_type AV_PICTURE_TYPE_I forces a keyframe
    int64_t end;         ///< when the next frame is expected
    PentaRateTarget target;
} PentaInput;

#endif /* AVCODEC_PENTA_ENC_COMMON_INPUT_H */
