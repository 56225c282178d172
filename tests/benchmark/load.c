#include "tests/benchmark/load.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/text.h"
#include "tests/support/raw_peer.h"
#include "waveform/registry.h"

#include <sys/wait.h>

enum { TIME_LIMIT_MS = 3600000 };

// All blocks give one tally, so the spot checks agree.
static void answer(zsock_t *socket, zframe_t *frame, const ws_cell_t *tallies, size_t tally_bytes,
                   uint64_t block_us) {
    ws_message_t lease;
    if (ws_message_decode(zframe_data(frame), zframe_size(frame), &lease) != WS_DECODED ||
        lease.type != WS_LEASE)
        return;
    const size_t blocks = lease.data.length / sizeof(ws_xoshiro_t);
    raw_send(socket, (ws_message_t){.type = WS_RESULT,
                                    .lease_id = lease.lease_id,
                                    .first_block = lease.first_block,
                                    .compute_us = blocks * block_us,
                                    .data = {tallies, blocks * tally_bytes}});
}

int serve_load(pid_t coordinator, size_t connections, uint64_t claimed_block_us,
               struct rusage *usage) {
    ws_error_t error;
    const ws_layout_t *layout = &ws_model_find(ws_models, "link", &error)->layout;
    ws_cell_t *tallies = ws_alloc(WS_MAX_LEASE_BLOCKS, ws_layout_bytes(layout));
    for (size_t i = 0; i < WS_MAX_LEASE_BLOCKS; i++)
        ws_tally_frame(tallies + i * ws_layout_cells(layout), 1000, 1, true);
    ws_key_t *key = ws_key_read("keys/worker.key", WS_WORKER, &error);
    zsock_t **sockets = ws_alloc(connections, sizeof(zsock_t *));
    for (size_t i = 0; i < connections; i++) {
        char name[32];
        snprintf(name, sizeof name, "host%zu", i);
        sockets[i] = raw_connect(key);
        raw_hello(sockets[i], name);
    }
    int status = -1;
    const int64_t end_ms = ws_clock_ms() + TIME_LIMIT_MS;
    int64_t heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
    while (wait4(coordinator, &status, WNOHANG, usage) == 0 && ws_clock_ms() < end_ms) {
        const bool beats = ws_clock_ms() >= heartbeat_ms;
        heartbeat_ms += beats ? WS_HEARTBEAT_MS : 0;
        for (size_t i = 0; i < connections; i++) {
            for (size_t taken = 0;
                 taken < WS_LEASES_PER_THREAD && zsock_events(sockets[i]) & ZMQ_POLLIN; taken++) {
                zframe_t *frame = zframe_recv(sockets[i]);
                answer(sockets[i], frame, tallies, ws_layout_bytes(layout), claimed_block_us);
                zframe_destroy(&frame);
            }
            if (beats)
                raw_send(sockets[i], (ws_message_t){.type = WS_HEARTBEAT});
        }
        usleep(1000); // leaves the cores to the coordinator
    }
    for (size_t i = 0; i < connections; i++)
        zsock_destroy(&sockets[i]);
    free(sockets);
    free(tallies);
    ws_key_destroy(key);
    return status;
}
