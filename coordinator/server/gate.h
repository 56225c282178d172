// The coordinator's sockets. A message gets through only if it is well-formed, and its sender's key
// is admitted and of the role that may send it. The gate itself answers those who join the farm by
// an invitation, or leave it.
#pragma once

#include "coordinator/server/keys/keyring.h"
#include "protocol/address.h"

typedef struct {
    char connection[600]; // differs between any two connections
    bool is_local;
    ws_holder_t holder; // a worker named "local" if it is local
    char user_id[2 * WS_KEY_BYTES + 1];
    uint8_t route[255];
    size_t route_bytes;
    uint64_t protocol_version; // of its message, and so of what is sent back
} ws_sender_t;

typedef struct ws_gate ws_gate_t;

// Lowers the count of local workers to what the limit on open files allows, and reserves
// descriptors for them. Call it before the coordinator opens anything. Fails if the limit is too
// low for the coordinator to work.
bool ws_gate_fit_local_workers(size_t *count, bool listens, ws_error_t *error);

// Creates a gate that listens for workers of the same user, at an abstract Unix address, which
// leaves no file. Returns NULL on failure.
ws_gate_t *ws_gate_new(ws_error_t *error);

// Closes the sockets, and destroys the gate.
void ws_gate_destroy(ws_gate_t *gate);

// Listens on TCP too. The keyring must outlive the gate.
bool ws_gate_listen(ws_gate_t *gate, const ws_address_t *address, ws_keyring_t *keyring,
                    ws_error_t *error);

// Returns the address to which local workers connect.
const char *ws_gate_local_endpoint(const ws_gate_t *gate);

// Returns the HOST:PORT that was bound, or NULL if the gate does not listen on TCP.
const char *ws_gate_public_address(const ws_gate_t *gate);

// Waits up to `wait_ms` for a message or a signal.
void ws_gate_wait(ws_gate_t *gate, int wait_ms);

typedef enum { WS_GATE_EMPTY, WS_GATE_TURNED_AWAY, WS_GATE_MESSAGE } ws_gate_event_t;

// Takes the next message and its sender, without waiting. The message is valid until the next call.
ws_gate_event_t ws_gate_receive(ws_gate_t *gate, ws_sender_t *sender, ws_message_t *message);

// Sends a message, which is lost if it cannot be sent at once. Returns false if the connection has
// closed.
bool ws_gate_send(ws_gate_t *gate, const ws_sender_t *to, const ws_message_t *message);

// Tells a peer why it is refused. With `is_final`, it is not to try again.
void ws_gate_refuse(ws_gate_t *gate, const ws_sender_t *to, bool is_final, const char *why);

// Reads the key file again if it has changed.
void ws_gate_refresh_keys(ws_gate_t *gate);

// Returns whether the sender's key is still admitted, and refuses the sender if it is not.
bool ws_gate_still_admits(ws_gate_t *gate, const ws_sender_t *sender);
