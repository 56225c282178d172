#include "tests/benchmark/city/simulated_lan.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/job/open_replicas.h"
#include "coordinator/server/lease_messages.h"
#include "coordinator/store/record.h"
#include "tests/benchmark/race.h"

#include <math.h>
#include <sodium.h>
#include <time.h>

enum {
    // ZeroMQ's frame and CURVE's box add to each message, and Ethernet, IP and TCP to each segment.
    MESSAGE_EXTRA_BYTES = 42,
    SEGMENT_BYTES = 1448,
    SEGMENT_EXTRA_BYTES = 90,
    // At each end, a message occupies the sockets' thread. `limits` measures twice this for a lease
    // and its result, with all the coordinator's work.
    MESSAGE_US = 12,
    // A thread or two must also be woken at each end. That delays a message, but not the next.
    WAKING_US = 2 * 30,
    IDLE_TICK_US = 50000,
    COMMIT_PERIOD_US = 250000,
    // The one thread catches up after so many windows, so that both meet the same machine.
    WINDOWS_IN_STEP = 50,
    MAX_HELD = 256,
};

typedef struct {
    uint64_t id;
    ws_piece_t piece; // it reads from the two buffers
    ws_buffer_t broadcast, state, result, shard_us;
    double compute_us;
} task_t;

// ZeroMQ has one thread for a process's sockets, which encrypts and decrypts all messages.
typedef struct {
    double sockets_free_us;
    ws_queue_worker_t *queue_worker;
    ws_shard_cache_t *cache;
    task_t **running;          // for each thread, or NULL
    task_t *waiting[MAX_HELD]; // oldest first
    size_t waiting_count;
} machine_t;

typedef enum {
    LEASE_ARRIVES,
    PIECE_ENDS,
    RESULT_REACHES_LINK,
    RESULT_REACHES_SOCKET,
    RESULT_ARRIVES,
} event_kind_t;

typedef struct {
    double at_us;
    event_kind_t kind;
    machine_t *machine;
    task_t *task;
    double bytes;
} event_t;

typedef struct {
    const lan_t *lan;
    const ws_point_t *point;
    ws_xoshiro_t entry;
    ws_seed_table_t *table;
    ws_queue_t *queue;
    machine_t *machines;
    // A real thread finds its tables in its core's cache. Here all threads take turns on one core,
    // so they share one runner. Only the first window has each build tables of its own.
    ws_runner_t *runner;
    event_t *events;
    size_t event_count, event_capacity;
    double cipher_us_per_byte;
    double now_us;        // the coordinator's time
    double cpu_at_now_us; // the processor's clock at that moment
    double sockets_free_us, out_free_us, in_free_us, committed_us;
    lan_outcome_t outcome;
} farm_t;

static double cpu_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

static void require(bool ok, const char *why) {
    if (!ok)
        give_up("the simulated LAN failed: %s", why);
}

static double measure_cipher_us_per_byte(void) {
    enum { BYTES = 1 << 16, REPEATS = 200 };
    static uint8_t text[BYTES + crypto_box_MACBYTES], nonce[crypto_box_NONCEBYTES],
        key[crypto_box_BEFORENMBYTES];
    const double start_us = cpu_us();
    for (int i = 0; i < REPEATS; i++)
        require(crypto_box_easy_afternm(text, text, BYTES, nonce, key) == 0, "no cipher");
    return (cpu_us() - start_us) / BYTES / REPEATS;
}

static void post(farm_t *farm, event_t event) {
    farm->events =
        ws_reserve(farm->events, &farm->event_capacity, farm->event_count + 1, sizeof event);
    farm->events[farm->event_count++] = event;
}

// Occupies a resource that serves in order, and returns when it has done so.
static double occupy(double *free_us, double from_us, double duration_us) {
    return *free_us = fmax(*free_us, from_us) + duration_us;
}

static double socket_us(const farm_t *farm, double bytes) {
    return MESSAGE_US + bytes * farm->cipher_us_per_byte;
}

static double link_us(farm_t *farm, double bytes) {
    bytes += ceil(bytes / SEGMENT_BYTES) * SEGMENT_EXTRA_BYTES;
    farm->outcome.wire_bytes += bytes;
    return 8e-3 * bytes / farm->lan->gigabits_per_s;
}

static double encoded_bytes(const ws_message_t *message) {
    zframe_t *frame = ws_message_encode(message);
    const size_t bytes = zframe_size(frame) + MESSAGE_EXTRA_BYTES;
    zframe_destroy(&frame);
    return (double)bytes;
}

