// The phase error that a receiver's carrier recovery leaves.
#pragma once

#include "waveform/dsp/symbols.h"

// Turns each symbol by an independent Gaussian angle with this RMS value, of at most 180 degrees.
void ws_phase_noise_apply(double rms_deg, ws_stream_t *stream, ws_symbols_t *symbols);
