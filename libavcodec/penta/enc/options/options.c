/*
 * Penta: from FFmpeg's options to the encoder's settings
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avstring.h"
#include "libavutil/opt.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/lookahead/pyramid.h"
#include "libavcodec/penta/enc/options/compatibility.h"
#include "libavcodec/penta/enc/options/expert.h"
#include "libavcodec/penta/enc/options/options.h"
#include "libavcodec/penta/enc/options/rate_options.h"
#include "libavcodec/penta/enc/options/x265_params.h"

#define DEFAULT_PRESET "medium"
#define DEFAULT_KEYINT 250
/** By default a scene cut becomes a keyframe after this part of the longest interval, or after a second. */
#define KEYINT_MIN_DIVISOR 10

/** Larger pictures share a QP over larger squares. */
#define SMALL_PICTURE_AREA  (1280 * 720)
#define SMALL_QP_GROUP_LOG2 5
#define LARGE_QP_GROUP_LOG2 6

/** In seconds. A muxer waits ten for a stream that lags, and then writes the others without it. */
#define DEFAULT_LAG 7

#define OPTION(field, kind)                                              \
    .offset = offsetof(PentaOptions, field), .type = AV_OPT_TYPE_##kind, \
    .flags = AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_ENCODING_PARAM

static const AVOption options[] = {
    { "preset",
      "Speed against size: ultrafast, superfast, veryfast, faster, fast, medium, slow, slower, veryslow or placebo",
      OPTION(preset, STRING), .default_val.str = DEFAULT_PRESET },
    { "tune",
      "What to aim for: visual (the default), psnr or ssim; and, alone or after commas, zerolatency, fastdecode, "
      "grain or animation",
      OPTION(tune, STRING) },
    { "crf", "Constant quality, from 0 (best) to 51; 28 unless another mode is chosen", OPTION(crf, FLOAT),
      .default_val.dbl = -1, .min = -1, .max = PENTA_MAX_CRF },
    { "qp", "Constant quantiser, offset only by a picture's layer in the B pyramid", OPTION(qp, INT),
      .default_val.i64 = -1, .min = -1, .max = PENTA_MAX_QP },
    { "fastfirstpass", "Search less in the first of two passes", OPTION(fast_first_pass, BOOL), .default_val.i64 = 1,
      .max = 1 },
    { "penta-params", "Expert settings as key=value:key=value; an unknown key lists them all", OPTION(params, STRING) },
    { "profile", "Refuse pixel formats beyond this profile: main, high or high12, or one of libx265's names",
      OPTION(profile, STRING) },
    { "a53cc", "Keep A/53 closed captions", OPTION(captions, BOOL), .default_val.i64 = 1, .max = 1 },
    { "udu_sei", "Keep unregistered user data; auto drops it with a warning", OPTION(user_data, BOOL),
      .default_val.i64 = PENTA_AUTO, .min = PENTA_AUTO, .max = 1 },
    { "dolbyvision", "Keep Dolby Vision metadata; auto drops it from pictures that are labelled as SDR",
      OPTION(dolby_vision, BOOL), .default_val.i64 = PENTA_AUTO, .min = PENTA_AUTO, .max = 1 },
    { "sc_threshold", "0 puts no keyframe at scene cuts, as scenecut=0 does; any higher value allows them",
      OPTION(scene_threshold, INT), .default_val.i64 = -1, .min = -1, .max = INT_MAX },
    { "max_lag", "Most seconds by which packets lag behind frames; 0 for no bound", OPTION(max_lag, FLOAT),
      .default_val.dbl = DEFAULT_LAG, .max = INT_MAX },
    { "forced-idr", "Changes nothing: decoding can start at every keyframe, forced or not", OPTION(forced_idr, BOOL),
      .default_val.i64 = 1, .max = 1 },
    { "tier", "Changes nothing: Penta has no levels or tiers", OPTION(tier, STRING) },
    { "x265-params", "Settings for libx265 as key=value:key=value; a warning names those without a meaning here",
      OPTION(x265_params, STRING) },
    { "x265-stats", "The file in which the encoder itself keeps the stats of two passes", OPTION(stats_path, STRING) },
    { NULL },
};

