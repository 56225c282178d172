// The coordinator's sockets. A message gets through only if it is well-formed, and its sender's key
// is admitted and of the role that may send it.
#pragma once

#include "coordinator/server/keyring.h"
#include "protocol/address.h"

typedef struct {
    char connection[600]; // differs between any two connections
    bool is_local;
    ws_holder_t holder; // a worker named "local" if it is local
    char user_id[2 * WS_KEY_BYTES + 1];
    uint8_t route[255];
    size_t route_bytes;
} ws_sender_t;

typedef struct ws_gate ws_gate_t;

// Before a coordinator opens anything: lowers the count of its local workers to what the limit on
// open files allows, and keeps descriptors for them. Fails if the limit is too low for it to work.
bool ws_gate_fit_local_workers(size_t *count, bool listens, ws_error_t *error);

// Listens at an abstract Unix address, which leaves no file, for workers of the same user. Returns
// NULL on failure.
ws_gate_t *ws_gate_new(ws_error_t *error);
void ws_gate_destroy(ws_gate_t *gate);

// Listens on TCP too. The keyring must outlive the gate.
bool ws_gate_listen(ws_gate_t *gate, const ws_address_t *address, ws_keyring_t *keyring,
                    ws_error_t *error);

const char *ws_gate_local_endpoint(const ws_gate_t *gate);
const char *ws_gate_public_address(const ws_gate_t *gate); // HOST:PORT as it was bound, or NULL

// Until a message or a signal comes.
void ws_gate_wait(ws_gate_t *gate, int wait_ms);

typedef enum { WS_GATE_EMPTY, WS_GATE_TURNED_AWAY, WS_GATE_MESSAGE } ws_gate_event_t;

// Never waits. The message is valid until the next call.
ws_gate_event_t ws_gate_receive(ws_gate_t *gate, ws_sender_t *sender, ws_message_t *message);

// Returns false if the connection has closed. What cannot be sent at once is lost.
bool ws_gate_send(ws_gate_t *gate, const ws_sender_t *to, const ws_message_t *message);
void ws_gate_refuse(ws_gate_t *gate, const ws_sender_t *to, bool is_final, const char *why);

// Looks whether the key file has changed.
void ws_gate_refresh_keys(ws_gate_t *gate);

// Refuses the sender, and returns false, if its key has been revoked.
bool ws_gate_still_admits(ws_gate_t *gate, const ws_sender_t *sender);
