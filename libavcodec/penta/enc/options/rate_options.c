/*
 * Penta: the options of quality, bitrate, buffer and passes
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>

#include "libavutil/avstring.h"

#include "libavcodec/penta/enc/common/maths.h"
#include "libavcodec/penta/enc/options/given.h"
#include "libavcodec/penta/enc/options/rate_options.h"
#include "libavcodec/penta/enc/rate/rate_model.h"

#define DEFAULT_CRF 28

/** The default -crf gives about this many bits to a picture of this area, and this power of the area to others. */
#define TYPICAL_BITS 13000.0
#define TYPICAL_AREA (640 * 360)
#define AREA_POWER   0.75
#define TYPICAL_RATE 30

/** No stream comes near this many bits a second, and a double up to it fits an int64_t. */
#define MAX_RATE 0x1p62

#define DEFAULT_INITIAL_SHARE 0.75

/** The faster ones misjudge how the scenes compare by enough to cost the second pass several percent. */
#define FIRST_PASS_PRESET "veryfast"

#define X265_STATS_PATH "x265_2pass.log"

static float guess_quality(const PentaConfig *config)
{
    const PentaSequence *seq = &config->seq;
    const double rate = seq->frame_rate.num > 0 && seq->frame_rate.den > 0 ? av_q2d(seq->frame_rate) : TYPICAL_RATE;
    const double typical = TYPICAL_BITS * rate * penta_pow((double)seq->width * seq->height / TYPICAL_AREA, AREA_POWER);

    return av_clipf((float)(DEFAULT_CRF + PENTA_FACTOR_PER_HALVING * ff_penta_log2(typical / (double)config->bit_rate)),
                    0, PENTA_MAX_CRF);
}

/** @return the name of the option that has chosen the mode, or NULL if none has */
static const char *resolve_mode(PentaConfig *config, const PentaRequest *request, void *log_context)
{
    const int mode = config->seq.lossless ? PENTA_NB_RATE_MODES : request->rate_mode;
    const char *winner = config->seq.lossless ? "lossless=1" : NULL;

    config->constant_qp = config->seq.lossless || mode == PENTA_SETTING_QP;
    config->quality = config->seq.lossless ? 0 : DEFAULT_CRF;
    config->bit_rate = 0;
    if (mode < PENTA_NB_RATE_MODES) {
        const PentaSetting setting = request->settings[mode];

        winner = setting.name;
        if (mode == PENTA_SETTING_BIT_RATE)
            config->bit_rate = (int64_t)FFMIN(setting.value, MAX_RATE);
        else
            config->quality = (float)ff_penta_setting_clip(setting, 0, PENTA_MAX_QP, log_context);
    }
    for (int other = 0; other < PENTA_NB_RATE_MODES; other++) {
        if (other != mode && request->settings[other].name)
            ff_penta_warn_overridden(log_context, request->settings[other].name, winner);
    }
    return winner;
}

static void resolve_qp_bounds(PentaConfig *config, const PentaRequest *request, void *log_context)
{
    const PentaSetting min = request->settings[PENTA_SETTING_QP_MIN], max = request->settings[PENTA_SETTING_QP_MAX];

    config->qp_max = max.name ? (int)ff_penta_setting_clip(max, 0, PENTA_MAX_QP, log_context) : PENTA_MAX_QP;
    config->qp_min = min.name ? (int)ff_penta_setting_clip(min, 0, config->qp_max, log_context) : PENTA_MIN_QP;
}

static int initial_level(const PentaRequest *request, int buffer_size, void *log_context)
{
    const PentaSetting vbv_init = request->settings[PENTA_SETTING_VBV_INIT];
    PentaSetting level = request->settings[PENTA_SETTING_INITIAL_LEVEL];

    if (vbv_init.name) {
        if (level.name)
            ff_penta_warn_overridden(log_context, level.name, vbv_init.name);
        level = (PentaSetting){ vbv_init.name, vbv_init.value * (vbv_init.value > 1 ? 1000 : buffer_size) };
    }
    return (int)(level.name ? ff_penta_setting_clip(level, 0, buffer_size, log_context)
                            : DEFAULT_INITIAL_SHARE * buffer_size);
}

