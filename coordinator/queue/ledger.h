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
    unsigned owed_checks; // the agreements with others that it needs to end its probation

    uint64_t blocks;
    double work_us, compute_us;
    double slowness;    // of one thread lately, against the average
    int64_t present_ms; // while it was working and the queue had work
} ws_account_t;

// What is known of a point's blocks.
typedef struct {
    uint64_t blocks;
    double compute_us, work_us;
} ws_cost_t;

// The mean time of a block; 0 until one has come back.
double ws_cost_block_us(const ws_cost_t *cost);

// Returns the work that they count as.
double ws_account_credit(ws_account_t *account, ws_cost_t *cost, uint64_t blocks,
                         double compute_us);

typedef struct ws_ledger ws_ledger_t;

ws_ledger_t *ws_ledger_new(size_t capacity);
void ws_ledger_destroy(ws_ledger_t *ledger);

ws_account_t *ws_ledger_find(const ws_ledger_t *ledger, uint64_t worker_id); // or NULL

// A full ledger reuses the account of an absent worker, and returns NULL if there is none.
ws_account_t *ws_ledger_open(ws_ledger_t *ledger, uint64_t worker_id, const ws_machine_t *machine);

bool ws_ledger_has_shut_out(const ws_ledger_t *ledger, const ws_machine_t *machine);

size_t ws_ledger_count(const ws_ledger_t *ledger);
ws_account_t *ws_ledger_account(const ws_ledger_t *ledger, size_t index);

// The work that the workers could have done in the time they were there: time x summed speed.
double ws_ledger_capacity_us(const ws_ledger_t *ledger);
