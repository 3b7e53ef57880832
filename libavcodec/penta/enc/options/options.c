/*
 * Penta: from FFmpeg's options to the encoder's settings
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/avstring.h"
#include "libavutil/opt.h"

#include "libavcodec/penta/core/format.h"
#include "libavcodec/penta/enc/lookahead/pyramid.h"
#include "libavcodec/penta/enc/options/compatibility.h"
#include "libavcodec/penta/enc/options/expert.h"
#include "libavcodec/penta/enc/options/options.h"
#include "libavcodec/penta/enc/rate/rate_model.h"

#define DEFAULT_PRESET "medium"
#define DEFAULT_CRF    28
#define MAX_CRF        51
#define DEFAULT_KEYINT 250
/** By default a scene cut becomes a keyframe after this part of the longest interval, or after a second. */
#define KEYINT_MIN_DIVISOR 10

/** The faster ones misjudge how the scenes compare by enough to cost the second pass several percent. */
#define FIRST_PASS_PRESET "veryfast"

/** The default -crf gives about this many bits to a picture of this area, and this power of the area to others. */
#define TYPICAL_BITS 13000.0
#define TYPICAL_AREA (640 * 360)
#define AREA_POWER   0.75
#define TYPICAL_RATE 30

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
      .default_val.dbl = -1, .min = -1, .max = MAX_CRF },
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
    { "x265-params", "Refused, with a list of the options to use instead", OPTION(x265_params, STRING) },
    { NULL },
};

