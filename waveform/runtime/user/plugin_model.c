// The functions of a plug-in's model, as the farm sees them. What comes back is checked, since the
// farm trusts a model's shape and counts.
#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"
#include "common/text.h"
#include "waveform/runtime/estimates.h"
#include "waveform/runtime/user/plugin_calls.h"
#include "waveform/runtime/user/user_model.h"
#include "waveform/runtime/user/values.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_SHARDS = 100000, MAX_REPLICAS = 100000, MAX_BLOCK_FRAMES = 1000000000 };

enum {
    RESOLVE_TIMEOUT_S = 10,
    REPORT_TIMEOUT_S = 3,
    GUARD_CELLS = 256, // after a tally, to catch a field that the layout lacks
};

static const char DAMAGED[] = "the plug-in has damaged the memory that it shares";

static const ws_model_t *model_of(const ws_params_t *params) {
    return &ws_user_model_of(params)->description.model;
}

// Returns a copy of a shape's caution that lasts as long as the model.
static const char *keep_caution(ws_user_model_t *user, const char *text) {
    if (!text || !*text)
        return NULL;
    char *copy = ws_strdup(text);
    ws_text_blank_controls(copy);
    const char *kept = "the model has more cautions than can be shown";
    for (size_t i = 0; i < WS_MAX_CAUTIONS; i++) {
        char *held = NULL;
        if (atomic_compare_exchange_strong(&user->cautions[i], &held, copy))
            return copy;
        if (strcmp(held, copy) == 0) {
            kept = held;
            break;
        }
    }
    free(copy);
    return kept;
}

// Returns what the plug-in's `resolve` and `plan` have given. Resolved values keep it as their
// note.
static const ws_plugin_point_t *point_of(const ws_params_t *params) {
    return ws_params_note(params);
}

static size_t tally_cells(const ws_params_t *params) {
    const ws_layout_t layout = ws_layout_of(model_of(params), &point_of(params)->shape);
    return ws_layout_cells(&layout);
}

static bool check_point(const ws_params_t *params, ws_error_t *error) {
    const ws_model_t *model = model_of(params);
    const ws_shape_t *shape = &point_of(params)->shape;
    const ws_plan_t plan = point_of(params)->plan;
    if (shape->block_frames < 1 || shape->block_frames > (model->plan ? 1 : MAX_BLOCK_FRAMES))
        return ws_fail(error, "resolve must set block_frames from 1 to %d; to 1 in a coupled model",
                       MAX_BLOCK_FRAMES);
    if ((shape->replicas > 0) != (model->plan != NULL) || shape->replicas > MAX_REPLICAS)
        return ws_fail(error, "a coupled model has 1 to %d replicas, and any other has none",
                       MAX_REPLICAS);
    if (model->plan && (plan.windows < 1 || plan.windows > UINT32_MAX || plan.shards < 1 ||
                        plan.shards > MAX_SHARDS))
        return ws_fail(error, "a plan needs at least one window, and 1 to %d shards", MAX_SHARDS);
    if (shape->unused_fields > model->layout.field_count ||
        shape->unused_figures > model->figure_count ||
        (shape->series_rows > 0 && model->series_column_count == 0))
        return ws_fail(error, "the shape names fields, figures or a series that the model lacks");
    return (shape->series_rows <= WS_MAX_OWN_TALLY_CELLS &&
            shape->row_cells <= WS_MAX_OWN_TALLY_CELLS &&
            tally_cells(params) <= WS_MAX_OWN_TALLY_CELLS) ||
           ws_fail(error, "a tally may have %d cells", WS_MAX_OWN_TALLY_CELLS);
}

