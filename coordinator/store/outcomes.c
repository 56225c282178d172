#include "coordinator/store/outcomes.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/text.h"
#include "coordinator/job/point_report.h"
#include "coordinator/store/details.h"
#include "coordinator/store/positions.h"
#include "coordinator/store/questions.h"
#include "coordinator/store/row_count.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// A plug-in mostly reports within this time, and then costs no turn of the event loop.
enum { REPORT_WAIT_MS = 2 };

// A model in the sweep, and the statement that writes a row of `outcomes` for it.
typedef struct {
    const ws_point_t *example;
    ws_figure_t *figures;
    size_t figure_count;
    sqlite3_stmt *write_outcome;
} model_t;

struct ws_outcomes {
    ws_database_t *database;
    const ws_sweep_t *sweep;
    sqlite3_int64 sweep_id;
    bool has_code, has_revision;
    ws_row_count_t rows;
    model_t *models;
    size_t model_count, column_count;

    // The outcome that is half saved, if there is a report.
    ws_point_report_t *report;
    size_t position;
    ws_stop_reason_t reason;
    bool is_abandoned;
    ws_details_t details; // zeroed until their writing has begun
};

static bool is_exported(const ws_param_t *param) {
    return param->bearing != WS_BEARS_ON_SPEED;
}

static model_t *find_model(const ws_outcomes_t *outcomes, const ws_model_t *model) {
    for (size_t i = 0; i < outcomes->model_count; i++)
        if (outcomes->models[i].example->model == model)
            return &outcomes->models[i];
    return NULL;
}

static void list_models(ws_outcomes_t *outcomes) {
    for (size_t i = 0; i < outcomes->sweep->point_count; i++) {
        const ws_point_t *point = outcomes->sweep->points[i].point;
        if (find_model(outcomes, point->model))
            continue;
        outcomes->models = ws_grow(outcomes->models, outcomes->model_count, sizeof(model_t));
        model_t *model = &outcomes->models[outcomes->model_count++];
        ws_cell_t *empty = ws_alloc(ws_layout_bytes(&point->layout), 1);
        model->example = point;
        model->figures = ws_figures_new(point, empty, &model->figure_count);
        free(empty);
    }
}

// Columns have no declared type, so each value keeps its own. Where models share a column, it is
// hidden as a detail only if all of them hide it.
static void enter_column(ws_outcomes_t *outcomes, const char *name, const char *role) {
    ws_database_add_column(outcomes->database, "outcomes", name);
    ws_database_execute(outcomes->database,
                        "INSERT INTO sweep_columns VALUES (%lld, %d, %Q, %Q) ON CONFLICT DO UPDATE"
                        " SET role = excluded.role WHERE role = 'detail'",
                        outcomes->sweep_id, (int)outcomes->column_count++, name,
                        ws_sweep_has_axis(outcomes->sweep, name) ? "axis" : role);
}

// The table of a run shows the interval of a headline. An error rate has its own form there.
static bool is_asked_about(const ws_sweep_t *sweep, const ws_model_t *model,
                           const ws_figure_t *figure) {
    if (figure->estimate < 0 || (ws_is_error_rate(figure->name) && !model->headlines))
        return false;
    for (size_t i = 0; i < sweep->listed_count; i++)
        if (sweep->points[i].point->model == model &&
            ws_sweep_asks_about(&sweep->points[i], (size_t)figure->estimate))
            return true;
    return false;
}

// With correlated frames, a point often has no errors and a wide bound, which the table shows only
// in an error rate's own form. Nor is a count such a model's main figure.
static const char *headline_role(const ws_model_t *model, const ws_figure_t *figure) {
    if (!ws_has_correlated_frames(model) || !(figure->is_count || ws_is_error_rate(figure->name)))
        return "headline";
    return figure->is_standard ? "result" : "figure";
}

