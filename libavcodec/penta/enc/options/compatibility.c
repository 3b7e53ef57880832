/*
 * Penta: what command lines written for libx265 and libx264 ask for
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdlib.h>

#include "libavutil/avstring.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/options/compatibility.h"
#include "libavcodec/penta/enc/options/given.h"

/** Penta's own names, in the order of enum PentaProfile, then those of libx265. */
static const struct {
    const char *name;
    enum PentaProfile profile;
    int is_intra;
} profile_names[] = {
    { "main", PENTA_PROFILE_MAIN },
    { "high", PENTA_PROFILE_HIGH },
    { "high12", PENTA_PROFILE_HIGH_12 },
    { "main10", PENTA_PROFILE_MAIN },
    { "main12", PENTA_PROFILE_HIGH_12 },
    { "main422-10", PENTA_PROFILE_HIGH },
    { "main422-12", PENTA_PROFILE_HIGH_12 },
    { "main444-8", PENTA_PROFILE_HIGH },
    { "main444-10", PENTA_PROFILE_HIGH },
    { "main444-12", PENTA_PROFILE_HIGH_12 },
    { "main-scc", PENTA_PROFILE_MAIN },
    { "main10-scc", PENTA_PROFILE_MAIN },
    { "main444-scc", PENTA_PROFILE_HIGH },
    { "main444-10-scc", PENTA_PROFILE_HIGH },
    { "main-intra", PENTA_PROFILE_MAIN, 1 },
    { "main10-intra", PENTA_PROFILE_MAIN, 1 },
    { "main12-intra", PENTA_PROFILE_HIGH_12, 1 },
    { "main422-10-intra", PENTA_PROFILE_HIGH, 1 },
    { "main422-12-intra", PENTA_PROFILE_HIGH_12, 1 },
    { "main444-intra", PENTA_PROFILE_HIGH, 1 },
    { "main444-10-intra", PENTA_PROFILE_HIGH, 1 },
    { "main444-12-intra", PENTA_PROFILE_HIGH_12, 1 },
    { "main444-16-intra", PENTA_PROFILE_HIGH_12, 1 },
    { "mainstillpicture", PENTA_PROFILE_MAIN, 1 },
    { "msp", PENTA_PROFILE_MAIN, 1 },
    { "main444-stillpicture", PENTA_PROFILE_HIGH, 1 },
    { "main444-16-stillpicture", PENTA_PROFILE_HIGH_12, 1 },
};

/** Not Penta's own table, which may gain rows. */
static const char *const numbered_presets[] = { "ultrafast", "superfast", "veryfast", "faster",   "fast",
                                                "medium",    "slow",      "slower",   "veryslow", "placebo" };

/** The tools that cost a decoder most, and that no block can decline. */
static const int slow_tools[] = { PENTA_TOOL_REFINE_MV, PENTA_TOOL_OPTICAL_FLOW, PENTA_TOOL_OVERLAP };

/** As many as -threads takes. */
#define MAX_POOL_THREADS 256

const char *ff_penta_preset_name(const char *text)
{
    char *end;
    const long number = strtol(text, &end, 10);

    return end != text && !*end && number >= 0 && number < FF_ARRAY_ELEMS(numbered_presets) ? numbered_presets[number]
                                                                                            : text;
}

static void set_unless_given(PentaExpert *expert, int key, int value)
{
    if (expert->given[key])
        return;
    expert->given[key] = 1;
    expert->values[key] = value;
}

int ff_penta_apply_content_tune(PentaExpert *expert, const char *text, size_t length, void *log_context)
{
    if (ff_penta_is_word(text, length, "grain")) {
        set_unless_given(expert, PENTA_KEY_TEMPORAL_FILTER, 0);
        return 1;
    }
    if (ff_penta_is_word(text, length, "fastdecode") || ff_penta_is_word(text, length, "fast-decode")) {
        for (int i = 0; i < FF_ARRAY_ELEMS(slow_tools); i++)
            set_unless_given(expert, slow_tools[i], 0);
        set_unless_given(expert, PENTA_KEY_DECODE_WEIGHT, PENTA_DECODE_HEAVY);
        return 1;
    }
    if (ff_penta_is_word(text, length, "vmaf")) {
        av_log(log_context, AV_LOG_WARNING, "-tune vmaf changes nothing in Penta\n");
        return 1;
    }
    /* Flat, sharp pictures are detected without being announced. */
    return ff_penta_is_word(text, length, "animation");
}

