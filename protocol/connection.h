// One connection to a coordinator. Once it is lost, make a new one: a ZeroMQ socket stays dead,
// silently, after a refused handshake.
#pragma once

#include "protocol/address.h"
#include "protocol/keys/key.h"

typedef struct {
    const char *name; // for people: HOST:PORT; without a key, the endpoint of a local coordinator
    ws_address_t address;
    const ws_key_t *key;
} ws_destination_t;

// What ZeroMQ's threads and a connection take of the limit on open files, with one that is still
// closing.
enum { WS_CONNECTION_DESCRIPTORS = 14 };

typedef struct ws_connection ws_connection_t;

// Starts to connect. If the host has several addresses, the first to complete the handshake is
// kept, and the connection is lost only once all have failed. The target must outlive the
// connection. Returns NULL on failure.
ws_connection_t *ws_connection_new(const ws_destination_t *target, ws_error_t *error);

// Closes the connection, after giving what has been sent a moment to leave.
void ws_connection_destroy(ws_connection_t *connection);

// Waits up to `wait_ms` until the connection has an event, `other` has a message, or a signal
// comes. `other` may be NULL.
void ws_connection_wait(ws_connection_t *connection, zsock_t *other, int64_t wait_ms);

typedef enum {
    WS_CONNECTION_QUIET,
    WS_CONNECTION_OPENED,  // comes once, and before it nothing can be sent
    WS_CONNECTION_MESSAGE, // valid until the next call
    // These end the connection, and the error says why.
    WS_CONNECTION_LOST,
    WS_CONNECTION_REFUSED,
    WS_CONNECTION_SHUT_OUT, // refused for good
} ws_connection_event_t;

// Returns the next event without waiting, or WS_CONNECTION_QUIET if there is none.
ws_connection_event_t ws_connection_next(ws_connection_t *connection, ws_message_t *message,
                                         ws_error_t *error);

// Sends a message without waiting. One that cannot be sent at once is lost, as any message may be.
void ws_connection_send(ws_connection_t *connection, const ws_message_t *message);

// Sends an encoded message as ws_connection_send does, and takes over the frame.
void ws_connection_send_frame(ws_connection_t *connection, zframe_t *frame);
