// Points that are steered by reviews end the same way, whatever the order of their blocks and
// however often their job is lost.
#include "sweep/grid.h"
#include "tests/support/check.h"
#include "tests/support/toy_model.h"
#include "tests/support/toy_runs.h"

static const char *const SWEEPS[] = {
    "centre=5.2,31 snr=auto block_frames=32 stop_below_fer=0.01",
    "centre=5.2,31 target=0.1,0.5 block_frames=32 tolerance_db=0.1",
    "centre=12 target=0.3 stop_below_fer=0.05 block_frames=16",
    "model=toy_rising centre=7 target=0.5 target_of=delivered block_frames=32",
    ("model=toy_rising centre=7 snr=6.5,7,8 precision_of=delivered,draw_mean precision=0.05 "
     "block_frames=8"),
    "centre=3,4.5 snr=3:0.5:6 paired=on stop_below_fer=0.1 min_frame_errors=30 block_frames=8",
    "centre=3,3.2 snr=3,4 paired=on precision_of=fer precision=0.15 block_frames=8",
    "snr=1.85,1.9 seed=1,2 paired=on own_noise=off,on min_frame_errors=150"}; // beyond 8192 blocks

static uint64_t quiet_fingerprint(const char *settings) {
    toy_run_t run = toy_run(toy_sweep_of("%s", settings));
    const uint64_t fingerprint = toy_fingerprint(run.job);
    toy_run_again(&run, toy_sweep_of("%s", settings));
    assert_int_equal(run.computed_blocks, 0);
    assert_int_equal(toy_fingerprint(run.job), fingerprint);
    toy_run_clear(&run);
    return fingerprint;
}

TEST(the_order_of_blocks_crashes_and_reloads_change_nothing) {
    for (size_t i = 0; i < WS_COUNT_OF(SWEEPS); i++) {
        const uint64_t expected = quiet_fingerprint(SWEEPS[i]);
        const bool is_long = i + 1 == WS_COUNT_OF(SWEEPS);
        for (uint64_t order = 1; order <= (is_long ? 1 : 12); order++) {
            toy_run_t run = {.sweep = toy_sweep_of("%s", SWEEPS[i]),
                             .memory = memory_storage_new()};
            memory_storage_fit(run.memory, run.sweep);
            run.job = ws_job_new(run.sweep, memory_storage(run.memory));
            for (uint64_t turn = 1; ws_job_open_count(run.job) > 0; turn++) {
                toy_run_job(run.job, order * 1000 + turn, (is_long ? 9000 : 5 * order) + turn);
                if (turn % 3 == 0) {
                    ws_job_save_progress(run.job, true);
                    memory_storage_commit(run.memory);
                }
                if (turn % 4 == 0)
                    memory_storage_crash(run.memory);
                if (turn % 2 == 0)
                    ws_job_reload(run.job);
            }
            assert_int_equal(toy_fingerprint(run.job), expected);
            toy_run_clear(&run);
        }
    }
}

TEST(a_sweep_that_is_extended_or_loosened_equals_a_fresh_one) {
    static const char *const STEPS[][2] = {
        {"centre=9 target=0.1 block_frames=32 tolerance_db=0.1",
         "centre=9 target=0.1 block_frames=32 tolerance_db=0.02"},
        {"centre=9 snr=auto block_frames=32 stop_below_fer=0.02",
         "centre=9 snr=auto block_frames=32 stop_below_fer=0.002"},
        {"snr=1 precision_of=draw_mean precision=0.05",
         "snr=1 precision_of=draw_mean precision=0.02"}};
    for (size_t i = 0; i < WS_COUNT_OF(STEPS); i++) {
        toy_run_t run = toy_run(toy_sweep_of("%s", STEPS[i][0])),
                  fresh = toy_run(toy_sweep_of("%s", STEPS[i][1]));
        const uint64_t loose = toy_fingerprint(run.job);
        toy_run_again(&run, toy_sweep_of("%s", STEPS[i][1]));
        assert_int_equal(toy_fingerprint(run.job), toy_fingerprint(fresh.job));
        assert_true(run.computed_blocks > 0 && run.computed_blocks < fresh.computed_blocks);
        toy_run_again(&fresh, toy_sweep_of("%s", STEPS[i][0]));
        assert_int_equal(toy_fingerprint(fresh.job), loose);
        toy_run_clear(&run);
        toy_run_clear(&fresh);
    }
}

TEST(paired_variants_end_level_and_each_has_met_its_rule) {
    toy_run_t run = toy_run(toy_sweep_of("%s", SWEEPS[5]));
    const size_t length = run.sweep->point_count / 2;
    size_t level = 0, alone = 0;
    for (size_t i = 0; i < length; i++) {
        const ws_fold_t *better = ws_job_fold(run.job, i),
                        *worse = ws_job_fold(run.job, length + i);
        if (ws_fold_reason(worse) == WS_SKIPPED)
            continue;
        assert_true(ws_fold_prefix(worse)->blocks >= WS_LEAST_SPREAD_BLOCKS);
        alone += ws_fold_reason(better) == WS_SKIPPED;
        if (ws_fold_reason(better) == WS_SKIPPED)
            continue;
        assert_int_equal(ws_fold_prefix(better)->blocks, ws_fold_prefix(worse)->blocks);
        assert_true(ws_fold_prefix(better)->tally[WS_FRAME_ERRORS].count >= 30);
        level++;
    }
    assert_int_equal(level, 3);
    assert_int_equal(alone, 3);
    toy_run_clear(&run);
}

