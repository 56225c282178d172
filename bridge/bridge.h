// Memory that two processes share and use in turns: a pool of typed blocks, each with a version
// counter. It has no name, so it ends with the last process that holds it. docs/bridge.md has the
// layout, which python/wavesweep/_bridge.py follows too.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

#include <stdatomic.h>

// Raise the version with any change to the layout or to calls.h.
enum { WS_BRIDGE_VERSION = 1, WS_BRIDGE_BLOCKS = 16 };

typedef enum { WS_HOST, WS_GUEST } ws_side_t;
typedef enum { WS_UINT8, WS_UINT32, WS_UINT64, WS_FLOAT32, WS_FLOAT64, WS_ITEM_TYPES } ws_item_t;

typedef struct ws_bridge ws_bridge_t;

// The host has the first turn. The second takes over the descriptor of a bridge that the other side
// has made. Both return NULL on failure.
ws_bridge_t *ws_bridge_new(ws_error_t *error);
ws_bridge_t *ws_bridge_open(int descriptor, ws_side_t side, ws_error_t *error);
void ws_bridge_destroy(ws_bridge_t *bridge);

int ws_bridge_descriptor(const ws_bridge_t *bridge);

// Ends this side's turn, and tells the other side one word.
void ws_bridge_pass(ws_bridge_t *bridge, uint32_t word);

// Waits for this side's turn: a short spin, then a futex. Returns false after `timeout_ms`, unless
// that is negative, or at a signal.
bool ws_bridge_await(ws_bridge_t *bridge, int timeout_ms, uint32_t *word);

// Either side may set or read it at any time.
atomic_bool *ws_bridge_abandon_flag(const ws_bridge_t *bridge);

// The rest is for a side that has the turn. A block's memory stays where it is until the block is
// written with more than it has room for.

// Gives the block a type, a length and a new version, and returns its items for the caller to fill.
void *ws_bridge_write(ws_bridge_t *bridge, size_t number, ws_item_t type, size_t count)
    __attribute__((returns_nonnull));
void ws_bridge_put(ws_bridge_t *bridge, size_t block, ws_item_t type, const void *items,
                   size_t count);

// Keeps the version if the block holds these bytes already, so that a reader can keep what it has
// made of them.
void ws_bridge_update(ws_bridge_t *bridge, size_t block, ws_reader_t bytes);

// Fails once a write has found no memory; it was then given some that is not shared.
bool ws_bridge_is_sound(const ws_bridge_t *bridge, ws_error_t *error);

// NULL, with a count of 0, unless the block is of this type and lies within the pool.
void *ws_bridge_read(ws_bridge_t *bridge, size_t number, ws_item_t type, size_t *count);

// NULL unless the block has just so many items.
void *ws_bridge_read_exactly(ws_bridge_t *bridge, size_t block, ws_item_t type, size_t count);

ws_reader_t ws_bridge_bytes(ws_bridge_t *bridge, size_t block); // empty if it has none
uint32_t ws_bridge_version(const ws_bridge_t *bridge, size_t block);
