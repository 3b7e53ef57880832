/*
 * Penta: the keys of -penta-params
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avstring.h"
#include "libavutil/log.h"

#include "libavcodec/penta/enc/common/config.h"
#include "libavcodec/penta/enc/options/expert.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "libavcodec/penta/tools/mv_precision.h"

typedef struct Key {
    const char *name;
    int has_auto;
    const char *(*value_name)(int value); ///< gives NULL past the last value; without it, the values are 0 and 1
} Key;

static const char *precision_name(int mode)
{
    static const char digits[PENTA_NB_MV_PRECISIONS][2] = { "0", "1", "2", "3", "4", "5", "6", "7" };

    return mode < PENTA_NB_MV_PRECISIONS ? digits[mode] : NULL;
}

static const char *weight_name(int weight)
{
    static const char *const names[PENTA_NB_DECODE_WEIGHTS] = { "none", "light", "heavy" };

    return weight < PENTA_NB_DECODE_WEIGHTS ? names[weight] : NULL;
}

static const Key keys[PENTA_NB_KEYS] = {
    [PENTA_TOOL_MULTI_HYPOTHESIS] = { "multi-hypothesis" },
    [PENTA_TOOL_REVERSE_ORDER] = { "reverse-order" },
    [PENTA_TOOL_CROSS_COMPONENT] = { "cross-component" },
    [PENTA_TOOL_CONSTRAINED_INTRA] = { "constrained-intra" },
    [PENTA_TOOL_BLOCK_COPY] = { "block-copy" },
    [PENTA_TOOL_PALETTE] = { "palette" },
    [PENTA_TOOL_TRANSFORM_SKIP] = { "transform-skip" },
    [PENTA_TOOL_DEBLOCK] = { "deblock" },
    [PENTA_TOOL_ALF] = { "alf" },
    [PENTA_TOOL_MERGE_OFFSET] = { "merge-offset" },
    [PENTA_TOOL_REFINE_MV] = { "refine-mv" },
    [PENTA_TOOL_OPTICAL_FLOW] = { "optical-flow" },
    [PENTA_TOOL_BI_WEIGHTS] = { "bi-weights" },
    [PENTA_TOOL_MIRROR_MV] = { "mirror-mv" },
    [PENTA_TOOL_AFFINE] = { "affine" },
    [PENTA_TOOL_OVERLAP] = { "overlap" },
    [PENTA_TOOL_ILLUMINATION] = { "illumination" },
    [PENTA_TOOL_MULTI_TRANSFORM] = { "multi-transform" },
    [PENTA_TOOL_PARTIAL_TRANSFORM] = { "partial-transform" },
    [PENTA_TOOL_SECONDARY_TRANSFORM] = { "secondary-transform" },
    [PENTA_TOOL_DERIVED_INTRA] = { "derived-intra" },
    [PENTA_KEY_MV_PRECISION] = { "mv-precision", 1, precision_name },
    [PENTA_KEY_INTERP] = { "interp", 1, ff_penta_interp_name },
    [PENTA_KEY_LOSSLESS] = { "lossless" },
    [PENTA_KEY_HASH] = { "hash" },
    [PENTA_KEY_SCENECUT] = { "scenecut" },
    [PENTA_KEY_TEMPORAL_FILTER] = { "temporal-filter" },
    [PENTA_KEY_PROPAGATION] = { "propagation" },
    [PENTA_KEY_SCREEN] = { "screen", 1 },
    [PENTA_KEY_DECODE_WEIGHT] = { "decode-weight", 0, weight_name },
};

const char *ff_penta_expert_key_name(int key)
{
    return keys[key].name;
}

int ff_penta_is_word(const char *text, size_t length, const char *word)
{
    return strlen(word) == length && !av_strncasecmp(text, word, length);
}

static const char *value_name(const Key *key, int value)
{
    if (value == PENTA_AUTO)
        return "auto";
    if (key->value_name)
        return key->value_name(value);
    return value == 0 ? "0" : value == 1 ? "1" : NULL;
}

static int find_key(const char *text, int length, void *log_context)
{
    char valid[1024] = "";

    for (int k = 0; k < PENTA_NB_KEYS; k++) {
        if (ff_penta_is_word(text, length, keys[k].name))
            return k;
        av_strlcatf(valid, sizeof(valid), "%s%s", k ? ", " : "", keys[k].name);
    }
    av_log(log_context, AV_LOG_ERROR, "Unknown key '%.*s' in -penta-params; the keys are %s\n", length, text, valid);
    return AVERROR(EINVAL);
}

static int find_value(int *value, const Key *key, const char *text, int length, void *log_context)
{
    char valid[128] = "";

    for (*value = key->has_auto ? PENTA_AUTO : 0; value_name(key, *value); ++*value) {
        if (ff_penta_is_word(text, length, value_name(key, *value)))
            return 0;
        av_strlcatf(valid, sizeof(valid), "%s%s", *valid ? ", " : "", value_name(key, *value));
    }
    av_log(log_context, AV_LOG_ERROR, "Bad value '%.*s' for %s in -penta-params; its values are %s\n", length, text,
           key->name, valid);
    return AVERROR(EINVAL);
}

int ff_penta_expert_parse(PentaExpert *expert, const char *text, void *log_context)
{
    *expert = (PentaExpert){ 0 };
    while (text && *(text += strspn(text, ":"))) {
        const int key_length = (int)strcspn(text, "=:");
        const int key = find_key(text, key_length, log_context);
        if (key < 0)
            return key;
        text += key_length + (text[key_length] == '=');

        const int value_length = (int)strcspn(text, ":");
        const int ret = find_value(&expert->values[key], &keys[key], text, value_length, log_context);
        if (ret < 0)
            return ret;
        text += value_length;
        expert->given[key] = 1;
    }
    return 0;
}
