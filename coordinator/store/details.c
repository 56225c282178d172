#include "coordinator/store/details.h"

#include "common/os/clock.h"

void ws_details_enter_columns(ws_database_t *database, sqlite3_int64 sweep_id,
                              const ws_model_t *model) {
    for (size_t i = 0; i < model->series_column_count; i++) {
        const char *name = model->series_columns[i];
        ws_database_add_column(database, "time_series", name);
        ws_database_execute(
            database,
            "INSERT OR IGNORE INTO time_series_columns"
            " SELECT %lld, count(*), %Q FROM time_series_columns WHERE sweep_id = %lld",
            sweep_id, name, sweep_id);
    }
}

// This many rows are written between two checks of the deadline.
enum { ROWS_PER_LOOK = 256 };

static void write_bin(ws_database_t *database, sqlite3_stmt *write, ws_details_t *details,
                      uint64_t count) {
    const ws_field_t *field = &details->point->layout.fields[details->field];
    details->so_far += count;
    ws_binder_t row = {.write = write};
    ws_bind_integer(&row, "line", details->histogram_line++);
    ws_bind_text(&row, "name", field->name);
    // A column of type REAL stores -0 as 0, which is what adding 0 makes of it.
    ws_bind_real(&row, "low", ws_histogram_edge(field, details->bin) + 0.0);
    ws_bind_real(&row, "high", ws_histogram_edge(field, details->bin + 1) + 0.0);
    ws_bind_integer(&row, "count", (sqlite3_int64)count);
    ws_bind_real(&row, "cumulative_share", (double)details->so_far / (double)details->total);
    ws_database_step(database, write);
    details->checksum += ws_checksum_of_line(row.checksum);
}

static bool write_histogram(ws_database_t *database, sqlite3_stmt *write, ws_details_t *details,
                            int64_t deadline_ms) {
    const ws_layout_t *layout = &details->point->layout;
    const size_t bin_count = layout->fields[details->field].bins;
    const ws_cell_t *bins = details->tally + ws_layout_offset(layout, details->field) + 1;
    if (details->bin == 0) {
        details->total = details->so_far = 0;
        for (size_t bin = 0; bin < bin_count; bin++)
            details->total += bins[bin].count;
    }
    for (size_t rows = 0; details->bin < bin_count; details->bin++) {
        if (bins[details->bin].count == 0)
            continue;
        if (++rows % ROWS_PER_LOOK == 0 && ws_clock_ms() >= deadline_ms)
            return false;
        write_bin(database, write, details, bins[details->bin].count);
    }
    details->bin = 0;
    return true;
}

static bool write_histograms(ws_database_t *database, ws_details_t *details, int64_t deadline_ms) {
    const ws_layout_t *layout = &details->point->layout;
    sqlite3_stmt *write = ws_database_prepare(
        database, "INSERT INTO histograms VALUES (%lld, %lld, ?, ?, ?, ?, ?, ?)", details->sweep_id,
        details->position);
    while (details->field < layout->field_count &&
           (layout->fields[details->field].type != WS_FIELD_HISTOGRAM ||
            write_histogram(database, write, details, deadline_ms)))
        details->field++;
    sqlite3_finalize(write);
    return details->field == layout->field_count;
}

static sqlite3_stmt *prepare_series(ws_database_t *database, sqlite3_int64 sweep_id,
                                    sqlite3_int64 position, const ws_model_t *model) {
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "INSERT INTO time_series (sweep_id, position, line");
    for (size_t i = 0; i < model->series_column_count; i++)
        sqlite3_str_appendf(sql, ", \"%w\"", model->series_columns[i]);
    sqlite3_str_appendf(sql, ") VALUES (%lld, %lld, ?", sweep_id, position);
    for (size_t i = 0; i < model->series_column_count; i++)
        sqlite3_str_appendall(sql, ", ?");
    char *text = sqlite3_str_finish(sql);
    sqlite3_stmt *write = ws_database_prepare(database, "%s)", text);
    sqlite3_free(text);
    return write;
}

static bool write_series(ws_database_t *database, ws_details_t *details, int64_t deadline_ms) {
    const ws_model_t *model = details->point->model;
    const size_t lines = details->point->shape.series_rows;
    if (lines == 0)
        return true;
    sqlite3_stmt *write = prepare_series(database, details->sweep_id, details->position, model);
    do {
        const double *values = details->series + details->series_line * model->series_column_count;
        ws_binder_t row = {.write = write};
        ws_bind_integer(&row, "line", (sqlite3_int64)details->series_line++);
        for (size_t i = 0; i < model->series_column_count; i++)
            ws_bind_real(&row, model->series_columns[i], values[i]);
        ws_database_step(database, write);
        details->checksum += ws_checksum_of_line(row.checksum);
    } while (details->series_line < lines &&
             (details->series_line % ROWS_PER_LOOK != 0 || ws_clock_ms() < deadline_ms));
    sqlite3_finalize(write);
    return details->series_line == lines;
}

static bool has_details(const ws_point_t *point) {
    for (size_t i = 0; i < point->layout.field_count; i++)
        if (point->layout.fields[i].type == WS_FIELD_HISTOGRAM)
            return true;
    return point->shape.series_rows > 0;
}

bool ws_details_write(ws_database_t *database, ws_details_t *details, int64_t deadline_ms) {
    return !has_details(details->point) || (write_histograms(database, details, deadline_ms) &&
                                            write_series(database, details, deadline_ms));
}

ws_checksum_t ws_details_saved(ws_database_t *database, sqlite3_int64 sweep_id,
                               sqlite3_int64 position, const ws_point_t *point,
                               const ws_prefix_t *result) {
    if (!has_details(point))
        return 0;
    return (ws_checksum_t)ws_database_integer(
        database,
        "SELECT " WS_DETAILS_CHECKSUM " FROM outcomes"
        " WHERE sweep_id = %lld AND position = %lld AND digest = %Q",
        sweep_id, position, ws_hash_hex(&result->digest).text);
}

void ws_details_clear(ws_database_t *database, sqlite3_int64 sweep_id, sqlite3_int64 position,
                      const ws_point_t *point) {
    if (has_details(point))
        ws_database_execute(database,
                            "DELETE FROM histograms WHERE sweep_id = %lld AND position = %lld;"
                            "DELETE FROM time_series WHERE sweep_id = %lld AND position = %lld",
                            sweep_id, position, sweep_id, position);
}
