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

// From the least telling to the most, which is the one that a dial reports.
typedef enum { NO_SOCKET, NO_ANSWER, NOBODY_LISTENS, HANDSHAKE_BROKEN } failure_t;

struct ws_dial {
    const ws_target_t *target;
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

static bool open_sockets(attempt_t *attempt, const ws_target_t *target,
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
    snprintf(monitor, sizeof monitor, "inproc://dial-%" PRIx64, ws_wire_random());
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

static void give_up(ws_dial_t *dial, attempt_t *attempt, failure_t failure) {
    close_sockets(attempt, 0);
    dial->failure = WS_MAX(dial->failure, failure);
    dial->next_start_ms = 0;
}

static bool has_more_to_start(const ws_dial_t *dial) {
    return dial->started_count < dial->endpoint_count;
}

// czmq aborts for lack of a descriptor. The caller has left room for only the first attempt, so
// the others may have to wait until the one before has been given up and closed.
static bool has_room_to_start(ws_dial_t *dial) {
    ws_error_t ignored;
    if (dial->started_count == 0 || ws_descriptors_require(ATTEMPT_DESCRIPTORS, &ignored))
        return true;
    dial->next_start_ms = ws_clock_ms() + ROOM_RETRY_MS;
    if (ws_clock_ms() > dial->attempts[dial->started_count - 1].deadline_ms + PARTING_MS)
        dial->endpoint_count = dial->started_count;
    return false;
}

// Starts the next attempt if it is due, and returns whether any is under way or yet to come.
static bool keep_trying(ws_dial_t *dial) {
    while (has_more_to_start(dial) && ws_clock_ms() >= dial->next_start_ms &&
           has_room_to_start(dial)) {
        const size_t index = dial->started_count++;
        attempt_t *attempt = &dial->attempts[index];
        attempt->deadline_ms = ws_clock_ms() + OPENING_MS;
        dial->next_start_ms = ws_clock_ms() + HEAD_START_MS;
        if (!open_sockets(attempt, dial->target, &dial->endpoints[index])) {
            dial->socket_errno = errno;
            give_up(dial, attempt, NO_SOCKET);
        }
    }
    for (size_t i = 0; i < dial->started_count; i++)
        if (dial->attempts[i].socket)
            return true;
    return has_more_to_start(dial);
}

static void explain_failure(const ws_dial_t *dial, ws_error_t *error) {
    const char *name = dial->target->name;
    if (dial->failure == HANDSHAKE_BROKEN)
        ws_error_set(error, NULL,
                     "key refused: %s broke off the handshake; the key is from another farm, or "
                     "that is no wavesweep coordinator, or it is stopping or full",
                     name);
    else if (dial->failure == NOBODY_LISTENS)
        ws_error_set(error, NULL, "no answer from %s; is a coordinator listening there?", name);
    else if (dial->failure == NO_ANSWER)
        ws_error_set(error, NULL,
                     "no answer from %s; is it up, and does a firewall let the port through?",
                     name);
    else
        ws_error_set(error, NULL, "cannot connect to %s: %s", name,
                     zmq_strerror(dial->socket_errno));
}

ws_dial_t *ws_dial_new(const ws_target_t *target, ws_error_t *error) {
    ws_dial_t *dial = ws_alloc(1, sizeof *dial);
    dial->target = target;
    dial->endpoint_count =
        target->key ? ws_address_resolve_all(&target->address, dial->endpoints, error) : 1;
    if (keep_trying(dial))
        return dial;
    if (dial->endpoint_count > 0)
        explain_failure(dial, error);
    ws_dial_destroy(dial);
    return NULL;
}

void ws_dial_destroy(ws_dial_t *dial) {
    if (!dial)
        return;
    for (size_t i = 0; i < dial->started_count; i++)
        close_sockets(&dial->attempts[i], dial->open ? PARTING_MS : 0);
    zframe_destroy(&dial->received);
    free(dial);
}

static zmq_pollitem_t input_of(zsock_t *socket) {
    return (zmq_pollitem_t){.socket = zsock_resolve(socket), .events = ZMQ_POLLIN};
}

void ws_dial_wait(ws_dial_t *dial, zsock_t *other, int64_t wait_ms) {
    zmq_pollitem_t items[WS_MAX_ENDPOINTS + 2];
    int count = 0;
    if (dial->open)
        items[count++] = input_of(dial->open->socket);
    for (size_t i = 0; i < dial->started_count; i++)
        if (dial->attempts[i].monitor)
            items[count++] = input_of(dial->attempts[i].monitor);
    if (other)
        items[count++] = input_of(other);
    if (has_more_to_start(dial))
        wait_ms = WS_MIN(wait_ms, dial->next_start_ms - ws_clock_ms());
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

static void keep_only(ws_dial_t *dial, attempt_t *attempt) {
    dial->open = attempt;
    dial->endpoint_count = dial->started_count;
    for (size_t i = 0; i < dial->started_count; i++)
        if (&dial->attempts[i] != attempt)
            close_sockets(&dial->attempts[i], 0);
}

static ws_dial_event_t follow_attempt(ws_dial_t *dial, attempt_t *attempt, ws_error_t *error) {
    for (uint16_t event = 0; (event = next_monitor_event(attempt)) != 0;)
        if (event == ZMQ_EVENT_CONNECTED) {
            attempt->is_connected = true;
        } else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
            keep_only(dial, attempt);
            return WS_DIAL_OPENED;
        } else if (event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH) {
            // Only this farm's coordinator gets so far, so no other address would do better.
            ws_error_set(error, NULL, "key refused: %s does not admit this key; was it revoked?",
                         dial->target->name);
            return WS_DIAL_REFUSED;
        } else if (is_loss(event)) {
            give_up(dial, attempt, attempt->is_connected ? HANDSHAKE_BROKEN : NOBODY_LISTENS);
        }
    if (attempt->socket && ws_clock_ms() >= attempt->deadline_ms)
        give_up(dial, attempt, NO_ANSWER);
    return WS_DIAL_QUIET;
}

static ws_dial_event_t follow_attempts(ws_dial_t *dial, ws_error_t *error) {
    for (size_t i = 0; i < dial->started_count; i++) {
        const ws_dial_event_t event = follow_attempt(dial, &dial->attempts[i], error);
        if (event != WS_DIAL_QUIET)
            return event;
    }
    if (keep_trying(dial))
        return WS_DIAL_QUIET;
    explain_failure(dial, error);
    return WS_DIAL_LOST;
}

static ws_dial_event_t follow_open(ws_dial_t *dial, ws_error_t *error) {
    for (uint16_t event = 0; (event = next_monitor_event(dial->open)) != 0;)
        if (is_loss(event)) {
            give_up(dial, dial->open, NOBODY_LISTENS);
            dial->open = NULL;
            ws_error_set(error, NULL, "the coordinator at %s has gone", dial->target->name);
            return WS_DIAL_LOST;
        }
    return WS_DIAL_QUIET;
}

static ws_dial_event_t read_message(ws_dial_t *dial, ws_message_t *message, ws_error_t *error) {
    const ws_decoding_t decoding =
        ws_message_decode(zframe_data(dial->received), zframe_size(dial->received), message);
    if (decoding == WS_OTHER_VERSION) {
        ws_error_set(error, NULL,
                     "the protocol differs: %s speaks version %" PRIu64 " and this wavesweep %d",
                     dial->target->name, message->version, WS_PROTOCOL_VERSION);
        return WS_DIAL_REFUSED;
    }
    if (decoding == WS_MALFORMED)
        return WS_DIAL_QUIET;
    if (message->type != WS_REFUSAL)
        return WS_DIAL_MESSAGE;
    char *why = ws_bytes_to_line(message->text);
    ws_error_set(error, NULL, "%s", why);
    free(why);
    return message->is_final ? WS_DIAL_SHUT_OUT : WS_DIAL_REFUSED;
}

ws_dial_event_t ws_dial_next(ws_dial_t *dial, ws_message_t *message, ws_error_t *error) {
    zframe_destroy(&dial->received);
    if (!dial->open)
        return follow_attempts(dial, error);
    // Messages first, so that the last words before a close are heard.
    if (zsock_events(dial->open->socket) & ZMQ_POLLIN)
        dial->received = zframe_recv(dial->open->socket);
    return dial->received ? read_message(dial, message, error) : follow_open(dial, error);
}

void ws_dial_send_frame(ws_dial_t *dial, zframe_t *frame) {
    if (frame && dial->open)
        zframe_send(&frame, dial->open->socket, ZFRAME_DONTWAIT);
    zframe_destroy(&frame);
}

void ws_dial_send(ws_dial_t *dial, const ws_message_t *message) {
    ws_dial_send_frame(dial, ws_message_encode(message));
}
