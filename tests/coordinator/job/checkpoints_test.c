// Replicas that are stopped, and go on from the database.
#include "coordinator/job/open_replicas.h"
#include "coordinator/store/contributions.h"
#include "coordinator/store/record.h"
#include "tests/support/check.h"
#include "tests/support/ring_model.h"
#include "tests/support/shell.h"
#include "tests/support/simulated_pieces.h"
#include "tests/support/toy_model.h"

static ws_database_t *database;
static ws_sweep_t *sweep;
static ws_record_t *record;
static ws_job_t *job;

static void begin(const char *settings) {
    ws_error_t error;
    database = ws_database_open_writer("test.db", &error);
    sweep = ws_sweep_new();
    ws_sweep_add(sweep, "", ring_point("%s", settings), &(ws_stop_rule_t){0});
    record = ws_record_new(database, sweep);
    job = ws_job_new(sweep, ws_record_storage(record));
}

static void end(void) {
    ws_error_t error;
    ws_job_save_progress(job, true);
    assert_true(ws_database_commit(database, &error));
    ws_job_destroy(job);
    ws_record_destroy(record);
    ws_sweep_destroy(sweep);
    ws_database_close(database);
}

// Runs a piece of the stage under way. Between stages, it first cuts the next window into shards.
static void run_next_piece(ws_replica_t *replica) {
    ws_open_replicas_t *replicas = ws_job_open_replicas(job);
    if (ws_replica_stage(replica) == WS_BETWEEN_STAGES)
        assert_true(ws_open_replicas_start_shards(replicas, replica));
    uint64_t serial = 0;
    ws_replica_free_pieces(replica, &serial);
    const ws_piece_t piece = ws_replica_piece(replica, serial);
    keeper_t keeper = {0};
    assert_true(ws_open_replicas_accept(replicas, replica, serial,
                                        compute_piece(&keeper, sweep->points[0].point,
                                                      ws_replica_notes(replica)->replica_index,
                                                      &piece, 0, NULL)));
    keeper_clear(&keeper);
}

// Opens the next replica, and returns how many pieces it ran of at most `most`.
static size_t run_replica(size_t most) {
    ws_replica_t *replica = ws_open_replicas_open(ws_job_open_replicas(job), 0);
    const uint64_t replica_index = replica ? ws_replica_notes(replica)->replica_index : UINT64_MAX;
    size_t count = 0;
    for (; count < most && ws_open_replicas_find(ws_job_open_replicas(job), 0, replica_index);
         count++)
        run_next_piece(replica);
    return count;
}

static size_t run_to_the_end(const char *settings) {
    begin(settings);
    size_t count = 0;
    while (ws_job_open_count(job) > 0)
        count += run_replica(SIZE_MAX);
    assert_true(toy_job_is_right(job));
    assert_int_equal(ws_database_integer(database, "SELECT count(*) FROM checkpoints"), 0);
    end();
    return count;
}

// Replica 0 stops within window 5, and replica 1 ends out of order.
static void stop_midway(void) {
    begin("shard_cells=3 replicas=2");
    ws_job_credit(job, 0, "first", 0);
    ws_job_credit(job, 0, "second", 1);
    run_replica(4 * 5 + 2);
    run_replica(SIZE_MAX);
    end();
}

TEST(a_stopped_replica_goes_on_under_another_cut) {
    stop_midway();
    assert_int_equal(run_to_the_end("shard_cells=12 replicas=2"), 9 - 5);
}

TEST(a_damaged_checkpoint_is_ignored) {
    stop_midway();
    assert_status(0, "sqlite3 test.db 'UPDATE checkpoints SET replica = replica + 2;"
                     "UPDATE checkpoints SET replica = 3 - replica'");
    assert_int_equal(run_to_the_end("shard_cells=12 replicas=2"), 2 * 9);
}

TEST(a_wrong_machines_checkpoints_are_discarded) {
    stop_midway();
    begin("replicas=2");
    ws_contributions_discard(database, "second");
    end();
    assert_int_equal(run_to_the_end("shard_cells=12 replicas=2"), 9 - 5 + 9);
}

TEST(more_replicas_extend_a_point_and_fewer_give_the_fresh_answer) {
    assert_int_equal(run_to_the_end("shard_cells=12 replicas=2"), 2 * 9);
    assert_status(
        0, "for t in results histograms series; do wavesweep export test.db --table $t; done >two");
    assert_int_equal(run_to_the_end("shard_cells=6 replicas=5"), 3 * 2 * 9);
    assert_int_equal(run_to_the_end("replicas=1"), 0);
    assert_int_equal(run_to_the_end("replicas=2"), 0);
    assert_status(0, "for t in results histograms series; do wavesweep export test.db --table $t; "
                     "done | cmp two");
}

TEST(checkpoints_are_spaced_in_time) {
    begin("shard_cells=12 windows=100");
    run_replica(1);
    uint64_t saves = 0;
    for (int64_t now_ms = 0, saved = 0; now_ms < 9000; now_ms += 100) {
        run_next_piece(ws_open_replicas_at(ws_job_open_replicas(job), 0));
        ws_open_replicas_save_due(ws_job_open_replicas(job), now_ms);
        const int64_t window = ws_database_integer(database, "SELECT next_window FROM checkpoints");
        saves += window != saved;
        saved = window;
    }
    assert_int_equal(saves, 4);
    end();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(a_stopped_replica_goes_on_under_another_cut),
        scratch_test(a_damaged_checkpoint_is_ignored),
        scratch_test(a_wrong_machines_checkpoints_are_discarded),
        scratch_test(more_replicas_extend_a_point_and_fewer_give_the_fresh_answer),
        scratch_test(checkpoints_are_spaced_in_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
