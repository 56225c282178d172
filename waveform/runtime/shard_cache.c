#include "waveform/runtime/shard_cache.h"

#include "common/memory.h"
#include "common/os/sync/lock.h"

#include <stdlib.h>

// Nobody tells a worker that a replica has ended or moved. This outlasts the waits within a run.
enum { UNUSED_MS = 30000 };

typedef struct {
    uint64_t window;
    ws_buffer_t state;
    bool is_there;
} slot_t;

typedef struct {
    uint64_t cache_id; // 0 if the entry is free
    uint64_t last_use; // counted
    int64_t used_ms;   // INT64_MAX until the cache is next told the time
    slot_t *slots;     // by shard
    size_t slot_count;
} entry_t;

struct ws_shard_cache {
    ws_mutex_t mutex;
    uint64_t uses;
    size_t entry_count;
    entry_t entries[];
};

ws_shard_cache_t *ws_shard_cache_new(size_t most_replicas) {
    ws_shard_cache_t *cache = ws_alloc(1, sizeof *cache + most_replicas * sizeof(entry_t));
    cache->entry_count = most_replicas;
    return cache;
}

static void clear_entry(entry_t *entry) {
    for (size_t i = 0; i < entry->slot_count; i++)
        ws_buffer_clear(&entry->slots[i].state);
    free(entry->slots);
    *entry = (entry_t){0};
}

void ws_shard_cache_destroy(ws_shard_cache_t *cache) {
    for (size_t i = 0; cache && i < cache->entry_count; i++)
        clear_entry(&cache->entries[i]);
    free(cache);
}

// Returns the replica's entry or, if it has none, the one that has been unused longest.
static entry_t *find(ws_shard_cache_t *cache, uint64_t cache_id) {
    entry_t *oldest = cache->entries;
    for (entry_t *entry = cache->entries; entry < cache->entries + cache->entry_count; entry++) {
        if (entry->cache_id == cache_id)
            return entry;
        oldest = entry->last_use < oldest->last_use ? entry : oldest;
    }
    return oldest;
}

bool ws_shard_cache_take(ws_shard_cache_t *cache, ws_shard_key_t key, ws_buffer_t *state) {
    ws_mutex_lock(&cache->mutex);
    const entry_t *entry = find(cache, key.cache_id);
    slot_t *slot = entry->cache_id == key.cache_id && key.shard < entry->slot_count
                       ? &entry->slots[key.shard]
                       : NULL;
    const bool is_there = slot && slot->is_there && slot->window == key.window;
    if (is_there) {
        *state = slot->state;
        *slot = (slot_t){0};
    }
    ws_mutex_unlock(&cache->mutex);
    return is_there;
}

void ws_shard_cache_put(ws_shard_cache_t *cache, ws_shard_key_t key, ws_buffer_t state) {
    ws_mutex_lock(&cache->mutex);
    entry_t *entry = find(cache, key.cache_id);
    if (entry->cache_id != key.cache_id)
        clear_entry(entry);
    entry->cache_id = key.cache_id;
    entry->last_use = ++cache->uses;
    entry->used_ms = INT64_MAX;
    while (entry->slot_count <= key.shard)
        entry->slots = ws_grow(entry->slots, entry->slot_count++, sizeof(slot_t));
    slot_t *slot = &entry->slots[key.shard];
    if (slot->is_there && slot->window > key.window) {
        ws_buffer_clear(&state);
    } else {
        ws_buffer_clear(&slot->state);
        *slot = (slot_t){key.window, state, true};
    }
    ws_mutex_unlock(&cache->mutex);
}

void ws_shard_cache_expire(ws_shard_cache_t *cache, int64_t now_ms) {
    ws_mutex_lock(&cache->mutex);
    for (entry_t *entry = cache->entries; entry < cache->entries + cache->entry_count; entry++)
        if (entry->used_ms == INT64_MAX)
            entry->used_ms = now_ms;
        else if (entry->cache_id && now_ms - entry->used_ms > UNUSED_MS)
            clear_entry(entry);
    ws_mutex_unlock(&cache->mutex);
}
