#include "coordinator/server/gate.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/connection_limit.h"
#include "common/os/descriptors.h"
#include "common/os/process.h"
#include "coordinator/server/keys/key_folder.h"
#include "coordinator/server/keys/membership.h"

#include <inttypes.h>
#include <sodium.h>

enum { LOCAL, PUBLIC, SIDES };
enum { HANDSHAKE_MS = 10000, KEEPALIVE_S = 60, BACKLOG = 4096, RECEIVED_PER_CONNECTION = 64 };
enum { WARNING_PERIOD_MS = 60000 };

enum {
    OWN_DESCRIPTORS = 12,      // the database's, ZeroMQ's threads' and the local socket's
    SPARE_DESCRIPTORS = 16,    // to start a guest, or to read the key file
    LISTENING_DESCRIPTORS = 8, // the public socket's, the keyring's and a few connections
};

struct ws_gate {
    zsock_t *sockets[SIDES];
    ws_keyring_t *keyring;
    char local_endpoint[64], public_endpoint[128];
    size_t turn;
    int64_t next_warning_ms;
    zmq_msg_t body;
};

static void *new_router(ws_gate_t *gate, size_t side) {
    gate->sockets[side] = zsock_new(ZMQ_ROUTER);
    if (!gate->sockets[side])
        return NULL;
    void *socket = zsock_resolve(gate->sockets[side]);
    zsock_set_maxmsgsize(socket, WS_MAX_MESSAGE_BYTES);
    zsock_set_sndhwm(socket, 2 * WS_MAX_HELD_LEASES);
    zsock_set_rcvhwm(socket, RECEIVED_PER_CONNECTION);
    zsock_set_backlog(socket, BACKLOG);
    zsock_set_router_mandatory(socket, 1); // so that a send tells of a closed connection
    return socket;
}

bool ws_gate_fit_local_workers(size_t *count, bool listens, ws_error_t *error) {
    const ws_descriptor_need_t need = {.fixed = OWN_DESCRIPTORS + SPARE_DESCRIPTORS +
                                                (listens ? LISTENING_DESCRIPTORS : 0),
                                       .each = 1,
                                       .plural = "local workers"};
    if (!ws_descriptors_fit(count, need, error))
        return false;
    // If the limit allows, more descriptors are kept for the guest processes of a standing
    // coordinator's many sweeps.
    const int more = (ws_descriptors_limit() - (int)(need.fixed + *count)) / 8;
    ws_connection_limit_reserve(SPARE_DESCRIPTORS + (int)*count + more);
    return true;
}

ws_gate_t *ws_gate_new(ws_error_t *error) {
    ws_gate_t *gate = ws_alloc(1, sizeof *gate);
    zmq_msg_init(&gate->body);
    snprintf(gate->local_endpoint, sizeof gate->local_endpoint, "ipc://@wavesweep-%016" PRIx64,
             ws_wire_random());
    // An abstract address has no file mode to keep other users out.
    const uint32_t user = ws_process_own_user_id();
    void *socket = new_router(gate, LOCAL);
    if (socket && zmq_setsockopt(socket, ZMQ_IPC_FILTER_UID, &user, sizeof user) == 0 &&
        zmq_bind(socket, gate->local_endpoint) == 0)
        return gate;
    ws_error_set(error, NULL, "cannot open a socket for the workers: %s", zmq_strerror(errno));
    ws_gate_destroy(gate);
    return NULL;
}

void ws_gate_destroy(ws_gate_t *gate) {
    if (!gate)
        return;
    zmq_msg_close(&gate->body);
    for (size_t side = 0; side < SIDES; side++)
        zsock_destroy(&gate->sockets[side]);
    free(gate);
}

static void note_address(const ws_gate_t *gate, ws_address_t address) {
    address.port = (unsigned)strtoul(strrchr(gate->public_endpoint, ':') + 1, NULL, 10);
    ws_key_folder_t folder;
    ws_key_folder_find(&folder, ws_keyring_path(gate->keyring));
    ws_key_folder_note_address(&folder, &address);
}

