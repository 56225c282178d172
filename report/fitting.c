#include "report/fitting.h"

#include "common/memory.h"
#include "report/wrapping.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { GAP = 2, INTERVAL_GAP = 1 };

// A column is NOWHERE if it is empty, or an earlier part of the table has shown it.
typedef enum { IN_ROWS, ABOVE, IN_HEADINGS, LEFT_OUT, NOWHERE } placement_t;

typedef struct {
    placement_t placement;
    size_t width;
    size_t changes;    // of its value, from one row to the next
    const char *value; // in its last row
} plan_t;

typedef struct {
    FILE *to;
    const ws_fit_table_t *table;
    size_t width;
    plan_t *plans; // one for each column
} fit_t;

// A line of prose, which is wrapped when it ends.
typedef struct {
    FILE *to;
    char *text;
    size_t length;
} note_t;

static void note_start(note_t *note) {
    note->to = ws_text_stream_open(&note->text, &note->length);
}

static void note_end(const fit_t *fit, note_t *note) {
    ws_text_stream_close(note->to);
    ws_print_wrapped(fit->to, note->text, fit->width);
    free(note->text);
}

static bool is_key(const fit_t *fit, size_t column) {
    return fit->table->columns[column].role == WS_FIT_KEY;
}

static plan_t measure(const fit_t *fit, size_t column) {
    plan_t plan = {NOWHERE, ws_display_width(fit->table->columns[column].heading), 0, NULL};
    for (size_t i = 0; i < fit->table->row_count; i++) {
        const ws_fit_row_t *row = &fit->table->rows[i];
        if (row->state != WS_FIT_WITH_RESULTS && !is_key(fit, column))
            continue;
        const char *cell = row->cells[column];
        plan.placement = *cell ? IN_ROWS : plan.placement;
        plan.width = WS_MAX(plan.width, ws_display_width(cell));
        plan.changes += plan.value && strcmp(plan.value, cell) != 0;
        plan.value = cell;
    }
    return plan;
}

static size_t gap_before(const fit_t *fit, size_t column) {
    return fit->table->columns[column].is_interval ? INTERVAL_GAP : GAP;
}

// Returns whether the columns that are in the rows fit, counting only those up to the given role.
static bool fits(const fit_t *fit, ws_fit_role_t last_role) {
    size_t width = 0;
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (fit->plans[i].placement == IN_ROWS && fit->table->columns[i].role <= last_role)
            width += (width > 0 ? gap_before(fit, i) : 0) + fit->plans[i].width;
    return width <= fit->width;
}

static bool has_interval(const fit_t *fit, size_t column) {
    return column + 1 < fit->table->column_count && fit->table->columns[column + 1].is_interval &&
           fit->plans[column + 1].placement == IN_ROWS;
}

// An essential result stays in the rows, where the reader looks for it.
static void lift_constant_columns(const fit_t *fit) {
    for (size_t i = 0; i < fit->table->column_count; i++) {
        const ws_fit_column_t *column = &fit->table->columns[i];
        if (fit->plans[i].placement == IN_ROWS && fit->plans[i].changes == 0 &&
            column->role != WS_FIT_ESSENTIAL && !column->is_interval && !has_interval(fit, i))
            fit->plans[i].placement = ABOVE;
    }
}

// Moves the key that changes least often into the headings, unless only `kept` keys are left.
static bool move_key_to_headings(const fit_t *fit, size_t kept) {
    plan_t *steadiest = NULL;
    size_t count = 0;
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (is_key(fit, i) && fit->plans[i].placement == IN_ROWS) {
            count++;
            if (!steadiest || fit->plans[i].changes < steadiest->changes)
                steadiest = &fit->plans[i];
        }
    if (!steadiest || count <= kept)
        return false;
    steadiest->placement = IN_HEADINGS;
    return true;
}

