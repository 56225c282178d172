#include "coordinator/job/replica.h"

#include "common/memory.h"
#include "common/packed_tally.h"
#include "common/repeat_code.h"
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

    // With regions, `encoded` is always the checkpoint.
    uint64_t checkpoint_window;
    ws_input_log_t *log; // since then, or NULL
    ws_shard_notes_t *shards;
    ws_buffer_t result; // of the latest region, unpacked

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
    replica->shards = ws_alloc(point->plan.shards, sizeof *replica->shards);
    replica->notes = (ws_replica_notes_t){.position = position, .replica_index = replica_index};
    return replica;
}

static void drop_log(ws_replica_t *replica) {
    ws_input_log_destroy(replica->log);
    replica->log = NULL;
}

static void drop_decoded(ws_replica_t *replica) {
    drop_log(replica);
    ws_buffer_clear(&replica->result);
    replica->notes.regions = (ws_region_notes_t){0};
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
    free(replica->shards);
    free(replica);
}

ws_shard_notes_t *ws_replica_shards(const ws_replica_t *replica) {
    return replica->shards;
}

bool ws_replica_has_regions(const ws_replica_t *replica) {
    return replica->point->model->features & WS_CAN_KEEP_STATE;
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

uint64_t ws_replica_checkpoint_window(const ws_replica_t *replica) {
    return ws_replica_has_regions(replica) ? replica->checkpoint_window : replica->window;
}

bool ws_replica_is_whole(const ws_replica_t *replica) {
    return ws_replica_checkpoint_window(replica) == replica->window;
}

// Returns whether `encoded` is the last whole snapshot.
static bool is_encoded(const ws_replica_t *replica) {
    return !replica->is_decoded || ws_replica_has_regions(replica);
}

size_t ws_replica_state_bytes(const ws_replica_t *replica) {
    return is_encoded(replica) ? replica->encoded.length
                               : ws_snapshot_bytes(&replica->decoded, &replica->point->layout);
}

ws_reader_t ws_replica_snapshot(const ws_replica_t *replica, ws_buffer_t *scratch) {
    if (is_encoded(replica))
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
    replica->notes.is_cut = false;
    // A shard that starts no region is no piece, and so is never lent.
    const bool is_uncut = stage == WS_IN_SHARDS && ws_replica_has_regions(replica);
    for (size_t i = 0; i < piece_count; i++)
        replica->pieces[i] = (ws_piece_status_t){.state = is_uncut ? WS_PIECE_DONE : WS_PIECE_FREE};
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
    replica->checkpoint_window = window;
    arrive_at(replica, window);
    return true;
}

void ws_replica_rewind(ws_replica_t *replica) {
    drop_decoded(replica);
    arrive_at(replica, replica->checkpoint_window);
}

static void decode(ws_replica_t *replica) {
    if (replica->is_decoded)
        return;
    replica->is_decoded =
        ws_snapshot_decode(ws_reader_of(&replica->encoded), &replica->point->layout,
                           replica->point->plan, &replica->decoded);
    if (!ws_replica_has_regions(replica))
        ws_buffer_clear(&replica->encoded);
    replica->entry = ws_seed_entry(replica->point->seed, replica->notes.replica_index);
}

void ws_replica_start_span(ws_replica_t *replica, uint64_t serial, uint64_t window_count) {
    if (!is_encoded(replica))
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
    if (!ws_replica_has_regions(replica))
        return;
    bool is_whole = true;
    for (uint32_t i = 0; i < replica->decoded.output_count; i++) {
        is_whole &= replica->shards[i].is_returned;
        if (replica->shards[i].is_returned)
            ws_input_log_restart_shard(replica->log, i);
    }
    if (!is_whole)
        return;
    ws_snapshot_encode(&replica->decoded, &replica->point->layout, &replica->encoded);
    replica->checkpoint_window = replica->window;
    drop_log(replica);
}

void ws_replica_start_exchange(ws_replica_t *replica) {
    decode(replica);
    start_stage(replica, WS_IN_EXCHANGE, 0, 0);
}

bool ws_replica_exchange(ws_replica_t *replica, ws_runner_t *runner, ws_error_t *error) {
    return ws_runner_exchange(runner, replica->notes.replica_index, &replica->entry,
                              &replica->decoded, &replica->next, &replica->handout, error);
}

static void log_inputs(ws_replica_t *replica) {
    const bool is_first = !replica->log;
    if (is_first)
        replica->log = ws_input_log_new(replica->point->plan.shards);
    ws_input_log_add(replica->log, &replica->handout);
    if (!is_first)
        return;
    // These have held the whole state, and need far less memory until the next checkpoint.
    ws_handout_clear(&replica->handout);
    ws_snapshot_empty_outputs(&replica->decoded, 0);
}

void ws_replica_start_shards(ws_replica_t *replica, uint64_t serial) {
    if (replica->window == replica->point->plan.windows) {
        move_on(replica);
        return;
    }
    start_stage(replica, WS_IN_SHARDS, serial, replica->point->plan.shards);
    if (ws_replica_has_regions(replica))
        log_inputs(replica);
}

void ws_replica_cut_region(ws_replica_t *replica, uint32_t first, uint32_t shard_count) {
    for (uint32_t i = first; i < first + shard_count; i++) {
        replica->shards[i].region_shards = i == first ? shard_count : 0;
        replica->pieces[i].state = i == first ? WS_PIECE_FREE : WS_PIECE_DONE;
    }
}

uint64_t ws_replica_serial(const ws_replica_t *replica, uint32_t shard) {
    return replica->first_serial + shard;
}

ws_input_log_t *ws_replica_log(const ws_replica_t *replica) {
    return replica->log;
}

size_t ws_replica_free_pieces(const ws_replica_t *replica, uint64_t *longest_serial) {
    size_t count = 0, longest = 0;
    for (size_t i = 0; i < replica->piece_count; i++)
        if (replica->pieces[i].state == WS_PIECE_FREE &&
            (count++ == 0 || replica->shards[i].usual_us > replica->shards[longest].usual_us))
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
    ws_piece_t piece = {.window = replica->window, .is_shard = true, .shard = shard};
    if (ws_replica_has_regions(replica)) {
        piece.region_shards = replica->shards[shard].region_shards;
    } else {
        piece.broadcast = ws_reader_of(&replica->handout.broadcast);
        piece.state = ws_reader_of(&replica->handout.inputs[shard]);
    }
    return piece;
}

static bool is_cached(const ws_replica_t *replica, uint32_t shard, uint64_t worker_id) {
    return worker_id != 0 && replica->shards[shard].keeper_id == worker_id &&
           ws_input_log_age(replica->log, shard) > 0;
}

uint32_t ws_replica_replayed_windows(const ws_replica_t *replica, uint32_t shard,
                                     uint64_t worker_id) {
    return is_cached(replica, shard, worker_id) ? 0 : ws_input_log_age(replica->log, shard);
}

uint32_t ws_replica_longest_replay(const ws_replica_t *replica, uint64_t serial,
                                   uint64_t worker_id) {
    const ws_piece_t piece = ws_replica_piece(replica, serial);
    uint32_t longest = 0;
    for (uint32_t i = piece.shard; i < piece.shard + piece.region_shards; i++)
        longest = WS_MAX(longest, ws_replica_replayed_windows(replica, i, worker_id));
    return longest;
}

ws_piece_t ws_replica_piece_for(const ws_replica_t *replica, uint64_t serial, uint64_t worker_id,
                                ws_buffer_t *scratch) {
    ws_piece_t piece = ws_replica_piece(replica, serial);
    if (piece.region_shards == 0)
        return piece;
    ws_buffer_t requests = {0};
    for (uint32_t i = piece.shard; i < piece.shard + piece.region_shards; i++)
        ws_input_log_write_request(replica->log, i, is_cached(replica, i, worker_id),
                                   replica->shards[i].is_returned, &requests);
    ws_repeat_pack(ws_reader_of(&requests), scratch);
    ws_buffer_clear(&requests);
    piece.state = ws_reader_of(scratch);
    piece.broadcast = ws_input_log_broadcasts(
        replica->log, ws_replica_longest_replay(replica, serial, worker_id) > 0);
    piece.cache_id = worker_id != 0 ? replica->notes.regions.cache_id : 0;
    return piece;
}

static bool open_result(ws_replica_t *replica, ws_piece_t piece, ws_reader_t result,
                        ws_reader_t *outputs, ws_reader_t *tally) {
    const ws_layout_t *layout = &replica->point->layout;
    return piece.region_shards > 0 ? ws_region_result_open(result, layout, piece.region_shards,
                                                           &replica->result, outputs, tally)
                                   : ws_shard_result_open(result, layout, outputs, tally);
}

bool ws_replica_fits(ws_replica_t *replica, uint64_t serial, ws_reader_t result,
                     uint64_t *window_count) {
    const ws_point_t *point = replica->point;
    ws_reader_t output, tally;
    *window_count = 1;
    if (replica->stage == WS_IN_SHARDS)
        return open_result(replica, ws_replica_piece(replica, serial), result, &output, &tally);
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
        return ws_replica_fits(replica, serial, result, &window_count) &&
               ws_replica_restore(replica, result);
    const ws_piece_t piece = ws_replica_piece(replica, serial);
    ws_reader_t outputs, tally;
    if (!open_result(replica, piece, result, &outputs, &tally))
        return false;
    const uint32_t shard_count = WS_MAX(piece.region_shards, 1);
    for (uint32_t i = piece.shard; i < piece.shard + shard_count; i++) {
        ws_reader_t output = outputs;
        if (piece.region_shards > 0)
            ws_section_read(&outputs, &output);
        ws_buffer_append(&replica->next.outputs[i], output.bytes, output.left);
    }
    ws_tally_add_packed(replica->next.tally, tally);
    status->state = WS_PIECE_DONE;
    replica->done_count += shard_count;
    if (replica->done_count == replica->piece_count)
        move_on(replica);
    return true;
}

const ws_cell_t *ws_replica_final_tally(ws_replica_t *replica) {
    if (replica->window <= replica->point->plan.windows)
        return NULL;
    decode(replica);
    return replica->decoded.tally;
}
