/*
 * Penta: Dolby Vision's reference processing units (RPUs)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_RPU_H
#define AVCODEC_PENTA_BITSTREAM_RPU_H

#include "libavcodec/dovi_rpu.h"

/** A context for FFmpeg's RPU functions that knows no earlier RPU, and whose messages are only for debugging. */
DOVIContext ff_penta_rpu_context(void);

/**
 * Parse an RPU as HEVC carries it. It must have the right CRC, and depend on no other.
 *
 * @param metadata set on success, for the caller to av_free()
 * @return the size of the metadata, AVERROR(ENOMEM) or AVERROR_INVALIDDATA
 */
int ff_penta_rpu_parse(AVDOVIMetadata **metadata, const uint8_t *rpu, size_t size);

#endif /* AVCODEC_PENTA_BITSTREAM_RPU_H */
