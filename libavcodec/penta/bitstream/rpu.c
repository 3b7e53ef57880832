/*
 * Penta: Dolby Vision's reference processing units (RPUs)
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/mem.h"

#include "libavcodec/penta/bitstream/rpu.h"

/** After two zeros, this byte only keeps a start code from appearing. */
#define EMULATION_PREVENTION 3

typedef struct QuietLog {
    const AVClass *class;
    int level_offset;
} QuietLog;

static const AVClass quiet_class = {
    .class_name = "penta_rpu",
    .item_name = av_default_item_name,
    .version = LIBAVUTIL_VERSION_INT,
    .log_level_offset_offset = offsetof(QuietLog, level_offset),
};

/* The callers say what a failure means, and in the encoder it may mean nothing. */
static const QuietLog quiet_log = { &quiet_class, AV_LOG_DEBUG - AV_LOG_ERROR };

DOVIContext ff_penta_rpu_context(void)
{
    return (DOVIContext){ .logctx = (void *)&quiet_log };
}

static size_t unescape(uint8_t *dst, const uint8_t *src, size_t size)
{
    size_t count = 0;

    for (size_t i = 0; i < size; i++) {
        if (i < 2 || src[i] != EMULATION_PREVENTION || src[i - 1] || src[i - 2])
            dst[count++] = src[i];
    }
    return count;
}

int ff_penta_rpu_parse(AVDOVIMetadata **metadata, const uint8_t *rpu, size_t size)
{
    DOVIContext context = ff_penta_rpu_context();
    uint8_t *plain = av_mallocz(size + AV_INPUT_BUFFER_PADDING_SIZE);

    if (!plain)
        return AVERROR(ENOMEM);
    /* Without a configuration record that allows it, a reference to another RPU is not compliant. */
    int ret = ff_dovi_rpu_parse(&context, plain, unescape(plain, rpu, size),
                                AV_EF_COMPLIANT | AV_EF_CRCCHECK | AV_EF_EXPLODE);
    if (ret >= 0)
        ret = ff_dovi_get_metadata(&context, metadata);
    ff_dovi_ctx_unref(&context);
    av_free(plain);
    return ret > 0 || ret == AVERROR(ENOMEM) ? ret : AVERROR_INVALIDDATA;
}
