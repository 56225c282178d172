ws_module(USES sweep PRIVATELY_USES common/os waveform/ldpc waveform/registry)
