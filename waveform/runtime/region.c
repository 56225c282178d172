#include "waveform/runtime/region.h"

#include "common/hash.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/repeat_code.h"

#include <stdlib.h>

static const char DAMAGED[] = "the region's inputs are damaged";

typedef struct {
    ws_shard_request_t request;
    ws_reader_t inputs; // the sections that are left
    ws_buffer_t state;
} shard_t;

// One region under way.
typedef struct {
    ws_region_runner_t *runner;
    const ws_piece_t *piece;
    ws_block_t block;
    shard_t *shards;
    uint32_t window_count; // of the shard with the longest replay
    ws_hash_t hash;
} region_t;

void ws_region_runner_clear(ws_region_runner_t *runner) {
    ws_buffer_t *const buffers[] = {&runner->shard_us, &runner->requests, &runner->broadcast,
                                    &runner->output,   &runner->kept,     &runner->result};
    for (size_t i = 0; i < WS_COUNT_OF(buffers); i++)
        ws_buffer_clear(buffers[i]);
    free(runner->replayed_tally);
    runner->replayed_tally = NULL;
}

// Returns whether there were so many sections to skip.
static bool skip_sections(ws_reader_t *from, size_t count) {
    for (ws_reader_t section; count > 0 && ws_section_read(from, &section);)
        count--;
    return count == 0;
}

static bool read_requests(region_t *region) {
    if (!ws_repeat_unpack(region->piece->state, &region->runner->requests))
        return false;
    ws_reader_t from = ws_reader_of(&region->runner->requests);
    for (shard_t *shard = region->shards; shard < region->shards + region->piece->region_shards;
         shard++) {
        const ws_shard_request_t *request = &shard->request;
        if (!ws_reader_copy(&from, &shard->request, sizeof *request) ||
            request->window_count == 0 ||
            request->window_count > (request->is_cached ? 1 : region->piece->window + 1))
            return false;
        shard->inputs = from;
        region->window_count = WS_MAX(region->window_count, request->window_count);
        if (!skip_sections(&from, request->window_count))
            return false;
    }
    return from.left == 0;
}

// Leaves only the broadcasts of the windows that are to be computed.
static bool find_broadcasts(const region_t *region, ws_reader_t *broadcasts) {
    size_t count = 0;
    for (ws_reader_t from = *broadcasts; skip_sections(&from, 1);)
        count++;
    return count >= region->window_count && skip_sections(broadcasts, count - region->window_count);
}

static ws_shard_key_t key_of(const region_t *region, uint32_t index, uint64_t window) {
    return (ws_shard_key_t){region->piece->cache_id, region->piece->shard + index, window};
}

static bool has_cache(const region_t *region) {
    return region->runner->cache && region->piece->cache_id != 0;
}

// Returns false if one is missing.
static bool take_states(region_t *region) {
    for (uint32_t i = 0; i < region->piece->region_shards; i++)
        if (region->shards[i].request.is_cached &&
            !(has_cache(region) &&
              ws_shard_cache_take(region->runner->cache, key_of(region, i, region->piece->window),
                                  &region->shards[i].state)))
            return false;
    return true;
}

static void keep_states(region_t *region) {
    for (uint32_t i = 0; has_cache(region) && i < region->piece->region_shards; i++) {
        shard_t *shard = &region->shards[i];
        if (shard->request.is_returned)
            continue;
        ws_shard_cache_put(region->runner->cache, key_of(region, i, region->piece->window + 1),
                           shard->state);
        shard->state = (ws_buffer_t){0};
    }
}

static void add_to_result(region_t *region, const shard_t *shard, int64_t taken_us) {
    ws_region_runner_t *runner = region->runner;
    ws_buffer_append(&runner->shard_us, &(uint32_t){(uint32_t)WS_MIN(taken_us, INT32_MAX)},
                     sizeof(uint32_t));
    ws_section_write(&runner->result, ws_reader_of(&runner->output));
    // Spot checks are made of windows whose input has all the state. The hash lets them see the new
    // state too, and would cost several percent of the time in every window.
    if (shard->request.window_count == 1 && !shard->request.is_cached)
        region->hash = ws_hash(&region->hash, shard->state.bytes, shard->state.length);
}

