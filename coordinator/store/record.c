#include "coordinator/store/record.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/store/checkpoints.h"
#include "coordinator/store/outcomes.h"
#include "coordinator/store/prefixes.h"

#include <stdlib.h>
#include <string.h>

struct ws_record {
    ws_database_t *database;
    const ws_sweep_t *sweep;
    sqlite3_int64 sweep_id, *point_ids;
    ws_outcomes_t *outcomes;
    ws_prefixes_t *prefixes;
    sqlite3_stmt *enter_point, *write_contributor, *write_work;
    int64_t deadline_ms;
};

sqlite3_int64 ws_record_find_sweep(ws_database_t *database, const ws_sweep_t *sweep) {
    return ws_database_integer(database, "SELECT id FROM sweeps WHERE identity = x'%s'",
                               ws_hash_hex(&sweep->identity).text);
}

static void enter_sweep(ws_record_t *record) {
    const ws_sweep_t *sweep = record->sweep;
    record->sweep_id = ws_database_integer(
        record->database,
        "INSERT INTO sweeps (identity, source, run_order, started_utc, version) VALUES (x'%s', %Q,"
        " (SELECT coalesce(max(run_order), 0) + 1 FROM sweeps), datetime('now'), %Q)"
        " ON CONFLICT (identity) DO UPDATE SET run_order = excluded.run_order,"
        " source = excluded.source, version = excluded.version RETURNING id",
        ws_hash_hex(&sweep->identity).text, sweep->source ? sweep->source : "", WS_VERSION);
}

static void enter_files(ws_database_t *database, const ws_point_t *point) {
    ws_attachment_t *files[WS_MAX_POINT_FILES];
    for (size_t i = ws_point_files(point, files); i-- > 0;) {
        const ws_hash_text_t hash = ws_hash_hex(ws_attachment_hash(files[i]));
        if (!ws_database_integer(database, "SELECT 1 FROM files WHERE hash = %Q", hash.text))
            ws_database_execute(database, "INSERT INTO files VALUES (%Q, %Q)", hash.text,
                                ws_attachment_text(files[i]));
    }
}

// Enters the point when it is first asked for.
static sqlite3_int64 point_id_of(ws_record_t *record, size_t position) {
    if (record->point_ids[position] != 0)
        return record->point_ids[position];
    const ws_point_t *point = record->sweep->points[position].point;
    sqlite3_stmt *enter = record->enter_point;
    sqlite3_bind_blob(enter, 1, &point->identity, sizeof point->identity, SQLITE_STATIC);
    sqlite3_bind_text(enter, 2, ws_model_address(point->model).text, -1, SQLITE_TRANSIENT);
    sqlite3_bind_int64(enter, 3, point->model->revision);
    sqlite3_bind_int64(enter, 4, (sqlite3_int64)point->seed);
    sqlite3_bind_text(enter, 5, point->settings, -1, SQLITE_STATIC);
    while (ws_database_step(record->database, enter))
        record->point_ids[position] = sqlite3_column_int64(enter, 0);
    enter_files(record->database, point);
    return record->point_ids[position];
}

ws_record_t *ws_record_new(ws_database_t *database, const ws_sweep_t *sweep) {
    ws_record_t *record = ws_alloc(1, sizeof *record);
    record->database = database;
    record->sweep = sweep;
    record->point_ids = ws_alloc(ws_sweep_capacity(sweep), sizeof *record->point_ids);
    enter_sweep(record);
    record->deadline_ms = INT64_MAX;
    record->enter_point = ws_database_prepare(
        database, "INSERT INTO points (identity, model, revision, seed, settings)"
                  " VALUES (?, ?, ?, ?, ?)"
                  " ON CONFLICT (identity) DO UPDATE SET seed = seed RETURNING id");
    record->outcomes = ws_outcomes_new(database, sweep, record->sweep_id);
    record->prefixes = ws_prefixes_new(database);
    record->write_contributor = ws_database_prepare(
        database, "INSERT INTO contributions VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE"
                  " SET first_block = ?3 WHERE first_block > ?3");
    record->write_work = ws_database_prepare(
        database,
        "INSERT INTO work VALUES (%lld, ?, ?, ?, ?4, ?5, ?6) ON CONFLICT DO UPDATE SET"
        " blocks = blocks + ?4, compute_s = compute_s + ?5, work_s = work_s + ?6",
        record->sweep_id);
    return record;
}