// Moves the coordinator's time on by what it has computed since the last call.
static void charge_coordinator(farm_t *farm) {
    const double taken_us = cpu_us() - farm->cpu_at_now_us;
    farm->now_us += taken_us;
    farm->cpu_at_now_us += taken_us;
    farm->outcome.coordinator_s += taken_us / 1e6;
}

typedef struct {
    farm_t *farm;
    event_t event;
} route_t;

static void send_to_worker(void *context, const ws_message_t *message) {
    route_t *route = context;
    farm_t *farm = route->farm;
    const double bytes = encoded_bytes(message);
    charge_coordinator(farm);
    double at_us = occupy(&farm->sockets_free_us, farm->now_us, socket_us(farm, bytes));
    at_us =
        occupy(&farm->out_free_us, at_us, link_us(farm, bytes)) + farm->lan->latency_us + WAKING_US;
    route->event.at_us =
        occupy(&route->event.machine->sockets_free_us, at_us, socket_us(farm, bytes));
}

static void lend(void *context, void *handle, const ws_lease_t *lease) {
    farm_t *farm = context;
    task_t *task = ws_alloc(1, sizeof *task);
    route_t route = {farm, {.kind = LEASE_ARRIVES, .machine = handle, .task = task}};
    ws_lease_send(lease, farm->table, 0, send_to_worker, &route);
    charge_coordinator(farm);
    *task = (task_t){.id = lease->id,
                     .piece = *lease->piece,
                     .broadcast = ws_buffer_copy_of(lease->piece->broadcast),
                     .state = ws_buffer_copy_of(lease->piece->state)};
    task->piece.broadcast = ws_reader_of(&task->broadcast);
    task->piece.state = ws_reader_of(&task->state);
    post(farm, route.event);
    farm->cpu_at_now_us = cpu_us(); // those copies are the simulation's own
}

// A recalled piece is computed all the same, and a span to its end, which can only cost time.
static void ignore(void *context, void *handle, uint64_t lease_id) {
    (void)context, (void)handle, (void)lease_id;
}

static void forget(void *context, void *handle, ws_leave_reason_t reason) {
    (void)context, (void)handle;
    require(reason == WS_LEFT, "a worker was given up");
}

static void ask_referee(void *context, const ws_point_t *point, uint64_t block,
                        const ws_piece_t *piece) {
    (void)context, (void)point, (void)block, (void)piece;
    require(false, "two workers disagree");
}

static void compute(farm_t *farm, machine_t *machine, size_t thread, double start_us) {
    task_t *task = machine->running[thread];
    ws_error_t error;
    const double start_cpu_us = cpu_us();
    ws_runner_t *runner = farm->runner;
    require(runner || (runner = ws_runner_new(farm->point, &error)), error.text);
    ws_runner_use_cache(runner, machine->cache);
    require(ws_runner_run_piece(runner, 0, &farm->entry, &task->piece, (ws_span_limit_t){0},
                                &task->result, &error),
            error.text);
    task->compute_us = cpu_us() - start_cpu_us;
    task->shard_us = ws_buffer_copy_of(ws_runner_shard_times(runner));
    if (farm->runner || task->piece.window > 0)
        farm->runner = runner;
    else
        ws_runner_destroy(runner);
    post(farm, (event_t){start_us + task->compute_us, PIECE_ENDS, machine, task, 0});
}

static void start_tasks(farm_t *farm, machine_t *machine, double at_us) {
    for (size_t thread = 0; thread < farm->lan->threads && machine->waiting_count > 0; thread++) {
        if (machine->running[thread])
            continue;
        machine->running[thread] = machine->waiting[0];
        memmove(machine->waiting, machine->waiting + 1,
                --machine->waiting_count * sizeof(task_t *));
        compute(farm, machine, thread, at_us);
    }
}

// Only the last message of a result has the task.
static void send_to_coordinator(void *context, const ws_message_t *message) {
    const route_t *route = context;
    event_t event = route->event;
    event.kind = RESULT_REACHES_LINK;
    event.bytes = encoded_bytes(message);
    event.task = message->type == WS_PART ? NULL : event.task;
    event.at_us =
        occupy(&event.machine->sockets_free_us, event.at_us, socket_us(route->farm, event.bytes));
    post(route->farm, event);
}

static void end_task(farm_t *farm, event_t event) {
    const task_t *task = event.task;
    ws_parts_send((ws_message_t){.type = WS_PIECE_RESULT,
                                 .lease_id = task->id,
                                 .data = {task->shard_us.bytes, task->shard_us.length},
                                 .state = {task->result.bytes, task->result.length}},
                  send_to_coordinator, &(route_t){farm, event});
    for (size_t thread = 0; thread < farm->lan->threads; thread++)
        if (event.machine->running[thread] == task)
            event.machine->running[thread] = NULL;
    start_tasks(farm, event.machine, event.at_us);
}