static uint64_t fingerprint_with_late_start(const char *text, int late_turns) {
    ws_settings_t *settings = ws_settings_new();
    ws_error_t error;
    assert_true(ws_settings_parse_file(settings, "sweep.ini", text, &error));
    toy_run_t run = {.sweep = ws_grid_expand(settings, toy_models, &error),
                     .memory = memory_storage_new()};
    memory_storage_fit(run.memory, run.sweep);
    run.job = ws_job_new(run.sweep, memory_storage(run.memory));
    for (int turn = 0; turn < late_turns; turn++) { // the first point's worker is slow
        ws_job_advance(run.job);
        const size_t position = 1 + (size_t)turn % (run.sweep->point_count - 1);
        if (ws_fold_reason(ws_job_fold(run.job, position)) == WS_INCOMPLETE)
            toy_run_ahead(run.job, position, 1);
    }
    toy_run_job(run.job, 0, UINT64_MAX);
    const uint64_t fingerprint = toy_fingerprint(run.job);
    toy_run_clear(&run);
    ws_settings_destroy(settings);
    return fingerprint;
}

// On a floor at the limit, the first point may end its curve although the second would not. The
// third must then not lengthen its partner.
TEST(a_variant_that_is_skipped_counts_for_nothing_also_on_unequal_grids) {
    for (int seed = 1; seed <= 20; seed++) {
        char text[256];
        snprintf(text, sizeof text,
                 "model=toy\nseed=%d\npaired=on\nstop_below_fer=0.1\nmin_frame_errors=20\n"
                 "block_frames=8\nown_noise=on\n[good]\ncentre=1\nfloor=0.1\nsnr=20,21,22\n"
                 "[poor]\ncentre=22\nsnr=22\n",
                 seed);
        assert_int_equal(fingerprint_with_late_start(text, 1000),
                         fingerprint_with_late_start(text, 0));
    }
}

// The draws are uniform, so their mean and their median are both a half.
TEST(a_figure_that_ends_its_point_is_as_precise_as_asked_and_covers_the_truth) {
    enum { SEEDS = 300 };
    static const char *const FIGURES[] = {"draw_mean", "draw_p50"};
    for (size_t i = 0; i < WS_COUNT_OF(FIGURES); i++) {
        double covered = 0;
        for (int seed = 1; seed <= SEEDS; seed++) {
            toy_run_t run = toy_run(toy_sweep_of(
                "snr=9 block_frames=16 seed=%d precision_of=%s precision=0.03", seed, FIGURES[i]));
            const ws_interval_t y = toy_curve_of(run.job, FIGURES[i]).items[0].y;
            assert_between((y.high - y.low) / 2 / y.value, 0.015, 0.03);
            covered += y.low <= 0.5 && 0.5 <= y.high;
            toy_run_clear(&run);
        }
        assert_between(covered / SEEDS, 0.91, 0.99);
    }
}

TEST(a_block_that_fails_ends_its_search_only_if_the_search_needs_it) {
    for (uint64_t block = 2; block <= 5000; block *= 50) {
        ws_sweep_t *sweep = toy_sweep_of("centre=9 target=0.1 block_frames=32");
        memory_storage_t *memory = memory_storage_new();
        memory_storage_fit(memory, sweep);
        ws_job_t *job = ws_job_new(sweep, memory_storage(memory));
        while (ws_job_open_count(job) > 0) {
            for (size_t i = ws_job_first_open(job); i != WS_NO_POSITION;
                 i = ws_job_next_open(job, i)) {
                ws_fold_t *fold = ws_job_fold(job, i);
                const uint64_t first = ws_fold_next_free(fold);
                const uint64_t lent = first <= block ? ws_fold_lend(fold, block + 1 - first) : 0;
                if (lent > 0)
                    ws_job_fail(job, i, block, "the toy broke");
                ws_fold_take_back(fold, first, lent);
            }
            toy_run_job(job, 0, 1);
        }
        ws_error_t error;
        assert_int_equal(ws_job_has_no_failure(job, &error), block > 2);
        ws_job_destroy(job);
        memory_storage_destroy(memory);
        ws_sweep_destroy(sweep);
    }
}

TEST(members_that_wait_leave_their_memory_to_the_others) {
    for (size_t i = 0; i + 1 < WS_COUNT_OF(SWEEPS); i++) {
        toy_run_t run = {.sweep = toy_sweep_of("%s", SWEEPS[i]), .memory = memory_storage_new()};
        memory_storage_fit(run.memory, run.sweep);
        run.job = ws_job_new(run.sweep, memory_storage(run.memory));
        ws_job_limit_memory(run.job, 1);
        toy_run_job(run.job, 5, UINT64_MAX);
        assert_int_equal(toy_fingerprint(run.job), quiet_fingerprint(SWEEPS[i]));
        assert_int_equal(ws_job_memory_bytes(run.job), 0);
        toy_run_clear(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_of_blocks_crashes_and_reloads_change_nothing),
        cmocka_unit_test(a_sweep_that_is_extended_or_loosened_equals_a_fresh_one),
        cmocka_unit_test(paired_variants_end_level_and_each_has_met_its_rule),
        cmocka_unit_test(a_variant_that_is_skipped_counts_for_nothing_also_on_unequal_grids),
        cmocka_unit_test(a_figure_that_ends_its_point_is_as_precise_as_asked_and_covers_the_truth),
        cmocka_unit_test(a_block_that_fails_ends_its_search_only_if_the_search_needs_it),
        cmocka_unit_test(members_that_wait_leave_their_memory_to_the_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