static const char *role_of(const ws_sweep_t *sweep, const ws_model_t *model,
                           const ws_figure_t *figure) {
    if (sweep->group_count + sweep->question_count > 0 && is_asked_about(sweep, model, figure))
        return headline_role(model, figure);
    for (const char *const *name = model->headlines; name && *name; name++)
        if (strcmp(*name, figure->name) == 0)
            return headline_role(model, figure);
    if (model->headlines)
        return "detail";
    return figure->is_standard ? "result" : model->plan ? "headline" : "figure";
}

static bool is_ever_set(const ws_sweep_t *sweep, const ws_model_t *model, size_t index) {
    for (size_t i = 0; i < sweep->point_count; i++)
        if (sweep->points[i].point->model == model &&
            ws_params_is_set(sweep->points[i].point->params, index))
            return true;
    return false;
}

static void enter_param(ws_outcomes_t *outcomes, const ws_model_t *model, size_t index) {
    const ws_param_t *param = &model->params[index];
    if (param->is_optional_column && !is_ever_set(outcomes->sweep, model, index))
        ws_database_add_column(outcomes->database, "outcomes", param->name);
    else if (is_exported(param))
        enter_column(outcomes, param->name, "parameter");
}

// A user's model may be older than this column, and have taken its name.
static bool is_name_free(const ws_outcomes_t *outcomes, const char *name) {
    for (const model_t *entry = outcomes->models; entry < outcomes->models + outcomes->model_count;
         entry++) {
        const ws_model_t *model = entry->example->model;
        if (ws_param_find(model->params, model->param_count, name) >= 0 ||
            ws_figure_find(model, name) >= 0)
            return false;
    }
    return true;
}

static void enter_columns(ws_outcomes_t *outcomes) {
    ws_database_execute(outcomes->database,
                        "DELETE FROM sweep_columns WHERE sweep_id = %lld;"
                        "DELETE FROM time_series_columns WHERE sweep_id = %lld",
                        outcomes->sweep_id, outcomes->sweep_id);
    enter_column(outcomes, "series", "axis");
    enter_column(outcomes, "model", "parameter");
    const model_t *end = outcomes->models + outcomes->model_count;
    if (outcomes->has_code)
        enter_column(outcomes, "model_hash", "parameter");
    enter_column(outcomes, "seed", "parameter");
    for (const model_t *model = outcomes->models; model < end; model++)
        for (size_t i = 0; i < model->example->model->param_count; i++)
            enter_param(outcomes, model->example->model, i);
    for (const model_t *model = outcomes->models; model < end; model++)
        for (size_t i = 0; i < model->figure_count; i++)
            enter_column(outcomes, model->figures[i].name,
                         role_of(outcomes->sweep, model->example->model, &model->figures[i]));
    if (outcomes->has_revision)
        enter_column(outcomes, "model_revision", "detail");
    enter_column(outcomes, "stop_reason", "result");
    enter_column(outcomes, "digest", "result");
    for (const model_t *model = outcomes->models; model < end; model++)
        ws_details_enter_columns(outcomes->database, outcomes->sweep_id, model->example->model);
    ws_row_count_seal(&outcomes->rows);
}

