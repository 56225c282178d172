#include "common/params.h"
#include "tests/support/check.h"

enum { KIND, COUNT, GAIN_DB, TAPS, PARAM_COUNT };

static const ws_param_t PARAMS[PARAM_COUNT] = {
    {.name = "kind", WS_CHOICES("plain", "fancy"), .default_text = "plain"},
    {.name = "count", .type = WS_PARAM_INTEGER, .min = 1, .max = 1e6},
    {.name = "gain_db", .type = WS_PARAM_REAL, .unit = "dB", .min = -3, .max = 3},
    {.name = "taps",
     .type = WS_PARAM_NUMBERS,
     .max = 9,
     .default_text = "1/2",
     .needs = "kind",
     .needs_choices = 2},
};

TEST(each_value_has_one_spelling) {
    const char *const spellings[PARAM_COUNT][2] = {
        {"FANCY", "fancy"}, {"1e3", "1000"}, {"+2.50", "2.5"}, {"1.0 / 02", "1/2"}};
    ws_params_t *params = ws_params_new(PARAMS, PARAM_COUNT);
    for (size_t i = 0; i < PARAM_COUNT; i++) {
        ws_error_t error;
        assert_true(ws_params_parse(params, i, spellings[i][0], &error));
        assert_string_equal(ws_params_text(params, i), spellings[i][1]);
    }
    ws_params_destroy(params);
}

TEST(a_refusal_says_what_is_allowed) {
    const char *const cases[PARAM_COUNT][2] = {{"odd", "plain or fancy"},
                                               {"0", "from 1 to 1000000"},
                                               {"3.1", "from -3 to 3 (dB)"},
                                               {"1/2/3/4/5/6/7/8/9", "at most 8"}};
    ws_params_t *params = ws_params_new(PARAMS, PARAM_COUNT);
    for (size_t i = 0; i < PARAM_COUNT; i++) {
        ws_error_t error;
        assert_false(ws_params_parse(params, i, cases[i][0], &error));
        assert_contains(error.text, cases[i][1]);
        assert_string_equal(error.key, PARAMS[i].name);
        assert_false(ws_params_is_set(params, i));
    }
    ws_params_destroy(params);
}

TEST(defaults_go_only_to_what_applies) {
    ws_params_t *params = ws_params_new(PARAMS, PARAM_COUNT);
    ws_params_set_text(params, TAPS, "3");
    ws_params_apply_defaults(params);
    assert_false(ws_params_is_set(params, TAPS));
    ws_params_set_integer(params, KIND, 1);
    ws_params_apply_defaults(params);
    assert_string_equal(ws_params_text(params, TAPS), "1/2");
    ws_params_destroy(params);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_value_has_one_spelling),
        cmocka_unit_test(a_refusal_says_what_is_allowed),
        cmocka_unit_test(defaults_go_only_to_what_applies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
