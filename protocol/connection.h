// One connection to a coordinator. Once it is lost, make a new one: a ZeroMQ socket stays dead,
// silently, after a refused handshake.
#pragma once

#include "protocol/address.h"
#include "protocol/key.h"

typedef struct {
    const char *name; // for people: HOST:PORT; without a key, the endpoint of a local coordinator
    ws_address_t address;
    const ws_key_t *key;
} ws_target_t;

// What ZeroMQ's threads and a dial take of the limit on open files, with one that is still closing.
enum { WS_DIAL_DESCRIPTORS = 14 };

typedef struct ws_dial ws_dial_t;

// Starts to connect. Of a host with several addresses it keeps the first to complete the handshake,
// and is lost only once all have failed. The target must outlive it. Returns NULL on failure.
ws_dial_t *ws_dial_new(const ws_target_t *target, ws_error_t *error);

// What has been sent gets a moment to leave.
void ws_dial_destroy(ws_dial_t *dial);

// Waits until there is news, `other` has a message, or a signal comes. `other` may be NULL.
void ws_dial_wait(ws_dial_t *dial, zsock_t *other, int64_t wait_ms);

typedef enum {
    WS_DIAL_QUIET,
    WS_DIAL_OPENED,  // comes once, and before it nothing can be sent
    WS_DIAL_MESSAGE, // valid until the next call
    // These end the connection, and the error says why.
    WS_DIAL_LOST,
    WS_DIAL_REFUSED,
    WS_DIAL_SHUT_OUT, // refused for good
} ws_dial_event_t;

// Never waits.
ws_dial_event_t ws_dial_next(ws_dial_t *dial, ws_message_t *message, ws_error_t *error);

// What cannot be sent at once is lost, as any message may be. The second takes over the frame.
void ws_dial_send(ws_dial_t *dial, const ws_message_t *message);
void ws_dial_send_frame(ws_dial_t *dial, zframe_t *frame);
