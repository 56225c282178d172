#include "worker/task.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "worker/guest_check.h"

#include <stdatomic.h>

// Results leave at the end of a lease, and earlier if it takes longer or grows larger than this.
enum { LONGEST_BATCH_US = 400000, LARGEST_BATCH_BYTES = 1 << 20 };

struct ws_task {
    uint64_t lease_id, first_block, seed;
    char *model, *settings;
    ws_hash_t identity;
    size_t file_count;
    ws_hash_t file_hashes[WS_MAX_POINT_FILES];
    ws_attachment_t *files[WS_MAX_POINT_FILES]; // NULL until it is at hand
    atomic_bool is_cancelled, is_wrapping_up;

    bool has_code;
    char *probe_settings; // NULL without a probe
    ws_guest_check_t guest_check;

    bool is_piece;
    ws_piece_t piece; // it reads from the two buffers
    ws_buffer_t broadcast, state;
    int64_t budget_us, start_us;
    int64_t clock_lead_us; // the coordinator's clock minus ours, less the lease's time in transit

    size_t block_count;
    ws_xoshiro_t entries[];
};

ws_task_t *ws_task_new(const ws_message_t *lease, ws_buffer_t broadcast, ws_buffer_t state) {
    ws_task_t *task = ws_alloc(1, sizeof *task + lease->data.length);
    task->lease_id = lease->lease_id;
    task->first_block = lease->first_block;
    task->seed = lease->seed;
    task->model = ws_strndup(lease->name.bytes, lease->name.length);
    task->settings = ws_strndup(lease->text.bytes, lease->text.length);
    memcpy(&task->identity, lease->identity.bytes, sizeof task->identity);
    task->block_count = lease->data.length / sizeof(ws_xoshiro_t);
    memcpy(task->entries, lease->data.bytes, lease->data.length);
    task->file_count = lease->files.length / sizeof(ws_hash_t);
    if (task->file_count > 0)
        memcpy(task->file_hashes, lease->files.bytes, lease->files.length);
    task->has_code = lease->has_code;
    if (lease->answer.length > 0) {
        task->probe_settings =
            ws_strndup(lease->probe.length ? lease->probe.bytes : "", lease->probe.length);
        task->guest_check = (ws_guest_check_t){.seed = lease->probe_seed,
                                               .settings = task->probe_settings,
                                               .is_abandoned = &task->is_cancelled};
        memcpy(&task->guest_check.answer, lease->answer.bytes, sizeof task->guest_check.answer);
    }
    task->is_piece = lease->type == WS_PIECE_LEASE;
    task->broadcast = broadcast;
    task->state = state;
    task->piece = (ws_piece_t){.window = lease->window,
                               .is_shard = lease->is_shard,
                               .shard = (uint32_t)lease->shard,
                               .region_shards = (uint32_t)lease->region_shards,
                               .cache_id = lease->cache_id,
                               .window_count = lease->window_count,
                               .broadcast = ws_reader_of(&broadcast),
                               .state = ws_reader_of(&state)};
    task->budget_us = (int64_t)lease->budget_us;
    task->clock_lead_us = (int64_t)lease->clock_us - ws_clock_us();
    return task;
}

void ws_task_destroy(ws_task_t *task) {
    if (!task)
        return;
    for (size_t i = 0; i < task->file_count; i++)
        ws_attachment_release(task->files[i]);
    ws_buffer_clear(&task->broadcast);
    ws_buffer_clear(&task->state);
    free(task->probe_settings);
    free(task->model);
    free(task->settings);
    free(task);
}

uint64_t ws_task_lease_id(const ws_task_t *task) {
    return task->lease_id;
}

const ws_hash_t *ws_task_missing_file(ws_task_t *task) {
    const ws_hash_t *missing = NULL;
    for (size_t i = task->file_count; i-- > 0;)
        if (!task->files[i] && !(task->files[i] = ws_attachment_find(&task->file_hashes[i])))
            missing = &task->file_hashes[i];
    return missing;
}

void ws_task_cancel(ws_task_t *task) {
    task->is_cancelled = true;
}

void ws_task_wrap_up(ws_task_t *task) {
    task->is_wrapping_up = true;
}

bool ws_task_is_cancelled(const ws_task_t *task) {
    return task->is_cancelled;
}

void ws_prepared_clear(ws_prepared_t *prepared) {
    ws_runner_destroy(prepared->runner);
    free(prepared->settings);
    ws_buffer_clear(&prepared->result);
    *prepared = (ws_prepared_t){.models = prepared->models, .cache = prepared->cache};
}

static bool is_prepared(const ws_prepared_t *prepared, const ws_task_t *task) {
    return prepared->runner && ws_hash_equal(&prepared->identity, &task->identity) &&
           streq(prepared->settings, task->settings);
}

static void require_probe(ws_task_t *task, const ws_model_t *model) {
    task->guest_check.model = model;
    if (task->probe_settings)
        ws_code_set_terms((ws_code_terms_t){.is_abandoned = &task->is_cancelled,
                                            .proof = ws_guest_check_proof(&task->guest_check)});
}

