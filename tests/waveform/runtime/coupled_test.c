// Replicas, their pieces and their snapshots, on a ring of cells.
#include "common/interval.h"
#include "seedtable/table.h"
#include "tests/support/check.h"
#include "tests/support/ring_model.h"
#include "waveform/runtime/estimates.h"
#include "waveform/runtime/runner.h"

enum { MAX_CELLS = 64, WINDOWS = 9 };

static void run_whole(const ws_point_t *point, uint64_t replica, ws_cell_t tally[MAX_CELLS]) {
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    const ws_xoshiro_t entry = ws_seed_entry(1, replica);
    assert_true(ws_runner_run(runner, replica, &entry, tally, &error));
    ws_runner_destroy(runner);
}

// Of replica 0. The result may be what the piece reads from.
static bool run_piece(const ws_point_t *point, ws_piece_t piece, ws_span_limit_t limit,
                      ws_buffer_t *result) {
    ws_error_t error;
    ws_runner_t *runner = ws_runner_new(point, &error);
    const ws_xoshiro_t entry = ws_seed_entry(1, 0);
    ws_buffer_t fresh = {0};
    const bool ok = ws_runner_run_piece(runner, 0, &entry, &piece, limit, &fresh, &error);
    ws_runner_destroy(runner);
    ws_buffer_clear(result);
    *result = fresh;
    return ok;
}

static bool run_span(const ws_point_t *point, uint64_t window, uint64_t count, ws_buffer_t *state) {
    return run_piece(
        point, (ws_piece_t){.window = window, .window_count = count, .state = ws_reader_of(state)},
        (ws_span_limit_t){0}, state);
}

TEST(a_replica_equals_lock_step_whatever_the_shard_size) {
    for (int shard_cells = 1; shard_cells <= RING_CELLS; shard_cells++) {
        ws_point_t *point = ring_point("shard_cells=%d", shard_cells);
        for (uint64_t replica = 0; replica < 3; replica++) {
            ws_cell_t tally[MAX_CELLS];
            run_whole(point, replica, tally);
            assert_int_equal(tally[WS_FRAMES].count, RING_CELLS * WINDOWS);
            assert_int_equal(tally[WS_BITS].count, ring_lock_step_bits(point, replica));
            assert_int_equal(tally[RING_EXCHANGES].count, WINDOWS + 1);
        }
        ws_point_destroy(point);
    }
}

TEST(a_snapshot_goes_on_under_another_cut) {
    ws_point_t *fine = ring_point("shard_cells=1"), *coarse = ring_point("shard_cells=5");
    ws_cell_t expected[MAX_CELLS];
    run_whole(fine, 0, expected);
    for (uint64_t window = 1; window < WINDOWS; window++) {
        ws_buffer_t state = {0};
        ws_snapshot_t end = {0};
        assert_true(run_span(fine, 0, window, &state));
        assert_true(run_span(coarse, window, WINDOWS - window, &state));
        assert_true(ws_snapshot_decode(ws_reader_of(&state), &fine->layout, fine->plan, &end));
        assert_int_equal(end.window, WINDOWS + 1);
        assert_memory_equal(end.tally, expected, ws_layout_bytes(&fine->layout));
        ws_snapshot_clear(&end);
        ws_buffer_clear(&state);
    }
    ws_point_destroy(fine);
    ws_point_destroy(coarse);
}

static bool is_third_call(void *calls) {
    return ++*(int *)calls == 3;
}

TEST(a_span_that_ends_early_equals_a_shorter_one) {
    ws_point_t *point = ring_point("windows=9");
    ws_buffer_t early = {0}, shorter = {0};
    assert_true(run_piece(point, (ws_piece_t){.window_count = 8},
                          (ws_span_limit_t){is_third_call, &(int){0}}, &early));
    assert_true(run_span(point, 0, 3, &shorter));
    assert_true(ws_reader_equal(ws_reader_of(&early), ws_reader_of(&shorter)));
    ws_buffer_clear(&early);
    ws_buffer_clear(&shorter);
    ws_point_destroy(point);
}

