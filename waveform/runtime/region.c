#include "waveform/runtime/region.h"

#include "common/hash.h"
#include "common/memory.h"
#include "common/os/clock.h"

#include <stdlib.h>

static const char DAMAGED[] = "the region's inputs are damaged";

// One region under way.
typedef struct {
    ws_region_runner_t *runner;
    const ws_piece_t *piece;
    ws_block_t block;
    ws_reader_t orders; // that are left
    const ws_reader_t *broadcasts;
    size_t broadcast_count;
    ws_hash_t hash;
    bool is_missed;
} region_t;

void ws_region_runner_clear(ws_region_runner_t *runner) {
    ws_buffer_clear(&runner->shard_us);
    ws_buffer_clear(&runner->output);
    ws_buffer_clear(&runner->kept);
    ws_buffer_clear(&runner->broadcasts);
    free(runner->replayed_tally);
    runner->replayed_tally = NULL;
}

static void list_broadcasts(region_t *region) {
    ws_buffer_t *list = &region->runner->broadcasts;
    list->length = 0;
    for (ws_reader_t from = region->piece->broadcast, section; ws_section_read(&from, &section);)
        ws_buffer_append(list, &section, sizeof section);
    region->broadcasts = (const void *)list->bytes;
    region->broadcast_count = list->length / sizeof(ws_reader_t);
}

// Computes the window that lies `age` before the piece's, and moves the shard's state on.
static bool run_window(region_t *region, uint32_t age, bool is_returned, ws_buffer_t *state,
                       ws_error_t *error) {
    ws_region_runner_t *runner = region->runner;
    ws_block_t block = region->block;
    if (!ws_section_read(&region->orders, &block.input))
        return ws_fail(error, DAMAGED);
    if (age > 0 && !runner->replayed_tally)
        runner->replayed_tally = ws_alloc(ws_layout_bytes(runner->layout), 1);
    block.tally = age > 0 ? runner->replayed_tally : block.tally;
    block.window = region->piece->window - age;
    block.broadcast = region->broadcasts[region->broadcast_count - 1 - age];
    block.kept = ws_reader_of(state);
    block.output = &runner->output;
    block.next_kept = is_returned ? NULL : &runner->kept;
    runner->output.length = runner->kept.length = 0;
    const bool ok = runner->model->run_block(runner->prepared, &block, error);
    // Copying, unlike swapping, leaves each shard a buffer of its own size.
    state->length = 0;
    ws_buffer_append(state, runner->kept.bytes, runner->kept.length);
    return ok;
}

static bool run_shard(region_t *region, ws_buffer_t *result, ws_error_t *error) {
    ws_region_runner_t *runner = region->runner;
    const ws_piece_t *piece = region->piece;
    ws_shard_order_t order;
    if (!ws_reader_copy(&region->orders, &order, sizeof order) || order.window_count == 0 ||
        order.window_count > WS_MIN(region->broadcast_count, piece->window + 1) ||
        (order.is_cached && order.window_count > 1))
        return ws_fail(error, DAMAGED);
    ws_shard_cache_t *cache = piece->cache_id ? runner->cache : NULL;
    ws_shard_key_t key = {piece->cache_id, region->block.shard, piece->window};
    ws_buffer_t state = {0};
    region->is_missed = order.is_cached && !(cache && ws_shard_cache_take(cache, key, &state));
    bool ok = true;
    int64_t start_us = 0;
    uint32_t left = order.window_count;
    for (; ok && left > 0 && !region->is_missed && !ws_block_is_abandoned(&region->block); left--) {
        start_us = ws_clock_us();
        ok = run_window(region, left - 1, left == 1 && order.is_returned, &state, error);
    }
    if (!ok || left > 0 || ws_block_is_abandoned(&region->block)) {
        ws_buffer_clear(&state);
        return ok;
    }
    const uint32_t taken_us = (uint32_t)WS_MIN(ws_clock_us() - start_us, (int64_t)UINT32_MAX);
    ws_buffer_append(&runner->shard_us, &taken_us, sizeof taken_us);
    ws_section_write(result, ws_reader_of(&runner->output));
    // Spot checks are made of windows whose input has all the state. The hash lets them see the new
    // state too, and would cost several percent of the time in every window.
    if (order.window_count == 1 && !order.is_cached)
        region->hash = ws_hash(&region->hash, state.bytes, state.length);
    key.window++;
    if (cache && !order.is_returned)
        ws_shard_cache_put(cache, key, state);
    else
        ws_buffer_clear(&state);
    return true;
}

bool ws_region_run(ws_region_runner_t *runner, ws_block_t block, const ws_piece_t *piece,
                   ws_buffer_t *result, ws_error_t *error) {
    region_t region = {.runner = runner, .piece = piece, .block = block, .orders = piece->state};
    list_broadcasts(&region);
    runner->shard_us.length = 0;
    for (uint32_t i = 0; i < piece->region_shards; i++) {
        region.block.shard = piece->shard + i;
        const bool ok = run_shard(&region, result, error);
        if (!ok || region.is_missed || ws_block_is_abandoned(&block)) {
            result->length = 0;
            return ok;
        }
    }
    ws_buffer_append(result, &region.hash, sizeof region.hash);
    ws_shard_result_seal(result, runner->layout, block.tally);
    return true;
}

bool ws_region_result_open(ws_reader_t result, const ws_layout_t *layout, uint32_t shard_count,
                           ws_reader_t *outputs, ws_reader_t *packed_tally) {
    if (!ws_shard_result_open(result, layout, outputs, packed_tally))
        return false;
    ws_reader_t rest = *outputs, output;
    for (uint32_t i = 0; i < shard_count; i++)
        if (!ws_section_read(&rest, &output))
            return false;
    return rest.left == sizeof(ws_hash_t);
}
