#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/memory_storage.h"
#include "tests/support/toy_model.h"

// Lends in rounds, and returns the blocks shuffled, some twice and some not at all.
static void run_in_disorder(ws_job_t *job, ws_xoshiro_t *random) {
    while (ws_job_open_count(job) > 0) {
        const size_t position = ws_xoshiro_next(random) % ws_job_sweep(job)->point_count;
        ws_fold_t *fold = ws_job_fold(job, position);
        const uint64_t first = ws_fold_next_free(fold);
        const uint64_t count = ws_fold_lend(fold, 1 + ws_xoshiro_next(random) % 70);
        for (uint64_t i = 0; i < 2 * count; i++) {
            const uint64_t block = first + ws_xoshiro_next(random) % count;
            ws_cell_t tally[TOY_CELLS];
            toy_tally(ws_job_sweep(job)->points[position].point, block, tally);
            ws_job_add(job, position, block, 1, tally);
        }
        ws_fold_take_back(fold, first, count);
    }
}

TEST(the_order_of_arrival_never_shows) {
    ws_xoshiro_t random = ws_seed_entry(1, 0);
    for (uint64_t trial = 0; trial < 60; trial++) {
        const ws_stop_rule_t rule = {.min_frame_errors = 1 + trial,
                                     .max_frames = 900,
                                     .stop_below_fer = trial % 2 ? 0.2 : 0};
        ws_sweep_t *sweep = toy_sweep((const double[]){0.2, 1, 0.5, 2}, 4, rule);
        memory_storage_t *memory = memory_storage_new();
        ws_job_t *job = ws_job_new(sweep, memory_storage(memory));
        run_in_disorder(job, &random);
        assert_true(toy_job_is_right(job));
        ws_job_destroy(job);
        memory_storage_destroy(memory);
        ws_sweep_destroy(sweep);
    }
}

// Returns the blocks that it had to compute.
static uint64_t run(memory_storage_t *memory, ws_stop_rule_t rule, uint64_t *result_blocks) {
    rule.max_frames = 1000000;
    ws_sweep_t *sweep = toy_sweep((const double[]){1}, 1, rule);
    ws_job_t *job = ws_job_new(sweep, memory_storage(memory));
    const uint64_t computed = toy_advance(job, UINT64_MAX);
    assert_true(toy_job_is_right(job));
    *result_blocks = ws_fold_prefix(ws_job_fold(job, 0))->blocks;
    ws_job_destroy(job);
    ws_sweep_destroy(sweep);
    return computed;
}

TEST(any_rule_reuses_what_is_stored_and_finds_the_fresh_answer) {
    const ws_stop_rule_t rules[] = {
        {.min_frame_errors = 50},   {.min_frame_errors = 2001}, {.min_frame_errors = 20},
        {.precision = 0.03},        {.frames = 70001},          {.min_bit_errors = 9001},
        {.min_frame_errors = 2001}, {.precision = 0.025},       {.frames = 33333}};
    memory_storage_t *memory = memory_storage_new();
    uint64_t longest = 0;
    for (size_t i = 0; i < WS_COUNT_OF(rules); i++) {
        uint64_t blocks = 0;
        const uint64_t computed = run(memory, rules[i], &blocks);
        if (blocks > longest)
            assert_int_equal(computed, blocks - longest);
        else
            assert_between(computed, 0, blocks < 8192 ? 0 : 16); // the spacing of stored prefixes
        assert_int_equal(run(memory, rules[i], &blocks), 0);
        longest = WS_MAX(longest, blocks);
    }
    memory_storage_destroy(memory);
}

TEST(a_missing_block_bounds_what_is_lent) {
    ws_sweep_t *sweep = toy_sweep((const double[]){1}, 1, (ws_stop_rule_t){.max_frames = 1 << 30});
    ws_fold_context_t shared = {.limit_bytes = SIZE_MAX};
    ws_fold_t *fold = ws_fold_new(&sweep->points[0], 0, &shared);
    assert_between(ws_fold_lend(fold, 1 << 30) * TOY_CELLS * sizeof(ws_cell_t), 1 << 20, 16 << 20);
    assert_int_equal(ws_fold_lend(fold, 1), 0);
    ws_fold_take_back(fold, 5, 2);
    assert_int_equal(ws_fold_next_free(fold), 5);
    assert_int_equal(ws_fold_lend(fold, 9), 2);
    ws_fold_destroy(fold);
    ws_sweep_destroy(sweep);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_of_arrival_never_shows),
        cmocka_unit_test(any_rule_reuses_what_is_stored_and_finds_the_fresh_answer),
        cmocka_unit_test(a_missing_block_bounds_what_is_lent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
