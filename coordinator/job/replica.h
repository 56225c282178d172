// One replica of a coupled point under way. It holds the replica's snapshot, and moves on in
// stages. A stage is either a span, which is a run of whole windows on one worker, or one window
// that is cut into shards. A piece is that span, one of those shards or, if the model can keep its
// shards' state on the workers, a region of them. Each piece has a serial number, which means
// nothing once its stage is over.
//
// While state is kept on workers, the snapshot is not whole. The replica then also holds its
// checkpoint, which is the last whole snapshot, and the log of all inputs since.
#pragma once

#include "coordinator/job/input_log.h"

typedef enum { WS_BETWEEN_STAGES, WS_IN_SPAN, WS_IN_EXCHANGE, WS_IN_SHARDS } ws_stage_t;
typedef enum { WS_PIECE_FREE, WS_PIECE_LENT, WS_PIECE_WITHHELD, WS_PIECE_DONE } ws_piece_state_t;

// Where a piece is, in the terms that the fold has for a block.
typedef struct {
    ws_piece_state_t state;
    uint16_t holders, deaths;
    uint16_t replays; // how often a region has been lent to be replayed
} ws_piece_status_t;

// What the queue keeps about a shard from window to window. An id of 0 stands for no worker.
typedef struct {
    double usual_us; // its time in earlier windows, on a thread of average speed
    // The rest is for regions.
    uint32_t region_shards;  // of the region that starts here, or 0
    bool is_returned;        // its state is to come back with this window's result
    uint64_t keeper_id;      // the worker that has its latest state
    uint64_t worker_id;      // that is to compute it in this window
    uint64_t next_worker_id; // and in the next
} ws_shard_notes_t;

// What the queue keeps about a replica for as long as it runs in regions.
typedef struct {
    uint64_t cache_id;
    size_t thread_count;   // that have a region
    uint64_t timed_window; // the first whose times are averaged; earlier ones replace the guess
    bool wants_checkpoint;
    int64_t checkpoint_ms;
    uint64_t sampled_window; // the last one from which spot checks were drawn
    double check_share;      // of this window's regions
    double lost_us;          // by uneven loads, since shards were last moved
} ws_region_notes_t;

// What the job and the queue keep about a replica.
typedef struct {
    size_t position; // of its point in the sweep
    uint64_t replica_index;
    uint64_t saved_window; // of the checkpoint that was last written to the database
    int64_t save_due_ms;   // when the next is written; 0 until that is planned

    uint64_t span_limit; // the most windows in a span or between checkpoints, after deaths; or 0
    uint64_t budget_us;  // after which the span may end early; 0 for never
    bool is_wrapping_up; // the span has been asked to end early

    // These are about the last window, if it was run in shards.
    int64_t sharding_started_ms;
    double shards_us; // their summed time, on a thread of average speed

    bool is_cut;               // the window under way has its regions
    ws_region_notes_t regions; // zeroed by a span, and by going back to the checkpoint
} ws_replica_notes_t;

typedef struct ws_replica ws_replica_t;

// Creates a replica that stands before its first window. The point must outlive it.
ws_replica_t *ws_replica_new(const ws_point_t *point, size_t position, uint64_t replica_index);

// Destroys the replica.
void ws_replica_destroy(ws_replica_t *replica);

// Returns the replica's notes, which the caller may change.
ws_replica_notes_t *ws_replica_notes(ws_replica_t *replica);

// Returns the notes of all the replica's shards, which the caller may change.
ws_shard_notes_t *ws_replica_shards(const ws_replica_t *replica);

// Returns whether the replica's windows in shards are lent as regions.
bool ws_replica_has_regions(const ws_replica_t *replica);

// Returns the kind of stage that is under way.
ws_stage_t ws_replica_stage(const ws_replica_t *replica);

// Returns the next window to be computed, counted as in a snapshot. It is one more than the count
// of windows once the last exchange has run.
uint64_t ws_replica_window(const ws_replica_t *replica);

// Returns the window of the last whole snapshot, which is the next window unless state is on
// workers.
uint64_t ws_replica_checkpoint_window(const ws_replica_t *replica);

