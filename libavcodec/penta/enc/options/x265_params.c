/*
 * Penta: the keys of -x265-params
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <math.h>
#include <stdlib.h>

#include "libavutil/avstring.h"
#include "libavutil/bprint.h"
#include "libavutil/mem.h"

#include "libavcodec/penta/enc/options/x265_params.h"

#define OPTION_PREFIX "-x265-params "

/** For 12-bit video, x265's scale of QP and CRF goes this far below zero. */
#define X265_MIN_QP      (-24)
#define X265_MAX_HASH    3
#define X265_MAX_PASS    3
#define BITS_PER_KILOBIT 1000

enum Kind {
    SWITCH, ///< also true, false, yes, no, a key alone, or one after no-
    INTEGER,
    REAL,
    KILOBITS, ///< an integer, which the request holds in bits
    POOLS,    ///< a list of thread pools, of which only a single one is a count of threads
    LABEL,
    PATH
};

typedef struct Key {
    const char *option; ///< the key after OPTION_PREFIX, as messages give it
    enum Kind kind;
    int id; ///< enum PentaLabel for a label, and otherwise enum PentaSettingId
    int min, max;
} Key;

static const Key keys[] = {
    { OPTION_PREFIX "crf", REAL, PENTA_SETTING_CRF, X265_MIN_QP, PENTA_MAX_CRF },
    { OPTION_PREFIX "qp", INTEGER, PENTA_SETTING_QP, X265_MIN_QP, PENTA_MAX_QP },
    { OPTION_PREFIX "bitrate", KILOBITS, PENTA_SETTING_BIT_RATE, 0, INT_MAX },
    { OPTION_PREFIX "lossless", SWITCH, PENTA_SETTING_LOSSLESS, 0, 1 },
    { OPTION_PREFIX "qpmin", INTEGER, PENTA_SETTING_QP_MIN, 0, PENTA_X265_MAX_QP },
    { OPTION_PREFIX "qpmax", INTEGER, PENTA_SETTING_QP_MAX, 0, PENTA_X265_MAX_QP },
    { OPTION_PREFIX "vbv-maxrate", KILOBITS, PENTA_SETTING_MAX_RATE, 0, INT_MAX },
    { OPTION_PREFIX "vbv-bufsize", KILOBITS, PENTA_SETTING_BUFFER_SIZE, 0, INT_MAX },
    { OPTION_PREFIX "vbv-init", REAL, PENTA_SETTING_VBV_INIT, 0, INT_MAX },
    { OPTION_PREFIX "pass", INTEGER, PENTA_SETTING_PASS, INT_MIN, INT_MAX },
    { OPTION_PREFIX "stats", PATH },
    { OPTION_PREFIX "slow-firstpass", SWITCH, PENTA_SETTING_SLOW_FIRST_PASS, 0, 1 },
    { OPTION_PREFIX "keyint", INTEGER, PENTA_SETTING_KEYINT, -1, INT_MAX },
    { OPTION_PREFIX "min-keyint", INTEGER, PENTA_SETTING_KEYINT_MIN, INT_MIN, INT_MAX },
    { OPTION_PREFIX "scenecut", SWITCH, PENTA_SETTING_SCENECUT, 0, INT_MAX },
    { OPTION_PREFIX "bframes", INTEGER, PENTA_SETTING_B_PICTURES, 0, PENTA_MAX_PYRAMID - 1 },
    { OPTION_PREFIX "ref", INTEGER, PENTA_SETTING_REFS, 0, PENTA_X265_MAX_REFS },
    { OPTION_PREFIX "rc-lookahead", INTEGER, PENTA_SETTING_LOOKAHEAD, 0, INT_MAX },
    { OPTION_PREFIX "hash", INTEGER, PENTA_SETTING_HASH, 0, X265_MAX_HASH },
    { OPTION_PREFIX "constrained-intra", SWITCH, PENTA_SETTING_CONSTRAINED_INTRA, 0, 1 },
    { OPTION_PREFIX "cip", SWITCH, PENTA_SETTING_CONSTRAINED_INTRA, 0, 1 },
    { OPTION_PREFIX "pools", POOLS, PENTA_SETTING_THREADS },
    { OPTION_PREFIX "numa-pools", POOLS, PENTA_SETTING_THREADS },
    { OPTION_PREFIX "colorprim", LABEL, PENTA_LABEL_PRIMARIES },
    { OPTION_PREFIX "transfer", LABEL, PENTA_LABEL_TRANSFER },
    { OPTION_PREFIX "atc-sei", LABEL, PENTA_LABEL_PREFERRED_TRANSFER },
    { OPTION_PREFIX "colormatrix", LABEL, PENTA_LABEL_MATRIX },
    { OPTION_PREFIX "range", LABEL, PENTA_LABEL_RANGE },
    { OPTION_PREFIX "chromaloc", LABEL, PENTA_LABEL_CHROMA_LOCATION },
    { OPTION_PREFIX "master-display", LABEL, PENTA_LABEL_MASTERING_DISPLAY },
    { OPTION_PREFIX "max-cll", LABEL, PENTA_LABEL_LIGHT_LEVEL },
};

typedef struct Parser {
    PentaRequest *request;
    PentaRelabel *labels;
    AVBPrint idle_keys; ///< those that change nothing, each after ", "
    void *log_context;
} Parser;

