// One replica of a coupled point under way. It moves on in stages: a span on one worker, or one
// window that is cut into its shards. Each piece of a stage has a serial number, which means
// nothing once the stage is over.
#pragma once

#include "waveform/runtime/runner.h"

typedef enum { WS_BETWEEN_STAGES, WS_IN_SPAN, WS_IN_EXCHANGE, WS_IN_SHARDS } ws_stage_t;
typedef enum { WS_PIECE_FREE, WS_PIECE_LENT, WS_PIECE_WITHHELD, WS_PIECE_DONE } ws_piece_state_t;

// How a piece stands, in the terms that the fold has for a block.
typedef struct {
    ws_piece_state_t state;
    uint16_t holders, deaths;
    double usual_us; // of this shard in earlier windows
} ws_piece_status_t;

// What its owner and the queue keep on a relay.
typedef struct {
    size_t position;
    uint64_t replica_index;
    uint64_t saved_window;
    int64_t save_due_ms; // 0 until it is first looked at

    uint64_t span_limit; // in windows, after deaths; 0 for none
    uint64_t budget_us;  // after which the span may end early; 0 for never
    bool is_wrapping_up;
    int64_t sharding_started_ms; // of the last window, if it was in shards
    double shards_us;
} ws_replica_notes_t;

typedef struct ws_replica ws_replica_t;

// The point must outlive it.
ws_replica_t *ws_replica_new(const ws_point_t *point, size_t position, uint64_t replica_index);
void ws_replica_destroy(ws_replica_t *replica);

ws_replica_notes_t *ws_replica_notes(ws_replica_t *replica);
ws_stage_t ws_replica_stage(const ws_replica_t *replica);
uint64_t ws_replica_window(const ws_replica_t *replica); // as in a snapshot
size_t ws_replica_state_bytes(const ws_replica_t *replica);

// Where it stood before the stage under way. `scratch` may come to hold the bytes.
ws_reader_t ws_replica_snapshot(const ws_replica_t *replica, ws_buffer_t *scratch);

// Goes on from an encoded snapshot, unless that is not one.
bool ws_replica_restore(ws_replica_t *replica, ws_reader_t snapshot);

// Ends the stage under way, and starts a span whose serial number is `serial`.
void ws_replica_start_span(ws_replica_t *replica, uint64_t serial, uint64_t window_count);

// Ends the stage under way, and stands at the exchange before a window in shards.
void ws_replica_start_exchange(ws_replica_t *replica);

// Runs that exchange. It may be on another thread, while the relay is only looked at.
bool ws_replica_exchange(ws_replica_t *replica, ws_runner_t *runner, ws_error_t *error);

// After the exchange: numbers the shards from `serial`. If it was the last, the replica has ended.
void ws_replica_start_shards(ws_replica_t *replica, uint64_t serial);

// Counts the free pieces, and finds the one that will take longest.
size_t ws_replica_free_pieces(const ws_replica_t *replica, uint64_t *longest_serial);

// NULL unless the piece is of the stage under way. The functions below need one that is.
ws_piece_status_t *ws_replica_piece_status(const ws_replica_t *replica, uint64_t serial);

// It points into the relay, until the stage ends.
ws_piece_t ws_replica_piece(const ws_replica_t *replica, uint64_t serial);

// Whether the bytes could be a result in this stage. A span may have ended early, so it also tells
// the windows that they cover.
bool ws_replica_fits(const ws_replica_t *replica, ws_reader_t result, uint64_t *window_count);
void ws_replica_shorten_span(ws_replica_t *replica, uint64_t window_count);

// Takes the result of a free or lent piece if it fits, and returns whether it did.
bool ws_replica_accept(ws_replica_t *replica, uint64_t serial, ws_reader_t result);

// The tally of a replica that has ended, and otherwise NULL.
const ws_cell_t *ws_replica_final_tally(ws_replica_t *replica);
