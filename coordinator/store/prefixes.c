#include "coordinator/store/prefixes.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/packed_tally.h"
#include "common/text.h"
#include "coordinator/store/checks/agreement.h"
#include "coordinator/store/checks/checksum.h"
#include "coordinator/store/stored_point.h"

#include <inttypes.h>
#include <stdlib.h>

struct ws_prefixes {
    ws_database_t *database;
    sqlite3_stmt *read, *write, *drop, *take_unchecked, *outcomes;
    const ws_point_t *misfit;
};

ws_prefixes_t *ws_prefixes_new(ws_database_t *database) {
    ws_prefixes_t *prefixes = ws_alloc(1, sizeof *prefixes);
    prefixes->database = database;
    prefixes->read = ws_stored_prefixes(database);
    prefixes->take_unchecked =
        ws_database_prepare(database, "DELETE FROM unchecked_points WHERE point_id = ?");
    prefixes->outcomes = ws_outcomes_of_point(database);
    prefixes->write =
        ws_database_prepare(database, "INSERT OR IGNORE INTO blocks VALUES (?, ?, ?, ?, ?)");
    prefixes->drop =
        ws_database_prepare(database, "DELETE FROM blocks WHERE point_id = ? AND blocks = ?");
    return prefixes;
}

void ws_prefixes_destroy(ws_prefixes_t *prefixes) {
    if (!prefixes)
        return;
    sqlite3_finalize(prefixes->read);
    sqlite3_finalize(prefixes->write);
    sqlite3_finalize(prefixes->drop);
    sqlite3_finalize(prefixes->take_unchecked);
    sqlite3_finalize(prefixes->outcomes);
    free(prefixes);
}

void ws_prefixes_save(ws_prefixes_t *prefixes, sqlite3_int64 point_id, const ws_point_t *point,
                      const ws_prefix_t *prefix) {
    ws_buffer_t tally = {0};
    if (ws_is_stored_packed(point))
        ws_tally_pack(&point->layout, prefix->tally, &tally);
    else
        ws_buffer_append(&tally, prefix->tally, ws_layout_bytes(&point->layout));
    const ws_reader_t digest = {prefix->digest.bytes, sizeof prefix->digest};
    const ws_checksum_t checksum = ws_checksum_of_prefix(
        &point->identity, (sqlite3_int64)prefix->blocks, ws_reader_of(&tally), digest);
    sqlite3_stmt *write = prefixes->write;
    sqlite3_bind_int64(write, 1, point_id);
    sqlite3_bind_int64(write, 2, (sqlite3_int64)prefix->blocks);
    sqlite3_bind_blob64(write, 3, tally.length ? (void *)tally.bytes : "", tally.length,
                        SQLITE_STATIC);
    sqlite3_bind_blob64(write, 4, digest.bytes, digest.left, SQLITE_STATIC);
    sqlite3_bind_int64(write, 5, (sqlite3_int64)checksum);
    ws_database_step(prefixes->database, write);
    ws_buffer_clear(&tally);
}

static uint64_t next_stored_length(uint64_t blocks) {
    uint64_t spacing = 1;
    while (!ws_is_stored_length((blocks / spacing + 1) * spacing))
        spacing *= 2;
    return (blocks / spacing + 1) * spacing;
}

// A missing prefix may not be skipped under `precision`, which could have been met there and lost
// again. Nor may it be if a review or an interval could need it.
static bool may_follow(const ws_sweep_point_t *entry, const ws_fold_t *fold,
                       const ws_prefix_t *stored) {
    return stored->blocks <= next_stored_length(ws_fold_prefix(fold)->blocks) ||
           (entry->rule.precision == 0 && entry->group == WS_NO_GROUP && !entry->question &&
            !ws_tally_needs_batches(entry->point, stored->tally));
}

static void drop_current(ws_prefixes_t *prefixes, sqlite3_int64 point_id) {
    sqlite3_bind_int64(prefixes->drop, 1, point_id);
    sqlite3_bind_value(prefixes->drop, 2, sqlite3_column_value(prefixes->read, 0));
    ws_database_step(prefixes->database, prefixes->drop);
}

static void warn_of_damage(ws_database_t *database, const ws_point_t *point) {
    char *settings = ws_strdup(point->settings);
    ws_text_blank_controls(settings);
    ws_database_warn(database,
                     "stored blocks of model=%s seed=%" PRIu64 " %.300s are damaged, and are"
                     " computed again where needed; check the rest with 'wavesweep verify'",
                     point->model->name, point->seed, ws_text_trim(settings));
    free(settings);
}

