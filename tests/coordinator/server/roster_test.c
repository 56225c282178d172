#include "coordinator/server/roster.h"
#include "tests/support/check.h"

static ws_roster_entry_t *enter(ws_roster_t *roster, const char *machine) {
    ws_join_request_t join = {0};
    snprintf(join.machine.text, sizeof join.machine.text, "%s", machine);
    return ws_roster_enter(roster, &join, &(ws_message_t){.version = WS_PROTOCOL_VERSION});
}

static size_t count_of(const ws_roster_t *roster, const char *machine) {
    size_t count = 0;
    for (size_t i = 0; i < ws_roster_count(roster); i++)
        count += streq(ws_roster_entry(roster, i)->machine.text, machine);
    return count;
}

TEST(a_machine_is_absent_once_and_only_after_its_last_worker) {
    ws_roster_t *roster = ws_roster_new();
    ws_roster_remember(roster, "key/desk");
    ws_roster_entry_t *first = enter(roster, "key/desk"), *second = enter(roster, "key/desk");
    assert_int_equal(ws_roster_count(roster), 2);
    ws_roster_leave(roster, first, false, 10);
    assert_int_equal(ws_roster_count(roster), 1);
    assert_true(ws_roster_entry(roster, 0)->is_present);
    ws_roster_leave(roster, second, false, 20);
    ws_roster_leave(roster, enter(roster, "local/here"), true, 30);
    assert_int_equal(ws_roster_count(roster), 1);
    assert_false(ws_roster_entry(roster, 0)->is_present);
    assert_int_equal(ws_roster_entry(roster, 0)->left_ms, 20);
    ws_roster_destroy(roster);
}

TEST(a_worker_that_keeps_changing_its_name_pushes_out_only_the_longest_absent) {
    enum { NAMES = 2 * WS_MAX_WORKERS + 10 };
    ws_roster_t *roster = ws_roster_new();
    enter(roster, "key/present");
    char name[32];
    for (int i = 1; i <= NAMES; i++) {
        snprintf(name, sizeof name, "key/%d", i);
        ws_roster_leave(roster, enter(roster, name), false, i);
    }
    assert_int_equal(ws_roster_count(roster), 2 * WS_MAX_WORKERS);
    assert_int_equal(count_of(roster, "key/present"), 1);
    assert_int_equal(count_of(roster, "key/11"), 0);
    assert_int_equal(count_of(roster, "key/12"), 1);
    ws_roster_destroy(roster);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_machine_is_absent_once_and_only_after_its_last_worker),
        cmocka_unit_test(a_worker_that_keeps_changing_its_name_pushes_out_only_the_longest_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