const AVClass ff_penta_options_class = {
    .class_name = "penta",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

const FFCodecDefault ff_penta_options_defaults[] = {
    { "b", "0" },     { "g", "-1" },    { "keyint_min", "-1" }, { "bf", "-1" }, { "refs", "-1" },
    { "qmin", "-1" }, { "qmax", "-1" }, { "threads", "0" },     { NULL },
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

static int conflict(AVCodecContext *avctx, const char *first, const char *second)
{
    av_log(avctx, AV_LOG_ERROR, "%s conflicts with %s\n", first, second);
    return AVERROR(EINVAL);
}

/** Check a generic option, for which -1 asks for the default. */
static int out_of_range(AVCodecContext *avctx, const char *name, double value, int min, int max)
{
    if (value == -1 || (value >= min && value <= max))
        return 0;
    av_log(avctx, AV_LOG_ERROR, "%s %g is out of range: it runs from %d to %d\n", name, value, min, max);
    return 1;
}

static int resolve_preset(PentaConfig *config, AVCodecContext *avctx, const char *name)
{
    char valid[256] = "";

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
        if (ff_penta_apply_content_tune(expert, text, length))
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

static float guess_quality(const PentaConfig *config)
{
    const PentaSequence *seq = &config->seq;
    const double rate = seq->frame_rate.num > 0 && seq->frame_rate.den > 0 ? av_q2d(seq->frame_rate) : TYPICAL_RATE;
    const double typical = TYPICAL_BITS * rate * pow((double)seq->width * seq->height / TYPICAL_AREA, AREA_POWER);

    return av_clipf((float)(DEFAULT_CRF + PENTA_FACTOR_PER_HALVING * log2(typical / (double)config->bit_rate)), 0,
                    MAX_CRF);
}

/** mode is the option that has chosen the quality, if any has. */
static int resolve_buffer(PentaConfig *config, AVCodecContext *avctx, const char *mode)
{
    if (avctx->rc_max_rate < 0 || avctx->rc_buffer_size < 0 || avctx->rc_initial_buffer_occupancy < 0) {
        av_log(avctx, AV_LOG_ERROR, "-maxrate, -bufsize and -rc_init_occupancy cannot be negative\n");
        return AVERROR(EINVAL);
    }
    if (!avctx->rc_max_rate && !avctx->rc_buffer_size)
        return 0;
    if (config->constant_qp)
        return conflict(avctx, avctx->rc_max_rate ? "-maxrate" : "-bufsize", mode);

    config->max_rate = avctx->rc_max_rate ? avctx->rc_max_rate : config->bit_rate;
    if (config->max_rate < config->bit_rate)
        return conflict(avctx, "-b:v", "a lower -maxrate");
    if (!avctx->rc_max_rate)
        av_log(avctx, AV_LOG_WARNING, "-bufsize without -maxrate %s\n",
               config->bit_rate ? "takes -b:v as the highest rate" : "or -b:v has no effect");
    if (!avctx->rc_buffer_size)
        av_log(avctx, AV_LOG_WARNING, "-maxrate without -bufsize takes a buffer of one second\n");

    config->buffer_size = avctx->rc_buffer_size ? avctx->rc_buffer_size : (int)FFMIN(config->max_rate, INT_MAX);
    config->initial_level =
        avctx->rc_initial_buffer_occupancy ? avctx->rc_initial_buffer_occupancy : (int)(config->buffer_size * 3LL / 4);
    return config->initial_level > config->buffer_size ? conflict(avctx, "-rc_init_occupancy", "a lower -bufsize") : 0;
}

static int resolve_passes(PentaConfig *config, AVCodecContext *avctx, const PentaOptions *given)
{
    config->writes_stats = !!(avctx->flags & AV_CODEC_FLAG_PASS1);
    config->reads_stats = !!(avctx->flags & AV_CODEC_FLAG_PASS2);
    if (config->reads_stats && !config->bit_rate) {
        av_log(avctx, AV_LOG_ERROR, "-pass 2 needs a bitrate: give -b:v\n");
        return AVERROR(EINVAL);
    }
    /* The lookahead stays as it is, so that both passes code the same pictures in the same roles. */
    if (config->writes_stats && !config->reads_stats && given->fast_first_pass) {
        const PentaPreset chosen = config->preset;
        const PentaPreset *fast = ff_penta_presets;

        while (strcmp(fast->name, chosen.name) != 0 && strcmp(fast->name, FIRST_PASS_PRESET) != 0)
            fast++;
        config->preset = *fast;
        config->preset.future_pictures = chosen.future_pictures;
        config->preset.filter_radius = chosen.filter_radius;
    }
    return 0;
}

static int resolve_quality(PentaConfig *config, AVCodecContext *avctx, const PentaOptions *given)
{
    const int has_qscale = avctx->flags & AV_CODEC_FLAG_QSCALE;
    const float qscale = (float)avctx->global_quality / FF_QP2LAMBDA;
    const struct {
        const char *name;
        int is_given, constant_qp;
        float quality;
    } modes[] = {
        { "-crf", given->crf >= 0, 0, given->crf },       { "-qp", given->qp >= 0, 1, (float)given->qp },
        { "-q:v", has_qscale && qscale >= 0, 0, qscale }, { "-b:v", avctx->bit_rate > 0, 0, DEFAULT_CRF },
        { "lossless=1", config->seq.lossless, 1, 0 },
    };
    const char *chosen = NULL;

    if (out_of_range(avctx, "-crf", given->crf, 0, MAX_CRF) ||
        (has_qscale && out_of_range(avctx, "-q:v", qscale, 0, MAX_CRF)) ||
        out_of_range(avctx, "-qmin", avctx->qmin, 0, PENTA_MAX_QP) ||
        out_of_range(avctx, "-qmax", avctx->qmax, 0, PENTA_MAX_QP))
        return AVERROR(EINVAL);

    config->quality = DEFAULT_CRF;
    for (int i = 0; i < FF_ARRAY_ELEMS(modes); i++) {
        if (!modes[i].is_given)
            continue;
        if (chosen)
            return conflict(avctx, chosen, modes[i].name);
        chosen = modes[i].name;
        config->constant_qp = modes[i].constant_qp;
        config->quality = modes[i].quality;
    }

    config->qp_min = avctx->qmin < 0 ? PENTA_MIN_QP : avctx->qmin;
    config->qp_max = avctx->qmax < 0 ? PENTA_MAX_QP : avctx->qmax;
    if (config->qp_min > config->qp_max)
        return conflict(avctx, "-qmin", "a lower -qmax");

    config->bit_rate = FFMAX(avctx->bit_rate, 0);
    if (config->bit_rate)
        config->quality = guess_quality(config);
    return resolve_buffer(config, avctx, chosen);
}

static int resolve_structure(PentaConfig *config, AVCodecContext *avctx)
{
    const AVRational rate = config->seq.frame_rate;

    if (out_of_range(avctx, "-g", avctx->gop_size, 0, INT_MAX) ||
        out_of_range(avctx, "-keyint_min", avctx->keyint_min, 0, INT_MAX) ||
        out_of_range(avctx, "-bf", avctx->max_b_frames, 0, PENTA_MAX_PYRAMID - 1) ||
        out_of_range(avctx, "-refs", avctx->refs, 0, PENTA_MAX_REFS))
        return AVERROR(EINVAL);

    config->keyint_max = avctx->gop_size < 0 ? DEFAULT_KEYINT : FFMAX(avctx->gop_size, 1);
    if (avctx->keyint_min > config->keyint_max)
        return conflict(avctx, "-keyint_min", "a lower -g");
    config->keyint_min = avctx->keyint_min;
    if (config->keyint_min <= 0) {
        const int second = rate.num > 0 && rate.den > 0 ? rate.num / rate.den : INT_MAX;
        config->keyint_min = FFMAX(FFMIN(config->keyint_max / KEYINT_MIN_DIVISOR, second), 1);
    }

    if (config->zero_latency && avctx->max_b_frames > 0)
        return conflict(avctx, "-bf", "-tune zerolatency");
    config->pyramid = config->zero_latency ? 1 : avctx->max_b_frames < 0 ? PENTA_MAX_PYRAMID : avctx->max_b_frames + 1;
    /* Keyframes are closed, so a pyramid fits between two of them, and a lower one spares the decoder some delay. */
    config->pyramid = FFMIN(config->pyramid, FFMAX(config->keyint_max - 1, 1));

    /* A picture's references are shared between its two sides. */
    config->nb_refs = FFMIN(avctx->refs > 0 ? avctx->refs : config->preset.nb_refs, PENTA_MAX_REFS / 2);
    return 0;
}

/** Turn off a key that a mode excludes. */
static int exclude(PentaExpert *expert, int key, AVCodecContext *avctx, const char *mode)
{
    if (expert->given[key] && expert->values[key]) {
        av_log(avctx, AV_LOG_ERROR, "%s=1 conflicts with %s\n", ff_penta_expert_key_name(key), mode);
        return AVERROR(EINVAL);
    }
    expert->given[key] = 1;
    expert->values[key] = 0;
    return 0;
}

static int value_or(const PentaExpert *expert, int key, int fallback)
{
    return expert->given[key] ? expert->values[key] : fallback;
}

static int resolve_tools(PentaConfig *config, AVCodecContext *avctx, PentaExpert *expert)
{
    if (ff_penta_apply_foreign_options(expert, &config->seq, avctx))
        return AVERROR(EINVAL);
    for (int key = 0; config->seq.lossless && key < PENTA_NB_KEYS; key++) {
        if (is_lossy(key) && exclude(expert, key, avctx, "lossless=1"))
            return AVERROR(EINVAL);
    }
    if (config->constant_qp && exclude(expert, PENTA_KEY_PROPAGATION, avctx, "-qp"))
        return AVERROR(EINVAL);
    if (config->zero_latency && (exclude(expert, PENTA_KEY_PROPAGATION, avctx, "-tune zerolatency") ||
                                 exclude(expert, PENTA_KEY_TEMPORAL_FILTER, avctx, "-tune zerolatency")))
        return AVERROR(EINVAL);

    config->mv_precision = value_or(expert, PENTA_KEY_MV_PRECISION, PENTA_AUTO);
    config->interp_set = value_or(expert, PENTA_KEY_INTERP, PENTA_AUTO);
    config->screen = value_or(expert, PENTA_KEY_SCREEN, PENTA_AUTO);
    config->scenecut = value_or(expert, PENTA_KEY_SCENECUT, 1);
    config->temporal_filter = value_or(expert, PENTA_KEY_TEMPORAL_FILTER, 1);
    config->propagation = value_or(expert, PENTA_KEY_PROPAGATION, 1);
    config->hash = value_or(expert, PENTA_KEY_HASH, 0);

    const uint32_t defaults = config->preset.tools;
    for (int tool = 0; tool < PENTA_NB_TOOLS; tool++)
        config->seq.tools |= (uint32_t)value_or(expert, tool, (int)(defaults >> tool & 1)) << tool;
    return 0;
}

int ff_penta_options_resolve(PentaConfig *config, AVCodecContext *avctx)
{
    const PentaOptions *given = avctx->priv_data;
    PentaSequence *seq = &config->seq;
    PentaExpert expert;

    *config = (PentaConfig){ .tune = PENTA_TUNE_VISUAL };
    if (resolve_preset(config, avctx, given->preset ? given->preset : DEFAULT_PRESET) ||
        ff_penta_expert_parse(&expert, given->params, avctx) || resolve_tune(config, avctx, &expert, given->tune))
        return AVERROR(EINVAL);

    seq->lossless = value_or(&expert, PENTA_KEY_LOSSLESS, 0);
    if (ff_penta_sequence_from_context(seq, avctx) || resolve_quality(config, avctx, given) ||
        resolve_passes(config, avctx, given) || resolve_structure(config, avctx) ||
        resolve_tools(config, avctx, &expert))
        return AVERROR(EINVAL);

    seq->nb_merge = config->preset.nb_merge;
    /* A subsampled chroma sample covers more of the picture, and costs few bits to get right. */
    seq->chroma_qp_offset = -seq->shift_x;
    seq->qp_group_log2 = seq->width * seq->height > SMALL_PICTURE_AREA || config->tune == PENTA_TUNE_PSNR
                             ? LARGE_QP_GROUP_LOG2
                             : SMALL_QP_GROUP_LOG2;
    seq->reorder_depth = ff_penta_reorder_depth(config->pyramid);
    return 0;
}
