// The keys that ask a question: what they make of a sweep, and how they are refused.
#include "sweep/grid.h"
#include "tests/support/check.h"
#include "waveform/registry.h"

static ws_sweep_t *expand(const char *text, ws_error_t *error) {
    ws_settings_t *settings = ws_settings_new();
    ws_sweep_t *sweep = ws_settings_parse_file(settings, "s.ini", text, error)
                            ? ws_grid_expand(settings, ws_models, error)
                            : NULL;
    ws_settings_destroy(settings);
    return sweep;
}

static ws_sweep_t *expanded(const char *text) {
    ws_error_t error = {0};
    ws_sweep_t *sweep = expand(text, &error);
    assert_string_equal(sweep ? "" : error.text, "");
    assert_non_null(sweep);
    return sweep;
}

TEST(bad_questions_are_refused_with_their_line) {
    static const char *const CASES[][2] = {
        {"info_bits = auto\nebn0_db = 1", "s.ini:1: info_bits cannot be auto"},
        {"ebn0_db = auto\n[a]\nesn0_db = 1, auto", "s.ini:3:"},
        {"ebn0_db = auto\nesn0_db = auto", "only one key can be auto"},
        {"ebn0_db = auto\ntarget = 10",
         "s.ini:2: target: a fer cannot cross 10; write 10 % as 0.1"},
        {"target = 1:17\ntarget_of = goodput", "up to 16 values"},
        {"target = 1\ntarget_of = throughput", "s.ini:2: target_of: model link has no figure"},
        {"ebn0_db = 1\nprecision_of = goodput_low", "it has fer, ber, goodput, ser,"},
        {"ebn0_db = auto\ntolerance_db = 0.1",
         "s.ini:2: model link takes no tolerance_db without a"},
        {"ebn0_db = 1\nmax_replicas = 9", "max_frames limits"},
        {"model = cell\ntarget = 0.1", "has no curve axis"},
        {"model = cell\nprecision = 0.1", "without precision_of"},
        {"ebn0_db = 1\n[a]\npaired = on", "holds for the whole sweep"},
        {"ebn0_db = 1\npaired = on\nblock_frames = 32, 64", "needs blocks of one size"},
        {"ebn0_db = auto\ncode = conv\nrate = 1/9", "rate"},
        {"seed = 1:9000\ntarget = 0.1", "too many automatic curves"}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_error_t error = {0};
        assert_null(expand(CASES[i][0], &error));
        assert_contains(error.text, CASES[i][1]);
    }
}

TEST(keys_without_an_effect_are_warned_of) {
    static const char *const CASES[][2] = {
        {"target = 0.1\nmin_frame_errors = 500", "s.ini:2: min_frame_errors has no effect"},
        {"ebn0_db = 0:4\ntarget = 0.1\ntolerance_db = 0.1", "no effect on a grid"},
        {"target = 1e-9", "needs more frames than max_frames"},
        {"target = 0.1\nstop_below_fer = 0.01\nmin_frame_errors = 500", ""}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        ws_sweep_t *sweep = expanded(CASES[i][0]);
        assert_contains(sweep->warning, CASES[i][1]);
        assert_int_equal(!*sweep->warning, !*CASES[i][1]);
        ws_sweep_destroy(sweep);
    }
}

TEST(each_question_makes_another_sweep_and_its_spelling_does_not) {
    static const char *const DIFFERENT[] = {"ebn0_db = 3",
                                            "ebn0_db = 3\ntarget = 0.1",
                                            "ebn0_db = 3\npaired = on",
                                            "ebn0_db = 3\nprecision_of = goodput",
                                            "ebn0_db = 3\nprecision_of = ser\nprecision = 0.01",
                                            "ebn0_db = auto",
                                            "target = 0.1",
                                            "target = 0.1, 0.01",
                                            "target = 0.1\ntarget_of = ber",
                                            "target = 0.1\ntolerance_db = 0.02",
                                            "target = 0.1\nesn0_db = auto"};
    ws_hash_t identities[WS_COUNT_OF(DIFFERENT)];
    for (size_t i = 0; i < WS_COUNT_OF(DIFFERENT); i++) {
        ws_sweep_t *sweep = expanded(DIFFERENT[i]);
        identities[i] = sweep->identity;
        ws_sweep_destroy(sweep);
        for (size_t j = 0; j < i; j++)
            assert_false(ws_hash_equal(&identities[i], &identities[j]));
    }
    ws_sweep_t *same =
        expanded("ebn0_db = \"Auto\"\ntarget = 1e-1\ntarget_of = BLER\ntolerance_db = .05");
    assert_true(ws_hash_equal(&same->identity, &identities[6]));
    ws_sweep_destroy(same);
}

TEST(pairing_gives_all_variants_the_blocks_of_the_slowest) {
    static const struct {
        const char *more;
        uint64_t block_frames;
    } CASES[] = {{"", 1024}, {"frames = 4096", 128}, {"[a]\n[b]\nblock_frames = 96", 96}};
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        char text[256];
        snprintf(text, sizeof text,
                 "code = wifi-ldpc\ncoded_bits = 648\ndecoder = min-sum, sum-product\n"
                 "ebn0_db = 1, 2\npaired = on\n%s",
                 CASES[i].more);
        ws_sweep_t *sweep = expanded(text);
        assert_int_equal(sweep->group_count, 2);
        for (size_t j = 0; j < sweep->point_count; j++) {
            assert_int_equal(sweep->points[j].point->shape.block_frames, CASES[i].block_frames);
            assert_int_equal(sweep->points[j].group, j % 2);
        }
        ws_sweep_destroy(sweep);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_questions_are_refused_with_their_line),
        cmocka_unit_test(keys_without_an_effect_are_warned_of),
        cmocka_unit_test(each_question_makes_another_sweep_and_its_spelling_does_not),
        cmocka_unit_test(pairing_gives_all_variants_the_blocks_of_the_slowest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
