#include "report/terminal_table.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/fitting.h"
#include "report/table.h"
#include "report/wrapping.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// From the most useful column to the least.
enum {
    RANK_ALARM, // the stop reasons, if some point has no sound result
    RANK_MAIN_FIGURE,
    RANK_ERROR_RATE,
    RANK_ERROR_INTERVAL,
    RANK_HEADLINE,
    RANK_FIRST_FIGURE, // such as the goodput
    RANK_FIRST_FER,    // with HARQ, the only error rate that is seldom 0
    RANK_FRAME_ERRORS,
    RANK_FRAMES,
    RANK_TRANSMISSIONS,
    RANK_STOP_REASON,
    RANK_OTHER,
};

typedef struct {
    ws_results_t *results;
    ws_fit_column_t *columns;
    size_t column_count;
    char **cells; // row by row, starting with the headings
    size_t cell_count;
    bool has_headline, has_figure, has_bound;
} collection_t;

static int rank_of(collection_t *collection, const char *name, ws_role_t role) {
    if (role == WS_ROLE_HEADLINE) {
        const bool is_first = !collection->has_headline;
        collection->has_headline = true;
        return is_first ? RANK_MAIN_FIGURE : RANK_HEADLINE;
    }
    if (strcmp(name, "fer") == 0 || strcmp(name, "ber") == 0)
        return RANK_ERROR_RATE;
    if (role == WS_ROLE_FIGURE && !collection->has_figure) {
        collection->has_figure = true;
        return RANK_FIRST_FIGURE;
    }
    static const char *const NAMES[RANK_OTHER] = {[RANK_FIRST_FER] = "first_fer",
                                                  [RANK_FRAME_ERRORS] = "frame_errors",
                                                  [RANK_FRAMES] = "frames",
                                                  [RANK_TRANSMISSIONS] = "transmissions_mean",
                                                  [RANK_STOP_REASON] = "stop_reason"};
    for (int rank = 0; rank < RANK_OTHER; rank++)
        if (NAMES[rank] && strcmp(name, NAMES[rank]) == 0)
            return rank;
    return RANK_OTHER;
}

static void add_column(collection_t *collection, ws_fit_column_t column) {
    if (column.role != WS_FIT_KEY && column.rank <= RANK_ERROR_INTERVAL)
        column.role = WS_FIT_ESSENTIAL;
    collection->columns =
        ws_grow(collection->columns, collection->column_count, sizeof *collection->columns);
    collection->columns[collection->column_count++] = column;
}

static const char *add_cell(collection_t *collection, const char *text) {
    collection->cells = ws_grow(collection->cells, collection->cell_count, sizeof(char *));
    return collection->cells[collection->cell_count++] = ws_strdup(text);
}

static void collect(void *context, const ws_table_cell_t *cell) {
    collection_t *collection = context;
    const char *text = add_cell(collection, cell->text);
    const char *interval = cell->interval ? add_cell(collection, cell->interval) : NULL;
    collection->has_bound |= (interval && *interval == '<') || (!cell->is_text && *text == '<');
    if (!cell->is_heading)
        return;
    const ws_role_t role = ws_results_role(collection->results, cell->column);
    const int rank = rank_of(collection, text, role);
    add_column(collection,
               (ws_fit_column_t){text, role == WS_ROLE_AXIS ? WS_FIT_KEY : WS_FIT_OPTIONAL, rank,
                                 .is_text = cell->is_text, .continues = role == WS_ROLE_HEADLINE});
    if (interval)
        add_column(collection,
                   (ws_fit_column_t){interval, WS_FIT_OPTIONAL,
                                     rank == RANK_ERROR_RATE ? RANK_ERROR_INTERVAL : rank,
                                     .is_interval = true});
}

static bool is_alarming(const char *stop_reason) {
    static const char *const SOUND[] = {"rule_met",     "frames",    "max_frames", "replicas",
                                        "max_replicas", "near_zero", "search"};
    for (size_t i = 0; i < WS_COUNT_OF(SOUND); i++)
        if (strcmp(stop_reason, SOUND[i]) == 0)
            return false;
    return true;
}

// A point that has not begun has counts of 0, but no error rate and no main figure.
static bool has_results(const collection_t *collection, const ws_fit_row_t *row) {
    for (size_t i = 0; i < collection->column_count; i++)
        if (collection->columns[i].rank >= RANK_MAIN_FIGURE &&
            collection->columns[i].rank <= RANK_HEADLINE && *row->cells[i])
            return true;
    return false;
}

static void read_stop_reasons(const collection_t *collection, ws_fit_row_t *rows, size_t count) {
    for (size_t i = 0; i < collection->column_count; i++) {
        ws_fit_column_t *column = &collection->columns[i];
        if (column->rank != RANK_STOP_REASON)
            continue;
        for (size_t row = 0; row < count; row++) {
            const char *reason = rows[row].cells[i];
            if (strcmp(reason, "skipped") == 0) {
                rows[row].state = WS_FIT_SKIPPED;
            } else if (strcmp(reason, "incomplete") == 0 && !has_results(collection, &rows[row])) {
                rows[row].state = WS_FIT_WAITING;
            } else if (is_alarming(reason)) {
                column->role = WS_FIT_ESSENTIAL;
                column->rank = RANK_ALARM;
            }
        }
    }
}

void ws_terminal_table_print(FILE *to, ws_results_t *results, size_t width) {
    collection_t collection = {.results = results};
    ws_table_visit(results, &(ws_table_view_t){.most_rows = SIZE_MAX, .splits_intervals = true},
                   collect, &collection);
    const size_t columns = collection.column_count;
    const size_t row_count = columns > 0 ? collection.cell_count / columns - 1 : 0;
    ws_fit_row_t *rows = ws_alloc(row_count, sizeof *rows);
    for (size_t i = 0; i < row_count; i++)
        rows[i].cells = (const char *const *)collection.cells + (i + 1) * columns;
    read_stop_reasons(&collection, rows, row_count);
    ws_fit_print(to, &(ws_fit_table_t){collection.columns, rows, columns, row_count}, width);
    if (collection.has_bound)
        ws_print_wrapped(to, "< marks an upper bound (95 %), where errors are few or none", width);
    for (size_t i = 0; i < collection.cell_count; i++)
        free(collection.cells[i]);
    free(collection.cells);
    free(collection.columns);
    free(rows);
}