void ws_record_destroy(ws_record_t *record) {
    if (!record)
        return;
    ws_outcomes_destroy(record->outcomes);
    ws_prefixes_destroy(record->prefixes);
    sqlite3_finalize(record->enter_point);
    sqlite3_finalize(record->write_contributor);
    sqlite3_finalize(record->write_work);
    free(record->point_ids);
    free(record);
}

void ws_record_set_deadline(ws_record_t *record, int64_t deadline_ms) {
    record->deadline_ms = deadline_ms;
}

bool ws_record_abandon_outcome(ws_record_t *record) {
    return ws_outcomes_abandon(record->outcomes);
}

bool ws_record_is_entered(const ws_record_t *record) {
    return ws_outcomes_are_entered(record->outcomes);
}

// The failure waits until all points of a new sweep are entered, so that the sweep can be exported.
bool ws_record_fits_models(const ws_record_t *record, ws_error_t *error) {
    const ws_point_t *misfit = ws_prefixes_misfit(record->prefixes);
    return !misfit || !ws_record_is_entered(record) ||
           ws_fail(error,
                   "%s no longer gives what is stored: its histograms or other counts differ. %s",
                   ws_code_name(misfit->model->code), WS_CHANGED_CODE_ADVICE);
}

static bool restore(void *context, size_t position, ws_fold_t *fold) {
    ws_record_t *record = context;
    ws_outcomes_abandon(record->outcomes); // after a discard, it may rest on wrong blocks
    ws_error_t misfit;
    return ws_clock_ms() < record->deadline_ms &&
           ws_prefixes_restore(record->prefixes, point_id_of(record, position),
                               &record->sweep->points[position], fold, record->deadline_ms) &&
           ws_record_fits_models(record, &misfit);
}

static bool load_prefix(void *context, size_t position, ws_prefix_t *prefix) {
    const ws_record_t *record = context;
    return ws_prefixes_load(record->prefixes, record->point_ids[position],
                            record->sweep->points[position].point, prefix);
}

static void save_prefix(void *context, size_t position, const ws_prefix_t *prefix) {
    ws_record_t *record = context;
    const ws_point_t *point = record->sweep->points[position].point;
    ws_prefixes_save(record->prefixes, record->point_ids[position], point, prefix);
    if (point->shape.replicas > 0)
        ws_checkpoints_drop(record->database, record->point_ids[position], 0, prefix->blocks);
}

static bool save_outcome(void *context, size_t position, ws_stop_reason_t reason,
                         const ws_prefix_t *prefix) {
    ws_record_t *record = context;
    const ws_outcome_t outcome = {
        position, point_id_of(record, position), reason, prefix, {load_prefix, record, position}};
    return ws_outcomes_save(record->outcomes, &outcome, record->deadline_ms);
}

static void end_loading(void *context, const ws_job_t *job) {
    const ws_record_t *record = context;
    ws_outcomes_end_loading(record->outcomes, job);
}

static void save_contributor(void *context, size_t position, const char *machine, uint64_t block) {
    ws_record_t *record = context;
    sqlite3_bind_int64(record->write_contributor, 1, record->point_ids[position]);
    sqlite3_bind_text(record->write_contributor, 2, machine, -1, SQLITE_STATIC);
    sqlite3_bind_int64(record->write_contributor, 3, (sqlite3_int64)block);
    ws_database_step(record->database, record->write_contributor);
}

