#include "waveform/runtime/runner.h"

#include "common/memory.h"
#include "seedtable/table.h"
#include "waveform/runtime/estimates.h"

#include <stdlib.h>
#include <string.h>

struct ws_runner {
    const ws_model_t *model;
    void *prepared;
    size_t tally_bytes;
    ws_watcher_t watcher;

    // Coupled models only.
    ws_params_t *params;
    ws_layout_t layout;
    ws_plan_t plan;
    ws_snapshot_t snapshot;
    ws_handout_t handout;
    ws_region_runner_t regions;
};

ws_runner_t *ws_runner_new(const ws_point_t *point, ws_error_t *error) {
    void *prepared = point->model->prepare(point->params, error);
    if (!prepared)
        return NULL;
    ws_runner_t *runner = ws_alloc(1, sizeof *runner);
    *runner = (ws_runner_t){.model = point->model,
                            .prepared = prepared,
                            .tally_bytes = ws_layout_bytes(&point->layout),
                            .params = point->model->plan ? ws_params_copy(point->params) : NULL,
                            .layout = point->layout,
                            .plan = point->plan};
    runner->regions = (ws_region_runner_t){
        .model = runner->model, .prepared = prepared, .layout = &runner->layout};
    ws_attachment_keep(runner->model->code);
    return runner;
}

void ws_runner_destroy(ws_runner_t *runner) {
    if (!runner)
        return;
    runner->model->release(runner->prepared);
    ws_params_destroy(runner->params);
    ws_snapshot_clear(&runner->snapshot);
    ws_handout_clear(&runner->handout);
    ws_region_runner_clear(&runner->regions);
    ws_attachment_release(runner->model->code);
    free(runner);
}

void ws_runner_watch(ws_runner_t *runner, ws_watcher_t watcher) {
    runner->watcher = watcher;
}

void ws_runner_use_cache(ws_runner_t *runner, ws_shard_cache_t *cache) {
    runner->regions.cache = cache;
}

ws_reader_t ws_runner_shard_times(const ws_runner_t *runner) {
    return ws_reader_of(&runner->regions.shard_us);
}

void ws_handout_clear(ws_handout_t *handout) {
    ws_buffer_clear(&handout->broadcast);
    for (size_t i = 0; i < handout->input_count; i++)
        ws_buffer_clear(&handout->inputs[i]);
    free(handout->inputs);
    *handout = (ws_handout_t){0};
}

static void empty_handout(ws_handout_t *handout, size_t shards) {
    if (!handout->inputs)
        *handout =
            (ws_handout_t){.inputs = ws_alloc(shards, sizeof(ws_buffer_t)), .input_count = shards};
    handout->broadcast.length = 0;
    for (size_t i = 0; i < shards; i++)
        handout->inputs[i].length = 0;
}

static void carry_over(const ws_runner_t *runner, const ws_snapshot_t *from, ws_snapshot_t *to) {
    if (!to->tally)
        ws_snapshot_rewind(to, &runner->layout);
    memcpy(to->tally, from->tally, runner->tally_bytes);
    to->network.length = 0;
    ws_buffer_append(&to->network, from->network.bytes, from->network.length);
}

bool ws_runner_exchange(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                        const ws_snapshot_t *from, ws_snapshot_t *to, ws_handout_t *handout,
                        ws_error_t *error) {
    const bool is_last = from->window == runner->plan.windows;
    if (to != from)
        carry_over(runner, from, to);
    empty_handout(handout, runner->plan.shards);
    ws_reader_t *outputs = ws_alloc(from->output_count, sizeof *outputs);
    for (size_t i = 0; i < from->output_count; i++)
        outputs[i] = ws_reader_of(&from->outputs[i]);
    const ws_exchange_t exchange = {.entry = *entry,
                                    .replica = replica,
                                    .window = from->window,
                                    .outputs = outputs,
                                    .output_count = from->output_count,
                                    .broadcast = is_last ? NULL : &handout->broadcast,
                                    .inputs = is_last ? NULL : handout->inputs,
                                    .network = &to->network,
                                    .tally = to->tally,
                                    .is_abandoned = runner->watcher.is_abandoned};
    const bool ok = runner->model->exchange(runner->prepared, &exchange, error);
    free(outputs);
    to->window = exchange.window + 1;
    ws_snapshot_empty_outputs(to, is_last ? 0 : runner->plan.shards);
    if (ok && is_last) {
        to->network.length = 0;
        ws_estimates_close_replica(runner->model, runner->params, &runner->layout, to->tally);
    }
    return ok;
}

