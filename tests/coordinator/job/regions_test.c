// A replica of model `cell` in regions, between the coordinator's replica and workers' runners.
#include "common/repeat_code.h"
#include "coordinator/job/replica.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/simulate.h"

enum { WORKERS = 2, NO_WORKER = 0 };

static const char *const NETWORKS[] = {"traffic=mixed", "traffic=mixed controller=adaptive"};

typedef struct {
    ws_point_t *point;
    ws_xoshiro_t entry;
    ws_replica_t *replica;
    ws_runner_t *runners[WORKERS + 1]; // by worker id; the first has no cache
    ws_shard_cache_t *caches[WORKERS + 1];
    ws_buffer_t requests, result;
} farm_t;

static farm_t farm_of(const char *settings) {
    farm_t farm = {.point = point_of("cell", 1,
                                     "rus=12 shard_rus=2 ues_per_ru=20 driving_share=0.5 slots=480 "
                                     "window_slots=40 %s",
                                     settings),
                   .entry = ws_seed_entry(1, 0)};
    farm.replica = ws_replica_new(farm.point, 0, 0);
    ws_error_t error;
    for (size_t id = 0; id <= WORKERS; id++) {
        assert_non_null(farm.runners[id] = ws_runner_new(farm.point, &error));
        farm.caches[id] = id == NO_WORKER ? NULL : ws_shard_cache_new(1);
        ws_runner_use_cache(farm.runners[id], farm.caches[id]);
    }
    return farm;
}

static void clear(farm_t *farm) {
    for (size_t id = 0; id <= WORKERS; id++) {
        ws_runner_destroy(farm->runners[id]);
        ws_shard_cache_destroy(farm->caches[id]);
    }
    ws_replica_destroy(farm->replica);
    ws_point_destroy(farm->point);
    ws_buffer_clear(&farm->requests);
    ws_buffer_clear(&farm->result);
}

// Returns false once the replica has ended.
static bool start_window(farm_t *farm) {
    ws_error_t error;
    ws_replica_start_exchange(farm->replica);
    assert_true(ws_replica_exchange(farm->replica, farm->runners[NO_WORKER], &error));
    ws_replica_start_shards(farm->replica, 1);
    ws_replica_notes(farm->replica)->regions.cache_id = 1;
    return ws_replica_stage(farm->replica) == WS_IN_SHARDS;
}

static ws_piece_t piece_for(farm_t *farm, uint32_t first, uint64_t worker_id) {
    farm->requests.length = 0;
    return ws_replica_piece_for(farm->replica, ws_replica_serial(farm->replica, first), worker_id,
                                &farm->requests);
}

static bool compute(farm_t *farm, ws_piece_t piece, uint64_t worker_id) {
    ws_error_t error;
    return ws_runner_run_piece(farm->runners[worker_id], 0, &farm->entry, &piece,
                               (ws_span_limit_t){0}, &farm->result, &error);
}

// A worker that keeps nothing must give the same bytes, or a spot check would blame one of them.
static void run_region(farm_t *farm, uint32_t first, uint32_t count, uint64_t worker_id) {
    ws_replica_cut_region(farm->replica, first, count);
    assert_true(compute(farm, piece_for(farm, first, NO_WORKER), NO_WORKER));
    ws_buffer_t replayed = ws_buffer_copy_of(ws_reader_of(&farm->result));
    assert_true(compute(farm, piece_for(farm, first, worker_id), worker_id));
    assert_true(ws_reader_equal(ws_reader_of(&replayed), ws_reader_of(&farm->result)));
    ws_buffer_clear(&replayed);
    for (uint32_t i = first; i < first + count; i++)
        ws_replica_shards(farm->replica)[i].keeper_id = worker_id;
    assert_true(ws_replica_accept(farm->replica, ws_replica_serial(farm->replica, first),
                                  ws_reader_of(&farm->result)));
}

