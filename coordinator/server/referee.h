// The third computation of a block on which two workers disagree. It runs on a thread of the
// coordinator, so it needs no third worker, and no worker can take its place.
#pragma once

#include "waveform/runtime/piece.h"
#include "waveform/runtime/point.h"

typedef struct ws_referee ws_referee_t;

// Starts at once. The point must outlive it, and so must the piece, unless that is NULL.
ws_referee_t *ws_referee_new(const ws_point_t *point, uint64_t block, const ws_piece_t *piece);
void ws_referee_destroy(ws_referee_t *referee);

bool ws_referee_is_done(const ws_referee_t *referee);

// Once it is done: the tally or the piece's result, which the caller clears; empty if the model
// failed.
ws_buffer_t ws_referee_take_result(ws_referee_t *referee);