// Returns the least useful result column that is in the rows, or the most useful one. Returns
// SIZE_MAX if there is none.
static size_t find_result(const fit_t *fit, bool is_least_useful) {
    const ws_fit_column_t *columns = fit->table->columns;
    size_t found = SIZE_MAX;
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (!is_key(fit, i) && fit->plans[i].placement == IN_ROWS &&
            (found == SIZE_MAX || (columns[i].rank >= columns[found].rank) == is_least_useful))
            found = i;
    return found;
}

static void leave_out_results(const fit_t *fit) {
    while (!fits(fit, WS_FIT_OPTIONAL)) {
        const size_t worst = find_result(fit, true);
        // Rather than leave out the last result, it gives every row a heading.
        if (worst == find_result(fit, false) && move_key_to_headings(fit, 0))
            continue;
        if (has_interval(fit, worst))
            fit->plans[worst + 1].placement = LEFT_OUT;
        fit->plans[worst].placement = LEFT_OUT;
    }
}

static void plan_columns(const fit_t *fit) {
    for (size_t i = 0; i < fit->table->column_count; i++)
        fit->plans[i] = measure(fit, i);
    if (!fits(fit, WS_FIT_OPTIONAL))
        lift_constant_columns(fit);
    while (!fits(fit, WS_FIT_ESSENTIAL) && move_key_to_headings(fit, 1))
        continue;
    leave_out_results(fit);
}

static void print_lifted(const fit_t *fit) {
    note_t note;
    note_start(&note);
    const char *lead = fit->table->row_count > 1 ? "in every row: " : "";
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (fit->plans[i].placement == ABOVE) {
            fprintf(note.to, "%s%s=%s", lead, fit->table->columns[i].heading, fit->plans[i].value);
            lead = " ";
        }
    note_end(fit, &note);
}

static void print_left_out(const fit_t *fit) {
    note_t note;
    note_start(&note);
    size_t count = 0;
    for (size_t i = 0; i < fit->table->column_count; i++) {
        const ws_fit_column_t *column = &fit->table->columns[i];
        if (fit->plans[i].placement != LEFT_OUT ||
            (column->is_interval && fit->plans[i - 1].placement == LEFT_OUT))
            continue;
        fputs(count++ ? ", " : "no room for ", note.to);
        fprintf(note.to, column->is_interval ? "the interval of %s" : "%s",
                column[column->is_interval ? -1 : 0].heading);
    }
    fputs(count ? "; 'wavesweep export' has all columns" : "", note.to);
    note_end(fit, &note);
}

// `row` is NULL for the line of column headings.
static void print_row(const fit_t *fit, const ws_fit_row_t *row) {
    size_t owed_spaces = 0; // are printed only before a text, so that no line ends in spaces
    bool is_first = true;
    for (size_t i = 0; i < fit->table->column_count; i++) {
        if (fit->plans[i].placement != IN_ROWS)
            continue;
        const ws_fit_column_t *column = &fit->table->columns[i];
        const char *text = row ? row->cells[i] : column->heading;
        const size_t padding = fit->plans[i].width - ws_display_width(text);
        owed_spaces += (is_first ? 0 : gap_before(fit, i)) + (column->is_text ? 0 : padding);
        if (*text) {
            fprintf(fit->to, "%*s%s", (int)owed_spaces, "", text);
            owed_spaces = 0;
        }
        owed_spaces += column->is_text ? padding : 0;
        is_first = false;
    }
    fputs(is_first ? "" : "\n", fit->to);
}

static bool differs(const ws_fit_row_t *a, const ws_fit_row_t *b, size_t column) {
    return strcmp(a->cells[column], b->cells[column]) != 0;
}

// `previous` is NULL before the first row.
static void print_group_heading(const fit_t *fit, const ws_fit_row_t *previous,
                                const ws_fit_row_t *row) {
    bool is_new = false;
    for (size_t i = 0; i < fit->table->column_count; i++)
        is_new |=
            fit->plans[i].placement == IN_HEADINGS && (!previous || differs(previous, row, i));
    if (!is_new)
        return;
    note_t note;
    note_start(&note);
    fputs("--", note.to);
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (fit->plans[i].placement == IN_HEADINGS && *row->cells[i])
            fprintf(note.to, " %s=%s", fit->table->columns[i].heading, row->cells[i]);
    note_end(fit, &note);
}

