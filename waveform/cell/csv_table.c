#include "waveform/cell/csv_table.h"

#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_FIELDS = 256, IGNORED = WS_CSV_MAX_COLUMNS };

typedef struct {
    const ws_csv_table_t *table;
    char separator; // 0 until the headings are found
    size_t columns[MAX_FIELDS], heading_count;
    ws_csv_take_row_t *take_row;
    void *context;
    bool has_decimal_comma;
    const char *grouped; // the first number whose point may group thousands
} reader_t;

typedef struct {
    char text[128];
} list_t;

// Quotes count only around a field, so that 24" is a size. Returns the place after the closing one,
// or NULL if the field has none.
static char *after_quoted(char *field, char separator) {
    while (*field != separator && isblank((unsigned char)*field))
        field++;
    if (*field != '"')
        return NULL;
    while ((field = strchr(field + 1, '"')) && field[1] == '"')
        field++;
    return field ? field + 1 : NULL;
}

static char *end_of_field(char *field, char separator) {
    char *after = after_quoted(field, separator);
    after = after ? after : field;
    return after + strcspn(after, (const char[]){separator, '\n', '\0'});
}

// A quoted field may hold line ends. One that is followed by more text was a stray quote, though.
static char *take_line(char **rest, char separator, size_t *lines) {
    char *line = *rest, *end = line;
    for (bool has_more = separator != 0; has_more; end += has_more) {
        const char *after = after_quoted(end, separator);
        char *next = end_of_field(end, separator);
        const bool is_whole = after && after + strspn(after, " ") >= next;
        if (!is_whole && memchr(end, '\n', (size_t)(next - end)))
            break;
        for (; end < next; end++)
            if (*end == '\n') {
                *end = ' ';
                ++*lines;
            }
        has_more = *end == separator;
    }
    *rest = end;
    strsep(rest, "\n");
    ++*lines;
    return line;
}

// Splits in place, with the quoting of RFC 4180. Returns the count without empty fields at the end.
static size_t split(char *line, char separator, char *fields[MAX_FIELDS]) {
    size_t count = 0;
    for (bool has_more = true; has_more && count < MAX_FIELDS;) {
        const char *after = after_quoted(line, separator);
        char *next = end_of_field(line, separator), *end = line;
        has_more = *next != '\0';
        bool is_open = false;
        for (const char *at = line; at < next; at++)
            if (*at != '"' || !after || at >= after)
                *end++ = *at;
            else if (is_open && at + 1 < after)
                *end++ = *++at; // a doubled one
            else
                is_open = true;
        *end = '\0';
        fields[count++] = ws_text_trim(line);
        line = next + has_more;
    }
    while (count > 0 && !*fields[count - 1])
        count--;
    return count;
}

// Cuts the field at a comment, and returns whether it had one. "#DIV/0!" is none.
static bool cut_comment(char *field) {
    for (char *mark = strpbrk(field, "#;"); mark; mark = strpbrk(mark + 1, "#;"))
        if (mark > field ? isblank((unsigned char)mark[-1]) : mark[1] == ' ') {
            *mark = '\0';
            ws_text_trim(field);
            return true;
        }
    return false;
}

static char separator_of(const char *headings) {
    const char *after = *headings == '"' ? strchr(headings + 1, '"') : NULL;
    const char *separator = strpbrk(after && after[1] ? after : headings, ",;\t|");
    return *(separator ? separator : ",");
}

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

// Two other columns will do too, so that the error about a missing one can name the line.
static bool has_whole_headings(const ws_csv_table_t *table, const char *line) {
    char *copy = ws_strdup(line), *fields[MAX_FIELDS];
    const size_t count = split(copy, separator_of(line), fields);
    size_t known = 0, required = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t column = column_named(table, fields[i]);
        known += column != IGNORED;
        required += column < table->required_count;
    }
    free(copy);
    return required > 0 || known >= 2;
}

static bool is_headings(const ws_csv_table_t *table, const char *line) {
    if (table->has_plain_headings)
        return has_whole_headings(table, line);
    for (size_t i = 0; i < table->required_count; i++)
        if (strcasestr(line, table->columns[i].name))
            return true;
    return false;
}

