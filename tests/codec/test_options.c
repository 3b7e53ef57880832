/*
 * Penta: tests of the encoder's options
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdio.h>

#include "libavutil/opt.h"

#include "libavcodec/penta/enc/options/expert.h"
#include "libavcodec/penta/enc/options/options.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "tests/support/suite.h"

static char message[2048];

static void keep_errors(void *context, int level, const char *format, va_list arguments)
{
    const size_t length = strlen(message);

    if (level <= AV_LOG_ERROR)
        vsnprintf(message + length, sizeof(message) - length, format, arguments);
}

/** Resolve "name=value name=value" for 4:2:0 video at 30 frames a second, leaving any error in message. */
static int try_options(PentaConfig *config, const char *options)
{
    AVCodecContext *avctx = avcodec_alloc_context3(avcodec_find_encoder(AV_CODEC_ID_PENTA));
    AVDictionary *dictionary = NULL;

    ck_assert_ptr_nonnull(avctx);
    avctx->width = 640;
    avctx->height = 360;
    avctx->pix_fmt = AV_PIX_FMT_YUV420P;
    avctx->framerate = (AVRational){ 30, 1 };
    avctx->time_base = (AVRational){ 1, 30 };

    message[0] = 0;
    av_log_set_callback(keep_errors);
    ck_assert_int_eq(av_dict_parse_string(&dictionary, options, "=", " ", 0), 0);
    int ret = av_opt_set_dict2(avctx, &dictionary, AV_OPT_SEARCH_CHILDREN);
    if (ret >= 0) {
        ck_assert_int_eq(av_dict_count(dictionary), 0);
        ret = ff_penta_options_resolve(config, avctx);
    }
    av_dict_free(&dictionary);
    avcodec_free_context(&avctx);
    return ret;
}

static PentaConfig resolve(const char *options)
{
    PentaConfig config;

    ck_assert_msg(try_options(&config, options) == 0, "'%s' is refused: %s", options, message);
    return config;
}

START_TEST(defaults_hold_without_options)
{
    const PentaConfig config = resolve("");

    ck_assert_str_eq(config.preset.name, "medium");
    ck_assert_int_eq(config.tune, PENTA_TUNE_VISUAL);
    ck_assert_float_eq(config.quality, 28);
    ck_assert(!config.constant_qp && !config.zero_latency && !config.hash && !config.seq.lossless);
    ck_assert(config.scenecut && config.propagation && config.temporal_filter);
    ck_assert_int_eq(config.keyint_max, 250);
    ck_assert_int_eq(config.keyint_min, 25);
    ck_assert_int_eq(config.pyramid, 32);
    ck_assert_int_eq(config.qp_min, PENTA_MIN_QP);
    ck_assert_int_eq(config.qp_max, PENTA_MAX_QP);
    ck_assert_int_eq(config.mv_precision, PENTA_AUTO);
    ck_assert_int_eq(config.interp_set, PENTA_AUTO);
    ck_assert_int_eq(config.screen, PENTA_AUTO);
    ck_assert_int_eq(config.seq.format.depth, 10);
}
END_TEST

START_TEST(the_help_names_every_preset)
{
    const AVClass *class = &ff_penta_options_class;
    const AVOption *option = av_opt_find(&class, "preset", NULL, 0, AV_OPT_SEARCH_FAKE_OBJ);

    for (const PentaPreset *preset = ff_penta_presets; preset->name; preset++) {
        char options[64];

        snprintf(options, sizeof(options), "preset=%s", preset->name);
        ck_assert_uint_eq(resolve(options).seq.tools, preset->tools);
        ck_assert_ptr_nonnull(strstr(option->help, preset->name));
    }
}
END_TEST

START_TEST(names_match_in_any_case)
{
    const PentaConfig config = resolve("preset=Slow tune=ZeroLatency,PSNR");

    ck_assert_str_eq(config.preset.name, "slow");
    ck_assert_int_eq(config.tune, PENTA_TUNE_PSNR);
    ck_assert(config.zero_latency && !config.propagation && !config.temporal_filter);
    ck_assert_int_eq(config.pyramid, 1);
    ck_assert_int_eq(config.seq.reorder_depth, 0);
}
END_TEST

