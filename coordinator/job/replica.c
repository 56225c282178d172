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
    ws_loan_t loans[];
};

ws_replica_t *ws_replica_new(const ws_point_t *point, size_t position, uint64_t replica) {
    ws_replica_t *relay = ws_alloc(1, sizeof *relay + point->plan.shards * sizeof(ws_loan_t));
    relay->point = point;
    relay->notes = (ws_replica_notes_t){.position = position, .replica = replica};
    return relay;
}

static void drop_decoded(ws_replica_t *relay) {
    ws_snapshot_clear(&relay->decoded);
    ws_snapshot_clear(&relay->next);
    ws_handout_clear(&relay->handout);
    relay->is_decoded = false;
}

void ws_replica_destroy(ws_replica_t *relay) {
    if (!relay)
        return;
    drop_decoded(relay);
    ws_buffer_clear(&relay->encoded);
    free(relay);
}

ws_replica_notes_t *ws_replica_notes(ws_replica_t *relay) {
    return &relay->notes;
}

ws_stage_t ws_replica_stage(const ws_replica_t *relay) {
    return relay->stage;
}

uint64_t ws_replica_window(const ws_replica_t *relay) {
    return relay->window;
}

size_t ws_replica_state_bytes(const ws_replica_t *relay) {
    return relay->is_decoded ? ws_snapshot_bytes(&relay->decoded, &relay->point->layout)
                             : relay->encoded.length;
}

ws_reader_t ws_replica_snapshot(const ws_replica_t *relay, ws_buffer_t *scratch) {
    if (!relay->is_decoded)
        return ws_reader_of(&relay->encoded);
    ws_snapshot_encode(&relay->decoded, &relay->point->layout, scratch);
    return ws_reader_of(scratch);
}

static void start_stage(ws_replica_t *relay, ws_stage_t stage, uint64_t serial,
                        size_t piece_count) {
    relay->stage = stage;
    relay->first_serial = serial;
    relay->piece_count = piece_count;
    relay->done_count = 0;
    for (size_t i = 0; i < piece_count; i++)
        relay->loans[i] = (ws_loan_t){.usual_us = relay->loans[i].usual_us};
}

static void arrive_at(ws_replica_t *relay, uint64_t window) {
    relay->window = window;
    start_stage(relay, WS_BETWEEN_STAGES, 0, 0);
}

bool ws_replica_restore(ws_replica_t *relay, ws_reader_t snapshot) {
    uint64_t window = 0;
    if (!ws_snapshot_peek(snapshot, &relay->point->layout, relay->point->plan, &window))
        return false;
    drop_decoded(relay);
    relay->encoded.length = 0;
    ws_buffer_append(&relay->encoded, snapshot.bytes, snapshot.left);
    arrive_at(relay, window);
    return true;
}

static void decode(ws_replica_t *relay) {
    if (relay->is_decoded)
        return;
    relay->is_decoded = ws_snapshot_decode(ws_reader_of(&relay->encoded), &relay->point->layout,
                                           relay->point->plan, &relay->decoded);
    ws_buffer_clear(&relay->encoded);
    relay->entry = ws_seed_entry(relay->point->seed, relay->notes.replica);
}

void ws_replica_start_span(ws_replica_t *relay, uint64_t serial, uint64_t window_count) {
    if (relay->is_decoded)
        ws_snapshot_encode(&relay->decoded, &relay->point->layout, &relay->encoded);
    drop_decoded(relay);
    relay->window_count = window_count;
    start_stage(relay, WS_IN_SPAN, serial, 1);
}

// The two snapshots take turns, so that a window needs no fresh memory.
static void move_on(ws_replica_t *relay) {
    const ws_snapshot_t spare = relay->decoded;
    relay->decoded = relay->next;
    relay->next = spare;
    arrive_at(relay, relay->decoded.window);
}

void ws_replica_start_exchange(ws_replica_t *relay) {
    decode(relay);
    start_stage(relay, WS_IN_EXCHANGE, 0, 0);
}

