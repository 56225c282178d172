// The protocol spoken by hand, to the coordinator at $FARM.
#pragma once

#include "protocol/keys/key.h"

// Connects, without CURVE if the key is NULL.
zsock_t *raw_connect(const ws_key_t *key);

// Sends one message.
void raw_send(zsock_t *socket, ws_message_t message);

// As a sound worker with one thread.
void raw_hello(zsock_t *socket, const char *name);
