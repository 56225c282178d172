#include "coordinator/store/checks/integrity.h"

#include "common/memory.h"
#include "coordinator/store/positions.h"

#include <czmq.h>

static const char *const DETAIL_TABLES[] = {"histograms", "time_series"};

// The first columns of `outcomes`.
enum { SWEEP_ID, POSITION };

// A pass through rows of `outcomes`.
typedef struct {
    ws_database_t *database;
    sqlite3_stmt *row, *details[WS_COUNT_OF(DETAIL_TABLES)];
    int stop_reason, row_checksum, details_checksum; // columns
} pass_t;

void ws_damages_add(ws_damages_t *damages, ws_damage_t damage) {
    damages->items = ws_grow(damages->items, damages->count, sizeof damage);
    damages->items[damages->count++] = damage;
}

ws_error_t ws_damage_text(const ws_damage_t *damage) {
    static const char *const TEXTS[] = {
        [WS_DAMAGED_ROW] = "the exported figures differ from their checksum",
        [WS_DAMAGED_DETAILS] = "the histograms or series differ from their checksum",
        [WS_MISSING_ROW] = "the row is missing",
        [WS_ROW_LOST_EARLIER] = "the row is missing"};
    ws_error_t text;
    if (damage->kind == WS_DAMAGED_COLUMNS)
        ws_error_set(&text, NULL, "sweep %lld: its list of columns is damaged", damage->sweep_id);
    else if (damage->kind == WS_MISSING_SEARCH_ROW)
        ws_error_set(&text, NULL, "sweep %lld: a row is missing", damage->sweep_id);
    else
        ws_error_set(&text, NULL, "sweep %lld, %s: %s", damage->sweep_id,
                     ws_row_name(damage->position).text, TEXTS[damage->kind]);
    return text;
}

static pass_t start_pass(ws_database_t *database, const char *condition) {
    pass_t pass = {
        .database = database,
        .row = ws_database_prepare(
            database, "SELECT * FROM outcomes WHERE %s ORDER BY sweep_id, position", condition)};
    pass.stop_reason = ws_database_find_column(pass.row, "stop_reason");
    pass.row_checksum = ws_database_find_column(pass.row, WS_ROW_CHECKSUM);
    pass.details_checksum = ws_database_find_column(pass.row, WS_DETAILS_CHECKSUM);
    for (size_t i = 0; i < WS_COUNT_OF(DETAIL_TABLES); i++)
        pass.details[i] = ws_database_prepare(
            database, "SELECT * FROM %s WHERE sweep_id = ? AND position = ?", DETAIL_TABLES[i]);
    return pass;
}

static void end_pass(pass_t *pass) {
    sqlite3_finalize(pass->row);
    for (size_t i = 0; i < WS_COUNT_OF(DETAIL_TABLES); i++)
        sqlite3_finalize(pass->details[i]);
}

static ws_checksum_t checksum_of_lines(ws_database_t *database, sqlite3_stmt *read,
                                       int first_column) {
    ws_checksum_t checksum = 0;
    while (ws_database_step(database, read))
        checksum += ws_checksum_of_line(ws_checksum_of_row(read, first_column));
    return checksum;
}

static ws_checksum_t checksum_of_details(const pass_t *pass) {
    ws_checksum_t checksum = 0;
    for (size_t i = 0; i < WS_COUNT_OF(DETAIL_TABLES); i++) {
        sqlite3_bind_int64(pass->details[i], 1, sqlite3_column_int64(pass->row, SWEEP_ID));
        sqlite3_bind_int64(pass->details[i], 2, sqlite3_column_int64(pass->row, POSITION));
        checksum += checksum_of_lines(pass->database, pass->details[i], POSITION + 1);
    }
    return checksum;
}

static ws_checksum_t checksum_of_sweep(ws_database_t *database, sqlite3_int64 sweep_id,
                                       sqlite3_int64 point_count) {
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT sweep_id, position, name, role FROM sweep_columns WHERE sweep_id = %lld"
        " UNION ALL SELECT *, NULL FROM time_series_columns WHERE sweep_id = %lld"
        " UNION ALL SELECT %lld, %lld, NULL, NULL",
        sweep_id, sweep_id, sweep_id, point_count);
    const ws_checksum_t checksum = checksum_of_lines(database, read, 0);
    sqlite3_finalize(read);
    return checksum;
}

void ws_integrity_seal_sweep(ws_database_t *database, sqlite3_int64 sweep_id, size_t point_count) {
    const sqlite3_int64 count = (sqlite3_int64)point_count;
    ws_database_execute(
        database, "UPDATE sweeps SET point_count = %lld, checksum = %lld WHERE id = %lld", count,
        (sqlite3_int64)checksum_of_sweep(database, sweep_id, count), sweep_id);
}