static const Key *find_key(const char *name)
{
    for (int i = 0; i < FF_ARRAY_ELEMS(keys); i++) {
        if (!av_strcasecmp(name, keys[i].option + strlen(OPTION_PREFIX)))
            return &keys[i];
    }
    return NULL;
}

static int warn_unreadable(const Parser *parser, const Key *key, const char *value)
{
    av_log(parser->log_context, AV_LOG_WARNING, "%s is ignored: '%s' is not a value of it\n", key->option, value);
    return 0;
}

/** NAN if the text starts with no number. x265 too goes by the start, so that bitrate=800k is common. */
static double read_number(const Parser *parser, const Key *key, const char *text)
{
    char *end;
    const double read = strtod(text, &end);

    if (end == text || !isfinite(read))
        return NAN;

    const double scaled = key->kind == KILOBITS && av_toupper(*end) == 'M' ? read * BITS_PER_KILOBIT : read;
    const double number = key->kind == REAL ? scaled : trunc(scaled);
    if (*end || number != read)
        av_log(parser->log_context, AV_LOG_WARNING, "%s=%s is taken as %.10g\n", key->option, text, number);
    return number;
}

static double read_switch(const Parser *parser, const Key *key, const char *text)
{
    if (!*text || av_match_name(text, "true,yes"))
        return 1;
    if (av_match_name(text, "false,no"))
        return 0;

    const double number = read_number(parser, key, text);
    return key->max == 1 && number != 0 && number != 1 ? NAN : number;
}

static int apply_number(Parser *parser, const Key *key, const char *text, int is_negated)
{
    const double number = key->kind == SWITCH ? read_switch(parser, key, text) : read_number(parser, key, text);
    PentaSetting setting = { key->option, is_negated ? !number : number };

    if (isnan(number) || (key->id == PENTA_SETTING_BIT_RATE && number == 0))
        return warn_unreadable(parser, key, text);
    if (ff_penta_setting_check(setting, key->min, key->max, parser->log_context))
        return AVERROR(EINVAL);
    if (key->id == PENTA_SETTING_PASS)
        setting.value = ff_penta_setting_clip(setting, 0, X265_MAX_PASS, parser->log_context);
    if (key->kind == KILOBITS)
        setting.value *= BITS_PER_KILOBIT;
    ff_penta_request_set(parser->request, key->id, setting, parser->log_context);
    return 0;
}

/** 0 if the pools are not a plain count. */
static double count_threads(const char *pools)
{
    if (!av_strcasecmp(pools, "none") || !strcmp(pools, "-"))
        return 1;
    return pools[strspn(pools, "0123456789")] ? 0 : strtod(pools, NULL);
}

/** value is empty if the key has none. */
static int apply_pair(Parser *parser, char *name, const char *value, int is_last)
{
    const char *plain = name;

    for (char *underscore; (underscore = strchr(name, '_'));)
        *underscore = '-';
    av_strstart(plain, "--", &plain);

    const int is_negated = av_stristart(plain, "no-", &plain) || av_stristart(plain, "no", &plain);
    const Key *key = find_key(plain);
    const int is_switch = key && key->kind == SWITCH;
    if (!*value && is_last && !is_switch && (key || !is_negated)) {
        av_log(parser->log_context, AV_LOG_ERROR, "'%s' in -x265-params needs a value, as in key=value:key=value\n",
               name);
        return AVERROR(EINVAL);
    }
    const int is_idle = !key || (is_negated && !is_switch) || (key->kind == POOLS && !count_threads(value));
    /* The lookahead's length is Penta's own affair; the key only decides a conflict with -tune zerolatency. */
    if (is_idle || (key->kind == INTEGER && key->id == PENTA_SETTING_LOOKAHEAD))
        av_bprintf(&parser->idle_keys, ", %s", name);
    if (is_idle)
        return 0;

    switch (key->kind) {
    case LABEL:
        return ff_penta_relabel_parse(parser->labels, key->id, value) ? warn_unreadable(parser, key, value) : 0;
    case PATH:
        return ff_penta_request_set_stats_path(parser->request, value, parser->log_context);
    case POOLS:
        ff_penta_request_set(parser->request, key->id, (PentaSetting){ key->option, count_threads(value) },
                             parser->log_context);
        return 0;
    default:
        return apply_number(parser, key, value, is_negated);
    }
}

/** Quotes and backslashes work as in FFmpeg's other lists, which is how a file name holds a colon. */
static int parse_pair(Parser *parser, const char **text)
{
    char *name = av_get_token(text, "=:");

    *text += **text == '=';

    char *value = av_get_token(text, ":");
    int ret = AVERROR(ENOMEM);
    if (name && value)
        ret = *name || *value ? apply_pair(parser, name, value, !strchr(*text, '=')) : 0;
    av_free(name);
    av_free(value);
    return ret;
}

int ff_penta_x265_params_parse(PentaRequest *request, PentaRelabel *labels, const char *text, void *log_context)
{
    Parser parser = { .request = request, .labels = labels, .log_context = log_context };
    int ret = 0;

    av_bprint_init(&parser.idle_keys, 0, AV_BPRINT_SIZE_UNLIMITED);
    while (ret >= 0 && text && *(text += strspn(text, ":")))
        ret = parse_pair(&parser, &text);
    if (ret >= 0 && parser.idle_keys.len)
        av_log(log_context, AV_LOG_WARNING, "These keys of -x265-params change nothing in Penta: %s\n",
               parser.idle_keys.str + strlen(", "));
    av_bprint_finalize(&parser.idle_keys, NULL);
    return ret;
}
