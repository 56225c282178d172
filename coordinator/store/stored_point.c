#include "coordinator/store/stored_point.h"

#include "common/packed_tally.h"
#include "coordinator/store/checks/checksum.h"

#include <inttypes.h>
#include <string.h>

// Keeps the files that the row's model and settings name, and returns their count.
static size_t read_files(ws_database_t *database, sqlite3_stmt *row,
                         ws_attachment_t *files[WS_MAX_POINT_FILES]) {
    const char *model = ws_database_text(row, 0), *settings = ws_database_text(row, 3);
    if (*model != '@' && !strstr(settings, "=@")) // older formats have no such table
        return 0;
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT text FROM files WHERE %Q = '@' || hash OR instr(%Q, '=@' || hash)", model,
        settings);
    size_t count = 0;
    while (count < WS_MAX_POINT_FILES && ws_database_step(database, read)) {
        const char *text = ws_database_text(read, 0);
        files[count++] = ws_attachment_of_text(text, strlen(text));
    }
    sqlite3_finalize(read);
    return count;
}

static ws_point_t *parse_row(sqlite3_stmt *row, const ws_model_t *const *models, bool *is_damaged,
                             ws_error_t *error) {
    const ws_model_t *model = ws_model_find(models, ws_database_text(row, 0), error);
    if (!model)
        return NULL;
    if (sqlite3_column_int64(row, 1) != model->revision) {
        ws_error_set(error, NULL,
                     "the point is from revision %lld of model %s, and this wavesweep has %" PRIu32,
                     sqlite3_column_int64(row, 1), model->name, model->revision);
        return NULL;
    }
    ws_point_t *point = ws_point_parse(model, (uint64_t)sqlite3_column_int64(row, 2),
                                       ws_database_text(row, 3), error);
    if (!point ||
        (sqlite3_column_bytes(row, 4) == sizeof point->identity &&
         memcmp(sqlite3_column_blob(row, 4), &point->identity, sizeof point->identity) == 0))
        return point;
    ws_point_destroy(point);
    *is_damaged = true;
    ws_error_set(error, NULL,
                 "the database is damaged: the point's settings do not fit its identity");
    return NULL;
}

ws_point_t *ws_stored_point(ws_database_t *database, sqlite3_int64 point_id,
                            const ws_model_t *const *models, ws_error_t *error) {
    bool ignored = false;
    return ws_stored_point_or_damage(database, point_id, models, &ignored, error);
}

ws_point_t *ws_stored_point_or_damage(ws_database_t *database, sqlite3_int64 point_id,
                                      const ws_model_t *const *models, bool *is_damaged,
                                      ws_error_t *error) {
    *is_damaged = false;
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT model, revision, seed, settings, identity FROM points WHERE id = %lld",
        point_id);
    ws_error_set(error, NULL, "there is no such point");
    ws_point_t *point = NULL;
    if (ws_database_step(database, read)) {
        ws_attachment_t *files[WS_MAX_POINT_FILES];
        size_t count = read_files(database, read, files);
        point = parse_row(read, models, is_damaged, error);
        while (count > 0)
            ws_attachment_release(files[--count]);
    }
    sqlite3_finalize(read);
    ws_database_is_ok(database, error);
    return point;
}

bool ws_is_stored_packed(const ws_point_t *point) {
    enum { MOST_PLAIN_CELLS = 256 }; // part of the format
    return point->shape.replicas > 0 || ws_layout_cells(&point->layout) > MOST_PLAIN_CELLS;
}

sqlite3_stmt *ws_stored_prefixes(ws_database_t *database) {
    return ws_database_prepare(database,
                               "SELECT blocks, tally, digest %s FROM blocks WHERE point_id = ?1"
                               " AND blocks >= coalesce(?2, -1e99) ORDER BY blocks",
                               ws_database_format(database) >= WS_FORMAT_WITH_CHECKSUMS
                                   ? ", checksum, (SELECT identity FROM points WHERE id = ?1)"
                                   : "");
}

bool ws_stored_prefix_is_sound(sqlite3_stmt *row) {
    enum { BLOCKS, TALLY, DIGEST, CHECKSUM, IDENTITY };
    if (sqlite3_column_count(row) == CHECKSUM)
        return true;
    return sqlite3_column_type(row, BLOCKS) == SQLITE_INTEGER &&
           sqlite3_column_bytes(row, IDENTITY) == sizeof(ws_hash_t) &&
           ws_checksum_is_in(row, CHECKSUM,
                             ws_checksum_of_prefix(sqlite3_column_blob(row, IDENTITY),
                                                   sqlite3_column_int64(row, BLOCKS),
                                                   ws_column_bytes(row, TALLY),
                                                   ws_column_bytes(row, DIGEST)));
}

bool ws_stored_prefix(sqlite3_stmt *row, const ws_point_t *point, ws_prefix_t *prefix) {
    const size_t bytes = ws_layout_bytes(&point->layout);
    const ws_reader_t stored = ws_column_bytes(row, 1);
    const bool is_packed = ws_is_stored_packed(point);
    if (!ws_stored_prefix_is_sound(row) || sqlite3_column_int64(row, 0) <= 0 ||
        !(is_packed ? ws_packed_tally_fits(&point->layout, stored) : stored.left == bytes) ||
        sqlite3_column_bytes(row, 2) != sizeof prefix->digest)
        return false;
    prefix->blocks = (uint64_t)sqlite3_column_int64(row, 0);
    if (is_packed)
        ws_tally_unpack(&point->layout, prefix->tally, stored);
    else
        memcpy(prefix->tally, stored.bytes, bytes);
    memcpy(&prefix->digest, sqlite3_column_blob(row, 2), sizeof prefix->digest);
    return true;
}

// Only the model knows whether its tally is packed, but a plain one does not read as runs: its
// first run would be empty, or after 2^32 frames a later one far too long.
static bool unpack_counts(ws_reader_t tally, ws_stored_counts_t *counts) {
    *counts = (ws_stored_counts_t){0};
    while (tally.left > 0) {
        uint32_t run[2]; // the first cell and the length
        ws_reader_t cells;
        if (!ws_reader_copy(&tally, run, sizeof run) || run[1] == 0 ||
            !ws_reader_split(&tally, run[1] * sizeof(uint64_t), &cells))
            return false;
        for (size_t cell = run[0]; cell < WS_STORED_COUNTS; cell++)
            ws_reader_copy(&cells, &counts->cells[cell], sizeof(uint64_t));
    }
    return true;
}

ws_stored_counts_t ws_stored_counts(ws_reader_t tally) {
    ws_stored_counts_t counts;
    if (!unpack_counts(tally, &counts))
        ws_reader_copy(&tally, &counts, sizeof counts);
    return counts;
}

bool ws_stored_prefix_of(ws_database_t *database, sqlite3_int64 point_id, const ws_point_t *point,
                         ws_prefix_t *prefix) {
    sqlite3_stmt *read = ws_stored_prefixes(database);
    sqlite3_bind_int64(read, 1, point_id);
    sqlite3_bind_int64(read, 2, (sqlite3_int64)prefix->blocks);
    const bool ok =
        ws_database_step(database, read) &&
        sqlite3_column_int64(read, 0) == (sqlite3_int64)prefix->blocks &&
        (point ? ws_stored_prefix(read, point, prefix) : ws_stored_prefix_is_sound(read));
    if (ok && !point) {
        const ws_stored_counts_t counts = ws_stored_counts(ws_column_bytes(read, 1));
        memcpy(prefix->tally, counts.cells, sizeof counts.cells);
    }
    sqlite3_finalize(read);
    return ok;
}
