/*
 * Penta: side data that travels with a picture
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_METADATA_H
#define AVCODEC_PENTA_BITSTREAM_METADATA_H

typedef struct PentaMetadata PentaMetadata;

#endif /* AVCODEC_PENTA_BITSTREAM_METADATA_H */
