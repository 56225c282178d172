#include "common/csv/lines.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_TITLE_LINES = 1000 }; // so that a large file of another kind is soon refused

typedef struct {
    const ws_csv_handler_t *handler;
    void *context;
    char separator; // 0 until the headings are found
    size_t title_lines, heading_count;
    bool starts_with_label; // the first column is one that the handler does not know
    bool is_free_text[WS_CSV_MAX_FIELDS];
} reader_t;

// Returns the character after a field's closing quote, or NULL if the field is not quoted. Quotes
// count only around a whole field, so that 24" can be a size.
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

// Cuts the next line off `rest`. A quoted field may hold line ends, unless more text follows its
// closing quote: then the quote was a stray one.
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
static size_t split(char *line, char separator, char *fields[WS_CSV_MAX_FIELDS]) {
    size_t count = 0;
    for (bool has_more = true; has_more && count < WS_CSV_MAX_FIELDS;) {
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

size_t ws_csv_take_fields(char **rest, char separator, size_t *lines,
                          char *fields[WS_CSV_MAX_FIELDS]) {
    return split(take_line(rest, separator, lines), separator, fields);
}

// Cuts the field at a comment, and returns whether it had one. A spreadsheet's "#DIV/0!" is not a
// comment.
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

static size_t split_headings(const reader_t *reader, char *line, char *fields[WS_CSV_MAX_FIELDS]) {
    size_t count = split(line, separator_of(line), fields);
    // A # starts a comment only after a known heading, since an unknown one may well be "item #".
    for (size_t i = 0; i < count; i++) {
        char *name = ws_strdup(fields[i]);
        if (cut_comment(name) && reader->handler->is_known(reader->context, name) &&
            cut_comment(fields[i]))
            count = i + 1;
        free(name);
    }
    return count;
}

// Takes the line as the headings if the handler recognises them, and else counts it as a title.
static bool try_as_headings(reader_t *reader, char *line, ws_error_t *error) {
    const char separator = separator_of(line);
    char *fields[WS_CSV_MAX_FIELDS];
    const size_t count = split_headings(reader, line, fields);
    if (count == 0 || !reader->handler->are_headings(reader->context, fields, count)) {
        reader->title_lines += count > 0;
        return true;
    }
    reader->separator = separator;
    reader->heading_count = count;
    reader->starts_with_label = !reader->handler->is_known(reader->context, fields[0]);
    return reader->handler->take_headings(reader->context, fields, count, reader->is_free_text,
                                          error);
}

static bool is_free_text(const reader_t *reader, size_t field) {
    return field < reader->heading_count && reader->is_free_text[field];
}

// Skipping such a row as a comment would lose it silently.
static bool starts_with_failed_formula(const reader_t *reader, const char *line) {
    static const char *const VALUES[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                         "#NUM!",   "#REF!", "#VALUE!"};
    for (size_t i = 0; i < WS_COUNT_OF(VALUES); i++)
        if (strncmp(line, VALUES[i], strlen(VALUES[i])) == 0)
            return reader->separator && !is_free_text(reader, 0);
    return false;
}

// A spreadsheet quotes a comment that has a comma. Where a row starts with a name, #7 may be one.
static bool is_comment_line(const reader_t *reader, const char *line) {
    line += strspn(line, " \t");
    const bool is_quoted = *line == '"';
    line += is_quoted;
    if (starts_with_failed_formula(reader, line))
        return false;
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

bool ws_csv_names_totals(const char *text) {
    static const char *const NAMES[] = {"total", "totals", "total:", "grand total", "sum"};
    for (size_t i = 0; i < WS_COUNT_OF(NAMES); i++)
        if (strcasecmp(text, NAMES[i]) == 0)
            return true;
    return false;
}

static bool read_row(reader_t *reader, char *line, ws_error_t *error) {
    const char *start = line + strspn(line, " \t");
    if (*start == '#' && !starts_with_failed_formula(reader, start))
        return ws_fail(error,
                       "'%.*s' may be a name or a comment; put it in quotes, or a space "
                       "after the #",
                       (int)strspn(start, "#0123456789"), start);
    char *fields[WS_CSV_MAX_FIELDS];
    size_t count = split(line, reader->separator, fields);
    if (!drop_comment(reader, fields, &count, error))
        return false;
    if (count == 0)
        return true;
    if (count > reader->heading_count)
        return ws_fail(error, "there are %zu values under %zu headings", count,
                       reader->heading_count);
    if (reader->starts_with_label && ws_csv_names_totals(fields[0]))
        return ws_fail(error,
                       "this looks like a row of totals; remove it, or give it another name");
    char empty[] = "";
    while (count < reader->heading_count)
        fields[count++] = empty;
    return reader->handler->take_row(reader->context, fields, error);
}

bool ws_csv_read_lines(const ws_csv_handler_t *handler, void *context, const char *headings,
                       const char *text, ws_error_t *error) {
    reader_t reader = {.handler = handler, .context = context};
    char *copy = ws_strdup(text), *rest = copy, *given = ws_strdup(headings);
    bool ok = !*given || try_as_headings(&reader, given, error);
    for (size_t lines = 0; ok && rest && reader.title_lines <= MOST_TITLE_LINES;) {
        const bool is_comment = is_comment_line(&reader, rest);
        const size_t number = lines + 1;
        char *line = take_line(&rest, (char)(is_comment ? 0 : reader.separator), &lines);
        if (is_comment)
            continue;
        ok = reader.separator ? read_row(&reader, line, error)
                              : try_as_headings(&reader, line, error);
        if (!ok)
            ws_error_prefix(error, "line %zu", number);
    }
    free(given);
    free(copy);
    return ok;
}

// In a file with decimal commas, 1.500 more likely means 1500.
bool ws_csv_check_marks(ws_csv_marks_t *marks, const char *name, const char *text,
                        ws_error_t *error) {
    const char *comma = strchr(text, ','), *point = strchr(text, '.');
    if (comma && strspn(comma + 1, "0123456789") == 3 && comma - text <= 3 + (*text == '-'))
        return ws_fail(error, "%s '%.40s' can be read in two ways; write it without a comma", name,
                       text);
    marks->has_decimal_comma |= comma != NULL;
    marks->has_decimal_point |= point && (strspn(point + 1, "0123456789") != 3 ||
                                          point - text > 3 + (*text == '-') || *text == '0');
    if (point && strspn(point + 1, "0123456789") == 3 && !*marks->grouped)
        snprintf(marks->grouped, sizeof marks->grouped, "%s", text);
    return !marks->has_decimal_comma || !*marks->grouped ||
           ws_fail(error,
                   "'%s' can be read in two ways, since the file has decimal commas; "
                   "write it without the point",
                   marks->grouped);
}

bool ws_csv_parse_number(const char *text, size_t length, double *value) {
    char *copy = ws_strndup(text, length), *comma = strchr(copy, ',');
    if (comma)
        *comma = '.';
    const bool ok = ws_parse_real(copy, value);
    free(copy);
    return ok;
}

void ws_csv_note_ignored(char *const *headings, const bool *is_ignored, size_t count) {
    enum { LINE_BYTES = 800, NAME_BYTES = 64 };
    char list[LINE_BYTES + 2 * NAME_BYTES] = "";
    for (size_t i = 0; i < count; i++) {
        if (is_ignored[i] && *headings[i])
            ws_text_append(list, sizeof list, "%s%.*s", *list ? ", " : "", NAME_BYTES, headings[i]);
        else if (is_ignored[i])
            ws_text_append(list, sizeof list, "%scolumn %zu", *list ? ", " : "", i + 1);
        if (*list && (i + 1 == count || strlen(list) > LINE_BYTES)) {
            ws_file_note("ignored: %s", list);
            *list = '\0';
        }
    }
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
