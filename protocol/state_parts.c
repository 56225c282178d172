#include "protocol/state_parts.h"

void ws_parts_send(ws_message_t message, ws_send_fn *send, void *context) {
    for (message.offset = 0; message.state.length > WS_MAX_PART_BYTES;) {
        send(context, &(ws_message_t){.type = WS_PART,
                                      .lease_id = message.lease_id,
                                      .is_broadcast = message.is_broadcast,
                                      .offset = message.offset,
                                      .state = {message.state.bytes, WS_MAX_PART_BYTES}});
        message.offset += WS_MAX_PART_BYTES;
        message.state = (ws_bytes_t){(const char *)message.state.bytes + WS_MAX_PART_BYTES,
                                     message.state.length - WS_MAX_PART_BYTES};
    }
    send(context, &message);
}

bool ws_parts_join(ws_buffer_t *whole, uint64_t offset, ws_bytes_t part) {
    if (offset != whole->length || offset + part.length > WS_MAX_STATE_BYTES)
        return false;
    ws_buffer_append(whole, part.bytes, part.length);
    return true;
}
