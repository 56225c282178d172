#include "tests/support/check.h"
#include "tests/support/releases.h"
#include "tests/support/shell.h"
#include "worker/update/trial.h"

static const volatile sig_atomic_t NEVER = 0, ALWAYS = 1;

static bool run_script(const char *script, int64_t limit_ms, const volatile sig_atomic_t *stops,
                       ws_blame_t *blame, ws_error_t *error) {
    return ws_trial_run("/bin/sh", (const char *[]){"sh", "-c", script, NULL}, limit_ms, stops,
                        blame, error);
}

TEST(only_the_verdict_passes_and_every_other_end_has_its_blame) {
    static const struct {
        const char *script;
        ws_blame_t blame;
        const char *reason;
    } CASES[] = {{"exit 0", WS_BLAME_CIRCUMSTANCES, "cut short"},
                 {"exit 81", WS_BLAME_PROGRAM, "known answers"},
                 {"exit 82", WS_BLAME_UNCLEAR, "refuses it"},
                 {"exit 83", WS_BLAME_CIRCUMSTANCES, "no answer"},
                 {"exit 84", WS_BLAME_CIRCUMSTANCES, "withdrawn"},
                 {"exit 127", WS_BLAME_UNCLEAR, "ends with status 127"},
                 {"kill -ILL $$", WS_BLAME_PROGRAM, "crashed"},
                 {"kill -KILL $$", WS_BLAME_CIRCUMSTANCES, "killed"}};
    ws_blame_t blame;
    ws_error_t error;
    assert_true(run_script("test $WAVESWEEP_TRIAL && exit 80", 60000, &NEVER, &blame, &error));
    for (size_t i = 0; i < WS_COUNT_OF(CASES); i++) {
        assert_false(run_script(CASES[i].script, 60000, &NEVER, &blame, &error));
        assert_int_equal(blame, CASES[i].blame);
        assert_contains(error.text, CASES[i].reason);
    }
}

TEST(a_child_that_hangs_or_is_no_longer_wanted_is_ended) {
    ws_blame_t blame;
    ws_error_t error;
    assert_false(run_script("exec sleep 900", 100, &NEVER, &blame, &error));
    assert_true(blame == WS_BLAME_UNCLEAR && strcmp(error.text, "it hangs") == 0);
    assert_false(run_script("exec sleep 900", 900000, &ALWAYS, &blame, &error));
    assert_int_equal(blame, WS_BLAME_CIRCUMSTANCES);
    assert_true(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD);
}

// The coordinator offers this version, or with NULL says nothing.
static ws_trial_verdict_t verdict_with(const char *version) {
    ws_buffer_t program = stamped_bytes(version ? version : "", ws_platform(), 200);
    const ws_release_t release = version ? release_of(&program) : (ws_release_t){0};
    const ws_release_text_t lines = ws_release_format(&release);
    const ws_release_key_t key = ws_release_key_of(&test_release_secret);
    ws_buffer_clear(&program);
    ws_trial_t trial = {0};
    int64_t now_ms = 0;
    for (ws_message_t request; trial.verdict == WS_TRIAL_OPEN; now_ms += 10) {
        assert_true(now_ms < WS_TRIAL_LIMIT_MS);
        if (ws_trial_request(&trial, now_ms, &request) && version)
            ws_trial_take(&trial, &(ws_message_t){.text = ws_bytes_of_text(lines.text)}, &key);
    }
    assert_true(trial.verdict != WS_TRIAL_PASSED || now_ms >= 2500);
    return trial.verdict;
}

TEST(the_child_passes_only_while_it_is_what_the_coordinator_offers) {
    assert_int_equal(verdict_with(ws_version()), WS_TRIAL_PASSED);
    assert_int_equal(verdict_with("99.0.0+1"), WS_TRIAL_WITHDRAWN);
    assert_int_equal(verdict_with(NULL), WS_TRIAL_NO_ANSWER);
}

int main(void) {
    ws_wire_init();
    const struct CMUnitTest tests[] = {
        scratch_test(only_the_verdict_passes_and_every_other_end_has_its_blame),
        scratch_test(a_child_that_hangs_or_is_no_longer_wanted_is_ended),
        cmocka_unit_test(the_child_passes_only_while_it_is_what_the_coordinator_offers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
