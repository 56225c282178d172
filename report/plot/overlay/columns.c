#include "report/plot/overlay/columns.h"

#include "common/file_notes.h"
#include "common/text.h"
#include "report/plot/overlay/axis_match.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char key; // 'x' or 'y'
    ws_axis_meaning_t meaning;
    const ws_overlay_values_t *asked;
    bool is_chosen[WS_CSV_MAX_FIELDS];
    size_t count;
    bool is_guessed; // no heading says that the columns are the right ones
} side_t;

typedef struct {
    const ws_overlay_table_t *table;
    const ws_overlay_request_t *request;
    side_t x, y;
} choice_t;

static void choose(side_t *side, size_t column) {
    side->count += !side->is_chosen[column];
    side->is_chosen[column] = true;
}

static bool has_numbers(const ws_overlay_column_t *column) {
    return column->number_count > 0;
}

static bool is_headed(const ws_overlay_column_t *column, char letter) {
    return column->meaning.letters[0] == letter &&
           strspn(column->meaning.letters + 1, "0123456789") == strlen(column->meaning.letters + 1);
}

static bool refuse(const choice_t *choice, const side_t *side, const char *why, ws_error_t *error) {
    ws_error_set(error, NULL,
                 "line %zu: the %c axis shows '%.100s', but %s. Change --%c, or name the column as "
                 "in --overlay FILE:%c=COLUMN",
                 choice->table->heading_line, side->key, side->meaning.label, why, side->key,
                 side->key);
    ws_overlay_table_list(choice->table, error);
    return false;
}

static bool choose_asked(const ws_overlay_table_t *table, side_t *side, ws_error_t *error) {
    for (size_t i = 0, column = 0; i < side->asked->count; i++) {
        if (!ws_overlay_table_find(table, side->asked->items[i], &column, error))
            return false;
        choose(side, column);
        const ws_heading_t *heading = &table->columns[column].meaning;
        if (ws_contradicts_axis(1U << heading->quantity, &side->meaning))
            ws_file_note("'%s' is drawn as '%s', as asked", table->columns[column].heading.text,
                         side->meaning.label);
    }
    return true;
}

// In an export, only the column with the name of the axis will do: it has several throughputs.
static void choose_by_headings(const ws_overlay_table_t *table, side_t *side) {
    for (size_t i = 0; i < table->column_count; i++) {
        const ws_heading_t *heading = &table->columns[i].meaning;
        bool has_own_name = false;
        for (unsigned j = 0; j < side->meaning.count; j++)
            has_own_name |= strcmp(heading->letters, side->meaning.names[j].letters) == 0;
        if (heading->part == WS_VALUE && has_numbers(&table->columns[i]) &&
            (has_own_name || !table->is_export) && ws_heading_suits(heading, &side->meaning))
            choose(side, i);
    }
}

static bool guess_x(choice_t *choice, ws_error_t *error) {
    const ws_overlay_table_t *table = choice->table;
    size_t first = WS_NOT_THERE;
    for (size_t i = 0; i < table->column_count; i++) {
        if (!has_numbers(&table->columns[i]) || choice->y.is_chosen[i])
            continue;
        first = first == WS_NOT_THERE ? i : first;
        if (is_headed(&table->columns[i], 'x'))
            choose(&choice->x, i);
    }
    if (choice->x.count == 0 && first != WS_NOT_THERE && !table->has_headings)
        choose(&choice->x, first);
    return choice->x.count > 0 || refuse(choice, &choice->x, "no heading says so", error);
}

// Headings such as "measured" or "LDPC" name curves, if no other heading names a result.
static bool guess_y(choice_t *choice, ws_error_t *error) {
    const ws_overlay_table_t *table = choice->table;
    bool is_after_x = false, are_all_plain = true;
    for (size_t i = 0; i < table->column_count; i++) {
        const ws_overlay_column_t *column = &table->columns[i];
        const ws_quantity_t quantity = column->meaning.quantity;
        is_after_x |= choice->x.is_chosen[i];
        if (choice->x.is_chosen[i] || !has_numbers(column) || column->meaning.part != WS_VALUE)
            continue;
        if (quantity >= WS_BER && quantity < WS_TALLY)
            return refuse(choice, &choice->y, "no heading says so, in that unit", error);
        if (quantity == WS_NO_QUANTITY && (is_after_x || !table->has_headings)) {
            choose(&choice->y, i);
            are_all_plain &= !*column->heading.text || is_headed(column, 'y');
        }
    }
    if (!table->has_headings && choice->y.count > 1)
        return refuse(choice, &choice->y, "several columns could hold that", error);
    // Only a share can be told by its values from a column of something else.
    return (choice->y.count > 0 && (are_all_plain || choice->y.meaning.is_share)) ||
           refuse(choice, &choice->y, "no heading says so", error);
}

static bool choose_side(choice_t *choice, side_t *side, ws_error_t *error) {
    if (side->count > 0)
        return true;
    side->is_guessed = true;
    const char *folder_end = strrchr(choice->request->path, '/');
    const unsigned described = choice->table->described |
                               ws_quantities_in(folder_end ? folder_end : choice->request->path);
    if (!(side->key == 'x' ? guess_x : guess_y)(choice, error))
        return false;
    return !ws_contradicts_axis(described, &side->meaning) ||
           refuse(choice, side, "the file's name, title or comment speaks of something else",
                  error);
}

