// Memory that a local worker shares with its coordinator, cut into segments. A message's state that
// is put in a segment need not pass through the socket, which would cost a tenth of the work on a
// large replica. If there is no such memory (NULL), or it is full, the state stays in its message.
#pragma once

#include "common/os/process.h"
#include "protocol/wire.h"

typedef struct ws_shared_states ws_shared_states_t;

// Creates the memory, on the worker. Returns NULL on failure.
ws_shared_states_t *ws_shared_states_new(void);

// Returns the descriptor that the worker names in its WS_HELLO, or 0 for NULL.
uint64_t ws_shared_states_descriptor(const ws_shared_states_t *states);

// Opens a worker's memory, on the coordinator. Returns NULL on failure.
ws_shared_states_t *ws_shared_states_open(ws_pid_t worker, uint64_t descriptor);

// Releases this side's view of the memory. The other side then puts no more states there.
void ws_shared_states_destroy(ws_shared_states_t *states);

// Copies a large state to a free segment, and returns the message to send in place of `message`.
// Any thread may call it.
ws_message_t ws_shared_states_put(ws_shared_states_t *states, const ws_message_t *message);

// Points a received message's state at the segment that it names, if it names one. Fails if it
// does and `states` is NULL.
bool ws_shared_states_get(const ws_shared_states_t *states, ws_message_t *message);

// Frees a message's segment. Call it once the message has been handled, or could not be sent.
void ws_shared_states_release(ws_shared_states_t *states, const ws_message_t *message);