bool ws_replica_exchange(ws_replica_t *relay, ws_runner_t *runner, ws_error_t *error) {
    return ws_runner_exchange(runner, relay->notes.replica, &relay->entry, &relay->decoded,
                              &relay->next, &relay->handout, error);
}

void ws_replica_start_shards(ws_replica_t *relay, uint64_t serial) {
    if (relay->window == relay->point->plan.windows)
        move_on(relay);
    else
        start_stage(relay, WS_IN_SHARDS, serial, relay->point->plan.shards);
}

size_t ws_replica_free_pieces(const ws_replica_t *relay, uint64_t *longest_serial) {
    size_t count = 0, longest = 0;
    for (size_t i = 0; i < relay->piece_count; i++)
        if (relay->loans[i].state == WS_LOAN_FREE &&
            (count++ == 0 || relay->loans[i].usual_us > relay->loans[longest].usual_us))
            longest = i;
    *longest_serial = relay->first_serial + longest;
    return count;
}

ws_loan_t *ws_replica_loan(const ws_replica_t *relay, uint64_t serial) {
    const uint64_t index = serial - relay->first_serial;
    return index < relay->piece_count ? (ws_loan_t *)&relay->loans[index] : NULL;
}

ws_piece_t ws_replica_piece(const ws_replica_t *relay, uint64_t serial) {
    if (relay->stage == WS_IN_SPAN)
        return (ws_piece_t){.window = relay->window,
                            .window_count = relay->window_count,
                            .state = ws_reader_of(&relay->encoded)};
    const uint32_t shard = (uint32_t)(serial - relay->first_serial);
    return (ws_piece_t){.window = relay->window,
                        .is_shard = true,
                        .shard = shard,
                        .broadcast = ws_reader_of(&relay->handout.broadcast),
                        .state = ws_reader_of(&relay->handout.inputs[shard])};
}

bool ws_replica_fits(const ws_replica_t *relay, ws_reader_t result, uint64_t *window_count) {
    const ws_point_t *point = relay->point;
    ws_reader_t output, tally;
    *window_count = 1;
    if (relay->stage == WS_IN_SHARDS)
        return ws_shard_result_open(result, &point->layout, &output, &tally);
    uint64_t reached = 0;
    if (!ws_snapshot_peek(result, &point->layout, point->plan, &reached) ||
        reached <= relay->window || reached == point->plan.windows ||
        WS_MIN(reached, point->plan.windows) - relay->window > relay->window_count)
        return false;
    *window_count = WS_MIN(reached, point->plan.windows) - relay->window;
    return true;
}

void ws_replica_shorten_span(ws_replica_t *relay, uint64_t window_count) {
    relay->window_count = WS_MIN(relay->window_count, window_count);
}

bool ws_replica_accept(ws_replica_t *relay, uint64_t serial, ws_reader_t result) {
    ws_loan_t *loan = ws_replica_loan(relay, serial);
    if (!loan || (loan->state != WS_LOAN_FREE && loan->state != WS_LOAN_LENT))
        return false;
    uint64_t window_count = 0;
    if (relay->stage == WS_IN_SPAN)
        return ws_replica_fits(relay, result, &window_count) && ws_replica_restore(relay, result);
    ws_reader_t output, tally;
    if (!ws_shard_result_open(result, &relay->point->layout, &output, &tally))
        return false;
    ws_buffer_append(&relay->next.outputs[loan - relay->loans], output.bytes, output.left);
    ws_tally_add_packed(relay->next.tally, tally);
    loan->state = WS_LOAN_DONE;
    if (++relay->done_count == relay->piece_count)
        move_on(relay);
    return true;
}

const ws_cell_t *ws_replica_final_tally(ws_replica_t *relay) {
    if (relay->window <= relay->point->plan.windows)
        return NULL;
    decode(relay);
    return relay->decoded.tally;
}