START_TEST(each_quality_option_chooses_its_mode)
{
    const PentaConfig crf = resolve("crf=0.5 b=0 qmin=10 qmax=40"), qp = resolve("qp=0");
    const PentaConfig qscale = resolve("flags=+qscale global_quality=2360");

    ck_assert(crf.quality == 0.5F && !crf.constant_qp && crf.qp_min == 10 && crf.qp_max == 40);
    ck_assert(qp.quality == 0 && qp.constant_qp && !qp.propagation);
    ck_assert(qscale.quality == 20 && !qscale.constant_qp);
}
END_TEST

START_TEST(half_a_buffer_is_completed)
{
    ck_assert_int_eq(resolve("maxrate=1M").buffer_size, 1000000);
    ck_assert_int_eq(resolve("b=1M bufsize=2M").max_rate, 1000000);
    ck_assert_int_eq(resolve("crf=20 bufsize=2M").max_rate, 0);
}
END_TEST

START_TEST(a_pyramid_fits_between_keyframes)
{
    ck_assert_int_eq(resolve("g=0").keyint_max, 1);
    ck_assert_int_eq(resolve("g=0").keyint_min, 1);
    ck_assert_int_eq(resolve("g=1").pyramid, 1);
    ck_assert_int_eq(resolve("g=9").pyramid, 8);
    ck_assert_int_eq(resolve("bf=0").pyramid, 1);
    ck_assert_int_eq(resolve("bf=3").pyramid, 4);
    ck_assert_int_eq(resolve("g=48 keyint_min=48").keyint_min, 48);
    ck_assert_int_eq(resolve("g=1000").keyint_min, 30);
    ck_assert_int_eq(resolve("refs=1").nb_refs, 1);
}
END_TEST

START_TEST(large_pictures_have_large_qp_groups)
{
    ck_assert_int_eq(resolve("video_size=1280x720").seq.qp_group_log2, 5);
    ck_assert_int_eq(resolve("video_size=1920x1080").seq.qp_group_log2, 6);
}
END_TEST

START_TEST(a_key_switches_its_tool_alone)
{
    const uint32_t defaults = resolve("").seq.tools, bit = 1U << _i;
    char options[64];

    ck_assert_ptr_nonnull(ff_penta_expert_key_name(_i));
    snprintf(options, sizeof(options), "penta-params=%s=0", ff_penta_expert_key_name(_i));
    ck_assert_uint_eq(resolve(options).seq.tools, defaults & ~bit);
    snprintf(options, sizeof(options), "penta-params=%s=1", ff_penta_expert_key_name(_i));
    ck_assert_uint_eq(resolve(options).seq.tools, defaults | bit);
}
END_TEST

START_TEST(the_other_keys_reach_the_settings)
{
    const PentaConfig config =
        resolve("penta-params=mv-precision=7:hash=1:scenecut=0:screen=1:temporal-filter=0:propagation=0:interp=sharp:");

    ck_assert_int_eq(config.mv_precision, 7);
    ck_assert_int_eq(config.interp_set, PENTA_INTERP_SHARP);
    ck_assert(config.hash && !config.scenecut && config.screen == 1 && !config.temporal_filter && !config.propagation);
    ck_assert_int_eq(resolve("penta-params=mv-precision=2:mv-precision=auto").mv_precision, PENTA_AUTO);
}
END_TEST

START_TEST(lossless_drops_the_filters)
{
    const PentaConfig config = resolve("preset=veryslow penta-params=lossless=1");

    ck_assert(config.seq.lossless && !config.temporal_filter && !config.propagation);
    ck_assert_int_eq(config.seq.format.depth, 8);
    ck_assert(!penta_has_tool(&config.seq, PENTA_TOOL_DEBLOCK) && !penta_has_tool(&config.seq, PENTA_TOOL_ALF));
    ck_assert(!penta_has_tool(&config.seq, PENTA_TOOL_MULTI_TRANSFORM));
}
END_TEST