// Loads any code of the point, and proves it. Returns NULL on failure.
static ws_point_t *open_point(ws_prepared_t *prepared, ws_task_t *task, ws_error_t *error) {
    const ws_model_t *model = ws_model_find(prepared->models, task->model, error);
    ws_point_t *point = model ? ws_point_parse(model, task->seed, task->settings, error) : NULL;
    require_probe(task, model);
    if (point &&
        (ws_hash_equal(&point->identity, &task->identity) ||
         ws_fail(error, "the worker has another revision of model %s", model->name)) &&
        (!task->probe_settings || !ws_point_code(point) ||
         ws_code_prove(ws_point_code(point), error)))
        return point;
    ws_point_destroy(point);
    return NULL;
}

// Takes over the point.
static bool prepare(ws_prepared_t *prepared, ws_point_t *point, const ws_task_t *task,
                    ws_error_t *error) {
    prepared->runner = ws_runner_new(point, error);
    prepared->model = point->model;
    prepared->identity = task->identity;
    prepared->settings = ws_strdup(task->settings);
    prepared->tally_cells = ws_layout_cells(&point->layout);
    ws_point_destroy(point);
    return prepared->runner != NULL;
}

// `done` counts the blocks that it has sent.
static bool compute(ws_task_t *task, ws_prepared_t *prepared, ws_send_fn *send, void *context,
                    size_t *done, ws_error_t *error) {
    const size_t tally_bytes = prepared->tally_cells * sizeof(ws_cell_t);
    const size_t capacity = WS_MIN(task->block_count, 1 + LARGEST_BATCH_BYTES / tally_bytes);
    ws_cell_t *tallies = ws_alloc(capacity, tally_bytes);
    bool ok = true;
    while (ok && *done < task->block_count && !task->is_cancelled) {
        const int64_t start_us = prepared->busy_since_us ? prepared->busy_since_us : ws_clock_us();
        size_t count = 0;
        do {
            ok = ws_runner_run(prepared->runner, task->first_block + *done + count,
                               &task->entries[*done + count],
                               tallies + count * prepared->tally_cells, error);
            count += ok;
        } while (ok && count < capacity && *done + count < task->block_count &&
                 !task->is_cancelled && ws_clock_us() - start_us < LONGEST_BATCH_US);
        prepared->busy_since_us = task->is_cancelled ? 0 : ws_clock_us();
        if (count > 0 && prepared->busy_since_us) // else the last tally may be cut short
            send(context,
                 &(ws_message_t){.type = WS_RESULT,
                                 .lease_id = task->lease_id,
                                 .first_block = task->first_block + *done,
                                 .compute_us = (uint64_t)(prepared->busy_since_us - start_us),
                                 .data = {tallies, count * tally_bytes}});
        *done += count;
    }
    free(tallies);
    return ok;
}

static bool is_enough(void *context) {
    const ws_task_t *task = context;
    return task->is_wrapping_up ||
           (task->budget_us > 0 && ws_clock_us() - task->start_us >= task->budget_us);
}

static bool compute_piece(ws_task_t *task, ws_prepared_t *prepared, ws_send_fn *send, void *context,
                          ws_error_t *error) {
    prepared->busy_since_us = 0;
    task->start_us = ws_clock_us();
    if (!ws_runner_run_piece(prepared->runner, task->first_block, &task->entries[0], &task->piece,
                             (ws_span_limit_t){is_enough, task}, &prepared->result, error))
        return false;
    const int64_t end_us = ws_clock_us();
    const ws_reader_t times = ws_runner_shard_times(prepared->runner);
    if (!task->is_cancelled)
        ws_parts_send((ws_message_t){.type = WS_PIECE_RESULT,
                                     .lease_id = task->lease_id,
                                     .compute_us = (uint64_t)(end_us - task->start_us),
                                     .clock_us = (uint64_t)(end_us + task->clock_lead_us),
                                     .data = {times.bytes, times.left},
                                     .state = {prepared->result.bytes, prepared->result.length}},
                      send, context);
    return true;
}

void ws_task_run(ws_task_t *task, ws_prepared_t *prepared, ws_send_fn *send, void *context) {
    ws_error_t error;
    size_t done = 0;
    ws_code_set_terms((ws_code_terms_t){.is_abandoned = &task->is_cancelled});
    bool ok = is_prepared(prepared, task), declines = false, is_unknown = false;
    if (ok) {
        require_probe(task, prepared->model);
    } else {
        ws_prepared_clear(prepared);
        ws_point_t *point = open_point(prepared, task, &error);
        declines = !point && task->has_code;
        is_unknown = !point; // the coordinator has made this point, so the versions differ
        ok = point && prepare(prepared, point, task, &error);
    }
    if (ok) {
        ws_runner_use_cache(prepared->runner, prepared->cache);
        ws_runner_watch(prepared->runner, (ws_watcher_t){.is_abandoned = &task->is_cancelled});
        ok = task->is_piece ? compute_piece(task, prepared, send, context, &error)
                            : compute(task, prepared, send, context, &done, &error);
    }
    ws_code_set_terms((ws_code_terms_t){0});
    if (ok || task->is_cancelled)
        return;
    if (declines || task->guest_check.has_failed)
        send(context, &(ws_message_t){.type = WS_DECLINE,
                                      .lease_id = task->lease_id,
                                      .text = ws_bytes_of_text(error.text)});
    else
        send(context, &(ws_message_t){.type = WS_FAILURE,
                                      .lease_id = task->lease_id,
                                      .first_block = task->first_block + done,
                                      .is_lacking = is_unknown || error.is_of_this_machine,
                                      .text = ws_bytes_of_text(error.text)});
}
