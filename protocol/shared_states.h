// Memory that a local worker shares with its coordinator. A message's state that is laid here need
// not pass through the socket, which would cost a tenth of the work on a large replica. Without a
// shelf, which NULL stands for, or with a full one, the state just stays in its message.
#pragma once

#include "protocol/wire.h"

typedef struct ws_shelf ws_shelf_t;

// The worker makes it and names its descriptor, and the coordinator opens it. Both may return NULL.
ws_shelf_t *ws_shelf_new(void);
uint64_t ws_shelf_descriptor(const ws_shelf_t *shelf); // 0 for none
ws_shelf_t *ws_shelf_open(pid_t worker, uint64_t descriptor);
void ws_shelf_destroy(ws_shelf_t *shelf);

// Returns the message to send in its stead. Any thread may call it.
ws_message_t ws_shelf_put(ws_shelf_t *shelf, const ws_message_t *message);

// Gives a message that has come its state back. Fails if it names a slot that is not there.
bool ws_shelf_get(const ws_shelf_t *shelf, ws_message_t *message);

// Once such a message has been handled, or could not be sent.
void ws_shelf_release(ws_shelf_t *shelf, const ws_message_t *message);
