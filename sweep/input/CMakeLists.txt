ws_module(USES sweep PRIVATELY_USES waveform/ldpc waveform/registry)