static bool take_resolved(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    ws_params_t *params = context;
    const ws_model_t *model = model_of(params);
    ws_reader_t numbers = ws_bridge_bytes(bridge, WS_NUMBERS_BLOCK);
    ws_reader_t caution = ws_bridge_bytes(bridge, WS_TEXT_BLOCK);
    ws_reader_t values = ws_bridge_bytes(bridge, WS_DATA_BLOCK);
    ws_plugin_point_t point;
    if (!ws_reader_copy(&numbers, &point, sizeof point))
        return ws_fail(error, DAMAGED);
    point.shape.least_block_frames = 0; // it is for built-in models only
    point.shape.caution = keep_caution(ws_user_model_of(params), ws_reader_text(&caution));
    ws_params_set_note(params, &point, sizeof point);
    const char *text = NULL;
    for (size_t i = 0; i < model->param_count && (text = ws_reader_text(&values)); i++)
        if ((model->params[i].type != WS_PARAM_FILE || !*text) &&
            !ws_value_restore(params, i, text, error))
            return false;
    return check_point(params, error);
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    if (!ws_user_model_call(params,
                            (ws_call_t){.word = WS_RESOLVE,
                                        .timeout_s = RESOLVE_TIMEOUT_S,
                                        .context = params,
                                        .take = take_resolved},
                            error))
        return false;
    *shape = point_of(params)->shape;
    return true;
}

static ws_plan_t plan(const ws_params_t *params) {
    return point_of(params)->plan;
}

// A call of `run_block`, `exchange`, `report`, `report_series` or `theory`.
typedef struct {
    const ws_params_t *params;
    ws_plugin_question_t question;
    const ws_cell_t *tally;
    size_t cells;
    const ws_block_t *block;
    const ws_exchange_t *exchange;
    double *figures;
    size_t figure_count;
    const char *column; // of which the theory is asked
} call_t;

static void put_question(void *context, ws_bridge_t *bridge) {
    const call_t *call = context;
    ws_bridge_put(bridge, WS_NUMBERS_BLOCK, WS_UINT8, &call->question, sizeof call->question);
    ws_cell_t *cells =
        ws_bridge_write(bridge, WS_TALLY_BLOCK, WS_UINT64, call->cells + GUARD_CELLS);
    memcpy(cells, call->tally, call->cells * sizeof *cells);
    memset(cells + call->cells, 0, GUARD_CELLS * sizeof *cells);
}

static void put_reader(ws_bridge_t *bridge, size_t block, ws_reader_t bytes) {
    ws_bridge_put(bridge, block, WS_UINT8, bytes.bytes, bytes.left);
}

static void append_block(ws_buffer_t *to, ws_bridge_t *bridge, size_t block) {
    const ws_reader_t bytes = ws_bridge_bytes(bridge, block);
    if (to)
        ws_buffer_append(to, bytes.bytes, bytes.left);
}

static bool take_tally(const call_t *call, ws_bridge_t *bridge, ws_cell_t *tally,
                       ws_error_t *error) {
    const ws_cell_t *cells =
        ws_bridge_read_exactly(bridge, WS_TALLY_BLOCK, WS_UINT64, call->cells + GUARD_CELLS);
    if (!cells)
        return ws_fail(error, DAMAGED);
    for (size_t i = call->cells; i < call->cells + GUARD_CELLS; i++)
        if (cells[i].count != 0)
            return ws_fail(error,
                           "the plug-in has written to cell %zu of a tally of %zu; is a field "
                           "missing from its layout?",
                           i, call->cells);
    memcpy(tally, cells, call->cells * sizeof *tally);
    return true;
}

static void put_block(void *context, ws_bridge_t *bridge) {
    const call_t *call = context;
    put_question(context, bridge);
    put_reader(bridge, WS_BROADCAST_BLOCK, call->block->broadcast);
    put_reader(bridge, WS_INPUTS_BLOCK, call->block->input);
}

static bool check_counts(const ws_params_t *params, const ws_cell_t *tally, ws_error_t *error) {
    const ws_shape_t *shape = &point_of(params)->shape;
    if (tally[WS_FRAMES].count != shape->block_frames)
        return ws_fail(error,
                       "run_block has counted %" PRIu64 " frames, but block_frames is %" PRIu64
                       "; call ws_block_frame once for each",
                       tally[WS_FRAMES].count, shape->block_frames);
    if (tally[WS_BITS].count > 0 && shape->burst_bits == 0)
        return ws_fail(error, "the frames have bits, so resolve must set burst_bits");
    return (tally[WS_FRAME_ERRORS].count <= tally[WS_FRAMES].count &&
            tally[WS_BIT_ERRORS].count <= tally[WS_BITS].count) ||
           ws_fail(error, "run_block has counted more errors than frames or bits");
}