// Returns the nearest x at the left, or else the first. In "Eb/N0, BLER, Es/N0, BLER", the second
// BLER has none on an axis of Eb/N0.
static size_t x_of(const choice_t *choice, size_t y) {
    bool has_passed_other_x = false;
    for (size_t i = y; i-- > 0;) {
        if (choice->x.is_chosen[i])
            return i;
        if (has_passed_other_x && choice->y.is_chosen[i] && choice->y.asked->count == 0)
            return WS_NOT_THERE;
        const ws_overlay_column_t *column = &choice->table->columns[i];
        has_passed_other_x |=
            ws_is_signal_ratio(column->meaning.quantity) || is_headed(column, 'x');
    }
    size_t first = 0;
    while (!choice->x.is_chosen[first])
        first++;
    return first;
}

// An interval's end has the heading of its values and "low" or "high", or that word alone.
static size_t end_of(const choice_t *choice, size_t y, ws_interval_part_t part) {
    const ws_overlay_table_t *table = choice->table;
    const ws_heading_t *values = &table->columns[y].meaning;
    for (size_t i = y + 1; i < table->column_count && !choice->y.is_chosen[i]; i++) {
        const ws_heading_t *end = &table->columns[i].meaning;
        if (end->part == part && (end->unit == values->unit || end->unit == WS_NO_UNIT) &&
            ((!*end->stem && i <= y + 2) || strcmp(end->stem, values->stem) == 0 ||
             (!end->has_own_words && end->quantity == values->quantity &&
              end->quantity != WS_NO_QUANTITY && i <= y + 2)))
            return i;
    }
    return WS_NOT_THERE;
}

static bool find_factor(const choice_t *choice, const side_t *side, size_t column, double *factor,
                        ws_error_t *error) {
    *factor = ws_factor_to_axis(&choice->table->columns[column].meaning, &side->meaning);
    if (side->key == 'y' && choice->request->is_percent)
        *factor = side->meaning.is_share ? 0.01 : NAN;
    return !isnan(*factor) ||
           ws_fail(error,
                   "line %zu: column %zu, '%.60s', is in another unit than the %c axis, '%.100s'; "
                   "convert it in the file",
                   choice->table->heading_line, column + 1,
                   choice->table->columns[column].heading.text, side->key, side->meaning.label);
}

static const char *name_of(const choice_t *choice, const ws_column_pair_t *pair) {
    const ws_overlay_column_t *x = &choice->table->columns[pair->x],
                              *y = &choice->table->columns[pair->y];
    const bool is_in_pairs = choice->x.count > 1 || is_headed(x, 'x');
    const char *above = *y->above ? y->above : x->above;
    if (is_in_pairs && *above && strcasecmp(above, "Default Dataset") != 0)
        return above;
    return y->meaning.has_own_words || choice->y.meaning.count > 1 ? y->heading.text : "";
}

static bool add_pair(ws_column_pairs_t *pairs, const choice_t *choice, size_t x, size_t y,
                     ws_error_t *error) {
    ws_column_pair_t *pair = &pairs->items[pairs->count++];
    *pair = (ws_column_pair_t){x,
                               y,
                               end_of(choice, y, WS_LOW_END),
                               end_of(choice, y, WS_HIGH_END),
                               .is_x_small = choice->x.meaning.is_share ||
                                             choice->x.meaning.names[0].unit == WS_DECIBELS,
                               .is_y_share = choice->y.meaning.is_share};
    pair->name = name_of(choice, pair);
    if (choice->y.is_guessed &&
        ws_contradicts_axis(ws_quantities_in(pair->name), &choice->y.meaning))
        return refuse(choice, &choice->y, "the name of a curve speaks of something else", error);
    if (choice->x.is_guessed || choice->y.is_guessed)
        ws_file_note("column %zu is taken as '%s', and column %zu as '%s'", x + 1,
                     choice->x.meaning.label, y + 1, choice->y.meaning.label);
    return find_factor(choice, &choice->x, x, &pair->x_factor, error) &&
           find_factor(choice, &choice->y, y, &pair->y_factor, error);
}

bool ws_choose_columns(ws_column_pairs_t *pairs, const ws_overlay_table_t *table,
                       const ws_overlay_request_t *request, const ws_chart_t *chart,
                       ws_error_t *error) {
    choice_t choice = {table,
                       request,
                       {.key = 'x',
                        .meaning = ws_axis_meaning_of(chart->x_name.text, chart->x_label.text),
                        .asked = &request->x},
                       {.key = 'y',
                        .meaning = ws_axis_meaning_of(chart->y_name.text, chart->y_label.text),
                        .asked = &request->y}};
    pairs->count = 0;
    if (!choose_asked(table, &choice.x, error) || !choose_asked(table, &choice.y, error))
        return false;
    if (choice.x.count == 0)
        choose_by_headings(table, &choice.x);
    if (choice.y.count == 0)
        choose_by_headings(table, &choice.y);
    if (!choose_side(&choice, &choice.x, error) || !choose_side(&choice, &choice.y, error))
        return false;
    for (size_t y = 0; y < table->column_count; y++) {
        const size_t x = choice.y.is_chosen[y] ? x_of(&choice, y) : WS_NOT_THERE;
        if (x == y || (x != WS_NOT_THERE && choice.x.is_chosen[y]))
            return ws_fail(error, "line %zu: column %zu cannot be both x and y",
                           table->heading_line, y + 1);
        if (x == WS_NOT_THERE && choice.y.is_chosen[y])
            ws_file_note("column %zu is left out, since it has another x", y + 1);
        if (x != WS_NOT_THERE && !add_pair(pairs, &choice, x, y, error))
            return false;
    }
    return true;
}