static ws_checksum_t integer_term(const char *column, sqlite3_int64 value) {
    ws_binder_t sum = {0};
    ws_bind_integer(&sum, column, value);
    return sum.checksum;
}

void ws_integrity_seal_outcomes(ws_database_t *database, const char *condition) {
    pass_t pass = start_pass(database, condition);
    sqlite3_stmt *write = ws_database_prepare(database, "UPDATE outcomes SET " WS_DETAILS_CHECKSUM
                                                        " = ?, " WS_ROW_CHECKSUM " = ?"
                                                        " WHERE sweep_id = ? AND position = ?");
    while (ws_database_step(database, pass.row)) {
        ws_binder_t row = {.write = write, .checksum = ws_checksum_of_row(pass.row, 0)};
        if (sqlite3_column_type(pass.row, pass.details_checksum) != SQLITE_NULL)
            row.checksum -= integer_term(WS_DETAILS_CHECKSUM,
                                         sqlite3_column_int64(pass.row, pass.details_checksum));
        ws_bind_integer(&row, WS_DETAILS_CHECKSUM, (sqlite3_int64)checksum_of_details(&pass));
        ws_bind_checksum(&row);
        sqlite3_bind_int64(write, 3, sqlite3_column_int64(pass.row, SWEEP_ID));
        sqlite3_bind_int64(write, 4, sqlite3_column_int64(pass.row, POSITION));
        ws_database_step(database, write);
    }
    sqlite3_finalize(write);
    end_pass(&pass);
}

static ws_checksum_t reason_term(const char *reason) {
    ws_binder_t sum = {0};
    ws_bind_text(&sum, "stop_reason", reason);
    return sum.checksum;
}

// A row that becomes suspect keeps the checksum that it had with its earlier reason.
static bool is_row_sound(const pass_t *pass, bool is_suspect) {
    const ws_checksum_t checksum = ws_checksum_of_row(pass->row, 0);
    bool is_sound = ws_checksum_is_in(pass->row, pass->row_checksum, checksum);
    for (int reason = 0; is_suspect && reason < WS_STOP_REASON_COUNT; reason++)
        is_sound |=
            ws_checksum_is_in(pass->row, pass->row_checksum,
                              checksum - reason_term(WS_SUSPECT) +
                                  reason_term(ws_stop_reason_name((ws_stop_reason_t)reason)));
    return is_sound;
}

static void check_rows(ws_database_t *database, const char *condition, bool with_details,
                       ws_damages_t *damages) {
    pass_t pass = start_pass(database, condition);
    while (ws_database_step(database, pass.row)) {
        const char *reason = ws_database_text(pass.row, pass.stop_reason);
        const bool is_suspect = streq(reason, WS_SUSPECT);
        const bool shows_details =
            !is_suspect && !streq(reason, ws_stop_reason_name(WS_INCOMPLETE));
        const sqlite3_int64 sweep_id = sqlite3_column_int64(pass.row, SWEEP_ID),
                            position = sqlite3_column_int64(pass.row, POSITION);
        if (!is_row_sound(&pass, is_suspect))
            ws_damages_add(damages, (ws_damage_t){WS_DAMAGED_ROW, sweep_id, position});
        else if (with_details && shows_details &&
                 !ws_checksum_is_in(pass.row, pass.details_checksum, checksum_of_details(&pass)))
            ws_damages_add(damages, (ws_damage_t){WS_DAMAGED_DETAILS, sweep_id, position});
    }
    end_pass(&pass);
}

// Adds the positions below `end` that have no row.
static void add_gaps(ws_database_t *database, ws_damage_t gap, sqlite3_int64 end,
                     ws_damages_t *damages) {
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT position FROM outcomes WHERE sweep_id = %lld AND position >= 0 AND position < %lld"
        " UNION ALL SELECT %lld ORDER BY 1",
        gap.sweep_id, end, end);
    for (gap.position = 0; ws_database_step(database, read); gap.position++)
        for (; gap.position < WS_MIN(sqlite3_column_int64(read, 0), end); gap.position++)
            ws_damages_add(damages, gap);
    sqlite3_finalize(read);
}

// It asks for a question too, so that a damaged position does not mislead it.
bool ws_integrity_has_searches(ws_database_t *database, sqlite3_int64 sweep_id) {
    return ws_database_format(database) >= WS_FORMAT_WITH_QUESTIONS &&
           ws_database_integer(database,
                               "SELECT 1 FROM outcomes WHERE sweep_id = %lld AND position >= %lld "
                               "AND _axis NOTNULL",
                               sweep_id, WS_FIRST_SEARCH_POSITION);
}