static void run_randomly(farm_t *farm, ws_xoshiro_t *random) {
    const uint32_t shard_count = farm->point->plan.shards;
    while (start_window(farm)) {
        const bool is_last = ws_replica_window(farm->replica) + 1 == farm->point->plan.windows;
        for (uint32_t i = 0; i < shard_count; i++)
            ws_replica_shards(farm->replica)[i].is_returned =
                is_last || ws_xoshiro_next(random) % 6 == 0;
        for (uint32_t first = 0, count = 0; first < shard_count; first += count) {
            count = 1 + (uint32_t)(ws_xoshiro_next(random) % (shard_count - first));
            run_region(farm, first, count, 1 + ws_xoshiro_next(random) % WORKERS);
        }
    }
}

TEST(any_regions_workers_and_replays_give_the_tally_of_one_thread) {
    ws_xoshiro_t random = ws_seed_entry(2, 0);
    for (size_t i = 0; i < WS_COUNT_OF(NETWORKS); i++) {
        farm_t farm = farm_of(NETWORKS[i]);
        run_randomly(&farm, &random);
        const size_t bytes = ws_layout_bytes(&farm.point->layout);
        ws_cell_t *expected = ws_alloc(bytes, 1);
        ws_error_t error;
        assert_true(ws_runner_run(farm.runners[NO_WORKER], 0, &farm.entry, expected, &error));
        assert_non_null(ws_replica_final_tally(farm.replica));
        assert_memory_equal(ws_replica_final_tally(farm.replica), expected, bytes);
        free(expected);
        clear(&farm);
    }
}

// Leaves the replica in its third window, with one free region whose states worker 1 has.
static farm_t farm_under_way(void) {
    farm_t farm = farm_of(NETWORKS[0]);
    while (start_window(&farm) && ws_replica_window(farm.replica) < 2)
        run_region(&farm, 0, farm.point->plan.shards, 1);
    ws_replica_cut_region(farm.replica, 0, farm.point->plan.shards);
    return farm;
}

TEST(the_keeper_gets_and_returns_far_less_than_the_state) {
    farm_t farm = farm_under_way();
    const size_t state_bytes = ws_input_log_state_bytes(ws_replica_log(farm.replica));
    const ws_piece_t piece = piece_for(&farm, 0, 1);
    assert_true(compute(&farm, piece, 1));
    assert_between(piece.state.left + piece.broadcast.left + farm.result.length, 100,
                   state_bytes / 2.0);
    clear(&farm);
}

TEST(a_worker_without_the_states_answers_with_nothing) {
    farm_t farm = farm_under_way();
    assert_true(compute(&farm, piece_for(&farm, 0, 1), 2));
    assert_int_equal(farm.result.length, 0);
    assert_false(ws_replica_accept(farm.replica, ws_replica_serial(farm.replica, 0),
                                   ws_reader_of(&farm.result)));
    clear(&farm);
}

TEST(a_region_that_does_not_fit_its_inputs_is_refused) {
    farm_t farm = farm_under_way();
    const ws_piece_t good = piece_for(&farm, 0, NO_WORKER);
    ws_buffer_t requests = {0}, cut = {0};
    assert_true(ws_repeat_unpack(good.state, &requests));
    ws_repeat_pack((ws_reader_t){requests.bytes, requests.length - 1}, &cut);
    ws_piece_t bad[] = {good, good, good, good, good, good, good, good};
    bad[0].state = ws_reader_of(&cut);
    bad[1].state.left--;
    bad[2].broadcast.left--;
    bad[3].broadcast = ws_input_log_broadcasts(ws_replica_log(farm.replica), false);
    bad[4].region_shards--;
    bad[5].region_shards = UINT32_MAX;
    bad[6].shard = 1;
    bad[7].window = 1; // its replay would start before the first window
    for (size_t i = 0; i < WS_COUNT_OF(bad); i++)
        assert_false(compute(&farm, bad[i], NO_WORKER));
    assert_true(compute(&farm, good, NO_WORKER));
    ws_buffer_clear(&requests);
    ws_buffer_clear(&cut);
    clear(&farm);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_regions_workers_and_replays_give_the_tally_of_one_thread),
        cmocka_unit_test(the_keeper_gets_and_returns_far_less_than_the_state),
        cmocka_unit_test(a_worker_without_the_states_answers_with_nothing),
        cmocka_unit_test(a_region_that_does_not_fit_its_inputs_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
