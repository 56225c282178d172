#include "coordinator/server.h"

#include "common/clock.h"
#include "common/memory.h"
#include "common/wire.h"
#include "coordinator/queue.h"
#include "seedtable/table.h"

#include <inttypes.h>
#include <sodium.h>

enum { MESSAGES_PER_STEP = 256 };

// A worker's connection.
typedef struct {
    zframe_t *route;
    char *key; // the route in hexadecimal
    ws_member_t *member;
    uint64_t worker_id;
} peer_t;

struct ws_server {
    const ws_sweep_t *sweep;
    ws_queue_t *queue;
    ws_seed_table_t *table;
    zsock_t *socket;
    zhashx_t *peers; // by key
    char local_endpoint[64];
};

// A message that cannot be sent is lost like any other, and the queue recovers from that.
static void send_message(ws_server_t *server, zframe_t *route, const ws_message_t *message) {
    zframe_t *frame = ws_message_encode(message);
    if (zframe_send(&route, server->socket, ZFRAME_MORE | ZFRAME_REUSE | ZFRAME_DONTWAIT) == 0)
        zframe_send(&frame, server->socket, ZFRAME_DONTWAIT);
    zframe_destroy(&frame);
}

static void lend(void *context, void *handle, const ws_lease_t *lease) {
    ws_server_t *server = context;
    const ws_point_t *point = server->sweep->points[lease->position].point;
    ws_xoshiro_t entries[WS_MAX_LEASE_BLOCKS];
    for (uint64_t i = 0; i < lease->block_count; i++)
        entries[i] = ws_seed_table_entry(server->table, point->seed, lease->first_block + i);
    send_message(server, ((peer_t *)handle)->route,
                 &(ws_message_t){.type = WS_LEASE,
                                 .lease_id = lease->id,
                                 .first_block = lease->first_block,
                                 .seed = point->seed,
                                 .model = ws_bytes_of_text(point->model->name),
                                 .text = ws_bytes_of_text(point->settings),
                                 .identity = {&point->identity, sizeof point->identity},
                                 .data = {entries, lease->block_count * sizeof entries[0]}});
}

static void recall(void *context, void *handle, uint64_t lease_id) {
    send_message(context, ((peer_t *)handle)->route,
                 &(ws_message_t){.type = WS_RECALL, .lease_id = lease_id});
}

static void forget(void *context, void *handle) {
    ws_server_t *server = context;
    peer_t *peer = handle;
    zhashx_delete(server->peers, peer->key);
    zframe_destroy(&peer->route);
    free(peer->key);
    free(peer);
}

ws_server_t *ws_server_new(ws_job_t *job, ws_error_t *error) {
    ws_wire_init();
    ws_server_t *server = ws_alloc(1, sizeof *server);
    uint64_t random[2];
    randombytes_buf(random, sizeof random);
    server->sweep = ws_job_sweep(job);
    server->queue =
        ws_queue_new(job, random[0], (ws_queue_actions_t){server, lend, recall, forget});
    server->table = ws_seed_table_new();
    server->peers = zhashx_new();
    snprintf(server->local_endpoint, sizeof server->local_endpoint, "ipc://@wavesweep-%016" PRIx64,
             random[1]);

    // An abstract address has no file mode to keep other users out.
    const uid_t user = geteuid();
    server->socket = zsock_new(ZMQ_ROUTER);
    if (server->socket) {
        zsock_set_maxmsgsize(server->socket, WS_MAX_MESSAGE_BYTES);
        void *raw = zsock_resolve(server->socket);
        if (zmq_setsockopt(raw, ZMQ_IPC_FILTER_UID, &user, sizeof user) == 0 &&
            zmq_bind(raw, server->local_endpoint) == 0)
            return server;
    }
    ws_error_set(error, NULL, "cannot open a socket for the workers: %s", zmq_strerror(errno));
    ws_server_destroy(server);
    return NULL;
}

void ws_server_destroy(ws_server_t *server) {
    if (!server)
        return;
    ws_queue_destroy(server->queue);
    ws_seed_table_destroy(server->table);
    zhashx_destroy(&server->peers);
    zsock_destroy(&server->socket);
    free(server);
}

const char *ws_server_local_endpoint(const ws_server_t *server) {
    return server->local_endpoint;
}

void ws_server_drop_worker(ws_server_t *server, uint64_t worker_id) {
    ws_queue_leave(server->queue, worker_id);
}

static void refuse(ws_server_t *server, zframe_t *route, const char *why) {
    send_message(server, route, &(ws_message_t){.type = WS_REFUSAL, .text = ws_bytes_of_text(why)});
}

static void admit(ws_server_t *server, zframe_t *route, const ws_message_t *hello) {
    peer_t *peer = ws_alloc(1, sizeof *peer);
    *peer = (peer_t){zframe_dup(route), zframe_strhex(route), NULL, hello->worker_id};
    peer->member = ws_queue_join(server->queue, hello->worker_id, hello->threads, peer);
    zhashx_insert(server->peers, peer->key, peer);
    if (!peer->member) {
        refuse(server, route, "the coordinator has as many workers as it can take");
        forget(server, peer);
    }
}

static void handle(ws_server_t *server, zframe_t *route, const ws_message_t *message) {
    char *key = zframe_strhex(route);
    const peer_t *peer = zhashx_lookup(server->peers, key);
    free(key);
    if (message->type == WS_HELLO) {
        if (peer)
            ws_queue_leave(server->queue, peer->worker_id);
        admit(server, route, message);
    } else if (!peer) {
        if (message->type == WS_HEARTBEAT)
            send_message(server, route, &(ws_message_t){.type = WS_REJOIN});
    } else if (message->type == WS_HEARTBEAT) {
        ws_queue_heartbeat(server->queue, peer->member, message->data.bytes,
                           message->data.length / sizeof(uint64_t));
    } else if (message->type == WS_RESULT) {
        ws_queue_result(server->queue, peer->member, message->lease_id, message->first_block,
                        message->data.bytes, message->data.length, message->compute_us);
    } else if (message->type == WS_FAILURE) {
        char *why = ws_strndup(message->text.bytes, message->text.length);
        ws_queue_failure(server->queue, peer->member, message->lease_id, why);
        free(why);
    }
}

static void receive(ws_server_t *server) {
    zmsg_t *frames = zmsg_recv(server->socket);
    if (frames && zmsg_size(frames) == 2) {
        zframe_t *route = zmsg_first(frames), *body = zmsg_next(frames);
        ws_message_t message;
        const ws_decoding_t decoding =
            ws_message_decode(zframe_data(body), zframe_size(body), &message);
        if (decoding == WS_DECODED)
            handle(server, route, &message);
        else if (decoding == WS_OTHER_VERSION)
            refuse(server, route, "the protocol version differs");
    }
    zmsg_destroy(&frames);
}

void ws_server_step(ws_server_t *server, int wait_ms) {
    zmq_pollitem_t item = {.socket = zsock_resolve(server->socket), .events = ZMQ_POLLIN};
    for (size_t i = 0; i < MESSAGES_PER_STEP && zmq_poll(&item, 1, i == 0 ? wait_ms : 0) > 0; i++)
        receive(server);
    ws_queue_tick(server->queue, ws_clock_ms());
}