static void check_count(ws_database_t *database, sqlite3_int64 sweep_id, sqlite3_int64 expected,
                        ws_damages_t *damages) {
    enum { MOST_POINTS = 1000000 }; // beyond any sweep, so a position past it is itself damaged
    static const char QUERY[] = "SELECT %s FROM outcomes WHERE sweep_id = %lld";
    const sqlite3_int64 count = ws_database_integer(database, QUERY, "count(*)", sweep_id);
    const sqlite3_int64 end = ws_database_integer(database, QUERY, "max(position) + 1", sweep_id);
    if (count >= expected && count >= end)
        return;
    if (count < expected && ws_integrity_has_searches(database, sweep_id))
        ws_damages_add(damages, (ws_damage_t){WS_MISSING_SEARCH_ROW, sweep_id, 0});
    else if (count < expected)
        add_gaps(database, (ws_damage_t){WS_MISSING_ROW, sweep_id, 0}, expected, damages);
    else if (end <= MOST_POINTS)
        add_gaps(database, (ws_damage_t){WS_ROW_LOST_EARLIER, sweep_id, 0}, end, damages);
}

// A column whose values are all NULL shows in no row's checksum.
static bool has_all_columns(ws_database_t *database, sqlite3_int64 sweep_id) {
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT 'outcomes', name FROM sweep_columns WHERE sweep_id = %lld"
        " UNION ALL SELECT 'time_series', name FROM time_series_columns WHERE sweep_id = %lld",
        sweep_id, sweep_id);
    bool has_all = true;
    while (has_all && ws_database_step(database, read))
        has_all =
            ws_database_has_column(database, ws_database_text(read, 0), ws_database_text(read, 1));
    sqlite3_finalize(read);
    return has_all;
}

void ws_integrity_check_sweep(ws_database_t *database, sqlite3_int64 sweep_id, bool with_details,
                              ws_damages_t *damages) {
    if (ws_database_format(database) < WS_FORMAT_WITH_CHECKSUMS) {
        check_count(database, sweep_id, 0, damages);
        return;
    }
    static const char QUERY[] = "SELECT %s FROM sweeps WHERE id = %lld";
    const sqlite3_int64 expected = ws_database_integer(database, QUERY, "point_count", sweep_id);
    const bool has_sound_columns =
        has_all_columns(database, sweep_id) &&
        checksum_of_sweep(database, sweep_id, expected) ==
            (ws_checksum_t)ws_database_integer(database, QUERY, "checksum", sweep_id);
    if (!has_sound_columns)
        ws_damages_add(damages, (ws_damage_t){WS_DAMAGED_COLUMNS, sweep_id, 0});
    const size_t before = damages->count;
    char *condition = sqlite3_mprintf("sweep_id = %lld", sweep_id);
    check_rows(database, condition, with_details, damages);
    sqlite3_free(condition);
    if (has_sound_columns && damages->count == before) // a damaged position would mislead it
        check_count(database, sweep_id, expected, damages);
}

void ws_integrity_check_all(ws_database_t *database, ws_damages_t *damages) {
    sqlite3_stmt *read = ws_database_prepare(database, "SELECT id FROM sweeps ORDER BY id");
    while (ws_database_step(database, read))
        ws_integrity_check_sweep(database, sqlite3_column_int64(read, 0), true, damages);
    sqlite3_finalize(read);
    if (ws_database_format(database) >= WS_FORMAT_WITH_CHECKSUMS)
        check_rows(database, "sweep_id NOT IN (SELECT id FROM sweeps)", false, damages);
}

static bool require_entered(ws_database_t *database, sqlite3_int64 sweep_id, ws_error_t *error) {
    return ws_database_format(database) < WS_FORMAT_WITH_CHECKSUMS ||
           ws_database_integer(database, "SELECT point_count FROM sweeps WHERE id = %lld",
                               sweep_id) > 0 ||
           ws_fail(error,
                   "the points of sweep %lld are still being entered; if its coordinator was "
                   "stopped meanwhile, run or submit the sweep again",
                   sweep_id);
}

bool ws_integrity_require(ws_database_t *database, sqlite3_int64 sweep_id, bool with_details,
                          ws_error_t *error) {
    ws_damages_t damages = {0};
    ws_integrity_check_sweep(database, sweep_id, with_details, &damages);
    const bool is_shown = damages.count == 0 || damages.items[0].kind == WS_ROW_LOST_EARLIER;
    if (!is_shown) {
        ws_error_t what;
        ws_error_set(&what, NULL,
                     "%.200s; run 'wavesweep verify --repair' on it, and then that sweep again",
                     ws_damage_text(&damages.items[0]).text);
        ws_database_fail_on_damage(database, what.text, error);
    } else if (damages.count > 0) {
        ws_database_warn(database,
                         "sweep %lld lacks rows that an earlier wavesweep lost; "
                         "run it again to bring them back",
                         sweep_id);
    }
    free(damages.items);
    return is_shown && require_entered(database, sweep_id, error);
}