static bool take_block(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const call_t *call = context;
    const ws_block_t *block = call->block;
    append_block(block->output, bridge, WS_OUTPUTS_BLOCK);
    ws_reader_t wrong_frames = ws_bridge_bytes(bridge, WS_WRONG_FRAMES_BLOCK);
    for (uint64_t pair[2];
         block->watcher.on_wrong_frame && ws_reader_copy(&wrong_frames, pair, sizeof pair);)
        block->watcher.on_wrong_frame(block->watcher.context, pair[0], pair[1]);
    return take_tally(call, bridge, block->tally, error) &&
           (model_of(call->params)->plan || check_counts(call->params, block->tally, error));
}

static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    call_t call = {.params = prepared,
                   .question = {.entry = block->entry,
                                .replica = block->replica,
                                .window = block->window,
                                .shard = block->shard,
                                .wants_wrong_frames = block->watcher.on_wrong_frame != NULL},
                   .tally = block->tally,
                   .cells = tally_cells(prepared),
                   .block = block};
    return ws_user_model_call(prepared,
                              (ws_call_t){.word = WS_RUN_BLOCK,
                                          .is_abandoned = block->watcher.is_abandoned,
                                          .context = &call,
                                          .put = put_block,
                                          .take = take_block},
                              error);
}

static void put_exchange(void *context, ws_bridge_t *bridge) {
    const ws_exchange_t *exchange = ((const call_t *)context)->exchange;
    put_question(context, bridge);
    put_reader(bridge, WS_NETWORK_BLOCK, ws_reader_of(exchange->network));
    uint64_t *lengths =
        ws_bridge_write(bridge, WS_LENGTHS_BLOCK, WS_UINT64, exchange->output_count);
    ws_buffer_t row = {0};
    for (size_t i = 0; i < exchange->output_count; i++) {
        lengths[i] = exchange->outputs[i].left;
        ws_buffer_append(&row, exchange->outputs[i].bytes, exchange->outputs[i].left);
    }
    put_reader(bridge, WS_OUTPUTS_BLOCK, ws_reader_of(&row));
    ws_buffer_clear(&row);
}

static bool take_exchange(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const call_t *call = context;
    const ws_exchange_t *exchange = call->exchange;
    exchange->network->length = 0;
    append_block(exchange->network, bridge, WS_NETWORK_BLOCK);
    append_block(exchange->broadcast, bridge, WS_BROADCAST_BLOCK);
    const size_t count = call->question.input_count;
    const uint64_t *lengths = ws_bridge_read_exactly(bridge, WS_LENGTHS_BLOCK, WS_UINT64, count);
    ws_reader_t row = ws_bridge_bytes(bridge, WS_INPUTS_BLOCK), input;
    for (size_t i = 0; i < count; i++) {
        if (!lengths || !ws_reader_split(&row, lengths[i], &input))
            return ws_fail(error, DAMAGED);
        ws_buffer_append(&exchange->inputs[i], input.bytes, input.left);
    }
    return take_tally(call, bridge, exchange->tally, error);
}

static bool run_exchange(void *prepared, const ws_exchange_t *exchange, ws_error_t *error) {
    call_t call = {.params = prepared,
                   .question = {.entry = exchange->entry,
                                .replica = exchange->replica,
                                .window = exchange->window,
                                .input_count = exchange->inputs ? plan(prepared).shards : 0},
                   .tally = exchange->tally,
                   .cells = tally_cells(prepared),
                   .exchange = exchange};
    return ws_user_model_call(prepared,
                              (ws_call_t){.word = WS_EXCHANGE,
                                          .is_abandoned = exchange->is_abandoned,
                                          .context = &call,
                                          .put = put_exchange,
                                          .take = take_exchange},
                              error);
}

static bool take_figures(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const call_t *call = context;
    const double *figures =
        ws_bridge_read_exactly(bridge, WS_FIGURES_BLOCK, WS_FLOAT64, call->figure_count);
    if (!figures)
        return ws_fail(error, DAMAGED);
    memcpy(call->figures, figures, call->figure_count * sizeof *figures);
    return true;
}

