#include "report/shares.h"

#include "common/memory.h"

#include <inttypes.h>
#include <math.h>

static double total_work_us(const ws_ledger_t *ledger) {
    double total_us = 0;
    for (size_t i = 0; i < ws_ledger_count(ledger); i++)
        total_us += ws_ledger_account(ledger, i)->work_us;
    return fmax(total_us, 1);
}

// Work is credited at the mean cost so far, so a slow start makes every worker look fast.
static double average_speed(const ws_ledger_t *ledger) {
    double compute_us = 0;
    for (size_t i = 0; i < ws_ledger_count(ledger); i++)
        compute_us += ws_ledger_account(ledger, i)->compute_us;
    return total_work_us(ledger) / fmax(compute_us, 1);
}

void ws_print_workers(FILE *to, const ws_ledger_t *ledger, bool with_absent) {
    static const char *const STANDINGS[] = {"ready", "resting", "silent", "gone", "shut out"};
    const double total_us = total_work_us(ledger), average = average_speed(ledger);
    int width = (int)strlen("worker");
    for (size_t i = 0; i < ws_ledger_count(ledger); i++)
        width = WS_MAX(width, (int)strlen(ws_ledger_account(ledger, i)->machine.text));
    fprintf(to, "%-*s  threads  speed  present_s     blocks    share  state\n", width, "worker");
    for (size_t i = 0; i < ws_ledger_count(ledger); i++) {
        const ws_account_t *account = ws_ledger_account(ledger, i);
        if (account->state == WS_ABSENT && !with_absent)
            continue;
        fprintf(to, "%-*s  %7zu  %5.2f  %9.1f  %9" PRIu64 "  %5.1f %%  %s\n", width,
                account->machine.text, account->threads,
                account->work_us / fmax(account->compute_us, 1) / average,
                (double)account->present_ms / 1000, account->blocks,
                100 * account->work_us / total_us, STANDINGS[account->state]);
    }
}

void ws_print_shares(FILE *to, const ws_ledger_t *ledger) {
    const double total_us = total_work_us(ledger);
    fprintf(to, "workers' shares:");
    for (size_t i = 0; i < ws_ledger_count(ledger); i++)
        fprintf(to, "%s %.1f %%", i ? "," : "",
                100 * ws_ledger_account(ledger, i)->work_us / total_us);
    fprintf(to, "\n");
}

void ws_print_yield(FILE *to, const ws_block_usage_t *yield) {
    fprintf(to, "relative speed-up r_h = %.3f; blocks dropped beyond the stop: %" PRIu64,
            yield->relative_speed_up, yield->dropped_blocks);
    const struct {
        const char *name;
        uint64_t blocks;
    } others[] = {{"recalled unfinished", yield->recalled_blocks},
                  {"spot-checked", yield->checked_blocks},
                  {"repeated for stragglers", yield->repeated_blocks},
                  {"discarded", yield->discarded_blocks}};
    for (size_t i = 0; i < WS_COUNT_OF(others); i++)
        if (others[i].blocks > 0)
            fprintf(to, ", %s: %" PRIu64, others[i].name, others[i].blocks);
    fprintf(to, "\n");
}
