// An exchange that outlasts the coordinator's wait for it.
#include "common/os/clock.h"
#include "coordinator/job/open_replicas.h"
#include "tests/support/check.h"
#include "tests/support/memory_storage.h"
#include "tests/support/ring_model.h"

#include <stdatomic.h>

static atomic_bool may_return;

static bool held_exchange(void *prepared, const ws_exchange_t *step, ws_error_t *error) {
    while (!may_return)
        ws_clock_sleep_ms(1);
    return ring_model.exchange(prepared, step, error);
}

// Otherwise the event loop would sleep, with all workers idle and the shards ready to be lent.
TEST(the_job_still_has_work_in_the_step_that_takes_the_exchange_in) {
    ws_model_t model = ring_model;
    model.exchange = held_exchange;
    ring_point_model = &model;
    ws_sweep_t *sweep = ws_sweep_new();
    ws_sweep_add(sweep, "", ring_point("windows=3"), &(ws_stop_rule_t){0});
    memory_storage_t *memory = memory_storage_new();
    memory_storage_fit(memory, sweep);
    ws_job_t *job = ws_job_new(sweep, memory_storage(memory));
    ws_open_replicas_t *replicas = ws_job_open_replicas(job);
    ws_open_replicas_exchange_in_background(replicas, 1);
    ws_replica_t *replica = ws_open_replicas_open(replicas, 0);

    assert_false(ws_open_replicas_start_shards(replicas, replica));
    assert_true(ws_job_advance(job));
    may_return = true;
    while (ws_replica_stage(replica) == WS_IN_EXCHANGE)
        assert_true(ws_job_advance(job));
    assert_int_equal(ws_replica_stage(replica), WS_IN_SHARDS);
    assert_false(ws_job_advance(job));

    ws_job_destroy(job);
    memory_storage_destroy(memory);
    ws_sweep_destroy(sweep);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_job_still_has_work_in_the_step_that_takes_the_exchange_in),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
