#include "coordinator/job/replica.h"

#include "common/memory.h"
#include "common/packed_tally.h"
#include "seedtable/table.h"

#include <stdlib.h>

struct ws_replica {
    const ws_point_t *point;
    ws_replica_notes_t notes;
    ws_xoshiro_t entry;

    // Spans pass the snapshot on as it came, so it is decoded only for shards.
    uint64_t window;
    bool is_decoded;
    ws_buffer_t encoded;
    ws_snapshot_t decoded;

    ws_stage_t stage;
    uint64_t first_serial, window_count;
    size_t piece_count, done_count;
    ws_handout_t handout;
    ws_snapshot_t next; // gathers the shards' results
    ws_piece_status_t pieces[];
};

ws_replica_t *ws_replica_new(const ws_point_t *point, size_t position, uint64_t replica_index) {
    ws_replica_t *replica =
        ws_alloc(1, sizeof *replica + point->plan.shards * sizeof(ws_piece_status_t));
    replica->point = point;
    replica->notes = (ws_replica_notes_t){.position = position, .replica_index = replica_index};
    return replica;
}

static void drop_decoded(ws_replica_t *replica) {
    ws_snapshot_clear(&replica->decoded);
    ws_snapshot_clear(&replica->next);
    ws_handout_clear(&replica->handout);
    replica->is_decoded = false;
}

void ws_replica_destroy(ws_replica_t *replica) {
    if (!replica)
        return;
    drop_decoded(replica);
    ws_buffer_clear(&replica->encoded);
    free(replica);
}

ws_replica_notes_t *ws_replica_notes(ws_replica_t *replica) {
    return &replica->notes;
}

ws_stage_t ws_replica_stage(const ws_replica_t *replica) {
    return replica->stage;
}

uint64_t ws_replica_window(const ws_replica_t *replica) {
    return replica->window;
}

size_t ws_replica_state_bytes(const ws_replica_t *replica) {
    return replica->is_decoded ? ws_snapshot_bytes(&replica->decoded, &replica->point->layout)
                               : replica->encoded.length;
}

ws_reader_t ws_replica_snapshot(const ws_replica_t *replica, ws_buffer_t *scratch) {
    if (!replica->is_decoded)
        return ws_reader_of(&replica->encoded);
    ws_snapshot_encode(&replica->decoded, &replica->point->layout, scratch);
    return ws_reader_of(scratch);
}

static void start_stage(ws_replica_t *replica, ws_stage_t stage, uint64_t serial,
                        size_t piece_count) {
    replica->stage = stage;
    replica->first_serial = serial;
    replica->piece_count = piece_count;
    replica->done_count = 0;
    for (size_t i = 0; i < piece_count; i++)
        replica->pieces[i] = (ws_piece_status_t){.usual_us = replica->pieces[i].usual_us};
}

static void arrive_at(ws_replica_t *replica, uint64_t window) {
    replica->window = window;
    start_stage(replica, WS_BETWEEN_STAGES, 0, 0);
}

bool ws_replica_restore(ws_replica_t *replica, ws_reader_t snapshot) {
    uint64_t window = 0;
    if (!ws_snapshot_peek(snapshot, &replica->point->layout, replica->point->plan, &window))
        return false;
    drop_decoded(replica);
    replica->encoded.length = 0;
    ws_buffer_append(&replica->encoded, snapshot.bytes, snapshot.left);
    arrive_at(replica, window);
    return true;
}

static void decode(ws_replica_t *replica) {
    if (replica->is_decoded)
        return;
    replica->is_decoded =
        ws_snapshot_decode(ws_reader_of(&replica->encoded), &replica->point->layout,
                           replica->point->plan, &replica->decoded);
    ws_buffer_clear(&replica->encoded);
    replica->entry = ws_seed_entry(replica->point->seed, replica->notes.replica_index);
}

void ws_replica_start_span(ws_replica_t *replica, uint64_t serial, uint64_t window_count) {
    if (replica->is_decoded)
        ws_snapshot_encode(&replica->decoded, &replica->point->layout, &replica->encoded);
    drop_decoded(replica);
    replica->window_count = window_count;
    start_stage(replica, WS_IN_SPAN, serial, 1);
}

