#include "coordinator/record.h"

#include "common/memory.h"
#include "common/packed_tally.h"
#include "common/text.h"
#include "coordinator/checkpoints.h"
#include "coordinator/details.h"
#include "coordinator/figures.h"
#include "coordinator/stored_point.h"

#include <stdlib.h>
#include <string.h>

// A model in the sweep, and the statement that writes a row of `outcomes` for it.
typedef struct {
    const ws_point_t *example;
    ws_figure_t *figures;
    size_t figure_count;
    sqlite3_stmt *write_outcome;
} model_t;

struct ws_record {
    ws_database_t *database;
    const ws_sweep_t *sweep;
    sqlite3_int64 sweep_id, *point_ids;
    bool has_code;
    model_t *models;
    size_t model_count, column_count;
    sqlite3_stmt *read_prefixes, *write_prefix, *write_contributor, *write_work;
};

static size_t tally_bytes(const ws_point_t *point) {
    return ws_layout_bytes(&point->layout);
}

static bool is_exported(const ws_param_t *param) {
    return param->bearing != WS_BEARS_ON_SPEED;
}

static model_t *find_model(const ws_record_t *record, const ws_model_t *model) {
    for (size_t i = 0; i < record->model_count; i++)
        if (record->models[i].example->model == model)
            return &record->models[i];
    return NULL;
}

static void list_models(ws_record_t *record) {
    for (size_t i = 0; i < record->sweep->point_count; i++) {
        const ws_point_t *point = record->sweep->points[i].point;
        if (find_model(record, point->model))
            continue;
        record->models = ws_grow(record->models, record->model_count, sizeof(model_t));
        model_t *model = &record->models[record->model_count++];
        ws_cell_t *empty = ws_alloc(tally_bytes(point), 1);
        model->example = point;
        model->figures = ws_figures_new(point, empty, &model->figure_count);
        free(empty);
    }
}

static ws_hash_text_t identity_of(const ws_sweep_t *sweep) {
    ws_hash_t identity = {{0}};
    for (size_t i = 0; i < sweep->point_count; i++) {
        const ws_sweep_point_t *entry = &sweep->points[i];
        identity = ws_hash(&identity, &entry->point->identity, sizeof identity);
        identity = ws_hash(&identity, &entry->rule, sizeof entry->rule);
        identity = ws_hash(&identity, entry->series, strlen(entry->series));
        if (entry->point->shape.replicas > 0) // they are its stop rule
            identity = ws_hash(&identity, &entry->point->shape.replicas, sizeof(uint64_t));
    }
    return ws_hash_hex(&identity);
}

sqlite3_int64 ws_record_find_sweep(ws_database_t *database, const ws_sweep_t *sweep) {
    return ws_database_integer(database, "SELECT id FROM sweeps WHERE identity = x'%s'",
                               identity_of(sweep).text);
}

