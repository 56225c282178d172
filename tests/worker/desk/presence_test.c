#include "common/os/clock.h"
#include "tests/support/check.h"
#include "tests/support/shell.h"
#include "worker/desk/presence.h"

static ws_presence_t *start_presence(const char *settings_path) {
    ws_error_t error;
    write_file(settings_path, "");
    ws_presence_t *presence = ws_presence_new(NULL, settings_path, &error);
    assert_non_null(presence);
    return presence;
}

static void work_until_told_to_end(ws_presence_t *presence) {
    while (ws_presence_carry_on(presence))
        ws_clock_sleep_ms(10);
    ws_presence_destroy(presence);
}

TEST(only_settings_that_are_removed_end_the_worker) {
    ws_presence_t *unreadable = start_presence("unreadable.ini");
    assert_status(0, "rm unreadable.ini && ln -s unreadable.ini unreadable.ini");
    // The second serves as a clock: its settings have been out of sight for less long.
    ws_presence_t *removed = start_presence("removed.ini");
    assert_status(0, "rm removed.ini");
    work_until_told_to_end(removed);
    assert_true(ws_presence_carry_on(unreadable));
    ws_presence_destroy(unreadable);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(only_settings_that_are_removed_end_the_worker),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