/** mode names the option that has chosen the rate mode. */
static void resolve_buffer(PentaConfig *config, const PentaRequest *request, const char *mode, void *log_context)
{
    const PentaSetting rate = request->settings[PENTA_SETTING_MAX_RATE];
    const PentaSetting size = request->settings[PENTA_SETTING_BUFFER_SIZE];
    const int64_t max_rate = (int64_t)FFMIN(rate.value, MAX_RATE);

    config->max_rate = config->buffer_size = config->initial_level = 0;
    if (!max_rate && !size.value)
        return;
    if (config->constant_qp) {
        ff_penta_warn_overridden(log_context, max_rate ? rate.name : size.name, mode);
        return;
    }
    if (max_rate && max_rate < config->bit_rate) {
        if (!size.value) {
            av_log(log_context, AV_LOG_WARNING, "%s is ignored: it is below %s, and has no -bufsize\n", rate.name,
                   mode);
            return;
        }
        av_log(log_context, AV_LOG_WARNING, "%s is lowered to %s\n", mode, rate.name);
        config->bit_rate = max_rate;
    }
    if (!max_rate)
        av_log(log_context, AV_LOG_WARNING, "%s without -maxrate %s\n", size.name,
               config->bit_rate ? "takes -b:v as the highest rate" : "or -b:v has no effect");
    if (!size.value)
        av_log(log_context, AV_LOG_WARNING, "%s without -bufsize takes a buffer of one second\n", rate.name);

    config->max_rate = max_rate ? max_rate : config->bit_rate;
    config->buffer_size = (int)FFMIN(size.value ? size.value : (double)max_rate, INT_MAX);
    config->initial_level = initial_level(request, config->buffer_size, log_context);
}

void ff_penta_rate_options_resolve(PentaConfig *config, const PentaRequest *request, void *log_context)
{
    const char *mode = resolve_mode(config, request, log_context);

    resolve_qp_bounds(config, request, log_context);
    resolve_buffer(config, request, mode, log_context);
    if (config->bit_rate)
        config->quality = guess_quality(config);
}

/** The lookahead stays as it is, so that both passes code the same pictures in the same roles. */
static void lighten_preset(PentaPreset *preset)
{
    const PentaPreset chosen = *preset;
    const PentaPreset *fast = ff_penta_presets;

    while (strcmp(fast->name, chosen.name) != 0 && strcmp(fast->name, FIRST_PASS_PRESET) != 0)
        fast++;
    *preset = *fast;
    preset->future_pictures = chosen.future_pictures;
    preset->filter_radius = chosen.filter_radius;
}

void ff_penta_pass_options_resolve(PentaConfig *config, const PentaRequest *request, AVCodecContext *avctx)
{
    const PentaOptions *given = avctx->priv_data;
    const PentaSetting pass = request->settings[PENTA_SETTING_PASS];
    const PentaSetting is_slow = request->settings[PENTA_SETTING_SLOW_FIRST_PASS];

    config->writes_stats = (int)pass.value & 1;
    config->reads_stats = (int)pass.value >> 1;
    if (pass.value == 1 && (is_slow.name ? !is_slow.value : given->fast_first_pass))
        lighten_preset(&config->preset);
    if (config->reads_stats && !config->bit_rate) {
        av_log(avctx, AV_LOG_WARNING, "%s %g ignores the first pass, as only a bitrate can use it\n", pass.name,
               pass.value);
        config->reads_stats = 0;
    }

    /* The caller of -pass keeps the stats, but the key leaves that to the encoder. */
    const int is_key = pass.name && strcmp(pass.name, "-pass") != 0;
    av_strlcpy(config->stats_path, is_key && !*request->stats_path ? X265_STATS_PATH : request->stats_path,
               sizeof(config->stats_path));
}
