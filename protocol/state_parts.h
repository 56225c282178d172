// States are longer than a frame, so they travel in parts ahead of the message that they belong to.
#pragma once

#include "common/buffer.h"
#include "protocol/wire.h"

typedef void ws_send_fn(void *context, const ws_message_t *message);

// Sends a message whose `state` may have any length. The message itself goes last, with the end of
// the state and that end's `offset`.
void ws_parts_send(ws_message_t message, ws_send_fn *send, void *context);

// Appends what belongs at `offset`. Fails, and changes nothing, unless that is where `whole` ends
// and the state stays within its limit.
bool ws_parts_join(ws_buffer_t *whole, uint64_t offset, ws_bytes_t part);
