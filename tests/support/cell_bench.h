// Runs the first replica of a point of model `cell` in one shard, one step at a time.
#pragma once

#include "tests/support/cell_tools.h"
#include "waveform/models/cell/vran/control/controller.h"

typedef struct {
    cell_run_t run;
    void *prepared;
    ws_buffer_t broadcast, input, output, network;
    ws_error_t error;
} bench_t;

// Prepares the point that has these settings.
bench_t bench_of(const char *settings);

// Frees all that the bench holds.
void bench_clear(bench_t *bench);

// Runs the exchange before a window. Returns false, with `error` set, if it fails.
bool bench_exchange(bench_t *bench, uint64_t window);

// Runs a window. Returns false, with `error` set, if it fails.
bool bench_run_block(bench_t *bench, uint64_t window);

// Runs the whole replica, with this controller in place of `adaptive`.
bool bench_run_under(bench_t *bench, ws_controller_fn *controller);
