#include "coordinator/store/conditions.h"

#include "common/memory.h"
#include "common/synonyms.h"
#include "common/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// The longer operators come first, so that "<=" is not read as "<".
static const char *const OPERATORS[] = {"==", "!=", "<=", ">=", "=", "<", ">"};

typedef struct {
    const char *const *names;
    size_t count;
} columns_t;

bool ws_fail_on_column(const char *name, const char *const *columns, size_t column_count,
                       ws_error_t *error) {
    const ws_reworded_t synonym = ws_reword(name);
    for (size_t i = 0; strcmp(synonym.text, name) != 0 && i < column_count; i++)
        if (strcmp(synonym.text, columns[i]) == 0)
            return ws_fail(error, "there is no column '%.60s'; here that is the column '%s'", name,
                           columns[i]);
    const char *nearest = "";
    for (size_t i = 0; i < column_count; i++)
        if (i == 0 || ws_text_distance(name, columns[i]) < ws_text_distance(name, nearest))
            nearest = columns[i];
    return ws_fail(error, "there is no column '%.60s'; the nearest is '%s'", name, nearest);
}

static size_t name_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

// Returns the operator, or NULL unless the text starts with a name and an operator. `rest` is what
// follows them.
static const char *operator_of(const char *text, const char **rest) {
    const size_t length = name_length(text);
    text += length + strspn(text + length, " ");
    for (size_t i = 0; length > 0 && i < WS_COUNT_OF(OPERATORS); i++)
        if (strncmp(text, OPERATORS[i], strlen(OPERATORS[i])) == 0) {
            *rest = text + strlen(OPERATORS[i]);
            return OPERATORS[i];
        }
    return NULL;
}

static const char *column_at(const char *text, columns_t columns) {
    const size_t length = name_length(text);
    for (size_t i = 0; i < columns.count; i++)
        if (strlen(columns.names[i]) == length && strncasecmp(text, columns.names[i], length) == 0)
            return columns.names[i];
    return NULL;
}

// A series' name may contain spaces and operators, so its value ends only where a real column's
// name follows.
static size_t values_length(const char *values, const char *column, columns_t columns) {
    const char *rest = NULL;
    size_t length = strspn(values, " ");
    while (values[length] &&
           !(strchr(" ;", values[length]) && operator_of(values + length + 1, &rest) &&
             (strcmp(column, "series") != 0 || column_at(values + length + 1, columns))))
        length++;
    return length;
}

static char *unquote(char *text) {
    text = ws_text_trim(text);
    const size_t length = strlen(text);
    if (length < 2 || !strchr("\"'", *text) || text[length - 1] != *text)
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

typedef struct {
    ws_database_t *database;
    const char *sweeps; // a condition in SQL
    sqlite3_str *sql;
} target_t;

// Release with sqlite3_free.
static char *equality(const char *column, const char *value) {
    double number = 0;
    const bool is_number = ws_parse_real(value, &number);
    return sqlite3_mprintf("coalesce(outcomes.\"%w\", '') COLLATE NOCASE IN (%Q%s%s)", column,
                           value, is_number ? ", " : "",
                           is_number ? ws_format_real(number).text : "");
}

static bool occurs(const target_t *target, const char *column, const char *value) {
    char *condition = equality(column, value);
    const bool is_there =
        ws_database_integer(target->database, "SELECT 1 FROM outcomes WHERE %s AND %s LIMIT 1",
                            target->sweeps, condition);
    sqlite3_free(condition);
    return is_there;
}

// A word that no point has is probably misspelt, and would silently choose the wrong points, so it
// is refused. A number or a stop reason is not, since a running sweep may yet give it. The whole
// list is first tried as one value, since a name may contain a comma.
static bool append_list(const target_t *target, const char *column, char *values,
                        ws_error_t *error) {
    char *whole = ws_strdup(values);
    const bool is_one = occurs(target, column, unquote(whole));
    free(whole);
    for (const char *gap = "("; values; gap = " OR ") {
        const char *value = unquote(strsep(&values, is_one ? "" : ","));
        double number = 0;
        if (*value && !ws_parse_real(value, &number) && strcmp(column, "stop_reason") != 0 &&
            !occurs(target, column, value))
            return ws_fail(error,
                           "no point has '%.60s' as its %s; put commas between values and spaces "
                           "between conditions, and write a range as 'x>=0 x<=6'",
                           value, column);
        sqlite3_str_appendf(target->sql, "%s%z", gap, equality(column, value));
    }
    sqlite3_str_appendall(target->sql, ")");
    return true;
}

static bool append_condition(const target_t *target, const char *column, const char *relation,
                             char *values, ws_error_t *error) {
    static const char *const JOINTS[] = {";", " and", "&&", ","};
    values = ws_text_trim(values);
    for (size_t i = 0; i < WS_COUNT_OF(JOINTS); i++)
        if (ws_text_ends_with(values, JOINTS[i]))
            values[strlen(values) - strlen(JOINTS[i])] = '\0';
    if (strchr("=!", *relation)) {
        sqlite3_str_appendall(target->sql, *relation == '!' ? " AND NOT " : " AND ");
        return append_list(target, column, values, error);
    }
    double number = 0;
    if (!ws_parse_real(unquote(values), &number))
        return ws_fail(error, "%s %s needs one number, not '%.60s'", column, relation, values);
    sqlite3_str_appendf(target->sql,
                        " AND typeof(outcomes.\"%w\") != 'text' AND outcomes.\"%w\" %s %s", column,
                        column, relation, ws_format_real(number).text);
    return true;
}

bool ws_conditions_to_sql(ws_database_t *database, const char *text, const char *const *names,
                          size_t column_count, sqlite3_str *sql, ws_error_t *error) {
    char *sweeps = ws_strdup(sqlite3_str_value(sql));
    const target_t target = {database, sweeps, sql};
    const columns_t columns = {names, column_count};
    bool ok = true;
    for (text += strspn(text, " ;"); ok && *text; text += strspn(text, " ;")) {
        const char *values = NULL, *relation = operator_of(text, &values);
        if (!relation) {
            ok = ws_fail(error,
                         "'%.60s' is no condition; write one as modulation=bpsk,qpsk or "
                         "'ebn0_db<=6'",
                         text);
            break;
        }
        const char *column = column_at(text, columns);
        char *part = column ? ws_strndup(values, values_length(values, column, columns))
                            : ws_strndup(text, name_length(text));
        text = values + strlen(part) * (column != NULL);
        ok = column ? append_condition(&target, column, relation, part, error)
                    : ws_fail_on_column(part, names, column_count, error);
        free(part);
    }
    free(sweeps);
    return ok;
}