static uint64_t fingerprint(const ws_params_t *params) {
    ws_hash_t hash = {{0}};
    for (size_t i = 0; i < model_of(params)->param_count; i++)
        hash = ws_hash(&hash, ws_params_text(params, i), strlen(ws_params_text(params, i)));
    uint64_t number = 0;
    memcpy(&number, &hash, sizeof number);
    return number;
}

// A model's `report` has no way to fail, so after a failed call the figures stay as they are. The
// sweep waits for the call, so it gets little time, and is not repeated for a point where it hung.
static void ask_for_figures(ws_word_t word, call_t call) {
    ws_user_model_t *user = ws_user_model_of(call.params);
    const uint64_t point = fingerprint(call.params);
    _Atomic uint64_t *hung = &user->hung_reports[point % WS_COUNT_OF(user->hung_reports)];
    const int64_t start_ms = ws_clock_ms();
    ws_error_t why;
    if (*hung == point ||
        ws_user_model_call(call.params,
                           (ws_call_t){.word = word,
                                       .timeout_s = REPORT_TIMEOUT_S,
                                       .context = &call,
                                       .put = put_question,
                                       .take = take_figures},
                           &why) ||
        ws_background_is_abandoned())
        return;
    if (ws_clock_ms() - start_ms >= 1000 * (int64_t)REPORT_TIMEOUT_S)
        *hung = point;
    if (!atomic_exchange(&user->has_failed_to_report, true))
        fprintf(stderr, "warning: figures of model %s stay empty, since its report failed: %s\n",
                user->description.model.name, why.text);
}

// The plug-in is not asked about an empty tally, where it might divide by zero.
static void report(const ws_params_t *params, const ws_cell_t *tally, double *figures) {
    const call_t call = {.params = params,
                         .tally = tally,
                         .cells = tally_cells(params),
                         .figures = figures,
                         .figure_count = model_of(params)->figure_count};
    bool is_empty = true;
    for (size_t i = 0; i < call.cells; i++)
        is_empty &= tally[i].count == 0;
    for (size_t i = 0; i < call.figure_count; i++)
        figures[i] = NAN;
    if (!is_empty)
        ask_for_figures(WS_REPORT, call);
}

static void report_series(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                          uint64_t replicas, double *columns) {
    const size_t count = model_of(params)->series_column_count;
    for (size_t i = 0; i < count; i++)
        columns[i] = NAN;
    ask_for_figures(WS_REPORT_SERIES, (call_t){.params = params,
                                               .question = {.row = row, .replicas = replicas},
                                               .tally = cells,
                                               .cells = point_of(params)->shape.row_cells,
                                               .figures = columns,
                                               .figure_count = count});
}

static void put_column(void *context, ws_bridge_t *bridge) {
    const call_t *call = context;
    ws_bridge_put(bridge, WS_DATA_BLOCK, WS_UINT8, call->column, strlen(call->column) + 1);
}

// A curve takes dozens of calls, so after one failure no more are made.
static double theory(const ws_params_t *params, const char *column) {
    ws_user_model_t *user = ws_user_model_of(params);
    double value = NAN;
    call_t call = {.figures = &value, .figure_count = 1, .column = column};
    ws_error_t why;
    if (!user->has_failed_theory &&
        !ws_user_model_call(params,
                            (ws_call_t){.word = WS_THEORY,
                                        .timeout_s = REPORT_TIMEOUT_S,
                                        .context = &call,
                                        .put = put_column,
                                        .take = take_figures},
                            &why) &&
        !atomic_exchange(&user->has_failed_theory, true))
        fprintf(stderr, "warning: the theory of model %s is left out, since it failed: %s\n",
                user->description.model.name, why.text);
    return value;
}

void ws_plugin_model_complete(ws_description_t *description) {
    ws_model_t *model = &description->model;
    model->resolve = resolve;
    model->run_block = run_block;
    model->report = model->figure_count > 0 ? report : NULL;
    model->report_series = report_series;
    model->theory = description->has_theory ? theory : NULL;
    model->plan = description->is_coupled ? plan : NULL;
    model->exchange = description->is_coupled ? run_exchange : NULL;
}
