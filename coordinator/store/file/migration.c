#include "coordinator/store/file/migration.h"

#include "coordinator/store/catalog.h"
#include "coordinator/store/checks/integrity.h"
#include "coordinator/store/stored_point.h"

#include <czmq.h>

// Before format 6, a model's column named `oid` was not added, and its values became the row ids.
static void add_oid_column(ws_database_t *database, const char *table, const char *columns_table) {
    if (!ws_database_integer(database, "SELECT 1 FROM %s WHERE name = 'oid'", columns_table))
        return;
    ws_database_add_column(database, table, "oid");
    ws_database_execute(database,
                        "UPDATE %s SET oid = rowid WHERE sweep_id IN"
                        " (SELECT sweep_id FROM %s WHERE name = 'oid')",
                        table, columns_table);
}

enum { COUNTS = WS_STORED_COUNTS };

static bool has_shrunk(const ws_stored_counts_t *before, const ws_stored_counts_t *after) {
    bool is_less = false;
    for (size_t cell = 0; cell < COUNTS; cell++)
        is_less |= after->cells[cell] < before->cells[cell];
    return is_less;
}

// A row without a checksum counts as damaged.
static void write_checksum(ws_database_t *database, sqlite3_stmt *write, sqlite3_int64 point_id,
                           sqlite3_int64 blocks, const ws_checksum_t *checksum) {
    if (checksum)
        sqlite3_bind_int64(write, 1, (sqlite3_int64)*checksum);
    else
        sqlite3_bind_null(write, 1);
    sqlite3_bind_int64(write, 2, point_id);
    sqlite3_bind_int64(write, 3, blocks);
    ws_database_step(database, write);
}

// Where a count shrinks, either of the two prefixes may be the damaged one. Returns how often.
static size_t seal_prefixes(ws_database_t *database) {
    enum { BLOCKS, TALLY, DIGEST, POINT_ID, IDENTITY };
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT blocks, tally, digest, point_id, identity FROM blocks CROSS JOIN points"
                  " ON id = point_id WHERE length(identity) = 16 ORDER BY point_id, blocks");
    sqlite3_stmt *write = ws_database_prepare(
        database, "UPDATE blocks SET checksum = ? WHERE point_id = ? AND blocks = ?");
    size_t damaged = 0;
    ws_stored_counts_t last = {0};
    for (sqlite3_int64 last_id = 0, last_blocks = 0; ws_database_step(database, read);) {
        const sqlite3_int64 id = sqlite3_column_int64(read, POINT_ID),
                            blocks = sqlite3_column_int64(read, BLOCKS);
        const ws_stored_counts_t counts = ws_stored_counts(ws_column_bytes(read, TALLY));
        const ws_checksum_t checksum =
            ws_checksum_of_prefix(sqlite3_column_blob(read, IDENTITY), blocks,
                                  ws_column_bytes(read, TALLY), ws_column_bytes(read, DIGEST));
        if (id == last_id && has_shrunk(&last, &counts)) {
            write_checksum(database, write, id, last_blocks, NULL);
            damaged++;
        } else {
            write_checksum(database, write, id, blocks, &checksum);
        }
        last = counts, last_id = id, last_blocks = blocks;
    }
    sqlite3_finalize(read);
    sqlite3_finalize(write);
    return damaged;
}

// The columns of a comparison of an outcome with its prefix.
enum { ROW_ID, OF_POINT, OF_BLOCKS, OUTCOME_DIGEST, PREFIX_DIGEST, PREFIX_TALLY, FIRST_COUNT };
enum { FIRST_RATE = FIRST_COUNT + COUNTS };

static bool rates_follow_from(sqlite3_stmt *row, const ws_stored_counts_t *counts) {
    bool follow = true;
    for (int rate = 0, cell = WS_FRAMES; rate < 2; rate++, cell = WS_BITS)
        follow &= counts->cells[cell] == 0 ||
                  sqlite3_column_double(row, FIRST_RATE + rate) ==
                      (double)counts->cells[cell + 1] / (double)counts->cells[cell];
    return follow;
}

