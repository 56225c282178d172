#include "protocol/connection.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"

#include <inttypes.h>

enum {
    OPENING_MS = 8000,
    HEAD_START_MS = 250, // of one address before the next is tried beside it, as in RFC 8305
    PARTING_MS = 500,
    ROOM_RETRY_MS = 10,
    ATTEMPT_DESCRIPTORS = 4, // three of ZeroMQ's sockets, and the connection
    QUEUED_MESSAGES = 2 * WS_MAX_HELD_LEASES,
};

// The connection to one address. It has no sockets before its start and after its failure.
typedef struct {
    zsock_t *socket, *monitor;
    int64_t deadline_ms;
    bool is_connected;
} attempt_t;

// Why an attempt failed, from the least informative cause to the most. A connection reports the
// most informative of its attempts.
typedef enum { NO_SOCKET, NO_ANSWER, NOBODY_LISTENS, HANDSHAKE_BROKEN } failure_t;

struct ws_connection {
    const ws_destination_t *target;
    ws_endpoint_t endpoints[WS_MAX_ENDPOINTS];
    attempt_t attempts[WS_MAX_ENDPOINTS];
    size_t endpoint_count, started_count;
    int64_t next_start_ms;
    failure_t failure;
    int socket_errno;

    attempt_t *open; // or NULL
    zframe_t *received;
};

static bool set_key(void *socket, const ws_key_t *key) {
    return zmq_setsockopt(socket, ZMQ_CURVE_SERVERKEY, key->coordinator, WS_KEY_BYTES) == 0 &&
           zmq_setsockopt(socket, ZMQ_CURVE_PUBLICKEY, key->holder.public_key, WS_KEY_BYTES) == 0 &&
           zmq_setsockopt(socket, ZMQ_CURVE_SECRETKEY, key->secret, WS_KEY_BYTES) == 0;
}

static bool open_sockets(attempt_t *attempt, const ws_destination_t *target,
                         const ws_endpoint_t *endpoint) {
    attempt->socket = zsock_new(ZMQ_DEALER);
    attempt->monitor = zsock_new(ZMQ_PAIR);
    if (!attempt->socket || !attempt->monitor)
        return false;
    void *socket = zsock_resolve(attempt->socket);
    zsock_set_maxmsgsize(socket, WS_MAX_MESSAGE_BYTES);
    zsock_set_sndhwm(socket, QUEUED_MESSAGES);
    zsock_set_ipv6(socket, endpoint->is_ipv6);
    zsock_set_reconnect_ivl(socket, OPENING_MS); // a retry is the caller's to make
    char monitor[64];
    snprintf(monitor, sizeof monitor, "inproc://connection-%" PRIx64, ws_wire_random());
    return (!target->key || set_key(socket, target->key)) &&
           zmq_socket_monitor(socket, monitor, ZMQ_EVENT_ALL) == 0 &&
           zmq_connect(zsock_resolve(attempt->monitor), monitor) == 0 &&
           zmq_connect(socket, target->key ? endpoint->text : target->name) == 0;
}

static void close_sockets(attempt_t *attempt, int linger_ms) {
    if (attempt->socket) {
        // An event for a monitor that has gone would block ZeroMQ's thread.
        zmq_socket_monitor(zsock_resolve(attempt->socket), NULL, 0);
        zsock_set_linger(attempt->socket, linger_ms);
    }
    zsock_destroy(&attempt->socket);
    zsock_destroy(&attempt->monitor);
}

static void give_up(ws_connection_t *connection, attempt_t *attempt, failure_t failure) {
    close_sockets(attempt, 0);
    connection->failure = WS_MAX(connection->failure, failure);
    connection->next_start_ms = 0;
}

static bool has_more_to_start(const ws_connection_t *connection) {
    return connection->started_count < connection->endpoint_count;
}

// czmq aborts for lack of a descriptor. The caller has left room for only the first attempt, so
// the others may have to wait until the one before has been given up and closed.
static bool has_room_to_start(ws_connection_t *connection) {
    ws_error_t ignored;
    if (connection->started_count == 0 || ws_descriptors_require(ATTEMPT_DESCRIPTORS, &ignored))
        return true;
    connection->next_start_ms = ws_clock_ms() + ROOM_RETRY_MS;
    if (ws_clock_ms() >
        connection->attempts[connection->started_count - 1].deadline_ms + PARTING_MS)
        connection->endpoint_count = connection->started_count;
    return false;
}

