/*
 * Penta: tests of the encoder's options
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <inttypes.h>
#include <stdio.h>

#include "libavutil/opt.h"

#include "libavcodec/penta/enc/options/expert.h"
#include "libavcodec/penta/enc/options/options.h"
#include "libavcodec/penta/tools/interp_filter.h"
#include "tests/support/suite.h"

static char message[2048];
static int thread_count;

static void keep_messages(void *context, int level, const char *format, va_list arguments)
{
    const size_t length = strlen(message);

    if (level <= AV_LOG_WARNING)
        vsnprintf(message + length, sizeof(message) - length, format, arguments);
}

/** Resolve "name=value name=value" for 4:2:0 video at 30 frames a second, leaving errors and warnings in message. */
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
    av_log_set_callback(keep_messages);
    ck_assert_int_eq(av_dict_parse_string(&dictionary, options, "=", " ", 0), 0);
    int ret = av_opt_set_dict2(avctx, &dictionary, AV_OPT_SEARCH_CHILDREN);
    if (ret >= 0) {
        ck_assert_int_eq(av_dict_count(dictionary), 0);
        ret = ff_penta_options_resolve(config, avctx);
        thread_count = avctx->thread_count;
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
    ck_assert_str_eq(message, "");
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

/** Options for libx265, and the plain ones that they come to. */
static const struct {
    const char *options, *plain;
    const char *warning; ///< a part of it; NULL if there must be none
} equivalents[] = {
    { "crf=23 b=2M", "crf=23", "-b:v is ignored because of -crf" },
    { "crf=23 qp=20", "crf=23", "-qp is ignored because of -crf" },
    { "qp=20 b=1M", "b=1M", "-qp is ignored because of -b:v" },
    { "crf=23 flags=+qscale global_quality=236", "crf=23", "-q:v is ignored because of -crf" },
    { "qp=23 flags=+qscale global_quality=236", "qp=23", "-q:v is ignored because of -qp" },
    { "flags=+qscale global_quality=7670", "", "-q:v 65 is ignored" },
    { "crf=23 b=2M maxrate=1M bufsize=1M", "crf=23 maxrate=1M bufsize=1M", "-b:v is ignored" },
    { "b=3M maxrate=2M bufsize=4M", "b=2M maxrate=2M bufsize=4M", "-b:v is lowered to -maxrate" },
    { "b=3M maxrate=2M", "b=3M", "-maxrate is ignored" },
    { "qp=20 maxrate=1M bufsize=1M", "qp=20", "-maxrate is ignored because of -qp" },
    { "maxrate=1M bufsize=1M rc_init_occupancy=2M", "maxrate=1M bufsize=1M rc_init_occupancy=1M", "taken as 1000000" },
    { "crf=20 flags=+pass2", "crf=20", "-pass 2 ignores the first pass" },
    { "crf=-0.5", "", "-crf -0.5 is ignored" },
    { "qmax=69", "", "-qmax 69 is taken as 63" },
    { "qmin=69", "qmin=63", "-qmin 69 is taken as 63" },
    { "qmin=30 qmax=20", "qmin=20 qmax=20", "-qmin 30 is taken as 20" },
    { "g=15 keyint_min=25", "g=15 keyint_min=15", "-keyint_min 25 is taken as 15" },
    { "g=-2", "", "-g -2 is ignored" },
    { "refs=16", "refs=8", "-refs 16 is taken as 8" },
    { "qcomp=0.7 qdiff=4 i_qfactor=0.71", "", "nothing in Penta: -qcomp, -qdiff, -i_qfactor\n" },
    { "preset=0", "preset=ultrafast" },
    { "preset=5", "preset=medium" },
    { "preset=09", "preset=placebo" },
    { "tune=vmaf", "", "-tune vmaf changes nothing" },
    { "level=4.1 tier=high", "" },
    { "profile=main-intra", "g=1" },
    { "profile=msp g=50", "g=1", "overrides the earlier -g" },
    { "profile=main444-16-intra", "g=1" },
    { "profile=main10-scc", "" },
    { "penta-params=lossless=1 b=1M", "penta-params=lossless=1", "-b:v is ignored because of lossless" },
    { "penta-params=lossless=1:deblock=1", "penta-params=lossless=1", "deblock is ignored because of lossless" },
    { "tune=zerolatency penta-params=propagation=1", "tune=zerolatency", "propagation is ignored" },
    { "sc_threshold=0 penta-params=scenecut=1", "", "-sc_threshold is ignored because of scenecut=1" },

    { "x265-params=crf=21.5", "crf=21.5" },
    { "x265-params=crf=-5", "crf=0", "crf -5 is taken as 0" },
    { "x265-params=qp=30:qpmin=10:qpmax=40", "qp=30 qmin=10 qmax=40" },
    { "crf=20 x265-params=crf=24", "crf=24", "crf overrides the earlier -crf" },
    { "crf=20 x265-params=bitrate=800", "b=800k", "-crf is ignored because of -x265-params bitrate" },
    { "b=1M x265-params=crf=24", "crf=24", "-b:v is ignored" },
    { "x265-params=crf=22:bitrate=100:qp=3", "qp=3", "bitrate is ignored because of -x265-params qp" },
    { "x265-params=bitrate=800k:vbv-maxrate=1.5M:vbv-bufsize=2000", "b=800k maxrate=1500k bufsize=2M",
      "bitrate=800k is taken as 800" },
    { "x265-params=vbv_maxrate=900:vbv_bufsize=1000:vbv-init=0.5", "maxrate=900k bufsize=1M rc_init_occupancy=500k" },
    { "maxrate=1M bufsize=1M x265-params=vbv-init=300", "maxrate=1M bufsize=1M rc_init_occupancy=300k" },
    { "maxrate=1M bufsize=1M x265-params=vbv-maxrate=0:vbv-bufsize=0", "", "overrides the earlier -maxrate" },
    { "crf=20 maxrate=1M bufsize=1M x265-params=lossless=true", "penta-params=lossless=1", "because of lossless" },
    { "x265-params=lossless", "penta-params=lossless=1" },
    { "x265-params=no-lossless=0", "penta-params=lossless=1" },
    { "x265-params=lossless=0", "" },
    { "x265-params=:--keyint=60::min_keyint=60:scenecut=0:", "g=60 keyint_min=60 sc_threshold=0" },
    { "x265-params=no-scenecut=1", "sc_threshold=0" },
    { "x265-params=no-scenecut:keyint=0x10", "g=16 sc_threshold=0" },
    { "x265-params=scenecut=40", "" },
    { "x265-params=keyint=-1", "g=2147483647 sc_threshold=0" },
    { "g=50 x265-params=keyint=50", "g=50" },
    { "x265-params=bframes=3:ref=1:hash=2:cip=yes", "bf=3 refs=1 penta-params=hash=1:constrained-intra=1" },
    { "tune=zerolatency x265-params=bframes=2:rc-lookahead=9", "bf=2", "-tune zerolatency is ignored" },
    { "b=1M x265-params=pass=1:slow-firstpass=1", "b=1M flags=+pass1 fastfirstpass=0" },
    { "b=1M x265-params=pass=1", "b=1M flags=+pass1" },
    { "b=1M x265-params=pass=3", "b=1M flags=+pass1+pass2" },
    { "x265-params=keyint=often", "", "keyint is ignored: 'often'" },
    { "x265-params=colorprim=pink", "", "colorprim is ignored: 'pink'" },
    { "x265-params=master-display=G(1,2)", "", "master-display is ignored" },
    { "x265-params=max-cll=1000,70000", "", "max-cll is ignored" },
    { "x265-params=log-level=error:keyint=60:no-sao:deblock=-1,-1:pools=+,-:no-rect", "g=60",
      "nothing in Penta: log-level, no-sao, deblock, pools, no-rect\n" },
    { "x265-params=colorprim=bt2020:transfer=smpte-st-2084:colormatrix=9:range=full:chromaloc=2",
      "color_primaries=bt2020 color_trc=smpte2084 colorspace=bt2020nc color_range=pc chroma_sample_location=topleft" },
    { "color_trc=bt709 x265-params=atc-sei=18:transfer=bt2020-10", "color_trc=arib-std-b67" },
};

static void describe(char *text, size_t size, const PentaConfig *c)
{
    snprintf(
        text, size,
        "%s tune %d,%d mode %d,%d,%g qp %d-%d rate %" PRId64 ",%" PRId64 " buffer %d,%d passes %d,%d keys %d-%d,%d "
        "pyramid %d refs %d tools %" PRIx64 ",%d,%d,%d colour %d,%d,%d,%d,%d",
        c->preset.name, c->tune, c->zero_latency, c->seq.lossless, c->constant_qp, c->quality, c->qp_min, c->qp_max,
        c->bit_rate, c->max_rate, c->buffer_size, c->initial_level, c->writes_stats, c->reads_stats, c->keyint_min,
        c->keyint_max, c->scenecut, c->pyramid, c->nb_refs, (uint64_t)c->seq.tools, c->temporal_filter, c->propagation,
        c->hash, c->seq.primaries, c->seq.transfer, c->seq.matrix, c->seq.range, c->seq.chroma_location);
}

START_TEST(options_resolve_as_in_libx265)
{
    const char *options = equivalents[_i].options, *warning = equivalents[_i].warning;
    char expected[256], found[256];

    const PentaConfig plain = resolve(equivalents[_i].plain);
    ck_assert_str_eq(message, "");
    const PentaConfig config = resolve(options);
    ck_assert_msg(warning ? !!strstr(message, warning) : !*message, "'%s' gives: %s", options, message);

    describe(expected, sizeof(expected), &plain);
    describe(found, sizeof(found), &config);
    ck_assert_msg(!strcmp(found, expected), "'%s' gives %s, not %s", options, found, expected);
}
END_TEST

START_TEST(only_the_keys_of_libx265_leave_the_stats_to_the_encoder)
{
    static const char *const paths[][2] = {
        { "flags=+pass1", "" },
        { "x265-params=pass=1", "x265_2pass.log" },
        { "x265-params=pass=1:stats=C\\\\:/a.log", "C:/a.log" },
        { "flags=+pass1 x265-stats=b.log", "b.log" },
    };

    for (int i = 0; i < FF_ARRAY_ELEMS(paths); i++) {
        const PentaConfig config = resolve(paths[i][0]);

        ck_assert_str_eq(config.stats_path, paths[i][1]);
    }
}
END_TEST

START_TEST(a_single_pool_is_a_count_of_threads)
{
    resolve("x265-params=pools=3");
    ck_assert_int_eq(thread_count, 3);
    resolve("x265-params=pools=none");
    ck_assert_int_eq(thread_count, 1);
}
END_TEST

static const struct {
    const char *options;
    const char *words[2]; ///< that the message must hold
} refusals[] = {
    { "preset=quick", { "'quick'", "ultrafast, " } },
    { "preset=10", { "'10'", "ultrafast, " } },
    { "tune=psnr,film", { "'film'", "zerolatency" } },
    { "tune=psnr,ssim", { "-tune psnr", "-tune ssim" } },
    { "tune=zerolatency bf=2", { "-bf", "zerolatency" } },
    { "crf=52", { "crf", "range" } },
    { "qp=64", { "qp", "range" } },
    { "maxrate=1M bufsize=-1M", { "-bufsize", "negative" } },
    { "qmax=70", { "-qmax 70", "range" } },
    { "bf=32", { "-bf 32", "0 to 31" } },
    { "refs=17", { "-refs 17", "range" } },
    { "profile=main-inter", { "'main-inter'", "main444-16-stillpicture\n" } },
    { "penta-params=hash=1:sao=0", { "'sao'", "reverse-order" } },
    { "penta-params=hash", { "hash", "0, 1" } },
    { "penta-params=hash=2", { "hash", "'2'" } },
    { "penta-params=alf=auto", { "alf", "'auto'" } },
    { "penta-params=mv-precision=8", { "mv-precision", "'8'" } },
    { "penta-params=interp=soft", { "'soft'", "auto, default" } },
    { "x265-params=crf=60", { "-x265-params crf 60", "range" } },
    { "x265-params=keyint=-5", { "keyint -5", "range" } },
    { "x265-params=vbv-maxrate=-1", { "vbv-maxrate -1", "range" } },
    { "x265-params=bitrate=1e300", { "bitrate", "range" } },
    { "x265-params=bframes=32", { "bframes 32", "0 to 31" } },
    { "x265-params=keyint", { "'keyint'", "needs a value" } },
    { "x265-params=gibberish", { "'gibberish'", "key=value" } },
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
    tcase_add_loop_test(options, options_resolve_as_in_libx265, 0, FF_ARRAY_ELEMS(equivalents));
    tcase_add_test(options, only_the_keys_of_libx265_leave_the_stats_to_the_encoder);
    tcase_add_test(options, a_single_pool_is_a_count_of_threads);
    tcase_add_loop_test(options, an_error_names_its_cause, 0, FF_ARRAY_ELEMS(refusals));
    suite_add_tcase(suite, options);
    return suite;
}
