#include "tests/support/ring_model.h"

#include "common/memory.h"
#include "seedtable/table.h"

#include <stdarg.h>
#include <stdlib.h>

enum { WINDOWS, SHARD_CELLS, REPLICAS, FAIL_AT, PARAM_COUNT };
enum {
    LOAD_HISTOGRAM = RING_EXCHANGES + 1,
    LOAD_BINS = 4,
    SERIES = LOAD_HISTOGRAM + 1 + LOAD_BINS
};

typedef struct {
    uint64_t load, neighbour_load;
} cell_t;

// In an output, it marks a load that the cell has kept. In an input, it stands for that load.
static const uint64_t IS_KEPT = (uint64_t)1 << 63;

uint64_t ring_fault;
const ws_model_t *ring_point_model = &ring_model;

static const ws_param_t PARAMS[PARAM_COUNT] = {
    [WINDOWS] = {.name = "windows", .type = WS_PARAM_INTEGER, .max = 1e6, .default_text = "9"},
    [SHARD_CELLS] = {.name = "shard_cells",
                     .type = WS_PARAM_INTEGER,
                     .min = 1,
                     .max = RING_CELLS,
                     .default_text = "3",
                     .bearing = WS_BEARS_ON_SPEED},
    [REPLICAS] = {.name = "replicas",
                  .type = WS_PARAM_INTEGER,
                  .min = 1,
                  .max = 1e6,
                  .default_text = "1",
                  .bearing = WS_BEARS_ON_EXTENT},
    [FAIL_AT] = {.name = "fail_at", .type = WS_PARAM_INTEGER, .max = 1e6},
};

static const ws_field_t FIELDS[] = {{.name = "exchanges", .type = WS_FIELD_COUNTER},
                                    {.name = "load",
                                     .type = WS_FIELD_HISTOGRAM,
                                     .bins = LOAD_BINS,
                                     .high = RING_LOADS,
                                     .sum_unit = 1}};

static uint64_t next_load(cell_t cell, uint64_t window) {
    return (cell.load * 3 + cell.neighbour_load + window) % RING_LOADS;
}

static bool resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    (void)error;
    *shape = (ws_shape_t){.block_frames = 1,
                          .burst_bits = 1,
                          .series_rows = 2,
                          .row_cells = 1,
                          .replicas = (uint64_t)ws_params_integer(params, REPLICAS)};
    return true;
}

static ws_plan_t plan(const ws_params_t *params) {
    return (ws_plan_t){(uint64_t)ws_params_integer(params, WINDOWS),
                       (uint32_t)WS_DIVIDE_UP(RING_CELLS, ws_params_integer(params, SHARD_CELLS))};
}

static void *prepare(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    return ws_params_copy(params);
}

static void release(void *prepared) {
    ws_params_destroy(prepared);
}

// The window's number comes by broadcast, so that a stale one shows.
static bool run_block(void *prepared, const ws_block_t *block, ws_error_t *error) {
    (void)prepared;
    ws_reader_t input = block->input, broadcast = block->broadcast, kept = block->kept;
    uint64_t window = 0;
    if (!ws_reader_copy(&broadcast, &window, sizeof window))
        return ws_fail(error, "the ring has no broadcast");
    for (cell_t cell; ws_reader_copy(&input, &cell, sizeof cell);) {
        if (cell.load == IS_KEPT && !ws_reader_copy(&kept, &cell.load, sizeof cell.load))
            return ws_fail(error, "a cell has lost its load");
        const uint64_t load = next_load(cell, window) + ring_fault;
        if (block->next_kept)
            ws_buffer_append(block->next_kept, &load, sizeof load);
        ws_buffer_append(block->output, &(uint64_t){block->next_kept ? load | IS_KEPT : load},
                         sizeof load);
        ws_tally_frame(block->tally, load, load % 2, load % 2);
        ws_histogram_record(&FIELDS[1], block->tally + LOAD_HISTOGRAM, (double)load);
        block->tally[SERIES + window % 2].count += load;
    }
    return true;
}

static void first_loads(ws_xoshiro_t random, uint64_t loads[RING_CELLS]) {
    for (size_t i = 0; i < RING_CELLS; i++)
        loads[i] = ws_xoshiro_next(&random) % RING_LOADS;
}

static bool exchange(void *prepared, const ws_exchange_t *step, ws_error_t *error) {
    if (ws_params_is_set(prepared, FAIL_AT) &&
        step->window == (uint64_t)ws_params_integer(prepared, FAIL_AT))
        return ws_fail(error, "the ring broke");
    uint64_t loads[RING_CELLS];
    first_loads(step->entry, loads);
    for (size_t i = 0, cell = 0; i < step->output_count; i++)
        for (ws_reader_t output = step->outputs[i];
             cell < RING_CELLS && ws_reader_copy(&output, &loads[cell], sizeof loads[0]);)
            cell++;
    ws_buffer_append(step->network, "x", 1); // counts the exchanges
    if (!step->inputs) {
        step->tally[RING_EXCHANGES].count += step->network->length;
        return true;
    }
    ws_buffer_append(step->broadcast, &step->window, sizeof step->window);
    for (size_t i = 0; i < RING_CELLS; i++)
        ws_buffer_append(
            &step->inputs[i / (size_t)ws_params_integer(prepared, SHARD_CELLS)],
            &(cell_t){WS_MIN(loads[i], IS_KEPT), loads[(i + 1) % RING_CELLS] & ~IS_KEPT},
            sizeof(cell_t));
    return true;
}

static void report_series(const ws_params_t *params, size_t row, const ws_cell_t *cells,
                          uint64_t replicas, double *columns) {
    (void)params;
    columns[0] = (double)row;
    columns[1] = (double)cells[0].count / (double)replicas;
}

static const char *const SERIES_COLUMNS[] = {"parity", "summed_load"}, *const NO_PROBES[] = {NULL};

#define RING_FIELDS                                                                                \
    .revision = 1, .probes = NO_PROBES, .params = PARAMS, .param_count = PARAM_COUNT,              \
    .layout = {.fields = FIELDS, .field_count = WS_COUNT_OF(FIELDS)},                              \
    .series_columns = SERIES_COLUMNS, .series_column_count = WS_COUNT_OF(SERIES_COLUMNS),          \
    .report_series = report_series, .resolve = resolve, .prepare = prepare, .release = release,    \
    .run_block = run_block, .plan = plan, .exchange = exchange

const ws_model_t ring_model = {.name = "ring", RING_FIELDS};
const ws_model_t keeping_ring_model = {
    .name = "keeping-ring", RING_FIELDS, .features = WS_CAN_KEEP_STATE};

ws_point_t *ring_point(const char *format, ...) {
    char settings[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(settings, sizeof settings, format, arguments);
    va_end(arguments);
    for (char *space = strchr(settings, ' '); space; space = strchr(space, ' '))
        *space = '\n';
    ws_error_t error;
    ws_point_t *point = ws_point_parse(ring_point_model, 1, settings, &error);
    if (!point)
        abort();
    return point;
}

uint64_t ring_lock_step_bits(const ws_point_t *point, uint64_t replica) {
    uint64_t loads[RING_CELLS + 1], total = 0;
    first_loads(ws_seed_entry(point->seed, replica), loads);
    for (uint64_t window = 0; window < point->plan.windows; window++) {
        loads[RING_CELLS] = loads[0];
        for (size_t i = 0; i < RING_CELLS; i++)
            total += loads[i] = next_load((cell_t){loads[i], loads[i + 1]}, window);
    }
    return total;
}
