// The noise-state table. One xoshiro256++ sequence is split without overlap: stream j of block b
// of seed s starts s * 2^192 + b * 2^136 + j * 2^128 steps from a fixed origin. A block's entry is
// the state at its stream 0.
#pragma once

#include "seedtable/xoshiro.h"

#define WS_BLOCKS_PER_SEED ((uint64_t)1 << 56)
enum { WS_STREAMS_PER_BLOCK = 256 };

// Returns the entry of any block, in a time that grows with the logarithm of its position.
ws_xoshiro_t ws_seed_entry(uint64_t seed, uint64_t block);

// Returns the generator's state at the start of one of an entry's streams.
ws_xoshiro_t ws_stream_start(const ws_xoshiro_t *entry, unsigned stream);

// A cache of entries, which computes them a page at a time in a fixed amount of memory.
typedef struct ws_seed_table ws_seed_table_t;

// Creates an empty cache of entries.
ws_seed_table_t *ws_seed_table_new(void);

// Releases the cache.
void ws_seed_table_destroy(ws_seed_table_t *table);

// Returns what ws_seed_entry does, but faster when blocks are asked for in order.
ws_xoshiro_t ws_seed_table_entry(ws_seed_table_t *table, uint64_t seed, uint64_t block);