// ws_outcomes_save binds the columns in this order.
static void prepare_outcome(ws_outcomes_t *outcomes, model_t *model) {
    const ws_model_t *description = model->example->model;
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendall(sql, "REPLACE INTO outcomes (sweep_id, position, point_id, blocks,"
                               " series, model, seed, stop_reason, digest, " WS_QUESTION_COLUMNS);
    size_t count = model->figure_count + WS_QUESTION_COLUMN_COUNT;
    if (outcomes->has_revision) {
        sqlite3_str_appendall(sql, ", model_revision");
        count++;
    }
    if (outcomes->has_code) {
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
    sqlite3_str_appendall(sql, ", " WS_DETAILS_CHECKSUM ", " WS_ROW_CHECKSUM
                               ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?");
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendall(sql, ", ?");
    char *text = sqlite3_str_finish(sql);
    model->write_outcome = ws_database_prepare(outcomes->database, "%s)", text);
    sqlite3_free(text);
}

static void free_models(ws_outcomes_t *outcomes) {
    for (size_t i = 0; i < outcomes->model_count; i++) {
        sqlite3_finalize(outcomes->models[i].write_outcome);
        free(outcomes->models[i].figures);
    }
    free(outcomes->models);
}

// A name that two of the sweep's models share counts twice, which errs on the safe side.
bool ws_outcomes_have_room(ws_database_t *database, const ws_sweep_t *sweep, ws_error_t *error) {
    enum { MOST_COLUMNS = 1990 }; // of SQLite's 2000, less those that every sweep has
    static const char COUNT[] = "SELECT count(*) FROM pragma_table_info(%Q)";
    sqlite3_int64 columns = ws_database_integer(database, COUNT, "outcomes");
    sqlite3_int64 series = ws_database_integer(database, COUNT, "time_series");
    const sqlite3_int64 before = columns + series;
    ws_outcomes_t listed = {.sweep = sweep};
    list_models(&listed);
    for (const model_t *entry = listed.models; entry < listed.models + listed.model_count;
         entry++) {
        const ws_model_t *model = entry->example->model;
        for (size_t i = 0; i < model->param_count; i++)
            columns += is_exported(&model->params[i]) &&
                       !ws_database_has_column(database, "outcomes", model->params[i].name);
        for (size_t i = 0; i < entry->figure_count; i++)
            columns += !ws_database_has_column(database, "outcomes", entry->figures[i].name);
        for (size_t i = 0; i < model->series_column_count; i++)
            series += !ws_database_has_column(database, "time_series", model->series_columns[i]);
    }
    free_models(&listed);
    return columns + series == before || WS_MAX(columns, series) <= MOST_COLUMNS ||
           ws_fail(error,
                   "the database has no room for this sweep's columns: all its models together may "
                   "have %d names; use a new one",
                   MOST_COLUMNS);
}

static bool add_column(ws_database_t *database, const char *table, const char *name,
                       int64_t deadline_ms) {
    if (ws_database_has_column(database, table, name))
        return true;
    ws_database_add_column(database, table, name);
    return ws_clock_ms() < deadline_ms;
}

bool ws_outcomes_add_columns(ws_database_t *database, const ws_sweep_t *sweep,
                             int64_t deadline_ms) {
    ws_outcomes_t listed = {.sweep = sweep};
    list_models(&listed);
    bool is_in_time = true;
    for (const model_t *entry = listed.models; entry < listed.models + listed.model_count;
         entry++) {
        const ws_model_t *model = entry->example->model;
        for (size_t i = 0; is_in_time && i < model->param_count; i++)
            is_in_time = !is_exported(&model->params[i]) ||
                         add_column(database, "outcomes", model->params[i].name, deadline_ms);
        for (size_t i = 0; is_in_time && i < entry->figure_count; i++)
            is_in_time = add_column(database, "outcomes", entry->figures[i].name, deadline_ms);
        for (size_t i = 0; is_in_time && i < model->series_column_count; i++)
            is_in_time = add_column(database, "time_series", model->series_columns[i], deadline_ms);
    }
    free_models(&listed);
    return is_in_time;
}

ws_outcomes_t *ws_outcomes_new(ws_database_t *database, const ws_sweep_t *sweep,
                               sqlite3_int64 sweep_id) {
    ws_outcomes_t *outcomes = ws_alloc(1, sizeof *outcomes);
    *outcomes = (ws_outcomes_t){.database = database,
                                .sweep = sweep,
                                .sweep_id = sweep_id,
                                .has_code = ws_sweep_has_code(sweep)};
    outcomes->rows = ws_row_count_read(database, sweep, sweep_id);
    list_models(outcomes);
    outcomes->has_revision = is_name_free(outcomes, "model_revision");
    enter_columns(outcomes);
    for (size_t i = 0; i < outcomes->model_count; i++)
        prepare_outcome(outcomes, &outcomes->models[i]);
    return outcomes;
}

void ws_outcomes_destroy(ws_outcomes_t *outcomes) {
    if (!outcomes)
        return;
    ws_point_report_destroy(outcomes->report);
    free_models(outcomes);
    free(outcomes);
}

// A point that adds replicas shows how many it has, which are its blocks.
static void bind_param(ws_binder_t *row, const ws_sweep_point_t *entry, size_t index,
                       const ws_prefix_t *shown) {
    const ws_point_t *point = entry->point;
    const ws_param_t *param = &point->model->params[index];
    const char *text = ws_params_text(point->params, index);
    int64_t integer = 0;
    if (entry->rule.max_replicas > 0 && shown && param->bearing == WS_BEARS_ON_EXTENT &&
        strcmp(param->name, "replicas") == 0)
        ws_bind_integer(row, param->name, (sqlite3_int64)shown->blocks);
    else if (!ws_params_is_set(point->params, index))
        ws_bind_text(row, param->name, NULL);
    else if (param->type == WS_PARAM_REAL)
        ws_bind_real(row, param->name, ws_params_real(point->params, index));
    else if ((param->type == WS_PARAM_INTEGER || param->type == WS_PARAM_CHOICE) &&
             ws_parse_integer(text, &integer))
        ws_bind_integer(row, param->name, integer);
    else
        ws_bind_text(row, param->name, text);
}

// Without a report, the counts are 0 and the other figures are empty.
static void bind_figures(ws_binder_t *row, const model_t *model, const ws_point_report_t *report) {
    const ws_figure_t *figures = report ? ws_point_report_figures(report) : model->figures;
    for (const ws_figure_t *figure = figures; figure < figures + model->figure_count; figure++)
        if (figure->is_count)
            ws_bind_integer(row, figure->name, (sqlite3_int64)figure->count);
        else
            ws_bind_real(row, figure->name, report ? figure->value : NAN);
}

static void write_row(ws_outcomes_t *outcomes, const ws_outcome_t *outcome, ws_stop_reason_t reason,
                      ws_checksum_t details) {
    const ws_sweep_point_t *entry = &outcomes->sweep->points[outcome->position];
    const ws_point_t *point = entry->point;
    const model_t *model = find_model(outcomes, point->model);
    const ws_prefix_t *shown = outcomes->report ? ws_point_report_prefix(outcomes->report) : NULL;
    ws_binder_t row = {.write = model->write_outcome};
    ws_bind_integer(&row, "sweep_id", outcomes->sweep_id);
    ws_bind_integer(&row, "position", ws_row_position(outcomes->sweep, outcome->position));
    ws_bind_integer(&row, "point_id", outcome->point_id);
    ws_bind_integer(&row, "blocks", shown ? (sqlite3_int64)shown->blocks : 0);
    ws_bind_text(&row, "series", entry->series);
    ws_bind_text(&row, "model", point->model->name);
    ws_bind_integer(&row, "seed", (sqlite3_int64)point->seed);
    ws_bind_text(&row, "stop_reason", ws_stop_reason_name(reason));
    ws_bind_text(&row, "digest", shown ? ws_hash_hex(&shown->digest).text : NULL);
    ws_question_bind(&row, entry);
    if (outcomes->has_revision)
        ws_bind_integer(&row, "model_revision", point->model->revision);
    ws_hash_t code;
    if (outcomes->has_code)
        ws_bind_text(&row, "model_hash",
                     ws_point_code_hash(point, &code) ? ws_hash_hex(&code).text : NULL);
    for (size_t i = 0; i < point->model->param_count; i++)
        if (is_exported(&point->model->params[i]))
            bind_param(&row, entry, i, shown);
    bind_figures(&row, model, outcomes->report);
    ws_bind_integer(&row, WS_DETAILS_CHECKSUM, (sqlite3_int64)details);
    ws_bind_checksum(&row);
    ws_row_count_add(&outcomes->rows, outcome->position);
    ws_database_step(outcomes->database, row.write);
}

void ws_outcomes_end_loading(ws_outcomes_t *outcomes, const ws_job_t *job) {
    ws_row_count_end_loading(&outcomes->rows, job);
}

bool ws_outcomes_are_entered(const ws_outcomes_t *outcomes) {
    return outcomes->rows.are_entered;
}

static void drop_report(ws_outcomes_t *outcomes) {
    ws_point_report_destroy(outcomes->report);
    outcomes->report = NULL;
    outcomes->is_abandoned = false;
    outcomes->details = (ws_details_t){0};
}

bool ws_outcomes_abandon(ws_outcomes_t *outcomes) {
    if (!outcomes->report)
        return true;
    outcomes->is_abandoned = true;
    ws_point_report_abandon(outcomes->report);
    if (ws_point_report_await(outcomes->report, 0))
        drop_report(outcomes);
    return !outcomes->report;
}

// Returns whether all rows are written. Their checksum is then complete too.
static bool write_details(ws_outcomes_t *outcomes, const ws_outcome_t *outcome,
                          int64_t deadline_ms) {
    const ws_point_t *point = outcomes->sweep->points[outcome->position].point;
    ws_database_t *database = outcomes->database;
    ws_details_t *details = &outcomes->details;
    if (details->point)
        return ws_details_write(database, details, deadline_ms);
    if (details->checksum != 0)
        return true;
    const sqlite3_int64 position = ws_row_position(outcomes->sweep, outcome->position);
    ws_details_clear(database, outcomes->sweep_id, position, point);
    if (!outcomes->report || outcome->reason == WS_INCOMPLETE)
        return true;
    *details = (ws_details_t){.sweep_id = outcomes->sweep_id,
                              .position = position,
                              .point = point,
                              .tally = ws_point_report_prefix(outcomes->report)->tally,
                              .series = ws_point_report_series(outcomes->report)};
    if (ws_details_write(database, details, deadline_ms))
        return true;
    write_row(outcomes, outcome, WS_INCOMPLETE, 0); // so that readers pass over the first part
    return false;
}

static void start_report(ws_outcomes_t *outcomes, const ws_outcome_t *outcome) {
    const ws_sweep_point_t *entry = &outcomes->sweep->points[outcome->position];
    const bool has_ended = outcome->reason != WS_INCOMPLETE;
    // When a sweep is run again, details that are already stored are not written once more.
    if (has_ended)
        outcomes->details.checksum = ws_details_saved(
            outcomes->database, outcomes->sweep_id,
            ws_row_position(outcomes->sweep, outcome->position), entry->point, outcome->prefix);
    // A plug-in is spared the calls for intervals that the next blocks would outdate.
    const bool has_intervals = has_ended || !ws_model_is_plugin(entry->point->model);
    outcomes->report =
        ws_point_report_new(entry, outcome->prefix, has_intervals ? &outcome->source : NULL,
                            has_ended && outcomes->details.checksum == 0);
    outcomes->position = outcome->position;
    outcomes->reason = outcome->reason;
    ws_point_report_await(outcomes->report, REPORT_WAIT_MS);
}

bool ws_outcomes_save(ws_outcomes_t *outcomes, const ws_outcome_t *outcome, int64_t deadline_ms) {
    if (ws_clock_ms() >= deadline_ms)
        return false;
    if ((outcomes->is_abandoned || outcomes->position != outcome->position ||
         outcomes->reason != outcome->reason) &&
        !ws_outcomes_abandon(outcomes))
        return false;
    if (outcome->reason == WS_SKIPPED && ws_sweep_search_of(outcomes->sweep, outcome->position)) {
        ws_row_count_remove(&outcomes->rows, ws_row_position(outcomes->sweep, outcome->position));
        return true;
    }
    // How far a point had got when it was given up depends on timing, so it is not shown.
    if (!outcomes->report && outcome->prefix->blocks > 0 && outcome->reason != WS_SKIPPED &&
        outcome->reason != WS_FAILED)
        start_report(outcomes, outcome);
    if ((outcomes->report &&
         !ws_point_report_await(outcomes->report, deadline_ms == INT64_MAX ? INT_MAX : 0)) ||
        !write_details(outcomes, outcome, deadline_ms))
        return false;
    write_row(outcomes, outcome, outcome->reason, outcomes->details.checksum);
    drop_report(outcomes);
    return true;
}