TEST(a_piece_that_the_replica_lacks_is_refused) {
    ws_point_t *point = ring_point("shard_cells=3");
    const ws_reader_t broadcast = {(const uint8_t[8]){0}, 8};
    const ws_piece_t pieces[] = {{.window_count = WINDOWS + 1},
                                 {.window = 2, .window_count = 1}, // with the state of window 0
                                 {.window = UINT64_MAX, .window_count = 2},
                                 {.is_shard = true, .shard = 4, .broadcast = broadcast},
                                 {.is_shard = true, .window = WINDOWS, .broadcast = broadcast}};
    ws_buffer_t result = {0};
    for (size_t i = 0; i < WS_COUNT_OF(pieces); i++)
        assert_false(run_piece(point, pieces[i], (ws_span_limit_t){0}, &result));
    assert_true(run_piece(point, (ws_piece_t){.is_shard = true, .shard = 3, .broadcast = broadcast},
                          (ws_span_limit_t){0}, &result));
    ws_buffer_clear(&result);
    ws_point_destroy(point);
}

// On a copy of the exact length, so that the sanitizer sees a read beyond it.
static bool decodes(const ws_point_t *point, const ws_buffer_t *bytes, size_t length) {
    ws_buffer_t copy = ws_buffer_copy_of((ws_reader_t){bytes->bytes, length});
    ws_snapshot_t snapshot = {0};
    ws_reader_t output, tally;
    if (ws_shard_result_open(ws_reader_of(&copy), &point->layout, &output, &tally))
        assert_int_equal(output.left + tally.left + sizeof(uint64_t), length);
    const bool ok = ws_snapshot_decode(ws_reader_of(&copy), &point->layout, point->plan, &snapshot);
    assert_true(snapshot.window <= WINDOWS + 1);
    ws_snapshot_clear(&snapshot);
    ws_buffer_clear(&copy);
    return ok;
}

TEST(damaged_snapshots_are_refused_or_stay_within_bounds) {
    ws_point_t *point = ring_point("shard_cells=5");
    ws_buffer_t state = {0};
    assert_true(run_span(point, 0, 4, &state));
    const size_t length = state.length;
    ws_buffer_append(&state, "", 1);
    for (size_t cut = 1; cut <= length + 1; cut++)
        assert_int_equal(decodes(point, &state, cut), cut == length);
    size_t refused = 0;
    for (size_t bit = 0; bit < 8 * length; bit++) {
        state.bytes[bit / 8] ^= 1 << bit % 8;
        refused += !decodes(point, &state, length);
        state.bytes[bit / 8] ^= 1 << bit % 8;
    }
    assert_between(refused, 7 * 60, 8 * length - 1); // seven numbers of 64 bits give its shape
    ws_buffer_clear(&state);
    ws_point_destroy(point);
}

// Every load is uniform from 0 to 999.
TEST(intervals_from_a_few_replicas_cover_the_truth) {
    enum { TRIALS = 1500, LOAD_MEAN = WS_STANDARD_ESTIMATES };
    ws_point_t *point = ring_point("windows=3");
    assert_string_equal(ws_estimate_name(&ring_model, LOAD_MEAN).text, "load_mean");
    const uint64_t counts[] = {2, 4, 12};
    for (uint64_t i = 0, replica = 0; i < WS_COUNT_OF(counts); i++) {
        double covered = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            ws_cell_t total[MAX_CELLS] = {{0}}, tally[MAX_CELLS];
            for (uint64_t j = 0; j < counts[i]; j++) {
                run_whole(point, replica++, tally);
                ws_tally_add(&point->layout, total, tally);
            }
            double *values = ws_estimates_new(&ring_model, point->params, &point->layout, total);
            const ws_interval_t interval = ws_replica_interval(
                values[LOAD_MEAN], total + ws_layout_moments(&point->layout, LOAD_MEAN));
            covered += interval.low <= 499.5 && 499.5 <= interval.high;
            free(values);
        }
        assert_near(covered / TRIALS, 0.95, 0.017);
    }
    ws_point_destroy(point);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_replica_equals_lock_step_whatever_the_shard_size),
        cmocka_unit_test(a_snapshot_goes_on_under_another_cut),
        cmocka_unit_test(a_span_that_ends_early_equals_a_shorter_one),
        cmocka_unit_test(a_piece_that_the_replica_lacks_is_refused),
        cmocka_unit_test(damaged_snapshots_are_refused_or_stay_within_bounds),
        cmocka_unit_test(intervals_from_a_few_replicas_cover_the_truth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
