/*
 * Penta: what command lines written for libx265 and libx264 ask for
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avstring.h"
#include "libavutil/pixdesc.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/options/compatibility.h"
#include "libavcodec/penta/enc/options/given.h"

/** Penta's own names, in the order of enum PentaProfile, then those of libx265. */
static const struct {
    const char *name;
    enum PentaProfile profile;
} profile_names[] = {
    { "main", PENTA_PROFILE_MAIN },          { "high", PENTA_PROFILE_HIGH },      { "high12", PENTA_PROFILE_HIGH_12 },
    { "main10", PENTA_PROFILE_MAIN },        { "main12", PENTA_PROFILE_HIGH_12 }, { "main422-10", PENTA_PROFILE_HIGH },
    { "main422-12", PENTA_PROFILE_HIGH_12 }, { "main444-8", PENTA_PROFILE_HIGH }, { "main444-10", PENTA_PROFILE_HIGH },
    { "main444-12", PENTA_PROFILE_HIGH_12 },
};

/** The tools that cost a decoder most. */
static const int slow_tools[] = { PENTA_TOOL_ALF, PENTA_TOOL_REFINE_MV, PENTA_TOOL_OPTICAL_FLOW };

static void turn_off_unless_given(PentaExpert *expert, int key)
{
    if (expert->given[key])
        return;
    expert->given[key] = 1;
    expert->values[key] = 0;
}

int ff_penta_apply_content_tune(PentaExpert *expert, const char *text, size_t length)
{
    if (ff_penta_is_word(text, length, "grain")) {
        turn_off_unless_given(expert, PENTA_KEY_TEMPORAL_FILTER);
        return 1;
    }
    if (ff_penta_is_word(text, length, "fastdecode") || ff_penta_is_word(text, length, "fast-decode")) {
        for (int i = 0; i < FF_ARRAY_ELEMS(slow_tools); i++)
            turn_off_unless_given(expert, slow_tools[i]);
        return 1;
    }
    /* Flat, sharp pictures are detected without being announced. */
    return ff_penta_is_word(text, length, "animation");
}

static int check_profile(const char *name, const PentaSequence *seq, AVCodecContext *avctx)
{
    const int needed = ff_penta_sequence_profile(seq);
    char valid[256] = "";

    for (int i = 0; i < FF_ARRAY_ELEMS(profile_names); i++) {
        av_strlcatf(valid, sizeof(valid), "%s%s", i ? ", " : "", profile_names[i].name);
        if (av_strcasecmp(name, profile_names[i].name))
            continue;
        if (needed <= profile_names[i].profile)
            return 0;
        av_log(avctx, AV_LOG_ERROR, "-profile %s conflicts with -pix_fmt %s, which needs -profile %s\n", name,
               av_get_pix_fmt_name(avctx->pix_fmt), profile_names[needed].name);
        return AVERROR(EINVAL);
    }
    av_log(avctx, AV_LOG_ERROR, "Unknown -profile '%s'; the profiles are %s\n", name, valid);
    return AVERROR(EINVAL);
}

int ff_penta_apply_foreign_options(PentaExpert *expert, const PentaSequence *seq, AVCodecContext *avctx)
{
    const PentaOptions *given = avctx->priv_data;

    if (given->x265_params) {
        av_log(avctx, AV_LOG_ERROR,
               "-x265-params does not apply to Penta. Use -crf, -b:v, -maxrate, -bufsize, -pass, -g, -keyint_min, -bf "
               "and -refs, or -penta-params for lossless and scenecut; colour and HDR metadata follow the input\n");
        return AVERROR(EINVAL);
    }
    if (given->scene_threshold >= 0) {
        const int scenecut = given->scene_threshold > 0;

        if (expert->given[PENTA_KEY_SCENECUT] && expert->values[PENTA_KEY_SCENECUT] != scenecut) {
            av_log(avctx, AV_LOG_ERROR, "-sc_threshold %d conflicts with scenecut=%d\n", given->scene_threshold,
                   !scenecut);
            return AVERROR(EINVAL);
        }
        expert->given[PENTA_KEY_SCENECUT] = 1;
        expert->values[PENTA_KEY_SCENECUT] = scenecut;
    }
    return given->profile ? check_profile(given->profile, seq, avctx) : 0;
}
