#include "tests/support/simulated_pieces.h"

#include "common/memory.h"
#include "common/repeat_code.h"
#include "seedtable/table.h"
#include "tests/support/ring_model.h"
#include "waveform/runtime/runner.h"

void keeper_clear(keeper_t *keeper) {
    while (keeper->count > 0)
        free(keeper->blocks[--keeper->count]);
    free(keeper->blocks);
}

static void *keep(keeper_t *keeper, void *block) {
    keeper->blocks = ws_grow(keeper->blocks, keeper->count, sizeof(void *));
    return keeper->blocks[keeper->count++] = block;
}

const uint8_t *keep_bytes(keeper_t *keeper, ws_reader_t bytes) {
    return keep(keeper, ws_buffer_copy_of(bytes).bytes);
}

const ws_piece_t *keep_piece(keeper_t *keeper, const ws_piece_t *piece) {
    ws_piece_t *copy = keep(keeper, ws_alloc(1, sizeof *copy));
    *copy = *piece;
    copy->broadcast.bytes = keep_bytes(keeper, piece->broadcast);
    copy->state.bytes = keep_bytes(keeper, piece->state);
    return copy;
}

ws_reader_t compute_piece(keeper_t *keeper, const ws_point_t *point, uint64_t replica_index,
                          const ws_piece_t *piece, uint64_t fault, ws_shard_cache_t *cache) {
    static ws_seed_table_t *table;
    table = table ? table : ws_seed_table_new();
    const ws_xoshiro_t entry = ws_seed_table_entry(table, point->seed, replica_index);
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    ws_runner_use_cache(runner, cache);
    ws_buffer_t result = ws_buffer_copy_of((ws_reader_t){0});
    ring_fault = fault;
    const bool ok = ws_runner_run_piece(runner, replica_index, &entry, piece, (ws_span_limit_t){0},
                                        &result, &error);
    ring_fault = 0;
    ws_runner_destroy(runner);
    keep(keeper, result.bytes);
    return ok ? ws_reader_of(&result) : (ws_reader_t){0};
}

uint64_t blocks_in_window(const ws_point_t *point, const ws_piece_t *piece) {
    if (piece->region_shards == 0)
        return piece->is_shard ? 1 : point->plan.shards;
    uint64_t blocks = 0;
    ws_buffer_t unpacked = {0};
    ws_repeat_unpack(piece->state, &unpacked);
    ws_reader_t requests = ws_reader_of(&unpacked), input;
    for (ws_shard_request_t request; ws_reader_copy(&requests, &request, sizeof request);)
        for (uint32_t i = 0; i < request.window_count; i++)
            blocks += ws_section_read(&requests, &input);
    ws_buffer_clear(&unpacked);
    return blocks;
}