// Starts the next attempt if it is due, and returns whether any is under way or yet to come.
static bool keep_trying(ws_connection_t *connection) {
    while (has_more_to_start(connection) && ws_clock_ms() >= connection->next_start_ms &&
           has_room_to_start(connection)) {
        const size_t index = connection->started_count++;
        attempt_t *attempt = &connection->attempts[index];
        attempt->deadline_ms = ws_clock_ms() + OPENING_MS;
        connection->next_start_ms = ws_clock_ms() + HEAD_START_MS;
        if (!open_sockets(attempt, connection->target, &connection->endpoints[index])) {
            connection->socket_errno = errno;
            give_up(connection, attempt, NO_SOCKET);
        }
    }
    for (size_t i = 0; i < connection->started_count; i++)
        if (connection->attempts[i].socket)
            return true;
    return has_more_to_start(connection);
}

static void explain_failure(const ws_connection_t *connection, ws_error_t *error) {
    const char *name = connection->target->name;
    if (connection->failure == HANDSHAKE_BROKEN)
        ws_error_set(error, NULL,
                     "key refused: %s broke off the handshake; the key is from another farm, or "
                     "that is no wavesweep coordinator, or it is stopping or full",
                     name);
    else if (connection->failure == NOBODY_LISTENS)
        ws_error_set(error, NULL, "no answer from %s; is a coordinator listening there?", name);
    else if (connection->failure == NO_ANSWER)
        ws_error_set(error, NULL,
                     "no answer from %s; is it up, and does a firewall let the port through?",
                     name);
    else
        ws_error_set(error, NULL, "cannot connect to %s: %s", name,
                     zmq_strerror(connection->socket_errno));
}

ws_connection_t *ws_connection_new(const ws_destination_t *target, ws_error_t *error) {
    ws_connection_t *connection = ws_alloc(1, sizeof *connection);
    connection->target = target;
    connection->endpoint_count =
        target->key ? ws_address_resolve_all(&target->address, connection->endpoints, error) : 1;
    if (keep_trying(connection))
        return connection;
    if (connection->endpoint_count > 0)
        explain_failure(connection, error);
    ws_connection_destroy(connection);
    return NULL;
}

void ws_connection_destroy(ws_connection_t *connection) {
    if (!connection)
        return;
    for (size_t i = 0; i < connection->started_count; i++)
        close_sockets(&connection->attempts[i], connection->open ? PARTING_MS : 0);
    zframe_destroy(&connection->received);
    free(connection);
}

static zmq_pollitem_t input_of(zsock_t *socket) {
    return (zmq_pollitem_t){.socket = zsock_resolve(socket), .events = ZMQ_POLLIN};
}

void ws_connection_wait(ws_connection_t *connection, zsock_t *other, int64_t wait_ms) {
    zmq_pollitem_t items[WS_MAX_ENDPOINTS + 2];
    int count = 0;
    if (connection->open)
        items[count++] = input_of(connection->open->socket);
    for (size_t i = 0; i < connection->started_count; i++)
        if (connection->attempts[i].monitor)
            items[count++] = input_of(connection->attempts[i].monitor);
    if (other)
        items[count++] = input_of(other);
    if (has_more_to_start(connection))
        wait_ms = WS_MIN(wait_ms, connection->next_start_ms - ws_clock_ms());
    zmq_poll(items, count, WS_MAX(wait_ms, 0));
}

// Returns 0 if there is none.
static uint16_t next_monitor_event(attempt_t *attempt) {
    zmsg_t *frames = attempt->monitor && zsock_events(attempt->monitor) & ZMQ_POLLIN
                         ? zmsg_recv(attempt->monitor)
                         : NULL;
    uint16_t event = 0;
    if (frames)
        memcpy(&event, zframe_data(zmsg_first(frames)), sizeof event);
    zmsg_destroy(&frames);
    return event;
}

static bool is_loss(uint16_t event) {
    return event == ZMQ_EVENT_DISCONNECTED || event == ZMQ_EVENT_CONNECT_RETRIED;
}

static void keep_only(ws_connection_t *connection, attempt_t *attempt) {
    connection->open = attempt;
    connection->endpoint_count = connection->started_count;
    for (size_t i = 0; i < connection->started_count; i++)
        if (&connection->attempts[i] != attempt)
            close_sockets(&connection->attempts[i], 0);
}

