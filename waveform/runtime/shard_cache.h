// The states that shards keep on a worker between two windows. Any of them may be lost at any time,
// since the coordinator can have it computed again. All threads of a worker share one cache.
#pragma once

#include "common/buffer.h"

typedef struct ws_shard_cache ws_shard_cache_t;

// Names the state of one shard before one window.
typedef struct {
    uint64_t cache_id; // the coordinator gives each run of a replica in regions its own
    uint32_t shard;
    uint64_t window;
} ws_shard_key_t;

// Creates a cache for the states of so many replicas. A further one takes the place of the one that
// has been unused longest.
ws_shard_cache_t *ws_shard_cache_new(size_t most_replicas);

// Destroys the cache and its states. Does nothing for NULL.
void ws_shard_cache_destroy(ws_shard_cache_t *cache);

// Removes a state from the cache, and gives it to the caller. Fails if it is not there.
bool ws_shard_cache_take(ws_shard_cache_t *cache, ws_shard_key_t key, ws_buffer_t *state);

// Takes over a state. Of each shard, only the state of the latest window is kept.
void ws_shard_cache_put(ws_shard_cache_t *cache, ws_shard_key_t key, ws_buffer_t state);

// Tells the cache the time, and frees the states of the replicas that have long been unused.
void ws_shard_cache_expire(ws_shard_cache_t *cache, int64_t now_ms);
