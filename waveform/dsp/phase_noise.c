#include "waveform/dsp/phase_noise.h"

#include "waveform/dsp/flat_channel_kernels.h"

void ws_phase_noise_apply(double rms_deg, ws_stream_t *stream, ws_symbols_t *symbols) {
    _Alignas(WS_CACHE_LINE_BYTES) float turns[WS_SYMBOL_ROWS * WS_BATCH];
    ws_stream_gaussian(stream, (float)(rms_deg / 360), turns, symbols->rows);
    ws_flat_channel_kernels()->rotate(symbols, turns);
    symbols->has_q = true;
}