// Computes one shard for the window that lies `age` before the piece's, and moves its state on.
static bool run_shard(region_t *region, uint32_t index, uint32_t age, ws_error_t *error) {
    ws_region_runner_t *runner = region->runner;
    shard_t *shard = &region->shards[index];
    const int64_t start_us = ws_clock_us();
    ws_block_t block = region->block;
    block.shard = region->piece->shard + index;
    block.window = region->piece->window - age;
    block.broadcast = ws_reader_of(&runner->broadcast);
    ws_section_read(&shard->inputs, &block.input);
    block.kept = ws_reader_of(&shard->state);
    block.output = &runner->output;
    block.next_kept = age == 0 && shard->request.is_returned ? NULL : &runner->kept;
    block.tally = age == 0 ? block.tally : runner->replayed_tally;
    runner->output.length = runner->kept.length = 0;
    if (!runner->model->run_block(runner->prepared, &block, error))
        return false;
    // Copying, unlike swapping, leaves each shard a buffer of its own size.
    shard->state.length = 0;
    ws_buffer_append(&shard->state, runner->kept.bytes, runner->kept.length);
    if (age == 0)
        add_to_result(region, shard, ws_clock_us() - start_us);
    return true;
}

static bool run_windows(region_t *region, ws_reader_t broadcasts, ws_error_t *error) {
    ws_region_runner_t *runner = region->runner;
    if (region->window_count > 1 && !runner->replayed_tally)
        runner->replayed_tally = ws_alloc(ws_layout_bytes(runner->layout), 1);
    for (uint32_t age = region->window_count; age-- > 0;) {
        ws_reader_t broadcast;
        if (!ws_section_read(&broadcasts, &broadcast) ||
            !ws_repeat_unpack(broadcast, &runner->broadcast))
            return ws_fail(error, DAMAGED);
        for (uint32_t i = 0; i < region->piece->region_shards; i++) {
            if (ws_block_is_abandoned(&region->block))
                return true;
            if (age < region->shards[i].request.window_count && !run_shard(region, i, age, error))
                return false;
        }
    }
    return true;
}

static bool run(region_t *region, ws_buffer_t *result, ws_error_t *error) {
    ws_region_runner_t *runner = region->runner;
    ws_reader_t broadcasts = region->piece->broadcast;
    if (!read_requests(region) || !find_broadcasts(region, &broadcasts))
        return ws_fail(error, DAMAGED);
    if (!take_states(region))
        return true;
    runner->result.length = runner->shard_us.length = 0;
    if (!run_windows(region, broadcasts, error))
        return false;
    if (ws_block_is_abandoned(&region->block))
        return true;
    keep_states(region);
    ws_buffer_append(&runner->result, &region->hash, sizeof region->hash);
    ws_shard_result_seal(&runner->result, runner->layout, region->block.tally);
    if (runner->result.length > WS_MAX_STATE_BYTES)
        return ws_fail(error, WS_STATE_TOO_LARGE);
    ws_repeat_pack(ws_reader_of(&runner->result), result);
    return true;
}

bool ws_region_run(ws_region_runner_t *runner, ws_block_t block, const ws_piece_t *piece,
                   ws_buffer_t *result, ws_error_t *error) {
    region_t region = {.runner = runner,
                       .piece = piece,
                       .block = block,
                       .shards = ws_alloc(piece->region_shards, sizeof(shard_t))};
    const bool ok = run(&region, result, error);
    for (uint32_t i = 0; i < piece->region_shards; i++)
        ws_buffer_clear(&region.shards[i].state);
    free(region.shards);
    return ok;
}

bool ws_region_result_open(ws_reader_t result, const ws_layout_t *layout, uint32_t shard_count,
                           ws_buffer_t *scratch, ws_reader_t *outputs, ws_reader_t *packed_tally) {
    if (!ws_repeat_unpack(result, scratch) ||
        !ws_shard_result_open(ws_reader_of(scratch), layout, outputs, packed_tally))
        return false;
    ws_reader_t rest = *outputs;
    return skip_sections(&rest, shard_count) && rest.left == sizeof(ws_hash_t);
}
