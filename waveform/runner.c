#include "waveform/runner.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

struct ws_runner {
    const ws_model_t *model;
    void *prepared;
    size_t tally_bytes;

    // Coupled models only.
    ws_plan_t plan;
    ws_state_t *states; // the shards' inputs, their outputs, then the network's
    size_t state_count;
    ws_cell_t *step_tally;
};

ws_runner_t *ws_runner_new(const ws_point_t *point, ws_error_t *error) {
    void *prepared = point->model->prepare(point->params, error);
    if (!prepared)
        return NULL;
    ws_runner_t *runner = ws_alloc(1, sizeof *runner);
    runner->model = point->model;
    runner->prepared = prepared;
    runner->tally_bytes = ws_layout_cells(&point->model->layout) * sizeof(ws_cell_t);
    if (point->model->plan) {
        runner->plan = point->model->plan(point->params);
        runner->state_count = 2 * (size_t)runner->plan.shards + 1;
        runner->states = ws_alloc(runner->state_count, sizeof(ws_state_t));
        for (size_t i = 0; i < runner->state_count; i++)
            runner->states[i].bytes = ws_alloc(runner->plan.max_state_bytes, 1);
        runner->step_tally = ws_alloc(runner->tally_bytes, 1);
    }
    return runner;
}

void ws_runner_destroy(ws_runner_t *runner) {
    if (!runner)
        return;
    runner->model->release(runner->prepared);
    for (size_t i = 0; i < runner->state_count; i++)
        free(runner->states[i].bytes);
    free(runner->states);
    free(runner->step_tally);
    free(runner);
}

static void fold_step(ws_runner_t *runner, ws_cell_t *tally) {
    ws_tally_add(&runner->model->layout, tally, runner->step_tally);
    memset(runner->step_tally, 0, runner->tally_bytes);
}

static bool run_replica(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                        ws_cell_t *tally, ws_error_t *error) {
    const ws_plan_t *plan = &runner->plan;
    ws_state_t *inputs = runner->states, *outputs = inputs + plan->shards;
    ws_state_t *network = outputs + plan->shards;
    network->length = 0;
    memset(runner->step_tally, 0, runner->tally_bytes);
    for (uint64_t window = 0;; window++) {
        const bool is_last = window == plan->windows;
        const ws_exchange_t exchange = {.entry = *entry,
                                        .replica = replica,
                                        .window = window,
                                        .outputs = window > 0 ? outputs : NULL,
                                        .inputs = is_last ? NULL : inputs,
                                        .network = network,
                                        .tally = runner->step_tally};
        if (!runner->model->exchange(runner->prepared, &exchange, error))
            return false;
        fold_step(runner, tally);
        if (is_last)
            return true;
        for (uint32_t shard = 0; shard < plan->shards; shard++) {
            const ws_block_t block = {.entry = *entry,
                                      .replica = replica,
                                      .window = window,
                                      .shard = shard,
                                      .input = &inputs[shard],
                                      .output = &outputs[shard],
                                      .tally = runner->step_tally};
            if (!runner->model->run_block(runner->prepared, &block, error))
                return false;
            fold_step(runner, tally);
        }
    }
}

bool ws_runner_run(ws_runner_t *runner, uint64_t index, const ws_xoshiro_t *entry, ws_cell_t *tally,
                   ws_error_t *error) {
    memset(tally, 0, runner->tally_bytes);
    if (runner->model->plan)
        return run_replica(runner, index, entry, tally, error);
    const ws_block_t block = {.entry = *entry, .window = index, .tally = tally};
    return runner->model->run_block(runner->prepared, &block, error);
}
