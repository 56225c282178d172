// Round trips from C to Python and back: over the bridge, and over pyzmq with msgpack.
#pragma once

#include <stddef.h>

// `python` has the wavesweep package, pyzmq and msgpack. Without it the rows are left out.
void run_bridge_races(const char *python, const char *only, size_t rounds);
