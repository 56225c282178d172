#include "coordinator/store/row_count.h"

#include "common/memory.h"
#include "coordinator/store/catalog.h"
#include "coordinator/store/checks/integrity.h"
#include "coordinator/store/positions.h"

#include <stdlib.h>

static bool has_searches(const ws_row_count_t *count) {
    return count->sweep->search_room > 0;
}

ws_row_count_t ws_row_count_read(ws_database_t *database, const ws_sweep_t *sweep,
                                 sqlite3_int64 sweep_id) {
    const size_t stored = (size_t)ws_database_integer(
        database, "SELECT point_count FROM sweeps WHERE id = %lld", sweep_id);
    ws_row_count_t count = {database, sweep, sweep_id, .rows = sweep->point_count};
    if (has_searches(&count))
        count.rows = ws_catalog_point_count(database, sweep_id);
    count.are_entered = stored > 0 && stored == count.rows;
    return count;
}

void ws_row_count_seal(const ws_row_count_t *count) {
    ws_integrity_seal_sweep(count->database, count->sweep_id, count->are_entered ? count->rows : 0);
}

static bool has_row(const ws_row_count_t *count, sqlite3_int64 row_position) {
    return ws_database_integer(count->database,
                               "SELECT 1 FROM outcomes WHERE sweep_id = %lld AND position = %lld",
                               count->sweep_id, row_position);
}

// The points of a sweep without groups get their first rows in their order.
void ws_row_count_add(ws_row_count_t *count, size_t position) {
    if (has_searches(count) && !has_row(count, ws_row_position(count->sweep, position))) {
        count->rows++;
        if (count->are_entered)
            ws_row_count_seal(count);
    } else if (!count->are_entered && count->sweep->group_count == 0 &&
               position + 1 == count->rows) {
        count->are_entered = true;
        ws_row_count_seal(count);
    }
}

void ws_row_count_remove(ws_row_count_t *count, sqlite3_int64 row_position) {
    static const char *const TABLES[] = {"outcomes", "histograms", "time_series"};
    if (!has_row(count, row_position))
        return;
    for (size_t i = 0; i < WS_COUNT_OF(TABLES); i++)
        ws_database_execute(count->database,
                            "DELETE FROM %s WHERE sweep_id = %lld AND position = %lld", TABLES[i],
                            count->sweep_id, row_position);
    count->rows--;
    ws_row_count_seal(count);
}

static int compare_positions(const void *a, const void *b) {
    const sqlite3_int64 first = *(const sqlite3_int64 *)a, second = *(const sqlite3_int64 *)b;
    return (first > second) - (first < second);
}

static void remove_other_rows(ws_row_count_t *count, const ws_job_t *job) {
    sqlite3_int64 *wanted = ws_alloc(count->sweep->point_count, sizeof *wanted), *others = NULL;
    size_t wanted_count = 0, other_count = 0;
    for (size_t i = 0; i < count->sweep->point_count; i++)
        if (ws_job_has_point(job, i))
            wanted[wanted_count++] = ws_row_position(count->sweep, i);
    qsort(wanted, wanted_count, sizeof *wanted, compare_positions);
    sqlite3_stmt *read = ws_database_prepare(
        count->database, "SELECT position FROM outcomes WHERE sweep_id = %lld", count->sweep_id);
    while (ws_database_step(count->database, read)) {
        const sqlite3_int64 position = sqlite3_column_int64(read, 0);
        if (bsearch(&position, wanted, wanted_count, sizeof *wanted, compare_positions))
            continue;
        others = ws_grow(others, other_count, sizeof *others);
        others[other_count++] = position;
    }
    sqlite3_finalize(read);
    for (size_t i = 0; i < other_count; i++)
        ws_row_count_remove(count, others[i]);
    free(wanted);
    free(others);
}

void ws_row_count_end_loading(ws_row_count_t *count, const ws_job_t *job) {
    if (count->sweep->group_count == 0)
        return;
    if (has_searches(count))
        remove_other_rows(count, job);
    count->are_entered = true;
    ws_row_count_seal(count);
}
