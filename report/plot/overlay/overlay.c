#include "report/plot/overlay/overlay.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/overlay/grouping.h"
#include "sweep/text_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MEGABYTES = 16 };

typedef struct {
    const ws_overlay_request_t *request;
    ws_overlay_table_t table;
    ws_column_pairs_t pairs;
    ws_row_curves_t curves;
    ws_csv_marks_t decimal_marks;
} reading_t;

// Gives NaN for a cell without a value.
static bool read_cell(reading_t *reading, const ws_csv_grid_row_t *row,
                      const ws_column_pair_t *pair, size_t column, double *value,
                      ws_error_t *error) {
    const char *cell = ws_csv_cell(row, column);
    *value = NAN;
    if (ws_csv_is_missing(cell))
        return true;
    if (!ws_csv_parse_cell(cell, value))
        return ws_fail(error, "'%.40s' in column %zu is no number", cell, column + 1);
    const bool is_x = column == pair->x, is_share = !is_x && pair->is_y_share;
    const bool has_percent = ws_text_ends_with(cell, "%");
    if (is_share ? ws_text_ends_with(cell, "dB") : has_percent)
        return ws_fail(error, "'%.40s' in column %zu is in another unit than its axis", cell,
                       column + 1);
    const bool may_group_thousands =
        !(is_x ? pair->is_x_small : is_share) && cell[*cell == '-'] != '0';
    if (may_group_thousands &&
        !ws_csv_check_marks(&reading->decimal_marks, "the value", cell, error))
        return false;
    const double factor = has_percent ? 0.01 : is_x ? pair->x_factor : pair->y_factor;
    *value = factor < 1 ? *value / round(1 / factor) : *value * factor; // so that 7 % is just 0.07
    return !is_share || column != pair->y || (*value >= 0 && *value <= 1) ||
           ws_fail(error,
                   "'%.40s' in column %zu is no share from 0 to 1; for percent, put %% in the "
                   "heading or give --overlay FILE:unit=percent, "
                   "and for another column give FILE:x=COLUMN:y=COLUMN",
                   cell, column + 1);
}

static bool read_marks(reading_t *reading, const ws_column_pair_t *pair, size_t curve,
                       ws_marks_t *marks, ws_error_t *error) {
    for (size_t i = 0; i < reading->table.row_count; i++) {
        const ws_csv_grid_row_t *row = reading->table.rows[i];
        if (reading->curves.curve_of_row[i] != curve)
            continue;
        ws_mark_t mark;
        if (!read_cell(reading, row, pair, pair->x, &mark.x, error) ||
            !read_cell(reading, row, pair, pair->y, &mark.y, error) ||
            !read_cell(reading, row, pair, pair->low, &mark.low, error) ||
            !read_cell(reading, row, pair, pair->high, &mark.high, error) ||
            (isnan(mark.x) && !isnan(mark.y) &&
             !ws_fail(error, "the value in column %zu has no x", pair->y + 1)) ||
            ((mark.low > mark.y || mark.high < mark.y) &&
             !ws_fail(error, "the value in column %zu lies outside its interval", pair->y + 1))) {
            ws_error_prefix(error, "line %zu", row->line);
            return false;
        }
        if (!isnan(mark.y))
            ws_marks_add(marks, mark);
    }
    return true;
}

static void append_name(ws_caption_t *label, const char *name) {
    if (*name)
        ws_caption_append(label, "%s%s", *label->text ? ", " : "", name);
}

// The file's name stands in for a missing one, and tells an export's curves from the plot's own.
static ws_caption_t label_of(const reading_t *reading, const ws_column_pair_t *pair, size_t curve) {
    const char *given = reading->request->name, *path = reading->request->path;
    const char *of_rows = ws_caption_text(&reading->curves.names[curve]);
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path,
               *ending = strrchr(file, '.');
    ws_caption_t label = ws_caption_of(given ? given : "");
    if (given && reading->pairs.count == 1 && reading->curves.count == 1)
        return label;
    if (!given && !*pair->name && (!*of_rows || reading->table.is_from_wavesweep))
        ws_caption_append(&label, "%.*s",
                          (int)(ending && ending > file ? (size_t)(ending - file) : strlen(file)),
                          file);
    append_name(&label, of_rows);
    append_name(&label, pair->name);
    if (!*pair->name && reading->pairs.count > 1)
        ws_caption_append(&label, ", column %zu", pair->y + 1);
    return label;
}

static bool add_curves(reading_t *reading, ws_chart_t *chart, ws_error_t *error) {
    const size_t count_before = chart->overlay_count;
    for (size_t curve = 0; curve < reading->curves.count; curve++)
        for (size_t i = 0; i < reading->pairs.count; i++) {
            ws_marks_t marks = {0};
            if (!read_marks(reading, &reading->pairs.items[i], curve, &marks, error)) {
                free(marks.items);
                return false;
            }
            if (marks.count == 0)
                continue;
            chart->overlays = ws_grow(chart->overlays, chart->overlay_count, sizeof(ws_curve_t));
            chart->overlays[chart->overlay_count++] = (ws_curve_t){
                .label = label_of(reading, &reading->pairs.items[i], curve), .marks = marks};
            if (ws_chart_set_count(chart) > WS_MAX_CURVES)
                return ws_fail(error,
                               "the plot would have more than %d curves; choose some as in "
                               "--overlay FILE:where=COLUMN=VALUE",
                               WS_MAX_CURVES);
        }
    return chart->overlay_count > count_before || ws_fail(error, "no row has values for both axes");
}

bool ws_chart_add_overlay(ws_chart_t *chart, const ws_overlay_request_t *request,
                          ws_error_t *error) {
    if (chart->category_count > 0)
        return ws_fail(error, "--overlay needs numbers on the x axis");
    char *text = ws_text_file_read(request->path, MOST_MEGABYTES, error);
    if (!text)
        return false;
    ws_text_make_plain(text);
    reading_t *reading = ws_alloc(1, sizeof *reading);
    reading->request = request;
    const bool ok =
        ws_overlay_table_read(&reading->table, text, error) &&
        ws_choose_columns(&reading->pairs, &reading->table, request, chart, error) &&
        ws_group_rows(&reading->curves, &reading->table, &reading->pairs, request, error) &&
        add_curves(reading, chart, error);
    if (!ok)
        ws_error_prefix(error, "%.300s", request->path);
    ws_row_curves_clear(&reading->curves);
    ws_overlay_table_clear(&reading->table);
    free(reading);
    free(text);
    return ok;
}
