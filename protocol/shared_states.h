// Memory that a local worker shares with its coordinator. A message's state that is laid here need
// not pass through the socket, which would cost a tenth of the work on a large replica. Without a
// shared_states, which NULL stands for, or with a full one, the state just stays in its message.
#pragma once

#include "protocol/wire.h"

typedef struct ws_shared_states ws_shared_states_t;

// The worker makes it and names its descriptor, and the coordinator opens it. Both may return NULL.
ws_shared_states_t *ws_shared_states_new(void);
uint64_t ws_shared_states_descriptor(const ws_shared_states_t *shared_states); // 0 for none
ws_shared_states_t *ws_shared_states_open(pid_t worker, uint64_t descriptor);
void ws_shared_states_destroy(ws_shared_states_t *shared_states);

// Returns the message to send in its stead. Any thread may call it.
ws_message_t ws_shared_states_put(ws_shared_states_t *shared_states, const ws_message_t *message);

// Gives a message that has come its state back. Fails if it names a segment that is not there.
bool ws_shared_states_get(const ws_shared_states_t *shared_states, ws_message_t *message);

// Once such a message has been handled, or could not be sent.
void ws_shared_states_release(ws_shared_states_t *shared_states, const ws_message_t *message);
