// The workers' accounts: what each has done, how fast it is, and how far it is trusted. An account
// outlives its worker's connection.
//
// Work is counted in the time that the farm's workers take for it on average, so that blocks of
// different points can be added up.
#pragma once

#include "protocol/status.h"

typedef struct {
    char text[2 * (WS_MAX_NAME_BYTES + 1)]; // KEY/NAME
} ws_machine_t;

typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    size_t threads;
    ws_worker_state_t state;
    unsigned owed_checks; // the confirmed blocks that it still needs to end its probation

    uint64_t blocks;
    double work_us, compute_us;
    double slowness;    // its recent time for a block, over that of an average thread
    int64_t present_ms; // while it was working and the queue had work
} ws_account_t;

// Sums over the blocks of a point that have come back.
typedef struct {
    uint64_t blocks;
    double compute_us, work_us;
} ws_cost_t;

// Returns the mean time of a block, or 0 until one has come back.
double ws_cost_block_us(const ws_cost_t *cost);

// Adds a result to the worker's account and to its point's cost. Returns the work that it counts
// as, in microseconds of an average thread.
double ws_account_credit(ws_account_t *account, ws_cost_t *cost, uint64_t blocks,
                         double compute_us);

typedef struct ws_ledger ws_ledger_t;

// Creates a ledger for up to `capacity` accounts.
ws_ledger_t *ws_ledger_new(size_t capacity);

// Destroys the ledger and its accounts.
void ws_ledger_destroy(ws_ledger_t *ledger);

// Returns the worker's account, or NULL.
ws_account_t *ws_ledger_find(const ws_ledger_t *ledger, uint64_t worker_id);

// Opens an account. A full ledger reuses that of an absent worker, and returns NULL if there is
// none.
ws_account_t *ws_ledger_open(ws_ledger_t *ledger, uint64_t worker_id, const ws_machine_t *machine);

// Returns whether any worker of this machine is shut out.
bool ws_ledger_has_shut_out(const ws_ledger_t *ledger, const ws_machine_t *machine);

// Returns the number of accounts.
size_t ws_ledger_count(const ws_ledger_t *ledger);

// Returns the account at `index`.
ws_account_t *ws_ledger_account(const ws_ledger_t *ledger, size_t index);

// Returns the work that the workers could have done while they were there: the sum of each one's
// time multiplied by its speed.
double ws_ledger_capacity_us(const ws_ledger_t *ledger);
