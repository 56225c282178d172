#include "tests/benchmark/bridge_races.h"

#include "bridge/guest.h"
#include "common/memory.h"
#include "common/os/background.h"
#include "common/os/clock.h"
#include "common/os/machine.h"
#include "tests/benchmark/rows.h"

#include <msgpack.h>
#include <time.h>
#include <unistd.h>
#include <zmq.h>

enum { ROUND_MS = 500, WARM_UP_MS = 100, PATIENCE_MS = 60000, MOST_PAIRS = 256, IDLE_MS = 2000 };

static const char SCRIPT[] = WS_SOURCE_DIR "/tests/benchmark/echo.py";

// A thread here and a Python process.
typedef struct {
    ws_guest_t *python;
    void *context, *socket; // NULL over the bridge
    msgpack_sbuffer packed;
    uint8_t *message, *reply;
    size_t bytes;
    int64_t end_us;
    uint64_t trips;
} pair_t;

static void require(bool ok, const char *why) {
    if (ok)
        return;
    fprintf(stderr, "the bridge's benchmark failed: %s\n", why);
    exit(EXIT_FAILURE);
}

static void put(void *context, ws_bridge_t *bridge) {
    const pair_t *pair = context;
    ws_bridge_put(bridge, WS_DATA_BLOCK, WS_UINT8, pair->message, pair->bytes);
}

static bool take(void *context, ws_bridge_t *bridge, ws_error_t *error) {
    const pair_t *pair = context;
    ws_reader_t reply = ws_bridge_bytes(bridge, WS_DATA_BLOCK + 1);
    return ws_reader_copy(&reply, pair->reply, pair->bytes) || ws_fail(error, "a short reply");
}

static void trip_over_bridge(pair_t *pair) {
    ws_error_t error;
    const ws_call_t call = {.word = WS_RUN_BLOCK,
                            .timeout_s = PATIENCE_MS / 1e3,
                            .context = pair,
                            .put = put,
                            .take = take};
    require(ws_guest_call(pair->python, &call, &error) == WS_CALL_DONE, error.text);
}

static void trip_over_sockets(pair_t *pair) {
    msgpack_packer packer;
    msgpack_sbuffer_clear(&pair->packed);
    msgpack_packer_init(&packer, &pair->packed, msgpack_sbuffer_write);
    msgpack_pack_bin(&packer, pair->bytes);
    msgpack_pack_bin_body(&packer, pair->message, pair->bytes);
    zmq_msg_t reply;
    zmq_msg_init(&reply);
    msgpack_unpacked unpacked;
    msgpack_unpacked_init(&unpacked);
    require(zmq_send(pair->socket, pair->packed.data, pair->packed.size, 0) >= 0 &&
                zmq_msg_recv(&reply, pair->socket, 0) >= 0 &&
                msgpack_unpack_next(&unpacked, zmq_msg_data(&reply), zmq_msg_size(&reply), NULL) ==
                    MSGPACK_UNPACK_SUCCESS &&
                unpacked.data.via.bin.size == pair->bytes,
            "no answer; does that Python have pyzmq and msgpack?");
    // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): require has seen to it
    memcpy(pair->reply, unpacked.data.via.bin.ptr, pair->bytes);
    msgpack_unpacked_destroy(&unpacked);
    zmq_msg_close(&reply);
}

// Each message differs from the last, so that a stale reply shows.
static void run_trips(void *context) {
    pair_t *pair = context;
    pair->trips = 0;
    do {
        pair->message[pair->bytes - 1]++;
        (pair->socket ? trip_over_sockets : trip_over_bridge)(pair);
        require(pair->reply[pair->bytes - 1] == pair->message[pair->bytes - 1], "a wrong reply");
        pair->trips++;
    } while (ws_clock_us() < pair->end_us);
}

static void open_pair(pair_t *pair, const char *python, size_t bytes, bool has_sockets) {
    *pair = (pair_t){.message = ws_alloc(bytes, 1), .reply = ws_alloc(bytes, 1), .bytes = bytes};
    char address[64];
    if (has_sockets) {
        pair->context = zmq_ctx_new();
        pair->socket = zmq_socket(pair->context, ZMQ_REQ);
        zmq_setsockopt(pair->socket, ZMQ_RCVTIMEO, &(int){PATIENCE_MS}, sizeof(int));
        zmq_setsockopt(pair->socket, ZMQ_SNDTIMEO, &(int){PATIENCE_MS}, sizeof(int));
        require(zmq_bind(pair->socket, "tcp://127.0.0.1:*") == 0, "no port");
        zmq_getsockopt(pair->socket, ZMQ_LAST_ENDPOINT, address, &(size_t){sizeof address});
    }
    ws_error_t error;
    pair->python = ws_guest_start(
        "echo.py", python, (const char *[]){python, SCRIPT, has_sockets ? address : NULL, NULL},
        false, &error);
    require(pair->python, error.text);
    run_trips(pair);
}

