/*
 * Penta: generated side data for tests
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef TESTS_SUPPORT_SIDE_DATA_H
#define TESTS_SUPPORT_SIDE_DATA_H

#include "libavutil/dovi_meta.h"
#include "libavutil/frame.h"

/* tests/vectors/side-data.mkv holds these values, so they never change. */

/** Attach zeroed side data, and return its bytes. */
void *penta_test_new_side_data(AVFrame *frame, enum AVFrameSideDataType type, size_t size);

/** The bytes of side data that the frame must have. */
void *penta_test_side_data(const AVFrame *frame, enum AVFrameSideDataType type);

/** Attach and return metadata for one layer of 10 bits, which differs with the index. */
AVDOVIMetadata *penta_test_add_dolby_vision(AVFrame *frame, int index);

/** Attach that, ambient light, both kinds of timecode, an active format, a stereo packing and some user data. */
void penta_test_add_side_data(AVFrame *frame, int index);

/** Require what penta_test_add_side_data() attaches, with the RPU that codes it, and nothing else. */
void penta_test_expect_side_data(const AVFrame *frame, int index);

#endif /* TESTS_SUPPORT_SIDE_DATA_H */
