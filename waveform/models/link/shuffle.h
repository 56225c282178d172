// The random interleaver. It is the same for every seed, as a real one would be.
#pragma once

#include <stddef.h>
#include <stdint.h>

// 0, 1, 2 and so on. Release with free().
uint32_t *ws_plain_order(size_t count);

void ws_shuffle(uint32_t *order, size_t count);