static void save_work(void *context, const ws_job_work_t *work) {
    ws_record_t *record = context;
    sqlite3_stmt *write = record->write_work;
    sqlite3_bind_int64(write, 1, (sqlite3_int64)work->worker_id);
    sqlite3_bind_text(write, 2, work->machine, -1, SQLITE_STATIC);
    sqlite3_bind_int64(write, 3, (sqlite3_int64)work->threads);
    sqlite3_bind_int64(write, 4, (sqlite3_int64)work->blocks);
    sqlite3_bind_double(write, 5, work->compute_us / 1e6);
    sqlite3_bind_double(write, 6, work->work_us / 1e6);
    ws_database_step(record->database, write);
}

static ws_checkpoint_key_t key_of(const ws_record_t *record, size_t position,
                                  uint64_t replica_index) {
    return (ws_checkpoint_key_t){record->point_ids[position], record->sweep->points[position].point,
                                 replica_index};
}

static uint64_t checkpoints_end(void *context, size_t position) {
    const ws_record_t *record = context;
    return ws_checkpoints_end(record->database, record->point_ids[position]);
}

static bool load_checkpoint(void *context, size_t position, uint64_t replica_index,
                            ws_buffer_t *snapshot) {
    const ws_record_t *record = context;
    return ws_checkpoint_load(record->database, key_of(record, position, replica_index), snapshot);
}

static void save_checkpoint(void *context, size_t position, uint64_t replica_index, uint64_t window,
                            ws_reader_t snapshot) {
    const ws_record_t *record = context;
    ws_checkpoint_save(record->database, key_of(record, position, replica_index), window, snapshot);
}

static void drop_checkpoint(void *context, size_t position, uint64_t replica_index) {
    const ws_record_t *record = context;
    ws_checkpoints_drop(record->database, record->point_ids[position], replica_index,
                        replica_index + 1);
}

ws_storage_t ws_record_storage(ws_record_t *record) {
    return (ws_storage_t){.context = record,
                          .restore = restore,
                          .load_prefix = load_prefix,
                          .save_prefix = save_prefix,
                          .save_outcome = save_outcome,
                          .end_loading = end_loading,
                          .save_contributor = save_contributor,
                          .checkpoints_end = checkpoints_end,
                          .load_checkpoint = load_checkpoint,
                          .save_checkpoint = save_checkpoint,
                          .drop_checkpoint = drop_checkpoint,
                          .save_work = save_work};
}

void ws_record_save_probes(ws_record_t *record) {
    for (size_t i = 0; i < record->sweep->point_count; i++) {
        const ws_sweep_point_t *entry = &record->sweep->points[i];
        if (entry->probe.point == entry->point && entry->point->model->plan)
            ws_database_execute(record->database, "REPLACE INTO probes VALUES (%lld, %u, x'%s')",
                                record->point_ids[i], entry->point->plan.shards,
                                ws_hash_hex(&entry->probe.answer).text);
    }
}

// The answer depends on the number of shards, which is no part of the point's identity.
bool ws_record_load_probe(ws_record_t *record, size_t position, ws_hash_t *answer) {
    sqlite3_stmt *read = ws_database_prepare(
        record->database,
        "SELECT answer FROM probes AS p WHERE point_id = %lld AND shards = %u"
        " AND EXISTS (SELECT 1 FROM checkpoints WHERE point_id = p.point_id)",
        record->point_ids[position], record->sweep->points[position].point->plan.shards);
    const bool is_stored =
        ws_database_step(record->database, read) && sqlite3_column_bytes(read, 0) == sizeof *answer;
    if (is_stored)
        memcpy(answer, sqlite3_column_blob(read, 0), sizeof *answer);
    sqlite3_finalize(read);
    return is_stored;
}

sqlite3_int64 ws_record_sweep_id(const ws_record_t *record) {
    return record->sweep_id;
}