// Returns whether the coordinator has all the state from before the next window.
bool ws_replica_is_whole(const ws_replica_t *replica);

// Returns the size of the last whole snapshot.
size_t ws_replica_state_bytes(const ws_replica_t *replica);

// Returns the last whole snapshot, encoded. The bytes may be put in `scratch`,
// which the caller clears.
ws_reader_t ws_replica_snapshot(const ws_replica_t *replica, ws_buffer_t *scratch);

// Goes on from an encoded snapshot. Returns false, and changes nothing, if the bytes are not one.
bool ws_replica_restore(ws_replica_t *replica, ws_reader_t snapshot);

// Ends the stage under way, and goes back to the checkpoint. The replica must have regions.
void ws_replica_rewind(ws_replica_t *replica);

// Ends the stage under way, and starts a span whose serial number is `serial`. The snapshot must be
// whole.
void ws_replica_start_span(ws_replica_t *replica, uint64_t serial, uint64_t window_count);

// Ends the stage under way, and prepares for the exchange that comes before a window in shards.
void ws_replica_start_exchange(ws_replica_t *replica);

// Runs that exchange. It may run on another thread, as long as nothing else changes the replica.
bool ws_replica_exchange(ws_replica_t *replica, ws_runner_t *runner, ws_error_t *error);

// Starts the shards after the exchange, and numbers them from `serial`. If it was the last
// exchange, the replica has ended instead. A replica with regions has no pieces until they are cut.
void ws_replica_start_shards(ws_replica_t *replica, uint64_t serial);

// Makes a free region of so many shards from `first`, none of which may be lent or done.
void ws_replica_cut_region(ws_replica_t *replica, uint32_t first, uint32_t shard_count);

// Returns the serial number of the piece that starts with this shard.
uint64_t ws_replica_serial(const ws_replica_t *replica, uint32_t shard);

// Returns the log of inputs since the checkpoint, or NULL if no window in regions has started
// since.
ws_input_log_t *ws_replica_log(const ws_replica_t *replica);

// Returns how many pieces are free, and finds the one that will take longest. That one is lent
// first, since the window ends with its last shard.
size_t ws_replica_free_pieces(const ws_replica_t *replica, uint64_t *longest_serial);

// Returns the status of a piece, or NULL if it is not of the stage under way.
ws_piece_status_t *ws_replica_piece_status(const ws_replica_t *replica, uint64_t serial);

// Returns the inputs of a piece of the stage under way. They point into the replica, and are valid
// until the stage ends. A region lacks its broadcast and its state, which depend on its worker.
ws_piece_t ws_replica_piece(const ws_replica_t *replica, uint64_t serial);

// Returns how many windows before its own the worker would have to replay of a shard.
uint32_t ws_replica_replayed_windows(const ws_replica_t *replica, uint32_t shard,
                                     uint64_t worker_id);

// Returns the most windows that the worker would have to replay of any shard of a piece. A
// `worker_id` of 0 stands for one that keeps nothing.
uint32_t ws_replica_longest_replay(const ws_replica_t *replica, uint64_t serial,
                                   uint64_t worker_id);

// Returns a piece with all that this worker needs to compute it. A region's state is put in
// `scratch`, which the caller clears.
ws_piece_t ws_replica_piece_for(const ws_replica_t *replica, uint64_t serial, uint64_t worker_id,
                                ws_buffer_t *scratch);

// Returns whether the bytes could be the result of this piece. It also gives the number of windows
// that they cover, since a span may have ended early.
bool ws_replica_fits(ws_replica_t *replica, uint64_t serial, ws_reader_t result,
                     uint64_t *window_count);

// Cuts the span under way down to `window_count` windows, so that a spot check computes the same
// ones as a worker that ended early.
void ws_replica_shorten_span(ws_replica_t *replica, uint64_t window_count);

// Takes the result of a free or lent piece if it fits, and returns whether it did.
bool ws_replica_accept(ws_replica_t *replica, uint64_t serial, ws_reader_t result);

// Returns the tally of a replica that has ended, and otherwise NULL.
const ws_cell_t *ws_replica_final_tally(ws_replica_t *replica);