// Returns the one key in which two rows differ, or SIZE_MAX if there are more or none.
static size_t only_differing_key(const fit_t *fit, const ws_fit_row_t *a, const ws_fit_row_t *b) {
    size_t found = SIZE_MAX, count = 0;
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (is_key(fit, i) && differs(a, b, i)) {
            found = i;
            count++;
        }
    return count == 1 ? found : SIZE_MAX;
}

// Counts the rows from `first` on that are in its state and on its curve, which means that they
// differ in one key alone.
static size_t count_folded(const fit_t *fit, const ws_fit_row_t *first) {
    const size_t left = fit->table->row_count - (size_t)(first - fit->table->rows);
    const size_t key = left > 1 ? only_differing_key(fit, first, first + 1) : SIZE_MAX;
    size_t count = 1;
    while (key != SIZE_MAX && count < left && first[count].state == first->state &&
           only_differing_key(fit, first, first + count) == key)
        count++;
    return count;
}

// Names the keys that differ from the row before, since the others can be read there.
static void print_folded(const fit_t *fit, const ws_fit_row_t *previous, const ws_fit_row_t *first,
                         size_t count) {
    static const char *const REASONS[] = {": the curve fell below stop_below_fer or stop_below_ber",
                                          ": curve below its limit"};
    const ws_fit_row_t *last = first + count - 1;
    note_t note;
    note_start(&note);
    const bool is_skipped = first->state == WS_FIT_SKIPPED;
    fprintf(note.to, "  %s %zu point%s", is_skipped ? "skipped" : "no results yet for", count,
            count == 1 ? "" : "s");
    const char *lead = ", ";
    for (size_t i = 0; i < fit->table->column_count; i++) {
        const bool is_range = differs(first, last, i);
        if (is_key(fit, i) && *first->cells[i] &&
            (is_range || !previous || differs(previous, first, i))) {
            fprintf(note.to, "%s%s=%s%s%s", lead, fit->table->columns[i].heading, first->cells[i],
                    is_range ? " to " : "", is_range ? last->cells[i] : "");
            lead = " ";
        }
    }
    fflush(note.to);
    const bool is_short = ws_display_width(note.text) + strlen(REASONS[0]) > fit->width;
    fputs(is_skipped ? REASONS[is_short] : "", note.to);
    note_end(fit, &note);
}

static void print_rows(const fit_t *fit) {
    print_row(fit, NULL);
    const ws_fit_row_t *previous = NULL;
    for (size_t i = 0; i < fit->table->row_count;) {
        const ws_fit_row_t *row = &fit->table->rows[i];
        const bool is_folded = row->state != WS_FIT_WITH_RESULTS;
        const size_t count = is_folded ? count_folded(fit, row) : 1;
        print_group_heading(fit, previous, row);
        if (is_folded)
            print_folded(fit, previous, row, count);
        else
            print_row(fit, row);
        previous = row;
        i += count;
    }
}

// Replaces the results in the rows by those that continue. Returns whether any of them fits.
static bool plan_next_part(const fit_t *fit) {
    for (size_t i = 0; i < fit->table->column_count; i++)
        if (!is_key(fit, i) && fit->plans[i].placement == IN_ROWS)
            fit->plans[i].placement = NOWHERE;
        else if (fit->plans[i].placement == LEFT_OUT && fit->table->columns[i].continues)
            fit->plans[i].placement = IN_ROWS;
    leave_out_results(fit);
    return find_result(fit, false) != SIZE_MAX;
}

void ws_fit_print(FILE *to, const ws_fit_table_t *table, size_t width) {
    const fit_t fit = {to, table, width, ws_alloc(table->column_count, sizeof(plan_t))};
    plan_columns(&fit);
    print_lifted(&fit);
    print_rows(&fit);
    while (plan_next_part(&fit)) {
        fputs("\n", to);
        print_rows(&fit);
    }
    print_left_out(&fit);
    free(fit.plans);
}
