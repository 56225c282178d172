#include "common/memory.h"
#include "report/shares.h"
#include "tests/support/check.h"

#include <stdlib.h>

TEST(speeds_are_against_the_average_after_a_slow_start_too) {
    ws_ledger_t *ledger = ws_ledger_new(2);
    ws_account_t *fast = ws_ledger_open(ledger, 1, &(ws_machine_t){"fast"});
    ws_account_t *slow = ws_ledger_open(ledger, 2, &(ws_machine_t){"slow"});
    ws_cost_t cost = {.blocks = 1, .compute_us = 1e6};
    for (int i = 0; i < 100; i++) {
        ws_account_credit(fast, &cost, 1, 1000);
        ws_account_credit(slow, &cost, 1, 3000);
    }
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    ws_print_workers(to, ledger, true);
    ws_text_stream_close(to);
    const size_t speed_column = strlen("worker  threads");
    assert_near(strtod(strstr(text, "fast") + speed_column, NULL), 2, 0.15);
    assert_near(strtod(strstr(text, "slow") + speed_column, NULL), 2.0 / 3, 0.05);
    free(text);
    ws_ledger_destroy(ledger);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speeds_are_against_the_average_after_a_slow_start_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
