// A coupled model that costs next to nothing: a ring of cells that pass load to their neighbours.
// It takes `windows`, `shard_cells`, `replicas` and `fail_at`, a window whose exchange fails.
#pragma once

#include "waveform/runtime/point.h"

enum { RING_CELLS = 12, RING_LOADS = 1000 };
enum { RING_EXCHANGES = WS_STANDARD_CELLS }; // a counter

// keeping_ring_model gives the same results, and lets each cell keep its own load on the worker.
extern const ws_model_t ring_model, keeping_ring_model;

// The model that ring_point uses, which is ring_model unless a test sets another.
extern const ws_model_t *ring_point_model;

// A faulty machine adds this to each load.
extern uint64_t ring_fault;

// Creates a point of seed 1. `format` gives its settings, separated by spaces.
ws_point_t *ring_point(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Returns a replica's WS_BITS, which is the sum of all loads, worked out without shards or
// exchanges.
uint64_t ring_lock_step_bits(const ws_point_t *point, uint64_t replica);
