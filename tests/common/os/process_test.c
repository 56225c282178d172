#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/open_file.h"
#include "common/os/process.h"
#include "tests/support/check.h"

#include <errno.h>

static ws_pid_t start_script(const char *script, ws_launch_t launch) {
    launch.program = "sh";
    launch.arguments = (const char *[]){"sh", "-c", script, NULL};
    return ws_process_start(&launch);
}

static void assert_file_holds(int descriptor, const char *expected) {
    char text[64] = "";
    assert_true(ws_file_read_at(descriptor, 0, text, sizeof text - 1) >= 0);
    assert_string_equal(text, expected);
}

TEST(a_child_gets_its_descriptors_even_if_their_numbers_cross) {
    enum { COUNT = 9 }; // the shell can name no more than ten
    int low = ws_file_open_in_memory("low", (ws_reader_t){0});
    int high = ws_file_open_in_memory("high", (ws_reader_t){0});
    assert_true(low > WS_STDERR && high > low && high < COUNT);
    int descriptors[COUNT] = {WS_STDIN, WS_STDOUT};
    for (int i = WS_STDERR; i < COUNT; i++)
        descriptors[i] = i == low ? high : i == high ? low : WS_STDERR;
    char script[64];
    snprintf(script, sizeof script, "echo first >&%d; echo second >&%d", low, high);
    const ws_process_end_t end = ws_process_reap(
        start_script(script, (ws_launch_t){.descriptors = descriptors, .descriptor_count = COUNT}));
    assert_true(ws_process_has_succeeded(&end));
    assert_file_holds(high, "first\n");
    assert_file_holds(low, "second\n");
    ws_descriptor_close(&low);
    ws_descriptor_close(&high);
}

TEST(variables_override_only_those_of_their_own_name) {
    setenv("WS_TEST", "old", true);
    setenv("WS_TEST_LONGER", "kept", true);
    const ws_process_end_t end = ws_process_reap(
        start_script("test $WS_TEST-$WS_TEST_LONGER = new-kept && exit 7",
                     (ws_launch_t){.variables = (const char *[]){"WS_TEST=new", NULL}}));
    assert_int_equal(end.exit_status, 7);
}

TEST(a_crash_is_told_from_a_kill) {
    ws_process_end_t end =
        ws_process_reap(start_script("ulimit -c 0; kill -SEGV $$", (ws_launch_t){0}));
    assert_true(end.has_crashed && !end.was_killed && !ws_process_has_succeeded(&end));
    assert_string_equal(end.signal_name, "Segmentation fault");

    const ws_pid_t child =
        start_script("exec sleep 600", (ws_launch_t){.group = WS_GROUP_OF_ITS_OWN});
    assert_false(ws_process_try_reap(child, &end));
    ws_process_signal(child, WS_PROCESS_KILL_GROUP);
    while (!ws_process_has_ended(child, &end))
        ws_clock_sleep_ms(1);
    assert_true(ws_process_has_ended_child());
    assert_true(ws_process_try_reap(child, &end));
    assert_true(end.was_killed && !end.has_crashed);
    assert_false(ws_process_has_ended_child());
}

TEST(a_start_that_fails_says_why) {
    assert_int_equal(
        ws_process_start(&(ws_launch_t){.program = "/no/such/program",
                                        .arguments = (const char *[]){"program", NULL}}),
        0);
    assert_int_equal(errno, ENOENT);
    assert_int_equal(
        start_script("true", (ws_launch_t){.descriptors = (int[]){-1}, .descriptor_count = 1}), 0);
    assert_int_equal(errno, EMFILE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_child_gets_its_descriptors_even_if_their_numbers_cross),
        cmocka_unit_test(variables_override_only_those_of_their_own_name),
        cmocka_unit_test(a_crash_is_told_from_a_kill),
        cmocka_unit_test(a_start_that_fails_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
