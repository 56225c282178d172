#include "common/csv/table.h"

#include "common/pattern.h"
#include "common/text.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { IGNORED = WS_CSV_MAX_COLUMNS };

typedef struct {
    const ws_csv_table_t *table;
    size_t columns[WS_CSV_MAX_FIELDS], heading_count;
    ws_csv_take_row_t *take_row;
    void *context;
    ws_csv_marks_t marks;
} reader_t;

typedef struct {
    char text[128];
} list_t;

static size_t column_named(const ws_csv_table_t *table, const char *heading) {
    for (size_t column = 0; column < table->column_count; column++)
        if (strcasecmp(heading, table->columns[column].name) == 0)
            return column;
    return IGNORED;
}

static list_t required_names(const ws_csv_table_t *table) {
    list_t list = {""};
    for (size_t i = 0; i < table->required_count; i++)
        ws_text_append(list.text, sizeof list.text, "%s%s", i ? " and " : "",
                       table->columns[i].name);
    return list;
}

static bool is_known(void *context, const char *heading) {
    const reader_t *reader = context;
    return column_named(reader->table, heading) != IGNORED;
}

// A line with two optional columns counts as the headings too, so that the error about a missing
// required column can name that line.
static bool are_headings(void *context, char *const *fields, size_t count) {
    const reader_t *reader = context;
    size_t known = 0, required = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t column = column_named(reader->table, fields[i]);
        known += column != IGNORED;
        required += column < reader->table->required_count;
    }
    return required > 0 || known >= 2;
}

static bool looks_like(const char *heading, const ws_csv_column_t *column) {
    for (size_t i = 0; i < WS_CSV_MAX_LOOKALIKES && column->lookalikes[i]; i++)
        if (ws_pattern_matches(column->lookalikes[i], heading))
            return true;
    return ws_text_distance(heading, column->name) <= strlen(column->name) / 4;
}

// Unknown columns are ignored, but one that may be a misspelling of a known column is refused.
static bool find_column(const ws_csv_table_t *table, char *heading, size_t *column,
                        ws_error_t *error) {
    for (char *letter = heading; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    *column = column_named(table, heading);
    for (size_t i = 0; *column == IGNORED && i < table->column_count; i++)
        if (looks_like(heading, &table->columns[i]))
            return ws_fail(error,
                           "there is no column '%.40s'; call it %s, or something unlike that if it "
                           "is to be ignored",
                           heading, table->columns[i].name);
    return true;
}

static bool take_headings(void *context, char *const *headings, size_t count, bool *is_free_text,
                          ws_error_t *error) {
    reader_t *reader = context;
    reader->heading_count = count;
    bool is_there[IGNORED + 1] = {false}, is_ignored[WS_CSV_MAX_FIELDS];
    for (size_t i = 0; i < count; i++) {
        size_t *column = &reader->columns[i];
        if (!find_column(reader->table, headings[i], column, error))
            return false;
        is_ignored[i] = *column == IGNORED;
        if (!is_ignored[i] && is_there[*column])
            return ws_fail(error, "the column %s is there twice", headings[i]);
        is_there[*column] = true;
        is_free_text[i] = is_ignored[i] || reader->table->columns[*column].type == WS_CSV_TEXT;
    }
    for (size_t column = 0; column < reader->table->required_count; column++)
        if (!is_there[column])
            return ws_fail(error, "the headings must include %s",
                           required_names(reader->table).text);
    if (!reader->table->is_read_again)
        ws_csv_note_ignored(headings, is_ignored, count);
    return true;
}

static bool read_choice(const ws_csv_column_t *column, const char *text, double *value,
                        ws_error_t *error) {
    const char *const *choices = column->choices;
    for (size_t i = 0; choices[i]; i++)
        if (strcasecmp(text, choices[i]) == 0) {
            *value = (double)i;
            return true;
        }
    ws_error_set(error, NULL, "%s cannot be '%.40s'; it is %s", column->name, text, choices[0]);
    for (size_t i = 1; choices[i]; i++)
        ws_text_append(error->text, sizeof error->text, "%s%s", choices[i + 1] ? ", " : " or ",
                       choices[i]);
    return false;
}

static bool read_value(reader_t *reader, const ws_csv_column_t *column, const char *text,
                       double *value, ws_error_t *error) {
    if (column->type == WS_CSV_TEXT)
        return true;
    if (column->type == WS_CSV_CHOICE)
        return read_choice(column, text, value, error);
    if (!ws_csv_check_marks(&reader->marks, column->name, text, error))
        return false;
    const bool is_whole = column->type == WS_CSV_WHOLE;
    return (ws_csv_parse_number(text, strlen(text), value) && *value >= column->min &&
            *value <= column->max && (!is_whole || *value == floor(*value))) ||
           ws_fail(error, "%s cannot be '%.40s'; it takes a %snumber from %g to %g", column->name,
                   text, is_whole ? "whole " : "", column->min, column->max);
}

static bool take_fields(void *context, char *const *fields, ws_error_t *error) {
    reader_t *reader = context;
    ws_csv_row_t row;
    for (size_t column = 0; column < WS_CSV_MAX_COLUMNS; column++) {
        row.texts[column] = "";
        row.values[column] = NAN;
    }
    for (size_t i = 0; i < reader->heading_count; i++) {
        const size_t column = reader->columns[i];
        if (column == IGNORED || !*fields[i])
            continue;
        row.texts[column] = fields[i];
        if (!read_value(reader, &reader->table->columns[column], fields[i], &row.values[column],
                        error))
            return false;
    }
    return reader->take_row(reader->context, &row, error);
}

bool ws_csv_read(const ws_csv_table_t *table, const char *text, ws_csv_take_row_t *take_row,
                 void *context, ws_error_t *error) {
    static const ws_csv_handler_t HANDLER = {is_known, are_headings, take_headings, take_fields};
    reader_t reader = {.table = table, .take_row = take_row, .context = context};
    return ws_csv_read_lines(&HANDLER, &reader, "", text, error) &&
           (reader.heading_count > 0 ||
            ws_fail(error, "no line has the heading%s %s", table->required_count > 1 ? "s" : "",
                    required_names(table).text));
}

void ws_csv_write_headings(const ws_csv_table_t *table, FILE *to) {
    for (size_t i = 0; i < table->column_count; i++)
        ws_csv_write_text(table->columns[i].name, i + 1 < table->column_count ? ',' : '\n', to);
}
