// The random interleaver. It is the same for every seed, as a real one would be.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Returns the array 0, 1, 2 and so on. Release it with free().
uint32_t *ws_plain_order(size_t count);

// Permutes the entries, in a way that depends on their count alone.
void ws_shuffle(uint32_t *order, size_t count);
