// The list of models in a worker's hello. For each it has " NAME REVISION ANSWER", where the answer
// is the hash over all the worker's probes of that model, or "wrong" if that is not the one that
// the worker expects. The hashes after each of the probes follow, with a "/" before each.
#pragma once

#include "common/buffer.h"
#include "common/hash.h"

// Appends a model's entry to a listing, which is a text without its zero byte.
void ws_model_listing_add(ws_buffer_t *listing, const char *name, uint32_t revision,
                          const char *answer, const ws_hash_text_t *after_probe, size_t count);

// One model's entry. It points into the listing.
typedef struct {
    uint64_t revision;
    const char *answers;
} ws_listed_model_t;

// Finds a model's entry, and returns whether there is one.
bool ws_model_listing_find(const char *listing, const char *name, ws_listed_model_t *found);

// Returns whether this is the hash over all the worker's probes.
bool ws_listed_model_gives(const ws_listed_model_t *listed, const char *answer);

// Returns whether this is the hash over all the worker's probes, or over the first of them.
bool ws_listed_model_passes_through(const ws_listed_model_t *listed, const char *answer);