// The rates tell which side is damaged; if they cannot, both count as damaged.
static bool compare_with_prefix(ws_database_t *database, sqlite3_stmt *row) {
    ws_stored_counts_t shown;
    for (int cell = 0; cell < COUNTS; cell++)
        shown.cells[cell] = (uint64_t)sqlite3_column_int64(row, FIRST_COUNT + cell);
    const bool has_prefix = sqlite3_column_type(row, PREFIX_TALLY) != SQLITE_NULL;
    const ws_stored_counts_t stored = ws_stored_counts(ws_column_bytes(row, PREFIX_TALLY));
    const bool counts_agree = has_prefix && memcmp(&shown, &stored, sizeof shown) == 0;
    const bool digests_agree =
        streq(ws_database_text(row, OUTCOME_DIGEST), ws_database_text(row, PREFIX_DIGEST));
    const bool outcome_is_damaged =
        !rates_follow_from(row, &shown) || (has_prefix && !digests_agree) ||
        (has_prefix && !counts_agree && rates_follow_from(row, &stored));
    const bool prefix_is_damaged =
        !digests_agree || (!counts_agree && rates_follow_from(row, &shown));
    if (outcome_is_damaged)
        ws_database_execute(database,
                            "UPDATE outcomes SET " WS_ROW_CHECKSUM " = NULL WHERE rowid = %lld",
                            sqlite3_column_int64(row, ROW_ID));
    // Later prefixes may be sums of the damaged one. A missing one may stand under another key.
    if (prefix_is_damaged && has_prefix)
        ws_database_execute(
            database, "UPDATE blocks SET checksum = NULL WHERE point_id = %lld AND blocks >= %lld",
            sqlite3_column_int64(row, OF_POINT), sqlite3_column_int64(row, OF_BLOCKS));
    else if (prefix_is_damaged)
        ws_database_execute(database,
                            "UPDATE blocks SET checksum = NULL WHERE hex(digest) = upper(%Q)",
                            ws_database_text(row, OUTCOME_DIGEST));
    return !outcome_is_damaged && !prefix_is_damaged;
}

// An incomplete outcome may lie between stored prefixes. Returns the count of disagreements.
static size_t unseal_disagreements(ws_database_t *database) {
    if (!ws_database_integer(database, "SELECT 1 FROM outcomes LIMIT 1")) // so it lacks columns
        return 0;
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT o.rowid, point_id, blocks, o.digest, lower(hex(b.digest)), b.tally, frames,"
        " frame_errors, bits, bit_errors, fer, ber"
        " FROM outcomes AS o LEFT JOIN blocks AS b USING (point_id, blocks)"
        " WHERE blocks > 0 AND stop_reason != '" WS_SUSPECT "'"
        " AND (b.tally NOTNULL OR stop_reason != 'incomplete')");
    size_t damaged = 0;
    while (ws_database_step(database, read))
        damaged += !compare_with_prefix(database, read);
    sqlite3_finalize(read);
    return damaged;
}

static void seal_sweeps(ws_database_t *database) {
    size_t count = 0;
    sqlite3_int64 *ids = ws_catalog_sweep_ids(database, &count);
    for (size_t i = 0; i < count; i++)
        ws_integrity_seal_sweep(database, ids[i], ws_catalog_point_count(database, ids[i]));
    free(ids);
}

// No model is at hand here. prefixes.c compares the rest of a point's tally when it is next used.
static void add_checksums(ws_database_t *database) {
    add_oid_column(database, "outcomes", "sweep_columns");
    add_oid_column(database, "time_series", "time_series_columns");
    seal_sweeps(database);
    ws_integrity_seal_outcomes(database, "1");
    size_t damaged = seal_prefixes(database);
    damaged += unseal_disagreements(database);
    ws_database_execute(database, "INSERT INTO unchecked_points SELECT id FROM points");
    if (damaged > 0)
        ws_database_warn(database, "some stored results contradict each other, and count as "
                                   "damaged; 'wavesweep verify' lists them");
}

void ws_migrate(ws_database_t *database, int format) {
    for (int next = format; next < WS_DATABASE_FORMAT; next++)
        ws_database_execute(database, "%s", ws_migrations[next]);
    if (format < WS_FORMAT_WITH_CHECKSUMS)
        add_checksums(database);
}