static void enter_sweep(ws_record_t *record) {
    const ws_sweep_t *sweep = record->sweep;
    record->sweep_id = ws_database_integer(
        record->database,
        "INSERT INTO sweeps (identity, source, run_order, started_utc, version) VALUES (x'%s', %Q,"
        " (SELECT coalesce(max(run_order), 0) + 1 FROM sweeps), datetime('now'), %Q)"
        " ON CONFLICT (identity) DO UPDATE SET run_order = excluded.run_order,"
        " source = excluded.source, version = excluded.version RETURNING id",
        identity_of(sweep).text, sweep->source ? sweep->source : "", WS_VERSION);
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

static void enter_points(ws_record_t *record) {
    sqlite3_stmt *enter = ws_database_prepare(
        record->database, "INSERT INTO points (identity, model, revision, seed, settings)"
                          " VALUES (?, ?, ?, ?, ?)"
                          " ON CONFLICT (identity) DO UPDATE SET seed = seed RETURNING id");
    for (size_t i = 0; i < record->sweep->point_count; i++) {
        const ws_point_t *point = record->sweep->points[i].point;
        sqlite3_bind_blob(enter, 1, &point->identity, sizeof point->identity, SQLITE_STATIC);
        sqlite3_bind_text(enter, 2, ws_model_address(point->model).text, -1, SQLITE_TRANSIENT);
        sqlite3_bind_int64(enter, 3, point->model->revision);
        sqlite3_bind_int64(enter, 4, (sqlite3_int64)point->seed);
        sqlite3_bind_text(enter, 5, point->settings, -1, SQLITE_STATIC);
        while (ws_database_step(record->database, enter))
            record->point_ids[i] = sqlite3_column_int64(enter, 0);
        enter_files(record->database, point);
    }
    sqlite3_finalize(enter);
}

// Columns have no declared type, so each value keeps its own. One that any model shows is shown.
static void enter_column(ws_record_t *record, const char *name, const char *role) {
    ws_database_add_column(record->database, "outcomes", name);
    ws_database_execute(record->database,
                        "INSERT INTO sweep_columns VALUES (%lld, %d, %Q, %Q) ON CONFLICT DO UPDATE"
                        " SET role = excluded.role WHERE role = 'detail'",
                        record->sweep_id, (int)record->column_count++, name,
                        ws_sweep_has_axis(record->sweep, name) ? "axis" : role);
}

static const char *role_of(const ws_model_t *model, const ws_figure_t *figure) {
    for (const char *const *name = model->headlines; name && *name; name++)
        if (strcmp(*name, figure->name) == 0)
            return "headline";
    if (model->headlines)
        return "detail";
    return figure->is_standard ? "result" : model->plan ? "headline" : "figure";
}

static void enter_columns(ws_record_t *record) {
    ws_database_execute(record->database, "DELETE FROM sweep_columns WHERE sweep_id = %lld",
                        record->sweep_id);
    enter_column(record, "series", "axis");
    enter_column(record, "model", "parameter");
    const model_t *end = record->models + record->model_count;
    if (record->has_code)
        enter_column(record, "model_hash", "parameter");
    enter_column(record, "seed", "parameter");
    for (const model_t *model = record->models; model < end; model++)
        for (size_t i = 0; i < model->example->model->param_count; i++)
            if (is_exported(&model->example->model->params[i]))
                enter_column(record, model->example->model->params[i].name, "parameter");
    for (const model_t *model = record->models; model < end; model++)
        for (size_t i = 0; i < model->figure_count; i++)
            enter_column(record, model->figures[i].name,
                         role_of(model->example->model, &model->figures[i]));
    enter_column(record, "stop_reason", "result");
    enter_column(record, "digest", "result");
    for (const model_t *model = record->models; model < end; model++)
        ws_details_enter_columns(record->database, record->sweep_id, model->example->model);
}

// save_outcome binds the columns in this order.
static void prepare_outcome(ws_record_t *record, model_t *model) {
    const ws_model_t *description = model->example->model;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "REPLACE INTO outcomes (sweep_id, position, point_id, blocks,"
                               " series, model, seed, stop_reason, digest");
    size_t count = model->figure_count;
    if (record->has_code) {
        sqlite3_str_appendall(sql, ", model_hash");
        count++;
    }
    for (size_t i = 0; i < description->param_count; i++)
        if (is_exported(&description->params[i])) {
            sqlite3_str_appendf(sql, ", \"%w\"", description->params[i].name);
            count++;
        }
    for (size_t i = 0; i < model->figure_count; i++)
        sqlite3_str_appendf(sql, ", \"%w\"", model->figures[i].name);
    sqlite3_str_appendall(sql, ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?");
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendall(sql, ", ?");
    char *text = sqlite3_str_finish(sql);
    model->write_outcome = ws_database_prepare(record->database, "%s)", text);
    sqlite3_free(text);
}

static void free_models(ws_record_t *record) {
    for (size_t i = 0; i < record->model_count; i++) {
        sqlite3_finalize(record->models[i].write_outcome);
        free(record->models[i].figures);
    }
    free(record->models);
}

// A name that two of its models share counts twice, which only errs on the safe side.
bool ws_record_has_room(ws_database_t *database, const ws_sweep_t *sweep, ws_error_t *error) {
    enum { MOST_COLUMNS = 1990 }; // of SQLite's 2000, less those that every sweep has
    static const char COUNT[] = "SELECT count(*) FROM pragma_table_info(%Q)";
    sqlite3_int64 outcomes = ws_database_integer(database, COUNT, "outcomes");
    sqlite3_int64 series = ws_database_integer(database, COUNT, "time_series");
    const sqlite3_int64 before = outcomes + series;
    ws_record_t listed = {.sweep = sweep};
    list_models(&listed);
    for (const model_t *entry = listed.models; entry < listed.models + listed.model_count;
         entry++) {
        const ws_model_t *model = entry->example->model;
        for (size_t i = 0; i < model->param_count; i++)
            outcomes += is_exported(&model->params[i]) &&
                        !ws_database_has_column(database, "outcomes", model->params[i].name);
        for (size_t i = 0; i < entry->figure_count; i++)
            outcomes += !ws_database_has_column(database, "outcomes", entry->figures[i].name);
        for (size_t i = 0; i < model->series_column_count; i++)
            series += !ws_database_has_column(database, "time_series", model->series_columns[i]);
    }
    free_models(&listed);
    return outcomes + series == before || WS_MAX(outcomes, series) <= MOST_COLUMNS ||
           ws_fail(error,
                   "the database has no room for this sweep's columns: all its models together may "
                   "have %d names; use a new one",
                   MOST_COLUMNS);
}

ws_record_t *ws_record_new(ws_database_t *database, const ws_sweep_t *sweep) {
    ws_record_t *record = ws_alloc(1, sizeof *record);
    record->database = database;
    record->sweep = sweep;
    record->has_code = ws_sweep_has_code(sweep);
    record->point_ids = ws_alloc(sweep->point_count, sizeof *record->point_ids);
    list_models(record);
    enter_sweep(record);
    enter_points(record);
    enter_columns(record);
    for (size_t i = 0; i < record->model_count; i++)
        prepare_outcome(record, &record->models[i]);
    record->read_prefixes = ws_database_prepare(
        database, "SELECT blocks, tally, digest FROM blocks WHERE point_id = ? ORDER BY blocks");
    record->write_prefix =
        ws_database_prepare(database, "INSERT OR IGNORE INTO blocks VALUES (?, ?, ?, ?)");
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
    free_models(record);
    sqlite3_finalize(record->read_prefixes);
    sqlite3_finalize(record->write_prefix);
    sqlite3_finalize(record->write_contributor);
    sqlite3_finalize(record->write_work);
    free(record->point_ids);
    free(record);
}

static void restore(void *context, size_t position, ws_fold_t *fold) {
    ws_record_t *record = context;
    sqlite3_stmt *read = record->read_prefixes;
    const ws_point_t *point = record->sweep->points[position].point;
    ws_prefix_t stored = {.tally = ws_alloc(tally_bytes(point), 1)};
    sqlite3_bind_int64(read, 1, record->point_ids[position]);
    while (ws_database_step(record->database, read) &&
           ws_stored_prefix(record->database, read, point, &stored) &&
           ws_fold_restore(fold, &stored))
        continue;
    sqlite3_reset(read);
    free(stored.tally);
}

static void save_prefix(void *context, size_t position, const ws_prefix_t *prefix) {
    ws_record_t *record = context;
    sqlite3_stmt *write = record->write_prefix;
    sqlite3_bind_int64(write, 1, record->point_ids[position]);
    sqlite3_bind_int64(write, 2, (sqlite3_int64)prefix->blocks);
    const ws_point_t *point = record->sweep->points[position].point;
    ws_buffer_t tally = {0};
    if (ws_is_stored_packed(point))
        ws_tally_pack(&point->layout, prefix->tally, &tally);
    else
        ws_buffer_append(&tally, prefix->tally, tally_bytes(point));
    sqlite3_bind_blob64(write, 3, tally.length ? (void *)tally.bytes : "", tally.length,
                        SQLITE_STATIC);
    sqlite3_bind_blob(write, 4, &prefix->digest, sizeof prefix->digest, SQLITE_STATIC);
    ws_database_step(record->database, write);
    ws_buffer_clear(&tally);
    if (point->shape.replicas > 0)
        ws_checkpoints_drop(record->database, record->point_ids[position], 0, prefix->blocks);
}

static void bind_param(sqlite3_stmt *write, int column, const ws_point_t *point, size_t index) {
    const ws_param_type_t type = point->model->params[index].type;
    const char *text = ws_params_text(point->params, index);
    int64_t integer = 0;
    if (!ws_params_is_set(point->params, index))
        sqlite3_bind_null(write, column);
    else if (type == WS_PARAM_REAL)
        sqlite3_bind_double(write, column, ws_params_real(point->params, index));
    else if ((type == WS_PARAM_INTEGER || type == WS_PARAM_CHOICE) &&
             ws_parse_integer(text, &integer))
        sqlite3_bind_int64(write, column, integer);
    else
        sqlite3_bind_text(write, column, text, -1, SQLITE_STATIC);
}

// SQLite stores NaN as NULL.
static void bind_figures(sqlite3_stmt *write, int column, const ws_point_t *point,
                         const ws_prefix_t *prefix) {
    size_t count = 0;
    ws_figure_t *figures = ws_figures_new(point, prefix->tally, &count);
    for (size_t i = 0; i < count; i++, column++)
        if (figures[i].is_count)
            sqlite3_bind_int64(write, column, prefix->blocks ? (sqlite3_int64)figures[i].count : 0);
        else if (prefix->blocks == 0)
            sqlite3_bind_null(write, column);
        else
            sqlite3_bind_double(write, column, figures[i].value);
    free(figures);
}

static void save_outcome(void *context, size_t position, ws_stop_reason_t reason,
                         const ws_prefix_t *prefix) {
    ws_record_t *record = context;
    const ws_sweep_point_t *entry = &record->sweep->points[position];
    const ws_point_t *point = entry->point;
    // How far a point had got when it was given up depends on timing, so it is not shown.
    ws_prefix_t shown = *prefix;
    if (reason == WS_SKIPPED || reason == WS_FAILED)
        shown.blocks = 0;
    ws_details_save(record->database, record->sweep_id, position, point,
                    reason != WS_INCOMPLETE && shown.blocks > 0 ? prefix : NULL);

    sqlite3_stmt *write = find_model(record, point->model)->write_outcome;
    int column = 1;
    sqlite3_bind_int64(write, column++, record->sweep_id);
    sqlite3_bind_int64(write, column++, (sqlite3_int64)position);
    sqlite3_bind_int64(write, column++, record->point_ids[position]);
    sqlite3_bind_int64(write, column++, (sqlite3_int64)shown.blocks);
    sqlite3_bind_text(write, column++, entry->series, -1, SQLITE_STATIC);
    sqlite3_bind_text(write, column++, point->model->name, -1, SQLITE_STATIC);
    sqlite3_bind_int64(write, column++, (sqlite3_int64)point->seed);
    sqlite3_bind_text(write, column++, ws_stop_reason_name(reason), -1, SQLITE_STATIC);
    const ws_hash_text_t digest = ws_hash_hex(&shown.digest);
    sqlite3_bind_text(write, column++, shown.blocks ? digest.text : NULL, -1, SQLITE_TRANSIENT);
    ws_hash_t code;
    if (record->has_code)
        sqlite3_bind_text(write, column++,
                          ws_point_code_hash(point, &code) ? ws_hash_hex(&code).text : NULL, -1,
                          SQLITE_TRANSIENT);
    for (size_t i = 0; i < point->model->param_count; i++)
        if (is_exported(&point->model->params[i]))
            bind_param(write, column++, point, i);
    bind_figures(write, column, point, &shown);
    ws_database_step(record->database, write);
}

static void save_contributor(void *context, size_t position, const char *machine, uint64_t block) {
    ws_record_t *record = context;
    sqlite3_bind_int64(record->write_contributor, 1, record->point_ids[position]);
    sqlite3_bind_text(record->write_contributor, 2, machine, -1, SQLITE_STATIC);
    sqlite3_bind_int64(record->write_contributor, 3, (sqlite3_int64)block);
    ws_database_step(record->database, record->write_contributor);
}

static void save_work(void *context, const ws_account_t *worker, const ws_cost_t *work) {
    ws_record_t *record = context;
    sqlite3_stmt *write = record->write_work;
    sqlite3_bind_int64(write, 1, (sqlite3_int64)worker->worker_id);
    sqlite3_bind_text(write, 2, worker->machine.text, -1, SQLITE_STATIC);
    sqlite3_bind_int64(write, 3, (sqlite3_int64)worker->threads);
    sqlite3_bind_int64(write, 4, (sqlite3_int64)work->blocks);
    sqlite3_bind_double(write, 5, work->compute_us / 1e6);
    sqlite3_bind_double(write, 6, work->work_us / 1e6);
    ws_database_step(record->database, write);
}

static ws_checkpoint_key_t key_of(const ws_record_t *record, size_t position, uint64_t replica) {
    return (ws_checkpoint_key_t){record->point_ids[position], record->sweep->points[position].point,
                                 replica};
}

static uint64_t checkpoints_end(void *context, size_t position) {
    const ws_record_t *record = context;
    return ws_checkpoints_end(record->database, record->point_ids[position]);
}

static bool load_checkpoint(void *context, size_t position, uint64_t replica,
                            ws_buffer_t *snapshot) {
    const ws_record_t *record = context;
    return ws_checkpoint_load(record->database, key_of(record, position, replica), snapshot);
}

static void save_checkpoint(void *context, size_t position, uint64_t replica, uint64_t window,
                            ws_reader_t snapshot) {
    const ws_record_t *record = context;
    ws_checkpoint_save(record->database, key_of(record, position, replica), window, snapshot);
}

static void drop_checkpoint(void *context, size_t position, uint64_t replica) {
    const ws_record_t *record = context;
    ws_checkpoints_drop(record->database, record->point_ids[position], replica, replica + 1);
}

ws_storage_t ws_record_storage(ws_record_t *record) {
    return (ws_storage_t){record,           restore,         save_prefix,     save_outcome,
                          save_contributor, checkpoints_end, load_checkpoint, save_checkpoint,
                          drop_checkpoint,  save_work};
}

sqlite3_int64 ws_record_sweep_id(const ws_record_t *record) {
    return record->sweep_id;
}