static bool take_unchecked(ws_prefixes_t *prefixes, sqlite3_int64 point_id) {
    sqlite3_bind_int64(prefixes->take_unchecked, 1, point_id);
    ws_database_step(prefixes->database, prefixes->take_unchecked);
    return prefixes->take_unchecked &&
           sqlite3_changes(sqlite3_db_handle(prefixes->take_unchecked)) > 0;
}

// A plug-in's `report` may hang, so only `verify` runs it for a comparison.
static bool reports_by_plugin(const ws_model_t *model) {
    return ws_model_is_plugin(model) && model->figure_count + model->series_column_count > 0;
}

// A migration gives old prefixes their checksums without having their model, so it cannot check
// most of their cells. That is made up for here, by comparing them with the outcomes. Returns
// whether any prefix was dropped.
static bool drop_disagreeing(ws_prefixes_t *prefixes, sqlite3_int64 point_id,
                             const ws_point_t *point) {
    if (!take_unchecked(prefixes, point_id) || reports_by_plugin(point->model))
        return false;
    ws_database_t *database = prefixes->database;
    ws_prefix_t stored = {.tally = ws_alloc(ws_layout_bytes(&point->layout), 1)};
    bool has_dropped = false;
    // An outcome without a checksum is itself damaged, and proves nothing.
    const int checksum = ws_database_find_column(prefixes->outcomes, WS_ROW_CHECKSUM);
    sqlite3_bind_int64(prefixes->outcomes, 1, point_id);
    while (ws_database_step(database, prefixes->outcomes))
        if (sqlite3_column_type(prefixes->outcomes, checksum) != SQLITE_NULL &&
            ws_outcome_prefix(database, prefixes->outcomes, prefixes->read, point, &stored) &&
            !ws_outcome_agrees(database, prefixes->outcomes, point, &stored)) {
            ws_database_execute(database,
                                "DELETE FROM blocks WHERE point_id = %lld AND blocks >= %lld",
                                point_id, (sqlite3_int64)stored.blocks);
            has_dropped = true;
        }
    free(stored.tally);
    return has_dropped;
}

bool ws_prefixes_restore(ws_prefixes_t *prefixes, sqlite3_int64 point_id,
                         const ws_sweep_point_t *entry, ws_fold_t *fold, int64_t deadline_ms) {
    ws_prefix_t stored = {0};
    bool has_damage = drop_disagreeing(prefixes, point_id, entry->point), is_in_time = true;
    const uint64_t restored = ws_fold_prefix(fold)->blocks;
    sqlite3_bind_int64(prefixes->read, 2, restored > 0 ? (sqlite3_int64)restored + 1 : INT64_MIN);
    sqlite3_bind_int64(prefixes->read, 1, point_id);
    for (bool wants_more = true;
         wants_more && is_in_time && ws_database_step(prefixes->database, prefixes->read);) {
        if (!stored.tally)
            stored.tally = ws_alloc(ws_layout_bytes(&entry->point->layout), 1);
        if (ws_stored_prefix(prefixes->read, entry->point, &stored)) {
            wants_more = may_follow(entry, fold, &stored) && ws_fold_restore(fold, &stored);
        } else if (entry->point->model->code && ws_stored_prefix_is_sound(prefixes->read)) {
            prefixes->misfit = entry->point;
            wants_more = false;
        } else {
            has_damage = true;
            drop_current(prefixes, point_id);
        }
        is_in_time = !wants_more || ws_clock_ms() < deadline_ms;
    }
    sqlite3_reset(prefixes->read);
    free(stored.tally);
    if (has_damage)
        warn_of_damage(prefixes->database, entry->point);
    return is_in_time;
}

const ws_point_t *ws_prefixes_misfit(const ws_prefixes_t *prefixes) {
    return prefixes->misfit;
}

bool ws_prefixes_load(ws_prefixes_t *prefixes, sqlite3_int64 point_id, const ws_point_t *point,
                      ws_prefix_t *prefix) {
    const sqlite3_int64 blocks = (sqlite3_int64)prefix->blocks;
    sqlite3_stmt *read = prefixes->read;
    sqlite3_bind_int64(read, 1, point_id);
    sqlite3_bind_int64(read, 2, blocks);
    const bool ok = ws_database_step(prefixes->database, read) &&
                    sqlite3_column_int64(read, 0) == blocks &&
                    ws_stored_prefix(read, point, prefix);
    sqlite3_reset(read);
    return ok;
}
