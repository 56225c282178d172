#include "common/interval.h"
#include "sweep/stop_rule.h"
#include "tests/support/check.h"

static const ws_shape_t SHAPE = {.block_frames = 10, .burst_bits = 100};

// Every block has one wrong frame, with three wrong bits.
static uint64_t blocks_until(ws_stop_rule_t rule, ws_stop_reason_t expected) {
    ws_cell_t tally[WS_STANDARD_CELLS] = {{0}};
    ws_prefix_t prefix = {.tally = tally};
    rule.max_frames = rule.max_frames ? rule.max_frames : 10000000;
    for (; ws_stop_rule_judge(&rule, &SHAPE, &prefix) == WS_INCOMPLETE; prefix.blocks++) {
        const ws_forecast_t forecast = ws_stop_rule_forecast(&rule, &SHAPE, &prefix);
        assert_true(prefix.blocks < forecast.least && forecast.least <= forecast.likely &&
                    forecast.likely <= forecast.most);
        for (unsigned frame = 0; frame < 10; frame++)
            ws_tally_frame(tally, 100, frame == 0 ? 3 : 0, frame == 0);
    }
    assert_int_equal(ws_stop_rule_judge(&rule, &SHAPE, &prefix), expected);
    return prefix.blocks;
}

TEST(all_conditions_must_hold_and_counts_round_up) {
    ws_stop_rule_t rule = {.min_frame_errors = 7};
    assert_int_equal(blocks_until(rule, WS_RULE_MET), 7);
    rule.min_bit_errors = 25;
    assert_int_equal(blocks_until(rule, WS_RULE_MET), 9);
    rule.min_frames = 101;
    assert_int_equal(blocks_until(rule, WS_RULE_MET), 11);
    rule.max_frames = 41;
    assert_int_equal(blocks_until(rule, WS_MAX_FRAMES), 5);
    assert_int_equal(blocks_until((ws_stop_rule_t){0}, WS_RULE_MET), 1);
}

TEST(frames_overrides_the_conditions) {
    assert_int_equal(
        blocks_until((ws_stop_rule_t){.frames = 31, .min_frame_errors = 999}, WS_FRAMES_DONE), 4);
    assert_int_equal(
        blocks_until((ws_stop_rule_t){.frames = 31, .min_frame_errors = 1}, WS_FRAMES_DONE), 4);
}

// It takes 1.96^2 (1 - FER) / precision^2 errors.
TEST(precision_is_the_relative_half_width) {
    assert_near(blocks_until((ws_stop_rule_t){.precision = 0.1}, WS_RULE_MET), 346, 8);
    assert_near(blocks_until((ws_stop_rule_t){.precision = 0.01}, WS_RULE_MET), 34573, 40);
}

TEST(frames_without_bits_meet_a_precision_by_their_fer) {
    ws_cell_t tally[WS_STANDARD_CELLS] = {[WS_FRAMES] = {4000}, [WS_FRAME_ERRORS] = {400}};
    const ws_prefix_t prefix = {.blocks = 400, .tally = tally};
    ws_stop_rule_t rule = {.precision = 0.1, .max_frames = 10000000};
    assert_int_equal(ws_stop_rule_judge(&rule, &SHAPE, &prefix), WS_RULE_MET);
    rule.precision = 0.09;
    assert_int_equal(ws_stop_rule_judge(&rule, &SHAPE, &prefix), WS_INCOMPLETE);
}

TEST(stored_lengths_double_so_that_rows_grow_with_the_logarithm) {
    uint64_t rows = 0;
    for (uint64_t blocks = 1; blocks <= 1 << 20; blocks++)
        rows += ws_is_stored_length(blocks);
    assert_int_equal(rows, 8192 + 7 * 4096);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_conditions_must_hold_and_counts_round_up),
        cmocka_unit_test(frames_overrides_the_conditions),
        cmocka_unit_test(precision_is_the_relative_half_width),
        cmocka_unit_test(frames_without_bits_meet_a_precision_by_their_fer),
        cmocka_unit_test(stored_lengths_double_so_that_rows_grow_with_the_logarithm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
