// The keys that choose the constellation: `modulation` with `ring_ratios`, or `constellation`.
#pragma once

#include "waveform/coding/keys.h"
#include "waveform/dsp/named_constellations.h"

// Checks those keys and sets their defaults, once the code's `check` has set what it wants. With
// `constellation`, the key `modulation` stays unset.
bool ws_coding_resolve_modulation(ws_params_t *params, ws_error_t *error);

// Sets `ring_ratios`, unless the user has. A code's `check` may call it.
void ws_coding_set_default_rings(ws_params_t *params, const ws_rings_t *rings);

// Creates the constellation of resolved settings. Release it with ws_constellation_destroy.
ws_constellation_t *ws_coding_constellation(const ws_params_t *params);

// Returns the constellation of the user's file, which lasts as long as the settings, or NULL.
const ws_constellation_t *ws_coding_own_constellation(const ws_params_t *params);

// Returns how many points the demapper compares each symbol with, or 0 if it needs no search.
size_t ws_coding_searched_points(const ws_params_t *params);

// Returns 1 if all points lie on the I axis, as those of BPSK do, and otherwise 2.
size_t ws_coding_symbol_dimensions(const ws_params_t *params);
