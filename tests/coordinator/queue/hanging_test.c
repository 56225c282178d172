// A job whose blocks hang until they time out, beside a small one, in simulated time.
#include "coordinator/queue/queue.h"
#include "tests/support/check.h"
#include "tests/support/memory_storage.h"
#include "tests/support/toy_model.h"

enum { HANGING, SMALL, JOBS };
enum { STEP_MS = 10, TIMEOUT_MS = 60000, BLOCK_MS = 10, SMALL_BLOCKS = 200, MOST_WORKERS = 3 };

// It has one thread, which takes its leases in order.
typedef struct {
    ws_queue_worker_t *queue_worker;
    ws_lease_t leases[WS_LEASES_PER_THREAD];
    size_t count;
    int64_t spent_ms; // on the first
} worker_t;

static struct {
    ws_queue_t *queue;
    ws_sweep_t *sweeps[JOBS];
    memory_storage_t *storages[JOBS];
    ws_job_t *jobs[JOBS];
    worker_t workers[MOST_WORKERS];
    size_t worker_count;
    int64_t now_ms, busy_ms[JOBS];
} farm;

static void lend(void *context, void *handle, const ws_lease_t *lease) {
    (void)context;
    worker_t *worker = handle;
    assert_true(worker->count < WS_LEASES_PER_THREAD);
    worker->leases[worker->count++] = *lease;
}

static void recall(void *context, void *handle, uint64_t lease_id) {
    (void)context;
    worker_t *worker = handle;
    if (worker->leases[0].id == lease_id) {
        worker->leases[0] = worker->leases[1];
        worker->spent_ms = 0;
    }
    worker->count--;
}

static void forget(void *context, void *handle, ws_leave_reason_t reason) {
    (void)context, (void)handle, (void)reason;
}

static void add_job(size_t index, size_t points, uint64_t frames) {
    static const double SNRS[] = {0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8};
    farm.sweeps[index] =
        toy_sweep(SNRS, points, (ws_stop_rule_t){.frames = frames, .max_frames = frames});
    farm.storages[index] = memory_storage_new();
    farm.jobs[index] = ws_job_new(farm.sweeps[index], memory_storage(farm.storages[index]));
    ws_queue_add(farm.queue, farm.jobs[index]);
}

static void open_farm(size_t workers, uint64_t seed, uint64_t hanging_frames) {
    memset(&farm, 0, sizeof farm);
    farm.queue =
        ws_queue_new(seed, (ws_queue_actions_t){.lend = lend, .recall = recall, .forget = forget});
    for (; farm.worker_count < workers; farm.worker_count++) {
        worker_t *worker = &farm.workers[farm.worker_count];
        worker->queue_worker = ws_queue_join(
            farm.queue, &(ws_join_request_t){.worker_id = farm.worker_count, .threads = 1}, worker);
    }
    add_job(HANGING, 8, hanging_frames);
}

static void close_farm(void) {
    ws_queue_destroy(farm.queue);
    for (size_t i = 0; i < JOBS; i++) {
        ws_job_destroy(farm.jobs[i]);
        memory_storage_destroy(farm.storages[i]);
        ws_sweep_destroy(farm.sweeps[i]);
    }
}

static void work(worker_t *worker) {
    static ws_cell_t tallies[1024][TOY_CELLS];
    const uint64_t ids[] = {worker->leases[0].id, worker->leases[1].id};
    ws_queue_heartbeat(farm.queue, worker->queue_worker, false, ids, worker->count);
    if (worker->count == 0)
        return;
    const ws_lease_t lease = worker->leases[0];
    const bool hangs = !farm.sweeps[SMALL] || lease.point != farm.sweeps[SMALL]->points[0].point;
    farm.busy_ms[hangs ? HANGING : SMALL] += STEP_MS;
    const int64_t spent_ms = worker->spent_ms += STEP_MS;
    if (spent_ms < (hangs ? TIMEOUT_MS : (int64_t)lease.block_count * BLOCK_MS))
        return;
    recall(NULL, worker, lease.id);
    if (hangs) {
        ws_queue_failure(farm.queue, worker->queue_worker, lease.id, lease.first_block, "it hangs");
        return;
    }
    for (uint64_t i = 0; i < lease.block_count; i++)
        toy_tally(lease.point, lease.first_block + i, tallies[i]);
    ws_queue_result(farm.queue, worker->queue_worker, lease.id, lease.first_block, tallies,
                    lease.block_count * sizeof tallies[0], 1000 * (uint64_t)spent_ms);
}

// Runs until `end_ms`, or until the small job has finished.
static void run_until(int64_t end_ms) {
    while (farm.now_ms < end_ms &&
           !(farm.jobs[SMALL] && ws_queue_has_finished(farm.queue, farm.jobs[SMALL]))) {
        ws_queue_tick(farm.queue, farm.now_ms += STEP_MS);
        for (size_t i = 0; i < farm.worker_count; i++)
            work(&farm.workers[i]);
    }
}

TEST(a_small_job_waits_only_for_the_blocks_that_hang_when_it_comes) {
    enum { OWN_MS = SMALL_BLOCKS * BLOCK_MS };
    for (size_t workers = 1; workers <= MOST_WORKERS; workers++)
        for (int64_t round = 0; round < 2; round++) {
            open_farm(workers, workers, 1);
            run_until(round * TIMEOUT_MS + TIMEOUT_MS / 2);
            add_job(SMALL, 1, SMALL_BLOCKS);
            run_until(10 * (int64_t)TIMEOUT_MS);
            assert_true(toy_job_is_right(farm.jobs[SMALL]));
            assert_between((double)(farm.now_ms - (round + 1) * TIMEOUT_MS), 0, 2 * OWN_MS);
            close_farm();
        }
}

TEST(blocks_that_time_out_count_towards_a_jobs_share) {
    open_farm(1, 1, 1);
    add_job(SMALL, 1, 1000000);
    run_until(8 * (int64_t)TIMEOUT_MS);
    assert_near((double)farm.busy_ms[HANGING], (double)farm.busy_ms[SMALL], 1.1 * TIMEOUT_MS);
    close_farm();
}

TEST(a_point_beyond_its_share_of_the_memory_waits_for_the_others) {
    open_farm(2, 1, 1);
    ws_queue_limit_memory(farm.queue, 1);
    run_until(STEP_MS);
    add_job(SMALL, 1, SMALL_BLOCKS);
    run_until(TIMEOUT_MS / 2);
    assert_int_equal(farm.busy_ms[HANGING], TIMEOUT_MS / 2); // on one of the two workers
    assert_int_equal(farm.busy_ms[SMALL], 0);
    run_until(2 * (int64_t)TIMEOUT_MS);
    assert_true(toy_job_is_right(farm.jobs[SMALL]));
    close_farm();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_small_job_waits_only_for_the_blocks_that_hang_when_it_comes),
        cmocka_unit_test(a_point_beyond_its_share_of_the_memory_waits_for_the_others),
        cmocka_unit_test(blocks_that_time_out_count_towards_a_jobs_share),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