const AVClass ff_penta_options_class = {
    .class_name = "penta",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

const FFCodecDefault ff_penta_options_defaults[] = {
    { "b", "0" },      { "g", "-1" },         { "keyint_min", "-1" }, { "bf", "-1" },    { "refs", "-1" },
    { "qmin", "-1" },  { "qmax", "-1" },      { "threads", "0" },     { "qdiff", "-1" }, { "qblur", "-1" },
    { "qcomp", "-1" }, { "i_qfactor", "-1" }, { "b_qfactor", "-1" },  { NULL },
};

static const char *const aim_names[] = {
    [PENTA_TUNE_VISUAL] = "visual",
    [PENTA_TUNE_PSNR] = "psnr",
    [PENTA_TUNE_SSIM] = "ssim",
};

static int is_lossy(int key)
{
    if (key < PENTA_NB_TOOLS)
        return PENTA_LOSSY_TOOLS >> key & 1;
    return key == PENTA_KEY_TEMPORAL_FILTER || key == PENTA_KEY_PROPAGATION;
}

static int resolve_preset(PentaConfig *config, AVCodecContext *avctx, const char *name)
{
    char valid[256] = "";

    name = name && *name ? ff_penta_preset_name(name) : DEFAULT_PRESET;
    for (const PentaPreset *preset = ff_penta_presets; preset->name; preset++) {
        if (!av_strcasecmp(name, preset->name)) {
            config->preset = *preset;
            return 0;
        }
        av_strlcatf(valid, sizeof(valid), "%s%s", *valid ? ", " : "", preset->name);
    }
    av_log(avctx, AV_LOG_ERROR, "Unknown -preset '%s'; the presets are %s\n", name, valid);
    return AVERROR(EINVAL);
}

static int resolve_tune(PentaConfig *config, AVCodecContext *avctx, PentaExpert *expert, const char *text)
{
    int has_aim = 0;

    for (size_t length; text && *(text += strspn(text, ",")); text += length) {
        int aim = 0;

        length = strcspn(text, ",");
        if (ff_penta_apply_content_tune(expert, text, length, avctx))
            continue;
        if (ff_penta_is_word(text, length, "zerolatency") || ff_penta_is_word(text, length, "zero-latency")) {
            config->zero_latency = 1;
            continue;
        }
        while (aim < FF_ARRAY_ELEMS(aim_names) && !ff_penta_is_word(text, length, aim_names[aim]))
            aim++;
        if (aim == FF_ARRAY_ELEMS(aim_names)) {
            av_log(avctx, AV_LOG_ERROR,
                   "Unknown -tune '%.*s'; the tunings are visual, psnr, ssim, zerolatency, fastdecode, grain, "
                   "animation\n",
                   (int)length, text);
            return AVERROR(EINVAL);
        }
        if (has_aim && aim != config->tune) {
            av_log(avctx, AV_LOG_ERROR, "-tune %s conflicts with -tune %s\n", aim_names[config->tune], aim_names[aim]);
            return AVERROR(EINVAL);
        }
        config->tune = aim;
        has_aim = 1;
    }
    return 0;
}

static void resolve_keyframes(PentaConfig *config, const PentaRequest *request, void *log_context)
{
    const PentaSetting longest = request->settings[PENTA_SETTING_KEYINT];
    const PentaSetting shortest = request->settings[PENTA_SETTING_KEYINT_MIN];
    const AVRational rate = config->seq.frame_rate;
    const int second = rate.num > 0 && rate.den > 0 ? rate.num / rate.den : INT_MAX;

    config->keyint_max = !longest.name ? DEFAULT_KEYINT : longest.value < 0 ? INT_MAX : (int)FFMAX(longest.value, 1);
    config->keyint_min = shortest.value > 0 ? (int)ff_penta_setting_clip(shortest, 1, config->keyint_max, log_context)
                                            : av_clip(config->keyint_max / KEYINT_MIN_DIVISOR, 1, FFMAX(second, 1));
}

static int resolve_references(PentaConfig *config, const PentaRequest *request, void *log_context)
{
    const PentaSetting b_pictures = request->settings[PENTA_SETTING_B_PICTURES];
    const PentaSetting lookahead = request->settings[PENTA_SETTING_LOOKAHEAD];
    const int refs = (int)ff_penta_setting_clip(request->settings[PENTA_SETTING_REFS], 0, PENTA_MAX_REFS, log_context);

    /* libx265 allows B pictures under this tuning only if it is given a lookahead to find them in. */
    if (config->zero_latency && b_pictures.value > 0) {
        if (!lookahead.value) {
            av_log(log_context, AV_LOG_ERROR, "%s conflicts with -tune zerolatency\n", b_pictures.name);
            return AVERROR(EINVAL);
        }
        ff_penta_warn_overridden(log_context, "-tune zerolatency", b_pictures.name);
        config->zero_latency = 0;
    }
    config->pyramid = config->zero_latency ? 1 : b_pictures.name ? (int)b_pictures.value + 1 : PENTA_MAX_PYRAMID;
    /* Keyframes are closed, so a pyramid fits between two of them, and a lower one spares the decoder some delay. */
    config->pyramid = FFMIN(config->pyramid, FFMAX(config->keyint_max - 1, 1));

    /* A picture's references are shared between its two sides. */
    config->nb_refs = FFMIN(refs ? refs : config->preset.nb_refs, PENTA_MAX_REFS / 2);
    return 0;
}

/** Turn off a key that a mode excludes. */
static void exclude(PentaExpert *expert, int key, void *log_context, const char *mode)
{
    if (expert->given[key] && expert->values[key])
        ff_penta_warn_overridden(log_context, ff_penta_expert_key_name(key), mode);
    expert->given[key] = 1;
    expert->values[key] = 0;
}

static int value_or(const PentaExpert *expert, int key, int fallback)
{
    return expert->given[key] ? expert->values[key] : fallback;
}

static void resolve_tools(PentaConfig *config, PentaExpert *expert, void *log_context)
{
    for (int key = 0; config->seq.lossless && key < PENTA_NB_KEYS; key++) {
        if (is_lossy(key))
            exclude(expert, key, log_context, "lossless=1");
    }
    if (config->constant_qp)
        exclude(expert, PENTA_KEY_PROPAGATION, log_context, "-qp");
    if (config->zero_latency) {
        exclude(expert, PENTA_KEY_PROPAGATION, log_context, "-tune zerolatency");
        exclude(expert, PENTA_KEY_TEMPORAL_FILTER, log_context, "-tune zerolatency");
    }

    config->mv_precision = value_or(expert, PENTA_KEY_MV_PRECISION, PENTA_AUTO);
    config->interp_set = value_or(expert, PENTA_KEY_INTERP, PENTA_AUTO);
    config->screen = value_or(expert, PENTA_KEY_SCREEN, PENTA_AUTO);
    config->scenecut = value_or(expert, PENTA_KEY_SCENECUT, 1);
    config->temporal_filter = value_or(expert, PENTA_KEY_TEMPORAL_FILTER, 1);
    config->propagation = value_or(expert, PENTA_KEY_PROPAGATION, 1);
    config->hash = value_or(expert, PENTA_KEY_HASH, 0);
    config->decode_weight =
        value_or(expert, PENTA_KEY_DECODE_WEIGHT, config->seq.lossless ? PENTA_DECODE_IGNORED : PENTA_DECODE_LIGHT);

    const uint32_t defaults = config->preset.tools;
    for (int tool = 0; tool < PENTA_NB_TOOLS; tool++)
        config->seq.tools |= (uint32_t)value_or(expert, tool, (int)(defaults >> tool & 1)) << tool;
}

/** Gather FFmpeg's options and -x265-params, which wins over them. */
static int read_request(PentaRequest *request, AVCodecContext *avctx)
{
    PentaOptions *given = avctx->priv_data;
    int ret = ff_penta_request_from_options(request, avctx);

    given->labels = (PentaRelabel){ 0 };
    if (ret < 0 || (ret = ff_penta_x265_params_parse(request, &given->labels, given->x265_params, avctx)) < 0)
        return ret;
    return ff_penta_relabel_context(&given->labels, avctx);
}

int ff_penta_options_resolve(PentaConfig *config, AVCodecContext *avctx)
{
    const PentaOptions *given = avctx->priv_data;
    PentaSequence *seq = &config->seq;
    PentaRequest request;
    PentaExpert expert;
    int ret;

    *config = (PentaConfig){ .tune = PENTA_TUNE_VISUAL };
    if ((ret = resolve_preset(config, avctx, given->preset)) < 0 || (ret = read_request(&request, avctx)) < 0 ||
        (ret = ff_penta_expert_parse(&expert, given->params, avctx)) < 0 ||
        (ret = resolve_tune(config, avctx, &expert, given->tune)) < 0)
        return ret;
    ff_penta_apply_foreign_options(&expert, &request, avctx);

    seq->lossless = value_or(&expert, PENTA_KEY_LOSSLESS, 0);
    if ((ret = ff_penta_sequence_from_context(seq, avctx)) < 0 ||
        (ret = ff_penta_apply_profile(&request, seq, avctx)) < 0)
        return ret;
    ff_penta_rate_options_resolve(config, &request, avctx);
    ff_penta_pass_options_resolve(config, &request, avctx);
    resolve_keyframes(config, &request, avctx);
    if ((ret = resolve_references(config, &request, avctx)) < 0)
        return ret;
    resolve_tools(config, &expert, avctx);

    seq->nb_merge = config->preset.nb_merge;
    /* A subsampled chroma sample covers more of the picture, and costs few bits to get right. */
    seq->chroma_qp_offset = -seq->shift_x;
    seq->qp_group_log2 = seq->width * seq->height > SMALL_PICTURE_AREA || config->tune == PENTA_TUNE_PSNR
                             ? LARGE_QP_GROUP_LOG2
                             : SMALL_QP_GROUP_LOG2;
    seq->reorder_depth = ff_penta_reorder_depth(config->pyramid);
    return 0;
}
