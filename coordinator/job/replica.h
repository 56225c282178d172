// One replica of a coupled point under way. It holds the replica's snapshot, and moves on in
// stages. A stage is either a span, which is a run of whole windows on one worker, or one window
// that is cut into shards. A piece is that span, or one of those shards. Each piece has a serial
// number, which means nothing once its stage is over.
#pragma once

#include "waveform/runtime/runner.h"

typedef enum { WS_BETWEEN_STAGES, WS_IN_SPAN, WS_IN_EXCHANGE, WS_IN_SHARDS } ws_stage_t;
typedef enum { WS_PIECE_FREE, WS_PIECE_LENT, WS_PIECE_WITHHELD, WS_PIECE_DONE } ws_piece_state_t;

// Where a piece is, in the terms that the fold has for a block.
typedef struct {
    ws_piece_state_t state;
    uint16_t holders, deaths;
    double usual_us; // this shard's time in earlier windows
} ws_piece_status_t;

// What the job and the queue keep about a replica.
typedef struct {
    size_t position; // of its point in the sweep
    uint64_t replica_index;
    uint64_t saved_window; // of its last checkpoint
    int64_t save_due_ms;   // of its next checkpoint; 0 until that is planned

    uint64_t span_limit; // the most windows in a span, after deaths; 0 for no limit
    uint64_t budget_us;  // after which the span may end early; 0 for never
    bool is_wrapping_up; // the span has been asked to end early

    // These are about the last window, if it was run in shards.
    int64_t sharding_started_ms;
    double shards_us; // their summed time, on a thread of average speed
} ws_replica_notes_t;

typedef struct ws_replica ws_replica_t;

// Creates a replica that stands before its first window. The point must outlive it.
ws_replica_t *ws_replica_new(const ws_point_t *point, size_t position, uint64_t replica_index);

// Destroys the replica.
void ws_replica_destroy(ws_replica_t *replica);

// Returns the replica's notes, which the caller may change.
ws_replica_notes_t *ws_replica_notes(ws_replica_t *replica);

// Returns the kind of stage that is under way.
ws_stage_t ws_replica_stage(const ws_replica_t *replica);

// Returns the next window to be computed, counted as in a snapshot. It is one more than the count
// of windows once the last exchange has run.
uint64_t ws_replica_window(const ws_replica_t *replica);

// Returns the size of the replica's snapshot.
size_t ws_replica_state_bytes(const ws_replica_t *replica);

// Returns the encoded snapshot from before the stage under way. The bytes may be put in `scratch`,
// which the caller clears.
ws_reader_t ws_replica_snapshot(const ws_replica_t *replica, ws_buffer_t *scratch);

// Goes on from an encoded snapshot. Returns false, and changes nothing, if the bytes are not one.
bool ws_replica_restore(ws_replica_t *replica, ws_reader_t snapshot);

// Ends the stage under way, and starts a span whose serial number is `serial`.
void ws_replica_start_span(ws_replica_t *replica, uint64_t serial, uint64_t window_count);

// Ends the stage under way, and prepares for the exchange that comes before a window in shards.
void ws_replica_start_exchange(ws_replica_t *replica);

// Runs that exchange. It may run on another thread, as long as nothing else changes the replica.
bool ws_replica_exchange(ws_replica_t *replica, ws_runner_t *runner, ws_error_t *error);

// Starts the shards after the exchange, and numbers them from `serial`. If it was the last
// exchange, the replica has ended instead.
void ws_replica_start_shards(ws_replica_t *replica, uint64_t serial);

// Returns how many pieces are free, and finds the one that will take longest. That one is lent
// first, since the window ends with its last shard.
size_t ws_replica_free_pieces(const ws_replica_t *replica, uint64_t *longest_serial);

// Returns the status of a piece, or NULL if it is not of the stage under way.
ws_piece_status_t *ws_replica_piece_status(const ws_replica_t *replica, uint64_t serial);

// Returns the inputs of a piece of the stage under way. They point into the replica, and are valid
// until the stage ends.
ws_piece_t ws_replica_piece(const ws_replica_t *replica, uint64_t serial);

// Returns whether the bytes could be a result in this stage. It also gives the number of windows
// that they cover, since a span may have ended early.
bool ws_replica_fits(const ws_replica_t *replica, ws_reader_t result, uint64_t *window_count);

// Cuts the span under way down to `window_count` windows, so that a spot check computes the same
// ones as a worker that ended early.
void ws_replica_shorten_span(ws_replica_t *replica, uint64_t window_count);

// Takes the result of a free or lent piece if it fits, and returns whether it did.
bool ws_replica_accept(ws_replica_t *replica, uint64_t serial, ws_reader_t result);

// Returns the tally of a replica that has ended, and otherwise NULL.
const ws_cell_t *ws_replica_final_tally(ws_replica_t *replica);
