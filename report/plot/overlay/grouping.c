#include "report/plot/overlay/grouping.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_one_of(const ws_overlay_column_t *column, const char *words) {
    char word[sizeof column->meaning.letters + 2] = "";
    ws_text_append(word, sizeof word, " %s ", column->meaning.letters);
    return strstr(words, word) != NULL;
}

static bool holds_names(const ws_overlay_column_t *column) {
    return is_one_of(column, " curve series name label legend case dataset kind ");
}

static bool are_equal(const char *a, const char *b) {
    double first = 0, second = 0;
    return strcasecmp(a, b) == 0 ||
           (ws_csv_parse_cell(a, &first) && ws_csv_parse_cell(b, &second) && first == second);
}

static bool keep_rows(ws_row_curves_t *curves, const ws_overlay_table_t *table,
                      const char *condition, ws_error_t *error) {
    const char *value = strchr(condition, '=') + 1;
    char *name = ws_strndup(condition, (size_t)(value - 1 - condition));
    size_t column = 0, kept = 0;
    const bool ok = ws_overlay_table_find(table, name, &column, error);
    free(name);
    for (size_t i = 0; ok && i < table->row_count; i++) {
        if (!are_equal(ws_csv_cell(table->rows[i], column), value))
            curves->curve_of_row[i] = WS_NOT_THERE;
        kept += curves->curve_of_row[i] != WS_NOT_THERE;
    }
    return ok && (kept > 0 || ws_fail(error, "no row is left with %.100s", condition));
}

typedef struct {
    size_t *curve_of_row;
    size_t parents[WS_MAX_CURVES + 1];
    const char *values[WS_MAX_CURVES + 1];
    size_t count, rows; // `count` is WS_MAX_CURVES + 1 if there are too many
} parting_t;

static parting_t part_by(const ws_row_curves_t *curves, const ws_overlay_table_t *table,
                         size_t column, bool fills_down) {
    parting_t parting = {.curve_of_row = ws_alloc(table->row_count, sizeof(size_t))};
    const char *value = "";
    for (size_t i = 0; i < table->row_count && parting.count <= WS_MAX_CURVES; i++) {
        const char *cell = ws_csv_cell(table->rows[i], column);
        value = *cell || !fills_down ? cell : value;
        const size_t parent = parting.curve_of_row[i] = curves->curve_of_row[i];
        if (parent == WS_NOT_THERE)
            continue;
        size_t index = 0;
        while (index < parting.count &&
               (parting.parents[index] != parent || strcmp(parting.values[index], value) != 0))
            index++;
        if (index == parting.count) {
            parting.parents[index] = parent;
            parting.values[parting.count++] = value;
        }
        parting.curve_of_row[i] = index;
        parting.rows++;
    }
    return parting;
}

static void apply(ws_row_curves_t *curves, const parting_t *parting,
                  const ws_overlay_column_t *column) {
    ws_row_curves_t parted = {.curve_of_row = parting->curve_of_row, .count = parting->count};
    const bool has_key = column->text_count == 0 && *column->heading.text && !holds_names(column);
    for (size_t i = 0; i < parting->count; i++) {
        const char *before = ws_caption_text(&curves->names[parting->parents[i]]),
                   *value = parting->values[i];
        value += value[0] == '\'' && value[1] && strchr("=+-@", value[1]); // an export's guard
        parted.names[i] = ws_caption_of(before);
        if (*value)
            ws_caption_append(&parted.names[i], "%s%s%s%s", *before ? ", " : "",
                              has_key ? column->heading.text : "", has_key ? "=" : "", value);
    }
    ws_row_curves_clear(curves);
    *curves = parted;
}

static bool repeats_x(const ws_row_curves_t *curves, const ws_overlay_table_t *table, size_t x) {
    enum { COMPARED_ROWS = 2000 };
    for (size_t i = 0; i < WS_MIN(table->row_count, (size_t)COMPARED_ROWS); i++)
        for (size_t j = 0; j < i && curves->curve_of_row[i] != WS_NOT_THERE; j++)
            if (curves->curve_of_row[i] == curves->curve_of_row[j] &&
                *ws_csv_cell(table->rows[i], x) &&
                strcmp(ws_csv_cell(table->rows[i], x), ws_csv_cell(table->rows[j], x)) == 0)
                return true;
    return false;
}