static void destroy_task(task_t *task) {
    if (!task)
        return;
    ws_buffer_clear(&task->broadcast);
    ws_buffer_clear(&task->state);
    ws_buffer_clear(&task->result);
    ws_buffer_clear(&task->shard_us);
    free(task);
}

static void take_result(farm_t *farm, event_t event) {
    const task_t *task = event.task;
    farm->now_us = fmax(farm->now_us, event.at_us);
    farm->cpu_at_now_us = cpu_us();
    ws_queue_piece_result(
        farm->queue, event.machine->queue_worker,
        &(ws_piece_result_t){.lease_id = task->id,
                             .end = {task->result.bytes, task->result.length},
                             .compute_us = (uint64_t)task->compute_us,
                             .shard_us = {task->shard_us.bytes, task->shard_us.length}});
    charge_coordinator(farm);
    destroy_task(event.task);
}

static void handle(farm_t *farm, event_t event) {
    if (event.kind == LEASE_ARRIVES) {
        require(event.machine->waiting_count < MAX_HELD, "a worker holds too many leases");
        event.machine->waiting[event.machine->waiting_count++] = event.task;
        start_tasks(farm, event.machine, event.at_us);
    } else if (event.kind == PIECE_ENDS) {
        end_task(farm, event);
    } else if (event.kind == RESULT_REACHES_LINK) {
        event.at_us = occupy(&farm->in_free_us, event.at_us, link_us(farm, event.bytes)) +
                      farm->lan->latency_us + WAKING_US;
        event.kind = RESULT_REACHES_SOCKET;
        post(farm, event);
    } else if (event.kind == RESULT_REACHES_SOCKET) {
        event.at_us = occupy(&farm->sockets_free_us, event.at_us, socket_us(farm, event.bytes));
        event.kind = RESULT_ARRIVES;
        post(farm, event);
    } else if (event.task) {
        take_result(farm, event);
    }
}

// Handles the earliest event, unless it comes after `end_us`. Returns whether it was a result.
static bool step(farm_t *farm, double end_us, bool *has_stepped) {
    event_t *first = NULL;
    for (event_t *event = farm->events; event < farm->events + farm->event_count; event++)
        first = event->at_us <= (first ? first->at_us : end_us) ? event : first;
    *has_stepped = first != NULL;
    if (!first)
        return false;
    const event_t event = *first;
    *first = farm->events[--farm->event_count];
    farm->events[farm->event_count].task = NULL;
    handle(farm, event);
    return event.kind == RESULT_ARRIVES;
}

// As the server does, this waits for a result, takes all that have arrived, and then has a tick.
static void serve(farm_t *farm) {
    bool has_result = false, has_stepped = true;
    while (has_stepped)
        has_result |= step(farm, farm->now_us + (has_result ? 0 : IDLE_TICK_US), &has_stepped);
    farm->now_us += has_result ? 0 : IDLE_TICK_US;
    // Nothing is lost on this LAN, so a heartbeat can list every lease that has not come back.
    for (machine_t *machine = farm->machines; machine < farm->machines + farm->lan->machines;
         machine++) {
        uint64_t held[MAX_HELD];
        size_t count = 0;
        for (size_t i = 0; i < machine->waiting_count; i++)
            held[count++] = machine->waiting[i]->id;
        for (size_t i = 0; i < farm->event_count && count < MAX_HELD; i++)
            if (farm->events[i].machine == machine && farm->events[i].task)
                held[count++] = farm->events[i].task->id;
        ws_queue_heartbeat(farm->queue, machine->queue_worker, false, held, count);
    }
    farm->cpu_at_now_us = cpu_us();
    ws_queue_tick(farm->queue, (int64_t)(farm->now_us / 1000));
    charge_coordinator(farm);
}

// This is timed by the wall clock, since it waits for the disk.
static void commit_if_due(farm_t *farm, ws_database_t *database) {
    if (farm->now_us < farm->committed_us + COMMIT_PERIOD_US)
        return;
    const int64_t start_us = ws_clock_us();
    ws_error_t error;
    ws_queue_save_progress(farm->queue);
    require(ws_database_commit(database, &error), error.text);
    const double taken_us = (double)(ws_clock_us() - start_us);
    farm->outcome.coordinator_s += taken_us / 1e6;
    farm->committed_us = farm->now_us += taken_us;
}

