#include "coordinator/service/farm_status.h"
#include "tests/support/check.h"

TEST(speeds_are_against_the_average_after_a_slow_start_too) {
    ws_ledger_t *ledger = ws_ledger_new(2);
    ws_account_t *fast = ws_ledger_open(ledger, 1, &(ws_machine_t){"fast"});
    ws_account_t *slow = ws_ledger_open(ledger, 2, &(ws_machine_t){"slow"});
    ws_cost_t cost = {.blocks = 1, .compute_us = 1e6};
    for (int i = 0; i < 100; i++) {
        ws_account_credit(fast, &cost, 1, 1000);
        ws_account_credit(slow, &cost, 1, 3000);
    }
    ws_farm_status_t status = {0};
    ws_farm_status_add_workers(&status, ledger);
    assert_int_equal(status.worker_count, 2);
    assert_string_equal(status.workers[0].name, "fast");
    assert_near(status.workers[0].speed, 2, 0.15);
    assert_near(status.workers[1].speed, 2.0 / 3, 0.05);
    assert_near(status.workers[0].share + status.workers[1].share, 1, 1e-9);
    ws_farm_status_clear(&status);
    ws_ledger_destroy(ledger);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speeds_are_against_the_average_after_a_slow_start_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
