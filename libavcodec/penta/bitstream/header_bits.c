/*
 * Penta: header fields, described once for reading and writing
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/error.h"
#include "libavutil/log.h"

#include "libavcodec/golomb.h"
#include "libavcodec/put_golomb.h"

#include "libavcodec/penta/bitstream/header_bits.h"

/** No header is longer, its extensions included. */
#define MAX_READ_BYTES (1 << 16)

PentaBits ff_penta_bits_reader(const uint8_t *data, int size)
{
    static const uint8_t nothing[AV_INPUT_BUFFER_PADDING_SIZE];
    PentaBits bits = { .reading = 1 };

    init_get_bits8(&bits.in, size > 0 ? data : nothing, av_clip(size, 0, MAX_READ_BYTES));
    return bits;
}

PentaBits ff_penta_bits_writer(uint8_t *data, int size)
{
    PentaBits bits = { .reading = 0 };

    init_put_bits(&bits.out, data, size);
    return bits;
}

static int overran(PentaBits *bits)
{
    return bits->reading && get_bits_left(&bits->in) < 0;
}

/* Whatever follows a fault is noise, so only the first one is kept. */
static int is_sound(PentaBits *bits)
{
    return !bits->invalid && !bits->unknown && !overran(bits);
}

void ff_penta_bits_require(PentaBits *bits, const char *name, int condition)
{
    if (!condition && is_sound(bits))
        bits->invalid = name;
}

void ff_penta_bits_understand(PentaBits *bits, const char *name, int condition)
{
    if (!condition && is_sound(bits))
        bits->unknown = name;
}

static int checked(PentaBits *bits, const char *name, int64_t value, int min, int max)
{
    ff_penta_bits_require(bits, name, value >= min && value <= max);
    return (int)av_clip64(value, min, max);
}

int ff_penta_bits_flag(PentaBits *bits, int value)
{
    if (bits->reading)
        return (int)get_bits1(&bits->in);
    put_bits(&bits->out, 1, !!value);
    return !!value;
}

int ff_penta_bits_fixed(PentaBits *bits, const char *name, int value, int min, int max)
{
    const int length = av_log2(max - min) + 1;

    value = checked(bits, name, bits->reading ? min + (int)get_bits(&bits->in, length) : value, min, max);
    if (!bits->reading)
        put_bits(&bits->out, length, value - min);
    return value;
}

int ff_penta_bits_golomb(PentaBits *bits, const char *name, int value, int min, int max)
{
    /* FFmpeg's reader makes some number of a prefix that is too long. */
    const int is_endless = bits->reading && !show_bits_long(&bits->in, 32);

    value = checked(bits, name, bits->reading ? min + (int64_t)get_ue_golomb_long(&bits->in) : value, min, max);
    ff_penta_bits_require(bits, name, !is_endless);
    if (!bits->reading)
        set_ue_golomb_long(&bits->out, value - min);
    return value;
}

int ff_penta_bits_unary(PentaBits *bits, int value, int max)
{
    int count = 0;

    while (count < max && ff_penta_bits_flag(bits, value > count))
        count++;
    return count;
}

int ff_penta_bits_count(PentaBits *bits)
{
    return bits->reading ? get_bits_count(&bits->in) : put_bits_count(&bits->out);
}

int ff_penta_bits_check(PentaBits *bits, void *log)
{
    if (is_sound(bits))
        return 0;
    if (!bits->reading) {
        av_log(log, AV_LOG_ERROR, "The %s cannot be coded\n", bits->invalid ? bits->invalid : bits->unknown);
        return AVERROR(EINVAL);
    }
    if (bits->unknown) {
        av_log(log, AV_LOG_ERROR, "This decoder does not know the stream's %s; upgrade to a later Penta\n",
               bits->unknown);
        return AVERROR_PATCHWELCOME;
    }
    if (bits->invalid)
        av_log(log, AV_LOG_ERROR, "Damaged header: invalid %s\n", bits->invalid);
    else
        av_log(log, AV_LOG_ERROR, "Damaged header: cut short\n");
    return AVERROR_INVALIDDATA;
}
