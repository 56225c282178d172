#include "report/render.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/derived_sheet.h"
#include "report/table.h"
#include "report/terminal_table.h"

// A spreadsheet would run such a text as a formula, unless an apostrophe marks it as text.
static bool looks_like_formula(const char *text) {
    double number = 0;
    text += strspn(text, " ");
    return *text && strchr("=+-@", *text) && !ws_parse_real(text, &number);
}

// RFC 4180. Some spreadsheets also split at semicolons.
static void print_csv_field(FILE *to, const char *given, bool is_first) {
    char *text = ws_strdup(given);
    ws_text_blank_controls(text);
    const char *quote = strpbrk(text, ",;\"") ? "\"" : "";
    fprintf(to, "%s%s%s", is_first ? "" : ",", quote, looks_like_formula(text) ? "'" : "");
    for (const char *byte = text; *byte; byte++) {
        if (*byte == '"')
            fputc('"', to);
        fputc(*byte, to);
    }
    fputs(quote, to);
    free(text);
}

static void print_csv(FILE *to, ws_results_t *results) {
    const size_t columns = ws_results_column_count(results);
    for (size_t i = 0; i < columns; i++)
        print_csv_field(to, ws_results_name(results, i), i == 0);
    fprintf(to, "\n");
    while (ws_results_next(results)) {
        for (size_t i = 0; i < columns; i++)
            print_csv_field(to, ws_results_value(results, i).text, i == 0);
        fprintf(to, "\n");
    }
}

static void print_json_string(FILE *to, const char *given) {
    char *text = ws_strdup(given);
    ws_text_blank_controls(text);
    fputc('"', to);
    for (const char *byte = text; *byte; byte++) {
        if (*byte == '"' || *byte == '\\')
            fputc('\\', to);
        fputc(*byte, to);
    }
    fputc('"', to);
    free(text);
}

static void print_json(FILE *to, ws_results_t *results) {
    fprintf(to, "[");
    for (size_t row = 0; ws_results_next(results); row++) {
        fprintf(to, "%s\n  {", row ? "," : "");
        for (size_t i = 0; i < ws_results_column_count(results); i++) {
            const ws_value_t value = ws_results_value(results, i);
            fprintf(to, "%s", i ? ", " : "");
            print_json_string(to, ws_results_name(results, i));
            fprintf(to, ": ");
            if (value.is_number || !*value.text)
                fprintf(to, "%s", value.is_number ? value.text : "null");
            else
                print_json_string(to, value.text);
        }
        fprintf(to, "}");
    }
    fprintf(to, "\n]\n");
}

void ws_render_sheet(FILE *to, const ws_sheet_t *sheet, bool is_json) {
    ws_results_t *results = ws_results_of_sheet(sheet);
    if (is_json)
        print_json(to, results);
    else
        print_csv(to, results);
    ws_results_destroy(results);
}

bool ws_render_thresholds(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                          const ws_wanted_targets_t *wanted, bool is_json, ws_error_t *error) {
    ws_sheet_t results, table = {0};
    const bool ok =
        ws_sheet_read(&results, database, selection, error) &&
        ws_thresholds_make(&table, &results, database, wanted, WS_THRESHOLDS_TO_EXPORT, error);
    if (ok)
        ws_render_sheet(to, &table, is_json);
    ws_sheet_clear(&table);
    ws_sheet_clear(&results);
    return ok && ws_database_is_ok(database, error);
}

bool ws_render(FILE *to, ws_database_t *database, const ws_selection_t *selection, ws_verb_t form,
               ws_error_t *error) {
    if (form == WS_VERB_THRESHOLDS_CSV || form == WS_VERB_THRESHOLDS_JSON)
        return ws_render_thresholds(to, database, selection, &(ws_wanted_targets_t){0},
                                    form == WS_VERB_THRESHOLDS_JSON, error);
    ws_table_t table = WS_TABLE_RESULTS;
    if (form == WS_VERB_HISTOGRAMS_CSV || form == WS_VERB_HISTOGRAMS_JSON)
        table = WS_TABLE_HISTOGRAMS;
    else if (form == WS_VERB_SERIES_CSV || form == WS_VERB_SERIES_JSON)
        table = WS_TABLE_SERIES;
    ws_results_t *results = ws_results_new(database, selection, table, error);
    if (!results)
        return false;
    if (form == WS_VERB_TABLE)
        ws_table_print(to, results);
    else if (form == WS_VERB_JSON || form == WS_VERB_HISTOGRAMS_JSON || form == WS_VERB_SERIES_JSON)
        print_json(to, results);
    else
        print_csv(to, results);
    ws_results_destroy(results);
    return (form != WS_VERB_TABLE || ws_thresholds_print(to, database, selection, error)) &&
           ws_database_is_ok(database, error);
}

bool ws_render_table(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                     size_t width, ws_error_t *error) {
    if (width == 0)
        return ws_render(to, database, selection, WS_VERB_TABLE, error);
    ws_results_t *results = ws_results_new(database, selection, WS_TABLE_RESULTS, error);
    if (!results)
        return false;
    ws_terminal_table_print(to, results, width);
    ws_results_destroy(results);
    return ws_thresholds_print(to, database, selection, error) &&
           ws_database_is_ok(database, error);
}
