/*
 * Penta: choosing which alpha samples snap to clear and opaque
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_ENC_FILTER_SNAP_SEARCH_H
#define AVCODEC_PENTA_ENC_FILTER_SNAP_SEARCH_H

#include "libavcodec/penta/bitstream/range_coder.h"
#include "libavcodec/penta/core/picture.h"

/**
 * Snap every sample of a filtered alpha picture that is clear or opaque in the source, and any other where that pays.
 *
 * @param encoder left holding the snaps, with size 0 if none are needed
 * @param scratch a plane of the same size, for trials
 * @param lambda  the price of a bit in squared error at the coded depth
 * @return 0 or AVERROR(ENOMEM)
 */
int ff_penta_write_snaps(PentaRangeEncoder *encoder, const PentaPlane *plane, const PentaPlane *source,
                         const PentaPlane *scratch, const PentaSequence *seq, double lambda);

#endif /* AVCODEC_PENTA_ENC_FILTER_SNAP_SEARCH_H */