static const struct {
    const char *options;
    const char *words[2]; ///< that the message must hold
} refusals[] = {
    { "preset=quick", { "'quick'", "ultrafast, " } },
    { "tune=psnr,film", { "'film'", "zerolatency" } },
    { "tune=psnr,ssim", { "-tune psnr", "-tune ssim" } },
    { "tune=zerolatency bf=2", { "-bf", "zerolatency" } },
    { "tune=zerolatency penta-params=propagation=1", { "propagation", "zerolatency" } },
    { "crf=52", { "crf", "range" } },
    { "crf=-0.5", { "-crf", "range" } },
    { "qp=64", { "qp", "range" } },
    { "crf=20 qp=20", { "-crf", "-qp" } },
    { "crf=20 b=1M", { "-crf", "-b:v" } },
    { "crf=20 flags=+qscale global_quality=2360", { "-crf", "-q:v" } },
    { "flags=+qscale global_quality=11800", { "-q:v 100", "range" } },
    { "qp=20 maxrate=1M bufsize=1M", { "-maxrate", "-qp" } },
    { "b=2M maxrate=1M bufsize=1M", { "-b:v", "-maxrate" } },
    { "b=1M penta-params=lossless=1", { "-b:v", "lossless" } },
    { "maxrate=1M bufsize=1M rc_init_occupancy=2M", { "-rc_init_occupancy", "-bufsize" } },
    { "maxrate=1M bufsize=-1", { "-bufsize", "negative" } },
    { "crf=20 flags=+pass2", { "-pass 2", "-b:v" } },
    { "qmin=30 qmax=20", { "-qmin", "-qmax" } },
    { "qmax=64", { "-qmax 64", "range" } },
    { "g=-2", { "-g -2", "range" } },
    { "g=10 keyint_min=11", { "-keyint_min", "-g" } },
    { "bf=32", { "-bf 32", "0 to 31" } },
    { "refs=9", { "-refs 9", "range" } },
    { "penta-params=hash=1:sao=0", { "'sao'", "reverse-order" } },
    { "penta-params=hash", { "hash", "0, 1" } },
    { "penta-params=hash=2", { "hash", "'2'" } },
    { "penta-params=alf=auto", { "alf", "'auto'" } },
    { "penta-params=mv-precision=8", { "mv-precision", "'8'" } },
    { "penta-params=interp=soft", { "'soft'", "auto, default" } },
    { "penta-params=lossless=1:deblock=1", { "deblock", "lossless" } },
    { "penta-params=lossless=1 crf=20", { "-crf", "lossless" } },
};

START_TEST(an_error_names_its_cause)
{
    PentaConfig config;

    ck_assert_msg(try_options(&config, refusals[_i].options) < 0, "'%s' is accepted", refusals[_i].options);
    for (int i = 0; i < FF_ARRAY_ELEMS(refusals[_i].words); i++)
        ck_assert_msg(strstr(message, refusals[_i].words[i]), "'%s' gives: %s", refusals[_i].options, message);
}
END_TEST

Suite *penta_test_suite(void)
{
    Suite *suite = suite_create("options");
    TCase *options = tcase_create("options");

    tcase_add_test(options, defaults_hold_without_options);
    tcase_add_test(options, the_help_names_every_preset);
    tcase_add_test(options, names_match_in_any_case);
    tcase_add_test(options, each_quality_option_chooses_its_mode);
    tcase_add_test(options, half_a_buffer_is_completed);
    tcase_add_test(options, a_pyramid_fits_between_keyframes);
    tcase_add_test(options, large_pictures_have_large_qp_groups);
    tcase_add_loop_test(options, a_key_switches_its_tool_alone, 0, PENTA_NB_TOOLS);
    tcase_add_test(options, the_other_keys_reach_the_settings);
    tcase_add_test(options, lossless_drops_the_filters);
    tcase_add_loop_test(options, an_error_names_its_cause, 0, FF_ARRAY_ELEMS(refusals));
    suite_add_tcase(suite, options);
    return suite;
}