static void join(farm_t *farm) {
    farm->machines = ws_alloc(farm->lan->machines, sizeof *farm->machines);
    for (size_t i = 0; i < farm->lan->machines; i++) {
        machine_t *machine = &farm->machines[i];
        ws_join_request_t request = {.worker_id = i + 1, .threads = farm->lan->threads};
        snprintf(request.machine.text, sizeof request.machine.text, "m%zu", i);
        *machine = (machine_t){.queue_worker = ws_queue_join(farm->queue, &request, machine),
                               .cache = ws_shard_cache_new(1),
                               .running = ws_alloc(farm->lan->threads, sizeof(task_t *))};
    }
    ws_queue_tick(farm->queue, 0);
}

static void clear(farm_t *farm) {
    ws_queue_destroy(farm->queue);
    for (size_t i = 0; i < farm->event_count; i++)
        destroy_task(farm->events[i].task);
    for (size_t i = 0; i < farm->lan->machines; i++) {
        machine_t *machine = &farm->machines[i];
        while (machine->waiting_count > 0)
            destroy_task(machine->waiting[--machine->waiting_count]);
        ws_shard_cache_destroy(machine->cache);
        free(machine->running);
    }
    ws_runner_destroy(farm->runner);
    free(farm->machines);
    free(farm->events);
    ws_seed_table_destroy(farm->table);
}

// The same replica on one thread.
typedef struct {
    ws_runner_t *runner;
    uint64_t window;
    ws_buffer_t snapshot;
} one_core_t;

static void catch_up(farm_t *farm, one_core_t *one, uint64_t window) {
    const ws_piece_t span = {.window = one->window,
                             .window_count = window - one->window,
                             .state = ws_reader_of(&one->snapshot)};
    ws_buffer_t next = {0};
    ws_error_t error;
    const double start_us = cpu_us();
    require((one->runner || (one->runner = ws_runner_new(farm->point, &error))) &&
                ws_runner_run_piece(one->runner, 0, &farm->entry, &span, (ws_span_limit_t){0},
                                    &next, &error),
            error.text);
    farm->outcome.one_core_s += (cpu_us() - start_us) / 1e6;
    ws_buffer_clear(&one->snapshot);
    *one = (one_core_t){one->runner, window, next};
}

static void compare(const ws_point_t *point, const ws_job_t *job, const one_core_t *one) {
    ws_error_t error;
    require(ws_job_has_no_failure(job, &error), error.text);
    const size_t bytes = ws_layout_bytes(&point->layout);
    ws_cell_t *tally = ws_alloc(bytes, 1);
    ws_snapshot_t end = {0};
    require(
        ws_job_read_tally(job, 0, tally) &&
            ws_snapshot_decode(ws_reader_of(&one->snapshot), &point->layout, point->plan, &end) &&
            memcmp(tally, end.tally, bytes) == 0,
        "its result differs from that of one thread");
    ws_snapshot_clear(&end);
    free(tally);
}

lan_outcome_t simulate_lan(const lan_t *lan, ws_sweep_t *sweep, const char *database_path) {
    const ws_point_t *point = sweep->points[0].point;
    require(sodium_init() >= 0, "no cipher");
    farm_t farm = {.lan = lan,
                   .point = point,
                   .entry = ws_seed_entry(point->seed, 0),
                   .table = ws_seed_table_new(),
                   .cipher_us_per_byte = measure_cipher_us_per_byte()};
    farm.queue = ws_queue_new(
        1, (ws_queue_actions_t){&farm, lend, ignore, ignore, forget, ask_referee, NULL});
    ws_error_t error;
    ws_database_t *database = ws_database_open_writer(database_path, &error);
    require(database, error.text);
    ws_record_t *record = ws_record_new(database, sweep);
    ws_job_t *job = ws_job_new(sweep, ws_record_storage(record));
    ws_queue_add(farm.queue, job);
    farm.cpu_at_now_us = cpu_us();
    join(&farm);
    one_core_t one = {0};
    while (!ws_queue_has_finished(farm.queue, job)) {
        serve(&farm);
        commit_if_due(&farm, database);
        const ws_replica_t *replica = ws_open_replicas_at(ws_job_open_replicas(job), 0);
        const uint64_t window = replica ? ws_replica_window(replica) : 0;
        if (replica && window == 0)
            farm.outcome.opening_s = farm.now_us / 1e6;
        if (window >= one.window + WINDOWS_IN_STEP && window < point->plan.windows)
            catch_up(&farm, &one, window);
        require(farm.now_us < 1e6 * (60 + 10 * farm.outcome.one_core_s), "it does not end");
    }
    farm.outcome.farm_s = farm.now_us / 1e6;
    catch_up(&farm, &one, point->plan.windows);
    compare(point, job, &one);
    clear(&farm);
    ws_job_destroy(job);
    ws_record_destroy(record);
    ws_database_close(database);
    ws_runner_destroy(one.runner);
    ws_buffer_clear(&one.snapshot);
    return farm.outcome;
}
