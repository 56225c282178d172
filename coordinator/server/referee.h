// The referee computes a block a third time when two workers disagree on it. It runs on a thread of
// the coordinator, so it needs no third worker, and no worker can pose as it.
#pragma once

#include "waveform/runtime/piece.h"
#include "waveform/runtime/point.h"

typedef struct ws_referee ws_referee_t;

// Starts to compute the block, or the piece unless that is NULL. The point and the piece must
// outlive the referee.
ws_referee_t *ws_referee_new(const ws_point_t *point, uint64_t block, const ws_piece_t *piece);

// Gives up what is under way, and destroys the referee.
void ws_referee_destroy(ws_referee_t *referee);

// Returns whether the computation has ended.
bool ws_referee_is_done(const ws_referee_t *referee);

// Returns the tally or the piece's result once it is done, for the caller to clear. It is empty if
// the model failed.
ws_buffer_t ws_referee_take_result(ws_referee_t *referee);