static void offer_key(PentaExpert *expert, int key, const char *name, int value, void *log_context)
{
    if (!expert->given[key]) {
        expert->given[key] = 1;
        expert->values[key] = value;
    } else if (expert->values[key] != value) {
        av_log(log_context, AV_LOG_WARNING, "%s is ignored because of %s=%d\n", name, ff_penta_expert_key_name(key),
               expert->values[key]);
    }
}

/** libx265 passes these on to a rate control that works differently from ours. */
static void warn_of_idle_options(AVCodecContext *avctx)
{
    const struct {
        const char *name;
        int is_given;
    } options[] = {
        { "-qcomp", avctx->qcompress >= 0 },          { "-qblur", avctx->qblur >= 0 },
        { "-qdiff", avctx->max_qdiff >= 0 },          { "-i_qfactor", avctx->i_quant_factor >= 0 },
        { "-b_qfactor", avctx->b_quant_factor >= 0 },
    };
    char names[64] = "";

    for (int i = 0; i < FF_ARRAY_ELEMS(options); i++) {
        if (options[i].is_given)
            av_strlcatf(names, sizeof(names), "%s%s", *names ? ", " : "", options[i].name);
    }
    if (*names)
        av_log(avctx, AV_LOG_WARNING, "These options change nothing in Penta: %s\n", names);
}

void ff_penta_apply_foreign_options(PentaExpert *expert, const PentaRequest *request, AVCodecContext *avctx)
{
    static const struct {
        enum PentaSettingId id;
        int key;
    } switches[] = {
        { PENTA_SETTING_LOSSLESS, PENTA_KEY_LOSSLESS },
        { PENTA_SETTING_SCENECUT, PENTA_KEY_SCENECUT },
        { PENTA_SETTING_HASH, PENTA_KEY_HASH },
        { PENTA_SETTING_CONSTRAINED_INTRA, PENTA_TOOL_CONSTRAINED_INTRA },
    };
    const PentaSetting keyint = request->settings[PENTA_SETTING_KEYINT];
    const PentaSetting threads = request->settings[PENTA_SETTING_THREADS];

    /* In x265, keyint=-1 means no second keyframe, not even at a scene cut. */
    if (keyint.value < 0)
        offer_key(expert, PENTA_KEY_SCENECUT, keyint.name, 0, avctx);
    for (int i = 0; i < FF_ARRAY_ELEMS(switches); i++) {
        const PentaSetting setting = request->settings[switches[i].id];

        if (setting.name)
            offer_key(expert, switches[i].key, setting.name, setting.value > 0, avctx);
    }
    if (threads.name)
        avctx->thread_count = (int)ff_penta_setting_clip(threads, 1, MAX_POOL_THREADS, avctx);
    warn_of_idle_options(avctx);
}

static int find_profile(const char *name, void *log_context)
{
    char valid[512] = "";

    for (int i = 0; i < FF_ARRAY_ELEMS(profile_names); i++) {
        if (!av_strcasecmp(name, profile_names[i].name))
            return i;
        av_strlcatf(valid, sizeof(valid), "%s%s", i ? ", " : "", profile_names[i].name);
    }
    av_log(log_context, AV_LOG_ERROR, "Unknown -profile '%s'; the profiles are %s\n", name, valid);
    return AVERROR(EINVAL);
}

int ff_penta_apply_profile(PentaRequest *request, const PentaSequence *seq, AVCodecContext *avctx)
{
    const char *name = ((const PentaOptions *)avctx->priv_data)->profile;
    if (!name)
        return 0;

    const int index = find_profile(name, avctx), needed = ff_penta_sequence_profile(seq);
    if (index < 0)
        return index;
    if (needed > profile_names[index].profile) {
        av_log(avctx, AV_LOG_ERROR, "-profile %s conflicts with -pix_fmt %s, which needs -profile %s\n", name,
               av_get_pix_fmt_name(avctx->pix_fmt), profile_names[needed].name);
        return AVERROR(EINVAL);
    }
    if (profile_names[index].is_intra)
        ff_penta_request_set(request, PENTA_SETTING_KEYINT, (PentaSetting){ "an intra -profile", 1 }, avctx);
    return 0;
}
