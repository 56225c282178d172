// The first replica of a point of model `cell`, in one shard, stepped by hand.
#pragma once

#include "tests/support/cell_tools.h"
#include "waveform/models/cell/vran/control/controller.h"

typedef struct {
    cell_run_t run;
    void *prepared;
    ws_buffer_t broadcast, input, output, network;
    ws_error_t error;
} bench_t;

bench_t bench_of(const char *settings);
void bench_clear(bench_t *bench);

bool bench_exchange(bench_t *bench, uint64_t window);
bool bench_run_block(bench_t *bench, uint64_t window);

// Runs the whole replica, with this controller in place of `adaptive`.
bool bench_run_under(bench_t *bench, ws_controller_fn *controller);