bool ws_gate_listen(ws_gate_t *gate, const ws_address_t *address, ws_keyring_t *keyring,
                    ws_error_t *error) {
    ws_endpoint_t endpoint;
    if (!ws_address_resolve(address, &endpoint, error))
        return false;
    void *socket = new_router(gate, PUBLIC);
    if (socket) {
        zsock_set_ipv6(socket, endpoint.is_ipv6);
        zsock_set_handshake_ivl(socket, HANDSHAKE_MS);
        // This closes the connections of machines that vanished.
        zsock_set_tcp_keepalive(socket, 1);
        zsock_set_tcp_keepalive_idle(socket, KEEPALIVE_S);
    }
    size_t size = sizeof gate->public_endpoint;
    if (!socket || !ws_keyring_guard(keyring, socket) || zmq_bind(socket, endpoint.text) != 0 ||
        zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, gate->public_endpoint, &size) != 0) {
        ws_error_set(error, NULL, "cannot listen on %s: %s", endpoint.text + strlen("tcp://"),
                     zmq_strerror(errno));
        zsock_destroy(&gate->sockets[PUBLIC]);
        return false;
    }
    gate->keyring = keyring;
    note_address(gate, *address);
    return true;
}

const char *ws_gate_local_endpoint(const ws_gate_t *gate) {
    return gate->local_endpoint;
}

const char *ws_gate_public_address(const ws_gate_t *gate) {
    return gate->keyring ? gate->public_endpoint + strlen("tcp://") : NULL;
}

static void warn_of_refusals(ws_gate_t *gate) {
    if (ws_connection_limit_take_refusals() == 0 || ws_clock_ms() < gate->next_warning_ms)
        return;
    gate->next_warning_ms = ws_clock_ms() + WARNING_PERIOD_MS;
    fprintf(stderr,
            "warning: connections are turned away, since the limit on open files is %d; raise "
            "'ulimit -n', or LimitNOFILE under systemd\n",
            ws_descriptors_limit());
}

void ws_gate_wait(ws_gate_t *gate, int wait_ms) {
    warn_of_refusals(gate);
    zsock_t *const sockets[] = {gate->sockets[LOCAL], gate->sockets[PUBLIC],
                                gate->keyring ? ws_keyring_socket(gate->keyring) : NULL};
    zmq_pollitem_t items[WS_COUNT_OF(sockets)] = {{0}};
    int count = 0;
    for (; count < (int)WS_COUNT_OF(sockets) && sockets[count]; count++)
        items[count] =
            (zmq_pollitem_t){.socket = zsock_resolve(sockets[count]), .events = ZMQ_POLLIN};
    if (zmq_poll(items, count, wait_ms) > 0 && items[SIDES].revents)
        ws_keyring_serve(gate->keyring);
}

bool ws_gate_send(ws_gate_t *gate, const ws_sender_t *to, const ws_message_t *message) {
    zsock_t *socket = gate->sockets[to->is_local ? LOCAL : PUBLIC];
    if (zmq_send(zsock_resolve(socket), to->route, to->route_bytes, ZMQ_SNDMORE | ZMQ_DONTWAIT) < 0)
        return errno != EHOSTUNREACH;
    zframe_t *frame = ws_message_encode_for(message, to->protocol_version);
    // Once the route has been sent, a signal must not keep the body from following.
    while (zframe_send(&frame, socket, ZFRAME_DONTWAIT) != 0 && errno == EINTR)
        continue;
    zframe_destroy(&frame);
    return true;
}

void ws_gate_refuse(ws_gate_t *gate, const ws_sender_t *to, bool is_final, const char *why) {
    ws_gate_send(
        gate, to,
        &(ws_message_t){.type = WS_REFUSAL, .is_final = is_final, .text = ws_bytes_of_text(why)});
}

void ws_gate_refresh_keys(ws_gate_t *gate) {
    if (gate->keyring)
        ws_keyring_refresh(gate->keyring);
}

bool ws_gate_still_admits(ws_gate_t *gate, const ws_sender_t *sender) {
    if (sender->is_local || ws_keyring_find(gate->keyring, sender->user_id))
        return true;
    ws_gate_refuse(gate, sender, false,
                   "key refused: it has been revoked; ask for a new invitation or key");
    return false;
}

// Leaves the last frame in `body`, and returns how many followed the route; -1 if there is none.
static int read_frames(ws_gate_t *gate, size_t side, ws_sender_t *sender) {
    sender->protocol_version = WS_OLDEST_PROTOCOL_VERSION;
    void *socket = gate->sockets[side] ? zsock_resolve(gate->sockets[side]) : NULL;
    if (!socket || zmq_msg_recv(&gate->body, socket, ZMQ_DONTWAIT) < 0)
        return -1;
    sender->is_local = side == LOCAL;
    sender->route_bytes = WS_MIN(zmq_msg_size(&gate->body), sizeof sender->route);
    memcpy(sender->route, zmq_msg_data(&gate->body), sender->route_bytes);
    int frames = 0;
    for (bool has_more = true; has_more;)
        if (zmq_msg_recv(&gate->body, socket, ZMQ_DONTWAIT) >= 0) {
            frames = WS_MIN(frames + 1, 2);
            has_more = zmq_msg_more(&gate->body);
        } else if (errno != EINTR) {
            return 0;
        }
    return frames;
}

