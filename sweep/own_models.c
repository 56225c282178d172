#include "sweep/own_models.h"

#include "bridge/language.h"
#include "common/memory.h"
#include "common/text.h"
#include "sweep/keys.h"
#include "sweep/text_file.h"
#include "waveform/runtime/estimates.h"
#include "waveform/runtime/user/user_model.h"

#include <czmq.h>

enum { MAX_CODE_MEGABYTES = 3 };

// The columns that the results and the other tables have for every model.
static const char *const
    TAKEN[] = {"sweep_id",    "position",   "point_id", "blocks",  "rowid",    "series",
               "model_hash",  "frames",     "fer",      "fer_low", "fer_high", "frame_errors",
               "bits",        "bit_errors", "ber",      "ber_low", "ber_high", "digest",
               "stop_reason", "run_order"}; // the view `results` would take it for that of a sweep
static const char *const TAKEN_IN_SERIES[] = {"sweep_id", "position", "line",
                                              "rowid",    "series",   "seed"};
static const char *const TAKEN_BY_BINS[] = {"name", "low", "high", "count", "cumulative_share"};

bool ws_names_own_model(const char *name) {
    return strpbrk(name, "./") != NULL;
}

char *ws_own_model_read(const char *path, ws_error_t *error) {
    const ws_language_t *language = ws_language_of_path(path);
    if (language && !language->pack)
        return ws_text_file_read(path, MAX_CODE_MEGABYTES, error);
    if (!language) {
        ws_error_set(error, NULL, "%.300s: a model of your own is FILE.py, or FILE.so%s", path,
                     ws_text_ends_with(path, ".c") ? "; compile this one first" : "");
        return NULL;
    }
    ws_buffer_t bytes = {0};
    char *text = NULL;
    if (ws_file_read(path, 64, &bytes, error) &&
        !(text = language->pack(ws_reader_of(&bytes), error)))
        ws_error_prefix(error, "%.300s", path);
    ws_buffer_clear(&bytes);
    return text;
}

static bool claim(zhashx_t *names, const char *name, const char *suffix, ws_error_t *error) {
    char whole[128];
    snprintf(whole, sizeof whole, "%s%s", name, suffix);
    return zhashx_insert(names, whole, names) == 0 ||
           ws_fail(error,
                   "the name '%s' is taken, by a key of every sweep, a column of the results or "
                   "another part of the model; choose another",
                   whole);
}

static bool check_names(const ws_model_t *model, ws_error_t *error) {
    zhashx_t *names = zhashx_new();
    for (size_t i = 0; i < WS_FIRST_YIELDING_KEY; i++)
        zhashx_insert(names, ws_sweep_keys[i].name, names);
    for (size_t i = 0; i < WS_COUNT_OF(TAKEN); i++)
        zhashx_insert(names, TAKEN[i], names);
    for (size_t i = 0; i < model->layout.field_count; i++)
        for (size_t j = 0;
             model->layout.fields[i].type == WS_FIELD_HISTOGRAM && j < WS_COUNT_OF(TAKEN_BY_BINS);
             j++)
            zhashx_insert(names, TAKEN_BY_BINS[j], names);
    bool ok = true;
    for (size_t i = 0; ok && i < model->param_count; i++)
        ok = claim(names, model->params[i].name, "", error);
    for (size_t i = WS_STANDARD_ESTIMATES; ok && i < ws_estimate_count(model); i++) {
        const ws_estimate_name_t name = ws_estimate_name(model, i);
        ok = claim(names, name.text, "", error) &&
             (!model->plan ||
              (claim(names, name.text, "_low", error) && claim(names, name.text, "_high", error)));
    }
    zhashx_purge(names);
    for (size_t i = 0; i < model->param_count; i++)
        zhashx_insert(names, model->params[i].name, names);
    for (size_t i = 0; i < WS_COUNT_OF(TAKEN_IN_SERIES); i++)
        zhashx_insert(names, TAKEN_IN_SERIES[i], names);
    for (size_t i = 0; ok && i < model->series_column_count; i++)
        ok = claim(names, model->series_columns[i], "", error);
    zhashx_destroy(&names);
    return ok;
}

const ws_model_t *ws_own_model_open(ws_attachment_t *code, ws_error_t *error) {
    const ws_model_t *model = ws_attachment_contents(code, &ws_user_model_format, error);
    if (model && check_names(model, error))
        return model;
    if (strncmp(error->text, ws_code_name(code), strlen(ws_code_name(code))) != 0)
        ws_error_prefix(error, "%s", ws_code_name(code));
    return NULL;
}
