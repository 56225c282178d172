#include "worker/client.h"

#include "common/clock.h"
#include "common/memory.h"
#include "worker/pool.h"

typedef struct {
    const ws_client_config_t *config;
    ws_pool_t *pool;
    zsock_t *socket;
} client_t;

// A frame that cannot be sent is lost like any other, and the coordinator recovers from that.
static void send_frame(client_t *client, zframe_t *frame) {
    if (frame)
        zframe_send(&frame, client->socket, ZFRAME_DONTWAIT);
    zframe_destroy(&frame);
}

static void say_hello(client_t *client) {
    ws_pool_cancel_all(client->pool);
    send_frame(client, ws_message_encode(&(ws_message_t){.type = WS_HELLO,
                                                         .worker_id = client->config->worker_id,
                                                         .threads = client->config->threads}));
}

static void send_heartbeat(client_t *client) {
    uint64_t lease_ids[WS_POOL_MAX_HELD];
    const size_t count = ws_pool_held(client->pool, lease_ids);
    send_frame(client, ws_message_encode(&(ws_message_t){
                           .type = WS_HEARTBEAT, .data = {lease_ids, count * sizeof(uint64_t)}}));
}

static bool handle(client_t *client, zframe_t *frame, ws_error_t *error) {
    ws_message_t message;
    const ws_decoding_t decoding =
        ws_message_decode(zframe_data(frame), zframe_size(frame), &message);
    if (decoding == WS_OTHER_VERSION)
        return ws_fail(error, "the coordinator speaks another version of the protocol");
    if (decoding != WS_DECODED)
        return true;
    if (message.type == WS_LEASE)
        ws_pool_add(client->pool, &message);
    else if (message.type == WS_RECALL)
        ws_pool_cancel(client->pool, message.lease_id);
    else if (message.type == WS_REJOIN)
        say_hello(client);
    else if (message.type == WS_REFUSAL)
        return ws_fail(error, "refused: %.*s", (int)message.text.length,
                       (const char *)message.text.bytes);
    return true;
}

static void serve(client_t *client, ws_error_t *error) {
    zsock_t *outbox = ws_pool_outbox(client->pool);
    zmq_pollitem_t items[] = {{.socket = zsock_resolve(client->socket), .events = ZMQ_POLLIN},
                              {.socket = zsock_resolve(outbox), .events = ZMQ_POLLIN}};
    say_hello(client);
    int64_t heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
    for (bool ok = true; ok;) {
        const int64_t wait_ms = heartbeat_ms - ws_clock_ms();
        if (wait_ms <= 0) {
            send_heartbeat(client);
            heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
        } else if (zmq_poll(items, WS_COUNT_OF(items), wait_ms) > 0) {
            if (items[1].revents)
                send_frame(client, zframe_recv(outbox));
            zframe_t *frame = items[0].revents ? zframe_recv(client->socket) : NULL;
            ok = !frame || handle(client, frame, error);
            zframe_destroy(&frame);
        }
    }
}

void ws_client_run(const ws_client_config_t *config, ws_error_t *error) {
    ws_wire_init();
    client_t client = {config, ws_pool_new(config->models, config->threads, error), NULL};
    if (!client.pool)
        return;
    client.socket = zsock_new(ZMQ_DEALER);
    if (client.socket)
        zsock_set_maxmsgsize(client.socket, WS_MAX_MESSAGE_BYTES);
    if (client.socket && zsock_connect(client.socket, "%s", config->endpoint) == 0)
        serve(&client, error);
    else
        ws_error_set(error, NULL, "cannot connect to %s: %s", config->endpoint,
                     zmq_strerror(errno));
    zsock_destroy(&client.socket);
    ws_pool_destroy(client.pool);
}
