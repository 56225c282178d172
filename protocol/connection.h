// One connection to a coordinator. Once it is lost, make a new one: a ZeroMQ socket stays dead,
// silently, after a refused handshake.
#pragma once

#include "protocol/address.h"
#include "protocol/key.h"

typedef struct {
    const char *name; // for people: HOST:PORT; without a key, the endpoint of a local coordinator
    ws_address_t address;
    const ws_key_t *key;
} ws_destination_t;

// What ZeroMQ's threads and a connection take of the limit on open files, with one that is still
// closing.
enum { WS_CONNECTION_DESCRIPTORS = 14 };

typedef struct ws_connection ws_connection_t;

// Starts to connect. Of a host with several addresses it keeps the first to complete the handshake,
// and is lost only once all have failed. The target must outlive it. Returns NULL on failure.
ws_connection_t *ws_connection_new(const ws_destination_t *target, ws_error_t *error);

// What has been sent gets a moment to leave.
void ws_connection_destroy(ws_connection_t *connection);

// Waits until there is news, `other` has a message, or a signal comes. `other` may be NULL.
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

// Never waits.
ws_connection_event_t ws_connection_next(ws_connection_t *connection, ws_message_t *message,
                                         ws_error_t *error);

// What cannot be sent at once is lost, as any message may be. The second takes over the frame.
void ws_connection_send(ws_connection_t *connection, const ws_message_t *message);
void ws_connection_send_frame(ws_connection_t *connection, zframe_t *frame);
