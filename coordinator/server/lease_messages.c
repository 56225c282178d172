#include "coordinator/server/lease_messages.h"

static void send_piece(const ws_lease_t *lease, ws_message_t message, int64_t clock_us,
                       ws_send_fn *send, void *context) {
    const ws_piece_t *piece = lease->piece;
    if (lease->is_broadcast_new)
        ws_parts_send((ws_message_t){.type = WS_PART,
                                     .lease_id = lease->broadcast_id,
                                     .is_broadcast = true,
                                     .state = {piece->broadcast.bytes, piece->broadcast.left}},
                      send, context);
    message.type = WS_PIECE_LEASE;
    message.window = piece->window;
    message.is_shard = piece->is_shard;
    message.shard = piece->shard;
    message.region_shards = piece->region_shards;
    message.cache_id = piece->cache_id;
    message.window_count = piece->window_count;
    message.budget_us = lease->budget_us;
    message.clock_us = (uint64_t)clock_us;
    message.broadcast_id = lease->broadcast_id;
    message.total_bytes = piece->broadcast.left;
    message.state = (ws_bytes_t){piece->state.bytes, piece->state.left};
    ws_parts_send(message, send, context);
}

void ws_lease_send(const ws_lease_t *lease, ws_seed_table_t *table, int64_t clock_us,
                   ws_send_fn *send, void *context) {
    const ws_point_t *point = lease->point;
    ws_xoshiro_t entries[WS_MAX_LEASE_BLOCKS];
    for (uint64_t i = 0; i < lease->block_count; i++)
        entries[i] = ws_seed_table_entry(table, point->seed, lease->first_block + i);
    ws_attachment_t *files[WS_MAX_POINT_FILES];
    ws_hash_t hashes[WS_MAX_POINT_FILES];
    const size_t file_count = ws_point_files(point, files);
    for (size_t i = 0; i < file_count; i++)
        hashes[i] = *ws_attachment_hash(files[i]);
    const ws_model_address_t model = ws_model_address(point->model);
    ws_message_t message = {.type = WS_LEASE,
                            .lease_id = lease->id,
                            .first_block = lease->first_block,
                            .seed = point->seed,
                            .name = ws_bytes_of_text(model.text),
                            .text = ws_bytes_of_text(point->settings),
                            .identity = {&point->identity, sizeof point->identity},
                            .data = {entries, lease->block_count * sizeof entries[0]},
                            .files = {hashes, file_count * sizeof hashes[0]},
                            .has_code = ws_point_code(point) != NULL};
    if (lease->probe && lease->probe->point) {
        message.probe_seed = lease->probe->point->seed;
        message.probe = ws_bytes_of_text(lease->probe->point->settings);
        message.answer = (ws_bytes_t){&lease->probe->answer, sizeof lease->probe->answer};
    }
    if (lease->piece)
        send_piece(lease, message, clock_us, send, context);
    else
        send(context, &message);
}
