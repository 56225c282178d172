// What the exchanges have given a replica's shards since its last checkpoint. From it, any worker
// can replay a shard whose state is lost; see waveform/runtime/region.h.
#pragma once

#include "waveform/runtime/runner.h"

typedef struct ws_input_log ws_input_log_t;

// Creates an empty log.
ws_input_log_t *ws_input_log_new(uint32_t shard_count);

// Destroys the log. Does nothing for NULL.
void ws_input_log_destroy(ws_input_log_t *log);

// Adds the next window.
void ws_input_log_add(ws_input_log_t *log, const ws_handout_t *handout);

// Forgets the inputs of a shard that has returned its state, since its next input will have all.
void ws_input_log_restart_shard(ws_input_log_t *log, uint32_t shard);

// Returns how many windows before the latest a replay of the shard must start.
uint32_t ws_input_log_age(const ws_input_log_t *log, uint32_t shard);

// Returns how many bytes have been added to the log.
size_t ws_input_log_bytes(const ws_input_log_t *log);

// Returns the bytes of its first window, whose inputs have all the shards' state.
size_t ws_input_log_state_bytes(const ws_input_log_t *log);

// Returns the broadcast of a region: with the sections of all windows, or of the latest only.
ws_reader_t ws_input_log_broadcasts(ws_input_log_t *log, bool wants_all);

// Appends a shard's request and the inputs that it needs to a region's unpacked state.
void ws_input_log_write_request(const ws_input_log_t *log, uint32_t shard, bool is_cached,
                                bool is_returned, ws_buffer_t *state);