static ws_connection_event_t follow_attempt(ws_connection_t *connection, attempt_t *attempt,
                                            ws_error_t *error) {
    for (uint16_t event = 0; (event = next_monitor_event(attempt)) != 0;)
        if (event == ZMQ_EVENT_CONNECTED) {
            attempt->is_connected = true;
        } else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
            keep_only(connection, attempt);
            return WS_CONNECTION_OPENED;
        } else if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH) {
            // Only this farm's coordinator gets so far, so no other address would do better.
            ws_error_set(error, NULL,
                         "key refused: %s does not admit this key; if it was revoked, ask for a "
                         "new invitation or key",
                         connection->target->name);
            return WS_CONNECTION_REFUSED;
        } else if (is_loss(event)) {
            give_up(connection, attempt, attempt->is_connected ? HANDSHAKE_BROKEN : NOBODY_LISTENS);
        }
    if (attempt->socket && ws_clock_ms() >= attempt->deadline_ms)
        give_up(connection, attempt, NO_ANSWER);
    return WS_CONNECTION_QUIET;
}

static ws_connection_event_t follow_attempts(ws_connection_t *connection, ws_error_t *error) {
    for (size_t i = 0; i < connection->started_count; i++) {
        const ws_connection_event_t event =
            follow_attempt(connection, &connection->attempts[i], error);
        if (event != WS_CONNECTION_QUIET)
            return event;
    }
    if (keep_trying(connection))
        return WS_CONNECTION_QUIET;
    explain_failure(connection, error);
    return WS_CONNECTION_LOST;
}

static ws_connection_event_t follow_open(ws_connection_t *connection, ws_error_t *error) {
    for (uint16_t event = 0; (event = next_monitor_event(connection->open)) != 0;)
        if (is_loss(event)) {
            give_up(connection, connection->open, NOBODY_LISTENS);
            connection->open = NULL;
            ws_error_set(error, NULL, "the coordinator at %s has gone", connection->target->name);
            return WS_CONNECTION_LOST;
        }
    return WS_CONNECTION_QUIET;
}

static ws_connection_event_t read_message(ws_connection_t *connection, ws_message_t *message,
                                          ws_error_t *error) {
    const ws_decode_outcome_t decoding = ws_message_decode(
        zframe_data(connection->received), zframe_size(connection->received), message);
    if (decoding == WS_OTHER_VERSION) {
        ws_error_set(error, NULL,
                     "the protocol differs: %s speaks version %" PRIu64 " and this wavesweep %d",
                     connection->target->name, message->version, WS_PROTOCOL_VERSION);
        return WS_CONNECTION_REFUSED;
    }
    if (decoding == WS_MALFORMED)
        return WS_CONNECTION_QUIET;
    if (message->type != WS_REFUSAL)
        return WS_CONNECTION_MESSAGE;
    char *why = ws_bytes_to_line(message->text);
    // A coordinator says only this when it cannot read a message, so it is the older of the two.
    if (streq(why, "the protocol differs"))
        ws_error_set(
            error, NULL,
            "the protocol differs: %s is an older wavesweep; upgrade the coordinator first",
            connection->target->name);
    else
        ws_error_set(error, NULL, "%s", why);
    free(why);
    return message->is_final ? WS_CONNECTION_SHUT_OUT : WS_CONNECTION_REFUSED;
}

ws_connection_event_t ws_connection_next(ws_connection_t *connection, ws_message_t *message,
                                         ws_error_t *error) {
    zframe_destroy(&connection->received);
    if (!connection->open)
        return follow_attempts(connection, error);
    // Messages first, so that those sent just before a close are not lost.
    if (zsock_events(connection->open->socket) & ZMQ_POLLIN)
        connection->received = zframe_recv(connection->open->socket);
    return connection->received ? read_message(connection, message, error)
                                : follow_open(connection, error);
}

void ws_connection_send_frame(ws_connection_t *connection, zframe_t *frame) {
    if (frame && connection->open)
        zframe_send(&frame, connection->open->socket, ZFRAME_DONTWAIT);
    zframe_destroy(&frame);
}

void ws_connection_send(ws_connection_t *connection, const ws_message_t *message) {
    ws_connection_send_frame(connection, ws_message_encode(message));
}
