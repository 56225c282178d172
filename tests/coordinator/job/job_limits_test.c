// A job with little memory, and one whose storage often has no time.
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/memory_storage.h"
#include "tests/support/toy_model.h"

static const double SNRS[] = {0.2, 0.5, 1, 0.3, 2};
enum { POINTS = WS_COUNT_OF(SNRS) };

static struct {
    ws_storage_t inner;
    ws_xoshiro_t random;
    ws_stop_reason_t reasons[POINTS]; // as last saved
    uint64_t blocks[POINTS];
    bool has_outcome[POINTS];
} busy;

static bool has_time(void) {
    return ws_xoshiro_next(&busy.random) % 3 == 0;
}

static bool restore(void *context, size_t position, ws_fold_t *fold) {
    return has_time() && busy.inner.restore(context, position, fold);
}

static bool save_outcome(void *context, size_t position, ws_stop_reason_t reason,
                         const ws_prefix_t *prefix) {
    (void)context;
    if (!has_time())
        return false;
    assert_true(position == 0 || busy.has_outcome[position - 1]);
    if (reason != WS_SKIPPED && prefix->blocks > 0) { // the tally must be whole
        ws_cell_t stored[TOY_CELLS];
        assert_true(busy.inner.load_prefix(
            context, position, &(ws_prefix_t){.blocks = prefix->blocks, .tally = stored}));
        assert_memory_equal(prefix->tally, stored, sizeof stored);
    }
    busy.has_outcome[position] = true;
    busy.reasons[position] = reason;
    busy.blocks[position] = prefix->blocks;
    return true;
}

static void run_with_busy_storage(memory_storage_t *memory, ws_stop_rule_t rule) {
    ws_sweep_t *sweep = toy_sweep(SNRS, POINTS, rule);
    ws_storage_t storage = busy.inner = memory_storage(memory);
    storage.restore = restore;
    storage.save_outcome = save_outcome;
    memset(busy.has_outcome, 0, sizeof busy.has_outcome);
    ws_job_t *job = ws_job_new(sweep, storage);
    while (!ws_job_is_saved(job) || ws_job_open_count(job) > 0) {
        ws_job_advance(job);
        if (!ws_job_is_loaded(job))
            continue;
        assert_true(busy.has_outcome[POINTS - 1]);
        toy_advance(job, ws_xoshiro_next(&busy.random) % 20);
        ws_job_save_progress(job, false);
        if (ws_xoshiro_next(&busy.random) % 30 == 0)
            ws_job_reload(job);
    }
    assert_true(toy_job_is_right(job));
    for (size_t i = 0; i < POINTS; i++) {
        const ws_fold_t *fold = ws_job_fold(job, i);
        assert_int_equal(busy.reasons[i], ws_fold_reason(fold));
        assert_true(busy.reasons[i] == WS_SKIPPED ||
                    busy.blocks[i] == ws_fold_prefix(fold)->blocks);
    }
    ws_job_destroy(job);
    ws_sweep_destroy(sweep);
}

TEST(whenever_the_storage_has_time_every_last_outcome_is_saved) {
    busy.random = ws_seed_entry(1, 0);
    for (uint64_t trial = 0; trial < 100; trial++) {
        memory_storage_t *memory = memory_storage_new();
        for (uint64_t errors = 1 + trial % 7; errors < 30; errors *= 3) // each extends the last
            run_with_busy_storage(memory, (ws_stop_rule_t){.min_frame_errors = errors,
                                                           .max_frames = 300,
                                                           .stop_below_fer = trial % 2 ? 0.2 : 0});
        memory_storage_destroy(memory);
    }
}

TEST(without_memory_one_point_goes_on_at_a_time_and_frees_it_at_its_end) {
    ws_sweep_t *sweep = toy_sweep(SNRS, 2, (ws_stop_rule_t){.frames = 5, .max_frames = 5});
    memory_storage_t *memory = memory_storage_new();
    ws_job_t *job = ws_job_new(sweep, memory_storage(memory));
    ws_job_limit_memory(job, 0);
    assert_int_equal(ws_fold_lend(ws_job_fold(job, 0), 5), 1);
    assert_int_equal(ws_fold_lend(ws_job_fold(job, 1), 5), 0);
    ws_fold_take_back(ws_job_fold(job, 0), 0, 1);
    assert_int_equal(toy_advance(job, 100), 10);
    assert_true(toy_job_is_right(job));
    ws_job_destroy(job);
    memory_storage_destroy(memory);
    ws_sweep_destroy(sweep);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whenever_the_storage_has_time_every_last_outcome_is_saved),
        cmocka_unit_test(without_memory_one_point_goes_on_at_a_time_and_frees_it_at_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
