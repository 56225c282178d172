#include "coordinator/queue/ledger.h"

#include "common/memory.h"

// A worker's slowness is a moving average over about so many results.
enum { AVERAGED_RESULTS = 4 };

struct ws_ledger {
    ws_account_t **accounts;
    size_t count, capacity;
    size_t next_reused;
    double closed_capacity_us; // of the accounts that were reused
};

double ws_cost_block_us(const ws_cost_t *cost) {
    return cost->blocks ? cost->compute_us / (double)cost->blocks : 0;
}

double ws_account_credit(ws_account_t *account, ws_cost_t *cost, uint64_t blocks,
                         double compute_us) {
    const bool is_comparable = cost->blocks > 0;
    cost->blocks += blocks;
    cost->compute_us += compute_us;
    const double work_us = (double)blocks * ws_cost_block_us(cost);
    cost->work_us += work_us;
    account->blocks += blocks;
    account->work_us += work_us;
    account->compute_us += compute_us;
    if (is_comparable)
        account->slowness += (compute_us / work_us - account->slowness) / AVERAGED_RESULTS;
    return work_us;
}

ws_ledger_t *ws_ledger_new(size_t capacity) {
    ws_ledger_t *ledger = ws_alloc(1, sizeof *ledger);
    ledger->capacity = capacity;
    return ledger;
}

void ws_ledger_destroy(ws_ledger_t *ledger) {
    if (!ledger)
        return;
    for (size_t i = 0; i < ledger->count; i++)
        free(ledger->accounts[i]);
    free(ledger->accounts);
    free(ledger);
}

ws_account_t *ws_ledger_find(const ws_ledger_t *ledger, uint64_t worker_id) {
    for (size_t i = 0; i < ledger->count; i++)
        if (ledger->accounts[i]->worker_id == worker_id)
            return ledger->accounts[i];
    return NULL;
}

// A worker that never finished a block is taken to be of average speed.
static double capacity_us(const ws_account_t *account) {
    const double speed = account->blocks ? account->work_us / account->compute_us : 1;
    return speed * (double)account->threads * 1000 * (double)account->present_ms;
}

static ws_account_t *blank_account(ws_ledger_t *ledger) {
    if (ledger->count < ledger->capacity) {
        ledger->accounts = ws_grow(ledger->accounts, ledger->count, sizeof(ws_account_t *));
        return ledger->accounts[ledger->count++] = ws_alloc(1, sizeof(ws_account_t));
    }
    for (size_t tried = 0; tried < ledger->count; tried++) {
        ws_account_t *account = ledger->accounts[ledger->next_reused++ % ledger->count];
        if (account->state == WS_ABSENT) {
            ledger->closed_capacity_us += capacity_us(account);
            return account;
        }
    }
    return NULL;
}

ws_account_t *ws_ledger_open(ws_ledger_t *ledger, uint64_t worker_id, const ws_machine_t *machine) {
    ws_account_t *account = blank_account(ledger);
    if (account)
        *account = (ws_account_t){
            .worker_id = worker_id, .machine = *machine, .state = WS_ABSENT, .slowness = 1};
    return account;
}

bool ws_ledger_has_shut_out(const ws_ledger_t *ledger, const ws_machine_t *machine) {
    for (size_t i = 0; i < ledger->count; i++)
        if (ledger->accounts[i]->state == WS_SHUT_OUT &&
            streq(ledger->accounts[i]->machine.text, machine->text))
            return true;
    return false;
}

size_t ws_ledger_count(const ws_ledger_t *ledger) {
    return ledger->count;
}

ws_account_t *ws_ledger_account(const ws_ledger_t *ledger, size_t index) {
    return ledger->accounts[index];
}

double ws_ledger_capacity_us(const ws_ledger_t *ledger) {
    double total_us = ledger->closed_capacity_us;
    for (size_t i = 0; i < ledger->count; i++)
        total_us += capacity_us(ledger->accounts[i]);
    return total_us;
}
