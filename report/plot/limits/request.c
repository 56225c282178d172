#include "report/plot/limits/request.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define OF_CAPACITY "the BER, the FER or the goodput"

static const struct {
    const char *name;
    const char *spellings; // without hyphens and underscores
    const char *figures;
} KINDS[WS_LIMIT_KINDS] = {
    [WS_LIMIT_CAPACITY] = {"capacity", " capacity cm cmcapacity constellationcapacity ",
                           OF_CAPACITY},
    [WS_LIMIT_BICM_CAPACITY] = {"BICM capacity", " bicm bicmcapacity ", OF_CAPACITY},
    [WS_LIMIT_NORMAL] = {"normal approximation", " normal normalapproximation normalapprox na ",
                         "the FER (--y fer, or first_fer with HARQ)"},
    [WS_LIMIT_UNION] = {"union bound", " union unionbound ", "the BER or the FER"},
};

static bool add_name(ws_limit_request_t *request, const char *name) {
    char word[40] = " ";
    for (; *name; name++)
        if (!strchr("-_ ", *name))
            ws_text_append(word, sizeof word, "%c", tolower((unsigned char)*name));
    ws_text_append(word, sizeof word, " ");
    for (size_t kind = 0; kind < WS_LIMIT_KINDS; kind++)
        if (strstr(KINDS[kind].spellings, word)) {
            request->kinds[kind].is_wanted = true;
            return true;
        }
    return false;
}

bool ws_limit_request_parse(ws_limit_request_t *request, const char *names, ws_error_t *error) {
    *request = (ws_limit_request_t){0};
    char *copy = *names && strcmp(names, "none") != 0 ? ws_strdup(names) : NULL;
    bool ok = true;
    for (char *rest = copy; ok && rest;) {
        const char *name = strsep(&rest, ",");
        ok = add_name(request, name) ||
             ws_fail(error,
                     "--limits cannot have '%.60s'; it takes any of capacity, bicm, normal and "
                     "union, with commas between them",
                     name);
    }
    free(copy);
    return ok;
}

const char *ws_limit_name(ws_limit_kind_t kind) {
    return KINDS[kind].name;
}

ws_caption_t ws_limit_request_note(const ws_limit_request_t *request, ws_limit_kind_t kind) {
    const ws_limit_outcome_t *outcome = &request->kinds[kind];
    ws_caption_t note = ws_caption_of("");
    if (!outcome->is_wanted || (outcome->is_drawn && !*outcome->why_not))
        return note;
    ws_caption_append(&note, "the %s is left out", KINDS[kind].name);
    if (outcome->is_drawn && *outcome->curve_label)
        ws_caption_append(&note, " for some curves, such as '%s'", outcome->curve_label);
    else if (outcome->is_drawn)
        ws_caption_append(&note, " of some plots");
    if (*outcome->why_not)
        ws_caption_append(&note, ": %s", outcome->why_not);
    else
        ws_caption_append(&note,
                          ": it applies to model link, on a plot of %s against ebn0_db, esn0_db, "
                          "crossover or erasure",
                          KINDS[kind].figures);
    return note;
}

void ws_limit_request_warn(const ws_limit_request_t *request, FILE *to) {
    for (ws_limit_kind_t kind = 0; kind < WS_LIMIT_KINDS; kind++) {
        ws_caption_t note = ws_limit_request_note(request, kind);
        if (*note.text)
            fprintf(to, "warning: %s\n", note.text);
        ws_caption_clear(&note);
    }
}
