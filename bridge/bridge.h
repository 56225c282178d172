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

// Creates a bridge, on which this process is the host and has the first turn. Returns NULL on
// failure.
ws_bridge_t *ws_bridge_new(ws_error_t *error);

// Opens a bridge that the other side has made, and takes over its descriptor. Returns NULL on
// failure.
ws_bridge_t *ws_bridge_open(int descriptor, ws_side_t side, ws_error_t *error);

// Releases this side's view of the bridge. Does nothing for NULL.
void ws_bridge_destroy(ws_bridge_t *bridge);

// Returns the descriptor to pass to the other process.
int ws_bridge_descriptor(const ws_bridge_t *bridge);

// Ends this side's turn, and tells the other side one word.
void ws_bridge_pass(ws_bridge_t *bridge, uint32_t word);

// Waits for this side's turn, first spinning and then asleep, and gets the other side's word.
// Returns false at a signal, or after `timeout_ms` unless that is negative.
bool ws_bridge_await(ws_bridge_t *bridge, int timeout_ms, uint32_t *word);

// Returns the flag that says that the call under way is no longer wanted. Either side may set or
// read it at any time.
atomic_bool *ws_bridge_abandon_flag(const ws_bridge_t *bridge);

// The rest is for a side that has the turn. A block's memory stays where it is until the block is
// written with more than it has room for.

// Gives the block a type, a length and a new version, and returns its items for the caller to fill.
void *ws_bridge_write(ws_bridge_t *bridge, size_t number, ws_item_t type, size_t count)
    __attribute__((returns_nonnull));

// Writes a block as ws_bridge_write does, and fills it with a copy of the items.
void ws_bridge_put(ws_bridge_t *bridge, size_t block, ws_item_t type, const void *items,
                   size_t count);

// Puts bytes in a block, unless it holds them already. Its version then stays, so that a reader can
// keep what it has made of them.
void ws_bridge_update(ws_bridge_t *bridge, size_t block, ws_reader_t bytes);

// Checks that every write so far has found shared memory. A write that found none was given private
// memory, which the other side does not see.
bool ws_bridge_is_sound(const ws_bridge_t *bridge, ws_error_t *error);

// Returns a block's items and sets their count. Returns NULL, with a count of 0, unless the block
// is of this type and lies within the shared memory.
void *ws_bridge_read(ws_bridge_t *bridge, size_t number, ws_item_t type, size_t *count);

// Returns a block's items, or NULL unless it has exactly `count` of this type.
void *ws_bridge_read_exactly(ws_bridge_t *bridge, size_t block, ws_item_t type, size_t count);

// Returns a reader of a block of bytes, which is empty for a block of another type.
ws_reader_t ws_bridge_bytes(ws_bridge_t *bridge, size_t block);

// Returns a block's version, which each write raises.
uint32_t ws_bridge_version(const ws_bridge_t *bridge, size_t block);