static void close_pair(pair_t *pair) {
    ws_guest_destroy(pair->python);
    if (pair->socket) {
        zmq_close(pair->socket);
        zmq_ctx_term(pair->context);
    }
    msgpack_sbuffer_destroy(&pair->packed);
    free(pair->message);
    free(pair->reply);
}

// Of all pairs together.
static double trips_per_s(pair_t *pairs, size_t count, int64_t duration_ms) {
    ws_background_t *threads[MOST_PAIRS];
    const int64_t start_us = ws_clock_us();
    for (size_t i = 0; i < count; i++) {
        pairs[i].end_us = start_us + 1000 * duration_ms;
        threads[i] = ws_background_new(run_trips, &pairs[i]);
    }
    uint64_t trips = 0;
    for (size_t i = 0; i < count; i++) {
        ws_background_destroy(threads[i]);
        trips += pairs[i].trips;
    }
    return 1e6 * (double)trips / (double)(ws_clock_us() - start_us);
}

static void race(const row_t *row, const char *python, size_t bytes, size_t count, size_t rounds) {
    pair_t *pairs = ws_alloc(2 * count, sizeof *pairs);
    for (size_t i = 0; i < 2 * count; i++)
        open_pair(&pairs[i], python, bytes, i >= count);
    trips_per_s(pairs, count, WARM_UP_MS);
    speeds_t speeds[MAX_ROUNDS];
    for (size_t round = 0; round < rounds; round++) {
        speeds[round].ours = trips_per_s(pairs, count, ROUND_MS) / 1000;
        speeds[round].theirs = trips_per_s(pairs + count, count, ROUND_MS) / 1000;
    }
    print_row(row, speeds, rounds);
    for (size_t i = 0; i < 2 * count; i++)
        close_pair(&pairs[i]);
    free(pairs);
}

static double cpu_ms(clockid_t clock) {
    struct timespec time = {0};
    clock_gettime(clock, &time);
    return 1e3 * (double)time.tv_sec + 1e-6 * (double)time.tv_nsec;
}

static void measure_waiting(const char *python) {
    pair_t pair;
    open_pair(&pair, python, 1, false);
    clockid_t pythons_clock;
    clock_getcpuclockid(ws_guest_pid(pair.python), &pythons_clock);
    double python_ms = -cpu_ms(pythons_clock);
    usleep(1000 * IDLE_MS);
    python_ms += cpu_ms(pythons_clock);
    ws_error_t error;
    double c_ms = -cpu_ms(CLOCK_THREAD_CPUTIME_ID);
    require(ws_guest_call(pair.python, &(ws_call_t){.word = WS_REPORT}, &error) == WS_CALL_DONE,
            error.text);
    c_ms += cpu_ms(CLOCK_THREAD_CPUTIME_ID);
    printf(
        "bridge, waiting: C uses %.3f %% of a core and Python %.3f %%; the target is under 1 %%\n",
        100 * c_ms / IDLE_MS, 100 * python_ms / IDLE_MS);
    close_pair(&pair);
}

void run_bridge_races(const plan_t *plan) {
    const char *python = plan->peers.python;
    static const struct {
        row_t row;
        size_t bytes, pairs_per_core; // 0: one pair in all
    } JOBS[] = {{{"bridge, 32 B", "pyzmq, msgpack", "trips/ms", "at least 10"}, 32, 0},
                {{"bridge, 1 kB", "pyzmq, msgpack", "trips/ms", ""}, 1000, 0},
                {{"bridge, 1 MB", "pyzmq, msgpack", "trips/ms", ""}, 1000000, 0},
                {{"bridge, a pair a core", "pyzmq, msgpack", "trips/ms", ""}, 32, 1},
                {{"bridge, 4 pairs a core", "pyzmq, msgpack", "trips/ms", ""}, 32, 4}};
    for (size_t i = 0; python && i < WS_COUNT_OF(JOBS); i++) {
        const size_t pairs = WS_MAX(JOBS[i].pairs_per_core * ws_core_count(), 1);
        if (is_chosen(plan, JOBS[i].row.name, i == 0 ? ALSO_QUICK : FULL_ONLY))
            race(&JOBS[i].row, python, JOBS[i].bytes, WS_MIN(pairs, (size_t)MOST_PAIRS),
                 plan->rounds);
    }
    if (python && is_chosen(plan, "bridge, waiting", FULL_ONLY))
        measure_waiting(python);
}
