/*
 * Penta, second decoder: the tables given by reference, read from their files as the text describes them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include "tests/reference/decoder.h"

#include <stdio.h>

#include "libavutil/avstring.h"
#include "libavutil/bprint.h"

typedef struct Scanner {
    const char *at;
    int failed;
} Scanner;

static void skip_past(Scanner *s, const char *mark)
{
    const char *found = strstr(s->at, mark);

    if (found)
        s->at = found + strlen(mark);
    else
        s->failed = 1;
}

static int number(Scanner *s)
{
    char *end;
    int value;

    s->at += strcspn(s->at, "-0123456789");
    value = strtol(s->at, &end, 10);
    s->failed |= end == s->at;
    s->at = end;
    return value;
}

static void scan_initial_states(Scanner *s, SpecTables *t)
{
#define GROUP(name, size) { "[PENTA_CTX_" #name "] =", size },
    static const struct {
        const char *mark;
        int size;
    } groups[] = { CONTEXT_GROUPS(GROUP) };
    InitialState *state = t->initial_states;

    for (int g = 0; g < FF_ARRAY_ELEMS(groups); g++) {
        skip_past(s, groups[g].mark);
        for (int i = 0; i < groups[g].size; i++, state++) {
            for (int kind = 0; kind < 3; kind++) {
                state->low[kind] = number(s);
                state->high[kind] = number(s);
            }
            state->fast = number(s);
            state->slow = number(s);
        }
    }
}

static void scan_secondary(Scanner *s, SpecTables *t)
{
    for (int size = 16; size <= 48; size += 16) {
        skip_past(s, "ff_penta_secondary_");
        s->failed |= number(s) != size;
        skip_past(s, "=");
        for (int matrix = 0; matrix < 10 * 3; matrix++)
            for (int i = 0; i < size * size; i++)
                t->secondary[size / 16 - 1][matrix / 3][matrix % 3][i] = number(s);
    }
}

static void scan_banks(Scanner *s, SpecTables *t)
{
    static const int N[3][2] = { { 8, 4 }, { 12, 8 }, { 4, 4 } };

    skip_past(s, "ff_penta_filter_banks");
    for (int set = 0; set < 3; set++) {
        for (int i = 0; i < 2; i++) {
            Bank *bank = &t->banks[set][i];

            bank->N = N[set][i];
            skip_past(s, "PENTA_TAPS_");
            s->failed |= number(s) != bank->N;
            for (int f = 0; f < 16 << i; f++)
                for (int k = 0; k < bank->N; k++)
                    bank->rows[f][k] = number(s);
        }
    }
}

static int scan_file(SpecTables *t, const char *folder, const char *name, void (*scan)(Scanner *, SpecTables *))
{
    char *path = av_append_path_component(folder, name);
    FILE *file = path ? fopen(path, "r") : NULL;
    AVBPrint text;
    Scanner s;

    av_free(path);
    if (!file)
        return 0;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    for (int c; (c = fgetc(file)) != EOF;)
        av_bprint_chars(&text, c, 1);
    fclose(file);
    s = (Scanner){ text.str, !av_bprint_is_complete(&text) };
    scan(&s, t);
    av_bprint_finalize(&text, NULL);
    return !s.failed;
}

SpecTables *spec_read_tables(const char *folder)
{
    SpecTables *t = av_mallocz(sizeof(*t));

    if (t && scan_file(t, folder, "bitstream/initial_states.c", scan_initial_states) &&
        scan_file(t, folder, "recon/secondary_matrices.c", scan_secondary) &&
        scan_file(t, folder, "tools/interp_filter.c", scan_banks))
        return t;
    av_free(t);
    return NULL;
}
