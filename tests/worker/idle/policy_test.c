#include "tests/support/check.h"
#include "worker/idle/policy.h"

static const ws_idle_rules_t RULES = {.away_ms = 300000, .max_load_cores = 0.5};
static const ws_idle_signals_t FREE = {.minute_of_day = 720,
                                       .other_load_cores = 0.4,
                                       .terminal_quiet_ms = 300000,
                                       .desktop_quiet_ms = INT64_MAX};

static const char *judge(ws_idle_rules_t rules, ws_idle_signals_t signals) {
    const char *reason = ws_idle_judge(&(ws_idle_policy_t){.rules = rules}, &signals, 1000);
    return reason ? reason : "free";
}

TEST(each_signal_alone_makes_it_rest_unless_it_is_ignored) {
    assert_string_equal(judge(RULES, FREE), "free");
    ws_idle_signals_t signals[] = {FREE, FREE, FREE, FREE, FREE};
    signals[0].other_load_cores = 0.6;
    signals[1].other_load_cores = NAN;
    signals[2].desktop_quiet_ms = 299999;
    signals[3].terminal_quiet_ms = 299999;
    signals[4].is_on_battery = true;
    const char *const names[][2] = {{"load", "busy"},
                                    {"load", "not known"},
                                    {"logind", "desktop"},
                                    {"terminals", "terminal"},
                                    {"battery", "battery"}};
    for (size_t i = 0; i < WS_COUNT_OF(signals); i++)
        for (size_t ignored = 0; ignored < WS_COUNT_OF(names); ignored++) {
            ws_idle_rules_t rules = RULES;
            ws_error_t error;
            assert_true(ws_idle_parse_ignored(&rules, names[ignored][0], &error));
            assert_contains(judge(rules, signals[i]),
                            strcmp(names[ignored][0], names[i][0]) == 0 ? "free" : names[i][1]);
        }
}

TEST(a_pause_cannot_be_ignored) {
    ws_idle_rules_t rules = RULES;
    ws_error_t error;
    assert_true(ws_idle_parse_ignored(&rules, "load, logind,terminals,battery", &error));
    ws_idle_signals_t signals = FREE;
    signals.is_paused = true;
    assert_contains(judge(rules, signals), "paused");
    assert_false(ws_idle_parse_ignored(&rules, "load,pause", &error));
}

TEST(a_lull_in_the_load_does_not_free_the_machine) {
    ws_idle_policy_t policy = {.rules = RULES};
    ws_idle_signals_t busy = FREE;
    busy.other_load_cores = 1;
    assert_non_null(ws_idle_judge(&policy, &busy, 1000));
    assert_non_null(ws_idle_judge(&policy, &FREE, 10000));
    assert_null(ws_idle_judge(&policy, &FREE, 11000));
}

TEST(hours_may_span_midnight) {
    const struct {
        const char *hours;
        int free_minutes, first_minute;
    } cases[] = {{"19:00-07:00", 720, 1140},
                 {"9-17:30", 510, 540},
                 {"22:15-24:00", 105, 1335},
                 {"0-24", 1440, 0}};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_idle_rules_t rules = RULES;
        ws_error_t error;
        assert_true(ws_idle_parse_hours(&rules, cases[i].hours, &error));
        for (int minute = 0; minute < 1440; minute++) {
            ws_idle_signals_t signals = FREE;
            signals.minute_of_day = (cases[i].first_minute + minute) % 1440;
            assert_contains(judge(rules, signals),
                            minute < cases[i].free_minutes ? "free" : "hours");
        }
    }
}

TEST(bad_hours_are_refused) {
    const char *const cases[] = {"24-0", "",        "19",      "19-",    "-7",      "7-7",
                                 "25-7", "24:01-7", "19:60-7", "19:0-7", "7pm-7am", "19-7x"};
    for (size_t i = 0; i < WS_COUNT_OF(cases); i++) {
        ws_idle_rules_t rules = RULES;
        ws_error_t error;
        assert_false(ws_idle_parse_hours(&rules, cases[i], &error));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_signal_alone_makes_it_rest_unless_it_is_ignored),
        cmocka_unit_test(a_pause_cannot_be_ignored),
        cmocka_unit_test(a_lull_in_the_load_does_not_free_the_machine),
        cmocka_unit_test(hours_may_span_midnight),
        cmocka_unit_test(bad_hours_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
