/*
 * Penta: header fields, described once for reading and writing
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#ifndef AVCODEC_PENTA_BITSTREAM_HEADER_BITS_H
#define AVCODEC_PENTA_BITSTREAM_HEADER_BITS_H

#include "libavcodec/get_bits.h"
#include "libavcodec/put_bits.h"

/**
 * Fields are coded as value = field(bits, name, value, ...). A reader ignores the value that it is given. The result is
 * always within the field's range, so that the syntax can run to its end after a fault.
 */
typedef struct PentaBits {
    int reading;
    GetBitContext in;
    PutBitContext out;
    const char *invalid; ///< the first field that was out of range
    const char *unknown; ///< the first field whose value a later version may define
} PentaBits;

PentaBits ff_penta_bits_reader(const uint8_t *data, int size);
PentaBits ff_penta_bits_writer(uint8_t *data, int size);

/** Mark the named field as invalid unless the condition holds. */
void ff_penta_bits_require(PentaBits *bits, const char *name, int condition);

/** Mark the named field as unknown unless the condition holds. */
void ff_penta_bits_understand(PentaBits *bits, const char *name, int condition);

/** Any value other than 0 is coded as 1. */
int ff_penta_bits_flag(PentaBits *bits, int value);

/** value - min, in as many bits as max - min has, which are 1 to 25. */
int ff_penta_bits_fixed(PentaBits *bits, const char *name, int value, int min, int max);

/** value - min in an exponential Golomb code; min is not negative. */
int ff_penta_bits_golomb(PentaBits *bits, const char *name, int value, int min, int max);

/** value ones, then a zero unless value is max. */
int ff_penta_bits_unary(PentaBits *bits, int value, int max);

/** How many bits are coded so far. */
int ff_penta_bits_count(PentaBits *bits);

/**
 * Report any fault so far.
 *
 * @return 0; else AVERROR(EINVAL) from a writer, and AVERROR_INVALIDDATA or AVERROR_PATCHWELCOME from a reader
 */
int ff_penta_bits_check(PentaBits *bits, void *log);

#endif /* AVCODEC_PENTA_BITSTREAM_HEADER_BITS_H */