static bool looks_like(const char *heading, const ws_csv_column_t *column) {
    for (size_t i = 0; i < WS_CSV_MAX_LOOKALIKES && column->lookalikes[i]; i++)
        if (fnmatch(column->lookalikes[i], heading, 0) == 0)
            return true;
    return ws_text_distance(heading, column->name) <= strlen(column->name) / 4;
}

// Other columns are the user's own, but one that may be a misspelt one of ours is refused.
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

static bool read_headings(reader_t *reader, char *line, ws_error_t *error) {
    reader->separator = separator_of(line);
    char *fields[MAX_FIELDS];
    size_t count = split(line, reader->separator, fields);
    // A heading of the user's own may well be "site #".
    for (size_t i = 0; i < count; i++) {
        char *name = ws_strdup(fields[i]);
        if (cut_comment(name) && column_named(reader->table, name) != IGNORED &&
            cut_comment(fields[i]))
            count = i + 1;
        free(name);
    }
    reader->heading_count = count;
    bool is_there[IGNORED + 1] = {false};
    for (size_t i = 0; i < count; i++) {
        if (!find_column(reader->table, fields[i], &reader->columns[i], error))
            return false;
        if (reader->columns[i] != IGNORED && is_there[reader->columns[i]])
            return ws_fail(error, "the column %s is there twice", fields[i]);
        is_there[reader->columns[i]] = true;
    }
    for (size_t column = 0; column < reader->table->required_count; column++)
        if (!is_there[column])
            return ws_fail(error, "the headings must include %s",
                           required_names(reader->table).text);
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

static bool read_number(const ws_csv_column_t *column, char *text, double *value,
                        ws_error_t *error) {
    // A decimal comma, unless it may as well group thousands.
    char *comma = strchr(text, ',');
    if (comma && strspn(comma + 1, "0123456789") == 3)
        return ws_fail(error, "%s '%.40s' can be read in two ways; write it without a comma",
                       column->name, text);
    if (comma)
        *comma = '.';
    const bool is_whole = column->type == WS_CSV_WHOLE;
    const bool ok = ws_parse_real(text, value) && *value >= column->min && *value <= column->max &&
                    (!is_whole || *value == floor(*value));
    if (comma)
        *comma = ',';
    return ok || ws_fail(error, "%s cannot be '%.40s'; it takes a %snumber from %g to %g",
                         column->name, text, is_whole ? "whole " : "", column->min, column->max);
}

static bool read_value(const ws_csv_column_t *column, char *text, double *value,
                       ws_error_t *error) {
    if (column->type == WS_CSV_CHOICE)
        return read_choice(column, text, value, error);
    return column->type == WS_CSV_TEXT || read_number(column, text, value, error);
}

static bool is_free_text(const reader_t *reader, size_t field) {
    return field < reader->heading_count &&
           (reader->columns[field] == IGNORED ||
            reader->table->columns[reader->columns[field]].type == WS_CSV_TEXT);
}

// A spreadsheet quotes a comment that has a comma. Where a row starts with a name, #7 may be one.
static bool is_comment_line(const reader_t *reader, const char *line) {
    line += strspn(line, " \t");
    const bool is_quoted = *line == '"';
    line += is_quoted;
    return *line == '#' && (!is_free_text(reader, 0) ||
                            (is_quoted ? line[1] == ' ' : !isdigit((unsigned char)line[1])));
}

// A name may hold anything, so a comment starts only after a number or a choice, or after the row.
static bool drop_comment(const reader_t *reader, char **fields, size_t *count, ws_error_t *error) {
    for (size_t i = 0; i < *count; i++) {
        if (is_free_text(reader, i) || !cut_comment(fields[i]))
            continue;
        double number = 0;
        if (i + 1 < WS_MIN(*count, reader->heading_count) && ws_parse_real(fields[i + 1], &number))
            return ws_fail(error,
                           "'%.40s' may be a value or part of the comment before it; move "
                           "the comment to the end",
                           fields[i + 1]);
        *count = i + 1;
    }
    while (*count > 0 && !*fields[*count - 1])
        --*count;
    return true;
}

// Beside decimal commas, 1.500 is rather a thousand and a half.
static bool check_decimal_marks(reader_t *reader, const char *text, ws_error_t *error) {
    const char *point = strchr(text, '.');
    reader->has_decimal_comma |= strchr(text, ',') != NULL;
    if (point && strspn(point + 1, "0123456789") == 3 && !reader->grouped)
        reader->grouped = text;
    return !reader->has_decimal_comma || !reader->grouped ||
           ws_fail(error,
                   "'%.40s' can be read in two ways, since the file has decimal commas; "
                   "write it without the point",
                   reader->grouped);
}

static bool names_totals(const char *text) {
    static const char *const NAMES[] = {"total", "totals", "total:", "grand total", "sum"};
    for (size_t i = 0; i < WS_COUNT_OF(NAMES); i++)
        if (strcasecmp(text, NAMES[i]) == 0)
            return true;
    return false;
}

static bool read_row(reader_t *reader, char *line, ws_error_t *error) {
    const char *start = line + strspn(line, " \t");
    if (*start == '#')
        return ws_fail(error,
                       "'%.*s' may be a name or a comment; put it in quotes, or a space "
                       "after the #",
                       (int)strspn(start, "#0123456789"), start);
    char *fields[MAX_FIELDS];
    size_t count = split(line, reader->separator, fields);
    if (!drop_comment(reader, fields, &count, error))
        return false;
    if (count == 0)
        return true;
    if (count > reader->heading_count)
        return ws_fail(error, "there are %zu values under %zu headings", count,
                       reader->heading_count);
    ws_csv_row_t row;
    for (size_t column = 0; column < WS_CSV_MAX_COLUMNS; column++) {
        row.texts[column] = "";
        row.values[column] = NAN;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t column = reader->columns[i];
        if (column == IGNORED && i == 0 && names_totals(fields[i]))
            return ws_fail(error,
                           "this looks like a row of totals; remove it, or give it another name");
        if (column == IGNORED || !*fields[i])
            continue;
        row.texts[column] = fields[i];
        if (!read_value(&reader->table->columns[column], fields[i], &row.values[column], error) ||
            (!is_free_text(reader, i) && !check_decimal_marks(reader, fields[i], error)))
            return false;
    }
    return reader->take_row(reader->context, &row, error);
}

bool ws_csv_read(const ws_csv_table_t *table, const char *text, ws_csv_take_row_t *take_row,
                 void *context, ws_error_t *error) {
    reader_t reader = {.table = table, .take_row = take_row, .context = context};
    char *copy = ws_strdup(text), *rest = copy;
    bool ok = true;
    for (size_t lines = 0; ok && rest;) {
        const bool is_comment = is_comment_line(&reader, rest);
        const size_t number = lines + 1;
        char *line = take_line(&rest, (char)(is_comment ? 0 : reader.separator), &lines);
        if (is_comment)
            continue;
        if (reader.separator)
            ok = read_row(&reader, line, error);
        else if (is_headings(table, line))
            ok = read_headings(&reader, line, error);
        if (!ok)
            ws_error_prefix(error, "line %zu", number);
    }
    free(copy);
    if (ok && !reader.separator)
        return ws_fail(error, "no line has the heading%s %s", table->required_count > 1 ? "s" : "",
                       required_names(table).text);
    return ok;
}

void ws_csv_write_headings(const ws_csv_table_t *table, FILE *to) {
    for (size_t i = 0; i < table->column_count; i++)
        ws_csv_write_text(table->columns[i].name, i + 1 < table->column_count ? ',' : '\n', to);
}

void ws_csv_write_number(double value, char end, FILE *to) {
    ws_csv_write_text(isnan(value) ? "" : ws_format_real(value + 0.0).text, end, to);
}

void ws_csv_write_text(const char *text, char end, FILE *to) {
    const char *quote = strpbrk(text, ",\"") ? "\"" : "";
    fputs(quote, to);
    for (; *text; text++)
        fprintf(to, "%s%c", *text == '"' ? "\"" : "", *text);
    fprintf(to, "%s%c", quote, end);
}