// Advances the runner's snapshot to `end_window`, and through the last exchange if that is next.
static bool run_windows(ws_runner_t *runner, ws_block_t block, uint64_t end_window,
                        ws_span_limit_t limit, ws_error_t *error) {
    ws_snapshot_t *snapshot = &runner->snapshot;
    block.tally = snapshot->tally;
    do {
        block.window = snapshot->window;
        if (!ws_runner_exchange(runner, block.replica, &block.entry, snapshot, snapshot,
                                &runner->handout, error))
            return false;
        if (ws_block_is_abandoned(&block))
            return true;
        block.broadcast = ws_reader_of(&runner->handout.broadcast);
        for (block.shard = 0; block.shard < snapshot->output_count; block.shard++) {
            block.input = ws_reader_of(&runner->handout.inputs[block.shard]);
            block.output = &snapshot->outputs[block.shard];
            if (!runner->model->run_block(runner->prepared, &block, error))
                return false;
            if (ws_block_is_abandoned(&block))
                return true;
        }
    } while (
        snapshot->window == runner->plan.windows ||
        (snapshot->window < end_window && !(limit.is_enough && limit.is_enough(limit.context))));
    return true;
}

bool ws_runner_run(ws_runner_t *runner, uint64_t index, const ws_xoshiro_t *entry, ws_cell_t *tally,
                   ws_error_t *error) {
    ws_block_t block = {.entry = *entry, .tally = tally, .watcher = runner->watcher};
    if (!runner->model->plan) {
        memset(tally, 0, runner->tally_bytes);
        block.window = index;
        return runner->model->run_block(runner->prepared, &block, error);
    }
    block.replica = index;
    const ws_cell_t *running = ws_snapshot_rewind(&runner->snapshot, &runner->layout);
    const bool ok = run_windows(runner, block, runner->plan.windows, (ws_span_limit_t){0}, error);
    memcpy(tally, running, runner->tally_bytes);
    return ok;
}

static bool run_shard(ws_runner_t *runner, ws_block_t block, const ws_piece_t *piece,
                      ws_buffer_t *result, ws_error_t *error) {
    if (piece->window >= runner->plan.windows || piece->shard >= runner->plan.shards ||
        piece->region_shards > runner->plan.shards - piece->shard)
        return ws_fail(error, "the replica has no such shard");
    block.tally = ws_snapshot_rewind(&runner->snapshot, &runner->layout);
    if (piece->region_shards > 0)
        return ws_region_run(&runner->regions, block, piece, result, error);
    block.window = piece->window;
    block.shard = piece->shard;
    block.broadcast = piece->broadcast;
    block.input = piece->state;
    block.output = result;
    if (!runner->model->run_block(runner->prepared, &block, error))
        return false;
    ws_shard_result_seal(result, &runner->layout, block.tally);
    return true;
}

static bool run_span(ws_runner_t *runner, ws_block_t block, const ws_piece_t *piece,
                     ws_span_limit_t limit, ws_buffer_t *result, ws_error_t *error) {
    if (piece->window > runner->plan.windows ||
        piece->window_count > runner->plan.windows - piece->window)
        return ws_fail(error, "the replica has no such windows");
    if (!ws_snapshot_decode(piece->state, &runner->layout, runner->plan, &runner->snapshot) ||
        runner->snapshot.window != piece->window)
        return ws_fail(error, "the replica's state is damaged");
    if (!run_windows(runner, block, piece->window + piece->window_count, limit, error))
        return false;
    ws_snapshot_encode(&runner->snapshot, &runner->layout, result);
    return true;
}

bool ws_runner_run_piece(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                         const ws_piece_t *piece, ws_span_limit_t limit, ws_buffer_t *result,
                         ws_error_t *error) {
    if (!runner->model->plan)
        return ws_fail(error, "model %s has no replicas", runner->model->name);
    const ws_block_t block = {.entry = *entry, .replica = replica, .watcher = runner->watcher};
    result->length = runner->regions.shard_us.length = 0;
    return (piece->is_shard ? run_shard(runner, block, piece, result, error)
                            : run_span(runner, block, piece, limit, result, error)) &&
           (result->length <= WS_MAX_STATE_BYTES || ws_fail(error, WS_STATE_TOO_LARGE));
}

bool ws_runner_answers(const ws_model_t *model, ws_answers_t *answers, ws_error_t *error) {
    answers->count = 0;
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_hash_t digest = {{0}};
    bool ok = true;
    for (const char *const *probe = model->probes; ok && *probe && answers->count < WS_MAX_PROBES;
         probe++) {
        ws_point_t *point = ws_point_parse(model, 1, *probe, error);
        ws_runner_t *runner = point ? ws_runner_new(point, error) : NULL;
        const size_t tally_bytes = runner ? runner->tally_bytes : 0;
        ws_cell_t *tally = ws_alloc(tally_bytes, 1);
        ok = runner && ws_runner_run(runner, 0, &entry, tally, error);
        // The hash leaves out the moments, which the model has not written.
        digest = ws_hash(&digest, tally,
                         runner ? ws_layout_moments(&runner->layout, 0) * sizeof *tally : 0);
        free(tally);
        ws_runner_destroy(runner);
        ws_point_destroy(point);
        answers->after_probe[answers->count++] = ws_hash_hex(&digest);
    }
    answers->last = ws_hash_hex(&digest);
    return ok;
}

bool ws_runner_answer(const ws_model_t *model, ws_hash_text_t *answer, ws_error_t *error) {
    ws_answers_t answers;
    const bool ok = ws_runner_answers(model, &answers, error);
    *answer = answers.last;
    return ok;
}