static void change_membership(ws_gate_t *gate, ws_sender_t *sender, const ws_message_t *request) {
    ws_error_t answer;
    const ws_verdict_t verdict =
        ws_membership_change(gate->keyring, sender->user_id, request, &answer);
    sender->protocol_version = request->version;
    ws_gate_send(gate, sender,
                 &(ws_message_t){.type = WS_MEMBERSHIP,
                                 .verdict = verdict,
                                 .text = ws_bytes_of_text(answer.text)});
}

// The holder of an invitation gets no further than this.
static void receive_from_invited(ws_gate_t *gate, ws_sender_t *sender) {
    ws_message_t message;
    if (ws_message_decode(zmq_msg_data(&gate->body), zmq_msg_size(&gate->body), &message) ==
            WS_DECODED &&
        message.type == WS_ENROL)
        change_membership(gate, sender, &message);
    else
        ws_gate_refuse(gate, sender, false, "key refused: an invitation serves only to join");
}

static bool identify(ws_gate_t *gate, ws_sender_t *sender) {
    static const ws_holder_t LOCAL_HOLDER = {.name = "local", .role = WS_WORKER};
    const char *user_id = sender->is_local ? "" : zmq_msg_gets(&gate->body, "User-Id");
    snprintf(sender->user_id, sizeof sender->user_id, "%s", user_id ? user_id : "");
    if (!sender->is_local && !ws_keyring_find(gate->keyring, sender->user_id) &&
        ws_keyring_find_invitation(gate->keyring, sender->user_id)) {
        receive_from_invited(gate, sender);
        return false;
    }
    if (!ws_gate_still_admits(gate, sender))
        return false;
    sender->holder = sender->is_local ? LOCAL_HOLDER : *ws_keyring_find(gate->keyring, user_id);
    // The other side may choose its route, so the key is part of a connection's name.
    char *end = stpcpy(stpcpy(sender->connection, sender->user_id), "/");
    sodium_bin2hex(end, 2 * sizeof sender->route + 1, sender->route, sender->route_bytes);
    return true;
}

static bool may_send(ws_key_role_t role, ws_message_type_t type) {
    if (role == WS_CLIENT)
        return type == WS_REQUEST;
    return type == WS_HELLO || type == WS_HEARTBEAT || type == WS_RESULT || type == WS_FAILURE ||
           type == WS_CRASH || type == WS_FETCH || type == WS_PART || type == WS_PIECE_RESULT ||
           type == WS_DECLINE || type == WS_RELEASE_FETCH;
}

ws_gate_event_t ws_gate_receive(ws_gate_t *gate, ws_sender_t *sender, ws_message_t *message) {
    int frames = -1;
    for (size_t tried = 0; frames < 0 && tried < SIDES; tried++)
        frames = read_frames(gate, gate->turn++ % SIDES, sender);
    if (frames < 0)
        return WS_GATE_EMPTY;
    if (frames != 1 || !identify(gate, sender))
        return WS_GATE_TURNED_AWAY;
    const ws_decode_outcome_t decoding =
        ws_message_decode(zmq_msg_data(&gate->body), zmq_msg_size(&gate->body), message);
    sender->protocol_version = message->version;
    if (decoding == WS_DECODED && may_send(sender->holder.role, message->type))
        return WS_GATE_MESSAGE;
    if (decoding == WS_DECODED && !sender->is_local &&
        (message->type == WS_ENROL || message->type == WS_RESIGN))
        change_membership(gate, sender, message);
    else if (decoding == WS_OTHER_VERSION)
        ws_gate_refuse(gate, sender, false, "the protocol differs");
    else if (decoding == WS_DECODED)
        ws_gate_refuse(gate, sender, false,
                       sender->holder.role == WS_CLIENT
                           ? "key refused: a client's key cannot join as a worker"
                           : "key refused: a worker's key cannot submit, cancel or read results");
    return WS_GATE_TURNED_AWAY;
}