// The two snapshots take turns, so that a window needs no fresh memory.
static void move_on(ws_replica_t *replica) {
    const ws_snapshot_t spare = replica->decoded;
    replica->decoded = replica->next;
    replica->next = spare;
    arrive_at(replica, replica->decoded.window);
}

void ws_replica_start_exchange(ws_replica_t *replica) {
    decode(replica);
    start_stage(replica, WS_IN_EXCHANGE, 0, 0);
}

bool ws_replica_exchange(ws_replica_t *replica, ws_runner_t *runner, ws_error_t *error) {
    return ws_runner_exchange(runner, replica->notes.replica_index, &replica->entry,
                              &replica->decoded, &replica->next, &replica->handout, error);
}

void ws_replica_start_shards(ws_replica_t *replica, uint64_t serial) {
    if (replica->window == replica->point->plan.windows)
        move_on(replica);
    else
        start_stage(replica, WS_IN_SHARDS, serial, replica->point->plan.shards);
}

size_t ws_replica_free_pieces(const ws_replica_t *replica, uint64_t *longest_serial) {
    size_t count = 0, longest = 0;
    for (size_t i = 0; i < replica->piece_count; i++)
        if (replica->pieces[i].state == WS_PIECE_FREE &&
            (count++ == 0 || replica->pieces[i].usual_us > replica->pieces[longest].usual_us))
            longest = i;
    *longest_serial = replica->first_serial + longest;
    return count;
}

ws_piece_status_t *ws_replica_piece_status(const ws_replica_t *replica, uint64_t serial) {
    const uint64_t index = serial - replica->first_serial;
    return index < replica->piece_count ? (ws_piece_status_t *)&replica->pieces[index] : NULL;
}

ws_piece_t ws_replica_piece(const ws_replica_t *replica, uint64_t serial) {
    if (replica->stage == WS_IN_SPAN)
        return (ws_piece_t){.window = replica->window,
                            .window_count = replica->window_count,
                            .state = ws_reader_of(&replica->encoded)};
    const uint32_t shard = (uint32_t)(serial - replica->first_serial);
    return (ws_piece_t){.window = replica->window,
                        .is_shard = true,
                        .shard = shard,
                        .broadcast = ws_reader_of(&replica->handout.broadcast),
                        .state = ws_reader_of(&replica->handout.inputs[shard])};
}

bool ws_replica_fits(const ws_replica_t *replica, ws_reader_t result, uint64_t *window_count) {
    const ws_point_t *point = replica->point;
    ws_reader_t output, tally;
    *window_count = 1;
    if (replica->stage == WS_IN_SHARDS)
        return ws_shard_result_open(result, &point->layout, &output, &tally);
    uint64_t reached = 0;
    if (!ws_snapshot_peek(result, &point->layout, point->plan, &reached) ||
        reached <= replica->window || reached == point->plan.windows ||
        WS_MIN(reached, point->plan.windows) - replica->window > replica->window_count)
        return false;
    *window_count = WS_MIN(reached, point->plan.windows) - replica->window;
    return true;
}

void ws_replica_shorten_span(ws_replica_t *replica, uint64_t window_count) {
    replica->window_count = WS_MIN(replica->window_count, window_count);
}

bool ws_replica_accept(ws_replica_t *replica, uint64_t serial, ws_reader_t result) {
    ws_piece_status_t *status = ws_replica_piece_status(replica, serial);
    if (!status || (status->state != WS_PIECE_FREE && status->state != WS_PIECE_LENT))
        return false;
    uint64_t window_count = 0;
    if (replica->stage == WS_IN_SPAN)
        return ws_replica_fits(replica, result, &window_count) &&
               ws_replica_restore(replica, result);
    ws_reader_t output, tally;
    if (!ws_shard_result_open(result, &replica->point->layout, &output, &tally))
        return false;
    ws_buffer_append(&replica->next.outputs[status - replica->pieces], output.bytes, output.left);
    ws_tally_add_packed(replica->next.tally, tally);
    status->state = WS_PIECE_DONE;
    if (++replica->done_count == replica->piece_count)
        move_on(replica);
    return true;
}

const ws_cell_t *ws_replica_final_tally(ws_replica_t *replica) {
    if (replica->window <= replica->point->plan.windows)
        return NULL;
    decode(replica);
    return replica->decoded.tally;
}