static bool is_drawn(const ws_column_pairs_t *pairs, size_t column) {
    for (const ws_column_pair_t *pair = pairs->items; pair < pairs->items + pairs->count; pair++)
        if (column == pair->x || column == pair->y || column == pair->low || column == pair->high)
            return true;
    return false;
}

// Returns where the results start in wavesweep's export, or 0 for any other file.
static size_t end_of_settings(const ws_overlay_table_t *table) {
    for (size_t i = 0; table->is_export && i < table->column_count; i++)
        if (is_one_of(&table->columns[i], " blockframes frames "))
            return i;
    return 0;
}

typedef enum { NO_KEY, MAYBE_KEY, KEY } key_rank_t;

static key_rank_t rank_of(const ws_row_curves_t *curves, const ws_overlay_table_t *table,
                          const ws_column_pairs_t *pairs, size_t index) {
    const ws_overlay_column_t *column = &table->columns[index];
    const ws_quantity_t quantity = column->meaning.quantity;
    const size_t x = pairs->items[0].x, settings = end_of_settings(table);
    if (is_drawn(pairs, index) || ws_is_signal_ratio(quantity) ||
        column->meaning.part != WS_VALUE ||
        is_one_of(column, " note notes comment comments remark remarks date time "))
        return NO_KEY;
    if (settings > 0)
        return index < settings ? KEY : NO_KEY;
    if (holds_names(column))
        return KEY;
    if (column->text_count > 0)
        return index < x || column->text_count == table->row_count ? MAYBE_KEY : NO_KEY;
    const bool is_setting = quantity == WS_NO_QUANTITY || (quantity == WS_TALLY && index < x);
    return is_setting && (index < x || repeats_x(curves, table, x)) ? MAYBE_KEY : NO_KEY;
}

static bool part_if_useful(ws_row_curves_t *curves, const ws_overlay_table_t *table, size_t index,
                           key_rank_t rank, bool is_asked, ws_error_t *error) {
    const ws_overlay_column_t *column = &table->columns[index];
    // People write a name only on the first row of its curve. Our own files have all their cells.
    const parting_t parting = part_by(curves, table, index, !table->is_from_wavesweep);
    // A column with another value in most rows, such as a serial number, names no curves.
    const bool is_useful =
        is_asked || (parting.count > curves->count
                         ? rank == KEY || 2 * parting.count <= parting.rows
                         : holds_names(column) && !*ws_caption_text(&curves->names[0]) &&
                               !table->is_from_wavesweep);
    if (is_useful && parting.count <= WS_MAX_CURVES) {
        apply(curves, &parting, column);
        return true;
    }
    free(parting.curve_of_row);
    return !is_useful || ws_fail(error,
                                 "line %zu: column %zu makes more than %d curves; choose some as "
                                 "in --overlay FILE:where=COLUMN=VALUE",
                                 table->heading_line, index + 1, WS_MAX_CURVES);
}

bool ws_group_rows(ws_row_curves_t *curves, const ws_overlay_table_t *table,
                   const ws_column_pairs_t *pairs, const ws_overlay_request_t *request,
                   ws_error_t *error) {
    *curves =
        (ws_row_curves_t){.curve_of_row = ws_alloc(table->row_count, sizeof(size_t)), .count = 1};
    bool ok = true;
    for (size_t i = 0; ok && i < request->where.count; i++)
        ok = keep_rows(curves, table, request->where.items[i], error);
    for (size_t i = 0, column = 0; ok && i < request->by.count; i++)
        ok = ws_overlay_table_find(table, request->by.items[i], &column, error) &&
             part_if_useful(curves, table, column, KEY, true, error);
    for (size_t i = 0; ok && request->by.count == 0 && i < table->column_count; i++) {
        const key_rank_t rank = rank_of(curves, table, pairs, i);
        ok = rank == NO_KEY || part_if_useful(curves, table, i, rank, false, error);
    }
    return ok;
}

void ws_row_curves_clear(ws_row_curves_t *curves) {
    for (size_t i = 0; i < curves->count; i++)
        ws_caption_clear(&curves->names[i]);
    free(curves->curve_of_row);
    *curves = (ws_row_curves_t){0};
}
