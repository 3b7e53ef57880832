/*
 * Penta: what the user has asked for, before conflicts are resolved
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "libavutil/avstring.h"

#include "libavcodec/penta/enc/options/given.h"
#include "libavcodec/penta/enc/options/request.h"

void ff_penta_warn_overridden(void *log_context, const char *loser, const char *winner)
{
    av_log(log_context, AV_LOG_WARNING, "%s is ignored because of %s\n", loser, winner);
}

int ff_penta_setting_check(PentaSetting setting, double min, double max, void *log_context)
{
    if (setting.value >= min && setting.value <= max)
        return 0;
    av_log(log_context, AV_LOG_ERROR, "%s %.10g is out of range: it runs from %.10g to %.10g\n", setting.name,
           setting.value, min, max);
    return AVERROR(EINVAL);
}

double ff_penta_setting_clip(PentaSetting setting, double min, double max, void *log_context)
{
    const double value = av_clipd(setting.value, min, max);

    if (value != setting.value)
        av_log(log_context, AV_LOG_WARNING, "%s %.10g is taken as %.10g\n", setting.name, setting.value, value);
    return value;
}

void ff_penta_request_set(PentaRequest *request, enum PentaSettingId id, PentaSetting setting, void *log_context)
{
    PentaSetting *old = &request->settings[id];

    if (old->name && old->value != setting.value)
        av_log(log_context, AV_LOG_WARNING, "%s overrides the earlier %s\n", setting.name, old->name);
    *old = setting;
    if (id < PENTA_NB_RATE_MODES)
        request->rate_mode = id;
}

int ff_penta_request_set_stats_path(PentaRequest *request, const char *path, void *log_context)
{
    if (av_strlcpy(request->stats_path, path, sizeof(request->stats_path)) < sizeof(request->stats_path))
        return 0;
    av_log(log_context, AV_LOG_ERROR, "The name of the stats file is longer than %d bytes\n", PENTA_MAX_PATH - 1);
    return AVERROR(EINVAL);
}

/** libx265 ignores -q:v, so it must not stop an encode when it is on the scale of some other encoder. */
static double given_qscale(AVCodecContext *avctx)
{
    const double qscale = (float)avctx->global_quality / FF_QP2LAMBDA;

    if (!(avctx->flags & AV_CODEC_FLAG_QSCALE))
        return -1;
    if (qscale <= PENTA_MAX_CRF)
        return qscale;
    av_log(avctx, AV_LOG_WARNING, "-q:v %g is ignored: like -crf, it runs from 0 to %d\n", qscale, PENTA_MAX_CRF);
    return -1;
}

int ff_penta_request_from_options(PentaRequest *request, AVCodecContext *avctx)
{
    const PentaOptions *given = avctx->priv_data;
    const int pass = (avctx->flags & AV_CODEC_FLAG_PASS1 ? 1 : 0) + (avctx->flags & AV_CODEC_FLAG_PASS2 ? 2 : 0);
    /* The weakest rate mode comes first. */
    const struct {
        enum PentaSettingId id;
        PentaSetting setting;
        double absent, max;
    } options[] = {
        { PENTA_SETTING_QSCALE, { "-q:v", given_qscale(avctx) }, -1, PENTA_MAX_CRF },
        { PENTA_SETTING_QP, { "-qp", given->qp }, -1, PENTA_MAX_QP },
        { PENTA_SETTING_BIT_RATE, { "-b:v", (double)avctx->bit_rate }, 0, (double)INT64_MAX },
        { PENTA_SETTING_CRF, { "-crf", given->crf }, -1, PENTA_MAX_CRF },
        { PENTA_SETTING_QP_MIN, { "-qmin", avctx->qmin }, -1, PENTA_X265_MAX_QP },
        { PENTA_SETTING_QP_MAX, { "-qmax", avctx->qmax }, -1, PENTA_X265_MAX_QP },
        { PENTA_SETTING_MAX_RATE, { "-maxrate", (double)avctx->rc_max_rate }, 0, (double)INT64_MAX },
        { PENTA_SETTING_BUFFER_SIZE, { "-bufsize", avctx->rc_buffer_size }, 0, INT_MAX },
        { PENTA_SETTING_INITIAL_LEVEL, { "-rc_init_occupancy", avctx->rc_initial_buffer_occupancy }, 0, INT_MAX },
        { PENTA_SETTING_PASS, { "-pass", pass }, 0, INT_MAX },
        { PENTA_SETTING_KEYINT, { "-g", avctx->gop_size }, -1, INT_MAX },
        { PENTA_SETTING_KEYINT_MIN, { "-keyint_min", avctx->keyint_min }, -1, INT_MAX },
        { PENTA_SETTING_B_PICTURES, { "-bf", avctx->max_b_frames }, -1, PENTA_MAX_PYRAMID - 1 },
        { PENTA_SETTING_REFS, { "-refs", avctx->refs }, -1, PENTA_X265_MAX_REFS },
        { PENTA_SETTING_SCENECUT, { "-sc_threshold", given->scene_threshold }, -1, INT_MAX },
    };

    *request = (PentaRequest){ .rate_mode = PENTA_NB_RATE_MODES };
    if (avctx->rc_max_rate < 0 || avctx->rc_buffer_size < 0) {
        av_log(avctx, AV_LOG_ERROR, "-maxrate and -bufsize cannot be negative\n");
        return AVERROR(EINVAL);
    }
    for (int i = 0; i < FF_ARRAY_ELEMS(options); i++) {
        const PentaSetting setting = options[i].setting;

        if (setting.value == options[i].absent)
            continue;
        if (setting.value < 0)
            av_log(avctx, AV_LOG_WARNING, "%s %.10g is ignored, as it is negative\n", setting.name, setting.value);
        else if (ff_penta_setting_check(setting, 0, options[i].max, avctx))
            return AVERROR(EINVAL);
        else
            ff_penta_request_set(request, options[i].id, setting, avctx);
    }
    return given->stats_path ? ff_penta_request_set_stats_path(request, given->stats_path, avctx) : 0;
}
